"""Bootstrap's markup for every form on the site."""

from typing import Any

from django import forms
from django.forms.renderers import TemplatesSetting
from django.utils.safestring import SafeString

from core.forms import markup


class BootstrapField(forms.BoundField):
    def as_field_group(self) -> SafeString:
        return self.render() if getattr(self.field, "template_name", None) else markup.field(self)

    def as_widget(self, widget: Any = None, attrs: Any = None, only_initial: bool = False) -> Any:
        plain = None if widget or attrs or only_initial else markup.plain_select(self)
        return plain or super().as_widget(widget, attrs, only_initial)

    def build_widget_attrs(self, attrs: Any, widget: Any = None) -> dict[str, Any]:
        widget = widget or self.field.widget
        attrs = super().build_widget_attrs(attrs, widget)
        classes = [attrs.get("class") or widget.attrs.get("class", ""), _css_class(widget)]
        if self.errors:
            classes.append("is-invalid")
        return {**attrs, "class": " ".join(filter(None, classes))}


def _css_class(widget: forms.Widget) -> str:
    if isinstance(widget, forms.RadioSelect):
        return "choices"
    if isinstance(widget, forms.CheckboxInput):
        return "form-check-input"
    return "form-select" if isinstance(widget, forms.Select) else "form-control"


class Renderer(TemplatesSetting):
    form_template_name = "core/forms/form.html"
    bound_field_class = BootstrapField

    def render(self, template_name: str, context: dict[str, Any], request: Any = None) -> str:
        write = markup.WRITERS.get(template_name)
        written = write(context["widget"]) if write else None
        return written or super().render(template_name, context, request)
