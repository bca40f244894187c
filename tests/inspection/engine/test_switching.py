import pytest

from core.engine.errors import InputError
from inspection.engine import switching
from inspection.engine.sample import Severity
from inspection.engine.switching import START, LotOutcome, State


def after(lots, state=START, size=125, found=0):
    """a accepts, r rejects, and g accepts in the gap."""
    for lot in lots:
        state = switching.after_lot(
            state, LotOutcome(lot != "r", state.severity, size, found, in_gap=lot == "g")
        )
    return state


@pytest.mark.parametrize(
    ("lots", "severity", "reason"),
    [
        ("a" * 30, "normal", ""),
        ("rr", "tightened", "2 of 2 lots"),
        ("raaar", "tightened", "2 of 5 lots"),
        ("raaaar", "normal", ""),
        ("raaaarar", "tightened", "2 of 3 lots"),
        ("rr aaaa", "tightened", ""),
        ("rr aaaaa", "normal", "5 lots in a row"),
        ("rr aaaaa r", "normal", ""),
        ("rr aaaar aaaa", "tightened", ""),
        ("rr rarararaa", "tightened", ""),
        ("rr rarararar", "discontinued", "5 lots were rejected"),
        ("rr rrrrr aaaaa", "discontinued", ""),
        ("rr rrrr aaaaa rr rrrr", "tightened", ""),
    ],
)
def test_lots_switch_the_severity(lots, severity, reason):
    state = after(lots.replace(" ", ""))
    assert state.severity == severity
    assert reason in state.reason
    assert State.from_json(state.to_json()) == state


def test_a_corrective_action_resumes_on_tightened_with_a_clean_count():
    resumed = switching.resume(after("r" * 7))
    assert after("rrrr", resumed).severity is Severity.TIGHTENED
    with pytest.raises(InputError, match="not discontinued"):
        switching.resume(resumed)


def test_reduced_inspection_needs_ten_lots_within_the_limit_number():
    assert not switching.qualification(after("r" + "a" * 9), 2.5).qualifies
    at_limit = after("aaaa", after("a" * 6, found=2), found=3)
    assert "24 defective in 1250 sample units; the limit number is 24" in (
        switching.reduce(at_limit, 2.5).reason
    )
    with pytest.raises(InputError, match="25 defective"):
        switching.reduce(after("a", at_limit, found=3), 2.5)
    assert not switching.qualification(at_limit, 2.5, limit_number=23).qualifies


def test_earlier_lots_are_added_until_there_is_a_limit_number():
    assert "too few" in switching.qualification(after("a" * 15, size=13), 1.0).reason
    assert "The last 16 lots" in switching.reduce(after("a" * 40, size=13), 1.0).reason


@pytest.mark.parametrize(
    ("lots", "severity"), [("aaa", "reduced"), ("g", "normal"), ("rr", "normal")]
)
def test_a_rejection_or_the_gap_ends_reduced_inspection(lots, severity):
    assert after(lots, switching.reduce(after("a" * 10), 2.5)).severity == severity


def test_a_stated_cause_ends_reduced_inspection():
    restored = switching.restore_normal(State(Severity.REDUCED), "the line was moved")
    assert restored.severity is Severity.NORMAL
    assert "the line was moved" in restored.reason


def test_a_lot_accepted_on_a_milder_plan_earns_nothing_but_its_rejection_counts():
    tightened = after("rraaaa")
    assert switching.after_lot(tightened, LotOutcome(True, Severity.NORMAL, 125, 7)) == tightened
    assert switching.after_lot(tightened, LotOutcome(False, Severity.NORMAL, 125, 8)).run == ()


@pytest.mark.parametrize(
    ("lots", "words"),
    [
        ("ra", "one of the next 3 lots"),
        ("raaa", "If the next lot is rejected"),
        ("raaaa", "2 rejections within 5 lots"),
        ("rrraa", "3 more lots accepted in a row bring normal inspection back. 4 more rejections"),
    ],
)
def test_the_outlook(lots, words):
    assert words in switching.outlook(after(lots))
