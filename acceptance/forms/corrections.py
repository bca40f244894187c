"""Correcting an entry: the form that logged it, filled in, with a reason."""

from dataclasses import replace
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from acceptance.engine.events import EntryKind
from acceptance.forms.entries import ENTRY_FORMS, EntryForm, Subject
from acceptance.forms.fields import PositionsField, reason_field
from acceptance.models.journal import Entry
from acceptance.services.drafts import Draft
from acceptance.services.journal import draft_of

CORRECTABLE = frozenset(ENTRY_FORMS) - {EntryKind.IDLE}


def correction_form(subject: Subject, entry: Entry, data: Any = None) -> EntryForm:
    logged = draft_of(entry).given() | {"unit": entry.serial}
    form = ENTRY_FORMS[entry.kind](subject, data, initial=logged)
    for name in ("key", "hours_before", "target", "mode", "photo"):
        form.fields.pop(name, None)
    form.fields["at"].help_text = ""
    form.fields["reason"] = reason_field(_("Reason for the correction"))
    return form


def corrected(form: EntryForm, entry: Entry) -> Draft:
    """A time that was left alone keeps the seconds that the form does not show."""
    (draft,) = form.drafts()
    for name in ("at", "started_at"):
        logged = getattr(entry, name)
        if logged and getattr(draft, name) == logged.replace(second=0, microsecond=0):
            draft = replace(draft, **{name: logged})
    replaced = draft.replaced if "replaced" in form.fields else entry.replaced
    is_same_run = draft.hours == entry.hours and draft.unit in ("", entry.unit, entry.serial)
    meter = entry.meter if is_same_run and not draft.part else None
    return replace(draft, target=entry.target, replaced=replaced, meter=meter)


class VoidForm(forms.Form):
    reason = reason_field(_("Reason"), _("It stays in the journal, beside the voided entry."))


class PositionsForm(forms.Form):
    positions = PositionsField(
        label=_("Which trials failed"),
        help_text=_("Count from 1 within the batch, and separate with commas: 3, 17."),
    )
