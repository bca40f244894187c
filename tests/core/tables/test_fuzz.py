"""Whatever is sent, the reader gives a table or an InputError."""

import csv
import io
import math
import os
from contextlib import suppress
from pathlib import Path

from hypothesis import given, settings
from hypothesis import strategies as st

from core.engine.errors import InputError
from core.tables import kinds
from core.tables.columns import Column
from tests.core.tables.samples import column, ods, read, workbook

fuzz = settings(
    max_examples=int(os.environ.get("FUZZ_EXAMPLES", 100)), derandomize=True, deadline=None
)
KINDS = [kind for name, kind in vars(kinds).items() if name.isupper() and hasattr(kind, "parser")]
PIECES = [*"0129-/.,:; \t\n\r\"'+eTZ²٣\0", "2026", "12", "31", "000", "may", "pm", "h", "да"]
near_values = st.lists(st.sampled_from(PIECES), max_size=12).map("".join)
XLS = Path(__file__).with_name("journal.xls").read_bytes()
WORKBOOK = workbook([["unit", "hours"], ["A", 1]])


@fuzz
@given(st.sampled_from([b"", b"unit,hours\n", b"\xff\xfe", b"PK\x03\x04"]), st.binary())
def test_any_bytes(start, rest):
    with suppress(InputError):
        assert read(start + rest).rows


@fuzz
@given(st.lists(near_values, min_size=1, max_size=3))
def test_any_cells(cells):
    for kind in KINDS:
        with suppress(InputError):
            values = column(kind, *cells)
            assert all(math.isfinite(value) for value in values if isinstance(value, float))


@settings(fuzz, max_examples=fuzz.max_examples // 10)
@given(st.sampled_from([XLS, ods(["unit", "hours"], ["A", 1])]), st.data())
def test_a_damaged_xls_or_ods_never_takes_the_reader_down(data, draws):
    damaged = bytearray(data)
    for position in draws.draw(st.lists(st.integers(4, len(data) - 1), min_size=1, max_size=8)):
        damaged[position] = draws.draw(st.integers(0, 255))
    with suppress(InputError):
        assert read(bytes(damaged)).rows


@fuzz
@given(st.integers(4, len(WORKBOOK) - 1), st.integers(0, 255))
def test_a_damaged_workbook_is_refused_or_read_correctly(position, byte):
    with suppress(InputError):
        rows = read(WORKBOOK[:position] + bytes([byte]) + WORKBOOK[position + 1 :]).rows
        assert [(row["unit"], row["hours"]) for row in rows] == [("A", 1)]


@fuzz
@given(
    st.lists(st.integers(0, 10**9), min_size=1, max_size=4),
    st.integers(0, 4),
    st.sampled_from([(",", "."), (".", ","), ("\xa0", ","), ("", ","), ("", ".")]),
)
def test_numbers_are_read_correctly_or_asked_about(wholes, places, marks):
    values = [whole / 10**places for whole in wholes]
    spelling = str.maketrans({",": marks[0], ".": marks[1]})
    cells = [f"{value:,.{places}f}".translate(spelling) for value in values]
    answer = "point" if marks[1] == "." else "comma"
    assert column(kinds.NUMBER, *cells, decimal_mark=answer) == values
    with suppress(InputError):
        assert column(kinds.NUMBER, *cells) == values


@fuzz
@given(
    st.lists(st.text('aЖ1,;\t"\n').map(lambda text: f"<{text}>"), min_size=1, max_size=3),
    st.sampled_from(",;\t"),
    st.sampled_from(["utf-8", "utf-8-sig", "utf-16"]),
)
def test_quoted_text_comes_back(texts, separator, encoding):
    output = io.StringIO()
    csv.writer(output, delimiter=separator).writerows([("n", "x"), *((1, text) for text in texts)])
    table = read(output.getvalue().encode(encoding), [Column(n, kinds.TEXT) for n in "nx"])
    assert [row["x"] for row in table.rows] == texts
