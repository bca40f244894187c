from dataclasses import asdict
from typing import Any

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from core.api.kit import CreatingCollection, ModelSerializer, NumberField
from core.roles import Action
from plans.engine.systems import wording
from plans.engine.systems.model import Restart
from plans.models.systems import System
from plans.services.systems import model_system


def _described(kind: str, description: str, **more: Any) -> dict[str, Any]:
    return {"type": kind, "description": description, **more}


def _span(description: str) -> dict[str, Any]:
    ends = {"type": "array", "items": {"type": "number", "nullable": True}}
    return {
        "oneOf": [{"type": "number"}, ends | {"minItems": 2, "maxItems": 2}],
        "description": f"{description} A number, or a range [least, most]; null is an open end.",
    }


def _list_of(properties: dict[str, Any], *required: str) -> type[serializers.JSONField]:
    """A list that the engine checks, since it words the errors; the schema only describes it."""
    item = {"type": "object", "properties": properties}
    schema = {"type": "array", "items": item | ({"required": list(required)} if required else {})}
    return extend_schema_field(schema)(type("DescribedList", (serializers.JSONField,), {}))


PartsField = _list_of(
    {
        "name": _described("string", "Blocks and journal entries refer to the part by it."),
        "failure_rate": _span("Per hour; unknown if left out."),
        "repair_rate": _span("Per hour; unknown if left out, and 0 if it is not repaired."),
        "mtbf": _span("In hours, in place of `failure_rate`."),
        "repair_hours": _span("The mean repair time, in place of `repair_rate`."),
    },
    "name",
)
BlocksField = _list_of(
    {
        "part": _described("string", "The part that each member is."),
        "blocks": _described(
            "array", "In place of `part`: the blocks that a member is.", items={"type": "object"}
        ),
        "name": _described("string", "For switch-overs in a journal; by default its part's."),
        "working": _described("integer", "The members needed.", default=1),
        "standby": _described("integer", "The members that stand by.", default=0),
        "load": _described("number", "Of a standby member: 0 is cold, 1 is hot.", default=1),
        "crews": _described("integer", "Members that can be in repair at once.", default=1),
        "switch_success": _span("The chance that a switch-over succeeds; 1 if left out."),
        "switch_hours": _described("number", "The mean outage when it fails.", default=0),
        "detection": _span("The share of standby failures noticed at once; 1 if left out."),
        "detection_hours": _described("number", "The mean delay until a check finds the rest."),
        "spares": _described("integer", "Repairs that the stock allows in one mission."),
        "weights": _described(
            "array", "The share of output with 1, 2, ... members failed.", items={"type": "number"}
        ),
    }
)
EarlierTestsField = _list_of(
    {
        "source": _described("string", "The test or protocol that the figures come from."),
        "part": _described("string", "A part, or for switch-overs a block."),
        "hours": _described("number", "Hours for which all a system's copies of the part ran."),
        "failures": _described("integer", "Failures of all the copies."),
        "repairs": _described("integer", "Those whose repair was timed; by default all."),
        "repair_hours": _described("number", "Their total repair time."),
        "switchovers": _described("integer", "Switch-overs that were called for."),
        "failed_switchovers": _described("integer", "Those that failed."),
        "standby_failures": _described("integer", "Failures of standby members."),
        "hidden_failures": _described("integer", "Those that were not noticed at once."),
    },
    "source",
    "part",
)


class SystemFigureSerializer(serializers.Serializer):
    indicator = serializers.CharField(help_text="The indicator's name.")
    value = serializers.FloatField(allow_null=True, help_text="At the typical rates.")
    worst = serializers.FloatField(allow_null=True, help_text="At the worse end of every range.")
    best = serializers.FloatField(allow_null=True, help_text="At the better end of every range.")


class PartShareSerializer(serializers.Serializer):
    part = serializers.CharField(help_text="The part's name.")
    failures = serializers.FloatField(help_text="Its share of the system's failures.")
    lost_output = serializers.FloatField(allow_null=True, help_text="Its share of lost output.")


def _figure(description: str) -> serializers.FloatField:
    return serializers.FloatField(allow_null=True, default=None, help_text=description)


class SystemEvaluationSerializer(serializers.Serializer):
    mtbf = _figure("Hours.")
    mttr = _figure("The mean length of an outage, in hours.")
    reliability = _figure("P(t) over `mission_hours`.")
    availability = _figure("The long-run share of time up.")
    operational_availability = _figure("Availability times P(t).")
    effectiveness = _figure("The share of its nominal output that the system keeps.")
    figures = SystemFigureSerializer(many=True, help_text="The same, with their ranges.")
    ranking = PartShareSerializer(many=True, help_text="The parts, the most costly first.")
    survival = serializers.ListField(
        child=serializers.ListField(child=serializers.FloatField()),
        help_text="P(t) as [hours, chance] pairs.",
    )
    missing = serializers.ListField(
        child=serializers.CharField(), help_text="Parts with an unknown rate."
    )
    assumptions = serializers.ListField(
        child=serializers.CharField(), help_text="What the model takes for granted."
    )


class SystemSerializer(ModelSerializer):
    parts = PartsField(source="definition.parts", help_text="The kinds of part.")
    blocks = BlocksField(source="definition.blocks", help_text="The blocks, in series.")
    restart = serializers.ChoiceField(
        [policy.value for policy in Restart],
        source="definition.restart",
        default=Restart.WHEN_ABLE.value,
        help_text="When a failed block works again.",
    )
    mission_hours = NumberField(
        source="definition.mission_hours", default=None, allow_null=True, help_text="The t of P(t)."
    )
    earlier_tests = EarlierTestsField(
        source="definition.earlier_tests", default=list, help_text="Statistics to be pooled."
    )
    number = serializers.CharField(read_only=True, help_text="As printed, such as SY-0007.")
    evaluation = serializers.SerializerMethodField(
        help_text="The model's indicators; null where rates are unknown or none applies."
    )

    class Meta:
        model = System
        fields = [
            *("id", "number", "instrument_type", "name", "parts", "blocks", "restart"),
            *("mission_hours", "earlier_tests", "based_on", "evaluation", "created_at"),
        ]
        extra_kwargs = {
            "instrument_type": {"help_text": "The type that this models."},
            "name": {"help_text": "What people call this configuration."},
            "based_on": {"help_text": "The system that this one revises."},
            "created_at": {"help_text": "When it was modelled."},
        }

    @extend_schema_field(SystemEvaluationSerializer)
    def get_evaluation(self, system: System) -> Any:
        evaluation = system.evaluation
        values = {figure.indicator: figure.value for figure in evaluation.figures}
        assumptions = {"assumptions": list(wording.assumptions(system.model))}
        return SystemEvaluationSerializer(asdict(evaluation) | values | assumptions).data


class SystemViewSet(CreatingCollection):
    """Models of redundant instruments, with their indicators. A change is a new system."""

    queryset = System.objects.all()
    serializer_class = SystemSerializer
    requires = {"create": Action.MODEL_SYSTEM}
    filterset_fields = ["instrument_type"]
    search_fields = ["name", "instrument_type__code"]

    def perform(self, values: Any) -> System:
        return model_system(self.actor, **values)
