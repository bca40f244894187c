import pytest
from hypothesis import given
from hypothesis import strategies as st

from core.engine.errors import InputError
from core.engine.serials import read_serials, write_serials


@pytest.mark.parametrize(
    ("text", "serials"),
    [
        ("PT09001-PT09003", "PT09001 PT09002 PT09003"),
        ("PT098 – PT100, X7", "PT098 PT099 PT100 X7"),
        ("SN-24-08-SN-24-10", "SN-24-08 SN-24-09 SN-24-10"),
        ("A9/b-A11/b", "A9/b A10/b A11/b"),
        ("100..102\r\n2024-0017 to 2024-0018", "100 101 102 2024-0017 2024-0018"),
        ('"A1-A3"\tБ1-Б2', "A1-A3 Б1 Б2"),
    ],
)
def test_ranges_expand(text, serials):
    assert read_serials(text, 100).serials == serials.split()


@pytest.mark.parametrize(
    ("serial", "is_doubtful"),
    [
        *((serial, False) for serial in ("2024-0017", "A-1", "PT-200", "12-AB-7", "Unit 7")),
        *((serial, True) for serial in ("100-200", "PT09001-40", "PT001-PR040")),
        *((serial, True) for serial in ("PT01 PT02", "17; 18;19")),
    ],
)
def test_a_serial_with_a_hyphen_stays_whole(serial, is_doubtful):
    listing = read_serials(serial, 100)
    assert (listing.serials, listing.doubtful) == ([serial], [serial] * is_doubtful)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("PT040-PT001", "must be the higher"),
        ("PT001-PT40", "as many digits"),
        ("A1..B5", "differ only"),
        ("X, A1-A100", "100 units are too many"),
        ("1..999999999999999", "too many"),
    ],
)
def test_an_unclear_range_is_refused(text, cause):
    with pytest.raises(InputError, match=cause):
        read_serials(text, 100)


@given(st.lists(st.text("A12-., ", min_size=1).map(str.strip).filter(bool)))
def test_written_serials_read_back(serials):
    assert read_serials(write_serials(serials), 100).serials == serials
