"""Instruments, calibration records and interval studies."""

from core.moved import forward

forward(
    {
        "calibration.standing": "calibration.queries.status",
        "calibration.histories": "calibration.queries.histories",
        "calibration.workload": "calibration.queries.workload",
    }
)
