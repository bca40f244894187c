from functools import partial

from acceptance.models.protocols import CAMPAIGN
from acceptance.services.protocols import issue_protocol, prepare_protocol
from core import jobs
from core.protocols import kinds


def write_protocol(run: jobs.Run, kind: str = CAMPAIGN) -> None:
    record = kinds()[kind].model._default_manager.get(pk=run.subject_id)
    if getattr(record, "protocol", None):
        return
    protocol = prepare_protocol(record)
    with run.finishing():
        issue_protocol(protocol)


for _kind in kinds().values():
    jobs.handler(_kind.job, jobs.Queue.DOCUMENTS)(partial(write_protocol, kind=_kind.name))
