"""The site's settings."""

from typing import Any

from django.http import HttpResponse
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.exceptions import NotFound
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.reverse import reverse
from rest_framework.views import APIView

from core import site
from core.files import DamagedFileError
from core.logos import MOST_MEGABYTES, media_type
from core.protocols.kinds import kinds
from core.roles import Action
from core.services.profile import change_profile
from core.views.access import actor_of


def _text(meaning: str) -> serializers.CharField:
    return serializers.CharField(required=False, allow_blank=True, help_text=meaning)


class SiteSettingsSerializer(serializers.Serializer):
    organisation = _text("Empty leaves it to PROOFHOUSE_ORGANISATION.")
    address = _text("Up to five lines.")
    logo = serializers.FileField(
        required=False,
        allow_null=True,
        help_text=f"A PNG or JPEG of up to {MOST_MEGABYTES} MB, as multipart; null removes it.",
    )
    time_zone = _text("Such as Europe/Berlin. Empty leaves it to PROOFHOUSE_TIME_ZONE.")
    public_address = _text("Where customers reach the public check.")
    public_check = serializers.BooleanField(required=False)
    prefixes = serializers.DictField(
        child=serializers.CharField(allow_blank=True),
        required=False,
        help_text="Of protocol numbers, by kind. Empty restores the kind's own.",
    )


@extend_schema(request=SiteSettingsSerializer, responses=SiteSettingsSerializer)
class Settings(APIView):
    requires = {"patch": Action.RUN_SITE}

    def get(self, request: Request) -> Response:
        """The settings in force."""
        profile = site.profile()
        own_prefixes = {name: kind.prefix for name, kind in kinds().items()}
        return Response(
            {
                "organisation": profile.organisation,
                "address": "\n".join(profile.address),
                "logo": reverse("api:site-logo", request=request) if profile.logo_digest else None,
                "time_zone": profile.time_zone,
                "public_address": profile.public_address,
                "public_check": profile.public_check,
                "prefixes": {**own_prefixes, **profile.prefixes},
            }
        )

    def patch(self, request: Request) -> Response:
        """Change those that are named."""
        sent = SiteSettingsSerializer(data=request.data, partial=True)
        sent.is_valid(raise_exception=True)
        changes: dict[str, Any] = dict(sent.validated_data)
        if changes.get("logo"):
            changes["logo"] = changes["logo"].read()
        if "prefixes" in changes:
            changes["prefixes"] = {**site.profile().prefixes, **changes["prefixes"]}
        change_profile(actor_of(request), **changes)
        return self.get(request)


class Logo(APIView):
    @extend_schema(responses={(200, "image/*"): OpenApiTypes.BINARY})
    def get(self, request: Request) -> HttpResponse:
        """The logo as it is printed."""
        try:
            logo = site.profile().logo
        except DamagedFileError as error:
            raise NotFound(error.advice) from error
        if logo is None:
            raise NotFound
        return HttpResponse(logo, media_type(logo))
