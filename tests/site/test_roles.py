"""Every role against every route. The table here is written apart from the site's own."""

import pytest
from django.db import transaction
from django.utils.crypto import get_random_string

from tests.site.plant import furnish, methods_of, path_of, routes
from tests.site.reserved import TOPICS
from tests.support.clients import make_user

pytestmark = pytest.mark.any_database

ROLES = ("engineer", "inspector", "manager", "auditor", "admin")
PUBLIC = {"healthz", "login", "logout", "setup", "api:schema", "api:docs"}.union(
    *(getattr(topic, "PUBLIC", ()) for topic in TOPICS)
)

# A page is closed as a whole. An API route is listed with the method that is closed.
RESERVED = {
    "engineer": """
        type-create type-change requirement-create requirement-retire requirement-boundary
        plan-create plan-withdraw plan-compare system-create system-preview system-revise
        system-pool analysis-create analysis-inputs study-create
        post:instrument-type-list patch:instrument-type-detail post:requirement-list
        post:requirement-retire post:plan-list post:plan-upload post:plan-comparison
        post:plan-withdraw post:system-list post:system-pool post:analysis-list post:study-list
    """,
    "inspector": """
        campaign-log campaign-shift campaign-import entry-correct entry-void entry-positions
        instrument-log calibration-import calibration-correct calibration-void
        post:campaign-entries post:campaign-import-file
        post:calibration-list post:calibration-import-file post:calibration-correct
    """,
    "manager": """
        plan-approve plan-retire protocol-sign exclusion-agree exclusion-refuse exclusion-revoke
        study-approve month-series
        post:plan-approve post:plan-retire post:protocol-sign post:exclusion-agree
        post:exclusion-refuse post:exclusion-revoke post:study-approve put:interval-series
    """,
    "admin": """
        user-create user-change user-password user-unlock job-list job-retry
        post:user-list patch:user-detail post:user-password post:user-unlock
        get:job-list get:job-detail post:job-retry
    """,
    "engineer inspector": """
        campaign-create campaign-units campaign-equipment failure-describe failure-attach
        instrument-create instrument-import instrument-change
        post:campaign-list post:campaign-units post:campaign-equipment patch:failure-detail
        post:failure-attach post:instrument-list post:instrument-import-file patch:instrument-detail
    """,
    "engineer inspector manager": """
        campaign-close failure-exclude exclusion-withdraw
        post:campaign-close post:exclusion-list post:exclusion-withdraw
    """,
    "manager auditor admin": """
        audit-list audit-detail protocol-evidence
        get:audit-list get:audit-detail get:protocol-evidence
    """,
    "auditor admin": "user-list user-detail token-list get:user-list get:user-detail",
    " ".join(ROLES): """
        account-password token-create token-revoke protocol-verify study-choose-type
        post:token-list post:token-revoke post:protocol-verify
    """,
}
ALLOWED = {
    name: roles.split()
    for table in (RESERVED, *(getattr(topic, "RESERVED", {}) for topic in TOPICS))
    for roles, names in table.items()
    for name in names.split()
}

CALLS = [(name, method) for name in routes() if name not in PUBLIC for method in methods_of(name)]


def key_of(name, method):
    return name.replace("api", method, 1) if name.startswith("api:") else name


@pytest.fixture
def ids(db):
    return furnish()


def call(client, name, method, ids):
    """Whatever the call changes is undone."""
    with transaction.atomic():
        response = getattr(client, method)(path_of(name, ids))
        transaction.set_rollback(True)
    return response


def test_the_table_lists_every_write_and_no_route_that_is_gone():
    assert {key_of(name, method) for name, method in CALLS if method != "get"} <= set(ALLOWED)
    assert set(ALLOWED) <= {key_of(name, method) for name, method in CALLS}


@pytest.mark.parametrize("role", ROLES)
def test_a_role_reaches_its_routes_and_no_others(api, pages, ids, role):
    user = make_user(get_random_string(8), role)
    browser, program = pages(user), api(user)
    ids |= {"user": user.pk, "token": user.tokens.get().pk}
    wrong = []
    for name, method in CALLS:
        client = program if name.startswith("api:") else browser
        status = call(client, name, method, ids).status_code
        is_allowed = role in ALLOWED.get(key_of(name, method), ROLES)
        if status in (401, 405) or status >= 500 or (status == 403) == is_allowed:
            wrong.append((name, method, status))
    assert not wrong


def test_a_stranger_is_asked_to_log_in(api, pages, ids):
    for name, method in CALLS:
        if name.startswith("api:"):
            assert call(api(), name, method, ids).status_code == 401, name
        else:
            assert call(pages(), name, method, ids).url.startswith("/login/"), name
