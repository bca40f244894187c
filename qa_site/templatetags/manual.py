from django import template
from django.urls import reverse

from qa_site.manual.help import help_address

register = template.Library()


@register.simple_tag(takes_context=True)
def help_url(context: template.Context) -> str:
    """The part of the manual that explains the page; its contents on error pages and its own."""
    match = getattr(context.get("request"), "resolver_match", None)
    if match is None or match.view_name.startswith("manual"):
        return reverse("manual")
    method = match.kwargs.get("method") or getattr(context.get("analysis"), "method", "")
    return help_address(match, str(method))
