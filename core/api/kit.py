"""The shapes that API routes share."""

import math
from datetime import datetime
from typing import Any, ClassVar

from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from rest_framework import mixins, serializers, status, viewsets
from rest_framework.request import Request
from rest_framework.response import Response

from core.models.accounts import User
from core.models.jobs import Status
from core.roles import Action
from core.tables.cells import CellError
from core.tables.dates import localise
from core.views.access import actor_of


class NumberField(serializers.FloatField):
    """A finite number: DRF's own field lets "nan" and true through."""

    default_error_messages = {"invalid": _("Enter a finite number.")}

    def to_internal_value(self, data: Any) -> float:
        value = super().to_internal_value(data)
        if isinstance(data, bool) or not math.isfinite(value):
            self.fail("invalid")
        return value


class TimeField(serializers.DateTimeField):
    """Without an offset it is in the site's zone, where a clock change can skip or repeat it."""

    def enforce_timezone(self, value: datetime) -> datetime:
        if value.tzinfo is None:
            try:
                value = localise(value, timezone.get_current_timezone())
            except CellError as error:
                raise serializers.ValidationError(str(error)) from None
        return super().enforce_timezone(value)


class IdField(serializers.PrimaryKeyRelatedField):
    """Another object, by its id."""

    def __init__(self, **kwargs: Any) -> None:
        super().__init__(pk_field=serializers.IntegerField(), **kwargs)


class ModelSerializer(serializers.ModelSerializer):
    serializer_field_mapping = {
        **serializers.ModelSerializer.serializer_field_mapping,
        models.FloatField: NumberField,
        models.DateTimeField: TimeField,
    }
    serializer_related_field = IdField


# For what a worker computes. A docstring here would describe every subclass in the schema.
class ComputedSerializer(ModelSerializer):
    status = serializers.ChoiceField(Status.choices, read_only=True)
    error = serializers.CharField(read_only=True, help_text="Why it failed; otherwise empty.")
    progress = serializers.FloatField(read_only=True, help_text="The share done, from 0 to 1.")


class Collection(mixins.ListModelMixin, mixins.RetrieveModelMixin, viewsets.GenericViewSet):
    # Its handlers, by name: {"create": Action.DESIGN_PLAN, "approve": Action.APPROVE_PLAN}.
    requires: ClassVar[dict[str, Action]] = {}
    lookup_value_regex = "[0-9]{1,18}"

    @property
    def actor(self) -> User:
        return actor_of(self.request)

    def validated(self, serializer_class: type[serializers.BaseSerializer]) -> Any:
        """The request's body, checked by the serializer."""
        serializer = serializer_class(data=self.request.data, context=self.get_serializer_context())
        serializer.is_valid(raise_exception=True)
        return serializer.validated_data

    def answer(self, row: models.Model, code: int = status.HTTP_200_OK) -> Response:
        """The row as it stands now, as `GET ID/` shows it."""
        return Response(self.get_serializer(self.get_queryset().get(pk=row.pk)).data, status=code)


class CreatingCollection(Collection):
    def perform(self, values: Any) -> models.Model:
        """Call the service that creates the row."""
        raise NotImplementedError

    def create(self, request: Request) -> Response:
        values = self.validated(self.get_serializer_class())
        return self.answer(self.perform(values), status.HTTP_201_CREATED)
