from decimal import Decimal

import pytest

from core.engine.errors import InputError
from inspection.engine.judging.characteristics import characteristics_of
from inspection.engine.judging.readings import ReadingError, read, same_unit


@pytest.mark.parametrize(
    ("typed", "value"),
    [
        ("1,15", "1.15"),
        (1.15, "1.15"),
        (" 1.150 ", "1.150"),
        ("0,150", "0.150"),
        ("−0,5", "-0.5"),
        (",5", "0.5"),
        ("1 234,5", "1234.5"),
        ("1\N{NO-BREAK SPACE}234,5", "1234.5"),
        ("1,234.5", "1234.5"),
        ("1.234,5", "1234.5"),
        ("1e-3", "0.001"),
        ("5.02 V", "5.02"),
        ("5,02В", "5.02"),
        ("5.25000000000000001", "5.25000000000000001"),
    ],
)
def test_a_reading_keeps_every_digit(typed, value):
    assert str(read(typed, "V")) == value


@pytest.mark.parametrize("empty", [None, "", "  "])
def test_an_empty_reading_is_no_number(empty):
    assert read(empty) is None


@pytest.mark.parametrize(
    "typed", ["abc", "1..2", "5-3", "nan", float("inf"), True, [1], "1e999", "10²", "5 V 3", "<5"]
)
def test_what_is_no_number_is_refused(typed):
    with pytest.raises(ReadingError):
        read(typed, "V")


def test_a_comma_before_three_digits_is_settled_by_the_limits_or_refused():
    assert read("74,002", limits=[Decimal("73.95"), Decimal("74.05")]) == Decimal("74.002")
    assert read("1,150", limits=[Decimal(1200)]) == 1150
    with pytest.raises(ReadingError, match=r"could be 1\.150 or 1150"):
        read("1,150", limits=[Decimal(50)])


def test_another_unit_is_named_and_never_converted():
    with pytest.raises(ReadingError, match="in mV, but the plan has it in V"):
        read("5020 mV", "V")
    assert same_unit("kOhm", "kΩ")
    assert same_unit("uA", "µA")
    assert same_unit("мм", "mm")
    assert not same_unit("mΩ", "MΩ")


def test_a_reading_on_a_limit_conforms_where_floats_would_differ():
    (gap,) = characteristics_of([{"name": "gap", "lower": "0,1", "upper": 0.3}])
    assert gap.conforms(read("0.3"))
    assert gap.conforms(read(0.1))
    assert not gap.conforms(read("0.30000000000000001"))


def test_faulty_characteristics_are_all_named():
    rows = [{"name": "a", "lower": 2, "upper": 1}, {"name": "b"}, {"name": "B"}, {"name": ""}]
    with pytest.raises(InputError) as refusal:
        characteristics_of(rows)
    assert refusal.value.messages["characteristics"] == [
        "a: The lower limit, 2, is above the upper limit, 1.",
        "B: It is listed twice.",
        "Row 4: Give it a name of at most 100 characters.",
    ]
