"""Inspection plans."""

from typing import Any

from django_filters import rest_framework as filters
from drf_spectacular.utils import extend_schema, extend_schema_field
from rest_framework import serializers, status
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from core.api.kit import Collection, ComputedSerializer, ModelSerializer, NumberField
from core.roles import Action
from inspection.api.fields import ReadingField, StrictSerializer
from inspection.engine.specification import COUNTS
from inspection.engine.tables import LEVELS
from inspection.models.plans import InspectionPlan
from inspection.services import plans as services
from plans.api.plan_serializers import RetirementSerializer
from plans.models.plans import PLAN_STATES

_OPTIONAL: dict[str, Any] = {"required": False, "allow_null": True}
_TEXT: dict[str, Any] = {"required": False, "allow_null": True, "allow_blank": True}


class CharacteristicSerializer(StrictSerializer):
    name = serializers.CharField(help_text="The key of its readings.")
    unit = serializers.CharField(help_text="Readings in another unit are refused.", **_TEXT)
    lower = ReadingField(help_text="A reading on a limit conforms.", **_OPTIONAL)
    upper = ReadingField(help_text="Either limit may be left out.", **_OPTIONAL)
    sigma = ReadingField(help_text="Its standard deviation, with `sigma_known`.", **_OPTIONAL)
    defect_class = serializers.CharField(help_text="The first class, if left out.", **_TEXT)


class DefectClassSerializer(StrictSerializer):
    name = serializers.CharField(help_text="Such as major. List the most serious first.")
    aql = NumberField(help_text="In per cent.", **_OPTIONAL)
    limit_number = serializers.IntegerField(help_text="As the plan's.", **_OPTIONAL)


class ContractRowSerializer(StrictSerializer):
    lot_from = serializers.IntegerField(help_text="The smallest lot of the row.", **_OPTIONAL)
    lot_to = serializers.IntegerField(help_text="The largest; empty for no end.", **_OPTIONAL)
    sample_size = serializers.IntegerField(help_text="The units to draw.")
    accept = serializers.IntegerField(help_text="The acceptance number.")
    reject = serializers.IntegerField(help_text="One more, if left out.", **_OPTIONAL)
    severity = serializers.CharField(help_text="normal, tightened or reduced.", **_TEXT)
    defect_class = serializers.CharField(help_text="If there are several.", **_TEXT)


class InputsSerializer(StrictSerializer):
    aql = NumberField(help_text="In per cent; for `mil_std_105e` and `contract`.", **_OPTIONAL)
    level = serializers.ChoiceField(LEVELS, help_text="II, if left out.", **_OPTIONAL)
    classes = DefectClassSerializer(many=True, help_text="In place of `aql`.", **_OPTIONAL)
    acceptable = NumberField(help_text="A fraction defective that should pass.", **_OPTIONAL)
    rejectable = NumberField(help_text="A fraction defective that should not.", **_OPTIONAL)
    producer_risk = NumberField(help_text="Of rejecting an acceptable lot.", **_OPTIONAL)
    consumer_risk = NumberField(help_text="Of accepting a rejectable lot.", **_OPTIONAL)
    lot_size = serializers.IntegerField(
        help_text="A zero-acceptance, two-point or sequential plan is then for lots of exactly "
        "this size. For the others it is only the lot that the figures show.",
        **_OPTIONAL,
    )
    counts = serializers.ChoiceField(
        COUNTS, help_text="With `defects`, every defect of a unit counts.", **_OPTIONAL
    )
    limit_number = serializers.IntegerField(
        help_text="A contract's most defectives in 10 lots that allow reduced inspection.",
        **_OPTIONAL,
    )
    sigma_known = serializers.BooleanField(help_text="For `variables`.", **_OPTIONAL)
    two_limits = serializers.BooleanField(
        help_text="For `variables`; set by any characteristic that has both.", **_OPTIONAL
    )
    table = ContractRowSerializer(many=True, help_text="For `contract`.", **_OPTIONAL)


class NewInspectionPlanSerializer(InputsSerializer, ModelSerializer):
    characteristics = CharacteristicSerializer(many=True, required=False)

    class Meta:
        model = InspectionPlan
        fields = (
            "instrument_type", "name", "scheme", "characteristics", "is_draft",
            *InputsSerializer._declared_fields,
        )  # fmt: skip


