"""Interval studies, approved intervals and the site's series of months."""

from typing import Any

from django.http import HttpResponse
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema, extend_schema_field
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.exceptions import NotFound
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.reverse import reverse

from calibration.engine.registry import METHODS
from calibration.filters import ApprovalFilter, StudyFilter
from calibration.forms.inputs import INPUT_FORMS
from calibration.forms.studies import LONGEST_REASON
from calibration.models.instruments import LONGEST_INTERVAL_MONTHS
from calibration.models.studies import Approval, MonthSeries, Reassessment, Study
from calibration.queries.due_dates import effect_of
from calibration.queries.histories import history_of
from calibration.services import revisions, studies
from core import files
from core.api.kit import (
    Collection,
    ComputedSerializer,
    CreatingCollection,
    IdField,
    ModelSerializer,
)
from core.pdf.response import pdf_response
from core.roles import Action
from plans.models.catalogue import InstrumentType

_INPUTS_BY_METHOD = "\n".join(
    f"- `{method}`: {', '.join(form.base_fields)}" for method, form in INPUT_FORMS.items()
)


def _days(help_text: str) -> serializers.Field:
    return serializers.FloatField(allow_null=True, help_text=help_text)


def _sentences(help_text: str) -> serializers.Field:
    return serializers.ListField(child=serializers.CharField(), help_text=help_text)


class IntervalResultSerializer(serializers.Serializer):
    interval_days = _days("The estimate, unrounded. Null if there is none: see `reason`.")
    lower_days = _days("A one-sided 90% lower bound, if the method gives one.")
    reach_days = _days("The longest interval that the records speak for; no bound lies past it.")
    trial_days = _days("Where the bound was held to the reach, how far it is reasonable to try.")
    ceiling_days = _days("Half as long again as the reach; no recommendation exceeds it.")
    recommended_months = serializers.IntegerField(
        allow_null=True,
        help_text="The least of estimate, ceiling and trial (or bound), rounded down to `series`.",
    )
    is_trial = serializers.BooleanField(
        required=False, help_text="The recommendation is longer than the reach."
    )
    series = serializers.ListField(
        child=serializers.IntegerField(), help_text="The site's series of months at the time."
    )
    reason = serializers.CharField(help_text="Why there is no interval; otherwise empty.")
    assumptions = _sentences("What the answer rests on.")
    warnings = _sentences("What to know before relying on it.")
    details = serializers.DictField(help_text="The method's own figures.")
    tables = serializers.ListField(
        child=serializers.DictField(), help_text="The working, worded for people."
    )
    plot = serializers.DictField(allow_null=True, help_text="The fitted curve and the data.")
    engine_version = serializers.CharField(help_text="Changes when an answer could change.")

    def to_representation(self, instance: Any) -> dict[str, Any]:
        """A stored result reads as it always did: fields that came later are not added to it."""
        shown = super().to_representation(instance)
        return {name: value for name, value in shown.items() if name in instance}


class StudySerializer(ComputedSerializer):
    inputs = serializers.JSONField(
        default=dict, help_text=f"An object. Its names, by method:\n\n{_INPUTS_BY_METHOD}"
    )
    result = IntervalResultSerializer(
        read_only=True, allow_null=True, help_text="Null until the status is `ready`."
    )

    class Meta:
        model = Study
        fields = [
            *("id", "instrument_type", "method", "inputs"),
            *("status", "error", "progress", "result", "created_at"),
        ]


class ApprovingSerializer(serializers.Serializer):
    months = serializers.IntegerField(required=False, help_text="By default the recommendation.")
    reason = serializers.CharField(
        required=False,
        allow_blank=True,
        max_length=LONGEST_REASON,
        help_text="Needed if `months` differs from the recommendation.",
    )


class FlagSerializer(serializers.Serializer):
    calibrations = serializers.IntegerField(help_text="Made on time, and new since the study.")
    failures = serializers.IntegerField(help_text="Of those, found out of tolerance.")
    raised_at = serializers.DateTimeField(help_text="When it was noticed.")


class RevisingSerializer(serializers.Serializer):
    months = serializers.IntegerField(
        required=False, help_text="By default what today's rules give on today's records."
    )
    reason = serializers.CharField(
        max_length=LONGEST_REASON, help_text="Why it is revised, or why it may stay."
    )


class ReassessmentSerializer(ModelSerializer):
    class Meta:
        model = Reassessment
        fields = ["months", "is_trial", "engine_version"]


class ApprovalSerializer(ModelSerializer):
    number = serializers.CharField(help_text="As printed on its justification.")
    is_override = serializers.BooleanField(help_text="It differs from the recommendation.")
    is_trial = serializers.BooleanField(help_text="It is longer than the records speak for.")
    todays_rules = ReassessmentSerializer(
        source="objection",
        allow_null=True,
        help_text="Null unless today's rules would give a shorter interval from the same records.",
    )
    approved_by = serializers.CharField(source="approved_by.username", help_text="The manager.")
    flag = FlagSerializer(
        source="open_flag", allow_null=True, help_text="Null unless new results contradict it."
    )
    justification = serializers.SerializerMethodField(
        help_text="The signed PDF; null until it is rendered."
    )

    class Meta:
        model = Approval
        fields = [
            *("id", "number", "instrument_type", "study", "months", "previous_months"),
            *("is_override", "reason", "target", "due_dates_moved", "approved_by", "approved_at"),
            *("is_trial", "todays_rules", "flag", "justification"),
        ]

    @extend_schema_field(serializers.URLField(allow_null=True))
    def get_justification(self, approval: Approval) -> str | None:
        if not hasattr(approval, "justification"):
            return None
        return reverse("api:interval-pdf", [approval.pk], request=self.context["request"])


