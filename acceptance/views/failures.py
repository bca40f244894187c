"""The list of failures, and each one's card."""

from typing import Any

import django_filters
import django_tables2 as tables
from django import forms
from django.http import HttpRequest, HttpResponse
from django.utils.text import Truncator
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from acceptance.attachments import attachment_response, thumbnail_response
from acceptance.forms.review import AttachmentForm, CardForm
from acceptance.models.campaigns import Campaign, VerdictChoice
from acceptance.models.journal import HAS_FAILED, Entry
from acceptance.models.review import Attachment, ExclusionProposal, FailureCard, failure_name
from acceptance.queries import failures
from acceptance.services import cards
from core.engine.numbers import DASH
from core.links import url_of
from core.roles import Action, may
from core.templatetags.proofhouse import badge
from core.views.columns import NumberColumn, TimeColumn
from core.views.filters import FirstDayFilter, IdFilter, LastDayFilter
from core.views.kit import DetailPage, FormPage, Guarded, ListPage
from plans.views.filters import type_filter

FAILURE_SEARCH = (
    *("unit", "part", "description", "campaign__name", "campaign__instrument_type__code"),
    *("card__symptom", "card__mode", "card__part", "card__cause", "card__corrective_action"),
)
NO_MODE = "-"
OFFERED_CAMPAIGNS = 100
_ALL = ("", _("All"))
_TONES = {"counts": "plain", "waiting": "warn", "excluded": "busy"}


def state_words(failure: Any) -> str:
    state = failures.state_of(failure)
    if state == "excluded" and failure.exclusions < failure.count:
        counts = {"excluded": failure.exclusions, "count": failure.count}
        return gettext("%(excluded)s of %(count)s excluded") % counts
    return str(failures.FAILURE_STATES[state])


def _mode_choices() -> list[tuple[str, str]]:
    modes = FailureCard.objects.exclude(mode="").order_by("mode").values_list("mode", "mode")
    return [(NO_MODE, gettext("Not classified")), *modes.distinct()]


class FailureFilter(django_filters.FilterSet):
    instrument_type = type_filter("campaign__instrument_type")
    campaign = IdFilter(label=_("Campaign"))
    mode = django_filters.CharFilter(
        label=_("Failure mode"), method="with_mode", help_text="`-` for those without one."
    )
    state = django_filters.ChoiceFilter(
        label=_("Exclusion"),
        choices=list(failures.FAILURE_STATES.items()),
        method=lambda rows, _name, state: failures.in_state(rows, state),
    )
    first_day = FirstDayFilter("at")
    last_day = LastDayFilter("at")

    def with_mode(self, rows: Any, _name: str, mode: str) -> Any:
        return rows.exclude(card__mode__gt="") if mode == NO_MODE else rows.filter(card__mode=mode)


class _PageFilter(FailureFilter):
    """Offers only the latest campaigns. An older one's page links here with its id."""

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        fields, chosen = self.form.fields, self.data.get("campaign", "")
        campaigns = Campaign.objects.values_list("pk", "name")
        offered = dict(campaigns.filter(failures__gt=0)[:OFFERED_CAMPAIGNS])
        if chosen.isdecimal() and len(chosen) < 19:
            offered |= dict(campaigns.filter(pk=chosen))
        fields["campaign"].widget = forms.Select(choices=[_ALL, *offered.items()])
        fields["mode"].widget = forms.Select(choices=[_ALL, *_mode_choices()])
        fields["mode"].help_text = ""


class FailureTable(tables.Table):
    at = TimeColumn(_("Time"), linkify=("failure-detail", [tables.A("pk")]))
    campaign = tables.Column(_("Campaign"), linkify=True, order_by="campaign__name")
    code = tables.Column(_("Type"), accessor="campaign__instrument_type__code", visible=False)
    number = tables.Column(_("Entry"), visible=False)
    unit = tables.Column(
        _("Unit"), accessor="serial", order_by="unit", attrs={"td": {"class": "text-nowrap"}}
    )
    count = tables.Column(_("Failures"), visible=False)
    symptom = tables.Column(_("Symptom"), empty_values=(), orderable=False)
    mode = tables.Column(_("Failure mode"), accessor="card__mode")
    part = tables.Column(_("Part"), accessor="card__part", visible=False)
    cause = tables.Column(_("Cause"), accessor="card__cause", visible=False)
    action = tables.Column(
        _("Corrective action"), accessor="card__corrective_action", visible=False
    )
    repaired_in = NumberColumn(_("Repair, h"))
    state = tables.Column(_("State"), empty_values=(), orderable=False)

    def render_symptom(self, record: Any) -> str:
        return Truncator(self.value_symptom(record)).chars(90) or DASH

    def value_symptom(self, record: Any) -> str:
        symptom = record.card.symptom if hasattr(record, "card") else record.description
        return str(symptom or record.part)

    def value_campaign(self, value: Campaign) -> str:
        return value.name

    def render_state(self, record: Any) -> str:
        return badge(_TONES[failures.state_of(record)], state_words(record))

    def value_state(self, record: Any) -> str:
        return state_words(record)


