"""A duplicated computer complex, from its model to its protocol."""

import math
from collections.abc import Iterator
from datetime import datetime, timedelta
from itertools import groupby
from typing import Any

import numpy as np
from django.utils import timezone

from acceptance.services.campaigns import start_campaign
from acceptance.services.drafts import Draft
from acceptance.services.journal import add_entries
from core import jobs
from plans.designs import Designer
from plans.engine.requirement import Requirement
from plans.engine.systems import computer_complex
from plans.engine.systems.model import Block, Part
from plans.models.catalogue import InstrumentType
from plans.models.plans import Plan
from plans.models.systems import System
from plans.services.catalogue import register_type
from plans.services.plans import approve_plan, design_plan
from plans.services.requirements import state_requirement
from plans.services.systems import DEFINITION_KEYS, model_system
from qa_site.demo.clock import clock_at
from qa_site.demo.staff import Staff

_WEEK = timedelta(weeks=1)
_HOURS_A_WEEK = 163
_PLACE = "Computer hall, under the acceptance workload"


def slow_designs() -> list[tuple[Designer, str]]:
    """The plan takes seconds of simulation."""
    stated = computer_complex.in_production()
    definition = {key: stated[key] for key in DEFINITION_KEYS if stated.get(key)}
    return [(Designer(Requirement.of(**computer_complex.REQUIREMENT), definition), "one_stage")]


def populate(staff: Staff) -> None:
    with clock_at(timezone.now() - 28 * _WEEK):
        about = "Two computers with duplicated disk and tape stores, and one control desk."
        kind = register_type(staff.engineer, "CC-2", "Computer complex", about)
        predicted = computer_complex.as_predicted()
        product = model_system(staff.engineer, kind, "Computer complex, as predicted", predicted)
        model_system(
            staff.engineer, kind, "Computer complex, first article", computer_complex.as_tested()
        )
        serial = _plan(staff, kind, "Computer complex, serial", computer_complex.in_production())
    units = [f"C{number:02}" for number in range(1, 9)]
    _test(staff, serial, product, "CC-2 first articles (simulated)", units[:6], 24, 5)
    _test(staff, serial, product, "CC-2 lot 2 (simulated)", units[6:], 8, 8)


def _plan(staff: Staff, kind: InstrumentType, name: str, definition: dict[str, Any]) -> Plan:
    requirement = state_requirement(
        staff.engineer,
        kind,
        system=model_system(staff.engineer, kind, name, definition),
        grounds="Simulated specification CC-2, after Dzirkal (1981), appendix 3.",
        **computer_complex.REQUIREMENT,
    )
    plan = design_plan(staff.engineer, requirement, "one_stage", place=_PLACE)
    jobs.run_queued()
    approve_plan(staff.manager, plan)
    return Plan.objects.get(pk=plan.pk)


def _test(
    staff: Staff, plan: Plan, product: System, name: str, units: list[str], ago: int, weeks: int
) -> None:
    """Start `ago` weeks back, and log each week's hours and failures at its end."""
    rng = np.random.default_rng(ago)
    first_day = timezone.now() - ago * _WEEK - timedelta(hours=3)
    drafts: list[Draft] = []
    for start in (first_day + week * _WEEK for week in range(weeks)):
        for unit in units:
            for block in product.model.blocks:
                drafts += _failures(rng, (block,), unit, start)
            hours = round(_HOURS_A_WEEK + rng.uniform(-4, 4), 1)
            drafts.append(
                Draft(kind="run", unit=unit, hours=hours, started_at=start, at=start + _WEEK)
            )
    with clock_at(first_day):
        campaign = start_campaign(staff.inspector, plan=plan, name=name, units=units, place=_PLACE)
    drafts.sort(key=lambda draft: draft.at or first_day)

    def end_of_week(draft: Draft) -> datetime:
        return first_day + math.ceil(((draft.at or first_day) - first_day) / _WEEK) * _WEEK

    for end, sheet in groupby(drafts, end_of_week):
        with clock_at(end + timedelta(hours=2)):
            add_entries(staff.inspector, campaign, list(sheet))


def _failures(
    rng: np.random.Generator, path: tuple[Block, ...], unit: str, start: datetime
) -> Iterator[Draft]:
    """A week's failures in the last block of `path`, each with what followed from it."""
    for inner in path[-1].inner:
        yield from _failures(rng, (*path, inner), unit, start)
    if not isinstance(part := path[-1].member, Part):
        return
    hours = _HOURS_A_WEEK * np.prod([block.loaded for block in path])
    for _failure in range(rng.poisson(part.failure_rate.least * hours)):
        event: dict[str, Any] = {"unit": unit, "at": start + rng.random() * _WEEK}
        repair_hours = round(0.05 + rng.exponential(1 / part.repair_rate.least), 2)
        yield Draft(kind="failure", part=part.name, repair_hours=repair_hours, **event)
        for block in (block for block in reversed(path) if block.standby):
            working = rng.random() < block.working / block.loaded
            chance = (block.switch_success if working else block.detection).least
            kind, successful = "switchover" if working else "detection", rng.random() < chance
            yield Draft(kind=kind, part=block.name, successful=bool(successful), **event)
            if successful or not working:
                break
