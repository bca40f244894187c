"""`suppliers/`."""

from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from acceptance.models.lots import Supplier
from core.api.kit import Collection, IdField
from core.roles import Action
from inspection.api.charts import BoundedSerializer
from inspection.queries.suppliers import MOST_DAYS, USUAL_DAYS, quality_of, rates_of
from inspection.services.suppliers import merge_supplier, rename_supplier


class SupplierPeriodSerializer(serializers.Serializer):
    days = serializers.IntegerField(
        min_value=1, max_value=MOST_DAYS, default=USUAL_DAYS, help_text="How far back to count."
    )


class SupplierSeriesSerializer(serializers.Serializer):
    id = serializers.IntegerField(help_text="Of the series.")
    instrument_type = serializers.IntegerField(source="instrument_type_id", help_text="Its id.")
    defect_class = serializers.CharField(help_text="Empty for a plan without classes.")
    severity = serializers.CharField(help_text="For the next lot.")
    reason = serializers.CharField(help_text="Why it has this severity.")


class SupplierRateSerializer(serializers.Serializer):
    chart = serializers.IntegerField(source="chart.pk", help_text="The id of its control chart.")
    instrument_type = serializers.IntegerField(
        source="chart.instrument_type_id", help_text="Its id."
    )
    name = serializers.CharField(source="chart.name", help_text="Of the plan and the class.")
    lots = serializers.IntegerField(source="totals.lots", help_text="Judged under it.")
    inspected = serializers.IntegerField(source="totals.units", help_text="The units sampled.")
    defectives = serializers.IntegerField(source="totals.defectives", help_text="Or defects.")
    ppm = BoundedSerializer(allow_null=True, help_text="Null where defects are counted.")


class SupplierSerializer(serializers.Serializer):
    id = serializers.IntegerField(source="supplier.pk", help_text="Of the supplier.")
    name = serializers.CharField(
        source="supplier.name", help_text="As first typed, unless renamed."
    )
    lots = serializers.IntegerField(help_text="Judged at first submission in the period.")
    accepted = serializers.IntegerField(help_text="Of those, rejected by no inspection.")
    acceptance_rate = serializers.FloatField(allow_null=True, help_text="A fraction.")
    ppm = BoundedSerializer(
        source="overall.ppm", allow_null=True, help_text="In each plan's first class of defect."
    )
    severity = serializers.CharField(allow_null=True, help_text="The worst of its series.")
    series = SupplierSeriesSerializer(many=True, help_text="One for each type and class.")


class SupplierDetailSerializer(SupplierSerializer):
    rates = SupplierRateSerializer(many=True, read_only=True, help_text="By type, plan and class.")


class SupplierNameSerializer(serializers.Serializer):
    name = serializers.CharField(max_length=200, help_text="One that no other supplier has.")


class SupplierMergeSerializer(serializers.Serializer):
    into = IdField(queryset=Supplier.objects.all(), help_text="The supplier that remains.")
    reason = serializers.CharField(max_length=2000, help_text="How you know that they are one.")


class Suppliers(Collection):
    """A supplier comes into being when a lot names it."""

    queryset = Supplier.objects.filter(merged_into=None)
    serializer_class = SupplierSerializer
    search_fields = ("name",)
    requires = {"partial_update": Action.REGISTER_LOT, "merge": Action.APPROVE_SWITCHING}

    @extend_schema(parameters=[SupplierPeriodSerializer])
    def list(self, request: Request) -> Response:
        page: Any = self.paginate_queryset(self.filter_queryset(self.get_queryset()))
        answer = SupplierSerializer(quality_of(page, self._days()), many=True)
        return self.get_paginated_response(answer.data)

    @extend_schema(parameters=[SupplierPeriodSerializer], responses=SupplierDetailSerializer)
    def retrieve(self, request: Request, pk: str) -> Response:
        supplier, days = self.get_object(), self._days()
        rates = SupplierRateSerializer(rates_of(supplier, days), many=True)
        summary = SupplierSerializer(quality_of([supplier], days)[0])
        return Response({**summary.data, "rates": rates.data})

    @extend_schema(request=SupplierNameSerializer, responses=SupplierSerializer)
    def partial_update(self, request: Request, pk: str) -> Response:
        """Rename it. Documents that are issued keep the old name."""
        supplier = self.get_object()
        supplier = rename_supplier(self.actor, supplier, **self.validated(SupplierNameSerializer))
        return Response(SupplierSerializer(quality_of([supplier])[0]).data)

    @extend_schema(request=SupplierMergeSerializer, responses=SupplierSerializer)
    @action(detail=True, methods=["post"])
    def merge(self, request: Request, pk: str) -> Response:
        """Move its lots to another supplier, whose switching is replayed. Answers with that one."""
        supplier = self.get_object()
        supplier = merge_supplier(self.actor, supplier, **self.validated(SupplierMergeSerializer))
        return Response(SupplierSerializer(quality_of([supplier])[0]).data)

    def _days(self) -> int:
        period = SupplierPeriodSerializer(data=self.request.query_params)
        period.is_valid(raise_exception=True)
        return period.validated_data["days"]
