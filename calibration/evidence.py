"""Recompute a calibration certificate from its evidence bundle, with no database or settings."""

from zipfile import ZipFile

from calibration.engine.measurement.points import Rule
from calibration.engine.measurement.sheet import Step, judge_sheet
from core.engine.text import gettext as _
from core.pdf.evidence import DECISION, Evidence, Report

CALIBRATION = "calibration"
PROCEDURE = "procedure.json"
READINGS = "readings.jsonl"
NAMES = (PROCEDURE, READINGS, DECISION)


def recompute(bundle: ZipFile) -> Report:
    evidence = Evidence(bundle, PROCEDURE, READINGS)
    procedure, stated = evidence.terms, evidence.decision
    if "record_id" not in stated:
        return evidence.report("withdrawn", _("The calibration's record was voided."), [], {})
    steps = [Step.from_json(point) for point in procedure["points"]]
    sheet = judge_sheet(Rule(procedure["rule"]), steps, evidence.facts)
    problems = []
    if evidence.facts != stated["readings"]:
        problems.append(_("The readings are not those that the audit trail sealed."))
    if (sheet.as_found, sheet.as_left) != (stated["as_found"], stated["as_left"]):
        problems.append(
            _("The certificate says %(as_found)s as found, %(as_left)s as left.") % stated
        )
    names = {"count": len(steps), "verdict": sheet.as_found.value}
    summary = _("That is as left. As found: %(verdict)s. Points: %(count)d.") % names
    return evidence.report(sheet.as_left.value, summary, problems, {})
