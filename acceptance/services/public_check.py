"""The limit on strangers' checks. It is kept in the database, so all processes share it."""

from ipaddress import IPv6Address, IPv6Network, ip_address

from django.db import transaction
from django.db.models import F
from django.utils import timezone
from django.utils.crypto import salted_hmac

from acceptance.models.public_check import CheckTally

CHECKS_A_MINUTE = 20
VISITORS_A_MINUTE = 30
"""So that a crowd, too, cannot keep the plant's own writes waiting."""


def admit(address: str | None) -> bool:
    """Count one check from this network address, unless it is over the limit."""
    minute = int(timezone.now().timestamp() // 60)
    visitor = salted_hmac("public check", _network_of(address), algorithm="sha256").hexdigest()
    tallies = CheckTally.objects.filter(minute=minute)
    so_far = dict(tallies.values_list("visitor", "checks"))
    is_crowded = visitor not in so_far and len(so_far) >= VISITORS_A_MINUTE
    if is_crowded or so_far.get(visitor, 0) >= CHECKS_A_MINUTE:
        return False  # without a write
    with transaction.atomic():
        if visitor not in so_far:
            CheckTally.objects.filter(minute__lt=minute).delete()
            CheckTally.objects.get_or_create(minute=minute, visitor=visitor)
        open_tally = tallies.filter(visitor=visitor, checks__lt=CHECKS_A_MINUTE)
        return bool(open_tally.update(checks=F("checks") + 1))


def _network_of(address: str | None) -> str:
    """One IPv6 connection has a whole /64 of addresses."""
    try:
        parsed = ip_address(address or "")
    except ValueError:
        return ""
    if isinstance(parsed, IPv6Address):
        return str(parsed.ipv4_mapped or IPv6Network((int(parsed), 64), strict=False))
    return str(parsed)
