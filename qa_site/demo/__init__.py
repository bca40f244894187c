"""A simulated plant, built through the same services that users call."""

from collections.abc import Callable
from datetime import timedelta

from django.core.management import CommandError
from django.db import transaction
from django.utils import timezone

from core import jobs, site
from core.garbage import no_full_collection
from core.jobs.queueing import announce
from core.models.accounts import User
from core.models.audit import AuditEvent
from core.models.jobs import Job
from core.models.profile import SiteSettings
from core.roles import Role
from core.services.accounts import change_password, generate_password
from core.services.profile import change_profile
from qa_site.demo import (
    analyses,
    calibration,
    campaigns,
    haste,
    inspection,
    plans,
    protocols,
    releases,
    review,
    systems,
)
from qa_site.demo.clock import clock_at
from qa_site.demo.staff import Staff

_AGE = timedelta(days=200)
_ADDRESS = "Quality assurance department\nA simulated plant, with no address"
_SETTING_UP = ("core.user", "core.token", "core.sitesettings")

_TOPICS = (calibration, campaigns, review, protocols)
# Nothing waits for these topics' jobs, so they are left for the end. The systems come late, so that
# their plan is ready by then.
_LAST_TOPICS = (systems, inspection, releases, analyses)


def prepare(say: Callable[[str], None] = print, *, has_workers: bool = False) -> dict[str, str]:
    """Build the plant unless it stands already. Returns a fresh password per account."""
    accounts = User.objects.filter(username__in=Role.values)
    if not (site.is_demo() and accounts.exists()):
        real_work = AuditEvent.objects.exclude(subject_type__in=_SETTING_UP)
        if real_work.exists() or accounts.exists():
            raise CommandError(
                "This site holds real data, and the demo would mix simulated data into it. "
                "Set PROOFHOUSE_DATA to an empty folder."
            )
        say("Simulating half a year of a plant. This takes a few moments, once ...")
        if not SiteSettings.objects.exists():
            change_profile(None, organisation="Simulated Instruments", address=_ADDRESS)
        populate(has_workers=has_workers)
    passwords = {role: generate_password() for role in Role.values}
    with haste.hashing_random_passwords():
        for name, password in passwords.items():
            change_password(None, accounts.get(username=name), password)
    return passwords


def populate(*, has_workers: bool = False) -> Staff:
    """A site that `has_workers` need not wait for the last PDFs and the worked examples."""
    with haste.designed_ahead(systems.slow_designs()), haste.without_waking_workers():
        staff = _simulate()
        if not has_workers:
            jobs.run_queued()
    for job in Job.objects.due().order_by("id"):
        announce(job)
    return staff


@no_full_collection()
@transaction.atomic
def _simulate() -> Staff:
    """All or nothing, so that an interrupted start leaves no half-built plant."""
    site.mark_as_demo()
    with clock_at(timezone.now() - _AGE):
        staff = Staff.hire()
        plans.populate(staff)
        jobs.run_queued()
    for topic in _TOPICS:
        topic.populate(staff)
        jobs.run_queued()
    for topic in _LAST_TOPICS:
        topic.populate(staff)
    return staff
