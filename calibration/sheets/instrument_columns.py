"""The columns that say which instrument a row is about, and describe it."""

from django.utils.translation import gettext as _

from calibration.sheets.intervals import Intervals
from calibration.sheets.words import IS_IN_USE, STATUSES, TypeNames
from core.tables import kinds
from core.tables.columns import Column
from core.tables.words import Text

SERIAL_OR_NAME = ("instrument", "gauge", "gage", "equipment", "device", "tool", "прибор")
"""Headings under which some plants keep a number, and others a name."""

_THING = r"(?:instrument|ga[u]?ge|equipment|equip|device|tool|asset|item)"
_NUMBER = r"(?:no|nr|num|number)"


def serial() -> Column:
    return Column(
        "instrument",
        kinds.SERIAL,
        label=_("Serial number"),
        synonyms=("serial", "serial no", "s/n", "заводской номер", "серийный номер", "зав №"),
        patterns=(
            rf"(?:(?:{_THING}|manufacturer|mfr|mfg) )?(?:serial|ser|s n)(?: {_NUMBER}| id)?",
        ),
        vague=SERIAL_OR_NAME,
        hints=("serial",),
        never=("standard", "reference", "master"),
        help=_("One that is not yet known is registered. Without one, the asset number serves."),
        example="00417",
    )


def type_name() -> Column:
    return Column(
        "type",
        TypeNames(),
        label=_("Instrument type"),
        synonyms=("type code", "тип си", "тип прибора"),
        patterns=(rf"{_THING} type|type of {_THING}",),
        vague=("type", "тип"),
        help=_(
            "Its code or name. Without one, the maker and model make the type, or else the name."
        ),
    )


def description() -> tuple[Column, ...]:
    name = Column(
        "name",
        Text(max_length=200),
        label=_("Name"),
        synonyms=("description", "nomenclature", "наименование", "наименование си", "название"),
        patterns=(rf"{_THING} (?:name|description|desc)|(?:name|description) of {_THING}",),
        vague=(*SERIAL_OR_NAME, "item", "category"),
        help=_("What people call it."),
    )
    asset_number = Column(
        "asset_number",
        kinds.SERIAL,
        label=_("Asset number"),
        synonyms=("asset", "asset id", "gage id", "instrument id", "инвентарный номер", "инв №"),
        patterns=(
            rf"(?!item){_THING} ?(?:{_NUMBER}|id|tag|code)(?: {_NUMBER})?",
            rf"(?:inventory|inv|control|tag|identification) (?:{_NUMBER}|id)",
        ),
        vague=("id", "id no", "id number", "tag", "code", "ref", "register number", "item id"),
        help=_("The plant's own number for it."),
    )
    maker = Column(
        "maker",
        Text(max_length=200),
        label=_("Maker"),
        synonyms=("manufacturer", "make", "brand", "mfr", "mfg", "изготовитель", "производитель"),
        help=_("Who made it."),
    )
    model = Column(
        "model",
        Text(max_length=200),
        label=_("Model"),
        synonyms=("model number", "model no", "make/model", "type/model", "модель", "модификация"),
        vague=("part number", "part no", "p/n"),
        help=_("The maker's designation."),
    )
    owner = Column(
        "owner",
        Text(max_length=200),
        label=_("Owner"),
        synonyms=("custodian", "responsible", "assigned to", "ответственный", "владелец"),
        vague=("department", "dept", "user", "подразделение"),
        help=_("Who answers for it."),
    )
    return name, asset_number, maker, model, owner


def location() -> Column:
    return Column(
        "location",
        Text(max_length=200),
        label=_("Location"),
        synonyms=("current location", "storage location", "room", "место", "место установки"),
        vague=("department", "dept", "area", "подразделение"),
        help=_("Where the instrument is kept."),
    )


def interval() -> Column:
    return Column(
        "initial_months",
        Intervals(),
        label=_("Interval"),
        synonyms=("interval months", "interval in use", "мпи", "межповерочный интервал"),
        patterns=(
            r"(?:(?:re)?cal(?:ib(?:ration)?)? )?(?:interval|freq(?:uency)?|cycle|period(?:icity)?)"
            r"(?: of calibration)?(?: in)?(?: (?:days?|w(?:ee)?ks?|mo(?:nth)?s?|y(?:ea)?rs?))?",
            r"(?:мпи|периодичность(?: поверки| калибровки)?)(?: мес\w*| лет)?",
        ),
        vague=("frequency", "cycle", "period", "months"),
        hints=("interval", "freq", "интервал"),
        never=("pm", "maintenance", "range", "hz", "khz", "mhz", "ghz", "scale", "confidence"),
        help=_("The interval in use. It holds until one is approved for the type."),
        example="12 months",
    )


def status() -> Column:
    return Column(
        "status",
        STATUSES,
        label=_("Status"),
        synonyms=("state", "статус", "состояние"),
        patterns=(rf"(?:{_THING}|current|service) status",),
        other_kinds=dict.fromkeys(("active", "is active", "in use"), IS_IN_USE),
        vague=("status", "state", "статус", "состояние"),
        help=_("In service, out of service or retired. Current and overdue are in service."),
    )


def use_factor() -> Column:
    return Column(
        "use_factor",
        kinds.NUMBER,
        label=_("Use factor"),
        synonyms=("коэффициент использования",),
        vague=("usage",),
        help=_("The share of the calendar that it operates."),
        example="0.25",
    )
