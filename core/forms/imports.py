from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from core.tables.limits import MAX_UPLOAD_BYTES


class ImportForm(forms.Form):
    """A file or pasted cells. A subclass adds whatever else its import needs."""

    file = forms.FileField(
        label=_("File"),
        required=False,
        widget=forms.FileInput(attrs={"accept": ".csv,.tsv,.txt,.xlsx,.xlsm,.xls,.ods"}),
        help_text=_("CSV, TSV, XLSX, XLS or ODS, saved in any language's format."),
    )
    pasted = forms.CharField(
        label=_("Or paste cells from a spreadsheet"),
        required=False,
        strip=False,  # a leading tab is an empty cell
        widget=forms.Textarea(attrs={"rows": 4, "wrap": "off", "spellcheck": "false"}),
        help_text=_("Include the row of column names."),
    )

    def clean(self) -> dict[str, Any]:
        values = self.cleaned_data
        file, pasted = values.get("file"), values.get("pasted", "")
        if file and pasted.strip():
            self.add_error("pasted", _("A file is chosen too. Clear one of the two."))
        elif file or pasted.strip():
            values["content"] = file.read(MAX_UPLOAD_BYTES + 1) if file else pasted.encode()
        elif not self.has_error("file") and not self.has_error("pasted"):
            self.add_error("file", _("Choose a file, or paste cells below."))
        return values
