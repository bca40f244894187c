from typing import Any

import django_tables2 as tables
from django.utils.functional import cached_property
from django.utils.html import format_html, format_html_join
from django.utils.translation import gettext_lazy as _

from acceptance.forms.protocols import RecallFilterForm
from acceptance.protocols import all_recalls
from acceptance.queries.recalls import Recall
from core.links import url_of
from core.templatetags.proofhouse import badge
from core.views.columns import VerdictColumn
from core.views.kit import ListPage

_ONE_LINE = {"td": {"class": "text-nowrap"}}


class RecallTable(tables.Table):
    state = tables.Column(_("Ruling"))
    instrument = tables.Column(_("Instrument"), linkify=True)
    found_on = tables.DateColumn(
        "Y-m-d", verbose_name=_("Found"), accessor="period__found_on", attrs=_ONE_LINE
    )
    since = tables.DateColumn(
        "Y-m-d", verbose_name=_("Last good"), accessor="period__since", attrs=_ONE_LINE
    )
    test = tables.Column(_("Campaign or inspection"), linkify=True)
    lot = tables.Column(_("Lot"), "test__lot", linkify=True, attrs=_ONE_LINE)
    began = tables.DateColumn("Y-m-d", verbose_name=_("On test from"), attrs=_ONE_LINE)
    ended = tables.DateColumn("Y-m-d", verbose_name=_("To"), attrs=_ONE_LINE)
    verdict = VerdictColumn(_("Verdict"), "test__verdict")
    protocols = tables.Column(_("Protocols"), empty_values=([],))

    class Meta:
        orderable = False

    def render_state(self, record: Recall) -> str:
        url = url_of("finding-detail", record.period.finding_id)
        link = '<span class="text-nowrap">{} <a href="{}">{}</a></span>'
        return format_html(link, badge(record.tone, record.state), url, _("Review"))

    def value_state(self, record: Recall) -> str:
        ruling = record.ruling
        return f"{record.state}, {ruling.made_by}: {ruling.reason}" if ruling else record.state

    def render_protocols(self, record: Recall) -> str:
        links = ((each.get_absolute_url(), each.number) for each in record.protocols)
        return format_html_join(" ", '<a class="text-nowrap" href="{}">{}</a>', links)

    def value_protocols(self, record: Recall) -> str:
        return " ".join(each.number for each in record.protocols)


class RecallList(ListPage):
    title = _("Results in doubt")
    intro = _(
        "These tests relied on a measuring instrument between its last good calibration and "
        "the day it was found out of tolerance. Each waits until a manager rules “no effect” "
        "or “retest”. A lot that was released on one is flagged, unless it is “no effect”."
    )
    template_name = "acceptance/recall_list.html"
    table_class = RecallTable
    empty_text = _("No test has relied on an instrument that was found out of tolerance.")

    @cached_property
    def form(self) -> RecallFilterForm:
        return RecallFilterForm(self.request.GET)

    def rows(self) -> Any:
        if not self.form.is_valid():
            return []
        filters = dict(self.form.cleaned_data)
        serial = filters.pop("q").casefold()
        found = all_recalls(**filters)
        shown = (each for each in found if serial in each.instrument.serial.casefold())
        return sorted(shown, key=lambda each: each.ruling is not None)