class MonthSeriesSerializer(serializers.Serializer):
    months = serializers.ListField(
        child=serializers.IntegerField(), max_length=600, help_text="The intervals allowed."
    )


class TypeQuerySerializer(serializers.Serializer):
    instrument_type = IdField(queryset=InstrumentType.objects.all(), help_text="The type's id.")


class MethodSerializer(serializers.Serializer):
    method = serializers.ChoiceField(list(METHODS), help_text="As a study's `method`.")
    shortfall = serializers.CharField(
        allow_null=True, help_text="What the type's records lack for it; null if they support it."
    )


class MonthsQuerySerializer(serializers.Serializer):
    months = serializers.IntegerField(
        required=False,
        min_value=1,
        max_value=LONGEST_INTERVAL_MONTHS,
        help_text="By default the recommendation.",
    )


class MoveSerializer(serializers.Serializer):
    instrument = serializers.IntegerField(source="instrument.pk", help_text="Its id.")
    serial = serializers.CharField(source="instrument.serial", help_text="Its serial number.")
    before = serializers.DateField(allow_null=True, help_text="The due date now.")
    after = serializers.DateField(allow_null=True, help_text="The due date if it is approved.")
    stops_being_overdue = serializers.BooleanField(help_text="Without being calibrated.")
    becomes_overdue = serializers.BooleanField(help_text="At once.")


class StudyViewSet(CreatingCollection):
    """Interval studies, which a worker computes from the type's calibrations and the inputs."""

    queryset = Study.objects.select_related("job")
    serializer_class = StudySerializer
    filterset_class = StudyFilter
    search_fields = ("instrument_type__code", "instrument_type__name")
    requires = {"create": Action.STUDY_INTERVAL, "approve": Action.APPROVE_INTERVAL}

    def perform(self, values: Any) -> Study:
        return studies.start_study(self.actor, **values)

    @extend_schema(parameters=[TypeQuerySerializer], responses=MethodSerializer(many=True))
    @action(["GET"], detail=False, filter_backends=[], pagination_class=None)
    def methods(self, request: Request) -> Response:
        """Which methods a type's records support."""
        query = TypeQuerySerializer(data=request.query_params)
        query.is_valid(raise_exception=True)
        history = history_of(query.validated_data["instrument_type"].pk)
        return Response(
            [{"method": m.name, "shortfall": m.lacks(history)} for m in METHODS.values()]
        )

    @extend_schema(parameters=[MonthsQuerySerializer], responses=MoveSerializer(many=True))
    @action(["GET"], detail=True, filter_backends=[], pagination_class=None)
    def effect(self, request: Request, pk: str) -> Response:
        """The due dates that an approval would move. It changes nothing."""
        study, query = self.get_object(), MonthsQuerySerializer(data=request.query_params)
        query.is_valid(raise_exception=True)
        months = query.validated_data.get("months", study.recommended_months)
        moves = effect_of(study.instrument_type_id, months).moves if months else []
        return Response(MoveSerializer(moves, many=True).data)

    @extend_schema(request=ApprovingSerializer, responses=ApprovalSerializer)
    @action(["POST"], detail=True)
    def approve(self, request: Request, pk: str) -> Response:
        """Make the recommendation, or an override, the type's interval. Due dates move at once."""
        study = self.get_object()
        approval = studies.approve_interval(
            self.actor, study, **self.validated(ApprovingSerializer)
        )
        return Response(ApprovalSerializer(approval, context={"request": request}).data)


class ApprovalViewSet(Collection):
    """Approved intervals, newest first. `in_force=true` leaves each type's current one.

    `outdated=true` leaves those in force that today's rules would not give.
    """

    queryset = Approval.objects.select_related(
        "study", "approved_by", "justification", "reassessment"
    ).prefetch_related("flags")
    serializer_class = ApprovalSerializer
    filterset_class = ApprovalFilter
    search_fields = ("instrument_type__code", "instrument_type__name")
    requires = dict.fromkeys(("set_series", "revise"), Action.APPROVE_INTERVAL)

    @extend_schema(request=RevisingSerializer, responses=ApprovalSerializer)
    @action(["POST"], detail=True)
    def revise(self, request: Request, pk: str) -> Response:
        """Study an interval from earlier rules afresh, and answer with the one that replaces it."""
        approval = self.get_object()
        return self.answer(
            revisions.revise_interval(self.actor, approval, **self.validated(RevisingSerializer))
        )

    @action(["GET"], detail=False, serializer_class=MonthSeriesSerializer)
    def series(self, request: Request) -> Response:
        """The whole months that recommendations are rounded down to."""
        return Response({"months": MonthSeries.current()})

    @series.mapping.put
    def set_series(self, request: Request) -> Response:
        """Studies that are already computed keep their recommendations."""
        studies.set_month_series(self.actor, self.validated(MonthSeriesSerializer)["months"])
        return self.series(request)

    @extend_schema(responses={(200, "application/pdf"): OpenApiTypes.BINARY})
    @action(["GET"], detail=True)
    def pdf(self, request: Request, pk: str) -> HttpResponse:
        """The signed justification."""
        approval = self.get_object()
        if not hasattr(approval, "justification"):
            raise NotFound
        return pdf_response(files.read(approval.justification.digest), approval.number)
