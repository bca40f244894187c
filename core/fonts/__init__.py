"""Text for charts and PDFs: in Source Sans Pro, and in the site's own fonts for other scripts."""

from core.fonts.faces import BOLD, EMBEDDING, REGULAR, font_problems, is_plain, printable
from core.fonts.lines import shorten, wrap
from core.fonts.shaping import draw_line, width_of

__all__ = [
    "BOLD",
    "EMBEDDING",
    "REGULAR",
    "draw_line",
    "font_problems",
    "is_plain",
    "printable",
    "shorten",
    "width_of",
    "wrap",
]
