"""What programs and sites of release 1.0 rely on."""

import subprocess
import sys
from importlib import import_module

import pytest

from analyses.catalogue import methods
from analyses.models.analyses import Analysis
from core import jobs
from core.models.jobs import Job


def test_engines_are_found_at_their_old_paths_without_django():
    program = (
        "import sys\n"
        "from plans.engine.analyses import curves, effectiveness, markov, redundancy_budget\n"
        "from plans.engine.analyses.curves import Curve\n"
        "from plans.engine.analyses.spares import Case\n"
        "import plans.engine.analyses.measuring_system, analyses.engine.spares as new\n"
        "assert Case is new.Case and Curve is curves.Curve and 'django' not in sys.modules"
    )
    subprocess.run([sys.executable, "-c", program], check=True)


@pytest.mark.parametrize("package", ["plans.analyses", "calibration.analyses"])
def test_methods_are_found_at_their_old_paths(package):
    for method in import_module(package).METHODS:
        assert import_module(f"{package}.{method.name}").METHOD is methods()[method.name]


def test_the_kit_is_found_at_its_old_paths():
    from plans.analyses import fields
    from plans.analyses.registry import Method
    from plans.analyses.rows import RowsField
    from plans.models.analyses import Analysis as Released

    assert Released is Analysis
    assert isinstance(methods()["markov"], Method)
    assert issubclass(methods()["markov"].form, fields.InputsForm)
    assert isinstance(methods()["markov"].tables["states"], RowsField)


def test_a_job_that_was_queued_before_the_upgrade_is_run(engineer):
    inputs = {"units": 9, "benches": 3, "failure_rate": 0.1671, "repair_rate": 0.3}
    row = Analysis.objects.create(method="repair_queue", inputs=inputs, created_by=engineer)
    Job.objects.create(name="plans.analyse", subject_id=row.pk)
    jobs.run_queued()
    row.refresh_from_db()
    assert row.result["busy_benches"] == pytest.approx(2.708, abs=5e-4)
