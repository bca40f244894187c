"""A manager's decisions on a lot: release, withdrawal and disposition."""

from typing import Any

from django.conf import settings
from django.utils.functional import cached_property
from django.utils.translation import gettext_lazy as _

from acceptance.models.lots import Lot
from core.roles import Action
from core.views.kit import FormPage
from inspection.forms.lots import DispositionForm, ReleaseForm, WithdrawalForm
from inspection.queries.flags import Flag, flags_of
from inspection.queries.lots import LotStanding, with_tests
from inspection.queries.releases import doubts_before_release, part_taken
from inspection.services.lots import dispose_of_lot
from inspection.services.releases import release_lot, withdraw_release


class LotDecision(FormPage):
    template_name = "inspection/lots/decide.html"
    queryset = with_tests(Lot.objects.all())

    @cached_property
    def standing(self) -> LotStanding:
        return LotStanding(self.object)

    @cached_property
    def doubts(self) -> list[Flag]:
        return flags_of(self.object)


class LotRelease(LotDecision):
    requires = Action.RELEASE_LOT
    title = submit_label = _("Release the lot")
    intro = _("A signed certificate of conformity is issued in your name.")
    form_class = ReleaseForm
    done_message = _("The lot is released.")

    @cached_property
    def doubts(self) -> list[Flag]:
        return doubts_before_release(self.standing)

    def get_form_kwargs(self) -> dict[str, Any]:
        return super().get_form_kwargs() | {"has_doubts": bool(self.doubts)}

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(
            own_work=part_taken(self.standing, self.actor),
            separate_duties=settings.SEPARATE_DUTIES,
            **kwargs,
        )

    def perform(self, form: ReleaseForm) -> Lot:
        return release_lot(self.actor, self.object, **form.cleaned_data).lot


class LotWithdraw(LotDecision):
    requires = Action.RELEASE_LOT
    title = submit_label = _("Withdraw the release")
    intro = _(
        "The certificate then verifies as superseded, and the lot is open again. "
        "Send the notice of withdrawal to whoever holds the lot or its certificate."
    )
    form_class = WithdrawalForm
    done_message = _("The release is withdrawn.")

    def perform(self, form: WithdrawalForm) -> Lot:
        return withdraw_release(self.actor, self.object, **form.cleaned_data).lot


class LotDispose(LotDecision):
    requires = Action.DISPOSE_OF_LOT
    title = submit_label = _("Record a disposition")
    intro = _(
        "After sorting or rework, each test that failed is repeated. A return, scrapping and a "
        "concession are final, and a concession gives no certificate of conformity."
    )
    form_class = DispositionForm
    done_message = _("The disposition is recorded.")

    def perform(self, form: DispositionForm) -> Lot:
        return dispose_of_lot(self.actor, self.object, **form.cleaned_data).lot
