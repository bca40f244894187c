"""Recompute any protocol from its evidence bundle, with no database and no settings.

python -m inspection.evidence BUNDLE.zip
"""

import json
import sys
from collections.abc import Callable, Iterator, Sequence
from io import BytesIO
from zipfile import ZipFile

from acceptance.engine import evidence as campaign_evidence
from calibration import evidence as calibration_evidence
from core.engine.digests import row_seal
from core.engine.text import gettext as _
from core.pdf.evidence import DECISION, Evidence, Report, Row, bundle_name, read, run_command
from inspection.engine.drawing import draw_units
from inspection.engine.judging import Judgement, Terms, judge, result_from
from plans.engine.boundary import Verdict

INSPECTION = "inspection"
RELEASE = "release"
LOT = "lot.json"
BASES = "bases.jsonl"


def recompute(bundle: ZipFile) -> Report:
    return _BY_KIND[_stated(bundle).get("kind", "campaign")](bundle)


def bears_out(judgement: Judgement, decision: Row) -> bool:
    """Whether a recomputed judgement is the decision with these sealed columns."""
    stated = decision["verdict"], decision["volume"], decision["failures"], decision["pinned"]
    found = judgement.verdict, judgement.inspected, judgement.defectives, judgement.to_json()
    return stated == found


def _inspection(bundle: ZipFile) -> Report:
    evidence = Evidence(bundle)
    plan, decision = evidence.terms, evidence.decision
    terms = Terms.from_json(plan["terms"])
    judgement = judge(terms, map(result_from, evidence.facts), decision.get("rules", 1))
    problems = []
    if not bears_out(judgement, decision):
        text = _("The protocol says %(verdict)s, with %(failures)s defective in %(volume)s.")
        problems.append(text % decision)
    if plan["drawn"] != draw_units(plan["lot_size"], terms.sample_size, plan["seed"]):
        problems.append(_("The seed does not give the units that were drawn."))
    sealed = {_("Result %(number)s") % row: row for row in evidence.facts}
    return evidence.report(judgement.verdict.value, judgement.outlook, problems, sealed)


def _release(bundle: ZipFile) -> Report:
    evidence = Evidence(bundle, LOT, BASES)
    bases, lot = evidence.facts, evidence.terms["number"]
    if evidence.decision.get("is_withdrawal"):
        return evidence.report("withdrawn", _("Lot %s is no longer released.") % lot, [], {})
    problems = [problem for basis in bases for problem in _basis_problems(bundle, basis)]
    accepting = [basis["number"] for basis in bases if basis["counts"]]
    if not accepting:
        problems.append(_("The release rests on no acceptance."))
    names = {"lot": lot, "numbers": ", ".join(accepting)}
    sealed = {_("The reference to %(number)s") % basis: basis for basis in bases}
    summary = _("Lot %(lot)s was accepted in %(numbers)s.") % names
    return evidence.report("released", summary, problems, sealed)


def _basis_problems(bundle: ZipFile, basis: Row) -> Iterator[str]:
    number = basis["number"]
    if bundle_name(number) not in bundle.namelist():
        yield _("The evidence of %s is missing.") % number
        return
    with ZipFile(BytesIO(read(bundle, bundle_name(number)))) as enclosed:
        if row_seal(_stated(enclosed)["decision"]) != basis["seal"]:
            yield _("The evidence of %s is that of another decision.") % number
            return
        report = recompute(enclosed)
    yield from (f"{number}: {problem}" for problem in report.problems)
    if basis["counts"] and report.verdict != Verdict.ACCEPT:
        yield _("%s does not accept the lot.") % number


def _stated(bundle: ZipFile) -> Row:
    return dict(json.loads(read(bundle, DECISION)))


_BY_KIND: dict[str, Callable[[ZipFile], Report]] = {
    "campaign": campaign_evidence.recompute,
    calibration_evidence.CALIBRATION: calibration_evidence.recompute,
    INSPECTION: _inspection,
    RELEASE: _release,
}


def main(argv: Sequence[str] | None = None) -> int:
    return run_command(recompute, argv)


if __name__ == "__main__":
    sys.exit(main())
