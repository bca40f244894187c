from drf_spectacular.utils import extend_schema
from rest_framework import serializers, status, viewsets
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from acceptance.engine.estimates.system import contradictions
from acceptance.engine.judges.system import records_of
from acceptance.models.campaigns import Campaign
from acceptance.queries.standing import standing_of
from acceptance.services.pooling import MOST_POOLED, pool_campaigns
from core.api.kit import Collection
from core.roles import Action
from core.views.access import actor_of
from plans.api.systems import SystemSerializer
from plans.engine.indicators import Kind
from plans.models.systems import System


class PartRecordSerializer(serializers.Serializer):
    name = serializers.CharField(help_text="A part, or a block with standby.")
    hours = serializers.FloatField(help_text="Hours for which all the part's copies ran.")
    failures = serializers.IntegerField(help_text="Counted failures of all its copies.")
    repairs = serializers.IntegerField(help_text="Those whose repair time is known.")
    repair_hours = serializers.FloatField(help_text="Their total repair time.")
    switchovers = serializers.IntegerField(help_text="Switch-overs that were called for.")
    failed_switchovers = serializers.IntegerField(help_text="Those that failed.")
    standby_failures = serializers.IntegerField(help_text="Logged `detection` entries.")
    hidden_failures = serializers.IntegerField(help_text="Those not noticed at once.")


class CampaignPartsSerializer(serializers.Serializer):
    parts = PartRecordSerializer(many=True, help_text="Empty unless a system is tested.")
    warnings = serializers.ListField(
        child=serializers.CharField(), help_text="Where the journal contradicts the model."
    )


class CampaignParts(viewsets.GenericViewSet):
    queryset = Campaign.objects.all()
    serializer_class = CampaignPartsSerializer
    lookup_value_regex = Collection.lookup_value_regex

    @action(detail=True)
    def parts(self, request: Request, pk: str) -> Response:
        """The statistics of each part of a system, over the whole journal."""
        answer: dict[str, list[object]] = {"parts": [], "warnings": []}
        for plan in standing_of(self.get_object()).plans:
            if (rule := plan.terms.rule) and rule.kind is Kind.SYSTEM:
                records = records_of(plan.judgement.totals)
                answer["parts"] = [{"name": name, **r._asdict()} for name, r in records.items()]
                answer["warnings"] = list(contradictions(rule, plan.judgement.totals))
                break
        return Response(self.get_serializer(answer).data)


class PoolSerializer(serializers.Serializer):
    last = serializers.IntegerField(help_text=f"How many campaigns, from 1 to {MOST_POOLED}.")


class SystemPooling(viewsets.GenericViewSet):
    queryset = System.objects.all()
    serializer_class = PoolSerializer
    lookup_value_regex = Collection.lookup_value_regex
    requires = {"pool": Action.MODEL_SYSTEM}

    @extend_schema(responses={201: SystemSerializer})
    @action(detail=True, methods=["post"])
    def pool(self, request: Request, pk: str) -> Response:
        """Save a revision whose earlier tests are this system's latest ended campaigns."""
        system, body = self.get_object(), PoolSerializer(data=request.data)
        body.is_valid(raise_exception=True)
        revision = pool_campaigns(actor_of(request), system, body.validated_data["last"])
        return Response(SystemSerializer(revision).data, status=status.HTTP_201_CREATED)
