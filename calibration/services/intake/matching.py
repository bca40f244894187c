"""Finding each row's instrument and type in the register, or drafting those that are missing."""

from collections import defaultdict
from collections.abc import Mapping, Sequence

from django.utils.translation import gettext as _

from calibration.models.register import Instrument
from calibration.services.intake.identities import DESCRIBING, Identity, has_vague_heading
from calibration.services.intake.remarks import Remarks
from core.batches import each
from core.engine.errors import InputError
from core.tables.cells import quoted
from core.tables.problems import RowProblems
from core.tables.questions import Question
from core.tables.reader import Table
from plans.models.catalogue import InstrumentType

_LONGEST_CODE = 60


def type_of_every_row(
    table: Table, chosen: InstrumentType | None, remarks: Remarks
) -> InstrumentType | None:
    """The chosen type, unless the file names several and the user says to follow it."""
    named = sorted({name for name in table.values("type") if name}, key=_key)
    if chosen is None or not named:
        return chosen
    names = {"heading": quoted(table.columns["type"]), "type": chosen.code}
    if len(set(map(_key, named))) > 1:
        text = _("The column %(heading)s names several types, but %(type)s is chosen. Which holds?")
        choices = {"file": _("The file's types"), "chosen": _("All are %s") % chosen.code}
        return chosen if table.ask(Question("types", text % names, choices)) == "chosen" else None
    if _key(named[0]) not in (_key(chosen.code), _key(chosen.name)):
        text = _("The column %(heading)s says %(name)s. The chosen type, %(type)s, was taken.")
        remarks.general.append(text % (names | {"name": quoted(named[0])}))
    return chosen


class Catalogue:
    """The site's types, and unsaved ones for what a file names and the site lacks."""

    def __init__(self, chosen: InstrumentType | None) -> None:
        self.chosen = chosen
        types = [chosen] if chosen else list(InstrumentType.objects.all())
        self.by_id = {one.pk: one for one in types}
        self._as_spelt = {one.code: one for one in types}
        self._by_code = {_key(one.code): one for one in types}
        self._by_name = defaultdict(list)
        for one in types:
            self._by_name[_key(one.name)].append(one)
            self._by_name[_key(str(one))].append(one)

    def type_of(self, identity: Identity) -> InstrumentType | None:
        """By the type's column; failing that by the maker and model; failing that by the name."""
        if self.chosen:
            return self.chosen
        if identity.model and not identity.type:
            is_whole = _key(identity.model).startswith(_key(identity.maker))
            label = identity.model if is_whole else f"{identity.maker} {identity.model}"
            found = self._with_code(label) or self._with_code(identity.model, stored=True)
            return found or self._draft(label, identity.name or label)
        if not (label := identity.type or identity.name):
            return None
        named = self._by_name[_key(label)]
        found = self._with_code(label) or (named[0] if len(named) == 1 else None)
        is_code = any(map(str.isdigit, label)) and " " not in label
        return found or self._draft(label, (is_code and identity.name) or label)

    def _with_code(self, label: str, stored: bool = False) -> InstrumentType | None:
        found = self._as_spelt.get(label) or self._by_code.get(_key(_code(label)))
        return None if found and stored and not found.pk else found

    def _draft(self, label: str, name: str) -> InstrumentType:
        draft = InstrumentType(code=_code(label), name=" ".join(name.split())[:200])
        return self._by_code.setdefault(_key(draft.code), draft)


