"""Plans, as the API takes and shows them."""

from typing import Any

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from core.api.imports import TableUploadSerializer
from core.api.kit import ComputedSerializer, IdField, ModelSerializer, NumberField
from plans.documents.tables import boundary_rows
from plans.documents.wording import rule_sentences
from plans.engine.methods.standard import STANDARDS
from plans.engine.options import OBJECTIVES
from plans.engine.results import Design
from plans.models.plans import PLAN_STATES, Comparison, Plan, Requirement
from plans.services.plans import TERMS


def _figure(help_text: str, **kwargs: Any) -> NumberField:
    return NumberField(allow_null=True, help_text=help_text, **kwargs)


class BoundaryRowSerializer(serializers.Serializer):
    """A row has the limits of its indicator only. `null` means never."""

    failures = serializers.IntegerField(required=False, help_text="Failures, or repairs.")
    volume = NumberField(required=False, help_text="For a system: the system hours of this look.")
    accept_at = _figure("Accept once the volume reaches this.", required=False)
    reject_until = _figure("Reject if this failure came at this volume or less.", required=False)
    accept_above = _figure("Accept an estimate of this or more.", required=False)
    reject_below = _figure("Reject an estimate below this.", required=False)
    accept_below = _figure("Accept a mean repair time of this or less.", required=False)
    reject_above = _figure("Reject a mean repair time above this.", required=False)


@extend_schema_field(BoundaryRowSerializer(many=True))
class _TypedBoundary(serializers.JSONField):
    """The engine checks the rows, and names the one at fault."""


class PlanOrderSerializer(ModelSerializer):
    max_volume = _figure(
        "The cap of a sequential plan, or the fixed volume of any other.", required=False
    )
    objective = serializers.ChoiceField(
        list(OBJECTIVES),
        required=False,
        allow_null=True,
        help_text="The expected volume that a sequential plan minimises; `mean` unless given.",
    )
    standard = serializers.ChoiceField(
        list(STANDARDS),
        required=False,
        allow_null=True,
        allow_blank=True,
        help_text="For the method `standard`: the plan of MIL-HDBK-781.",
    )
    allowed_failures = serializers.IntegerField(
        required=False, allow_null=True, help_text="For a `demonstration`; 0 unless given."
    )
    boundary = _TypedBoundary(
        required=False, allow_null=True, help_text="For the method `custom`: the rows."
    )

    class Meta:
        model = Plan
        fields = ["requirement", "method", "max_volume", "objective", "standard"]
        fields += ["allowed_failures", "boundary", "lot_size", *TERMS, "is_draft"]


class RetirementSerializer(serializers.Serializer):
    reason = serializers.CharField(
        required=False, allow_blank=True, help_text="Kept on record, and sent to the engineers."
    )


class BoundaryUploadSerializer(TableUploadSerializer):
    requirement = IdField(queryset=Requirement.objects.all(), help_text="What the plan tests.")
    multiples = serializers.BooleanField(
        default=False, help_text="The limits are multiples of the rejectable MTBF, not hours."
    )
    place = serializers.CharField(
        max_length=500, default="", allow_blank=True, help_text="Where the test runs."
    )
    failure_definition = serializers.CharField(
        max_length=2000, default="", allow_blank=True, help_text="What counts as a failure."
    )
    check_schedule = serializers.CharField(
        max_length=2000, default="", allow_blank=True, help_text="What is checked, and how often."
    )
    is_draft = serializers.BooleanField(default=False, help_text="Keep it until it is submitted.")


class ByLevelSerializer(serializers.Serializer):
    acceptable = NumberField(help_text="At the acceptable level.")
    rejectable = NumberField(help_text="At the rejectable level.")


class RisksSerializer(serializers.Serializer):
    producer = NumberField(help_text="Of rejecting at the acceptable level.")
    consumer = NumberField(help_text="Of accepting at the rejectable level.")


class CurvePointSerializer(serializers.Serializer):
    level = NumberField(help_text="In the tested indicator: an MTBF for a failure rate or P(t).")
    accept = NumberField(help_text="The chance of acceptance.")
    inconclusive = NumberField(help_text="The chance of no decision.")
    expected_volume = NumberField(help_text="The mean volume until the test stops.")


