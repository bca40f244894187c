"""A type's MTBF over time."""

from datetime import timedelta

from django.utils.timezone import localtime
from django.utils.translation import gettext as _

from acceptance.queries.type_record import Shown
from core.charts import GREEN, GREY, NAVY, RED, Axis, Chart, Points, Rule
from core.charts.layers import Layer


def trend_chart(trend: list[Shown]) -> Chart | None:
    """A campaign without a failure has no estimate, so its lower bound is drawn alone."""
    looks = {
        "accept": (_("Accepted"), GREEN),
        "reject": (_("Rejected"), RED),
        "inconclusive": (_("No verdict"), GREY),
    }
    layers: list[Layer] = []
    for verdict, (label, colour) in looks.items():
        if shown := [s for s in trend if s.campaign.verdict == verdict and s.estimate.point]:
            layers.append(
                Points(
                    [localtime(one.at) for one in shown],
                    [one.estimate.point for one in shown],
                    label,
                    lower=[one.estimate.lower or None for one in shown],
                    upper=[one.estimate.upper for one in shown],
                    colour=colour,
                )
            )
    if faultless := [one for one in trend if not one.estimate.point and one.estimate.lower]:
        times = [localtime(one.at) for one in faultless]
        bounds = [one.estimate.lower for one in faultless]
        layers.append(Points(times, bounds, _("No failure: at least this"), colour=NAVY))
    if not layers:
        return None
    if levels := [one.rejectable for one in trend if one.rejectable]:
        layers.append(Rule(y=levels[-1], label=_("Rejectable, in the latest plan")))
    heights = [y for one in trend for y in _heights(one) if y]
    first, last = localtime(trend[0].at), localtime(trend[-1].at)
    margin = max((last - first) / 25, timedelta(days=2))
    return Chart(
        _("MTBF by campaign"),
        Axis(_("Decided"), low=first - margin, high=last + margin, dates=True),
        Axis(_("MTBF, h"), low=min(heights) / 1.6, high=max(heights) * 1.2, log=True),
        layers,
        description=_("Each decided campaign's estimate of the MTBF, with its bounds."),
        width=620,
        height=300,
    )


def _heights(shown: Shown) -> tuple[float | None, ...]:
    return shown.estimate.lower, shown.estimate.point, shown.estimate.upper, shown.rejectable
