"""Recompute a protocol's verdict from its evidence bundle, with no database and no settings.

    python -m acceptance.engine.evidence BUNDLE.zip

The signed protocol names the SHA-256 of the plan, the journal and the decision. So the signature
vouches for those three files, and they are all that the verdict depends on.
"""

import math
import sys
from collections.abc import Sequence
from dataclasses import replace
from zipfile import ZipFile

from acceptance.engine import wording
from acceptance.engine.events import event_from
from acceptance.engine.outcome import Outcome, outcome_of
from acceptance.engine.terms import Terms
from acceptance.engine.verdict import judge_all
from core.engine.text import gettext as _
from core.pdf.evidence import (
    AUDIT,
    DECISION,
    JOURNAL,
    LARGEST_FILE,
    PLAN,
    PROTOCOL,
    Evidence,
    Report,
    run_command,
)

__all__ = [
    "AUDIT", "DECISION", "JOURNAL", "LARGEST_FILE", "PLAN", "PROTOCOL", "Report", "bears_out",
    "main", "recompute",
]  # fmt: skip


def bears_out(outcome: Outcome, verdict: str, volume: float, failures: int) -> bool:
    """Whether a recomputed outcome is the decision that was recorded."""
    if outcome.crossing is None or outcome.verdict != verdict:
        return outcome.verdict == verdict
    totals = outcome.crossing.totals
    return totals.failures == failures and math.isclose(totals.volume, volume, rel_tol=1e-8)


def recompute(bundle: ZipFile) -> Report:
    evidence = Evidence(bundle)
    decision, rules = evidence.decision, evidence.decision.get("rules", 1)
    all_terms = [replace(Terms.from_json(terms), rules=rules) for terms in evidence.terms["terms"]]
    judgements = judge_all(all_terms, [event_from(row) for row in evidence.facts])
    outcome, problems = outcome_of([judgement.crossing for judgement in judgements]), []
    if not bears_out(outcome, decision["verdict"], decision["volume"], decision["failures"]):
        message = _("The protocol says %(verdict)s at %(volume)s with %(failures)s failures.")
        problems.append(message % decision)
    summary = _("The journal has not reached a verdict.")
    if outcome.crossing:
        summary = wording.ended(all_terms[outcome.deciding], outcome.crossing)
    entries = {_("Entry %(number)s") % row: row for row in evidence.facts}
    return evidence.report(outcome.verdict.value, summary, problems, entries)


def main(argv: Sequence[str] | None = None) -> int:
    """Returns 0 if the bundle bears the protocol out, 1 if not, and 2 if it cannot be read."""
    return run_command(recompute, argv)


if __name__ == "__main__":
    sys.exit(main())
