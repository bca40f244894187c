"""From a system's JSON to its model, with a message for each thing that is wrong."""

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import fields, replace
from typing import Any

from core.engine.errors import InputError
from core.engine.numbers import number
from core.engine.text import gettext as _
from plans.engine.requirement import is_finite
from plans.engine.systems.chains import check_size
from plans.engine.systems.model import (
    CERTAIN,
    Block,
    EarlierTest,
    Part,
    Record,
    Restart,
    Span,
    System,
    every_block,
)

MAX_PARTS = 200
MAX_BLOCKS = 200
MAX_DEPTH = 4
MAX_MEMBERS = 10_000
MAX_EARLIER_TESTS = 1_000
MAX_NAME = 100
MAX_RATE = 1e4
MAX_HOURS = 1e9
MAX_MEAN_HOURS = 1e12

DEFINITION_KEYS = ("parts", "blocks", "restart", "mission_hours", "earlier_tests")

_BLOCK_KEYS = ("part", "blocks", *(item.name for item in fields(Block) if item.name != "member"))
_MEAN_TIMES = {"failure_rate": "mtbf", "repair_rate": "repair_hours"}
_HOURS = ("hours", "repair_hours")
_COUNTS = ("failures", "switchovers", "failed_switchovers", "standby_failures", "hidden_failures")


def read_system(definition: Mapping[str, Any]) -> System:
    """Read `parts`, `blocks`, and optionally `restart`, `mission_hours` and `earlier_tests`."""
    return _Reader().system(definition)


class _Item:
    """One JSON object. A bad value is noted and replaced by its default, so reading goes on."""

    def __init__(self, data: Any, keys: Iterable[str], place: str, faults: list[str]) -> None:
        self.place, self.faults = place, faults
        self.data: Mapping[str, Any] = data if isinstance(data, Mapping) else {}
        if not isinstance(data, Mapping):
            self.fault(_("expected an object with named fields."))
        for key in sorted(set(self.data) - set(keys), key=str)[:3]:
            self.fault(
                _("there is no field %(key)s. The fields are: %(keys)s.")
                % {"key": ascii(key)[:MAX_NAME], "keys": ", ".join(keys)}
            )

    def fault(self, message: str) -> None:
        self.faults.append(f"{self.place}: {message}")

    def text(self, key: str, default: str = "") -> str:
        value = self.data.get(key)
        if value in (None, ""):
            if not default:
                self.fault(_("give the %(key)s.") % {"key": key})
            return default
        if isinstance(value, str) and 0 < len(value.strip()) <= MAX_NAME and value.isprintable():
            return value.strip()
        self.fault(
            _("%(key)s must be one line of text, of 1 to %(most)s characters.")
            % {"key": key, "most": MAX_NAME}
        )
        return default

    def number(self, key: str, default: Any, least: float, most: float, whole: bool = False) -> Any:
        value = self.data.get(key)
        if value is None:
            return default
        if is_finite(value) and least <= value <= most and (not whole or value == int(value)):
            return int(value) if whole else float(value)
        if whole:
            message = _("%(key)s must be a whole number from %(least)s to %(most)s.")
        else:
            message = _("%(key)s must be a number from %(least)s to %(most)s.")
        self.fault(message % {"key": key, "least": number(least), "most": number(most)})
        return default

    def span(self, key: str, default: Span, limit: float) -> Span:
        value = self.data.get(key)
        if value is None:
            return default
        ends = value if isinstance(value, list | tuple) else [value, value]
        if len(ends) != 2 or not all(e is None or (is_finite(e) and 0 <= e <= limit) for e in ends):
            self.fault(
                _("%(key)s must be a number from 0 to %(most)s, or a range [least, most] of them.")
                % {"key": key, "most": number(limit)}
            )
            return default
        span = Span(float(ends[0] or 0), default.most if ends[1] is None else float(ends[1]))
        if span.least > span.most:
            self.fault(_("the ends of the range for %(key)s are swapped.") % {"key": key})
        return span

    def rate(self, key: str, time_key: str) -> Span:
        """Given as itself, or as the mean time that is its inverse."""
        if self.data.get(time_key) is None:
            return self.span(key, Span(), MAX_RATE)
        if self.data.get(key) is not None:
            self.fault(_("give %(rate)s or %(time)s, not both.") % {"rate": key, "time": time_key})
        hours = self.span(time_key, Span(), MAX_MEAN_HOURS)
        if any(end < 1 / MAX_RATE for end in (hours.least or hours.most, hours.most)):
            message = _("%(key)s must be at least %(least)s hours.")
            self.fault(message % {"key": time_key, "least": number(1 / MAX_RATE)})
            return Span()
        return Span(1 / hours.most, 1 / hours.least if hours.least else math.inf)


