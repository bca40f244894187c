"""The document that defends an approved interval to an auditor."""

from django.utils.translation import gettext as _

from calibration.charts.studies import study_chart
from calibration.engine.registry import METHODS
from calibration.engine.result import IntervalResult, trial_warning
from calibration.models.studies import Approval, Study
from calibration.queries.study_basis import record_facts
from calibration.wording import conclusion, days_text, input_facts, interval_text, months_text
from core import audit
from core.duties import own_approval
from core.engine.numbers import percent
from core.pdf.document import Column, Document, Signatory, moment
from core.protocols.sections import add_own_approvals


def justification(approval: Approval) -> Document:
    study = approval.study
    answer = IntervalResult.from_json(study.result or {})
    document = Document(
        _("Calibration interval justification"), approval.number, str(approval.instrument_type)
    )
    _add_decision(document, approval)
    _add_study(document, study, answer)
    _add_limits(document, approval, answer)
    _add_other_methods(document, approval)
    document.section(_("Approval"))
    meaning = _("Interval overridden by") if approval.is_override else _("Interval approved by")
    document.signatures(
        [
            Signatory(_("Study made by"), str(study.created_by), study.created_at),
            Signatory(meaning, str(approval.approved_by), approval.approved_at),
        ]
    )
    document.note(
        _("The audit trail at issue: event %(number)s, hash %(hash)s.") % audit.head()._asdict()
    )
    return document


def _add_decision(document: Document, approval: Approval) -> None:
    recommended = approval.study.recommended_months
    document.verdict(
        _("Calibrate every %s") % interval_text(approval.months, approval.is_trial),
        _("This interval overrides the study, for the reason below.")
        if approval.is_override
        else _("This is the interval that the study recommends."),
        "warning" if approval.is_override or approval.is_trial else "good",
    )
    if approval.is_trial and approval.study.answer:
        document.notice(trial_warning(approval.study.answer.reach_days or 0))
    own = own_approval(approval.study.created_by, approval.approved_by, _("this interval"))
    add_own_approvals(document, [own])
    document.section(_("Decision"))
    previous = approval.previous_months
    document.facts(
        [
            (_("Instrument type"), approval.instrument_type),
            (_("Approved interval"), months_text(approval.months)),
            (
                _("Recommended interval"),
                interval_text(recommended, approval.study.is_trial) if recommended else _("None"),
            ),
            (_("Previously approved"), months_text(previous) if previous else _("None")),
            (_("Reason"), approval.reason),
            (_("In force from"), moment(approval.approved_at)),
            (_("Due dates moved"), f"{approval.due_dates_moved:,}"),
        ]
    )


def _add_study(document: Document, study: Study, answer: IntervalResult) -> None:
    method, result = METHODS[study.method], study.result or {}
    document.section(_("Method and inputs"))
    document.facts(
        [
            (_("Method"), f"{_(method.title)}. {_(method.summary)}"),
            (_("Source"), _(method.source)),
            *record_facts(study),
            *input_facts(study),
            (_("Series of months"), ", ".join(map(str, result["series"]))),
            (
                _("Study"),
                _("Number %(id)s, engine version %(version)s")
                % {"id": study.pk, "version": result["engine_version"]},
            ),
        ]
    )
    document.section(_("Result"))
    document.text(conclusion(answer, study.recommended_months))
    if chart := study_chart(answer):
        document.chart(chart)
    for table in answer.tables:
        document.subsection(table.title)
        first, *others = table.header
        document.table([Column(first, 3), *(Column(h, 2, "right") for h in others)], table.rows)


def _add_limits(document: Document, approval: Approval, answer: IntervalResult) -> None:
    document.section(_("Assumptions and warnings"))
    document.bullets(answer.assumptions)
    for warning in answer.warnings:
        document.notice(warning)
    if changes := approval.study.changes_since():
        document.notice(
            _("Records entered or voided since the study, and not in it: %d.") % changes
        )
    document.text(
        _(
            "New results are checked every day against a share of %s in tolerance. The type is "
            "flagged if they contradict this interval."
        )
        % percent(approval.target, 4)
    )


def _add_other_methods(document: Document, approval: Approval) -> None:
    """So that a reader can see whether the most convenient answer was picked."""
    earlier = Study.objects.filter(
        instrument_type=approval.instrument_type,
        created_at__lte=approval.approved_at,
        result__isnull=False,
    )
    rows = [
        (
            str(study),
            moment(study.created_at),
            days_text(study.answer.interval_days) or None,
            days_text(study.answer.lower_days) or None,
            months_text(study.recommended_months) if study.recommended_months else None,
        )
        for study in earlier.exclude(pk=approval.study_id).latest_of_each_method()
        if study.answer
    ]
    if rows:
        document.section(_("Other studies of this type, the latest by each method"))
        figures = (_("Estimate"), _("90% bound"), _("Recommended"))
        columns = [Column(_("Study"), 4), Column(_("Date"), 3)]
        document.table([*columns, *(Column(name, 2, "right") for name in figures)], rows)
