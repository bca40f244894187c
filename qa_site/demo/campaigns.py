"""Half a year of simulated campaigns: accepted, rejected, retested, superseded and running."""

import random
from collections.abc import Iterator
from dataclasses import replace
from datetime import UTC, datetime, timedelta
from typing import Any

from django.utils import timezone

from acceptance.models.campaigns import Campaign
from acceptance.services.campaigns import close_campaign, start_campaign
from acceptance.services.drafts import Draft
from acceptance.services.journal import add_entries, add_entry, correct_entry, draft_of
from calibration.models.register import Instrument
from calibration.queries.status import statuses_during
from calibration.services.register import log_calibration
from core import jobs
from plans.models.plans import Plan
from qa_site.demo.clock import clock_at
from qa_site.demo.plans import approved_plan
from qa_site.demo.staff import Staff

_DAY, _HOUR = timedelta(days=1), timedelta(hours=1)
_DAYS_PER_SHEET = 3
_SYMPTOMS = {
    "PT-200": ("Output stuck at 4 mA", "Zero drifted out of tolerance", "Leak at the diaphragm"),
    "FM-50": ("Reading jumps at steady flow", "Empty-pipe alarm with a full pipe", "Display dead"),
    "GA-12": ("Sample pump stalled", "Lamp intensity alarm", "Condensate in the cell"),
    "SV-8": ("Stroke slower than 2 s", "Limit switch gave no signal"),
    "TC-4": ("Relay output stuck closed", "Restarted by itself", "Sensor input reads open"),
}


def populate(staff: Staff) -> None:
    def lot(name: str, plan: Plan, units: int, days_ago: int, **options: Any) -> _Test:
        return _Test(staff, name, units, days_ago, plan=plan, place=plan.place, **options)

    def transmitter_lot(number: int, units: int, days_ago: int) -> _Test:
        registered = {"lot_number": str(number), "lot_size": 400}
        return lot(f"PT-200 lot {number}", transmitters, units, days_ago, **registered)

    transmitters, meters = (
        approved_plan("PT-200", "sequential"),
        approved_plan("FM-50", "sequential"),
    )
    controllers = approved_plan("TC-4", "standard")
    valves = approved_plan("SV-8", "sequential", "success_probability")
    analysers = approved_plan("GA-12", "sequential", "availability")

    transmitter_lot(41, 12, 175).run(level=2600)
    lot("SV-8 lot 7", valves, 3, 160).run(level=0.99)
    lot("FM-50 lot 12", approved_plan("FM-50", "confidence_bound"), 8, 150).run(level=1500)
    first = lot("TC-4 lot 3", controllers, 8, 135).run(level=330)
    lot("TC-4 lot 3, new relays", controllers, 8, 95, retest_of=first.campaign).run(level=2200)
    repairs = [approved_plan("GA-12", "one_stage", "mttr")]
    lot("GA-12 type test", analysers, 4, 120, further_plans=repairs).run(level=130)
    lot("SV-8 lot 8", valves, 3, 85).run(level=0.88)
    lot("FM-50 lot 13", meters, 6, 75).run(level=1400, days=6).close("Flow rig 2 is being rebuilt.")
    transmitter_lot(42, 12, 70).run(level=3000).find_a_late_failure().run(level=3000)
    lot("FM-50 lot 14", meters, 6, 40).run(level=300).find_a_meter_out_of_tolerance()

    transmitter_lot(43, 10, 30).run(level=900).correct_a_slip()
    lot("TC-4 lot 4", controllers, 6, 19).run(level=1500, days=9)
    lot("SV-8 lot 9", valves, 3, 7).run(level=0.97)
    in_service = {"instrument_type": meters.instrument_type, "indicator": "mtbf"}
    _Test(staff, "FM-50 in service", 4, 60, place="Waterworks", **in_service).run(level=1300)


