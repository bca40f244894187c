"""How the API shows any decision, be it a campaign's or an inspection's."""

from typing import Any

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers
from rest_framework.reverse import reverse

from core.api.kit import ModelSerializer
from core.models.attested import Attested


class AttestedSerializer(ModelSerializer):
    superseded = serializers.BooleanField(
        source="is_superseded", help_text="Whether a later revision has replaced this one."
    )
    protocol = serializers.SerializerMethodField(help_text="The PDF's URL, once it is rendered.")

    @extend_schema_field(serializers.URLField(allow_null=True))
    def get_protocol(self, record: Attested) -> Any:
        protocol = getattr(record, "protocol", None)
        if protocol is None:
            return None
        return reverse("api:protocol-pdf", args=[protocol.pk], request=self.context.get("request"))


class BaseDecisionSerializer(AttestedSerializer):
    class Meta:
        fields: tuple[str, ...] = (
            "id", "verdict", "volume", "failures", "revision", "superseded", "protocol", "reason",
            "crossed_at", "issued_at", "last_entry",
        )  # fmt: skip
