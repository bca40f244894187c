"""`supplier-actions/`."""

from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework.request import Request
from rest_framework.response import Response

from core.api.kit import CreatingCollection, ModelSerializer
from core.roles import Action
from inspection.models.actions import ACTION_FIELDS, SupplierAction
from inspection.services.actions import add_action, change_action


class SupplierActionChangeSerializer(ModelSerializer):
    class Meta:
        model = SupplierAction
        fields: Any = ACTION_FIELDS


class SupplierActionSerializer(SupplierActionChangeSerializer):
    class Meta(SupplierActionChangeSerializer.Meta):
        fields = ("id", "series", *ACTION_FIELDS)


class SupplierActions(CreatingCollection):
    """Suppliers' corrective actions. One that is done lets a discontinued inspection resume."""

    queryset = SupplierAction.objects.all()
    serializer_class = SupplierActionSerializer
    filterset_fields = ("series", "owner", "state")
    search_fields = ("description", "series__supplier__name")
    requires = dict.fromkeys(("create", "partial_update"), Action.RECORD_CORRECTIVE_ACTION)

    def perform(self, values: Any) -> SupplierAction:
        return add_action(self.actor, **values)

    @extend_schema(request=SupplierActionChangeSerializer)
    def partial_update(self, request: Request, pk: str) -> Response:
        action = self.get_object()
        changes = SupplierActionChangeSerializer(data=request.data, partial=True)
        changes.is_valid(raise_exception=True)
        return self.answer(change_action(self.actor, action, **changes.validated_data))
