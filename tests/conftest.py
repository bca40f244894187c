"""Fixtures for every test. Those for real processes are in tests/support/sites.py."""

import gc

import hypothesis
import pytest
from django.core.management.commands import flush

from core import site
from tests.support.clients import Api, Pages, make_user
from tests.support.tampering import triggers_dropped

pytest_plugins = ["tests.support.sites"]

hypothesis.settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    max_examples=40,
    suppress_health_check=[hypothesis.HealthCheck.too_slow],
)
hypothesis.settings.load_profile("seeded")


def pytest_collection_finish():
    gc.freeze()  # the libraries are loaded by now, and need no collecting
    gc.set_threshold(20_000)


def pytest_itemcollected(item):
    """CI runs a test on PostgreSQL too, unless it is marked as not depending on the database."""
    uses_one = {"db", "transactional_db", "live_server", "site", "plant"} & set(item.fixturenames)
    if not (uses_one or item.get_closest_marker("django_db")):
        item.add_marker("any_database")


@pytest.fixture(scope="session", autouse=True)
def _flush_append_only_tables():
    """Tests that commit are cleaned up by emptying every table, which some tables refuse."""
    empty_tables = flush.Command.handle

    def handle(*args, **options):
        with triggers_dropped():
            empty_tables(*args, **options)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(flush.Command, "handle", handle)
        yield


@pytest.fixture(autouse=True)
def _forget_site_settings():
    """Their copy is a file, which no rollback takes back."""
    yield
    site.publish(None)
    site.use_time_zone()


@pytest.fixture
def engineer(db):
    return make_user("engineer")


@pytest.fixture
def inspector(db):
    return make_user("inspector")


@pytest.fixture
def manager(db):
    return make_user("manager")


@pytest.fixture
def auditor(db):
    return make_user("auditor")


@pytest.fixture
def admin(db):
    return make_user("admin")


@pytest.fixture
def api(db):
    """`api(engineer).post("plans/", {...})`. Queued jobs are run after each request."""
    return Api


@pytest.fixture
def pages(db):
    """`pages(engineer).get(url)`. Queued jobs are run after each request."""
    return Pages
