"""Every page of the site, found from its routes."""

from tests.site.plant import furnish, methods_of, path_of, routes
from tests.site.test_roles import ROLES
from tests.support.clients import Pages, make_user


def every_page():
    """A user with all roles, and by route the HTML that a furnished plant answers them."""
    user = make_user("everyone", *ROLES)
    ids, browser = furnish() | {"user": user.pk}, Pages(user)
    names = [name for name in routes() if not name.startswith("api:") and "get" in methods_of(name)]
    answers = {name: browser.get(path_of(name, ids)) for name in names}
    return user, {
        name: answer
        for name, answer in answers.items()
        if answer.status_code == 200 and answer["Content-Type"].startswith("text/html")
    }