class Matcher:
    def __init__(
        self, table: Table, chosen: InstrumentType | None, remarks: Remarks, problems: RowProblems
    ) -> None:
        self.table = table
        self.remarks = remarks
        self.catalogue = Catalogue(chosen)
        self._serial_may_be_asset = has_vague_heading(table)
        self._by_serial: dict[str, list[Instrument]] = defaultdict(list)
        self._by_asset: dict[str, list[Instrument]] = defaultdict(list)
        self._matched: set[int] = set()
        self._serials: set[str] = set()
        self._problems = problems
        stored = Instrument.objects.order_by()
        for instrument in each(stored.filter(instrument_type=chosen) if chosen else stored):
            instrument.instrument_type = self.catalogue.by_id[instrument.instrument_type_id]
            self._index(instrument)

    def match(self, rows: Mapping[Identity, int]) -> dict[Identity, Instrument]:
        """`rows` has the first row of each identity. A new instrument is unsaved."""
        self._serials = {identity.serial for identity in rows}
        types = {identity: self.catalogue.type_of(identity) for identity in rows}
        # Fuller rows go first, so that the barer ones can find what those register.
        order = sorted(rows, key=lambda one: (types[one] is None, not one.serial, rows[one]))
        self._matched = {
            id(instrument)
            for identity in order
            for instrument in self._candidates(identity)
            if instrument.instrument_type is types[identity]
        }
        found = {one: self._instrument(one, types[one], rows[one]) for one in order}
        if rows and not any(types.values()) and not any(found.values()):
            message = _("Choose the type: the file has no column for the type, model or name.")
            raise InputError("instrument_type", message)
        return {identity: instrument for identity, instrument in found.items() if instrument}

    def _instrument(
        self, identity: Identity, kind: InstrumentType | None, row: int
    ) -> Instrument | None:
        candidates = self._candidates(identity)
        others = [one for one in candidates if not _contradicts(identity, one)]
        found = (
            [one for one in candidates if one.instrument_type is kind]
            or [one for one in others if kind is None or _confirms(identity, one)]
            or self._if_the_same(identity, row, others)
        )
        if len(found) > 1:
            message = _("Several instruments have this number. Give its type or serial number.")
        elif found:
            self._point_out(identity, row, found[0], kind)
            return found[0]
        elif any(one.instrument_type is kind for one in self._by_serial[identity.number]):
            message = _("This asset number is another instrument's serial. Give its own serial.")
        elif kind:
            return self._draft(identity, kind)
        else:
            message = _("This instrument is new, and the row gives no type, model or name.")
        self._problems.add(row, "", f"{identity.number}: {message}")
        return None

    def _candidates(self, identity: Identity) -> list[Instrument]:
        serial, asset = identity.serial, identity.asset_number
        if not serial:
            by_serial = [one for one in self._by_serial[asset] if not one.asset_number]
            return self._by_asset[asset] or by_serial
        if found := self._by_serial[serial]:
            return found
        if asset and asset not in self._serials:
            # An earlier file that had only asset numbers left them in place of serial numbers.
            return [one for one in self._by_serial[asset] if one.asset_number in ("", asset)]
        return self._by_asset[serial] if self._serial_may_be_asset and not asset else []

    def _if_the_same(
        self, identity: Identity, row: int, others: Sequence[Instrument]
    ) -> list[Instrument]:
        free = [one for one in others if one.pk and id(one) not in self._matched]
        if not free:
            return []
        text = _(
            "The register holds some of these numbers under other types: row %(row)d has "
            "%(number)s, which is a %(type)s there. Are they the same instruments?"
        ) % {"row": row, "number": quoted(identity.number), "type": free[0].instrument_type}
        choices = {"same": _("The same: they keep their types"), "other": _("Other instruments")}
        return free if self.table.ask(Question("known", text, choices)) == "same" else []

    def _point_out(
        self, identity: Identity, row: int, found: Instrument, kind: InstrumentType | None
    ) -> None:
        if identity.serial and identity.asset_number and identity.serial != found.serial:
            message = _("the register knows it by its asset number, and keeps that as its serial.")
            self.remarks.add(row, identity.number, message)
        if identity.type and found.instrument_type is not kind:
            self.remarks.add(row, str(found), _("it keeps the type that it has in the register."))

    def _draft(self, identity: Identity, kind: InstrumentType) -> Instrument:
        described = {name: getattr(identity, name) for name in DESCRIBING}
        draft = Instrument(instrument_type=kind, serial=identity.number, **described)
        self._index(draft)
        return draft

    def _index(self, instrument: Instrument) -> None:
        self._by_serial[instrument.serial].append(instrument)
        if instrument.asset_number:
            self._by_asset[instrument.asset_number].append(instrument)


def _pairs(identity: Identity, instrument: Instrument, *names: str) -> list[bool]:
    """For each of these that both give, whether they agree."""
    both = ((getattr(identity, name), getattr(instrument, name)) for name in names)
    return [_key(one) == _key(other) for one, other in both if one and other]


def _contradicts(identity: Identity, instrument: Instrument) -> bool:
    return not all(
        _pairs(identity, instrument, "asset_number") or _pairs(identity, instrument, "model")
    )


def _confirms(identity: Identity, instrument: Instrument) -> bool:
    names = ("asset_number",) if identity.type else ("asset_number", "model", "name")
    return any(_pairs(identity, instrument, *names))


def _code(label: str) -> str:
    return " ".join(label.split())[:_LONGEST_CODE].rstrip()


def _key(text: str) -> str:
    return " ".join(text.casefold().split())
