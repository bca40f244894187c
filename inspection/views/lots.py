"""The list of lots, a lot's page, and registering and correcting one."""

from typing import Any

import django_tables2 as tables
from django.contrib import messages
from django.utils.functional import cached_property
from django.utils.translation import gettext_lazy as _

from acceptance.models.lots import Lot, LotState, Supplier
from acceptance.services.lots import register_lot
from core.engine.numbers import fixed
from core.forms.editing import remember_what_was_shown
from core.roles import Action
from core.templatetags.proofhouse import badge
from core.views.columns import NumberColumn, TimeColumn
from core.views.kit import DetailPage, FormPage, ListPage
from inspection.forms.lots import SEARCH_FIELDS, LotFilter, LotForm, TestedLotForm
from inspection.queries.flags import flags_by_lot, flags_of
from inspection.queries.lots import LotStanding, Stage, days_of, equipment_of, with_tests
from inspection.queries.releases import certificates_of
from inspection.queries.suppliers import likely_meant
from inspection.services.corrections import correct_lot, is_tested

_TONES: dict[str, str] = {
    Stage.TESTING: "busy",
    Stage.REJECTED: "bad",
    Stage.READY: "warn",
    LotState.RELEASED: "good",
    LotState.CONCEDED: "warn",
}


def state_of(standing: LotStanding, *, is_flagged: bool) -> tuple[str, Any]:
    """The badge's tone and label."""
    if is_flagged:
        return "bad", _("Released, but flagged")
    state = standing.stage or LotState(standing.lot.state)
    return _TONES.get(state, "plain"), state.label


class LotTable(tables.Table):
    number = tables.Column(_("Lot"), linkify=True, attrs={"td": {"class": "text-nowrap"}})
    instrument_type = tables.Column(
        _("Type"), "instrument_type__code", attrs={"td": {"class": "text-nowrap"}}
    )
    size = NumberColumn(
        _("Units"), show=fixed, attrs={"cell": {"class": "num d-none d-sm-table-cell"}}
    )
    supplier = tables.Column(
        _("Supplier"), "supplier__name", attrs={"cell": {"class": "d-none d-sm-table-cell"}}
    )
    customer = tables.Column(attrs={"cell": {"class": "d-none d-lg-table-cell"}})
    order = tables.Column(attrs={"cell": {"class": "d-none d-lg-table-cell"}})
    created_at = TimeColumn(attrs={"cell": {"class": "text-nowrap d-none d-md-table-cell"}})
    state = tables.Column()

    @cached_property
    def _flagged(self) -> set[int]:
        shown = [row.record.pk for row in self.page] if hasattr(self, "page") else None
        return set(flags_by_lot(shown))

    def render_state(self, record: Lot) -> str:
        return badge(*state_of(LotStanding(record), is_flagged=record.pk in self._flagged))

    def value_state(self, record: Lot) -> str:
        return str(state_of(LotStanding(record), is_flagged=record.pk in self._flagged)[1])


class LotList(ListPage):
    title = _("Lots")
    intro = _("Open a lot to inspect it, to see its tests, and to release it.")
    queryset = with_tests(Lot.objects.all())
    table_class = LotTable
    filterset_class = LotFilter
    search_fields = SEARCH_FIELDS
    search_hint = _("Number, type, company or order")
    empty_text = _("No lots yet. Register one when it arrives or is ready for inspection.")
    buttons = ((_("Register a lot"), "lot-create", Action.REGISTER_LOT),)


class LotDetail(DetailPage):
    template_name = "inspection/lots/detail.html"
    queryset = with_tests(Lot.objects.select_related("created_by"))

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        lot = self.object
        standing, flags = LotStanding(lot), flags_of(lot)
        certificates = list(certificates_of(lot.pk))
        return super().get_context_data(
            standing=standing,
            flags=flags,
            corrections=lot.corrections.select_related("made_by"),
            state=badge(*state_of(standing, is_flagged=bool(flags))),
            equipment=[
                (each, status)
                for each in standing.tests
                for status in equipment_of(each.test, days_of(each.test))
            ],
            release=lot.releases.select_related("issued_by").filter(revision=lot.revision).first(),
            certificates=certificates,
            certificate=next((each for each in certificates if not each.is_superseded), None),
            **kwargs,
        )


class LotCreate(FormPage):
    requires = Action.REGISTER_LOT
    title = _("Register a lot")
    template_name = "inspection/lots/create.html"
    form_class = LotForm
    submit_label = _("Register the lot")

    def get_initial(self) -> dict[str, Any]:
        return {name: self.request.GET.get(name) for name in ("instrument_type", "supplier")}

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        suppliers = Supplier.objects.filter(merged_into=None).values_list("name", flat=True)
        return super().get_context_data(suppliers=suppliers, **kwargs)

    def perform(self, form: LotForm) -> Lot:
        lot = register_lot(self.actor, **form.cleaned_data)
        if lot.supplier and (known := likely_meant(lot.supplier)):
            text = _("%(new)s is a new supplier. If you meant %(known)s, press Correct.")
            messages.warning(self.request, text % {"new": lot.supplier, "known": known})
        return lot


class LotChange(LotCreate):
    queryset = Lot.objects.select_related("supplier")
    title = _("Correct the lot")
    intro = _(
        "The change is recorded. A protocol that is issued stays as it is, and is marked as in "
        "doubt if it names the lot wrongly."
    )
    submit_label = _("Save")
    done_message = _("The lot is corrected.")

    def get_initial(self) -> dict[str, Any]:
        lot = self.object
        values = {name: getattr(lot, name) for name in LotForm.base_fields}
        return values | {"supplier": lot.supplier.name if lot.supplier else ""}

    def get_form_class(self) -> type[LotForm]:
        return TestedLotForm if is_tested(self.object) else LotForm

    def get_form(self, form_class: Any = None) -> LotForm:
        form: LotForm = super().get_form(form_class)
        remember_what_was_shown(form, LotForm.base_fields)
        return form

    def perform(self, form: LotForm) -> Lot:
        changes = {name: form.cleaned_data[name] for name in form.changed_data}
        return correct_lot(self.actor, self.object, **changes)
