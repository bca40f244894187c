from datetime import timedelta

from acceptance.services.outdated import catch_up
from core import jobs


@jobs.periodic("acceptance.outdated", every=timedelta(hours=1))
def catch_up_with_the_rules(run: jobs.Run) -> None:
    catch_up()
