"""The period and the type that the dashboard is narrowed to."""

from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from typing import Any

from django import forms
from django.db.models import Q, QuerySet
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from acceptance.models.campaigns import Campaign, VerdictChoice
from core.forms import DateField
from core.views.filters import SENSIBLE_DAYS
from plans.models.catalogue import InstrumentType

DECIDED = (VerdictChoice.ACCEPT, VerdictChoice.REJECT, VerdictChoice.INCONCLUSIVE)


@dataclass(frozen=True)
class Scope:
    since: date
    until: date
    instrument_type: int | None = None

    @classmethod
    def of(
        cls,
        since: date | None = None,
        until: date | None = None,
        instrument_type: InstrumentType | None = None,
    ) -> "Scope":
        """Without dates, the period is this month and the eleven before it."""
        until = until or timezone.localdate()
        type_id = instrument_type.pk if instrument_type else None
        return cls(since or month_start(until, -11), until, type_id)

    @property
    def end(self) -> datetime:
        return start_of(self.until + timedelta(days=1))

    def during(self, field: str) -> Q:
        return Q(**{f"{field}__gte": start_of(self.since), f"{field}__lt": self.end})

    def of_type(self, field: str = "instrument_type") -> Q:
        return Q(**{field: self.instrument_type}) if self.instrument_type else Q()

    def decided_campaigns(self) -> QuerySet[Campaign]:
        return Campaign.objects.filter(self.during("decided_at"), self.of_type())

    def query(self, since: str = "since", until: str = "until") -> dict[str, Any]:
        """As a list page's filters, under the names that it has for the two days."""
        values = {since: self.since, until: self.until, "instrument_type": self.instrument_type}
        return {name: value for name, value in values.items() if value}


def start_of(day: date) -> datetime:
    return datetime.combine(day, time.min, timezone.get_current_timezone())


def month_start(day: date, months_later: int = 0) -> date:
    year, month = divmod(day.year * 12 + day.month - 1 + months_later, 12)
    return date(year, month + 1, 1)


class ScopeForm(forms.Form):
    since = DateField(label=_("From"), required=False, validators=SENSIBLE_DAYS)
    until = DateField(label=_("To"), required=False, validators=SENSIBLE_DAYS)
    instrument_type = forms.ModelChoiceField(
        InstrumentType.objects.all(), label=_("Type"), required=False, empty_label=_("All")
    )

    def clean(self) -> None:
        scope = Scope.of(**self.cleaned_data)
        if scope.since > scope.until:
            self.add_error("since", _("The period cannot begin after it ends."))

    def scope(self) -> Scope:
        """The default scope, if the form is wrong."""
        return Scope.of(**self.cleaned_data) if self.is_valid() else Scope.of()