class _Test:
    """A campaign that is run day by day, and logged every few days."""

    def __init__(self, staff: Staff, name: str, units: int, days_ago: int, **options: Any) -> None:
        self.staff, self.random = staff, random.Random(name)
        self.day = timezone.localtime().replace(hour=8, minute=0, second=0, microsecond=0)
        self.day = self.day.astimezone(UTC) - days_ago * _DAY  # so that every day has 24 hours
        first = self.random.randrange(1000, 9000)
        serials = [f"{name[:2]}{first + unit:05d}" for unit in range(units)]
        register = list(Instrument.objects.filter(instrument_type__code="DM-6"))
        end = min(self.day.date() + 60 * _DAY, timezone.localdate())
        statuses = statuses_during(register, self.day.date(), end)
        meters = [status.instrument for status in statuses if status.is_sound]
        with clock_at(self.day):
            self.campaign: Campaign = start_campaign(
                staff.inspector,
                name=f"{name} (simulated)",
                units=serials,
                customer="Simulated Waterworks",
                order=f"SO-{first}",
                equipment=random.Random(name).sample(meters, min(2, len(meters))),
                **options,
            )
        self.serials, self.symptoms = serials, _SYMPTOMS[self.campaign.instrument_type.code]

    def run(self, level: float, days: int = 365) -> "_Test":
        """`level` is the true mean time between failures, or the true chance of success."""
        last_day = min(self.day + days * _DAY, timezone.now() - _DAY)
        simulate = self._strokes if self.campaign.kind == "trials" else self._hours
        while self.campaign.is_running and self.day <= last_day:
            sheet: list[Draft] = []
            for _ in range(min(_DAYS_PER_SHEET, (last_day - self.day).days + 1)):
                sheet += (draft for unit in self.serials for draft in simulate(unit, level))
                self.day += _DAY
            with clock_at(self.day):
                add_entries(self.staff.inspector, self.campaign, sheet)
                jobs.run_queued()
        return self

    def close(self, reason: str) -> None:
        with clock_at(self.day + _HOUR):
            close_campaign(self.staff.manager, self.campaign, reason)
            jobs.run_queued()

    def find_a_late_failure(self) -> "_Test":
        found = "Output dropped out for a minute; found later on the recorder's chart"
        at = (self.campaign.decided_at or self.day) - 2 * _DAY
        with clock_at(self.day + _HOUR):
            draft = Draft(kind="failure", unit=self.serials[0], at=at, description=found)
            add_entry(self.staff.inspector, self.campaign, draft)
            jobs.run_queued()
        return self

    def find_a_meter_out_of_tolerance(self) -> None:
        meter, day = self.campaign.equipment.all()[0], timezone.localdate() - 5 * _DAY
        log_calibration(self.staff.inspector, meter, date=day, passed=False, as_found=1.2)

    def correct_a_slip(self) -> None:
        entry = self.campaign.entries.filter(kind="run", hours__gt=12).latest("number")
        draft = replace(draft_of(entry), hours=11.5)
        correct_entry(self.staff.inspector, entry, draft, "The hour meter was misread.")

    def _hours(self, unit: str, mtbf: float) -> Iterator[Draft]:
        start = self.day + timedelta(minutes=self.random.randrange(30))
        hours = round(self.random.uniform(21, 23.4), 1)
        life = round(self.random.expovariate(1 / mtbf), 1)
        end = start + min(hours, life) * _HOUR
        yield Draft(kind="run", unit=unit, hours=min(hours, life), started_at=start, at=end)
        if life < hours:
            repair = round(0.05 + self.random.expovariate(1 / 0.8), 2)
            symptom = self.random.choice(self.symptoms)
            yield Draft(kind="failure", unit=unit, at=end, repair_hours=repair, description=symptom)

    def _strokes(self, unit: str, chance: float) -> Iterator[Draft]:
        at: datetime = self.day + timedelta(minutes=self.random.randrange(60, 480))
        failed = [stroke for stroke in range(1, 6) if self.random.random() > chance]
        symptom = self.random.choice(self.symptoms) if failed else ""
        yield Draft(
            kind="trials", unit=unit, at=at, trials=5, positions=failed, description=symptom
        )
