"""Cards for most simulated failures, one exclusion that was agreed, and one that still waits."""

from datetime import timedelta

from django.utils import timezone

from acceptance.engine.events import Ground
from acceptance.models.campaigns import VerdictChoice
from acceptance.models.review import ActionState
from acceptance.queries.failures import logged_failures
from acceptance.services.cards import describe_failure
from acceptance.services.review import agree_exclusion, propose_exclusion
from qa_site.demo.staff import Staff

_LEFT_BLANK = 3
_LEFT_OPEN = 4
_TIME_TO_ACT = timedelta(days=21)

# The symptom that was logged, to the failure mode, the part, the cause and the corrective action.
_FINDINGS = {
    "Output stuck at 4 mA": ("Solder joint", "Output board", "Cold joint", "Reflow profile raised"),
    "Zero drifted out of tolerance": ("Drift", "Sensor", "Creep of the bond", "Longer ageing"),
    "Leak at the diaphragm": ("Seal leak", "Diaphragm", "Pore in the weld", "Helium test added"),
    "Reading jumps at steady flow": ("Connector", "Electrode lead", "Loose crimp", "Tool reset"),
    "Empty-pipe alarm with a full pipe": ("Firmware", "Converter", "Low threshold", "Release 2.4"),
    "Display dead": ("Connector", "Display ribbon", "Latch left open", "Check added"),
    "Sample pump stalled": ("Wear", "Pump", "Dust on the valve plate", "Finer inlet filter"),
    "Lamp intensity alarm": ("Drift", "Lamp", "Early ageing", "Lamps are burnt in"),
    "Condensate in the cell": ("Seal leak", "Cell window", "Pinched O-ring", "Jig added"),
    "Stroke slower than 2 s": ("Seal leak", "Piston seal", "Scored bore", "Honing step added"),
    "Limit switch gave no signal": ("Connector", "Limit switch", "Loose screw", "Thread locker"),
    "Relay output stuck closed": ("Welded contact", "Relay", "Inrush current", "Larger relay"),
    "Restarted by itself": ("Firmware", "Processor board", "Watchdog timed out", "Release 1.8"),
    "Sensor input reads open": ("Solder joint", "Input board", "Cracked joint", "Strain relief"),
}


def populate(staff: Staff) -> None:
    failures = logged_failures().filter(description__in=_FINDINGS).order_by("-at")
    for place, failure in enumerate(failures[_LEFT_BLANK:]):
        mode, part, cause, action = _FINDINGS[failure.description]
        describe_failure(
            staff.engineer,
            failure,
            mode=mode,
            part=part,
            cause=cause,
            corrective_action=action,
            action_owner=staff.engineer,
            action_due=timezone.localdate(failure.at) + _TIME_TO_ACT,
            action_state=ActionState.OPEN if place < _LEFT_OPEN else ActionState.DONE,
        )

    on_hours = failures.filter(campaign__kind="hours", campaign__plan__method="sequential")
    waiting = on_hours[0]
    agreed = on_hours.filter(campaign__verdict=VerdictChoice.ACCEPT).reverse()[0]
    surge = "The supply logger shows 31 V at that minute; the specification allows 28 V."
    proposal = propose_exclusion(staff.engineer, agreed, Ground.OUTSIDE_CONDITIONS, surge)
    agree_exclusion(staff.manager, proposal)
    misuse = "The unit was rewired while powered, against section 4 of its manual."
    propose_exclusion(staff.inspector, waiting, Ground.MISUSE, misuse)
