from core import jobs
from core.services import chain_checks

jobs.handler(chain_checks.JOB, jobs.Queue.BULK)(chain_checks.run_check)