class _Reader:
    def __init__(self) -> None:
        self.faults: dict[str, list[str]] = defaultdict(list)
        self.parts: dict[str, Part] = {}
        self.block_count = 0

    def system(self, definition: Mapping[str, Any]) -> System:
        for place, data in enumerate(_listed(definition, "parts", MAX_PARTS), 1):
            self._part(data, place)
        blocks = self._series(_listed(definition, "blocks", MAX_BLOCKS), ())
        if not self.faults["parts"] and not self.faults["blocks"]:
            self._check_names(blocks)
        restart = definition.get("restart") or Restart.WHEN_ABLE
        if restart not in list(Restart):
            message = _("Choose one of: %(names)s.") % {"names": ", ".join(Restart)}
            self.faults["restart"].append(message)
        whole = _Item(definition, definition, _("Mission"), self.faults["mission_hours"])
        mission_hours = whole.number("mission_hours", None, 1e-6, MAX_HOURS)
        self._raise_faults()
        system = System(
            parts=tuple(self.parts.values()),
            blocks=blocks,
            restart=Restart(restart),
            mission_hours=mission_hours,
        )
        check_size(system)
        if not definition.get("earlier_tests"):
            return system
        rows = enumerate(_listed(definition, "earlier_tests", MAX_EARLIER_TESTS), 1)
        earlier_tests = tuple(self._earlier_test(data, place, system) for place, data in rows)
        self._raise_faults()
        return replace(system, earlier_tests=earlier_tests)

    def _raise_faults(self) -> None:
        if faults := {field: texts[:20] for field, texts in self.faults.items() if texts}:
            raise InputError.of(faults)

    def _part(self, data: Any, place: int) -> None:
        keys = [*(item.name for item in fields(Part)), *_MEAN_TIMES.values()]
        item = _Item(data, keys, _("Part %(place)s") % {"place": place}, self.faults["parts"])
        name = item.text("name")
        if name in self.parts:
            item.fault(_("the name “%(name)s” is already taken.") % {"name": name})
        rates = [item.rate(key, time_key) for key, time_key in _MEAN_TIMES.items()]
        if name:
            self.parts[name] = Part(name, *rates)

    def _series(self, blocks: list[Any], path: tuple[int, ...]) -> tuple[Block, ...]:
        return tuple(self._block(data, (*path, place)) for place, data in enumerate(blocks, 1))

    def _block(self, data: Any, path: tuple[int, ...]) -> Block:
        self.block_count += 1
        if self.block_count > MAX_BLOCKS or len(path) > MAX_DEPTH:
            raise InputError(
                "blocks",
                _("A system may have %(blocks)s blocks, nested %(depth)s deep at most.")
                % {"blocks": MAX_BLOCKS, "depth": MAX_DEPTH},
            )
        place = ".".join(map(str, path))
        label = _("Block %(place)s") % {"place": place}
        item = _Item(data, _BLOCK_KEYS, label, self.faults["blocks"])
        member = self._member(item, path)
        standby = item.number("standby", 0, 0, MAX_MEMBERS, whole=True)
        return Block(
            # Journals refer to this name, so it must not depend on the language.
            name=item.text("name", member.name if isinstance(member, Part) else f"#{place}"),
            member=member,
            working=item.number("working", 1, 1, MAX_MEMBERS, whole=True),
            standby=standby,
            load=item.number("load", 1.0, 0, 1),
            crews=item.number("crews", 1, 1, MAX_MEMBERS, whole=True),
            switch_success=item.span("switch_success", CERTAIN, 1),
            switch_hours=item.number("switch_hours", 0.0, 0, MAX_HOURS),
            detection=item.span("detection", CERTAIN, 1),
            detection_hours=item.number("detection_hours", math.inf, 1e-6, MAX_HOURS),
            spares=item.number("spares", None, 0, MAX_MEMBERS, whole=True),
            weights=_weights(item, standby),
        )

    def _member(self, item: _Item, path: tuple[int, ...]) -> Part | tuple[Block, ...]:
        inner = item.data.get("blocks")
        if (item.data.get("part") is None) == (inner is None):
            item.fault(_("give either a part or a list of inner blocks as its member."))
        elif inner is None:
            name = item.text("part")
            if name in self.parts:
                return self.parts[name]
            if name:
                item.fault(
                    _("there is no part “%(name)s”. The parts are: %(names)s.")
                    % {"name": name, "names": ", ".join(list(self.parts)[:20])}
                )
        elif isinstance(inner, list) and inner:
            return self._series(inner, path)
        else:
            item.fault(_("its member must have at least one inner block."))
        return ()

    def _check_names(self, blocks: tuple[Block, ...]) -> None:
        used = {part.name for block in blocks for part in block.parts}
        self.faults["parts"] += [
            _("No block uses the part “%(name)s”. Use it, or remove it.") % {"name": name}
            for name in self.parts
            if name not in used
        ]
        chances: dict[str, set[tuple[Span, Span]]] = defaultdict(set)
        for block in every_block(blocks):
            if block.standby:
                chances[block.name].add((block.switch_success, block.detection))
        self.faults["blocks"] += [
            _(
                "Blocks named “%(name)s” share their switch-over statistics, but their ranges "
                "differ. Give them different names."
            )
            % {"name": name}
            for name, found in chances.items()
            if len(found) > 1 and not all(span.known for pair in found for span in pair)
        ]

    def _earlier_test(self, data: Any, place: int, system: System) -> EarlierTest:
        label = _("Earlier test %(place)s") % {"place": place}
        keys = ("source", "part", *_HOURS, *_COUNTS, "repairs")
        item = _Item(data, keys, label, self.faults["earlier_tests"])
        source, name = item.text("source"), item.text("part")
        test = Record(
            **{key: item.number(key, 0.0, 0, MAX_HOURS) for key in _HOURS},
            **{key: item.number(key, 0, 0, 1e6, whole=True) for key in _COUNTS},
        )
        timed = test.failures if test.repair_hours else 0
        test = test._replace(repairs=item.number("repairs", timed, 0, test.failures, whole=True))
        part = self.parts.get(name)
        if (test.hours or test.failures) and not part:
            item.fault(_("there is no part “%(name)s”.") % {"name": name})
        if (test.switchovers or test.standby_failures) and not any(
            block.name == name for block in system.redundant
        ):
            item.fault(_("there is no block “%(name)s” with standby.") % {"name": name})
        if not (test.hours or test.switchovers or test.standby_failures) or (
            test.failures and not test.hours
        ):
            item.fault(_("give the hours that the part ran."))
        if test.repair_hours and not test.repairs:
            item.fault(_("there are repair hours, but no failures."))
        if test.failed_switchovers > test.switchovers:
            item.fault(_("more switch-overs failed than were made."))
        if test.hidden_failures > test.standby_failures:
            item.fault(_("more standby failures were hidden than occurred."))
        return EarlierTest(source, name, test)


def _listed(definition: Mapping[str, Any], key: str, most: int) -> list[Any]:
    items = definition.get(key)
    if not isinstance(items, list) or not 1 <= len(items) <= most:
        raise InputError(key, _("Give a list of 1 to %(most)s items.") % {"most": number(most)})
    return items


def _weights(item: _Item, standby: int) -> tuple[float, ...]:
    weights = item.data.get("weights")
    if weights is None:
        return ()
    if not isinstance(weights, list) or not all(is_finite(w) and 0 <= w <= 1 for w in weights):
        item.fault(_("weights must be a list of numbers from 0 to 1, such as [1, 0.7]."))
        return ()
    if len(weights) > standby:
        item.fault(
            _("there are %(weights)s weights, but it works with at most %(standby)s failed.")
            % {"weights": len(weights), "standby": standby}
        )
    elif weights != sorted(weights, reverse=True):
        item.fault(_("weights are for 1, 2, ... members failed, so they cannot rise."))
    return tuple(map(float, weights))
