"""The columns that tell of one calibration."""

from django.utils.translation import gettext as _

from calibration.sheets import words
from calibration.sheets.months import DueDates
from core.tables import kinds
from core.tables.columns import Column
from core.tables.words import Text

AS_LEFT = ("left", "final", "after", "post", "returned", "outgoing", "после", "итоговый")

_CAL = r"(?:(?:re)?cal(?:ib(?:ration)?)?|(?:re)?calibrated|verification|verified)"
_FOUND = r"(?:(?:as )?(?:found|received)|incoming|initial|before(?: adj\w*)?|pre cal\w*)"
_LEFT = r"(?:(?:as )?(?:left|returned)|outgoing|final|after(?: adj\w*)?|post cal\w*)"
_OUTCOME = r"(?:results?|condition|status|pass fail|p f|in tol(?:erance)?)"
_VALUE = r"(?:value|reading|error|deviation)"
PLAIN_RESULTS = (
    *("result", "results", "pass/fail", "p/f", "passed", "outcome", "verdict", "cal result"),
    "overall result",
    *("calibration result", "last result", "результат", "результат поверки", "заключение", "годен"),
)
_FAILED = ("failed", "out of tolerance", "oot", "брак", "found out of tolerance", "as found oot")
_NOT_CALIBRATION = ("pm", "maintenance", "service", "warranty", "grr", "purchase", "return")
_DUE = (
    *("due", "next", "recall", "retest", "re test", "expiry", "expires", "expiration", "valid"),
    *("следующей", "действительно"),
)


def date() -> Column:
    return Column(
        "date",
        words.RegisterDates(),
        required=True,
        allow_blank=True,
        label=_("Calibration date"),
        synonyms=("cal date", "calibrated on", "last calibration", "дата калибровки"),
        patterns=(
            rf"(?:(?:last|latest) )?{_CAL} ?(?:date|on)|(?:last|latest) ?{_CAL}(?: ?date)?",
            rf"date (?:of )?(?:last )?(?:{_CAL}|performed|completed)",
            r"(?:дата )?(?:последн\w+ )?(?:поверк|калибровк)[аи]",
        ),
        vague=("date", "calibrated", "cal'd", "certified", "date certified", "дата"),
        hints=(
            "cal",
            "calibration",
            "calibrated",
            "inspection",
            "checked",
            "tested",
            "поверки",
            "калибровки",
        ),
        never=(*_DUE, *_NOT_CALIBRATION, "first", "previous", "prior", "scheduled", "planned"),
        help=_("The day of the calibration."),
        example="2026-03-02",
    )


def due() -> Column:
    return Column(
        "due_on",
        DueDates(),
        label=_("Next due"),
        synonyms=("due", "due date", "valid until", "expiry date", "действительно до"),
        patterns=(
            rf"(?:date (?:of )?)?next ?(?:{_CAL})? ?(?:due)? ?(?:date|on)?",
            rf"(?:date )?(?:{_CAL} ?)?(?:due|expiry|expires|expiration)(?: ?date| on| by)?",
            rf"due (?:date )?(?:for |of )?{_CAL}|valid (?:to|till|through)",
            r"(?:дата )?(?:следующ|очередн)\w+ (?:поверк|калибровк)[аи]",
        ),
        vague=("recall", "recall date", "next check", "next inspection", "next test"),
        hints=_DUE,
        never=(*_NOT_CALIBRATION, "days"),
        help=_("It holds until the next calibration, unless the type has an approved interval."),
    )


def result() -> Column:
    return Column(
        "result",
        words.AS_FOUND,
        label=_("Result as found"),
        synonyms=("as found", "as found result", "as found condition", "in tolerance"),
        patterns=(rf"{_FOUND} {_OUTCOME}|{_OUTCOME} {_FOUND}|as received|при поступлении",),
        vague=PLAIN_RESULTS,
        other_kinds=dict.fromkeys(_FAILED, words.AS_FOUND.opposite()),
        never=AS_LEFT,
        hints=("result", "found", "status", "condition", "arrival", "receipt", "received", "spec"),
        by_cells=True,
        help=_("Before any adjustment: pass, fail or cancelled. Empty if it is not known."),
    )


def final_result() -> Column:
    return Column(
        "final_result",
        words.AS_LEFT,
        label=_("Result as left"),
        synonyms=("as left", "as left condition", "final result"),
        patterns=(rf"{_LEFT} {_OUTCOME}|{_OUTCOME} {_LEFT}(?: cal\w*)?|as returned|при выпуске",),
        vague=PLAIN_RESULTS,
        other_kinds=dict.fromkeys(
            ("as left oot", "left out of tolerance"), words.AS_LEFT.opposite()
        ),
        never=("found", "received", "incoming", "initial", "before"),
        hints=("left", "final"),
        help=_("A fail bars the instrument from use. It is never taken for the result as found."),
    )


def measurements() -> tuple[Column, ...]:
    adjusted = Column(
        "adjusted",
        kinds.YES_NO,
        label=_("Adjusted"),
        synonyms=("adjustment", "was adjusted", "регулировка", "юстировка", "отрегулирован"),
        patterns=(r"adjust(?:ed|ments?) (?:made|required|y n|yes no)",),
        help=_("Yes or no. If empty: yes for a calibration, no for a check."),
    )
    as_found = Column(
        "as_found",
        kinds.NUMBER,
        label=_("As-found value"),
        synonyms=("found", "до регулировки", "при поступлении"),
        patterns=(rf"{_FOUND} {_VALUE}|{_VALUE} {_FOUND}",),
        help=_("The reading or error at one test point, before adjustment."),
    )
    as_left = Column(
        "as_left",
        kinds.NUMBER,
        label=_("As-left value"),
        synonyms=("left", "после регулировки", "при выпуске"),
        patterns=(rf"{_LEFT} {_VALUE}|{_VALUE} {_LEFT}",),
        help=_("The same, after adjustment."),
    )
    return adjusted, as_found, as_left


def job() -> Column:
    return Column(
        "kind",
        words.JOBS,
        label=_("Kind"),
        synonyms=("job kind", "job type", "service type", "вид работ", "вид работы"),
        vague=("type", "calibration type", "cal type", "event", "event type", "status"),
        default=words.Job.CALIBRATION,
        help=_("Calibration, check or cancelled. If empty: calibration."),
    )


def papers() -> tuple[Column, ...]:
    laboratory = Column(
        "laboratory",
        Text(max_length=200),
        label=_("Laboratory"),
        synonyms=(
            "lab",
            "cal lab",
            "calibration lab",
            "calibrated by",
            "calibration provider",
            "лаборатория",
        ),
        vague=("calibration by", "performed by", "provider", "vendor"),
        default="",
        help=_("Who did the work."),
    )
    certificate = Column(
        "certificate",
        Text(max_length=100),
        label=_("Certificate"),
        synonyms=("certificate number", "certificate no", "cert no", "свидетельство", "сертификат"),
        patterns=(r"(?:cal(?:ibration)? )?cert(?:ificate)?(?: (?:no|number|id|ref))?",),
        default="",
        help=_("The certificate's number."),
    )
    standards = Column(
        "standards",
        Text(max_length=500),
        label=_("Standards used"),
        synonyms=("calibration standard", "reference standard", "эталоны"),
        default="",
        help=_("What it was compared with."),
    )
    return laboratory, certificate, standards
