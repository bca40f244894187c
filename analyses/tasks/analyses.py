from analyses.models.analyses import Analysis
from analyses.services.analyses import JOB, store_result
from core import jobs


@jobs.handler(JOB)
def analyse(run: jobs.Run) -> None:
    analysis = Analysis.objects.get(pk=run.subject_id)
    result = analysis.definition.compute(analysis.inputs)
    with run.finishing():
        store_result(analysis, result)
