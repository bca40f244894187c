"""The simulated plant's measuring equipment: one interval approved, one flagged, one waiting.

One meter is calibrated by a procedure, and has a certificate.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import timedelta
from decimal import Decimal
from typing import Any

import numpy as np
from django.utils import timezone

from calibration.columns import calibration_columns
from calibration.models.studies import Study
from calibration.services.imports import import_calibrations
from calibration.services.procedures import approve_procedure, set_limits, write_procedure
from calibration.services.readings import Work, log_readings
from calibration.services.register import log_calibration, register_instrument
from calibration.services.studies import approve_interval, start_study
from core import jobs
from core.tables.reader import read_table
from plans.models.catalogue import InstrumentType
from plans.services.catalogue import register_type
from qa_site.demo.staff import Staff

_HEADER = "instrument,date,result,as_found,as_left,certificate,laboratory,standards,location"
_LOCATIONS = ("Burn-in room", "Flow rig 2", "Service workshop", "Final inspection", "Stroke bench")


@dataclass(frozen=True)
class Fleet:
    """Each instrument's error drifts at its own rate, in shares of the tolerance per year."""

    prefix: str
    size: int
    standard: str
    drift: float
    spread: float

    def rows(self, visits: int, latest: tuple[int, int], seed: int) -> Iterator[str]:
        """The last visits lie between so many days ago, the more recent for the first serials."""
        random = np.random.default_rng(seed)
        for number, days_ago in enumerate(np.linspace(*latest, self.size), 1):
            gaps = random.integers(170, 560, visits).tolist()
            day = timezone.localdate() - timedelta(int(days_ago) + sum(gaps))
            rate, left = random.normal(self.drift, self.spread) / 365, 0.0
            for gap in gaps:
                day += timedelta(gap)
                found = left + rate * gap + random.normal(0, 0.12)
                left = random.normal(0, 0.04)
                yield (
                    f"{self.prefix}{number:03},{day},{'pass' if abs(found) < 1 else 'fail'},"
                    f"{found:.2f},{left:.2f},SIM-{day:%y%j}-{number},Plant laboratory,"
                    f"{self.standard},{_LOCATIONS[number % len(_LOCATIONS)]}"
                )


def populate(staff: Staff) -> None:
    def load(instrument_type: InstrumentType, rows: Iterator[str]) -> None:
        text = "\n".join([f"{_HEADER},initial_months", *(f"{row},12" for row in rows)])
        table = read_table(text.encode(), calibration_columns())
        import_calibrations(staff.inspector, instrument_type, table)

    def study(instrument_type: InstrumentType, method: str, **inputs: Any) -> Study:
        started = start_study(staff.engineer, instrument_type, method, inputs)
        jobs.run_queued()
        return started

    limits = {"lower_limit": -1, "upper_limit": 1, "target": 0.9}
    meters = InstrumentType.objects.get(code="DM-6")
    load(meters, Fleet("M-", 36, "Calibrator 5 ppm", 0.42, 0.24).rows(6, (130, 400), seed=3))
    study(meters, "interval_test", current_days=365, target=0.9)
    study(meters, "drift", start_value=0, start_uncertainty=0.04, **limits)
    study(meters, "fleet_drift", **limits)
    study(meters, "cost", calibration_cost=180, repair_cost=400, daily_loss=6)
    approve_interval(staff.manager, study(meters, "reliability_curve", target=0.9))

    gauges = register_type(staff.engineer, "PG-16", "Reference pressure gauge")
    first_interval = study(gauges, "service_life", life_hours=16_000, life_gamma=0.98)
    reason = "No records yet, so we start below the maker's figure."
    approve_interval(staff.manager, first_interval, 12, reason)
    load(gauges, Fleet("G-", 20, "Dead-weight tester", 0.9, 0.4).rows(4, (20, 380), seed=2))

    probes = register_type(staff.engineer, "RT-100", "Reference thermometer")
    set_limits(staff.engineer, probes, "K", -1, 1)
    load(probes, Fleet("T-", 24, "Triple-point cell", 0.2, 0.22).rows(6, (10, 410), seed=5))
    study(probes, "fleet_drift", **limits)
    study(probes, "reliability_curve", target=0.9)
    _certify(staff, meters)


def _certify(staff: Staff, meters: InstrumentType) -> None:
    """A meter whose gain has drifted out at the top of its range, and is adjusted."""
    today = timezone.localdate()
    calibrators = register_type(staff.engineer, "VC-5", "Voltage calibrator")
    standard = register_instrument(staff.engineer, calibrators, "C-001", initial_months=12)
    outside = {"laboratory": "Outside laboratory (simulated)", "certificate": "SIM-VC-1"}
    log_calibration(staff.inspector, standard, date=today - timedelta(120), passed=True, **outside)

    nominals = [Decimal(f"{volts:.5f}") for volts in (-19, -10, 0, 1, 5, 10, 19)]
    point = {"name": "DC, 20 V range", "unit": "V", "range": 20, "resolution": "0.00001"}
    tolerance = {"percent_of_reading": "0.0035", "percent_of_range": "0.0005", "digits": 2}
    points = [
        point | {"nominal": volts, "tolerance": tolerance, "uncertainty": _uncertainty_at(volts)}
        for volts in nominals
    ]
    method = "Warm up for two hours. Apply each voltage from the calibrator, and read after 10 s."
    procedure = write_procedure(staff.engineer, meters, "DC voltage", "guard_band", points, method)
    approve_procedure(staff.manager, procedure)

    gains = {"as_found": Decimal("1.000037"), "as_left": Decimal("1.000002")}
    work = Work(
        date=today,
        readings=[
            {stage: round(volts * gain, 5) for stage, gain in gains.items()} for volts in nominals
        ],
        conditions="23.1 °C, 42% RH",
        standards=[standard],
        customer="Final inspection",
    )
    meter = register_instrument(staff.inspector, meters, "M-101", location="Final inspection")
    log_readings(staff.inspector, meter, procedure, work)


def _uncertainty_at(volts: Decimal) -> Decimal:
    return round(Decimal("0.00003") + abs(volts) * Decimal("0.000005"), 5)