def _designed(field: type[serializers.Field[Any, Any, Any, Any]], name: str, text: str) -> Any:
    return field(source=f"design.{name}", allow_null=True, read_only=True, help_text=text)


class InspectionPlanSerializer(InputsSerializer, ComputedSerializer):
    number = serializers.CharField(help_text="As pages and protocols name it.")
    state = serializers.ChoiceField(list(PLAN_STATES))
    characteristics = CharacteristicSerializer(source="listed", many=True)
    sample_size = _designed(
        serializers.IntegerField, "sample_size", "On normal; null if it depends on the lot's size."
    )
    accept = _designed(serializers.IntegerField, "accept", "The acceptance number.")
    reject = _designed(serializers.IntegerField, "reject", "The rejection number.")
    k = _designed(serializers.FloatField, "k", "A variables plan's constant.")
    true_producer_risk = _designed(serializers.FloatField, "true_producer_risk", "A fraction.")
    true_consumer_risk = _designed(serializers.FloatField, "true_consumer_risk", "A fraction.")
    warnings = serializers.SerializerMethodField()

    class Meta:
        model = InspectionPlan
        fields = (
            "id", "number", *NewInspectionPlanSerializer.Meta.fields, "status", "error", "progress",
            "state", "sample_size", "accept", "reject", "k", "true_producer_risk",
            "true_consumer_risk", "warnings", "created_at", "approved_at", "retired",
        )  # fmt: skip

    def to_representation(self, plan: Any) -> Any:
        vars(plan).update({name: plan.inputs.get(name) for name in InputsSerializer().fields})
        return super().to_representation(plan)

    @extend_schema_field(serializers.ListField(child=serializers.CharField()))
    def get_warnings(self, plan: InspectionPlan) -> list[str]:
        return list(plan.design.warnings) if plan.design else []


class InspectionPlanFilter(filters.FilterSet):
    class Meta:
        model = InspectionPlan
        fields = ("instrument_type", "scheme", "retired")


class InspectionPlans(Collection):
    """Sampling plans for lots. A worker computes each; a manager's approval freezes it."""

    queryset = InspectionPlan.objects.select_related("job")
    serializer_class = InspectionPlanSerializer
    filterset_class = InspectionPlanFilter
    search_fields = ("name", "instrument_type__code")
    requires = {
        "create": Action.DESIGN_PLAN,
        "submit": Action.DESIGN_PLAN,
        "withdraw": Action.DESIGN_PLAN,
        "approve": Action.APPROVE_PLAN,
        "retire": Action.APPROVE_PLAN,
    }

    @extend_schema(request=NewInspectionPlanSerializer, responses={201: InspectionPlanSerializer})
    def create(self, request: Request) -> Response:
        """Ask for a plan. Each scheme takes only its own inputs."""
        plan = services.design_plan(self.actor, **self.validated(NewInspectionPlanSerializer))
        return self.answer(plan, status.HTTP_201_CREATED)

    @extend_schema(request=None)
    @action(detail=True, methods=["post"])
    def submit(self, request: Request, pk: str) -> Response:
        """Put a draft into the managers' queue. Submitting it again changes nothing."""
        return self.answer(services.submit_plan(self.actor, self.get_object()))

    @extend_schema(request=None)
    @action(detail=True, methods=["post"])
    def approve(self, request: Request, pk: str) -> Response:
        """Freeze a ready plan. Approving it again changes nothing."""
        return self.answer(services.approve_plan(self.actor, self.get_object()))

    @extend_schema(request=RetirementSerializer)
    @action(detail=True, methods=["post"])
    def retire(self, request: Request, pk: str) -> Response:
        """Decline a plan, or end its use. Inspections under way keep to it."""
        plan, given = self.get_object(), self.validated(RetirementSerializer)
        return self.answer(services.retire_plan(self.actor, plan, **given))

    @extend_schema(request=None)
    @action(detail=True, methods=["post"])
    def withdraw(self, request: Request, pk: str) -> Response:
        """Discard a draft, or take back a plan that is not approved."""
        return self.answer(services.withdraw_plan(self.actor, self.get_object()))
