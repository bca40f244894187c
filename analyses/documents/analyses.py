"""A saved analysis, to print or file."""

from django.http import Http404, HttpResponse
from django.utils.translation import gettext as _

from analyses.kit.inputs import show_inputs
from analyses.kit.presentation import Presentation, Table
from analyses.models.analyses import Analysis
from core.pdf.document import Column, Document, moment
from core.pdf.response import pdf_response


def presentation_of(analysis: Analysis) -> Presentation:
    if (shown := analysis.presentation()) is None:
        raise Http404(_("This analysis has no result."))
    return shown


def analysis_pdf(analysis: Analysis) -> HttpResponse:
    method, shown = analysis.definition, presentation_of(analysis)
    document = Document(_("Analysis"), analysis.number, subtitle=str(analysis))
    document.verdict(str(method.label), shown.answer)
    for warning in shown.warnings:
        document.notice(warning)
    document.facts(
        [(_("Run by"), str(analysis.created_by)), (_("Date"), moment(analysis.created_at))]
    )

    if shown.figures or shown.charts or shown.tables:
        document.section(_("Result"))
    if shown.figures:
        document.facts(shown.figures)
    for chart in shown.charts:
        document.chart(chart)
    for table in shown.tables:
        _add_table(document, table)

    document.section(_("Inputs"))
    inputs = show_inputs(method.form, analysis.inputs)
    campaigns = "; ".join(map(str, analysis.campaigns.all()))
    if inputs.facts or campaigns:
        document.facts([*inputs.facts, (_("Campaigns"), campaigns)])
    document.bullets(analysis.notes)
    for table in inputs.tables:
        _add_table(document, table)

    document.section(_("Assumptions"))
    document.bullets(shown.assumptions)
    document.note(_("Source: %(source)s.") % {"source": method.source})
    return pdf_response(document.render(), f"analysis-{analysis.pk}")


def _add_table(document: Document, table: Table) -> None:
    document.subsection(table.title)
    columns = [
        Column(heading, 1.5) if place < table.text_columns else Column(heading, 1, "right")
        for place, heading in enumerate(table.headings)
    ]
    document.table(columns, table.rows)
    if table.left_out:
        document.note(_("And %(count)s more rows.") % {"count": f"{table.left_out:,}"})
