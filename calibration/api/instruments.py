"""The register's instruments."""

from typing import Any

from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

from calibration.api.imports import (
    InstrumentsImportedSerializer,
    RegisterUploadSerializer,
    take_in,
)
from calibration.filters import InstrumentFilter
from calibration.forms.studies import LONGEST_REASON
from calibration.models.instruments import DESCRIPTION, DETAILS
from calibration.models.register import Instrument, Standing
from calibration.models.studies import OwnInterval
from calibration.services import register
from calibration.services.moves import MOST_MOVED, MOVABLE, move_instruments
from core.api.kit import CreatingCollection, ModelSerializer
from core.roles import Action


class InstrumentDetailsSerializer(ModelSerializer):
    class Meta:
        model = Instrument
        fields: Any = DETAILS
        validators: Any = []


class InstrumentSerializer(InstrumentDetailsSerializer):
    standing = serializers.ChoiceField(
        Standing.choices, read_only=True, help_text="Whether it may be relied on today."
    )

    class Meta(InstrumentDetailsSerializer.Meta):
        fields = [
            *("id", "instrument_type", *DETAILS),
            *(
                "stated_after",
                "own_months",
                "calibrated_on",
                "due_on",
                "out_of_tolerance",
                "standing",
            ),
        ]


class OwnIntervalSerializer(ModelSerializer):
    class Meta:
        model = OwnInterval
        fields = ["months", "reason", "approved_at"]
        read_only_fields = ["approved_at"]
        extra_kwargs = {"months": {"required": True}, "reason": {"max_length": LONGEST_REASON}}


class InstrumentMoveSerializer(ModelSerializer):
    instruments = serializers.ListField(
        child=serializers.IntegerField(min_value=1, max_value=2**62),
        min_length=1,
        max_length=MOST_MOVED,
        write_only=True,
        help_text="Their ids.",
    )
    changed = serializers.IntegerField(read_only=True, help_text="How many were not so already.")

    class Meta:
        model = Instrument
        fields = ["instruments", *MOVABLE, "changed"]
        extra_kwargs = {name: {"write_only": True} for name in MOVABLE}

    def validate_instruments(self, ids: list[int]) -> Any:
        found = Instrument.objects.filter(pk__in=ids)
        if unknown := set(ids) - set(found.values_list("pk", flat=True)):
            raise serializers.ValidationError(_("There is no instrument %d.") % min(unknown))
        return found


class InstrumentViewSet(CreatingCollection):
    """The register. `when=overdue` and `when=soon` list what is due."""

    queryset = Instrument.objects.all()
    serializer_class = InstrumentSerializer
    filterset_class = InstrumentFilter
    search_fields = ("serial", *DESCRIPTION, "instrument_type__code")
    requires = {
        **dict.fromkeys(("create", "partial_update", "import_file", "move"), Action.KEEP_REGISTER),
        "set_interval": Action.APPROVE_INTERVAL,
    }

    def perform(self, values: Any) -> Instrument:
        return register.register_instrument(self.actor, **values)

    @extend_schema(request=InstrumentDetailsSerializer)
    def partial_update(self, request: Request, pk: str) -> Response:
        instrument = self.get_object()
        details = InstrumentDetailsSerializer(data=request.data, partial=True)
        details.is_valid(raise_exception=True)
        return self.answer(
            register.change_instrument(self.actor, instrument, **details.validated_data)
        )

    @extend_schema(request=InstrumentMoveSerializer, responses=InstrumentMoveSerializer)
    @action(["POST"], detail=False)
    def move(self, request: Request) -> Response:
        """Give many instruments one location, owner or status."""
        changed = move_instruments(self.actor, **self.validated(InstrumentMoveSerializer))
        return Response({"changed": changed})

    @extend_schema(responses=OwnIntervalSerializer(many=True))
    @action(["GET"], detail=True, filter_backends=[], pagination_class=None)
    def interval(self, request: Request, pk: str) -> Response:
        """Its departures from the type's interval, newest first."""
        return Response(OwnIntervalSerializer(self.get_object().own_intervals, many=True).data)

    @extend_schema(request=OwnIntervalSerializer, responses=InstrumentSerializer)
    @interval.mapping.post
    def set_interval(self, request: Request, pk: str) -> Response:
        """Give it an interval of its own; with `months` null, the type's again."""
        instrument = self.get_object()
        register.set_own_interval(self.actor, instrument, **self.validated(OwnIntervalSerializer))
        return self.answer(instrument)

    @extend_schema(
        request={"multipart/form-data": RegisterUploadSerializer},
        responses=dict.fromkeys((200, 201), InstrumentsImportedSerializer),
    )
    @action(["POST"], detail=False, url_path="import", parser_classes=[MultiPartParser])
    def import_file(self, request: Request) -> Response:
        """Take in a register, one row an instrument, and create the types that are missing.

        Columns: `instrument` or `asset_number`; optionally `type`, `name`, `maker`, `model`,
        `owner`, `location`, `date` (the last calibration), `initial_months` (the interval, in any
        unit that is named), `due_on`, `status`, `use_factor`.
        """
        return take_in(request, self.actor, is_register=True)
