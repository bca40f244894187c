"""An inspection's results as a list, and their correction."""

from typing import Any, ClassVar

import django_tables2 as tables
from django.db.models import QuerySet
from django.http import Http404
from django.shortcuts import get_object_or_404
from django.urls import reverse
from django.utils.functional import cached_property
from django.utils.html import format_html, format_html_join
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from core.engine.errors import InputError
from core.links import url_of
from core.models.accounts import User
from core.roles import Action, may
from core.templatetags.proofhouse import badge
from core.views.columns import TimeColumn
from core.views.kit import FormPage, ListPage
from inspection.engine.judging import Characteristic, ResultKind, Terms, result_from
from inspection.engine.judging.units import unit_of
from inspection.forms.results import FORMS, VoidForm
from inspection.models.inspections import Inspection
from inspection.models.results import Result
from inspection.services import results


class Said:
    """What one result says, taken by itself."""

    def __init__(self, terms: Terms, result: Result) -> None:
        self.terms, self.result = terms, result

    @property
    def outcome(self) -> tuple[str, str]:
        """A badge's tone and text."""
        terms, result = self.terms, self.result
        if result.kind == ResultKind.COUNT:
            found = {name: result.defects.get(name, 0) for name in terms.class_names}
            names = {"found": self._numbers(found), "count": result.count}
            return "plain", gettext("%(found)s in %(count)s") % names
        if result.kind != ResultKind.UNIT:
            return "plain", result.get_kind_display()
        unit = unit_of(terms, [result_from(vars(result))])
        if unit.conforming is False:
            is_plain = len(terms.classes) == 1 and not terms.counts_defects
            found = {name: number for name, number in unit.defects.items() if number}
            return "bad", gettext("Defective") if is_plain else self._numbers(found)
        if result.not_judged:
            return "plain", gettext("Not judged")
        return ("good", gettext("Conforms")) if unit.conforming else ("plain", gettext("In part"))

    @property
    def sentence(self) -> str:
        return ", ".join(filter(None, (self.result.unit, self.outcome[1].lower()))) + "."

    def _numbers(self, found: dict[str, int]) -> str:
        word = gettext("defects") if self.terms.counts_defects else gettext("defective")
        return ", ".join(f"{number} {name or word}" for name, number in found.items())


class ReadingColumn(tables.Column):
    def __init__(self, characteristic: Characteristic) -> None:
        its = self._characteristic = characteristic
        heading = f"{its.name} ({its.unit})" if its.unit else its.name
        attrs = {"cell": {"class": "num"}, "td": {"class": "num said"}}
        super().__init__(heading, empty_values=(), orderable=False, attrs=attrs)

    def render(self, record: Result) -> str:
        reading = result_from(vars(record)).readings.get(self._characteristic.name)
        if reading is None or self._characteristic.conforms(reading):
            return str("" if reading is None else reading)
        return format_html('<strong class="text-danger">✕ {}</strong>', str(reading))

    def value(self, record: Result) -> float | None:
        text = record.readings.get(self._characteristic.name)
        return None if text is None else float(text)