class FailureList(ListPage):
    title = _("Failures")
    intro = _("Every failure in every journal. Each counts until a manager agrees to exclude it.")
    queryset = failures.reviewed(failures.logged_failures()).order_by("-at", "-pk")
    table_class = FailureTable
    filterset_class = _PageFilter
    search_fields = FAILURE_SEARCH
    search_hint = _("Unit, symptom or cause")
    empty_text = _("No failures yet. Those that inspectors log in campaigns appear here.")


class OfFailure(Guarded):
    """A voided failure is found too: its card and exclusions stay readable."""

    queryset = failures.reviewed(Entry.objects.filter(HAS_FAILED).with_voided_by())

    @property
    def intro(self) -> str:
        return failure_name(self.object)

    @property
    def card_url(self) -> str:
        return url_of("failure-detail", self.object.pk)


class FailureDetail(OfFailure, DetailPage):
    template_name = "acceptance/review/card.html"

    @property
    def may_be_excluded(self) -> bool:
        failure = self.object
        claimed = failure.exclusions + failure.is_waiting
        return bool(claimed < failure.count * max(1, len(failure.campaign.plans)))

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        failure = self.object
        proposals = ExclusionProposal.objects.full().filter(failure=failure)
        successor = failure.campaign.entries.filter(HAS_FAILED, voids=failure.number)
        return super().get_context_data(
            state=badge(_TONES[failures.state_of(failure)], state_words(failure)),
            card=getattr(failure, "card", None),
            attachments=Attachment.objects.filter(card__entry=failure).select_related("added_by"),
            proposals=[(proposal, _effect(proposal)) for proposal in proposals],
            successor=successor.first(),
            **kwargs,
        )


def _effect(proposal: Any) -> str:
    if proposal.state != "waiting":
        return ""
    now, then = proposal.failure.campaign.verdict, failures.verdict_if_agreed(proposal)
    if now == then:
        text = gettext("If it is agreed, the verdict stays “%(now)s”.")
    else:
        text = gettext("If it is agreed, the verdict changes from “%(now)s” to “%(then)s”.")
    return text % {"now": VerdictChoice(now).label, "then": VerdictChoice(then).label}


class DescribeFailure(OfFailure, FormPage):
    requires = Action.DESCRIBE_FAILURE
    title = _("Describe the failure")
    template_name = "acceptance/review/form.html"
    done_message = _("The card is saved.")

    def get_form(self, form_class: Any = None) -> CardForm:
        return CardForm(self.object, may(self.actor, Action.LOG_ENTRY), **self.get_form_kwargs())

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        modes = failures.known_modes(self.object.campaign.instrument_type_id)
        return super().get_context_data(modes=modes, **kwargs)

    def perform(self, form: CardForm) -> FailureCard:
        return cards.describe_failure(self.actor, self.object, **form.changes())


class AttachFile(OfFailure, FormPage):
    requires = Action.DESCRIBE_FAILURE
    title = _("Attach a file")
    template_name = "acceptance/review/form.html"
    form_class = AttachmentForm
    submit_label = _("Attach")
    done_message = _("The file is attached.")

    def perform(self, form: AttachmentForm) -> Attachment:
        file = form.cleaned_data["file"]
        return cards.attach_file(
            self.actor, self.object, file.name, file.read(cards.MOST_BYTES + 1)
        )


class DownloadAttachment(Guarded):
    requires = Action.READ
    queryset = Attachment.objects.all()

    def get(self, request: HttpRequest, pk: int) -> HttpResponse:
        return attachment_response(self.object)


class ShowThumbnail(DownloadAttachment):
    def get(self, request: HttpRequest, pk: int) -> HttpResponse:
        return thumbnail_response(self.object)
