import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from tests.site.plant import furnish, methods_of, path_of, routes
from tests.site.test_roles import PUBLIC, ROLES
from tests.support.clients import make_user


@pytest.mark.slow
def test_no_page_or_route_takes_more_queries_as_the_plant_grows(db, api, pages):
    user = make_user("everyone", *ROLES)
    browser, program = pages(user), api(user)
    ids = furnish("A") | {"user": user.pk}
    names = [name for name in routes() if name not in PUBLIC and "get" in methods_of(name)]

    def count(name):
        with CaptureQueriesContext(connection) as queries:
            (program if name.startswith("api:") else browser).get(path_of(name, ids)).getvalue()
        return len(queries)

    few = {name: count(name) for name in names}
    furnish("B")
    furnish("C")
    more = {name: count(name) for name in names}

    assert {name: (few[name], more[name]) for name in names if more[name] > few[name]} == {}
