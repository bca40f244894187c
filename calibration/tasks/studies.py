from datetime import timedelta

from calibration.engine.registry import VERSION
from calibration.models.studies import Approval, Study
from calibration.services import justifications, revisions, studies
from core import jobs


@jobs.handler("calibration.compute_study")
def compute_study(run: jobs.Run) -> None:
    study = Study.objects.get(pk=run.subject_id)
    studies.compute_study(study)
    with run.finishing():
        studies.store_study(study)


@jobs.handler("calibration.justify", jobs.Queue.DOCUMENTS)
def justify(run: jobs.Run) -> None:
    approval = Approval.objects.get(pk=run.subject_id)
    digest = justifications.store_pdf(approval)
    with run.finishing():
        justifications.issue_justification(approval, digest)


@jobs.periodic(f"calibration.reassess_intervals.v{VERSION}", timedelta(days=1))
def reassess_intervals(run: jobs.Run) -> None:
    """New rules give the job a new name, so that it runs as soon as the site is upgraded."""
    found = revisions.reassess_intervals()
    with run.finishing():
        revisions.store_reassessments(found)
