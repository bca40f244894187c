from typing import Any

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from analyses.api.inputs import InputsField
from analyses.models.analyses import Analysis
from core.api.imports import TableUploadSerializer
from core.api.kit import ComputedSerializer
from plans.api.requirements import RequirementSerializer


@extend_schema_field(
    {"type": "array", "items": {"anyOf": [{"type": "integer"}, {"type": "object"}]}}
)
class CampaignsField(serializers.JSONField):
    def to_representation(self, value: Any) -> Any:
        return sorted(campaign.pk for campaign in value.all())


class AnalysisSerializer(ComputedSerializer):
    inputs = InputsField(
        required=False, help_text="The method's inputs. Answers have the defaults filled in."
    )
    campaigns = CampaignsField(
        required=False,
        help_text="Whose journals supply the data: ids, or `{campaign, ...}` with its stresses.",
    )
    result = serializers.DictField(
        read_only=True,
        allow_null=True,
        help_text="The method's figures, once `status` is `ready`. The manual lists them.",
    )
    notes = serializers.ListField(
        child=serializers.CharField(),
        read_only=True,
        help_text="What was left out of the file or the journals, or taken for granted.",
    )
    created_by = serializers.CharField(
        source="created_by.username", read_only=True, help_text="Who ran it."
    )

    class Meta:
        model = Analysis
        fields = [
            "id", "method", "name", "inputs", "campaigns", "notes", "result", "status", "error",
            "progress", "created_by", "created_at",
        ]  # fmt: skip
        read_only_fields = ["created_at"]


class OfferSerializer(serializers.Serializer):
    title = serializers.CharField(source="label")
    finding = serializers.CharField(help_text="The sentence that the requirement would cite.")
    values = serializers.DictField(help_text="Fields of the requirement.")
    estimates = serializers.DictField(help_text="`{value, lower, upper}` of its assumptions.")


class OfferChoiceSerializer(serializers.Serializer):
    offer = serializers.IntegerField(default=0, help_text="Its place among the offers, from 0.")


class CitingRequirementSerializer(OfferChoiceSerializer, RequirementSerializer):
    class Meta(RequirementSerializer.Meta):
        fields = [*RequirementSerializer.Meta.fields, "offer"]


class AnalysisUploadSerializer(TableUploadSerializer):
    method = serializers.CharField(help_text="Which analysis to run.")
    name = serializers.CharField(max_length=120, required=False, allow_blank=True, default="")
    inputs = serializers.JSONField(required=False, help_text="The other inputs, as a JSON object.")
    into = serializers.CharField(
        required=False, help_text="The list input that the file holds; by default, the first."
    )


class AnalysisMethodSerializer(serializers.Serializer):
    name = serializers.CharField()
    title = serializers.CharField(source="label")
    question = serializers.CharField()
    example = serializers.DictField(source="example.inputs", default=None, help_text="Inputs.")


class AnalysisGroupSerializer(serializers.Serializer):
    question = serializers.CharField()
    methods = AnalysisMethodSerializer(many=True)
