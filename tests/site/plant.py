"""A small plant with a record of every kind, for tests that walk the whole site."""

from functools import cache

from django.urls import URLResolver, get_resolver, reverse

from acceptance.services import cards, review
from analyses.services.analyses import run_analysis
from calibration.models.register import Instrument
from core import audit, jobs
from core.models.notices import Notice
from core.services.accounts import issue_token
from plans.services.systems import model_system
from tests.acceptance import builders as journal
from tests.acceptance.protocols.builders import protocol_of
from tests.calibration import builders as register
from tests.plans.builders import a_type, planner, ready_plan
from tests.plans.system_examples import PAIR_WITH_KNOWN_REPAIRS
from tests.site.reserved import TOPICS


def furnish(code="PT-200"):
    """Returns the id of a record, by the first word of the routes that take one."""
    kind, clerk = a_type(code), journal.clerk()
    imported = register.imported(kind, register.history_file(instruments=3, visits=2))
    approval = register.approved(kind)
    instrument = Instrument.objects.filter(instrument_type=kind).first()
    options = {"plan": journal.aircraft_plan(instrument_type=kind), "equipment": [instrument]}
    protocol = protocol_of(journal.accepted_campaign(**options))
    running = journal.a_campaign(units=["A1", "A2"], **options)
    *_, failure = journal.log(running, journal.run(50, unit="A1"), journal.failure(unit="A1"))
    cards.describe_failure(clerk, failure, mode=f"Leak in {code}")
    finding = register.calibrated(instrument, register.days_ago(0), passed=False)
    receivers = {"averaging": "channels", "weights": [0.7, 1, 1], "channel_availability": 0.9}
    records = {
        "analysis": run_analysis(planner(), "effectiveness", receivers),
        "attachment": cards.attach_file(clerk, failure, "report.txt", code.encode()),
        "calibration": finding,
        "calibration-import": imported,
        "campaign": running,
        "decision": protocol.decision,
        "entry": failure,
        "exclusion": review.propose_exclusion(clerk, failure, "misuse", "It was dropped."),
        "failure": failure,
        "instrument": instrument,
        "instrument-type": kind,
        "interval": approval,
        "job": options["plan"].job,
        "notice": Notice.objects.first(),
        "plan": ready_plan("sequential", instrument_type=kind),
        "protocol": protocol,
        "requirement": options["plan"].requirement,
        "study": approval.study,
        "study-create": kind,
        "system": model_system(planner(), kind, "Pair", PAIR_WITH_KNOWN_REPAIRS),
        "token": issue_token(None, clerk, "bench")[0],
        "type": kind,
        "user": clerk,
    }
    for topic in TOPICS:
        if hasattr(topic, "furnish"):
            topic.furnish(records, code)
    jobs.run_queued()
    return {name: record.pk for name, record in records.items()} | {"audit": audit.head().number}


@cache
def routes(resolver=None, namespace=""):
    """Each route of the site by its full name."""
    found = {}
    for pattern in (resolver or get_resolver()).url_patterns:
        if isinstance(pattern, URLResolver):
            inner = f"{pattern.namespace}:" if pattern.namespace else namespace
            found |= routes(pattern, inner)
        else:
            found[namespace + pattern.name] = pattern
    return found


def path_of(name, ids):
    """A route's path, leading to the furnished record where it takes one."""
    words = {"name": "plans_waiting", "method": "spares"}
    for topic in TOPICS:
        words |= getattr(topic, "WORDS", {})
    bare = name.removeprefix("api:")
    arguments = {
        key: words.get(key) or ids[max((k for k in ids if bare.startswith(k)), key=len)]
        for key in routes()[name].pattern.regex.groupindex
    }
    return reverse(name, kwargs=arguments)


def methods_of(name):
    view = routes()[name].callback
    owner = getattr(view, "view_class", None) or getattr(view, "cls", None)
    offered = getattr(view, "actions", None) or (dir(owner) if owner else ["get"])
    # Django's form views answer PUT as they answer POST.
    writes = ("post", "put", "patch", "delete") if name.startswith("api:") else ("post",)
    return [method for method in ("get", *writes) if method in offered]
