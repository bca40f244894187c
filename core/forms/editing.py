"""Forms that edit a record which somebody else may have changed since the page was opened."""

from collections.abc import Iterable

from django import forms


def remember_what_was_shown(form: forms.BaseForm, names: Iterable[str]) -> None:
    """`changed_data` then holds what this person changed, so that saving undoes nothing else.

    A script that posts no earlier values is compared with the record as it is now.
    """
    for name in form.fields.keys() & names:
        was_sent = form.add_initial_prefix(name) in form.data
        form.fields[name].show_hidden_initial = was_sent or not form.is_bound
