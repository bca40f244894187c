import re

from core.models import notices
from core.notify import notify
from core.roles import Role
from tests.support.clients import make_user


def bell(browser):
    return "".join(re.findall(r'id="bell".*?<b>(.*?)</b>', browser.get("/types/").text))


def test_each_person_counts_what_they_have_not_seen(manager, pages):
    deputy, browser = make_user("deputy", "manager"), pages(manager)
    assert bell(browser) == ""
    notify(Role.ENGINEER, "For others", "", "/")
    seen = notify(Role.MANAGER, "A <b>", "", "/")
    listing = browser.get("/notices/").text
    assert f'name="newest" value="{seen.pk}"' in listing
    assert 'New</span> <a href="/">A &lt;b&gt;</a>' in listing

    notify(Role.MANAGER, "Came meanwhile", "", "/")
    assert "<b>1</b>" in browser.post("/notices/read/", {"newest": seen.pk}).text
    assert (bell(browser), bell(pages(deputy))) == ("1", "2")
    assert 'name="newest"' not in browser.get("/notices/", {"q": "meanwhile"}).text


def test_a_long_backlog_is_not_counted_out(manager, pages):
    notices.Notice.objects.bulk_create(notices.Notice(role="manager") for _ in range(120))
    assert bell(pages(manager)) == "99+"


def test_a_program_cannot_mark_what_has_not_come_yet(manager, api):
    program = api(manager)
    first = notify(Role.MANAGER, "First", "", "/")
    answer = program.post("notices/unread/", {"newest_read": 10**9}).json()
    assert answer == {"unread": 0, "newest_read": first.pk}
    notify(Role.MANAGER, "Second", "", "/")
    assert program.post("notices/unread/", {"newest_read": 0}).json()["unread"] == 1
