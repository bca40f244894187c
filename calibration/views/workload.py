from typing import Any

from django.http import HttpRequest
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from calibration.charts.workload import workload_chart
from calibration.forms.workload import WorkloadForm
from calibration.queries.workload import DEFAULT_MONTHS, workload
from core.tables.export import table_response
from core.views.kit import Page


class WorkloadPage(Page):
    title = _("Laboratory workload")
    intro = _("The calibrations that the register's due dates and intervals will ask for.")
    template_name = "calibration/workload.html"

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        form = WorkloadForm({"months": DEFAULT_MONTHS} | request.GET.dict())
        if not form.is_valid():
            return super().get(request, form=form)
        chosen = form.cleaned_data
        load = workload(chosen["instrument_type"], chosen["months"] or DEFAULT_MONTHS)
        if (file_format := request.GET.get("export")) in ("csv", "xlsx"):
            headers = [
                gettext("Month"),
                gettext("Falling due"),
                gettext("Needed already"),
                gettext("Total"),
            ]
            rows = ((month.month, month.due, month.backlog, month.total) for month in load.months)
            return table_response("workload", headers, rows, file_format)
        capacity = chosen["capacity"]
        chart = workload_chart(load.months, capacity)
        return super().get(request, form=form, load=load, figure=chart, capacity=capacity)
