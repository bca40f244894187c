"""People read "test hours", "trials" or "repairs". Only programs say "volume"."""

import re

import pytest
from lxml import html

from tests.site.every_page import every_page

READ = "//text()[not(ancestor::code)] | //@title | //@placeholder | //@aria-label | //@alt"


@pytest.mark.slow
@pytest.mark.any_database
def test_no_page_says_volume(db):
    _, pages = every_page()
    assert len(pages) > 100
    said = {
        (name, " ".join(text.split())[:120])
        for name, page in pages.items()
        if page.text.strip() and not name.startswith("manual")
        for text in html.fromstring(page.text).xpath(READ)
        if re.search(r"\bvolumes?\b", text, re.IGNORECASE)
    }
    assert not said