class DesignSerializer(serializers.Serializer):
    """The figures by which plans are compared."""

    method = serializers.CharField(source="rule.method", help_text="The method's name.")
    true_producer_risk = NumberField(source="true_risks.producer", help_text="Of this boundary.")
    true_consumer_risk = NumberField(source="true_risks.consumer", help_text="Of this boundary.")
    max_volume = NumberField(source="rule.max_volume", help_text="The longest the test can run.")
    expected_volume = ByLevelSerializer(help_text="The mean volume until the test stops.")
    saving = _figure("The share of the full one-stage volume that is saved on average.")
    boundary = serializers.SerializerMethodField(help_text="The decision table.")

    @extend_schema_field(BoundaryRowSerializer(many=True))
    def get_boundary(self, design: Design) -> Any:
        return boundary_rows(design.rule)


class PlanSerializer(ComputedSerializer):
    """The figures are null until `status` is `ready`."""

    number = serializers.CharField(help_text="As its test programme prints it.")
    state = serializers.ChoiceField(list(PLAN_STATES), help_text="`waiting` is for approval.")
    approved = serializers.BooleanField(source="is_approved", help_text="Approval freezes a plan.")
    instrument_type = serializers.IntegerField(
        source="requirement.instrument_type_id", help_text="The requirement's."
    )
    standard = serializers.CharField(source="chosen.standard", help_text="Empty unless standard.")
    objective = serializers.CharField(
        source="outcome.objective", allow_null=True, help_text="What a sequential plan minimises."
    )
    levels = ByLevelSerializer(
        source="outcome.rule.levels",
        allow_null=True,
        help_text="Where the risks hold, in the tested indicator.",
    )
    exceeds_risks = serializers.BooleanField(
        source="outcome.rule.exceeds_risks",
        allow_null=True,
        help_text="Whether a true risk is above the requested one.",
    )
    nominal_risks = RisksSerializer(
        source="outcome.nominal_risks",
        allow_null=True,
        help_text="What a standard, Wald or typed-in plan is labelled with.",
    )
    expected_volume = ByLevelSerializer(
        source="outcome.expected_volume", allow_null=True, help_text="The mean volume to a verdict."
    )
    threshold = _figure("The estimate that divides the verdicts.", source="outcome.rule.threshold")
    saving = _figure("The share of `one_stage_volume` saved on average.", source="outcome.saving")
    floor = _figure("The least `objective` that any plan could reach.", source="outcome.floor")
    distance = _figure("How far above the floor, as a share of it.", source="outcome.distance")
    boundary = serializers.SerializerMethodField(
        help_text="The table that campaigns are judged by."
    )
    decision_rule = serializers.SerializerMethodField(help_text="The rule in plain words.")
    warnings = serializers.SerializerMethodField(help_text="What to know before approving.")
    operating_characteristic = CurvePointSerializer(
        source="outcome.curve", many=True, allow_null=True, help_text="By rising level."
    )
    replacement = DesignSerializer(
        source="outcome.replacement",
        allow_null=True,
        help_text="The optimised plan that could replace a standard, Wald or typed-in one.",
    )
    system_plan = serializers.DictField(
        source="outcome.rule.extension",
        allow_null=True,
        help_text="For a system: the simulation's seed and errors, and the worst case found.",
    )

    class Meta:
        model = Plan
        fields = [
            "id", "number", "requirement", "instrument_type", "method", "standard", "objective",
            "lot_size", *TERMS, "is_draft", "status", "error", "progress", "state", "levels",
            "true_producer_risk", "true_consumer_risk", "exceeds_risks", "nominal_risks", "kind",
            "max_volume", "expected_volume", "one_stage_volume", "saving", "floor", "distance",
            "threshold", "boundary", "decision_rule", "warnings", "operating_characteristic",
            "replacement", "system_plan", "engine_version", "created_by", "created_at", "approved",
            "approved_by", "approved_at", "retired",
        ]  # fmt: skip

    @extend_schema_field(BoundaryRowSerializer(many=True, allow_null=True))
    def get_boundary(self, plan: Plan) -> Any:
        return plan.outcome and boundary_rows(plan.outcome.rule)

    def get_decision_rule(self, plan: Plan) -> str:
        return " ".join(rule_sentences(plan.outcome.rule)) if plan.outcome else ""

    def get_warnings(self, plan: Plan) -> list[str]:
        return list(plan.outcome.warnings) if plan.outcome else []


class ComparisonSerializer(ComputedSerializer):
    designs = serializers.DictField(child=DesignSerializer(), help_text="By method.")
    refusals = serializers.DictField(
        child=serializers.CharField(), help_text="By method: why it cannot plan this requirement."
    )

    class Meta:
        model = Comparison
        fields = ["plan", "status", "error", "progress", "designs", "refusals"]
