"""The calibration certificate, with what ISO/IEC 17025 clause 7.8.4 lists."""

from collections.abc import Iterator, Sequence

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from calibration.engine.measurement.points import Judged, Rule, Verdict, text
from calibration.engine.measurement.sheet import USUAL_K, Sheet, Step
from calibration.evidence import NAMES
from calibration.models.certificates import Certificate
from calibration.wording import limit_text, share_text
from core.duties import own_approval
from core.engine.numbers import DASH
from core.pdf.cover import Cover
from core.pdf.document import Column, Document, Row, Tone, moment
from core.protocols import sections

_TONES: dict[Verdict, Tone] = {Verdict.PASS: "good", Verdict.CONDITIONAL_PASS: "warning"}
_MOST_NAMED = 12


def compose_certificate(certificate: Certificate, issue: sections.Issue) -> Document:
    title = _("Calibration certificate") if certificate.record else _("Notice of withdrawal")
    subtitle = _("%(type)s · serial number %(serial)s") % certificate.particulars
    document = Document(title, issue.number, subtitle)
    cover = _statement(certificate) if certificate.record else _withdrawal(certificate)
    _add_item(cover, certificate, issue)
    document.open_with(cover, issue.public_check)
    if certificate.record:
        _add_results(document, certificate)
        _add_method(document, certificate)
        _add_traceability(document, certificate)
    _add_responsibility(document, certificate)
    sections.add_proof(document, issue, NAMES)
    return document


def _withdrawal(certificate: Certificate) -> Cover:
    words = _("Certificate %(number)s must no longer be relied on.\nReason: %(reason)s")
    names = {"number": certificate.replaces, "reason": certificate.reason}
    return Cover(_("Certificate withdrawn"), words % names, "bad")


def _statement(certificate: Certificate) -> Cover:
    sheet, procedure = certificate.sheet, certificate.procedure
    found = _summary([line.found for line in sheet.lines])
    headline, lines = sheet.as_left.label, [found, _("The instrument was not adjusted.")]
    if sheet.adjusted:
        headline = _("%s, after adjustment") % headline
        left = _summary([line.left for line in sheet.lines])
        lines = [_("As found: %s") % found, _("As left: %s") % left]
    cover = Cover(headline, "\n".join(lines), _TONES.get(sheet.as_left, "bad"))
    rule = procedure.decision_rule
    cover.part(_("Decision rule: %s") % rule.label.lower(), rule.statement)
    cover.detail(_("Points that did not pass"), _points_not_passed(sheet))
    if certificate.replaces:
        words = _("It replaces %(number)s, which must no longer be relied on. Reason: %(reason)s")
        names = {"number": certificate.replaces, "reason": certificate.reason}
        cover.notice(words % names, _("This is revision %s") % certificate.revision, "neutral")
    if sheet.as_found.in_tolerance is False:
        words = _("Measurements made with it since its last good calibration may be affected.")
        cover.notice(words, _("The instrument did not pass as found"))
    if warnings := certificate.particulars["warnings"]:
        cover.notice("\n".join(warnings), _("A standard was not in calibration"))
    own = own_approval(procedure.created_by, procedure.approved_by, _("the procedure"))
    sections.add_own_approvals(cover, [own])
    return cover


def _points_not_passed(sheet: Sheet) -> Iterator[str]:
    words = _("No. %(number)s, at %(point)s: as found %(found)s, as left %(left)s.")
    for line in sheet.lines:
        if {line.found.verdict, line.left.verdict} != {Verdict.PASS}:
            found, left = (
                f"{text(each.reading) or DASH} ({_verdict_text(each.verdict).lower()})"
                for each in (line.found, line.left)
            )
            yield words % {"number": line.number, "point": line.step, "found": found, "left": left}


def _summary(judged: Sequence[Judged]) -> str:
    """Such as: 198 of 200 points pass. Fail: no. 7, 12."""
    numbers = {
        verdict: [str(n) for n, each in enumerate(judged, 1) if each.verdict is verdict]
        for verdict in Verdict
    }
    counts = {"passing": len(numbers.pop(Verdict.PASS)), "count": len(judged)}
    words = ngettext(
        "%(passing)d of %(count)d point passes.",
        "%(passing)d of %(count)d points pass.",
        len(judged),
    )
    sentences = [words % counts]
    for verdict, points in reversed(numbers.items()):
        listed = ", ".join(points[:_MOST_NAMED])
        if len(points) > _MOST_NAMED:
            listed += " " + _("and %d more") % (len(points) - _MOST_NAMED)
        if points:
            names = {"verdict": _verdict_text(verdict), "points": listed}
            sentences.append(_("%(verdict)s: no. %(points)s.") % names)
    return " ".join(sentences)


def _verdict_text(verdict: Verdict) -> str:
    return _("No reading") if verdict is Verdict.INCOMPLETE else verdict.label


def _add_item(cover: Cover, certificate: Certificate, issue: sections.Issue) -> None:
    stated = certificate.particulars
    cover.part(_("Conditions"), stated["conditions"])
    cover.part(_("Remarks"), stated["remarks"])
    cover.facts(
        [
            (_("Laboratory"), stated["laboratory"]),
            (_("Customer"), stated["customer"]),
            (_("Instrument"), " · ".join(filter(None, (stated["type"], stated["name"])))),
            (_("Maker and model"), f"{stated['maker']} {stated['model']}".strip()),
            (_("Serial number"), stated["serial"]),
            (_("Asset number"), stated["asset_number"]),
            (_("Procedure"), f"{certificate.procedure.number} {certificate.procedure}"),
            (_("Calibrated on"), stated["date"]),
            (_("Due, as agreed"), stated["due_on"] if certificate.record else None),
            (_("Issued"), moment(issue.issued_at)),
        ]
    )


