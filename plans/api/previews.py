from typing import Any

from drf_spectacular.utils import extend_schema, extend_schema_field
from rest_framework import serializers, status
from rest_framework.request import Request
from rest_framework.response import Response

from core.api.kit import Collection, ComputedSerializer, ModelSerializer
from core.roles import Action
from plans.api.plan_serializers import DesignSerializer, PlanOrderSerializer
from plans.api.questions import BenchSerializer, CalendarTimeSerializer
from plans.engine.options import WISHES, wishes_of
from plans.engine.schedule import calendar_time
from plans.models.plans import STATED_FIELDS, Requirement
from plans.models.previews import Preview
from plans.services.previews import preview_methods
from plans.services.requirements import unsaved_requirement

_ORDER = PlanOrderSerializer._declared_fields


class PreviewOrderSerializer(ModelSerializer):
    max_volume = _ORDER["max_volume"]
    objective = _ORDER["objective"]
    standard = _ORDER["standard"]
    allowed_failures = _ORDER["allowed_failures"]

    class Meta:
        model = Requirement
        fields = [*STATED_FIELDS, "system", *WISHES]


class PreviewedDesignSerializer(DesignSerializer):
    standard = serializers.CharField(source="rule.standard", help_text="Empty unless standard.")
    exceeds_risks = serializers.BooleanField(
        source="rule.exceeds_risks", help_text="Whether a true risk is above the requested one."
    )
    warnings = serializers.ListField(child=serializers.CharField(), help_text="What to know.")
    days = serializers.SerializerMethodField(help_text="If the address gives `units`.")

    @extend_schema_field(CalendarTimeSerializer(allow_null=True))
    def get_days(self, design: Any) -> Any:
        bench = self.context.get("bench")
        time = calendar_time(design, **bench) if bench else None
        return time and CalendarTimeSerializer(time).data


class PreviewSerializer(ComputedSerializer):
    designs = serializers.DictField(
        child=PreviewedDesignSerializer(), help_text="By method, as each is computed."
    )
    refusals = serializers.DictField(
        child=serializers.CharField(), help_text="By method: why it cannot plan this requirement."
    )

    class Meta:
        model = Preview
        fields = ["id", "status", "error", "progress", "question", "designs", "refusals"]


class OptionalBenchSerializer(BenchSerializer):
    units = serializers.IntegerField(required=False, help_text="How many units run at once.")


class Previews(Collection):
    """Every method compared for a requirement, without saving it. Each is kept for a day."""

    queryset = Preview.objects.select_related("job")
    serializer_class = PreviewSerializer
    requires = {"create": Action.DESIGN_PLAN}

    @extend_schema(request=PreviewOrderSerializer, responses={201: PreviewSerializer})
    def create(self, request: Request) -> Response:
        """Each method reads its own options. Unless one is named, `standard` is the nearest."""
        values = self.validated(PreviewOrderSerializer)
        stated = {name: value for name, value in values.items() if name not in WISHES}
        designer = unsaved_requirement(**stated).designer
        preview = preview_methods(self.actor, designer, wishes_of(values))
        return self.answer(preview, status.HTTP_201_CREATED)

    @extend_schema(parameters=[OptionalBenchSerializer])
    def retrieve(self, request: Request, *args: Any, **kwargs: Any) -> Response:
        asked = BenchSerializer(data=request.query_params)
        is_asked = any(name in request.query_params for name in asked.fields)
        bench = asked.validated_data if is_asked and asked.is_valid(raise_exception=True) else None
        return Response(PreviewSerializer(self.get_object(), context={"bench": bench}).data)
