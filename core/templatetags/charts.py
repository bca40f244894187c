from dataclasses import replace

from django import template
from django.utils.safestring import mark_safe
from reportlab.graphics.shapes import Drawing

from core.charts import BarChart, Chart, Figure, to_svg

register = template.Library()

PHONE_WIDTH = 340
_LEAST_ZOOM = 0.8


def chart(figure: Figure | Drawing | None, title: str = "", description: str = "") -> str:
    return mark_safe(to_svg(figure, title, description)) if figure else ""


@register.simple_tag(name="chart", takes_context=True)
def readable_chart(
    context: template.Context,
    figure: Figure | Drawing | None,
    title: str = "",
    description: str = "",
) -> str:
    """`{% chart path %}`, or `{% chart drawing title=_("Block diagram") %}`.

    Shrunk to a phone's width, its words could not be read. So it is drawn narrower there, and
    what cannot be drawn narrower scrolls. A cache of the result must vary on `on_phone`.
    """
    if not figure:
        return ""
    if context.get("on_phone") and isinstance(figure, Chart | BarChart):
        figure = replace(figure, width=min(figure.width, PHONE_WIDTH))
    drawing = figure if isinstance(figure, Drawing) else figure.drawing()
    if drawing is not figure:
        title, description = title or figure.title, description or figure.description
    # Inline styles are forbidden, so an empty picture holds the least width open.
    strut = f'<svg aria-hidden="true" width="{drawing.width * _LEAST_ZOOM:.0f}" height="0"></svg>'
    picture = chart(drawing, title, description)
    return mark_safe(f'<div class="chart-frame" tabindex="0">{picture}{strut}</div>')
