"""The page behind every import: upload or paste, preview, map columns, answer, import.

The file stays in the browser's form and is sent again at each step, so the site keeps nothing of
an import that was not finished. A long one is then handed to a worker.
"""

from collections.abc import Sequence
from dataclasses import replace
from datetime import timedelta
from typing import Any, ClassVar

from django.contrib import messages
from django.db.models import Model, QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render, resolve_url
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy, ngettext
from django_htmx.http import HttpResponseClientRedirect

from core.engine.errors import InputError
from core.engine.progress import Progress, unwatched
from core.forms import show_errors
from core.forms.imports import ImportForm
from core.models.imports import Upload
from core.roles import require
from core.services.imports import queue_upload, save_mapping, saved_mapping, with_mapping
from core.tables import limits
from core.tables.columns import Column
from core.tables.export import table_response
from core.tables.preview import Preview
from core.tables.problems import BadRowsError
from core.tables.questions import Options, UnsettledError
from core.tables.reader import Table, TableFile, read_table
from core.views.import_review import Review
from core.views.kit import FormPage

LONG_IMPORT_ROWS = 5000
_UPLOADS_LISTED_FOR = timedelta(days=7)
_NOT_KEPT = ("csrfmiddlewaretoken", "pasted", "file")
_SHARE_OF_READING = 0.2


class ImportPage(FormPage):
    """Set `requires`, `title` and `columns`, and call the service in `import_table`."""

    template_name = "core/imports/page.html"
    form_class: Any = ImportForm
    columns: ClassVar[Sequence[Column]] = ()
    own_options: ClassVar[tuple[str, ...]] = ()
    """The importer's own questions."""
    submit_label = gettext_lazy("Import")
    progress: Progress = staticmethod(unwatched)
    """For `import_table` to report to."""

    def get_columns(self) -> Sequence[Column]:
        return self.columns

    def template_columns(self) -> Sequence[Column]:
        return [column for column in self.get_columns() if not column.extra]

    def preview_table(self, table: Table, form: Any) -> Preview:
        """Run every check that `import_table` will, write nothing, and give the totals."""
        return Preview()

    def import_table(self, table: Table, form: Any) -> Model | str:
        """Call the service; return the row or the URL to show next.

        A worker may call this, so the request has no session and takes no messages.
        """
        raise NotImplementedError

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        if file_format := request.GET.get("template"):
            names = [column.title for column in self.template_columns()]
            return table_response("template", names, [], "xlsx" if file_format == "xlsx" else "csv")
        return super().get(request, *args, **kwargs)

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(
            columns=self.get_columns(),
            most_rows=limits.MAX_ROWS,
            most_megabytes=limits.MAX_UPLOAD_BYTES // limits.MEGABYTE,
            uploads=self._recent_uploads(),
            **kwargs,
        )

    def post(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        form, step = self.get_form(), request.POST.get("step", "import")
        # Answers belong to the file that they were given for.
        review = Review(self.get_columns(), self._options({} if step == "again" else request.POST))
        form.is_valid()
        try:
            if "content" in form.cleaned_data:
                file = self._open(form.cleaned_data["content"], review, step == "saved")
                review.table = table = file.read()
                is_long = len(table.rows) >= LONG_IMPORT_ROWS
                if form.is_valid() and (step != "import" or is_long):
                    review.outcome = self.preview_table(table, form)
                if form.is_valid() and step == "import":
                    outcome = self._queue(table, form) if is_long else self._import(table, form)
                    if request.POST.get("mapping") == "save":
                        save_mapping(self.actor, file)
                    return self._go_to(outcome)
        except UnsettledError as error:
            review.questions = error.questions
        except BadRowsError as error:
            review.problems = error.problems
        except InputError as error:
            show_errors(form, error)
        if step == "problems" and review.problems:
            rows = ((problem.row, problem.column, problem.message) for problem in review.problems)
            return table_response("bad-rows", [_("Row"), _("Column"), _("Cause")], rows, "csv")
        return self._review(form, review)

    def import_later(self, upload: Upload, progress: Progress) -> tuple[str, str]:
        """The worker's part: returns the address of the result, and a report."""
        require(self.actor, self.requires)
        form = self.get_form()
        if not form.is_valid():
            raise InputError.of(form.errors)
        options = replace(self._options(self.request.POST), given_at=upload.sent_at)
        table = read_table(form.cleaned_data["content"], self.get_columns(), options)
        self.progress = lambda share: progress(_SHARE_OF_READING + (1 - _SHARE_OF_READING) * share)
        self.progress(0)
        try:
            outcome: Any = self.import_table(table, form)
        except UnsettledError as error:  # the records have changed since the preview
            raise InputError.of({"file": [each.text for each in error.questions]}) from None
        return resolve_url(outcome), "\n".join([self._done_text(table), *table.notes])

    def _options(self, fields: Any) -> Options:
        return Options.among(fields, timezone.get_current_timezone(), self.own_options)

    def _open(self, content: bytes, review: Review, use_saved: bool) -> TableFile:
        file = TableFile(content, review.columns, review.options)
        review.saved = saved_mapping(file)
        if use_saved and review.saved:
            review.options = with_mapping(review.options, review.saved)
            file = TableFile(content, review.columns, review.options)
        review.layout = file.layout
        return file

    def _import(self, table: Table, form: Any) -> Model | str:
        outcome = self.import_table(table, form)
        messages.success(self.request, self._done_text(table))
        return outcome

    def _queue(self, table: Table, form: Any) -> Upload:
        file = form.cleaned_data["file"]
        return queue_upload(
            self.actor,
            self.request.get_full_path(),
            file.name if file else _("Pasted cells"),
            form.cleaned_data["content"],
            {name: values for name, values in self.request.POST.lists() if name not in _NOT_KEPT},
            len(table.rows),
        )

    def _done_text(self, table: Table) -> str:
        count = len(table.rows)
        text = ngettext("%(count)s row was imported.", "%(count)s rows were imported.", count)
        return str(self.done_message or text % {"count": f"{count:,}"})

    def _recent_uploads(self) -> QuerySet[Upload]:
        return Upload.objects.filter(
            address__startswith=self.request.path, sent_at__gt=timezone.now() - _UPLOADS_LISTED_FOR
        ).select_related("job", "sent_by")[:5]

    def _review(self, form: Any, review: Review) -> HttpResponse:
        review.errors = [
            f"{form[name].label}: {message}" if name in form.fields else message
            for name, texts in form.errors.items()
            for message in texts
        ]
        is_part = "HX-Request" in self.request.headers
        template = "core/imports/review.html" if is_part else self.template_name
        return render(self.request, template, self.get_context_data(form=form, review=review))

    def _go_to(self, outcome: Any) -> HttpResponse:
        if "HX-Request" in self.request.headers:
            return HttpResponseClientRedirect(resolve_url(outcome))
        return redirect(outcome)