def _add_responsibility(document: Document, certificate: Certificate) -> None:
    def row(what: str, revision: Certificate) -> list[object]:
        return [what, sections.signing_name(revision.issued_by), moment(revision.issued_at)]

    rows = [row(_("Entered the readings"), certificate.worksheet.certificates.get(revision=1))]
    if certificate.replaces:
        rows.append(
            row(_("Corrected them") if certificate.record else _("Voided them"), certificate)
        )
    sections.add_responsibility(document, rows)


def _add_method(document: Document, certificate: Certificate) -> None:
    procedure = certificate.procedure
    document.section(_("Method"))
    words = _("Procedure %(number)s: %(procedure)s, approved by %(name)s on %(time)s.")
    names = {
        "number": procedure.number,
        "procedure": procedure,
        "name": procedure.approved_by,
        "time": procedure.approved_at and moment(procedure.approved_at),
    }
    document.text(words % names)
    if procedure.instructions:
        document.text(procedure.instructions)
    document.note(
        _(
            "The results relate only to this instrument, at the points listed and on the day of "
            "calibration. This certificate makes no claim of accreditation."
        )
    )


def _add_traceability(document: Document, certificate: Certificate) -> None:
    chain, others = certificate.particulars["chain"], certificate.particulars["other_standards"]
    document.section(_("Traceability"), room=120)
    if chain:
        document.text(
            _(
                "The results are traced through these standards, each followed by the standards "
                "behind it. The chain ends where the laboratory's register does."
            )
        )
        columns = [
            Column(_("Standard"), 4),
            Column(_("Calibrated"), 2),
            Column(_("By"), 4),
            Column(_("Certificate"), 3.2),
            Column(_("Status when used"), 4),
        ]
        rows = (
            Row(
                [
                    "– " * link["depth"] + link["standard"],
                    *(
                        link[name] or None
                        for name in ("calibrated_on", "laboratory", "certificate")
                    ),
                    ". ".join(filter(None, (link["status"], link["remark"]))),
                ],
                bold=not link["is_sound"],
            )
            for link in chain
        )
        document.table(columns, rows)
    if others:
        document.text(
            _("Standards outside the register, as the technician stated them: %s") % others
        )


def _add_results(document: Document, certificate: Certificate) -> None:
    sheet, rule = certificate.sheet, certificate.procedure.decision_rule
    heading = _("Results before adjustment") if sheet.adjusted else _("Results")
    document.section(heading, room=150)
    document.note(_legend(sheet))
    _add_table(document, rule, _("As found"), [(line.step, line.found) for line in sheet.lines])
    if sheet.adjusted:
        document.section(_("Results after adjustment"), room=120)
        _add_table(document, rule, _("As left"), [(line.step, line.left) for line in sheet.lines])


def _legend(sheet: Sheet) -> str:
    factor = _("k = 2")
    if any(line.step.k != USUAL_K for line in sheet.lines):
        factor = _("k = 2 unless another is shown")
    words = _(
        "The error is the reading less the nominal, which is the standard's value. U is the "
        "expanded uncertainty, with %s, for a coverage probability of about 95%%. All are in the "
        "point's unit. “Used” is the error's share of the tolerance."
    )
    return words % factor


def _add_table(
    document: Document, rule: Rule, stage: str, results: Sequence[tuple[Step, Judged]]
) -> None:
    steps, judged = zip(*results, strict=True)
    cells: dict[str, list[str | None]] = {
        _("No."): [str(number) for number in range(1, len(steps) + 1)],
        _("Point"): [step.name for step in steps],
        _("Unit"): [step.unit for step in steps],
        _("Nominal"): [text(step.point.nominal) for step in steps],
        stage: [text(each.reading) for each in judged],
        _("Error"): [text(each.error) for each in judged],
        _("Tolerance ±"): [limit_text(step.point.limit) for step in steps],
        _("Passes to ±"): [limit_text(each.acceptance_limit) for each in judged],
        "U": [_uncertainty(step) for step in steps],
        _("Used"): [share_text(each.share) for each in judged],
        _("Verdict"): [_verdict_text(each.verdict) for each in judged],
    }
    if rule is Rule.SIMPLE:
        del cells[_("Passes to ±")]
    if not any(step.name for step in steps):
        del cells[_("Point")]
    in_words = (_("Point"), _("Unit"), _("Verdict"))
    columns = [
        Column(
            name, _width(name, column, name in in_words), "left" if name in in_words else "right"
        )
        for name, column in cells.items()
    ]
    rows = zip(judged, zip(*cells.values(), strict=True), strict=True)
    document.table(columns, (Row(row, each.verdict is not Verdict.PASS) for each, row in rows))


def _uncertainty(step: Step) -> str:
    size = text(step.point.uncertainty)
    return f"{size}" if step.k == USUAL_K else f"{size} (k\u00a0{text(step.k)})"


def _width(heading: str, cells: Sequence[str | None], may_wrap: bool) -> float:
    """In characters, with the padding: a number must never break across lines."""
    longest = max(len(cell or "") for cell in cells)
    return 2.5 + max(*map(len, heading.split()), min(longest, 12) if may_wrap else longest)
