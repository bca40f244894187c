"""The journal as a table."""

from functools import cached_property
from typing import Any

import django_filters
import django_tables2 as tables
from django.db.models import QuerySet
from django.http import HttpRequest
from django.shortcuts import get_object_or_404
from django.utils import timezone
from django.utils.html import format_html, format_html_join
from django.utils.translation import gettext, ngettext
from django.utils.translation import gettext_lazy as _

from acceptance.engine.events import EntryKind, Layout
from acceptance.forms.corrections import CORRECTABLE
from acceptance.models.campaigns import Campaign
from acceptance.models.journal import KIND_LABELS, LAYOUT_LABELS, Entry
from acceptance.views.journal_export import export_journal
from core.engine.numbers import fixed
from core.links import url_of
from core.roles import Action, may
from core.tables.export import FORMATS
from core.views.columns import TimeColumn
from core.views.filters import FirstDayFilter, LastDayFilter
from core.views.kit import ListPage

VOIDABLE = frozenset({EntryKind.IDLE, EntryKind.WITHDRAWAL, EntryKind.ARRANGEMENT})
_ENTRIES = Entry.objects.with_voided_by().select_related("entered_by")


def journal_of(campaign: Campaign | int) -> QuerySet[Entry]:
    return _ENTRIES.filter(campaign=campaign)


def summary_of(entry: Entry) -> str:
    """What the entry says besides its kind, unit and time."""
    phrases = [entry.part]
    if entry.hours is not None:
        phrases.append(gettext("%(hours)s h") % {"hours": fixed(entry.hours, 3)})
    if entry.meter is not None:
        phrases.append(gettext("meter at %(reading)s") % {"reading": fixed(entry.meter, 3)})
    if entry.started_at:
        start = f"{timezone.localtime(entry.started_at):%Y-%m-%d %H:%M}"
        phrases.append(gettext("since %(start)s") % {"start": start})
    if entry.trials is not None:
        text = ngettext(
            "%(trials)s trial, %(failed)s failed",
            "%(trials)s trials, %(failed)s failed",
            entry.trials,
        )
        phrases.append(text % {"trials": fixed(entry.trials), "failed": entry.failures or 0})
    if entry.positions:
        phrases.append(gettext("at %(places)s") % {"places": ", ".join(map(str, entry.positions))})
    if entry.target:
        phrases.append(gettext("of failure no. %(number)s") % {"number": entry.target})
    if entry.repair_hours is not None:
        phrases.append(gettext("repaired in %(hours)s h") % {"hours": fixed(entry.repair_hours, 3)})
    if entry.replaced is not None:
        phrases.append(gettext("replaced") if entry.replaced else gettext("only repaired"))
    if entry.arrangement:
        phrases.append(str(LAYOUT_LABELS[Layout(entry.arrangement)]))
    if entry.successful is not None:
        phrases.append(gettext("successful") if entry.successful else gettext("not successful"))
    return ", ".join(filter(None, phrases))


class JournalTable(tables.Table):
    campaign: Campaign

    number = tables.Column(_("No."), attrs={"cell": {"class": "num"}})
    at = TimeColumn(_("Time"))
    kind = tables.Column(_("Entry"), attrs={"td": {"class": "entry-kind"}})
    unit = tables.Column(_("Unit"), attrs={"td": {"class": "serial"}})
    details = tables.Column(
        _("Details"), attrs={"td": {"class": "details"}}, empty_values=(), orderable=False
    )
    entered_by = tables.Column(
        _("Entered by"),
        attrs={"td": {"class": "entered-by"}},
        default=_("the system"),
        orderable=False,
    )
    change = tables.Column(
        _("Change"), attrs={"td": {"class": "change"}}, empty_values=(), orderable=False
    )

    class Meta:
        row_attrs = {
            "data-kind": lambda record: "failure" if record.failures else record.kind,
            "class": lambda record: "voided" if record.voided_by else "",
        }

    def before_render(self, request: Any) -> None:
        if not may(request.user, Action.LOG_ENTRY):
            self.columns.hide("change")

    def render_unit(self, value: str) -> str:
        if (serial := self.campaign.serial_of(value)) == value:
            return value
        return format_html(
            '{}<div class="remark">{}</div>', serial, gettext("logged as %s") % value
        )

    def render_kind(self, record: Entry, value: str) -> str:
        if not record.has_failed:
            return value
        card = url_of("failure-detail", record.pk)
        return format_html('<a href="{}" title="{}">{}</a>', card, _("The failure's card"), value)

    def render_details(self, record: Any) -> str:
        remarks = [record.reason]
        if record.voids:
            text = gettext("Replaces no. %(number)s: %(reason)s")
            if record.kind == EntryKind.VOID:
                text = gettext("Voids no. %(number)s: %(reason)s")
            remarks = [text % {"number": record.voids, "reason": record.reason}]
        if record.voided_by:
            remarks.append(gettext("Voided by no. %(number)s.") % {"number": record.voided_by})
        return format_html(
            '<span class="said">{}</span>{}',
            " · ".join(filter(None, [summary_of(record), record.description])),
            format_html_join("", '<div class="remark">{}</div>', ((r,) for r in remarks if r)),
        )

    def render_change(self, record: Any) -> str:
        if record.voided_by or record.kind not in CORRECTABLE | VOIDABLE:
            return ""
        page, label = ("entry-correct", _("Correct"))
        if record.kind in VOIDABLE:
            page, label = ("entry-void", _("Void"))
        return format_html(
            '<a href="{}">{}<span class="visually-hidden"> {}</span></a>',
            url_of(page, record.pk),
            label,
            record.number,
        )


class JournalFilter(django_filters.FilterSet):
    kind = django_filters.ChoiceFilter(
        label=_("Entry"),
        choices=[(kind.value, label) for kind, label in KIND_LABELS.items()],
        empty_label=_("All"),
    )
    first_day = FirstDayFilter("at")
    last_day = LastDayFilter("at")


class Journal(ListPage):
    title = _("Journal")
    intro = _("Every entry, the latest first. Nothing is deleted: a correction voids an entry.")
    template_name = "acceptance/campaigns/journal.html"
    source = _ENTRIES
    table_class = JournalTable
    filterset_class = JournalFilter
    search_fields = ("unit", "part", "description", "reason")
    search_hint = _("Unit or words in a note")
    empty_text = _("Nothing is logged yet. Entries are typed on the campaign's page.")

    @cached_property
    def campaign(self) -> Campaign:
        return get_object_or_404(Campaign, pk=self.kwargs["pk"])

    def get_queryset(self) -> QuerySet[Entry]:
        return journal_of(self.campaign).order_by("-number")

    def rows(self) -> QuerySet[Any]:
        """A corrected serial finds the entries that have its first spelling."""
        typed = self.request.GET.get("q", "").strip()
        if (name := self.campaign.journal_name_of(typed)) != typed and self.filterset.is_valid():
            return self.filterset.qs.filter(unit=name)
        return super().rows()

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        context = super().get_context_data(**kwargs)
        context["table"].campaign = self.campaign
        return context

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        if (file_format := request.GET.get("export")) not in FORMATS:
            return super().get(request, *args, **kwargs)
        return export_journal(self.campaign, self.rows(), file_format)
