"""Journal entries in the API. Here they name each other by id, as all objects do."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from django.utils.translation import gettext as _
from rest_framework import serializers

from acceptance.engine import checks
from acceptance.engine.events import EntryKind, Layout
from acceptance.models.campaigns import SERIAL_LENGTH, Campaign
from acceptance.models.journal import TEXT_LENGTH, Entry
from acceptance.services.drafts import Draft, DraftError, Fault
from core.api.kit import NumberField, TimeField
from core.engine.errors import NO_FIELD, InputError

MOST_ENTRIES = 100_000
_LINKS = ("voids", "target", "primary")
_AT_ONCE = 500
_OPTIONAL: dict[str, Any] = {"required": False, "allow_null": True}
_TEXT: dict[str, Any] = {"required": False, "allow_null": True, "allow_blank": True}


class EntrySerializer(serializers.Serializer):
    """Each kind takes only its own fields; the rest are empty."""

    id = serializers.IntegerField(read_only=True)
    number = serializers.IntegerField(read_only=True, help_text="The order of entry, from 1.")
    kind = serializers.ChoiceField(
        [kind.value for kind in EntryKind],
        help_text="Post `run`, `failure`, `trials`, `repair`, `idle`, `withdrawal`, `arrangement` "
        "or `void`, and for a system `switchover` or `detection`. The other kinds have routes of "
        "their own.",
    )
    unit = serializers.CharField(
        max_length=SERIAL_LENGTH, help_text="Optional when the campaign has one unit.", **_TEXT
    )
    at = TimeField(
        help_text="When it happened, or the run ended. Without it, a unit's entries follow one "
        "another on its own hour clock, and a correction keeps the time of the voided entry. One "
        "unit's entries of equal time keep the order of entry.",
        **_OPTIONAL,
    )
    hours = NumberField(help_text="A run's operating hours.", **_OPTIONAL)
    meter = NumberField(
        help_text="What the unit's hour meter read at the end of a run. Its first reading needs "
        "`hours` beside it; after that they follow from the reading.",
        **_OPTIONAL,
    )
    started_at = TimeField(
        help_text="For a run with breaks. Without it, the unit ran without a break until `at`.",
        **_OPTIONAL,
    )
    repair_hours = NumberField(help_text="Of a failure, or of a later `repair`.", **_OPTIONAL)
    trials = serializers.IntegerField(help_text="The size of a batch of trials.", **_OPTIONAL)
    failures = serializers.IntegerField(help_text="How many of the trials failed.", **_OPTIONAL)
    positions = serializers.ListField(
        child=serializers.IntegerField(),
        max_length=checks.MOST_POSITIONS,
        help_text="Which trials of the batch failed, from 1. Needed when their order decides.",
        **_OPTIONAL,
    )
    part = serializers.CharField(
        max_length=SERIAL_LENGTH, help_text="In a system; empty means the whole of it.", **_TEXT
    )
    successful = serializers.BooleanField(help_text="Of a switch-over or detection.", **_OPTIONAL)
    replaced = serializers.BooleanField(
        help_text="Of a failure: true if the unit went on as new, false if at its age.", **_OPTIONAL
    )
    within_run = serializers.BooleanField(
        help_text="Of a failure: it came at an unknown point of the run before it.", **_OPTIONAL
    )
    arrangement = serializers.ChoiceField(
        [layout.value for layout in Layout],
        help_text="Of an `arrangement`: how entries with no times ran. Side by side unless stated.",
        **_TEXT,
    )
    description = serializers.CharField(max_length=TEXT_LENGTH, help_text="Free text.", **_TEXT)
    voids = serializers.IntegerField(
        help_text="The id of the entry that this one corrects or, with kind `void`, strikes out.",
        **_OPTIONAL,
    )
    reason = serializers.CharField(
        max_length=TEXT_LENGTH, help_text="Needed with `voids`.", **_TEXT
    )
    target = serializers.IntegerField(
        help_text="The id of the failure that a repair or an exclusion is about.", **_OPTIONAL
    )
    ground = serializers.CharField(read_only=True, help_text="Of an exclusion.")
    primary = serializers.IntegerField(
        read_only=True, allow_null=True, help_text="The id of a secondary failure's primary."
    )
    voided_by = serializers.IntegerField(
        read_only=True, allow_null=True, help_text="The id of the entry that voids this one."
    )
    entered_by = serializers.CharField(
        read_only=True, allow_null=True, help_text="A user name; null for the site itself."
    )
    entered_at = serializers.DateTimeField(read_only=True, help_text="When it was logged.")

    def to_internal_value(self, data: Any) -> Any:
        """A misspelt field is refused, since what it says would otherwise be lost."""
        if isinstance(data, Mapping) and (unknown := data.keys() - self.fields.keys()):
            message = _("An entry has no such field.")
            raise serializers.ValidationError({name: [message] for name in sorted(unknown)})
        return super().to_internal_value(data)

    def drafts(self, campaign: Campaign, sent: Sequence[Any]) -> list[Draft]:
        """Raises DraftError with every fault in the form of what was sent."""
        if len(sent) > MOST_ENTRIES:
            raise InputError(NO_FIELD, _("Send at most %s entries at a time.") % MOST_ENTRIES)
        entries, faults = [], []
        for place, data in enumerate(sent):
            try:
                entries.append(self.run_validation({} if data is None else data))
            except serializers.ValidationError as error:
                faults += _faults(place, error.detail)
        if faults:
            raise DraftError(faults)
        ids = (entry.get(name) for entry in entries for name in _LINKS)
        numbers = _translation(campaign, "pk", "number", ids)
        for entry in entries:
            entry |= {n: numbers.get(entry[n], 0) for n in _LINKS if entry.get(n) is not None}
        return [Draft(**{name: v for name, v in e.items() if v is not None}) for e in entries]

    def shown(self, campaign: Campaign, entries: Sequence[Entry]) -> list[dict[str, Any]]:
        links = (*_LINKS, "voided_by")
        numbers = (getattr(entry, name, None) for entry in entries for name in links)
        ids = _translation(campaign, "number", "pk", numbers)
        return [
            self.to_representation(
                vars(entry)
                | {name: ids.get(getattr(entry, name, None) or 0) for name in links}
                | {"entered_by": entry.entered_by.username if entry.entered_by else None}
            )
            for entry in entries
        ]


def _faults(place: int, detail: Any) -> list[Fault]:
    return [
        Fault(place, field, str(message))
        for field, messages in detail.items()
        for message in (next(iter(messages.values())) if isinstance(messages, dict) else messages)
    ]


def _translation(
    campaign: Campaign, given: str, wanted: str, values: Iterable[int | None]
) -> dict[int, int]:
    keys = sorted({value for value in values if value})
    found: dict[int, int] = {}
    for start in range(0, len(keys), _AT_ONCE):
        rows = campaign.entries.filter(**{f"{given}__in": keys[start : start + _AT_ONCE]})
        found.update(rows.values_list(given, wanted))
    return found
