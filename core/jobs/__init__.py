"""Jobs that survive a killed worker and a broker that is down.

    @jobs.handler("plans.compute")
    def compute_plan(run: jobs.Run) -> None:
        plan = Plan.objects.get(pk=run.subject_id)
        design = design_plan(..., progress=run.report)  # outside any transaction
        with run.finishing():  # commits with the job's "ready", or not at all
            store_design(plan, design)

An InputError fails the job at once, with its message. Any other error, or a lost worker, is tried
again a few times, so a handler must be safe to run twice. A job that outlasts the site's time limit
fails.
"""

from core.jobs.attempt import Run
from core.jobs.queueing import enqueue
from core.jobs.registry import Queue, handler, periodic
from core.jobs.running import run_queued

__all__ = ["Queue", "Run", "enqueue", "handler", "periodic", "run_queued"]
