import random
from decimal import Decimal, localcontext
from fractions import Fraction

import pytest

from calibration.engine.measurement.points import Point, Rule, Verdict, exact, judge, text, worst
from core.engine.errors import InputError

VOLTS = {
    "nominal": 5,
    "range": 20,
    "resolution": 0.00001,
    "uncertainty": 0.0001,
    "tolerance": {"percent_of_reading": 0.0035, "percent_of_range": 0.0005, "digits": 2},
}


def unit_point(uncertainty):
    return Point.from_json({"nominal": 0, "uncertainty": uncertainty, "tolerance": {"absolute": 1}})


@pytest.mark.parametrize(
    ("rule", "reading", "verdict"),
    [
        ("simple", "5.000295", "pass"),
        ("simple", "4.999705", "pass"),
        ("simple", "5.000296", "fail"),
        ("guard_band", "5.000195", "pass"),
        ("guard_band", "5.000196", "fail"),
        ("non_binary", "5.000195", "pass"),
        ("non_binary", "5.000196", "conditional_pass"),
        ("non_binary", "5.000295", "conditional_pass"),
        ("non_binary", "5.000296", "conditional_fail"),
        ("non_binary", "5.000395", "conditional_fail"),
        ("non_binary", "5.000396", "fail"),
    ],
)
def test_reference_readings(rule, reading, verdict):
    judged = judge(Rule(rule), Point.from_json(VOLTS), Decimal(reading)).to_json()
    assert (judged["verdict"], judged["limit"], judged["tur"]) == (verdict, 0.000295, 2.95)


def test_dobberts_limit_narrows_a_poor_ratio_and_never_widens_a_good_one():
    assert float(unit_point("0.5").acceptance_limit(Rule.DOBBERT)) == pytest.approx(0.85918, 1e-5)
    assert [unit_point(u).acceptance_limit(Rule.DOBBERT) for u in ("0.2", "0.01", 0)] == [1, 1, 1]


def test_trailing_zeros_are_kept():
    assert text(judge(Rule.SIMPLE, unit_point(None), exact("0.500", "")).error) == "0.500"


def test_a_missing_reading_is_never_a_pass_and_hides_no_failure():
    missing = judge(Rule.SIMPLE, unit_point(None), None).verdict
    assert worst([Verdict.PASS, missing]).in_tolerance is None
    assert worst([Verdict.CONDITIONAL_FAIL, missing]).in_tolerance is False
    assert worst([]) is Verdict.INCOMPLETE


def test_nothing_passes_when_the_guard_band_takes_the_whole_tolerance():
    assert judge(Rule.GUARD_BAND, unit_point(1), Decimal(0)).verdict is Verdict.FAIL
    assert "whole tolerance of 1" in unit_point(1).obstacle(Rule.GUARD_BAND)
    zero = Point.from_json({"nominal": 0, "uncertainty": 1, "tolerance": {"percent_of_reading": 1}})
    assert {judge(rule, zero, Decimal(0)).verdict.in_tolerance for rule in Rule} == {False}


@pytest.mark.parametrize(
    ("change", "field"),
    [
        ({"nominal": "NaN"}, "nominal"),
        ({"nominal": True}, "nominal"),
        ({"nominal": "1e99"}, "nominal"),
        ({"range": None}, "range"),
        ({"resolution": None}, "resolution"),
        ({"uncertainty": -1}, "uncertainty"),
        ({"uncertainty": None}, "uncertainty"),
        ({"tolerance": {}}, "tolerance"),
        ({"tolerance": {"ppm": 1}}, "tolerance"),
        ({"tolerance": {"absolute": -1}}, "absolute"),
    ],
)
def test_bad_points_are_refused_by_field(change, field):
    with pytest.raises(InputError) as refusal:
        Point.from_json(VOLTS | change).acceptance_limit(Rule.GUARD_BAND)
    assert list(refusal.value.messages) == [field]


def test_a_reading_on_a_limit_passes_at_any_scale_and_the_next_one_does_not():
    """The limits are worked out apart, in fractions."""
    draw = random.Random(17025)

    def number(exponent):
        return Decimal(draw.randint(1, 999_999)).scaleb(exponent - 6)

    for _case in range(500):
        scale = draw.randint(-9, 15)
        nominal, span = number(scale) * draw.choice((1, -1)), number(scale + 1)
        step, terms = number(scale - 4), [number(0), number(-1), draw.randint(0, 9), number(scale)]
        names = ("percent_of_reading", "percent_of_range", "digits", "absolute")
        uncertainty = terms[3] / 4
        point = Point.from_json(
            {"nominal": nominal, "range": span, "resolution": step, "uncertainty": uncertainty}
            | {"tolerance": dict(zip(names, terms, strict=True))}
        )
        worths = (abs(Fraction(nominal)) / 100, Fraction(span) / 100, Fraction(step), 1)
        limit = sum(Fraction(term) * worth for term, worth in zip(terms, worths, strict=True))
        guarded = limit - Fraction(uncertainty)
        for rule, end in ((Rule.SIMPLE, limit), (Rule.GUARD_BAND, guarded)):
            for side in (1, -1):
                edge = Fraction(nominal) + side * end
                with localcontext(prec=80):
                    on = Decimal(edge.numerator) / edge.denominator
                    past = on + side * Decimal("1e-40")
                assert judge(rule, point, on).verdict is Verdict.PASS
                assert judge(rule, point, past).verdict is Verdict.FAIL
