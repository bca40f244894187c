from django.utils.translation import gettext_lazy as _

from core.views.kit import Page


class SearchPage(Page):
    title = _("Search")
    template_name = "base.html"


class SerialPage(Page):
    title = _("History of a serial number")
    template_name = "base.html"
