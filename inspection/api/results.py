"""Results in the API. Here they name each other by id, as all objects do."""

from collections.abc import Iterator, Sequence
from typing import Any

from django.utils.translation import gettext as _
from rest_framework import serializers

from core.engine.errors import NO_FIELD, InputError
from core.tables.cells import quoted
from inspection.api.fields import ReadingField, StrictSerializer
from inspection.engine.judging import ResultKind
from inspection.engine.judging.results import result_from
from inspection.engine.judging.units import unit_of
from inspection.models.inspections import Inspection
from inspection.models.results import Result
from inspection.services.drafts import Draft, DraftError, Fault
from inspection.services.inspections import LARGEST_SAMPLE

_OPTIONAL: dict[str, Any] = {"required": False, "allow_null": True}
_TEXT: dict[str, Any] = {"required": False, "allow_null": True, "allow_blank": True}
_FOR_A_UNIT = ("conforming", "readings", "classes", "defectives")


class ResultSerializer(StrictSerializer):
    """A count, a unit, or a void. Each takes only its own fields."""

    id = serializers.IntegerField(read_only=True)
    number = serializers.IntegerField(read_only=True, help_text="The order of entry, from 1.")
    kind = serializers.ChoiceField(
        [kind.value for kind in ResultKind],
        required=False,
        help_text="It follows from the other fields. Post `count`, `unit` or `void`; the other "
        "kinds have routes of their own.",
    )
    at = serializers.DateTimeField(
        help_text="When it was inspected. Defaults to now, and in a correction to the time of the "
        "voided result. Results of one time may have come in any order.",
        **_OPTIONAL,
    )
    count = serializers.IntegerField(help_text="How many units were inspected.", **_OPTIONAL)
    defectives = serializers.IntegerField(
        help_text="Of a count; or a unit's defects, where the plan counts those.", **_OPTIONAL
    )
    classes = serializers.DictField(
        child=serializers.IntegerField(),
        help_text="In place of `defectives`: their number by class of defect.",
        **_OPTIONAL,
    )
    unit = serializers.CharField(help_text="The serial number; optional with `place`.", **_TEXT)
    place = serializers.IntegerField(help_text="In the order of drawing, from 1.", **_OPTIONAL)
    conforming = serializers.BooleanField(
        help_text="A reading outside its limits overrules true. Null while a reading is missing.",
        **_OPTIONAL,
    )
    readings = serializers.DictField(
        child=ReadingField(allow_null=True),
        help_text="By characteristic. Those that are missing may follow in another result.",
        **_OPTIONAL,
    )
    description = serializers.CharField(help_text="Free text.", **_TEXT)
    voids = serializers.IntegerField(
        help_text="The id of the result that this one corrects or, alone, strikes out.", **_OPTIONAL
    )
    reason = serializers.CharField(help_text="Needed with `voids`.", **_TEXT)
    voided_by = serializers.IntegerField(
        read_only=True, allow_null=True, help_text="The id of the result that voids this one."
    )
    not_judged = serializers.BooleanField(read_only=True, help_text="A run that broke off.")
    station = serializers.JSONField(
        read_only=True, allow_null=True, help_text="What else a station's record says."
    )
    entered_by = serializers.CharField(read_only=True, help_text="A user name.")
    entered_at = serializers.DateTimeField(read_only=True)

    def drafts(self, inspection: Inspection, sent: Sequence[Any]) -> list[Draft]:
        """Raises DraftError with every fault in the form of what was sent."""
        if len(sent) > LARGEST_SAMPLE:
            raise InputError(NO_FIELD, _("Send at most %s results at a time.") % LARGEST_SAMPLE)
        results, faults = [], []
        for place, data in enumerate(sent):
            try:
                values = self.run_validation({} if data is None else data)
            except serializers.ValidationError as error:
                faults += _faults(place, error.detail)
            else:
                results.append({name: v for name, v in values.items() if v is not None})
                faults += [Fault(place, *fault) for fault in _omissions(results[-1])]
        if faults:
            raise DraftError(faults)
        if corrections := [values for values in results if "voids" in values]:
            numbers = dict(inspection.results.values_list("pk", "number"))
            for values in corrections:
                values["voids"] = numbers.get(values["voids"], 0)
        return [Draft(**values) for values in results]

    def shown(self, inspection: Inspection, results: Sequence[Result]) -> list[dict[str, Any]]:
        linked = any(r.voids or getattr(r, "voided_by", None) for r in results)
        ids = dict(inspection.results.values_list("number", "pk")) if linked else {}
        return [
            self.to_representation(
                vars(result)
                | _findings(inspection, result)
                | {name: ids.get(getattr(result, name, 0)) for name in ("voids", "voided_by")}
                | {"entered_by": result.entered_by.username}
            )
            for result in results
        ]


def _findings(inspection: Inspection, result: Result) -> dict[str, Any]:
    terms = inspection.terms
    if result.kind == ResultKind.COUNT:
        found = {name: result.defects.get(name, 0) for name in terms.class_names}
        shown: dict[str, Any] = {}
    elif result.kind == ResultKind.UNIT:
        unit = unit_of(terms, [result_from(vars(result))])
        found = dict(unit.defects)
        is_open = result.not_judged and unit.conforming
        shown = {"count": None, "conforming": None if is_open else unit.conforming}
    else:
        return {"count": None}
    classes = found if len(terms.classes) > 1 else None
    return shown | {"defectives": found.get(terms.class_names[0]), "classes": classes}


def _omissions(values: dict[str, Any]) -> Iterator[tuple[str, str]]:
    """What a grid may leave for later is, from a program, most likely a mistake."""
    if "count" in values or not values.keys() & _FOR_A_UNIT:
        return
    if not (values.get("unit") or values.get("place")):
        if values.keys() & {"conforming", "readings"}:
            yield "unit", _("Give the unit's serial number, or its place in the draw.")
        else:
            yield "count", _("Give the number of units inspected.")
    readings = values.get("readings", {})
    is_empty = all(str("" if value is None else value).strip() == "" for value in readings.values())
    if readings and is_empty and values.get("conforming") is not False:
        yield "readings", _("The reading of %s is empty.") % quoted(next(iter(readings)))


def _faults(place: int, detail: Any) -> list[Fault]:
    return [
        Fault(place, field, str(message))
        for field, messages in detail.items()
        for message in (next(iter(messages.values())) if isinstance(messages, dict) else messages)
    ]
