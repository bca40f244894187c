"""Campaigns, their journals and their decisions."""

from typing import Any

from django.shortcuts import get_object_or_404
from django_filters import rest_framework as filters
from drf_spectacular.utils import OpenApiParameter, PolymorphicProxySerializer, extend_schema
from rest_framework import serializers, status
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from acceptance.api.amending import AmendingMixin, ParticularsSerializer
from acceptance.api.entries import EntrySerializer
from acceptance.api.imports import JournalImportMixin
from acceptance.api.standing import (
    DecisionSerializer,
    EstimateSerializer,
    PendingSerializer,
    PlanStandingSerializer,
)
from acceptance.engine import wording
from acceptance.engine.events import EntryKind
from acceptance.models.campaigns import SERIAL_LENGTH, Campaign, VerdictChoice
from acceptance.models.decisions import Decision
from acceptance.models.journal import TEXT_LENGTH, Entry
from acceptance.queries.attempts import attempts_of, consumer_risk_of, every_attempt
from acceptance.queries.caveats import warnings_of
from acceptance.queries.recomputation import TERMS_RELATIONS
from acceptance.queries.standing import standing_of
from acceptance.services import campaigns, journal
from acceptance.services.drafts import DraftError
from acceptance.views.campaigns import CAMPAIGN_SEARCH, in_state
from calibration.models.register import Instrument
from core.api.kit import Collection, CreatingCollection, IdField, ModelSerializer, TimeField
from core.api.listing import Pagination
from core.roles import Action
from plans.models.catalogue import InstrumentType


def _serials(**options: Any) -> serializers.ListField:
    return serializers.ListField(
        child=serializers.CharField(max_length=SERIAL_LENGTH),
        min_length=1,
        max_length=campaigns.MOST_UNITS,
        help_text="Serial numbers, each taken as it is written.",
        **options,
    )


def _instruments(**options: Any) -> Any:
    return IdField(
        queryset=Instrument.objects.all(),
        many=True,
        help_text="The measuring instruments that it relies on, from the calibration register.",
        **options,
    )


class NewCampaignSerializer(ParticularsSerializer):
    equipment = _instruments(required=False)
    units = _serials()
    instrument_type = IdField(
        queryset=InstrumentType.objects.all(), required=False, help_text="Only without a plan."
    )
    indicator = serializers.CharField(
        required=False, help_text=f"Only without a plan: {', '.join(campaigns.ESTIMABLE)}."
    )
    retest_of = IdField(
        queryset=Campaign.objects.all(),
        required=False,
        allow_null=True,
        help_text="The rejected or inconclusive campaign that this one repeats.",
    )

    class Meta:
        model = Campaign
        fields = (
            "plan", "name", "units", "place", "equipment", "further_plans", "closes_at",
            "retest_of", "instrument_type", "indicator", "confidence", "lot", "confirm_verdicts",
            "lot_number", "lot_size", "customer", "order", "remarks",
        )  # fmt: skip


class CampaignCopySerializer(ParticularsSerializer):
    units = _serials()

    class Meta(ParticularsSerializer.Meta):
        fields = (*ParticularsSerializer.Meta.fields, "units", "closes_at")