class ResultTable(tables.Table):
    terms: ClassVar[Terms]

    number = tables.Column(_("No."))
    at = TimeColumn(_("Time"))
    place = tables.Column(_("Place"), default="")
    unit = tables.Column(_("Unit"), default="", attrs={"td": {"class": "said text-nowrap"}})
    kind = tables.Column(_("Result"))
    description = tables.Column(_("Note"), empty_values=(), orderable=False)
    entered_by = tables.Column(_("Entered by"))
    pk = tables.Column("", orderable=False, exclude_from_export=True)

    @classmethod
    def of(cls, inspection: Inspection, actor: User) -> type["ResultTable"]:
        """With a column for each characteristic."""
        terms = inspection.terms
        readings = {f"reading_{i}": ReadingColumn(c) for i, c in enumerate(terms.characteristics)}

        class Meta:
            sequence = ("number", "at", "place", "unit", *readings, "...")
            exclude = () if may(actor, Action.INSPECT_LOT) else ("pk",)
            row_attrs = {"class": lambda record: "voided" if record.voided_by else ""}

        return type(cls.__name__, (cls,), {**readings, "terms": terms, "Meta": Meta})

    def render_unit(self, value: str) -> str:
        url = reverse("serial-history", query={"serial": value})
        return format_html('<a href="{}">{}</a>', url, value)

    def value_unit(self, value: str) -> str:
        return value

    def render_kind(self, record: Result) -> str:
        return format_html('<span class="said">{}</span>', badge(*Said(self.terms, record).outcome))

    def value_kind(self, record: Result) -> str:
        return Said(self.terms, record).outcome[1]

    def render_description(self, record: Any) -> str:
        notes = [
            gettext("Voided by no. %s.") % record.voided_by if record.voided_by else "",
            gettext("Voids no. %s:") % record.voids if record.voids else "",
            record.reason,
            record.description,
        ]
        return " ".join(filter(None, notes))

    def render_pk(self, record: Any) -> str:
        if record.voided_by or record.kind in (ResultKind.VOID, ResultKind.CONFIRMATION):
            return ""
        links = [("result-correct", gettext("Correct"))] if record.kind in FORMS else []
        return format_html_join(
            " ",
            '<a href="{}" aria-label="{} {}">{}</a>',
            (
                (url_of(name, record.pk), label, record.number, label)
                for name, label in (*links, ("result-void", gettext("Void")))
            ),
        )


class ResultList(ListPage):
    title = _("Results")
    template_name = "inspection/inspections/results.html"
    search_fields = ("unit", "description", "reason")
    search_hint = _("Serial number or note")
    empty_text = _("No result yet. An inspector enters them on the inspection's page.")

    @cached_property
    def object(self) -> Inspection:
        return get_object_or_404(Inspection, pk=self.kwargs["pk"])

    @cached_property
    def table_class(self) -> type[tables.Table]:  # type: ignore[override]
        return ResultTable.of(self.object, self.actor)

    def get_queryset(self) -> QuerySet[Result]:
        rows = Result.objects.filter(inspection=self.object).with_voided_by()
        return rows.select_related("entered_by").defer("station")


class AboutResult(FormPage):
    requires = Action.INSPECT_LOT
    queryset = Result.objects.select_related("inspection")
    template_name = "inspection/inspections/correct.html"

    @property
    def said(self) -> Said:
        return Said(self.object.inspection.terms, self.object)


class CorrectResult(AboutResult):
    title = _("Correct a result")
    intro = _("The old result stays on record, struck out, and the lot is judged afresh.")
    submit_label = _("Save the correction")
    done_message = _("The result is corrected.")

    def get_form(self, form_class: Any = None) -> Any:
        if self.object.kind not in FORMS:
            raise Http404
        terms = self.object.inspection.terms
        return FORMS[self.object.kind](terms, corrects=self.object, **self.get_form_kwargs())

    def perform(self, form: Any) -> Result:
        reason = form.cleaned_data["reason"]
        try:
            return results.correct_result(self.actor, self.object, form.draft(), reason)
        except InputError as error:
            raise form.by_own_fields(error) from None


class VoidResult(AboutResult):
    title = _("Void a result")
    intro = _("It stays on record, struck out, and the lot is judged without it.")
    form_class = VoidForm
    submit_label = _("Void")
    done_message = _("Voided.")

    def get_form_kwargs(self) -> dict[str, Any]:
        return super().get_form_kwargs() | {"sitting": len(results.sitting_of(self.object))}

    def perform(self, form: Any) -> Result:
        is_whole = form.cleaned_data.get("whole_sitting")
        void = results.void_sitting if is_whole else results.void_result
        void(self.actor, self.object, form.cleaned_data["reason"])
        return self.object
