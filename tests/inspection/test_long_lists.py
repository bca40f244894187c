"""A long list of results is made ready before the lock, and must land as a short one does."""

import pytest

from core import audit
from core.engine.errors import InputError
from inspection.models.results import Result
from inspection.models.watching import Subgroup
from inspection.queries.inspections import results_of
from inspection.queries.recomputation import mismatches
from inspection.services import appending
from inspection.services.drafts import Draft, DraftError
from inspection.services.inspections import close_inspection
from inspection.services.results import add_results
from tests.inspection.builders import VOLTAGE, a_plan, an_inspection, enter, staff

UNITS = [
    Draft(unit=f"B-{n}%", readings={"voltage": reading}, description='"Ω"\n')
    for n, reading in enumerate(["5.01", "4.9", "5.3", "5"])
]


@pytest.fixture
def inspection(db, monkeypatch):
    monkeypatch.setattr(appending, "_LONG_LIST", 1)
    table = [{"sample_size": 5, "accept": 1}]
    return an_inspection(a_plan(scheme="contract", table=table, characteristics=[VOLTAGE]))


def meanwhile(monkeypatch, *actions):
    """Each happens after an attempt has been made ready, and before it takes the lock."""
    foresee, waiting = appending.OpenRecord.foresee, list(actions)

    def interrupted(*arguments):
        foreseen = foresee(*arguments)
        if waiting:
            waiting.pop(0)()
        return foreseen

    monkeypatch.setattr(appending.OpenRecord, "foresee", interrupted)


def test_it_is_sealed_judged_and_charted_with_the_results_before_it(inspection, monkeypatch):
    monkeypatch.setattr("inspection.queries.inspections.BATCH_SIZE", 0)
    enter(inspection, unit="A", readings={"voltage": "5.1"})
    added = add_results(staff("inspector"), inspection, UNITS)

    assert added == list(Result.objects.all()[1:])
    assert [result.number for result in results_of(inspection)] == [1, 2, 3, 4, 5]
    assert (inspection.verdict, inspection.inspected, inspection.defectives) == ("accept", 5, 1)
    assert Subgroup.objects.get(chart__name="voltage").readings == [5.1, 5.01, 4.9, 5.3, 5]
    assert [*audit.problems(), *mismatches(inspection)] == []


def test_a_result_that_comes_meanwhile_counts(inspection, monkeypatch):
    meanwhile(monkeypatch, lambda: enter(inspection, unit="A", readings={"voltage": "4.1"}))
    add_results(staff("inspector"), inspection, UNITS)

    assert (inspection.verdict, inspection.inspected, inspection.defectives) == ("reject", 5, 2)
    assert [*audit.problems(), *mismatches(inspection)] == []


def test_overtaken_at_every_attempt_it_is_vetted_under_the_lock(inspection, monkeypatch):
    def unit(name):
        return lambda: enter(inspection, unit=name, readings={"voltage": "5"})

    meanwhile(monkeypatch, unit("X"), unit("Y"), unit("B-0%"))
    with pytest.raises(DraftError, match="B-0% has a result already"):
        add_results(staff("inspector"), inspection, UNITS[:2])
    assert Result.objects.count() == 3


def test_nothing_lands_in_an_inspection_that_is_cancelled_meanwhile(inspection, monkeypatch):
    meanwhile(monkeypatch, lambda: close_inspection(staff("manager"), inspection, "Wrong lot"))
    with pytest.raises(InputError, match="cancelled"):
        add_results(staff("inspector"), inspection, UNITS)
    assert not Result.objects.exists()


def test_sent_again_under_its_key_it_gives_the_same_results(inspection):
    first, again = (add_results(staff("inspector"), inspection, UNITS, key="k") for _ in range(2))

    assert first == again == list(Result.objects.all())
    with pytest.raises(DraftError, match="has a result already"):
        add_results(staff("inspector"), inspection, UNITS)
