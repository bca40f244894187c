import pytest

from tests.site.every_page import every_page
from tests.support.browser import PHONE, TABLET, serious_findings

pytestmark = pytest.mark.browser

STICKING_OUT = """() => {
    const width = document.documentElement.scrollWidth;
    const reaches = (one) => one.getBoundingClientRect().right >= width - 1;
    if (width <= innerWidth) return "";
    return [...document.body.querySelectorAll("*")]
        .find(reaches)?.outerHTML.slice(0, 120) ?? "text";
}"""


def test_every_page_fits_a_phone_and_a_tablet_and_is_accessible(visit, page, live_server):
    """The `page` fixture also fails on any request to another host."""
    user, answers = every_page()
    page.set_viewport_size(PHONE)
    faults = [("login", finding) for finding in serious_findings(visit(None, "/login/"))]
    visit(user)
    checked = set()
    for name, answer in answers.items():
        if "<!doctype" not in answer.text[:200]:
            continue  # a part of another page
        page.goto(live_server.url + answer.request["PATH_INFO"])
        page.wait_for_function("() => !document.querySelector('.htmx-request')")
        # axe-core is slow, so pages that are made of the same templates share one run.
        if (templates := frozenset(one.name for one in answer.templates)) not in checked:
            checked.add(templates)
            faults += [(name, finding) for finding in serious_findings(page)]
        for size in (TABLET, PHONE):
            page.set_viewport_size(size)
            if culprit := page.evaluate(STICKING_OUT):
                faults.append((name, f"wider than {size['width']} px: {culprit}"))
    assert len(checked) > 40
    assert not faults, "\n".join(map(": ".join, faults))
