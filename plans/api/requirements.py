from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from core.api.kit import CreatingCollection, ModelSerializer
from core.roles import Action
from core.views.filters import IdFilter
from plans.models.plans import STATED_FIELDS, Requirement
from plans.services.requirements import retire_requirement, state_requirement
from plans.views.filters import RequirementFilter


class RequirementSerializer(ModelSerializer):
    summary = serializers.CharField(read_only=True, help_text="The indicator and its levels.")

    class Meta:
        model = Requirement
        read_only_fields = ["citation", "retired", "created_by", "created_at"]
        fields = ["id", "instrument_type", *STATED_FIELDS, "system", "grounds", "summary"]
        fields += read_only_fields


class _Filter(RequirementFilter):
    system = IdFilter()


class Requirements(CreatingCollection):
    """What a type must show. Give `acceptable` and `rejectable`, or one `required` value."""

    queryset = Requirement.objects.all()
    serializer_class = RequirementSerializer
    filterset_class = _Filter
    search_fields = ("instrument_type__code", "instrument_type__name", "grounds")
    requires = {"create": Action.STATE_REQUIREMENT, "retire": Action.STATE_REQUIREMENT}

    def perform(self, values: Any) -> Requirement:
        return state_requirement(self.actor, **values)

    @extend_schema(request=None)
    @action(detail=True, methods=["post"])
    def retire(self, request: Request, pk: str) -> Response:
        """It takes no new plans. Those already approved stay in force."""
        return self.answer(retire_requirement(self.actor, self.get_object()))
