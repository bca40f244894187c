from django import template

from core.views import cells, paging

register = template.Library()
register.simple_tag(cells.heading, name="table_heading")
register.simple_tag(cells.body, name="table_body")
register.simple_tag(paging.foot, name="table_foot")
