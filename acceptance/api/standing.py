"""How the API shows verdicts, decisions and estimates."""

from rest_framework import serializers

from acceptance.api.decisions import BaseDecisionSerializer
from acceptance.models.campaigns import VerdictChoice
from acceptance.models.decisions import Decision


class EstimateSerializer(serializers.Serializer):
    point = serializers.FloatField(allow_null=True, help_text="Null if the data give none yet.")
    lower = serializers.FloatField(allow_null=True, help_text="The lower confidence bound.")
    upper = serializers.FloatField(allow_null=True, help_text="The upper confidence bound.")
    method = serializers.CharField(help_text="How the bounds were found.")
    confidence = serializers.FloatField(help_text="A fraction.")
    sidedness = serializers.CharField(help_text="`one_sided` or `two_sided`.")
    description = serializers.CharField(
        source="recorded_description", help_text="Method and confidence, in words."
    )


class ObservedRisksSerializer(serializers.Serializer):
    producer = serializers.FloatField(
        help_text="The chance of a result this bad or worse at the acceptable level."
    )
    consumer = serializers.FloatField(
        help_text="The chance of a result this good or better at the rejectable level."
    )


class PendingSerializer(serializers.Serializer):
    verdict = serializers.ChoiceField(VerdictChoice.choices, help_text="What the journal suggests.")
    missing = serializers.CharField(
        help_text="`hours`, `positions`, `repair_times`, `order`, `possible_hours`, `confirmation` "
        "or `manager`."
    )
    at = serializers.DateTimeField(help_text="The time of the possible crossing.")
    units = serializers.ListField(
        child=serializers.CharField(), help_text="Whose hours up to `at` are awaited."
    )
    entries = serializers.ListField(
        child=serializers.IntegerField(), help_text="The numbers of the entries that lack details."
    )
    volume = serializers.FloatField(
        source="totals.volume", allow_null=True, help_text="At the possible crossing."
    )
    failures = serializers.IntegerField(
        source="totals.failures", allow_null=True, help_text="Likewise."
    )


class PlanStandingSerializer(serializers.Serializer):
    plan = serializers.IntegerField(source="plan.pk", allow_null=True, help_text="The plan's id.")
    indicator = serializers.CharField(source="terms.indicator", help_text="What it judges.")
    verdict = serializers.ChoiceField(
        VerdictChoice.choices, source="judgement.verdict", help_text="By this plan alone."
    )
    volume = serializers.FloatField(source="judgement.totals.volume", help_text="So far.")
    failures = serializers.IntegerField(source="judgement.totals.failures", help_text="So far.")
    outlook = serializers.CharField(source="judgement.outlook", help_text="In plain words.")
    estimate = EstimateSerializer(help_text="In this plan's indicator.")


class DecisionSerializer(BaseDecisionSerializer):
    estimate = EstimateSerializer(source="finding.estimate", help_text="At the crossing.")
    observed_risk = ObservedRisksSerializer(
        source="finding.crossing.observed", allow_null=True, help_text="Of a confidence-bound plan."
    )

    class Meta:
        model = Decision
        fields = (
            *BaseDecisionSerializer.Meta.fields,
            "campaign",
            "plan",
            "estimate",
            "observed_risk",
            "rules",
        )
