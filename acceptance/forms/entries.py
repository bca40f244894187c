"""One form for each thing that an inspector logs."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any, ClassVar

from django import forms
from django.db.models import QuerySet
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from acceptance.engine.events import EntryKind, field_names
from acceptance.engine.terms import Terms
from acceptance.forms.fields import HoursField, PositionsField, description_field, key_field
from acceptance.models.campaigns import Campaign
from acceptance.models.journal import Entry
from acceptance.services import cards, journal
from acceptance.services.drafts import Draft, DraftError, loggable_kinds
from core.forms import DateTimeField
from core.models.accounts import User
from core.prepared import prepared_by_id
from plans.engine.indicators import Kind
from plans.engine.systems.scheme import Scheme

MOST_UNITS_LISTED = 300
MOST_FAILURES_LISTED = 50

Choices = list[tuple[Any, Any]]


class Subject:
    """What a campaign's forms offer to choose from."""

    def __init__(self, campaign: Campaign, all_terms: Sequence[Terms]) -> None:
        self.campaign = campaign
        self.kinds = loggable_kinds(all_terms)
        rule = all_terms[0].rule
        self.weighs_age = any(t.rule and t.rule.requirement.weibull_shape != 1 for t in all_terms)
        system = Scheme.of(rule).measure.system if rule and rule.kind is Kind.SYSTEM else None
        self.parts = list(system.copies) if system else []
        blocks = system.redundant if system else ()
        self.standby_blocks = list(dict.fromkeys(block.name for block in blocks))

    @cached_property
    def serials(self) -> list[str]:
        return self.campaign.serials

    @cached_property
    def open_failures(self) -> Choices:
        """The latest failures that have no repair time yet."""
        latest = _unrepaired(self.campaign.pk).fetch(MOST_FAILURES_LISTED)
        return [(failure.number, _failure_label(failure, self.campaign)) for failure in latest]


@prepared_by_id
def _unrepaired(campaign: int) -> QuerySet[Entry]:
    entries = Entry.objects.filter(campaign=campaign).standing()
    repaired = entries.filter(kind=EntryKind.REPAIR).values("target")
    failures = entries.filter(kind=EntryKind.FAILURE, repair_hours=None)
    return failures.exclude(number__in=repaired).order_by("-at")


class JournalForm(forms.Form):
    """Typing that becomes entries."""

    key = key_field()

    def drafts(self) -> list[Draft]:
        raise NotImplementedError

    def save(self, actor: User, campaign: Campaign) -> list[Entry]:
        return journal.add_entries(actor, campaign, self.drafts(), key=self.cleaned_data["key"])

    def field_of(self, place: int, name: str) -> str:
        """The field that `name` of the draft at this place was typed in."""
        return name

    def show_faults(self, error: DraftError) -> None:
        visible = {field.name for field in self.visible_fields()}
        faults = ((self.field_of(place, name), text) for place, name, text in error.faults)
        for name, text in dict.fromkeys(faults):
            self.add_error(name if name in visible else None, text)


