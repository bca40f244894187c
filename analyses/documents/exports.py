"""An analysis's numbers as spreadsheets: what its charts plot, and the rows that it was given."""

from django.http import Http404, HttpResponse
from django.utils.translation import gettext as _

from analyses.documents.analyses import presentation_of
from analyses.kit.series import Series, series_of
from analyses.models.analyses import Analysis
from core.tables.export import table_response


def plotted(analysis: Analysis, chart: str = "") -> list[Series]:
    """Of every chart, or of the one with this number."""
    series = series_of(presentation_of(analysis).charts)
    return [one for one in series if chart in ("", str(one.chart))]


def series_response(analysis: Analysis, chart: str, file_format: str) -> HttpResponse:
    headings = [_("Chart"), _("Series"), _("X is"), _("Y is"), "X", "Y", _("Lower"), _("Upper")]
    rows = (
        (series.title, series.name, series.x_label, series.y_label, *point)
        for series in plotted(analysis, chart)
        for point in series.points
    )
    return table_response(f"analysis-{analysis.pk}-series", headings, rows, file_format)


def rows_response(analysis: Analysis, name: str, file_format: str) -> HttpResponse:
    """In the form that an upload takes. With no name, the first list input."""
    tables = {k: f for k, f in analysis.definition.tables.items() if analysis.inputs.get(k)}
    name = name or next(iter(tables), "")
    if name not in tables:
        raise Http404(_("This analysis has no such table."))
    editor = tables[name].widget
    rows = editor.to_rows(analysis.inputs[name])
    keys = [key for key in editor.columns if any(row.get(key) is not None for row in rows)]
    cells = ([row.get(key) for key in keys] for row in rows)
    return table_response(f"analysis-{analysis.pk}-{name}", keys, cells, file_format)
