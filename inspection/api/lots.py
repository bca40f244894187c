from typing import Any

from django.db.models import Prefetch
from drf_spectacular.utils import extend_schema, extend_schema_field
from rest_framework import serializers, status
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.reverse import reverse

from acceptance.models.campaigns import VerdictChoice
from acceptance.models.lots import LARGEST_LOT, Lot, LotState
from acceptance.models.protocols import Protocol
from acceptance.services.lots import register_lot
from core.api.kit import Collection, IdField, ModelSerializer
from core.roles import Action
from inspection.evidence import RELEASE
from inspection.forms.lots import LONGEST_REASON, SEARCH_FIELDS, LotFilter
from inspection.models.releases import Disposition, Release
from inspection.queries.flags import flags_by_lot
from inspection.queries.lots import Bearing, LotStanding, Stage, with_tests
from inspection.services.corrections import correct_lot
from inspection.services.lots import dispose_of_lot
from inspection.services.releases import release_lot, withdraw_release
from plans.models.catalogue import InstrumentType


def _name(help_text: str) -> serializers.CharField:
    return serializers.CharField(
        max_length=200, required=False, allow_blank=True, help_text=help_text
    )


class LotInputSerializer(serializers.Serializer):
    instrument_type = IdField(queryset=InstrumentType.objects.all(), help_text="Its id.")
    number = serializers.CharField(max_length=100, help_text="Once for each type and supplier.")
    size = serializers.IntegerField(min_value=1, max_value=LARGEST_LOT, help_text="Its units.")
    supplier = _name("A name. Case and spacing do not make it another supplier.")
    customer = _name("A name.")
    order = _name("A name or a number, as text.")


class LotCorrectionSerializer(LotInputSerializer):
    reason = serializers.CharField(
        max_length=LONGEST_REASON,
        allow_blank=True,
        help_text="Needed to change the number, size or supplier once a test has started.",
    )

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        for field in self.fields.values():
            field.required = False


class LotReleaseInputSerializer(serializers.Serializer):
    reason = serializers.CharField(
        max_length=LONGEST_REASON,
        allow_blank=True,
        default="",
        help_text="Printed on the certificate. Needed if a result is in doubt.",
    )


class LotWithdrawalSerializer(serializers.Serializer):
    reason = serializers.CharField(max_length=LONGEST_REASON, help_text="Printed on the notice.")


class DispositionSerializer(ModelSerializer):
    class Meta:
        model = Disposition
        fields = ["id", "kind", "reason", "removed", "submission", "decided_by", "decided_at"]
        read_only_fields = ["submission", "decided_by", "decided_at"]
        extra_kwargs = {"reason": {"max_length": LONGEST_REASON}}


class LotReleaseSerializer(ModelSerializer):
    withdrawal = serializers.BooleanField(
        source="is_withdrawal", help_text="It takes the release before it back."
    )

    class Meta:
        model = Release
        fields = ["id", "revision", "withdrawal", "reason", "issued_by", "issued_at"]


class LotTestSerializer(serializers.Serializer):
    kind = serializers.CharField(help_text="`inspection` or `campaign`.")
    id = serializers.IntegerField(source="test.pk", help_text="Among those of its kind.")
    verdict = serializers.ChoiceField(
        VerdictChoice.choices, source="test.verdict", help_text="As it stands now."
    )
    bearing = serializers.ChoiceField(Bearing.choices, help_text="What it means for the release.")
    equipment = IdField(
        source="test.equipment", many=True, read_only=True, help_text="The instruments it used."
    )


class LotFlagSerializer(serializers.Serializer):
    cause = serializers.CharField(help_text="`revision` or `calibration`.")
    text = serializers.CharField(help_text="In a sentence.")


