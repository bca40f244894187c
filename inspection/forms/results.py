"""The forms for a count and for one unit. A plan's terms decide their fields."""

import secrets
from dataclasses import replace
from typing import Any

from django import forms
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from acceptance.forms.fields import reason_field
from core.engine.digests import digest
from core.engine.errors import InputError
from core.engine.serials import write_serials
from core.forms import show_errors
from core.forms.serials import serials_in
from core.tables.words import FAIL, PASS
from inspection.engine.judging import ResultKind, Terms
from inspection.models.results import Result
from inspection.services.drafts import Draft

# No digits, yes or no: "1" could be a pass, or one defect.
_OUTCOMES = {word: word in PASS for word in (*PASS, *FAIL)}


class OutcomeField(forms.CharField):
    def to_python(self, value: Any) -> Any:
        word = (super().to_python(value) or "").casefold()
        if word and word not in _OUTCOMES:
            raise forms.ValidationError(gettext("Write ok or fail, or just p or f."))
        return _OUTCOMES.get(word)


class ResultForm(forms.Form):
    """With `corrects`, it starts from that result and asks for a reason."""

    kind: ResultKind
    title: Any
    use_required_attribute = False

    def __init__(
        self, terms: Terms, *args: Any, corrects: Result | None = None, **kwargs: Any
    ) -> None:
        super().__init__(*args, **kwargs)
        self.auto_id = f"{self.kind}_%s"
        self.terms = terms
        self.fields.update(self.own_fields())
        self.fields["description"] = forms.CharField(label=_("Note"), required=False)
        self.fields["nonce"] = forms.CharField(
            widget=forms.HiddenInput, required=False, initial=secrets.token_hex
        )
        if corrects:
            self.fields["reason"] = reason_field(_("Reason for the correction"))
            self.initial = self.initial_from(corrects)

    def own_fields(self) -> dict[str, forms.Field]:
        raise NotImplementedError

    def initial_from(self, result: Result) -> dict[str, Any]:
        found = {
            f"class_{i}": result.defects.get(n, 0) for i, n in enumerate(self.terms.class_names)
        }
        return found | {"description": result.description}

    def draft(self) -> Draft:
        raise NotImplementedError

    def drafts(self) -> list[Draft]:
        return [self.draft()]

    @property
    def key(self) -> str:
        """The same for a form that is sent twice, so that it counts once."""
        return digest(self.cleaned_data) if self.cleaned_data["nonce"] else ""

    def show(self, error: InputError) -> None:
        show_errors(self, self.by_own_fields(error))

    def by_own_fields(self, error: InputError) -> InputError:
        keyed: dict[str, list[str]] = {}
        for field, messages in error.messages.items():
            for message in messages:
                keyed.setdefault(self._field_for(field, message), []).append(message)
        return InputError.of(keyed)

    def _field_for(self, field: str, message: str) -> str:
        if field == "readings":
            names = enumerate(each.name for each in self.terms.characteristics)
            return next((f"reading_{i}" for i, n in names if message.startswith(f"{n}: ")), field)
        return "class_0" if field in ("defectives", "classes") else field

    def _class_fields(self, **options: Any) -> dict[str, forms.Field]:
        word = _("Defects") if self.terms.counts_defects else _("Defectives")
        return {
            f"class_{i}": forms.IntegerField(label=its.name or word, min_value=0, **options)
            for i, its in enumerate(self.terms.classes)
        }

    def _found(self) -> dict[str, Any]:
        typed = (self.cleaned_data.get(f"class_{i}") for i in range(len(self.terms.classes)))
        found = {n: d for n, d in zip(self.terms.class_names, typed, strict=True) if d is not None}
        if len(self.terms.classes) > 1:
            return {"classes": found}
        return {"defectives": next(iter(found.values()), None)}


class CountForm(ResultForm):
    kind, title = ResultKind.COUNT, _("A count")

    def own_fields(self) -> dict[str, forms.Field]:
        found = self._class_fields()
        for its, field in zip(self.terms.classes, found.values(), strict=True):
            if its.plan.sample_size < self.terms.sample_size:
                field.help_text = gettext("Only among the first %s drawn.") % its.plan.sample_size
        return {"count": forms.IntegerField(label=_("Units inspected"), min_value=1), **found}

    def initial_from(self, result: Result) -> dict[str, Any]:
        return super().initial_from(result) | {"count": result.count}

    def draft(self) -> Draft:
        typed = self.cleaned_data
        return Draft(count=typed["count"], description=typed["description"], **self._found())


