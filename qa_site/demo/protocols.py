"""The manager has signed all protocols but the newest. That of the system comes after it."""

from acceptance.models.protocols import Meaning, Protocol
from acceptance.services.protocols import add_signature
from qa_site.demo.staff import Staff

_LEFT_WAITING = 1


def populate(staff: Staff) -> None:
    for protocol in Protocol.objects.waiting()[_LEFT_WAITING:]:
        add_signature(staff.manager, protocol, Meaning.APPROVED)
