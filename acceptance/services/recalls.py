"""Ruling on results in doubt."""

from collections.abc import Collection

from django.db import transaction
from django.utils.translation import gettext as _

from acceptance.models.recalls import REASON_LENGTH, Ruling
from acceptance.protocols import all_recalls
from acceptance.queries.recalls import Recall, days_in_doubt
from calibration.models.register import Calibration
from core import audit
from core.engine.errors import InputError
from core.models.accounts import User
from core.roles import Action, require


def recalls_of(finding: Calibration) -> list[Recall]:
    found = all_recalls(instrument=finding.instrument_id, found_since=finding.date)
    return [recall for recall in found if recall.period.finding_id == finding.pk]


@transaction.atomic
def rule_on(
    actor: User, finding: Calibration, *, tests: Collection[str], outcome: str, reason: str
) -> list[Ruling]:
    """`tests` are keys such as `campaign:12`. Either all are ruled on or none."""
    require(actor, Action.JUDGE_DOUBT)
    reason = reason.strip()
    if outcome not in Ruling.Outcome:
        raise InputError("outcome", _("Choose “no effect” or “retest”."))
    if not 0 < len(reason) <= REASON_LENGTH:
        raise InputError("reason", _("Give the reason, in at most %s characters.") % REASON_LENGTH)
    chosen = _chosen(finding, tests)
    rulings = []
    for recall in chosen:
        first, last = days_in_doubt(recall.period, (recall.began, recall.ended))
        rulings.append(
            Ruling(
                finding=finding,
                test_kind=recall.test._meta.model_name,
                test_id=recall.test.pk,
                first_day=first,
                last_day=last,
                outcome=outcome,
                reason=reason,
                made_by=actor,
            )
        )
    Ruling.objects.bulk_create(rulings)
    said = {"outcome": outcome, "reason": reason, "tests": [recall.key for recall in chosen]}
    audit.record(actor, "finding.ruled_on", finding, after=said, seal=rulings)
    return rulings


def _chosen(finding: Calibration, tests: Collection[str]) -> list[Recall]:
    if not tests:
        raise InputError("tests", _("Choose at least one test."))
    in_doubt = {recall.key: recall for recall in recalls_of(finding)}
    if strangers := [key for key in tests if key not in in_doubt]:
        message = _("This finding does not put %s in doubt.")
        raise InputError("tests", message % ", ".join(strangers[:10]))
    return [in_doubt[key] for key in dict.fromkeys(tests)]
