import pytest
from hypothesis import given
from hypothesis import strategies as st

from core.engine.numbers import at_least, at_most, fixed, number, percent, probability, risk


@pytest.mark.parametrize(
    ("show", "value", "text"),
    [
        (number, 1207.68, "1,208"),
        (number, 46.6712, "46.67"),
        (number, 1_234_567, "1,234,567"),
        (number, 100, "100"),
        (number, 2.5e-9, "2.5e-09"),
        (number, None, "—"),
        (fixed, 1207.68, "1,207.68"),
        (fixed, 860.0, "860"),
        (fixed, -0.001, "0"),
        (probability, 0.000712, "0.000712"),
        (probability, 0.9997312, "0.999731"),
        (percent, 0.09951, "9.95%"),
    ],
)
def test_numbers_keep_the_digits_that_matter(show, value, text):
    assert show(value) == text


@pytest.mark.parametrize(
    ("show", "value", "text"),
    [
        (risk, 0.10001, "10.1%"),
        (risk, 0.1 + 1e-13, "10%"),
        (risk, 0.09961, "9.97%"),
        (risk, 3e-9, "<0.0001%"),
        (risk, 0, "0%"),
        (at_least, 10_974.9, "10,974"),
        (at_most, 10_974.1, "10,975"),
        (at_least, -0.12341, "-0.1235"),
        (at_least, 1.99999e-9, "1.999e-09"),
        (percent, 0.9997837, "99.98%"),
        (percent, 1, "100%"),
    ],
)
def test_no_figure_is_rounded_to_its_flattering_side(show, value, text):
    assert show(value) == text


@given(st.floats(1e-12, 1e18))
def test_the_bounds_shown_enclose_the_bound(value):
    lower, upper = (float(show(value).replace(",", "")) for show in (at_least, at_most))
    assert value * 0.999 <= lower <= value * (1 + 1e-8)
    assert value * (1 - 1e-8) <= upper <= value * 1.001
