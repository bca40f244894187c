"""One calibration finding, with the tests that it puts in doubt and the manager's rulings."""

from typing import Any

from django.core.paginator import Paginator
from django.http import HttpRequest
from django.utils.functional import cached_property
from django.utils.translation import gettext_lazy as _

from acceptance.queries.recalls import Recall
from acceptance.services.recalls import recalls_of, rule_on
from core.links import url_of
from core.roles import Action
from core.tables.export import FORMATS, table_response
from core.views.kit import FormPage, Page
from inspection.forms.findings import RulingForm, StatedErrorForm
from inspection.queries.findings import all_findings, errors_of, with_margins
from inspection.queries.margins import Error

TESTS_PER_PAGE = 50
CLOSE_CALLS_SHOWN = 20
_HEADINGS = [
    *(_("Inspection"), _("Lot"), _("Unit"), _("Characteristic"), _("Reading"), _("Limit")),
    *(_("Error"), _("Unit of measure"), _("Within its limits")),
]


class FindingDetail(Page):
    """`?error=&unit=` tries another error than the record's, and `?tick=1` ticks what waits."""

    title = _("Found out of tolerance")
    template_name = "inspection/finding.html"
    queryset = all_findings()

    @cached_property
    def error_form(self) -> StatedErrorForm:
        return StatedErrorForm(self.request.GET)

    @cached_property
    def errors(self) -> list[Error]:
        return errors_of(self.object, self.error_form.stated)

    @cached_property
    def recalls(self) -> list[Recall]:
        """Those that wait come first."""
        return sorted(recalls_of(self.object), key=lambda recall: recall.ruling is not None)

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        if (file_format := request.GET.get("export")) not in FORMATS:
            return super().get(request, *args, **kwargs)
        rows = [
            [
                *(doubted.name, str(doubted.recall.test.lot), call.unit, call.characteristic.name),
                *(call.reading, call.limit, call.error, call.characteristic.unit, call.conforms),
            ]
            for doubted in with_margins(self.recalls, self.errors)
            if doubted.margins
            for call in doubted.margins.close_calls
        ]
        return table_response("units-near-a-limit", _HEADINGS, rows, file_format)

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        page = Paginator(self.recalls, TESTS_PER_PAGE).get_page(self.request.GET.get("page"))
        waiting = [recall.key for recall in self.recalls if recall.ruling is None]
        ticked = waiting if len(waiting) == 1 or "tick" in self.request.GET else []
        return super().get_context_data(
            finding=self.object,
            page=page,
            tests=list(with_margins(list(page), self.errors)),
            waiting=len(waiting),
            ticked=self.request.POST.getlist("tests") if self.request.POST else ticked,
            most_calls=CLOSE_CALLS_SHOWN,
            **({"form": RulingForm()} | kwargs),
        )


class FindingRule(FindingDetail, FormPage):
    requires = Action.JUDGE_DOUBT
    form_class = RulingForm
    done_message = _("The ruling is recorded.")

    def perform(self, form: RulingForm) -> str:
        rule_on(
            self.actor, self.object, tests=self.request.POST.getlist("tests"), **form.cleaned_data
        )
        return url_of("finding-detail", self.object.pk)
