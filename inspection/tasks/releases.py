from datetime import timedelta

from core import jobs
from inspection.services.releases import tell_of_flags


@jobs.periodic("inspection.tell_of_flags", every=timedelta(minutes=15))
def tell_managers_of_flags(run: jobs.Run) -> None:
    tell_of_flags()
