"""`GET inspection-plans/ID/figures/`."""

from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers, viewsets
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from core.api.kit import Collection
from inspection.engine import wording
from inspection.engine.figures import Figures
from inspection.models.plans import InspectionPlan
from inspection.queries.figures import figures_of


def _number(help_text: str) -> serializers.FloatField:
    return serializers.FloatField(allow_null=True, help_text=help_text)


class SampleBoundaryRowSerializer(serializers.Serializer):
    failures = serializers.IntegerField(help_text="The defectives found so far.")
    accept_at = serializers.IntegerField(allow_null=True, help_text="Accept at so many units.")
    reject_until = serializers.IntegerField(
        allow_null=True, help_text="Reject if the last of them came within so many units."
    )


class SamplePlanFiguresSerializer(serializers.Serializer):
    letter = serializers.CharField(help_text="The lot's code letter in MIL-STD-105E.")
    sample_size = serializers.IntegerField(help_text="For a sequential plan, the most it takes.")
    accept = serializers.IntegerField(allow_null=True, help_text="The accept number.")
    reject = serializers.IntegerField(allow_null=True, help_text="The reject number.")
    k = _number("The acceptability constant of a variables plan.")
    boundary = SampleBoundaryRowSerializer(many=True, help_text="Of a sequential plan.")
    whole_lot = serializers.BooleanField(help_text="Every unit is inspected.")


class OperatingPointSerializer(serializers.Serializer):
    level = serializers.FloatField(help_text="The fraction defective, or defects per unit.")
    accept = serializers.FloatField(help_text="The chance of acceptance.")
    accept_least = serializers.FloatField(
        help_text="With two limits by variables: the least over the splits; `accept` is the most."
    )
    mean_sample = _number("The mean units inspected until the verdict.")
    outgoing = serializers.FloatField(help_text="AOQ, if rejected lots are sorted.")
    total_inspected = serializers.FloatField(help_text="ATI, if rejected lots are sorted.")


class SeverityFiguresSerializer(serializers.Serializer):
    severity = serializers.CharField(help_text="`normal`, `tightened` or `reduced`.")
    plan = SamplePlanFiguresSerializer(help_text="The sample plan on this severity.")
    at_acceptable = OperatingPointSerializer(allow_null=True, help_text="Or at the AQL.")
    at_rejectable = OperatingPointSerializer(allow_null=True, help_text="Null for a table plan.")
    passes_95 = _number("The level that is accepted 95 times in 100.")
    passes_50 = _number("The level that is accepted half the time.")
    passes_10 = _number("The level that is accepted once in ten: the limiting quality.")
    worst_outgoing = OperatingPointSerializer(help_text="Its `outgoing` is the AOQL.")
    curve = OperatingPointSerializer(many=True, help_text="The operating characteristic.")
    is_disputed = serializers.BooleanField(help_text="Transcriptions of the table differ here.")


class SchemePointSerializer(serializers.Serializer):
    level = serializers.FloatField(help_text="The fraction defective, or defects per unit.")
    normal_alone = serializers.FloatField(help_text="The share of lots accepted without switching.")
    with_tightened = serializers.FloatField(help_text="The same, if inspection is never reduced.")
    with_reduced = _number("The same, if it is reduced after any 10 accepted lots.")
    lots_to_stop = _number("The mean lots until it is discontinued; null above a billion.")
    mean_sample = serializers.FloatField(help_text="Over all the plan's severities.")


class EquivalentSerializer(serializers.Serializer):
    inputs = serializers.SerializerMethodField(
        help_text="What designs it, for `inspection-plans/`."
    )
    plan = SamplePlanFiguresSerializer(help_text="Its boundary.")
    true_producer_risk = serializers.FloatField(help_text="At its acceptable level.")
    true_consumer_risk = serializers.FloatField(help_text="At its rejectable level.")
    at_acceptable = serializers.FloatField(help_text="Its mean sample at the acceptable level.")
    at_rejectable = serializers.FloatField(help_text="Its mean sample at the rejectable level.")
    single_at_acceptable = serializers.FloatField(help_text="The table plan's, rejecting early.")
    single_at_rejectable = serializers.FloatField(help_text="The table plan's, rejecting early.")
    saving = serializers.FloatField(help_text="The share of units saved, over both levels.")

    def get_inputs(self, equivalent: Any) -> dict[str, Any]:
        names = ("scheme", "acceptable", "rejectable", "producer_risk", "consumer_risk")
        return {name: getattr(equivalent.specification, name) for name in names}


class FiguresChoiceSerializer(serializers.Serializer):
    lot_size = serializers.IntegerField(required=False, help_text="By default the plan's, or 1000.")
    defect_class = serializers.CharField(required=False, help_text="By default the first.")


class InspectionPlanFiguresSerializer(FiguresChoiceSerializer):
    law = serializers.CharField(help_text="`binomial`, `hypergeometric`, `poisson` or `normal`.")
    summary = serializers.SerializerMethodField(help_text="In plain words.")
    plans = SeverityFiguresSerializer(many=True, help_text="One for each severity, normal first.")
    one_lot = OperatingPointSerializer(many=True, help_text="The normal plan, hypergeometric.")
    scheme = SchemePointSerializer(many=True, help_text="Empty unless the plan switches.")
    sequential = EquivalentSerializer(
        allow_null=True, help_text="The sequential plan with a table plan's protection."
    )

    def get_summary(self, figures: Figures) -> str:
        return " ".join((wording.rule(figures.normal.plan), *wording.protection(figures)))


class InspectionPlanFigures(viewsets.GenericViewSet):
    queryset = InspectionPlan.objects.all()
    serializer_class = InspectionPlanFiguresSerializer
    lookup_value_regex = Collection.lookup_value_regex

    @extend_schema(parameters=[FiguresChoiceSerializer])
    @action(detail=True)
    def figures(self, request: Request, pk: str) -> Response:
        """What the plan does with lots of one size: its curves, and the whole scheme's."""
        choice = FiguresChoiceSerializer(data=request.query_params)
        choice.is_valid(raise_exception=True)
        found = figures_of(self.get_object(), **choice.validated_data)
        return Response(self.get_serializer(found).data)
