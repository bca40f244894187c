from django import template

from core.views import cells

register = template.Library()
register.simple_tag(cells.heading, name="table_heading")
register.simple_tag(cells.body, name="table_body")
