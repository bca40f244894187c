"""Reading a journal file for a campaign, without logging it."""

from datetime import UTC

from acceptance.journal_columns import journal_columns
from acceptance.journal_files.reading import read_journal
from core.tables.questions import Options
from core.tables.reader import read_table
from tests.acceptance.builders import a_campaign
from tests.plans.builders import approved_plan


class Campaigns:
    """Each is started when it is first needed."""

    def __init__(self):
        self.started = {}

    def read(self, data, answers=None, *, units="A", trials=False, zone=UTC):
        if (key := (tuple(units), trials)) not in self.started:
            plan = approved_plan(indicator="success_probability") if trials else None
            campaign = a_campaign(plan, units=list(units))
            self.started[key] = campaign, journal_columns(campaign)
        campaign, columns = self.started[key]
        data = data.encode() if isinstance(data, str) else data
        file = read_journal(campaign, read_table(data, columns, Options(answers or {}, zone)))
        if file.problems:
            raise file.refusal(None)
        return file


def totals(file):
    return round(file.hours + file.trials, 6), file.failures


def asked(error):
    return {question.option for question in error.value.questions}
