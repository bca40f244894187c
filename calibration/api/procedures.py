"""Calibration procedures, and the limits of a type's single values."""

from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from calibration.engine.measurement.points import text
from calibration.filters import ProcedureFilter
from calibration.models.procedures import MOST_POINTS, Limits, Procedure
from calibration.queries.point_risks import track_record
from calibration.services import procedures
from core.api.kit import CreatingCollection, ModelSerializer
from core.engine.written import as_written
from core.roles import Action


class DecimalText(serializers.CharField):
    """A JSON number or a string, digit for digit. It is answered as a string."""

    def to_internal_value(self, data: Any) -> str:
        written: Any = as_written(data)
        return super().to_internal_value(written)


def decimal_field(help_text: str) -> DecimalText:
    return DecimalText(
        required=False, allow_null=True, allow_blank=True, max_length=60, help_text=help_text
    )


class PointSerializer(serializers.Serializer):
    name = serializers.CharField(required=False, allow_blank=True, help_text="Such as “DC, 20 V”.")
    nominal = DecimalText(max_length=60, help_text="The standard's value.")
    unit = serializers.CharField(help_text="Of all the point's values.")
    tolerance = serializers.DictField(
        help_text="Any of `absolute`, `percent_of_reading`, `percent_of_range` and `digits`."
    )
    range = decimal_field("For `percent_of_range`.")
    resolution = decimal_field("For `digits`.")
    uncertainty = decimal_field("Expanded, at about 95%.")
    k = decimal_field("Its coverage factor; 2 by default.")
    budget = serializers.IntegerField(
        required=False,
        allow_null=True,
        help_text="An `uncertainty_budget` analysis, which then gives `uncertainty` and `k`.",
    )


class ProcedureSerializer(ModelSerializer):
    number = serializers.CharField(read_only=True, help_text="As printed on certificates.")
    points = serializers.ListField(
        child=PointSerializer(), max_length=MOST_POINTS, help_text="In the order of the work."
    )
    created_by = serializers.CharField(
        source="created_by.username", read_only=True, help_text="Who wrote it."
    )
    approved_by = serializers.CharField(
        source="approved_by.username", read_only=True, allow_null=True, help_text="The manager."
    )

    class Meta:
        model = Procedure
        fields = [
            *("id", "number", "instrument_type", "name", "version", "status", "rule"),
            *("instructions", "points", "created_by", "created_at", "approved_by", "approved_at"),
        ]
        validators: Any = []


class PointRiskSerializer(serializers.Serializer):
    limit = serializers.CharField(help_text="The tolerance.")
    acceptance_limit = serializers.CharField(help_text="The largest error that passes.")
    tur = serializers.FloatField(help_text="The tolerance over the uncertainty.")
    false_accept = serializers.FloatField(help_text="The chance of out of tolerance and accepted.")


class ProcedureRisksSerializer(serializers.Serializer):
    in_tolerance = serializers.FloatField(
        allow_null=True, help_text="The type's rate. If null, each risk is that at the worst rate."
    )
    points = PointRiskSerializer(many=True, help_text="In the procedure's order.")


class ProcedureViewSet(CreatingCollection):
    """Versions of procedures. Posting a name that the type has makes its next version."""

    queryset = Procedure.objects.select_related("created_by", "approved_by")
    serializer_class = ProcedureSerializer
    filterset_class = ProcedureFilter
    search_fields = ("name", "instrument_type__code", "instrument_type__name")
    requires = {
        "create": Action.WRITE_PROCEDURE,
        **dict.fromkeys(("approve", "retire"), Action.APPROVE_PROCEDURE),
    }

    def perform(self, values: Any) -> Procedure:
        return procedures.write_procedure(self.actor, **values)

    @extend_schema(request=None)
    @action(["POST"], detail=True)
    def approve(self, request: Request, pk: str) -> Response:
        """Put this version in force, in place of the one before."""
        return self.answer(procedures.approve_procedure(self.actor, self.get_object()))

    @extend_schema(request=None)
    @action(["POST"], detail=True)
    def retire(self, request: Request, pk: str) -> Response:
        """Take this version out of use, or turn it down."""
        return self.answer(procedures.retire_procedure(self.actor, self.get_object()))

    @extend_schema(responses=ProcedureRisksSerializer)
    @action(["GET"], detail=True)
    def risks(self, request: Request, pk: str) -> Response:
        """Each point's limits, and its chance of a false accept by the type's own history."""
        procedure = self.get_object()
        rule, history = procedure.decision_rule, track_record(procedure.instrument_type_id)
        points = [
            {
                "limit": text(step.point.limit),
                "acceptance_limit": text(step.point.acceptance_limit(rule)),
                "tur": step.point.tur,
                "false_accept": history.false_accept(rule, step),
            }
            for step in procedure.steps
        ]
        return Response(
            ProcedureRisksSerializer({"in_tolerance": history.in_tolerance, "points": points}).data
        )


class LimitsSerializer(ModelSerializer):
    class Meta:
        model = Limits
        fields = ["id", "instrument_type", "unit", "lower", "upper"]


class LimitsViewSet(CreatingCollection):
    """Limits for records of one value, newest first. A type's newest hold."""

    queryset = Limits.objects.all()
    serializer_class = LimitsSerializer
    filterset_fields = ("instrument_type",)
    search_fields = ("instrument_type__code",)
    requires = {"create": Action.WRITE_PROCEDURE}

    def perform(self, values: Any) -> Limits:
        return procedures.set_limits(self.actor, **values)