class EntryForm(JournalForm):
    kind: ClassVar[EntryKind]
    title: ClassVar[Any]
    button: ClassVar[Any]
    repeated: ClassVar[tuple[str, ...]] = ("unit", "part")
    """The fields that keep their value for the next entry."""

    use_required_attribute = False

    unit = forms.CharField(label=_("Unit"), error_messages={"required": _("Choose the unit.")})
    part = forms.CharField(label=_("Part"), required=False)
    at = DateTimeField(label=_("Time"), required=False, help_text=_("Empty means now."))
    description = description_field(_("Note"))

    def __init__(self, subject: Subject, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.auto_id = f"{self.kind}-%s"
        self.subject = subject
        if "unit" not in field_names(self.kind) or len(subject.serials) == 1:
            del self.fields["unit"]
        elif len(subject.serials) <= MOST_UNITS_LISTED:
            self.offer("unit", subject.serials, _("Choose…"))
        if "part" in field_names(self.kind) and subject.parts:
            self.offer_parts()
        else:
            del self.fields["part"]

    @classmethod
    def suits(cls, subject: Subject) -> bool:
        return cls.kind in subject.kinds

    def offer(self, name: str, values: Iterable[str], empty: Any) -> None:
        """A list to choose from. The journal, and not the form, checks what was chosen."""
        self.fields[name].widget = forms.Select(choices=[("", empty), *((v, v) for v in values)])

    def offer_parts(self) -> None:
        self.offer("part", self.subject.parts, _("The whole system"))

    def drafts(self) -> list[Draft]:
        values = {"kind": self.kind, **self.cleaned_data}
        return [Draft(**{name: values[name] for name in values.keys() & Draft.__annotations__})]


class CardedForm(EntryForm):
    """What is known at the stand goes straight onto the failure's card."""

    mode_hint: ClassVar[Any] = _("Such as Seal leak")

    mode = forms.CharField(label=_("Failure mode"), required=False, max_length=100)
    photo = forms.FileField(
        label=_("Photo"), required=False, widget=forms.FileInput(attrs={"accept": "image/*"})
    )

    def __init__(self, subject: Subject, *args: Any, **kwargs: Any) -> None:
        super().__init__(subject, *args, **kwargs)
        suggestions = {"list": f"{self.kind}-modes", "placeholder": self.mode_hint}
        self.fields["mode"].widget.attrs |= suggestions

    def save(self, actor: User, campaign: Campaign) -> list[Entry]:
        mode, photo = self.cleaned_data["mode"], self.cleaned_data["photo"]
        file = (photo.name, photo.read(cards.MOST_BYTES + 1)) if photo else None
        key = self.cleaned_data["key"]
        return cards.log_with_card(actor, campaign, self.drafts(), key=key, mode=mode, photo=file)


class RunForm(EntryForm):
    kind, title, button = EntryKind.RUN, _("Run"), _("Log the run")
    field_order = ("unit", "part", "hours", "started_at", "at", "description")

    hours = HoursField(label=_("Hours run"))
    started_at = DateTimeField(
        label=_("Started"), required=False, help_text=_("Only needed if it ran with breaks.")
    )
    at = DateTimeField(label=_("Ended"), required=False, help_text=_("Empty means now."))


class FailureForm(CardedForm):
    kind, title, button = EntryKind.FAILURE, _("Failure"), _("Log the failure")
    field_order = (
        "unit",
        "part",
        "hours_before",
        "repair_hours",
        "replaced",
        "at",
        "mode",
        "description",
        "photo",
    )

    hours_before = HoursField(
        label=_("Hours run before it"), required=False, help_text=_("Those not logged yet.")
    )
    repair_hours = HoursField(
        label=_("Repair time"), required=False, help_text=_("It can be logged later.")
    )
    description = description_field(_("What happened"))
    replaced = forms.TypedChoiceField(
        label=_("The unit then"),
        choices=[
            (True, _("is replaced, or stays off test")),
            (False, _("is repaired, and keeps its age")),
        ],
        coerce=lambda answer: answer == "True",
        widget=forms.RadioSelect,
    )

    def __init__(self, subject: Subject, *args: Any, **kwargs: Any) -> None:
        super().__init__(subject, *args, **kwargs)
        if not subject.weighs_age:
            del self.fields["replaced"]

    def offer_parts(self) -> None:
        self.offer("part", self.subject.parts, _("Choose…"))

    def drafts(self) -> list[Draft]:
        (failure,) = super().drafts()
        if (hours := self.cleaned_data.get("hours_before")) is None:
            return [failure]
        return [Draft(kind=EntryKind.RUN, unit=failure.unit, at=failure.at, hours=hours), failure]

    def field_of(self, place: int, name: str) -> str:
        return "hours_before" if name == "hours" else name


class TrialsForm(CardedForm):
    kind, title, button = EntryKind.TRIALS, _("Trials"), _("Log the trials")
    mode_hint = _("If any failed, such as Did not open")
    field_order = ("unit", "trials", "failures", "positions", "at", "description", "mode", "photo")

    trials = forms.IntegerField(label=_("Trials made"), min_value=1)
    failures = forms.IntegerField(
        label=_("How many failed"), min_value=0, required=False, help_text=_("Empty means none.")
    )
    positions = PositionsField(
        label=_("Which ones"), required=False, help_text=_("If known: 3, 17.")
    )


class RepairForm(EntryForm):
    kind, title, button = EntryKind.REPAIR, _("Repair"), _("Log the repair")
    field_order = ("target", "repair_hours", "at", "description")

    target = forms.IntegerField(label=_("Failure"), min_value=1)
    repair_hours = HoursField(label=_("Repair time"))
    description = description_field(_("What was done"))

    def __init__(self, subject: Subject, *args: Any, **kwargs: Any) -> None:
        super().__init__(subject, *args, **kwargs)
        choices = subject.open_failures or [("", _("No failure awaits its repair time"))]
        self.fields["target"].widget = forms.Select(choices=choices)


class SwitchoverForm(EntryForm):
    kind, title, button = EntryKind.SWITCHOVER, _("Switch-over"), _("Log the switch-over")
    question: ClassVar[Any] = _("Did the standby member take over?")
    field_order = ("unit", "part", "successful", "at", "description")

    part = forms.CharField(label=_("Block"))
    successful = forms.TypedChoiceField(
        choices=[(True, _("Yes")), (False, _("No"))],
        coerce=lambda answer: answer == "True",
        widget=forms.RadioSelect,
    )

    def __init__(self, subject: Subject, *args: Any, **kwargs: Any) -> None:
        super().__init__(subject, *args, **kwargs)
        self.fields["successful"].label = self.question

    @classmethod
    def suits(cls, subject: Subject) -> bool:
        return super().suits(subject) and bool(subject.standby_blocks)

    def offer_parts(self) -> None:
        self.offer("part", self.subject.standby_blocks, _("Choose…"))


class DetectionForm(SwitchoverForm):
    kind, title, button = EntryKind.DETECTION, _("Detection"), _("Log the detection")
    question = _("Was the standby member's failure noticed at once?")


class StandstillForm(EntryForm):
    kind, title, button = EntryKind.IDLE, _("Idle or withdrawn"), _("Log it")
    field_order = ("unit", "at", "state", "description")

    state = forms.ChoiceField(
        label=_("All its hours are logged, and the unit"),
        choices=[
            (EntryKind.IDLE.value, _("stands idle until its next run")),
            (EntryKind.WITHDRAWAL.value, _("is withdrawn from the campaign")),
        ],
        initial=EntryKind.IDLE.value,
        widget=forms.RadioSelect,
    )

    @classmethod
    def suits(cls, subject: Subject) -> bool:
        return len(subject.serials) > 1

    def drafts(self) -> list[Draft]:
        return [replace(draft, kind=self.cleaned_data["state"]) for draft in super().drafts()]


class WithdrawalForm(EntryForm):
    kind = EntryKind.WITHDRAWAL

    description = description_field(_("Why"))


ENTRY_FORMS: dict[str, type[EntryForm]] = {
    form.kind: form
    for form in (
        RunForm,
        TrialsForm,
        FailureForm,
        RepairForm,
        SwitchoverForm,
        DetectionForm,
        StandstillForm,
    )
}


def _failure_label(failure: Entry, campaign: Campaign) -> str:
    label = gettext("No. %(number)s, %(unit)s, %(time)s") % {
        "number": failure.number,
        "unit": campaign.serial_of(failure.unit),
        "time": f"{timezone.localtime(failure.at):%Y-%m-%d %H:%M}",
    }
    return f"{label}: {failure.description[:40]}" if failure.description else label
