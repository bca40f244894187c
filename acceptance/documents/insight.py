"""The protocol's section on what the journal says beyond the verdict."""

from django.utils.translation import gettext as _

from acceptance.charts.diagnostics import diagnostic_charts
from acceptance.models.decisions import Decision
from acceptance.queries.outlook import insight_of
from core.pdf.document import Column, Document


def add_insight(document: Document, decision: Decision) -> None:
    """Adds nothing if the journal is too short for any of it."""
    insight = insight_of(decision.campaign, decision.last_entry)
    opinions = [(opinion, opinion.estimate) for opinion in insight.opinions if opinion.estimate]
    if not opinions and not insight.diagnostics:
        return
    document.section(_("Checks of the assumptions"))
    document.text(_("These use the whole journal. They have no bearing on the verdict."))
    if insight.diagnostics:
        for check, chart in diagnostic_charts(insight.diagnostics):
            if check.contradicts:
                document.notice(check.finding, check.name)
                document.chart(chart)
            else:
                document.text(f"{check.name}. {check.finding}")
    if opinions:
        figures = (_("Estimate"), _("Lower bound"), _("Upper bound"))
        columns = [
            Column(_("Further estimate"), 3),
            *(Column(name, 1, "right") for name in figures),
        ]
        document.table(
            columns, [(opinion.title, *opinion.figures) for opinion, _estimate in opinions]
        )
        for opinion, estimate in opinions:
            document.note(f"{opinion.title}. {estimate.description} {opinion.note}")