class LotSerializer(ModelSerializer):
    supplier = serializers.CharField(source="supplier.name", default="", help_text="Its name.")
    supplier_id = serializers.IntegerField(allow_null=True, help_text="Its id.")
    stage = serializers.ChoiceField(
        Stage.choices, source="standing.stage", allow_null=True, help_text="Of an open lot."
    )
    tests = LotTestSerializer(source="standing.tests", many=True, help_text="Oldest first.")
    obstacles = serializers.ListField(
        source="standing.obstacles",
        child=serializers.CharField(),
        help_text="Why it cannot be released.",
    )
    dispositions = DispositionSerializer(many=True, help_text="Oldest first.")
    releases = LotReleaseSerializer(many=True, help_text="Oldest first.")
    flags = LotFlagSerializer(many=True, help_text="What has put its release in doubt.")
    certificate = serializers.SerializerMethodField(
        help_text="The PDF's URL, once it is rendered and while the lot is released."
    )

    class Meta:
        model = Lot
        fields = [
            "id", "instrument_type", "number", "size", "supplier", "supplier_id", "customer",
            "order", "created_by", "created_at", "state", "stage", "submission", "tests",
            "obstacles", "dispositions", "releases", "flags", "certificate",
        ]  # fmt: skip

    @extend_schema_field(serializers.URLField(allow_null=True))
    def get_certificate(self, lot: Any) -> Any:
        if lot.certificate is None:
            return None
        return reverse("api:protocol-pdf", args=[lot.certificate], request=self.context["request"])


def _describe(lots: list[Any]) -> None:
    """Adds what `LotSerializer` reads, in the same few queries for one lot or a page of them."""
    released = [lot.pk for lot in lots if lot.state == LotState.RELEASED]
    flags = flags_by_lot(released)
    protocols = Protocol.objects.filter(kind=RELEASE, subject_id__in=released)
    issued = {
        (lot, n): key for key, lot, n in protocols.values_list("pk", "subject_id", "revision")
    }
    for lot in lots:
        lot.standing, lot.flags = LotStanding(lot), flags.get(lot.pk, [])
        lot.certificate = issued.get((lot.pk, lot.revision))


class Lots(Collection):
    """Lots, each with its inspections and campaigns, and its release or disposition."""

    queryset = with_tests(Lot.objects.all()).prefetch_related(
        Prefetch("releases", Release.objects.defer("particulars")),
        "campaigns__equipment",
        "inspections__equipment",
    )
    serializer_class = LotSerializer
    filterset_class = LotFilter
    search_fields = SEARCH_FIELDS
    requires = {
        "create": Action.REGISTER_LOT,
        "partial_update": Action.REGISTER_LOT,
        "release": Action.RELEASE_LOT,
        "withdraw": Action.RELEASE_LOT,
        "dispose": Action.DISPOSE_OF_LOT,
    }

    def get_serializer(self, *args: Any, **kwargs: Any) -> Any:
        if args:
            _describe(list(args[0]) if kwargs.get("many") else [args[0]])
        return super().get_serializer(*args, **kwargs)

    @extend_schema(request=LotInputSerializer)
    def create(self, request: Request) -> Response:
        lot = register_lot(self.actor, **self.validated(LotInputSerializer))
        return self.answer(lot, status.HTTP_201_CREATED)

    @extend_schema(request=LotCorrectionSerializer)
    def partial_update(self, request: Request, pk: str) -> Response:
        """Correct a lot that is not released. Issued protocols stay as they are."""
        lot = self.get_object()
        return self.answer(correct_lot(self.actor, lot, **self.validated(LotCorrectionSerializer)))

    @extend_schema(request=LotReleaseInputSerializer)
    @action(detail=True, methods=["post"])
    def release(self, request: Request, pk: str) -> Response:
        """Release a lot that every test has accepted, or renew the release of a flagged one."""
        lot = self.get_object()
        release_lot(self.actor, lot, **self.validated(LotReleaseInputSerializer))
        return self.answer(lot)

    @extend_schema(request=LotWithdrawalSerializer)
    @action(detail=True, methods=["post"])
    def withdraw(self, request: Request, pk: str) -> Response:
        """Take the release back. The certificate is superseded, and the lot is open again."""
        lot = self.get_object()
        withdraw_release(self.actor, lot, **self.validated(LotWithdrawalSerializer))
        return self.answer(lot)

    @extend_schema(request=DispositionSerializer)
    @action(detail=True, methods=["post"])
    def dispose(self, request: Request, pk: str) -> Response:
        """Record what becomes of a lot that is not released. A concession needs a `reason`."""
        lot = self.get_object()
        dispose_of_lot(self.actor, lot, **self.validated(DispositionSerializer))
        return self.answer(lot)
