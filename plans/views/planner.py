"""The page that takes a requirement, compares the methods, and saves the chosen one as a draft."""

from dataclasses import asdict
from typing import Any

from django.contrib import messages
from django.db.models import QuerySet
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils.functional import cached_property
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from core.engine.errors import InputError
from core.forms import show_errors
from core.roles import Action
from core.views.kit import DetailPage, FormPage
from plans.documents.choice import choices
from plans.documents.wording import requirement_facts
from plans.engine.methods.candidates import options_for
from plans.engine.methods.registry import METHODS
from plans.engine.options import DEFAULTS
from plans.forms.planner import MethodForm, PlannerForm, WorkbenchForm
from plans.models.plans import Plan, Requirement
from plans.models.previews import Preview
from plans.services.drafts import draft_plan, saved_requirement
from plans.services.plans import TERMS
from plans.services.previews import abandon_preview, has_previewed, preview_methods
from plans.views.requirements import filled_in, similar_url


class Planner(FormPage):
    """Its address may fill in any field, name a saved `requirement`, or a plan to start `like`.

    A post without a `method` compares and saves nothing. With htmx it answers the form's inside.
    """

    requires = Action.DESIGN_PLAN
    title = _("Plan a test")
    intro = _(
        "Say what the product must show, and compare the methods. Nothing is saved until you "
        "choose one."
    )

    @cached_property
    def requirement(self) -> Requirement | None:
        return self._named("requirement", Requirement.objects.select_related("instrument_type"))

    def _named(self, parameter: str, rows: QuerySet[Any]) -> Any:
        given = self.request.GET.get(parameter, "")
        return get_object_or_404(rows, pk=given) if given.isdecimal() and len(given) < 19 else None

    def get_template_names(self) -> list[str]:
        is_part = "HX-Request" in self.request.headers
        return ["plans/planner/form.html" if is_part else "plans/planner/page.html"]

    def get_initial(self) -> dict[str, Any]:
        initial = {"instrument_type": self.request.GET.get("type")}
        if like := self._named("like", Plan.objects.all()):
            initial |= like.options | {name: getattr(like, name) for name in ("lot_size", *TERMS)}
        return initial | self.request.GET.dict()

    def get_form(self, form_class: Any = None) -> MethodForm:
        form_class = MethodForm if self.requirement else PlannerForm
        return form_class(saved=self.requirement, **self.get_form_kwargs())

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        if saved := self.requirement:
            kwargs |= {"facts": requirement_facts(saved.stated), "similar_url": similar_url(saved)}
        is_filled_in = bool(self.request.GET.keys() & {"requirement", "acceptable", "required"})
        return super().get_context_data(
            requirement=saved,
            compares_at_once=is_filled_in and self.request.method == "GET",
            **kwargs,
        )

    def form_valid(self, form: MethodForm) -> HttpResponse:
        method, seen = form.cleaned_data["method"], form.cleaned_data["preview"]
        shown: dict[str, Any] = {}
        try:
            if seen or not method:
                preview = preview_methods(self.actor, form.designer, form.wishes, instead_of=seen)
                shown = _methods_of(preview, form.bench)
            if method and seen and not has_previewed(seen, form.designer, form.wishes):
                changed = gettext("You changed the form after comparing. Choose again.")
                messages.warning(self.request, changed)
            elif method:
                onward = self._save(form, method)
                abandon_preview(self.actor, seen)
                return redirect(onward)
        except InputError as error:
            show_errors(form, error)
        return self.render_to_response(self.get_context_data(form=form, **shown))

    def _save(self, form: MethodForm, method: str) -> str:
        if "boundary" in METHODS[method].options:
            saved = saved_requirement(self.actor, form.requirement, form.new_type)
            return filled_in("requirement-boundary", form.terms, saved.pk)
        options = options_for(METHODS[method], form.designer.requirement, form.wishes)
        plan = draft_plan(
            self.actor,
            form.requirement,
            method,
            new_type=form.new_type,
            lot_size=form.own_lot_size,
            **form.terms,
            **{name: v for name, v in asdict(options).items() if v != getattr(DEFAULTS, name)},
        )
        bench = {name: f"{value:.10g}" for name, value in form.bench.items()}
        return filled_in("plan-detail", bench, plan.pk)


class PreviewTable(DetailPage):
    """The planner asks for it again while methods are still being computed."""

    requires = Action.DESIGN_PLAN
    queryset = Preview.objects.select_related("job")
    template_name = "plans/planner/methods.html"

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        form = WorkbenchForm(self.request.GET)
        return _methods_of(self.object, form.bench if form.is_valid() else {})


def _methods_of(preview: Preview, bench: dict[str, Any]) -> dict[str, Any]:
    designer = preview.designer
    return {
        "preview": preview,
        "choices": choices(preview.candidates, bench, is_complete=preview.is_ready),
        "stated": designer.requirement,
        "kind": designer.kind,
        "takes_boundary": any("boundary" in method.options for method in designer.methods),
        "again_url": filled_in("preview-table", bench, preview.pk),
    }
