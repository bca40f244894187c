"""Choosing a method, and giving it its inputs: typed, or from a spreadsheet."""

from collections.abc import Collection, Sequence
from typing import Any

from django import forms
from django.http import Http404, HttpRequest
from django.urls import reverse
from django.utils.functional import cached_property
from django.utils.translation import gettext_lazy as _

from analyses.catalogue import groups, methods
from analyses.forms.inputs import inputs_form
from analyses.kit.inputs import as_given
from analyses.kit.method import Method
from analyses.models.analyses import Analysis
from analyses.services.analyses import analyse_table, checked_with_table, run_analysis
from core.forms.imports import ImportForm
from core.roles import Action
from core.tables.columns import Column
from core.tables.preview import Preview
from core.tables.reader import Table
from core.views.imports import ImportPage
from core.views.kit import FormPage, Page


class AnalysisChoice(Page):
    requires = Action.RUN_ANALYSIS
    title = _("New analysis")
    intro = _("What do you want to know?")
    template_name = "analyses/choice.html"

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(groups=groups(), **kwargs)


class MethodPage(FormPage):
    """`?like=ID` starts from an earlier analysis's inputs, and `?example=1` from the example."""

    requires = Action.RUN_ANALYSIS
    submit_label = _("Run the analysis")

    @cached_property
    def definition(self) -> Method:
        if self.kwargs["method"] not in methods():
            raise Http404
        return methods()[self.kwargs["method"]]

    @cached_property
    def earlier(self) -> Analysis | None:
        like = asked_id(self.request, "like")
        return Analysis.objects.filter(pk=like, method=self.definition.name).first()

    def get_initial(self) -> dict[str, Any]:
        if self.earlier:
            given = as_given(self.definition.form, self.earlier.inputs)
            return _as_typed({**given, "name": self.earlier.name})
        if "example" in self.request.GET and (example := self.definition.example):
            return _as_typed({**example.inputs, "name": example.name})
        return {}

    def inputs_of(self, form: forms.Form, without: Collection[str] = ()) -> dict[str, Any]:
        declared = self.definition.form.base_fields.keys() - set(without)
        return {name: value for name, value in form.cleaned_data.items() if name in declared}


class AnalysisForm(MethodPage):
    template_name = "analyses/form.html"

    def get_form(self, form_class: Any = None) -> forms.Form:
        form = super().get_form(inputs_form(self.definition))
        like = f"?like={self.earlier.pk}" if self.earlier else ""
        for name in self.definition.tables:
            url = reverse("analysis-import", args=[self.definition.name, name])
            form.fields[name].widget.import_url = url + like
        return form

    def perform(self, form: forms.Form) -> Analysis:
        name = form.cleaned_data["name"]
        return run_analysis(self.actor, self.definition.name, self.inputs_of(form), name)


class AnalysisImport(MethodPage, ImportPage):
    """The method's form, with a file or pasted cells in place of one list."""

    template_name = "analyses/import.html"
    done_message = _("The rows are read.")

    @cached_property
    def into(self) -> str:
        if self.kwargs["into"] not in self.definition.tables:
            raise Http404
        return str(self.kwargs["into"])

    def get_columns(self) -> Sequence[Column]:
        return self.definition.tables[self.into].columns(self.request.POST)

    def get_form_class(self) -> type[forms.Form]:
        return inputs_form(self.definition, [self.into], ImportForm)

    def get_initial(self) -> dict[str, Any]:
        """With the choices that need this list."""
        needs = getattr(self.definition.form, "shown_when", {}).get(self.into, {})
        return {choice: values[0] for choice, values in needs.items()} | super().get_initial()

    def preview_table(self, table: Table, form: Any) -> Preview:
        inputs = self.inputs_of(form, [self.into])
        checked = checked_with_table(self.definition.name, self.into, table, inputs)
        return Preview(self.definition.tables[self.into].totals(checked[self.into]))

    def import_table(self, table: Table, form: Any) -> Analysis:
        inputs, name = self.inputs_of(form, [self.into]), form.cleaned_data["name"]
        return analyse_table(self.actor, self.definition.name, self.into, table, inputs, name)


def asked_id(request: HttpRequest, name: str) -> int:
    """0, which no record has, unless the address gives a well-formed one."""
    text = request.GET.get(name, "")
    return int(text) if text.isascii() and text.isdigit() and len(text) < 19 else 0


def _as_typed(value: Any) -> Any:
    """Stored inputs without their nulls, and with 900 for 900.0."""
    if isinstance(value, dict):
        return {name: _as_typed(item) for name, item in value.items() if item is not None}
    if isinstance(value, list):
        return [_as_typed(item) for item in value]
    return int(value) if isinstance(value, float) and value.is_integer() else value