class CampaignSerializer(ModelSerializer):
    units = _serials(source="serials")
    corrected_serials = serializers.DictField(
        child=serializers.CharField(), help_text="A serial as entries have it, to the true one."
    )
    customer = serializers.CharField(source="for_customer", help_text="Its own, or its lot's.")
    order = serializers.CharField(source="for_order", help_text="Its own, or its lot's.")
    cancelled = serializers.BooleanField(help_text="Its `verdict` then stays `continue` for good.")
    outlook = serializers.CharField(
        source="standing.outlook", help_text="What would accept or reject next, in plain words."
    )
    pending = PendingSerializer(
        source="standing.leading.judgement.pending",
        allow_null=True,
        help_text="A verdict that the journal does not settle yet; `verdict` is then `continue`.",
    )
    estimate = EstimateSerializer(source="standing.main.estimate", help_text="For the main plan.")
    decision = DecisionSerializer(allow_null=True, help_text="The one in force.")
    by_plan = PlanStandingSerializer(
        source="standing.plans", many=True, help_text="The main plan, then the further ones."
    )
    joint_producer_risk = serializers.FloatField(
        source="standing.producer_risk", allow_null=True, help_text="Over all of its plans."
    )
    consumer_risk_over_attempts = serializers.SerializerMethodField(
        help_text="The chance that a rejectable product passes this attempt or an earlier one. "
        "A list counts those linked by `retest_of`; a decided campaign by itself counts all that "
        "its protocol does."
    )
    notes = serializers.ListField(
        source="standing.notes",
        child=serializers.CharField(),
        help_text="What the judging assumed or found, such as that undated units ran side by side.",
    )

    class Meta:
        model = Campaign
        fields = (
            "id", "name", "place", "plan", "further_plans", "instrument_type", "indicator", "units",
            "verdict", "volume", "failures", "estimate", "decision", "outlook", "pending",
            "by_plan", "joint_producer_risk", "retest_of", "attempt", "consumer_risk_over_attempts",
            "closes_at", "confidence", "entry_count", "last_entry_at", "created_at",
            "equipment", "lot", "confirm_verdicts", "notes", "outdated_note",
            "customer", "order", "remarks", "corrected_serials", "cancelled", "cancel_reason",
        )  # fmt: skip

    def to_representation(self, campaign: Any) -> Any:
        campaign.standing = standing_of(campaign)
        if campaign.decision:
            campaign.decision.campaign = campaign
        shown = super().to_representation(campaign)
        return shown | {"outlook": wording.cancelled()} if campaign.cancelled else shown

    def get_consumer_risk_over_attempts(self, campaign: Campaign) -> float | None:
        # Finding the unlinked ones takes a search, which is too dear for a list or a poll.
        searches = self.parent is None and (campaign.decision_id or campaign.retest_of_id)
        return consumer_risk_of((every_attempt if searches else attempts_of)(campaign))


class NewUnitsSerializer(serializers.Serializer):
    units = _serials()
    at = TimeField(required=False, help_text="When they joined; defaults to now.")


class NewEquipmentSerializer(serializers.Serializer):
    equipment = _instruments(allow_empty=False)


class ClosureSerializer(serializers.Serializer):
    reason = serializers.CharField(max_length=TEXT_LENGTH, help_text="Printed on the protocol.")


class WarningSerializer(serializers.Serializer):
    name = serializers.CharField(help_text="Which caveat or sign this is.")
    text = serializers.CharField(help_text="In plain words.")


class EntryQuerySerializer(serializers.Serializer):
    kind = serializers.ChoiceField([kind.value for kind in EntryKind], required=False)
    unit = serializers.CharField(required=False, help_text="A serial number.")


class CampaignFilter(filters.FilterSet):
    verdict = filters.ChoiceFilter(
        choices=VerdictChoice.choices,
        method=lambda rows, _name, verdict: in_state(rows, verdict),
        label="`continue` leaves out the cancelled.",
    )
    unit = filters.CharFilter("units__serial", label="A serial number.")
    outdated = filters.BooleanFilter(
        method="narrow_to_outdated", label="Decided by earlier rules, and waiting for a review."
    )

    class Meta:
        model = Campaign
        fields = (
            "verdict",
            "plan",
            "instrument_type",
            "indicator",
            "retest_of",
            "lot",
            "cancelled",
        )

    def narrow_to_outdated(self, rows: Any, name: str, wanted: bool) -> Any:
        return (rows.filter if wanted else rows.exclude)(outdated_note__gt="")


_EARLIER = ("retest_of", "retest_of__retest_of")
_ONE_OR_MANY = PolymorphicProxySerializer(
    "EntryOrEntries",
    [EntrySerializer, EntrySerializer(many=True)],
    resource_type_field_name=None,
    many=False,
)


class _ShortPages(Pagination):
    page_size = 50  # each campaign comes with its estimate and outlook worked out


