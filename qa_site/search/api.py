from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers as s
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.utils.urls import replace_query_param
from rest_framework.views import APIView

from core.api.kit import TimeField
from qa_site.search.finding import LAST_PAGE, OF_ONE_KIND, SOURCES, find
from qa_site.search.serials import lives_of

OF_EACH_KIND = 20


class SearchQuery(s.Serializer):
    q = s.CharField(default="", allow_blank=True, help_text="Words, all of which must be found.")
    kind = s.ChoiceField(list(SOURCES), default="", help_text=f"Only these, {OF_ONE_KIND} a page.")
    page = s.IntegerField(default=1, min_value=1, max_value=LAST_PAGE, help_text="With `kind`.")


class HitSerializer(s.Serializer):
    kind = s.CharField()
    id = s.JSONField(help_text="A serial or a customer has its name for an id.")
    title = s.CharField()
    url = s.CharField(help_text="Its page.")
    detail = s.CharField(allow_blank=True)
    exact = s.BooleanField(source="is_exact")


class SearchSerializer(s.Serializer):
    results = HitSerializer(many=True, help_text=f"Exact first; up to {OF_EACH_KIND} of each kind.")
    more = s.DictField(child=s.URLField(), help_text="By kind, where to ask for more of them.")


class SearchView(APIView):
    @extend_schema(parameters=[SearchQuery], responses=SearchSerializer)
    def get(self, request: Request) -> Response:
        """Records of every kind, in any letter case and script."""
        asked = _validated(SearchQuery, request)
        groups = find(asked["q"], asked["kind"], asked["page"], OF_EACH_KIND)
        hits = sorted((hit for one in groups for hit in one.hits), key=lambda hit: not hit.is_exact)
        page = asked["page"] + 1 if asked["kind"] else 1
        onward = replace_query_param(request.build_absolute_uri(), "page", page)
        more = {g.kind: replace_query_param(onward, "kind", g.kind) for g in groups if g.has_more}
        return Response(SearchSerializer({"results": hits, "more": more}).data)


class SerialQuery(s.Serializer):
    serial = s.CharField()
    instrument_type = s.IntegerField(required=False)


class MomentSerializer(s.Serializer):
    at = TimeField(help_text="A calibration has the start of its day.")
    kind = s.CharField(help_text="lot, campaign, failure, result, protocol or calibration.")
    id = s.IntegerField()
    title = s.CharField()
    url = s.CharField(help_text="Its page.")
    detail = s.CharField(allow_blank=True)
    state = s.CharField(allow_blank=True, help_text="In words.")
    hours = s.FloatField(source="figures.hours", required=False, help_text="Of this unit.")
    trials = s.IntegerField(source="figures.trials", required=False)
    failures = s.IntegerField(source="figures.failures", required=False)
    verdict = s.CharField(source="figures.verdict", required=False, help_text="Of the whole test.")


class LifeSerializer(s.Serializer):
    serial = s.CharField()
    instrument_type = s.IntegerField(source="instrument_type.pk")
    instruments: Any = s.PrimaryKeyRelatedField(
        many=True, read_only=True, pk_field=s.IntegerField()
    )
    hours = s.FloatField(source="totals.hours")
    trials = s.IntegerField(source="totals.trials")
    failures = s.IntegerField(source="totals.failures", help_text="Excluded ones too.")
    history = MomentSerializer(source="moments", many=True, help_text="Oldest first.")


class LivesSerializer(s.Serializer):
    results = LifeSerializer(many=True, help_text="One for each type that has this serial.")


class SerialView(APIView):
    @extend_schema(parameters=[SerialQuery], responses=LivesSerializer)
    def get(self, request: Request) -> Response:
        """What happened to the unit with a serial number."""
        asked = _validated(SerialQuery, request)
        kind = asked.get("instrument_type")
        lives = [one for one in lives_of(asked["serial"]) if kind in (None, one.instrument_type.pk)]
        return Response(LivesSerializer({"results": lives}).data)


def _validated(query: type[s.Serializer], request: Request) -> Any:
    serializer = query(data=request.query_params)
    serializer.is_valid(raise_exception=True)
    return serializer.validated_data
