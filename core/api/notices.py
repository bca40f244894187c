"""How many of the caller's notices are unread."""

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from core.models.notices import MOST_COUNTED, count_unread
from core.roles import Action
from core.services.notices import mark_read
from core.views.access import actor_of


class UnreadSerializer(serializers.Serializer):
    unread = serializers.IntegerField(read_only=True, help_text=f"Counted up to {MOST_COUNTED}.")
    newest_read = serializers.IntegerField(
        min_value=0, required=False, help_text="A notice's id. Left out, all are marked as read."
    )


@extend_schema(request=UnreadSerializer, responses=UnreadSerializer)
class Unread(APIView):
    requires = {"post": Action.KEEP_OWN_ACCOUNT}

    def get(self, request: Request) -> Response:
        """The number of unread notices, which are those after `newest_read`."""
        actor = actor_of(request)
        return Response({"unread": count_unread(actor), "newest_read": actor.notices_read})

    def post(self, request: Request) -> Response:
        """Mark notices as read."""
        sent = UnreadSerializer(data=request.data)
        sent.is_valid(raise_exception=True)
        mark_read(actor_of(request), sent.validated_data.get("newest_read"))
        return self.get(request)
