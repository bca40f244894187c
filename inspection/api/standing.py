"""How the API shows an inspection."""

from typing import Any

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from acceptance.api.decisions import BaseDecisionSerializer
from acceptance.models.campaigns import VerdictChoice
from core.api.kit import ModelSerializer
from inspection.models.decisions import InspectionDecision
from inspection.models.inspections import Inspection, SeverityChoice
from inspection.queries.inspections import judgement_of


class InspectionDecisionSerializer(BaseDecisionSerializer):
    inspected = serializers.IntegerField(source="volume", help_text="The same as `volume`.")
    defectives = serializers.IntegerField(source="failures", help_text="The same as `failures`.")

    class Meta(BaseDecisionSerializer.Meta):
        model = InspectionDecision
        fields = (*BaseDecisionSerializer.Meta.fields, "inspection", "inspected", "defectives")


class MeasureSerializer(serializers.Serializer):
    name = serializers.CharField(help_text="The characteristic.")
    accepted = serializers.BooleanField()
    mean = serializers.FloatField()
    deviation = serializers.FloatField(help_text="The sample's, or the known one.")
    estimate = serializers.FloatField(help_text="The estimated fraction outside the limits.")
    allowed = serializers.FloatField(help_text="The largest estimate that accepts.")


class ClassSerializer(serializers.Serializer):
    name = serializers.CharField(help_text="Empty if the plan has no classes.")
    severity = serializers.ChoiceField(SeverityChoice.choices)
    severity_reason = serializers.CharField()
    sample_size = serializers.IntegerField()
    accept = serializers.IntegerField(allow_null=True)
    reject = serializers.IntegerField(allow_null=True)
    inspected = serializers.IntegerField(help_text="Those that the verdict rests on.")
    defectives = serializers.IntegerField()
    verdict = serializers.ChoiceField(VerdictChoice.choices, help_text="Confirmed or not.")
    measures = MeasureSerializer(many=True, help_text="Of a variables plan, once it is complete.")


def _of_the_plan(name: str, kind: Any = serializers.IntegerField) -> Any:
    return kind(source=f"first_plan.{name}", allow_null=True, help_text="Null where it has none.")


class InspectionSerializer(ModelSerializer):
    """With several classes of defect, the figures are the first class's."""

    number = serializers.CharField(help_text="As pages and protocols name it.")
    severity_reason = serializers.CharField(help_text="Empty if the plan does not switch.")
    accept = _of_the_plan("accept")
    reject = _of_the_plan("reject")
    k = _of_the_plan("k", serializers.FloatField)
    classes = serializers.SerializerMethodField()
    reached = serializers.ChoiceField(
        VerdictChoice.choices,
        source="judgement.reached",
        help_text="What the results say. `verdict` is `continue` until that is confirmed.",
    )
    outlook = serializers.CharField(
        source="judgement.outlook", help_text="Why the verdict is so, or what it waits for."
    )
    remarks = serializers.ListField(
        child=serializers.CharField(),
        source="judgement.remarks",
        help_text="What a reader of the verdict must know besides.",
    )
    decision = InspectionDecisionSerializer(allow_null=True, help_text="The one in force.")
    drawn = serializers.ListField(
        child=serializers.IntegerField(),
        help_text="The units to draw, by their positions in the lot from 1, in order of drawing.",
    )

    class Meta:
        model = Inspection
        fields = (
            "id", "number", "lot", "plan", "submission", "lot_size", "severity", "severity_reason",
            "sample_size", "accept", "reject", "k", "inspected", "defectives", "classes", "verdict",
            "reached", "awaits_confirmation", "outlook", "remarks", "decision", "confirm_verdicts",
            "seed", "drawn", "equipment", "cancelled", "result_count", "created_at",
        )  # fmt: skip

    def to_representation(self, inspection: Any) -> Any:
        inspection.judgement = getattr(inspection, "judgement", None) or judgement_of(inspection)
        inspection.first_plan = inspection.terms.classes[0].plan
        if inspection.decision:
            inspection.decision.inspection = inspection
        return super().to_representation(inspection)

    @extend_schema_field(ClassSerializer(many=True))
    def get_classes(self, inspection: Any) -> Any:
        pairs = zip(inspection.terms.classes, inspection.judgement.classes, strict=True)
        rows = [
            vars(its.plan)
            | vars(finding)
            | {"severity": its.severity, "severity_reason": its.reason}
            | {"measures": [vars(each) | {"name": name} for name, each in finding.measures]}
            for its, finding in pairs
        ]
        return ClassSerializer(rows, many=True).data


class SampleRisksSerializer(serializers.Serializer):
    acceptable = serializers.FloatField(allow_null=True, help_text="The stated level, or the AQL.")
    producer = serializers.FloatField(allow_null=True, help_text="The chance of rejection there.")
    rejectable = serializers.FloatField(
        allow_null=True, help_text="The stated level, or else the one that passes 1 time in 10."
    )
    consumer = serializers.FloatField(allow_null=True, help_text="The chance of acceptance there.")
    consumer_over_submissions = serializers.FloatField(
        allow_null=True, help_text="At this submission or an earlier one, for an unimproved lot."
    )
