from typing import Any

from django import forms
from django.utils import timezone
from django.utils.text import format_lazy
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from acceptance.engine.events import EntryKind, Ground
from acceptance.models.journal import TEXT_LENGTH, Entry
from acceptance.models.review import (
    ACTION_FIELDS,
    CARD_FIELDS,
    GROUND_LABELS,
    ActionState,
    ExclusionProposal,
    FailureCard,
)
from acceptance.queries.failures import logged_failures
from acceptance.services.cards import MOST_MEGABYTES
from core.forms import DateField, NumberField, text_area
from core.models.accounts import User
from core.roles import Action, may
from plans.forms.conditions import show_when

OFFERED_PRIMARIES = 200


class ActionForm(forms.Form):
    """Who sees to a card's corrective action, by when, and how far it is."""

    use_required_attribute = False

    action_owner = forms.ModelChoiceField(
        User.objects.all(), label=_("Owner"), required=False, empty_label=_("Nobody")
    )
    action_due = DateField(label=_("Due"), required=False)
    action_state = forms.ChoiceField(
        label=_("State"),
        choices=[("", "—"), *ActionState.choices],
        required=False,
        help_text=_("With an owner or a date it is open, until it is done or dropped."),
    )

    def __init__(self, card: FailureCard | None, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.initial = forms.model_to_dict(card, ACTION_FIELDS) if card else {}
        owners = [user.pk for user in User.objects.all() if may(user, Action.FOLLOW_UP_ACTION)]
        field: Any = self.fields["action_owner"]
        field.queryset = User.objects.filter(pk__in=[*owners, self.initial.get("action_owner")])

    def changes(self) -> dict[str, Any]:
        """A program that does not post the action's fields leaves them as they are."""
        unsent = set(ACTION_FIELDS) - set(self.data)
        return {name: value for name, value in self.cleaned_data.items() if name not in unsent}


class CardForm(ActionForm):
    repair_hours = NumberField(
        label=_("Repair time"),
        unit=_("h"),
        required=False,
        help_text=_("It goes into the journal, since it can change a verdict."),
    )
    reason = forms.CharField(
        label=_("Reason, if you change the repair time"), max_length=TEXT_LENGTH, required=False
    )

    def __init__(self, failure: Any, may_log: bool, *args: Any, **kwargs: Any) -> None:
        """`failure` is a row from `failures.reviewed`."""
        card = getattr(failure, "card", None)
        super().__init__(card, *args, **kwargs)
        widgets: dict[str, Any] = dict.fromkeys(
            ("symptom", "cause", "corrective_action"), text_area(2)
        )
        widgets["mode"] = forms.TextInput(attrs={"list": "known-modes"})
        self.fields = (
            forms.fields_for_model(FailureCard, CARD_FIELDS, widgets=widgets) | self.fields
        )
        self.initial.update(
            forms.model_to_dict(card, CARD_FIELDS)
            if card
            else {"symptom": failure.description, "part": failure.part}
        )
        self.initial["repair_hours"] = failure.repaired_in
        if not may_log or failure.kind != EntryKind.FAILURE:
            del self.fields["repair_hours"], self.fields["reason"]
        elif failure.repaired_in is None:
            del self.fields["reason"]


class AttachmentForm(forms.Form):
    file = forms.FileField(
        label=_("File"),
        help_text=format_lazy(
            _("A photograph, report or recording of up to {} MB."), MOST_MEGABYTES
        ),
    )


class _FailureChoice(forms.ModelChoiceField):
    def label_from_instance(self, obj: Any) -> str:
        at = f"{timezone.localtime(obj.at):%Y-%m-%d %H:%M}"
        return f"{obj.number} · {obj.serial} · {at} {obj.description[:60]}"


class ProposalForm(forms.Form):
    use_required_attribute = False

    def __init__(self, failure: Entry, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        fields: dict[str, Any] = forms.fields_for_model(
            ExclusionProposal,
            ("ground", "primary", "position", "indicator", "reason"),
            widgets={"ground": forms.RadioSelect, "reason": text_area()},
            field_classes={"primary": _FailureChoice},
        )
        fields["ground"].choices = list(GROUND_LABELS.items())
        earlier = logged_failures().filter(campaign=failure.campaign, at__lte=failure.at)
        if (failure.failures or 1) == 1:
            earlier = earlier.exclude(pk=failure.pk)
        nearest = earlier.order_by("-at", "-number").values("pk")[:OFFERED_PRIMARIES]
        fields["primary"].queryset = failure.campaign.entries.filter(pk__in=nearest).order_by(
            "-at", "-number"
        )
        show_when(fields["primary"], ground=[Ground.SECONDARY])

        positions = [(position, position) for position in failure.positions or ()]
        stated = (plan.rule.requirement.stated_in for plan in failure.campaign.plans)
        indicators = {indicator.name: gettext(indicator.label) for indicator in stated}
        for name, choices, blank in (
            ("position", positions, []),
            ("indicator", list(indicators.items()), [("", _("All of them"))]),
        ):
            fields[name].widget = forms.Select(choices=[*blank, *choices])
            if len(choices) < 2:
                del fields[name]
        self.fields = fields


class NoteForm(forms.Form):
    use_required_attribute = False

    note = forms.CharField(label=_("Reason"), max_length=TEXT_LENGTH, widget=text_area())
