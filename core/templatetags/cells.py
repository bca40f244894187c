from django import template
from django_tables2 import Table

from core.views import cells, paging

register = template.Library()
register.simple_tag(cells.heading, name="table_heading")
register.simple_tag(paging.foot, name="table_foot")


@register.simple_tag(takes_context=True)
def table_body(context: template.Context, table: Table, has_ticks: object = False) -> str:
    table.context = context  # for columns that render a template
    return cells.body(table, has_ticks)
