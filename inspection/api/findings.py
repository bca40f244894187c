from decimal import Decimal
from functools import cached_property
from typing import Any

from django.db.models import QuerySet
from drf_spectacular.utils import OpenApiParameter, extend_schema, extend_schema_field
from rest_framework import serializers, status
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from acceptance.api.recalls import RecallSerializer, RulingSerializer
from acceptance.models.recalls import REASON_LENGTH, Ruling
from acceptance.services.recalls import recalls_of, rule_on
from calibration.models.procedures import Limits
from calibration.models.register import Calibration
from calibration.queries.found_errors import found_errors
from core.api.kit import Collection
from core.engine.errors import InputError
from core.roles import Action
from inspection.engine.judging.readings import shown
from inspection.forms.findings import StatedErrorForm
from inspection.queries.findings import all_findings, errors_of, open_findings, with_margins


class DecimalText(serializers.CharField):
    def to_representation(self, value: Decimal) -> str:  # type: ignore[override]
        return shown(value)


class Name(serializers.CharField):
    def to_representation(self, value: Any) -> str:
        return str(value.name)


class FoundErrorSerializer(serializers.Serializer):
    error = DecimalText(help_text="Its size, as decimal text.")
    unit = serializers.CharField(help_text="Empty if the record does not say.")


class FindingSerializer(serializers.Serializer):
    id = serializers.IntegerField(help_text="The calibration's id.")
    instrument = serializers.IntegerField(source="instrument_id", help_text="Its id.")
    found_on = serializers.DateField(source="date", help_text="The calibration's date.")
    last_good_on = serializers.DateField(
        source="suspect_since", allow_null=True, help_text="The last good calibration before it."
    )
    found_errors = serializers.SerializerMethodField(help_text="The largest in each unit.")

    @cached_property
    def limits(self) -> dict[int, Limits]:
        return Limits.by_type()

    @extend_schema_field(FoundErrorSerializer(many=True))
    def get_found_errors(self, finding: Calibration) -> Any:
        errors = [found._asdict() for found in found_errors(finding, self.limits)]
        return FoundErrorSerializer(errors, many=True).data


class CloseCallSerializer(serializers.Serializer):
    unit = serializers.CharField(help_text="Its serial number, or its place in the sample.")
    characteristic = serializers.CharField(source="characteristic.name", help_text="Its name.")
    reading = DecimalText(help_text="The one that counted.")
    limit = DecimalText(help_text="The nearer one.")
    error = DecimalText(help_text="The instrument's, in the characteristic's unit.")
    conforms = serializers.BooleanField(help_text="Whether the reading was within its limits.")


class MarginsSerializer(serializers.Serializer):
    compared = serializers.ListField(child=Name(), help_text="Characteristics held to the error.")
    unmatched = serializers.ListField(child=Name(), help_text="Those in whose unit it is unknown.")
    close_calls = CloseCallSerializer(many=True, help_text="Readings within the error of a limit.")


class DoubtedSerializer(serializers.Serializer):
    recall = RecallSerializer(help_text="The test, as `recalls/` lists it.")
    margins = MarginsSerializer(allow_null=True, help_text="Null for a campaign.")


class RulingRequestSerializer(serializers.Serializer):
    tests = serializers.ListField(
        child=serializers.CharField(max_length=40), help_text="Each one's `key` in `recalls/`."
    )
    outcome = serializers.ChoiceField(Ruling.Outcome.choices, help_text="For all of them.")
    reason = serializers.CharField(max_length=REASON_LENGTH, help_text="Why.")


class Findings(Collection):
    """Calibrations that found an instrument out of tolerance. The list has those that wait."""

    requires = {"rule": Action.JUDGE_DOUBT}
    serializer_class = FindingSerializer
    filter_backends = ()

    def get_queryset(self) -> QuerySet[Calibration]:
        findings = open_findings() if self.action == "list" else all_findings()
        return findings.select_related("measured__procedure")

    @extend_schema(
        parameters=[
            OpenApiParameter("error", str, description="In place of the error on record."),
            OpenApiParameter("unit", str, description="That error's unit of measure."),
        ],
        responses=DoubtedSerializer(many=True),
    )
    @action(detail=True)
    def tests(self, request: Request, pk: str) -> Response:
        """The tests in doubt, with the units whose reading lay within the error of a limit."""
        finding, form = self.get_object(), StatedErrorForm(request.query_params)
        if not form.is_valid():
            raise InputError.of(
                {name: list(map(str, texts)) for name, texts in form.errors.items()}
            )
        recalls: Any = recalls_of(finding)
        page = with_margins(self.paginate_queryset(recalls) or [], errors_of(finding, form.stated))
        return self.get_paginated_response(DoubtedSerializer(list(page), many=True).data)

    @extend_schema(request=RulingRequestSerializer, responses={201: RulingSerializer(many=True)})
    @action(detail=True, methods=["post"], pagination_class=None)
    def rule(self, request: Request, pk: str) -> Response:
        """Record "no effect" or "retest" for some of its tests."""
        rulings = rule_on(self.actor, self.get_object(), **self.validated(RulingRequestSerializer))
        return Response(RulingSerializer(rulings, many=True).data, status.HTTP_201_CREATED)
