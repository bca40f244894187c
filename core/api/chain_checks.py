from typing import Any

from rest_framework import serializers

from core.api.kit import ComputedSerializer, CreatingCollection
from core.models.audit import ChainCheck
from core.roles import Action
from core.services.chain_checks import NAMED_PROBLEMS, start_check


class ChainProblemSerializer(serializers.Serializer):
    text = serializers.CharField()
    record = serializers.CharField(allow_blank=True)
    url = serializers.CharField(allow_blank=True, help_text="The record's page, if it has one.")
    event = serializers.IntegerField(allow_null=True, help_text="The last event that sealed it.")


class ChainCheckSerializer(ComputedSerializer):
    whole = serializers.BooleanField(source="is_whole", read_only=True, allow_null=True)
    problems = ChainProblemSerializer(
        many=True, read_only=True, help_text=f"The first {NAMED_PROBLEMS}."
    )

    class Meta:
        model = ChainCheck
        read_only_fields = [
            "requested_by", "requested_at", "head_number", "head_hash", "problem_count",
        ]  # fmt: skip
        fields = [
            "id", "status", "error", "progress", "kept_head", *read_only_fields, "whole",
            "problems",
        ]  # fmt: skip


class ChainChecks(CreatingCollection):
    """Checks of the audit chain, and of every sealed row against it."""

    queryset = ChainCheck.objects.select_related("job")
    serializer_class = ChainCheckSerializer
    requires = {"*": Action.READ_AUDIT_TRAIL}

    def perform(self, values: Any) -> ChainCheck:
        return start_check(self.actor, **values)
