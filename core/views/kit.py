"""The three shapes that most pages have: a list, a form, and a button."""

from typing import Any, ClassVar, cast

from django.contrib import messages
from django.db.models import Model, QuerySet
from django.http import Http404, HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, redirect
from django.utils.functional import cached_property
from django.utils.translation import gettext_lazy as _
from django.views import View
from django.views.generic import FormView, TemplateView
from django_tables2 import RequestConfig, Table
from django_tables2.data import TableQuerysetData

from core.engine.errors import InputError
from core.forms import show_errors
from core.models.accounts import User
from core.prepared import picked
from core.roles import Action, may
from core.search import search
from core.tables.export import table_response
from core.views import cells
from core.views.access import actor_of, requires
from core.views.paging import FirstPage, Pages, in_order, without_ties

__all__ = ["ButtonPage", "DetailPage", "FormPage", "ListPage", "Page", "actor_of", "requires"]

ROWS_PER_PAGE = 25
_NOT_FILTERS = ("page", "sort", "count")


class Guarded(View):
    """A view with an action, an actor and, if it sets `queryset`, the `object` its URL names."""

    requires: ClassVar[Action]
    queryset: ClassVar[QuerySet[Any]]
    title: Any = ""
    intro: Any = ""

    @property
    def actor(self) -> User:
        return actor_of(self.request)

    @cached_property
    def object(self) -> Any:
        pk = self.kwargs["pk"]
        if type(self).get_queryset is not Guarded.get_queryset or not isinstance(pk, int):
            return get_object_or_404(self.get_queryset(), pk=pk)
        if found := picked(self.queryset, [pk]):
            return found[0]
        raise Http404

    def get_queryset(self) -> QuerySet[Any]:
        return self.queryset.all()

    def dispatch(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponseBase:
        if "pk" in kwargs and hasattr(self, "queryset") and not isinstance(self, ListPage):
            self.object  # noqa: B018  (an unknown id is a 404 before anything else)
        return super().dispatch(request, *args, **kwargs)


class Page(Guarded, TemplateView):
    """Templates read `view.title`, and `can.approve_plan` for what the user may do."""

    requires = Action.READ


class DetailPage(Page):
    """Its template gets the row as `object`, and under its model's name."""

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        names = {"object": self.object, self.object._meta.model_name: self.object}
        return super().get_context_data(**names, **kwargs)


class ListPage(Page):
    """A table with search (`q`), filters, sorting, paging and export (`export=csv|xlsx`)."""

    template_name = "core/list.html"
    table_class: ClassVar[type[Table]]
    filterset_class: ClassVar[Any] = None
    search_fields: ClassVar[tuple[str, ...]] = ()
    search_hint: Any = ""
    empty_text: Any = _("Nothing here yet.")
    buttons: ClassVar[tuple[tuple[Any, str, Action], ...]] = ()
    """Label, URL name and action of each button in the heading; the first is the main one."""
    bulk_actions: ClassVar[tuple[tuple[Any, str, Action], ...]] = ()
    """The same, for what can be done to ticked rows. Each leads to a `Selection` page."""

    @property
    def opens_alike(self) -> bool:
        """Whether, with nothing asked, its query is the same for everybody all day.

        It is then compiled once. A list that chooses its rows itself may set this to True.
        """
        hooks = ("get_queryset", "rows", "filterset")
        return all(getattr(type(self), name) is getattr(ListPage, name) for name in hooks)

    @property
    def source(self) -> QuerySet[Any] | None:
        """A constant query that `rows` only narrows and sorts. A page's rows are read by it."""
        return self.queryset if self.opens_alike else None

    @cached_property
    def filterset(self) -> Any:
        if self.filterset_class is None:
            return None
        return self.filterset_class(self.request.GET, self.get_queryset(), request=self.request)

    def rows(self) -> QuerySet[Any]:
        """What the search and the filters leave. A filter that is wrong leaves nothing."""
        if not (filters := self.filterset):
            rows = self.get_queryset()
        else:
            rows = filters.qs if filters.is_valid() else filters.queryset.none()
        return search(rows, self.search_fields, self.request.GET.get("q", ""))

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        if (file_format := request.GET.get("export")) in ("csv", "xlsx"):
            return self._export(file_format)
        return super().get(request, *args, **kwargs)

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        table = self._sorted_table()
        table.before_render(self.request)
        asked = self.request.GET
        if self.opens_alike and not asked:
            table.paginator = FirstPage(table, ROWS_PER_PAGE, type(self), self.queryset)
        else:
            page, counts_all = asked.get("page"), "count" in asked
            table.paginator = Pages(table, ROWS_PER_PAGE, page, counts_all, self.source)
        table.page = table.paginator.get_page(asked.get("page"))
        narrowing = {key for key, value in asked.items() if value and key not in _NOT_FILTERS}
        return super().get_context_data(
            table=table,
            buttons=[button for button in self.buttons if may(self.actor, button[2])],
            bulk_actions=[button for button in self.bulk_actions if may(self.actor, button[2])],
            is_narrowed=bool(narrowing),
            filters_set=len(narrowing - {"q"}),
            **kwargs,
        )

    def _sorted_table(self) -> Table:
        table = cells.table_of(self.table_class, self.rows())
        RequestConfig(self.request, paginate=False).configure(table)
        if isinstance(table.data, TableQuerysetData):
            table.data.data = without_ties(table.data.data)
        return table

    def _export(self, file_format: Any) -> HttpResponseBase:
        table = self._sorted_table()
        data = table.data.data
        is_query = isinstance(table.data, TableQuerysetData)
        headings, rows = cells.values(table, in_order(data) if is_query else table.data)
        name = (self.request.resolver_match.url_name or "") if self.request.resolver_match else ""
        return table_response(name, headings, rows, file_format)


class FormPage(Guarded, FormView):
    """A form that calls a service. An InputError lands on its fields, with the typing kept."""

    template_name = "core/form.html"
    submit_label: Any = _("Save")
    done_message: Any = ""

    def perform(self, form: Any) -> Model | str:
        """Call the service; return the row or the URL to show next."""
        raise NotImplementedError

    def form_valid(self, form: Any) -> HttpResponse:
        try:
            outcome = self.perform(form)
        except InputError as error:
            show_errors(form, error)
            return self.form_invalid(form)
        if self.done_message:
            messages.success(self.request, self.done_message)
        return redirect(cast(Any, outcome))


class ButtonPage(Guarded):
    """A POST with nothing to type, which leads back to `object`."""

    done_message: Any = ""

    def perform(self) -> Any:
        raise NotImplementedError

    def next_url(self) -> str:
        return cast(str, self.object.get_absolute_url())

    def post(self, request: HttpRequest, **kwargs: Any) -> HttpResponse:
        try:
            self.perform()
        except InputError as error:
            messages.error(request, str(error))
        else:
            messages.success(request, self.done_message)
        return redirect(self.next_url())