class UnitForm(ResultForm):
    """It is also one row of the grid."""

    kind, title = ResultKind.UNIT, _("One unit")

    def __init__(self, *args: Any, takes_range: bool = False, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.takes_range = takes_range and not self.terms.characteristics
        self._serials: list[str] = []
        if self.takes_range:
            self.fields["unit"].help_text = _("Or a range with one result, such as A101-A120.")

    def own_fields(self) -> dict[str, forms.Field]:
        terms = self.terms
        fields: dict[str, Any] = {"unit": forms.CharField(label=_("Serial number"), required=False)}
        for i, each in enumerate(terms.characteristics):
            limits = {"data-lower": each.lower, "data-upper": each.upper}
            attrs = {name: str(limit) for name, limit in limits.items() if limit is not None}
            if each.lower is not None and each.lower >= 0:  # a phone's decimal keys have no minus
                attrs["inputmode"] = "decimal"
            fields[f"reading_{i}"] = forms.CharField(
                label=each.name,
                required=False,
                help_text=each.tolerance,
                widget=forms.TextInput(attrs),
            )
        if not terms.is_variables:
            fields["conforming"] = self._outcome_field()
        if len(terms.classes) > 1 or terms.counts_defects:
            fields |= self._class_fields(required=False, help_text=_("Defects found"))
        for field in fields.values():
            field.widget.attrs |= {"autocomplete": "off", "spellcheck": "false"}
        return fields

    def initial_from(self, result: Result) -> dict[str, Any]:
        listed = enumerate(self.terms.characteristics)
        return (
            {name: value or None for name, value in super().initial_from(result).items()}
            | {f"reading_{i}": result.readings.get(each.name) for i, each in listed}
            | {"unit": write_serials(filter(None, [result.unit]))}
            | {"conforming": {True: "ok", False: "fail", None: ""}[result.conforming]}
        )

    def draft(self) -> Draft:
        typed, listed = self.cleaned_data, enumerate(self.terms.characteristics)
        return Draft(
            unit=typed["unit"],
            conforming=typed.get("conforming"),
            readings={each.name: typed[f"reading_{i}"] for i, each in listed},
            description=typed["description"],
            **self._found(),
        )

    def drafts(self) -> list[Draft]:
        return [replace(self.draft(), unit=serial) for serial in self._serials]

    def clean_unit(self) -> str:
        self._serials = serials_in(self.cleaned_data["unit"], self.terms.sample_size)
        if len(self._serials) > 1 and not self.takes_range:
            raise forms.ValidationError(
                gettext(
                    "This is a range, and each unit needs its own result. In the grid, a range "
                    "fills the column. If it is one serial, put it in double quotes."
                )
            )
        return self._serials[0]

    def clean(self) -> dict[str, Any] | None:
        if not any(self.data.get(name, "").strip() for name in self.fields if name != "nonce"):
            raise forms.ValidationError(gettext("Enter the unit's result."))
        return super().clean()

    def _outcome_field(self) -> forms.Field:
        if self.terms.limited:
            label, choices = _("Other checks"), [("", _("No defect seen")), ("fail", _("Fail"))]
        else:
            label, choices = _("Result"), [("ok", _("Conforms")), ("fail", _("Defective"))]
        return OutcomeField(label=label, required=False, widget=forms.RadioSelect(choices=choices))


FORMS: dict[str, type[ResultForm]] = {form.kind: form for form in (CountForm, UnitForm)}


class VoidForm(forms.Form):
    reason = reason_field(_("Reason"))
    whole_sitting = forms.BooleanField(required=False)

    def __init__(self, *args: Any, sitting: int, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        label = gettext("Void all %s results that were entered together with it") % sitting
        self.fields["whole_sitting"].label = label
        if sitting < 2:
            del self.fields["whole_sitting"]
