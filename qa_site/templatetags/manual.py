from django import template
from django.urls import reverse

from qa_site.manual.help import help_address
from qa_site.manual.library import address_of

register = template.Library()


@register.simple_tag(takes_context=True)
def help_url(context: template.Context) -> str:
    """The part of the manual that explains the page; its contents on error pages and its own."""
    match = getattr(context.get("request"), "resolver_match", None)
    if match is None or match.view_name.startswith("manual"):
        return reverse("manual")
    if match.view_name == "home" and len(roles := context["request"].user.roles) == 1:
        return address_of(f"roles/{roles[0]}")
    method = match.kwargs.get("method") or getattr(context.get("analysis"), "method", "")
    return help_address(match, str(method))