class CampaignViewSet(JournalImportMixin, AmendingMixin, CreatingCollection):
    """Units on test under a plan. Every answer reflects each entry acknowledged before it."""

    # Plans are prefetched, so that campaigns under one plan share its parsed rule.
    queryset = Campaign.objects.select_related("decision__protocol", "lot").prefetch_related(
        *TERMS_RELATIONS,
        "equipment",
        *(f"{chain}__{plans}" for chain in _EARLIER for plans in ("plan", "further_plans")),
    )
    serializer_class = CampaignSerializer
    pagination_class = _ShortPages
    filterset_class = CampaignFilter
    search_fields = CAMPAIGN_SEARCH
    requires = AmendingMixin.requires | {
        "copy": Action.START_CAMPAIGN,
        "create": Action.START_CAMPAIGN,
        "units": Action.START_CAMPAIGN,
        "equipment": Action.START_CAMPAIGN,
        "log": Action.LOG_ENTRY,
        "import_file": Action.LOG_ENTRY,
        "close": Action.CLOSE_CAMPAIGN,
    }

    @extend_schema(request=NewCampaignSerializer)
    def create(self, request: Request) -> Response:
        """Start a campaign."""
        campaign = campaigns.start_campaign(self.actor, **self.validated(NewCampaignSerializer))
        return self.answer(campaign, status.HTTP_201_CREATED)

    @extend_schema(request=CampaignCopySerializer, responses={201: CampaignSerializer})
    @action(detail=True, methods=["post"])
    def copy(self, request: Request, pk: str) -> Response:
        """Start a campaign with this one's plans, equipment and particulars, for other units."""
        given = self.validated(CampaignCopySerializer)
        copy = campaigns.copy_campaign(self.actor, self._campaign(), **given)
        return self.answer(copy, status.HTTP_201_CREATED)

    @extend_schema(parameters=[EntryQuerySerializer], responses=EntrySerializer(many=True))
    @action(detail=True, filter_backends=[], pagination_class=Pagination)
    def entries(self, request: Request, pk: str) -> Response:
        """The journal in the order of entry, voided entries included."""
        campaign = self._campaign()
        query = EntryQuerySerializer(data=request.query_params)
        query.is_valid(raise_exception=True)
        wanted = dict(query.validated_data)
        if "unit" in wanted:
            wanted["unit"] = campaign.journal_name_of(wanted["unit"])
        entries = Entry.objects.filter(campaign=campaign, **wanted)
        page = self.paginate_queryset(entries.with_voided_by().select_related("entered_by"))
        return self.get_paginated_response(EntrySerializer().shown(campaign, page or []))

    @extend_schema(
        request=_ONE_OR_MANY,
        responses={201: _ONE_OR_MANY},
        parameters=[
            OpenApiParameter(
                journal.KEY_HEADER,
                location=OpenApiParameter.HEADER,
                description="Repeating a request with the same key adds nothing.",
            )
        ],
    )
    @entries.mapping.post
    def log(self, request: Request, pk: str) -> Response:
        """Log one entry, or a list that lands whole or not at all.

        The faults of a list are keyed by each entry's index, and then by field.
        """
        campaign = get_object_or_404(Campaign.objects.only("pk"), pk=pk)  # read whole once locked
        serializer, sent = EntrySerializer(), request.data
        key = request.headers.get(journal.KEY_HEADER, "")
        try:
            drafts = serializer.drafts(campaign, sent if isinstance(sent, list) else [sent])
            entries = journal.add_entries(self.actor, campaign, drafts, key=key)
        except DraftError as error:
            raise (error if isinstance(sent, list) else error.for_single_draft()) from None
        shown = serializer.shown(campaign, entries)
        return Response(shown if isinstance(sent, list) else shown[0], status.HTTP_201_CREATED)

    @extend_schema(request=NewUnitsSerializer)
    @action(detail=True, methods=["post"])
    def units(self, request: Request, pk: str) -> Response:
        """Put more units on test."""
        campaign = self._campaign()
        campaigns.add_units(self.actor, campaign, **self.validated(NewUnitsSerializer))
        return self.answer(campaign)

    @extend_schema(request=NewEquipmentSerializer)
    @action(detail=True, methods=["post"])
    def equipment(self, request: Request, pk: str) -> Response:
        """Name more measuring equipment."""
        campaign = self._campaign()
        campaigns.add_equipment(self.actor, campaign, **self.validated(NewEquipmentSerializer))
        return self.answer(campaign)

    @extend_schema(request=ClosureSerializer)
    @action(detail=True, methods=["post"])
    def close(self, request: Request, pk: str) -> Response:
        """Stop a running campaign as inconclusive."""
        campaign = self._campaign()
        campaigns.close_campaign(self.actor, campaign, **self.validated(ClosureSerializer))
        return self.answer(campaign)

    @extend_schema(responses=WarningSerializer(many=True))
    @action(detail=True, filter_backends=[], pagination_class=None)
    def warnings(self, request: Request, pk: str) -> Response:
        """What qualifies the verdict, and the signs of a poor record that the journal shows."""
        caveats, signs = warnings_of(self._campaign())
        return Response(WarningSerializer([*caveats, *signs], many=True).data)


class DecisionViewSet(Collection):
    """Every revision of every decision. One whose verdict is `continue` withdraws the last."""

    queryset = Decision.objects.select_related("campaign", "protocol")
    serializer_class = DecisionSerializer
    filterset_fields = ("campaign", "verdict")
    search_fields = ("campaign__name",)
