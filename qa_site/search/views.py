from typing import Any

from django.core.paginator import Paginator
from django.utils.translation import gettext_lazy as _

from core.search import words_of
from core.views.kit import Page
from qa_site.search.finding import LAST_PAGE, SOURCES, find
from qa_site.search.serials import lives_of

MOMENTS_PER_PAGE = 200


class SearchPage(Page):
    title = _("Search")
    template_name = "search/results.html"

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        asked = self.request.GET
        text = " ".join(words_of(asked.get("q", "")))
        kind = asked["kind"] if asked.get("kind") in SOURCES else ""
        page = Paginator(range(LAST_PAGE), 1).get_page(asked.get("page")).number
        groups = find(text, str(kind), page)
        return super().get_context_data(text=text, kind=kind, page=page, groups=groups)


class SerialPage(Page):
    title = _("History of a serial number")
    template_name = "search/serial.html"

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        """Every unit with this serial; or, given a `type`, that one and links to the others."""
        asked = self.request.GET
        serial = " ".join(words_of(asked.get("serial", "")))
        lives = lives_of(serial)
        chosen = [one for one in lives if str(one.instrument_type.pk) == asked.get("type")]
        shown = [
            (one, Paginator(one.moments, MOMENTS_PER_PAGE).get_page(asked.get("page")))
            for one in chosen or lives
        ]
        others = [one for one in lives if chosen and one not in chosen]
        name = shown[0][0].serial if shown else serial
        return super().get_context_data(serial=name, shown=shown, others=others)
