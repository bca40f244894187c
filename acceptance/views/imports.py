from typing import Any

from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from acceptance.journal_columns import journal_columns
from acceptance.journal_files.reading import OPTIONS, JournalFile, read_journal
from acceptance.models.campaigns import Campaign, VerdictChoice
from acceptance.models.journal import LAYOUT_LABELS
from acceptance.services.imports import import_journal_file, preview_journal_file
from core.engine.numbers import fixed
from core.roles import Action
from core.tables.columns import Column
from core.tables.preview import Preview
from core.tables.questions import Question
from core.tables.reader import Table
from core.views.imports import ImportPage


class ImportJournal(ImportPage):
    requires = Action.LOG_ENTRY
    queryset = Campaign.objects.all()
    title = _("Import a journal file")
    intro = _("Its rows are added to what the campaign has logged already.")
    own_options = OPTIONS

    def get_columns(self) -> list[Column]:
        return journal_columns(self.object)

    def preview_table(self, table: Table, form: Any) -> Preview:
        file = read_journal(self.object, table)
        tried = preview_journal_file(self.actor, self.object, file)
        self._ask_arrangement(file)
        figures = [
            *(
                [(gettext("Test hours"), fixed(file.hours, 2))]
                if file.hours or not file.trials
                else ()
            ),
            *([(gettext("Trials"), fixed(file.trials))] if file.trials else ()),
            (gettext("Failures"), fixed(file.failures)),
            (gettext("Units"), fixed(len({draft.unit for draft in file.drafts}))),
            (gettext("Verdict with these rows"), str(VerdictChoice(tried.verdict).label)),
        ]
        return Preview(figures, [*file.notes, *tried.notes], tried.outlook)

    def import_table(self, table: Table, form: Any) -> Campaign:
        file = read_journal(self.object, table)
        self._ask_arrangement(file)
        import_journal_file(self.actor, self.object, file, self.progress)
        return self.object

    def _ask_arrangement(self, file: JournalFile) -> None:
        if file.arrangements and not file.problems:
            text = gettext("The rows have no times. How did the units run?")
            choices = {layout.value: str(LAYOUT_LABELS[layout]) for layout in file.arrangements}
            file.table.ask(Question("arrangement", text, choices))
