from typing import Any

import django_tables2 as tables
from django.db.models import Count, Q
from django.utils.http import url_has_allowed_host_and_scheme
from django.utils.translation import gettext_lazy as _

from core.roles import Action
from core.views.columns import NumberColumn
from core.views.kit import DetailPage, FormPage, ListPage
from plans.forms.catalogue import TypeChangeForm, TypeForm
from plans.models.catalogue import InstrumentType
from plans.models.plans import Plan
from plans.services.catalogue import change_type, register_type
from plans.views.filters import TypeFilter
from plans.views.tables import RetiredColumn

SHOWN_ROWS = 20


class TypeTable(tables.Table):
    code = tables.Column(linkify=True)
    name = tables.Column()
    requirement_count = NumberColumn(_("Requirements"))
    retired = RetiredColumn()


class TypeList(ListPage):
    title = _("Instrument types")
    intro = _("Requirements, test campaigns and calibration intervals each belong to a type.")
    queryset = InstrumentType.objects.annotate(
        requirement_count=Count("requirements", filter=Q(requirements__retired=False))
    ).order_by("code")
    table_class = TypeTable
    filterset_class = TypeFilter
    search_fields = ("code", "name")
    search_hint = _("Code or name")
    empty_text = _("No instrument types yet. An engineer registers the first one.")
    buttons = ((_("Register a type"), "type-create", Action.REGISTER_TYPE),)


class TypeCreate(FormPage):
    requires = Action.REGISTER_TYPE
    title = _("Register an instrument type")
    form_class = TypeForm
    submit_label = _("Register")
    done_message = _("The type is registered.")

    def perform(self, form: TypeForm) -> InstrumentType | str:
        """Back to the form that needed a type, if one sent the user here."""
        registered = register_type(self.actor, **form.cleaned_data)
        back = self.request.GET.get("next", "")
        is_ours = back.startswith("/") and url_has_allowed_host_and_scheme(back, None)
        return back if is_ours else registered


class TypeDetail(DetailPage):
    template_name = "plans/type.html"
    queryset = InstrumentType.objects.all()

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        plans = Plan.objects.for_lists().kept().filter(requirement__instrument_type=self.object)
        return super().get_context_data(
            requirements=self.object.requirements.order_by("retired", "-id")[:SHOWN_ROWS],
            plans=plans.order_by("retired", "-id")[:SHOWN_ROWS],
            **kwargs,
        )


class TypeChange(FormPage):
    requires = Action.REGISTER_TYPE
    queryset = InstrumentType.objects.all()
    form_class = TypeChangeForm
    done_message = _("The type is saved.")

    @property
    def title(self) -> str:
        return _("Change %(code)s") % {"code": self.object.code}

    def get_form_kwargs(self) -> dict[str, Any]:
        return super().get_form_kwargs() | {"instance": self.object}

    def perform(self, form: TypeChangeForm) -> InstrumentType:
        return change_type(self.actor, self.object, **form.cleaned_data)
