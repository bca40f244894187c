"""Other scripts, in a font that is made here, so that no machine needs to have one."""

import struct
from pathlib import Path

import pytest
import reportlab

from core.charts import Axis, Chart, Line
from core.fonts import font_problems, printable, width_of, wrap
from core.fonts.direction import from_the_left, levels_of
from core.pdf.document import Column, Document
from core.pdf.signatures import Signatory, fill_box
from tests.core.pdfs import pages_of, text_of


def font_with(characters):
    """reportlab's Vera, with a new character map that gives its capitals to these characters."""
    font = bytearray(Path(reportlab.__file__).with_name("fonts").joinpath("Vera.ttf").read_bytes())
    codes = sorted(map(ord, characters))
    groups = b"".join(struct.pack(">3I", code, code, 36 + n) for n, code in enumerate(codes))
    table = struct.pack(">4HI2H3I", 0, 1, 3, 10, 12, 12, 0, 16 + len(groups), 0, len(codes))
    struct.pack_into(">2I", font, font.index(b"cmap") + 8, len(font), len(table + groups))
    return bytes(font + table + groups)


@pytest.fixture
def fonts(settings, tmp_path):
    settings.DATA_DIR = tmp_path
    (tmp_path / "fonts").mkdir()
    return tmp_path / "fonts"


@pytest.fixture
def chinese(fonts):
    (fonts / "chinese.ttf").write_bytes(font_with("中文\u202e"))


def test_a_font_in_the_data_folder_is_used_at_once(fonts):
    assert printable("A中文語") == "A[U+4E2D][U+6587][U+8A9E]"
    (fonts / "chinese.TTF").write_bytes(font_with("中文\u202e"))
    assert printable("A中文語") == "A中文[U+8A9E]"


def test_it_serves_wherever_text_stands(chinese, settings):
    typed = settings.ORGANISATION = "中文"
    document = Document("Protocol", subtitle=typed, footer=typed)
    document.table([Column("Unit")], [[typed]])
    document.notice(typed)
    document.chart(Chart("Path", Axis(typed), Axis(), [Line([0, 1], [0, 1])]))
    box = document.signature_box("")
    signed = fill_box(document.render(), 0, box.top, [Signatory("Approved", typed)], typed)

    assert pages_of(signed)[0].count(typed) == 8
    assert "[U+" not in text_of(signed)


def test_text_without_spaces_is_wrapped_whole(chinese):
    lines = wrap("中文" * 100, 100, 10)
    assert "".join(lines) == "中文" * 100
    assert all(90 < width_of(line, 10) <= 100 for line in lines[:-1])


def test_a_user_cannot_turn_the_text_around(chinese):
    assert printable("A\u202e12") == "A[U+202E]12"


def test_a_file_that_is_no_font_is_named_and_passed_over(chinese, fonts):
    (fonts / "broken.otf").write_bytes(b"OTTO")
    (problem,) = font_problems()
    assert "broken.otf cannot be embedded" in problem
    assert printable("中") == "中"


@pytest.mark.parametrize(
    ("typed", "from_left_to_right"),
    [
        ("Lot אבג passed.", "Lot גבא passed."),
        ("אב 12.5% גד", "דג 12.5% בא"),
        ("אבג דהו AB-7", "AB-7 והד גבא"),
        ("אב signed it.", "בא signed it."),
        ("Lot אב (גד) is in", "Lot )דג( בא is in"),  # the shaper mirrors the brackets
        ("Lot اب 12 is in", "Lot 12 با is in"),
    ],
)
def test_each_script_runs_its_own_way(typed, from_left_to_right):
    marked = list(zip(levels_of(typed), typed, strict=True))
    assert "".join(from_the_left(marked)) == from_left_to_right
