"""The manual as the site serves it, and each page's way into it."""

import re
from urllib.parse import urlsplit

import pytest
from django.urls import ResolverMatch, resolve

from analyses.catalogue import methods
from qa_site.manual import library
from qa_site.manual.help import BY_APP, BY_ROUTE, help_address
from qa_site.manual.markup import render
from tests.site.plant import routes


def leads_somewhere(address):
    parts = urlsplit(address)
    match = resolve(parts.path)
    if match.url_name == "manual-picture":
        return match.kwargs["picture"] in library.pictures()
    if match.url_name != "manual-chapter":
        return match.url_name == "manual"
    topic = match.kwargs["topic"]
    return topic in library.topics() and parts.fragment in {"", *library.chapter(topic).anchors}


def test_the_help_of_every_page_exists():
    targets = {
        name: help_address(ResolverMatch(route.callback, (), {}, name))
        for name, route in routes().items()
        if not name.startswith("api:")
    }
    targets |= {name: library.address_of(target) for name, target in (BY_ROUTE | BY_APP).items()}
    assert {name: target for name, target in targets.items() if not leads_somewhere(target)} == {}


def test_a_page_links_to_its_own_part(engineer, pages):
    def help_on(path):
        return re.search(r'rel="help" href="/manual/(.*?)"', pages(engineer).get(path).text)[1]

    assert help_on("/calibrations/due/") == "calibration/#due-dates"
    assert help_on("/analyses/new/spares/") == "methods/analyses/#spares"
    assert help_on("/analyses/new/life_fit/") == "methods/life/#life_fit"
    assert help_on("/no-such-page/") == ""


def test_every_analysis_has_a_section():
    match = resolve("/analyses/new/spares/")
    assert [name for name in methods() if "#" not in help_address(match, name)] == []


def test_every_link_and_picture_of_every_chapter_is_served():
    for topic in library.topics():
        for link in re.findall(r'(?:href|src)="(?!http)(.*?)"', library.chapter(topic).html):
            address = library.address_of(topic) + link if link.startswith("#") else link
            assert leads_somewhere(address), (topic, link)


def test_anybody_can_read_and_search_it(client):
    contents = client.get("/manual/").text
    assert sorted(set(re.findall(r'href="/manual/(.+?)/"', contents))) == sorted(library.topics())
    assert "<td>producer's risk, α</td>" in client.get("/manual/glossary/").text
    assert client.get("/manual/images/campaign.png").getvalue().startswith(b"\x89PNG")
    found = client.get("/manual/", {"q": "Backup RESTORE"}).context["hits"]
    assert found[0].url == "/manual/operations/#backup-and-restore"


@pytest.mark.parametrize("path", ["nothing/", "../README/", "images/nothing.png", "images/.."])
def test_nothing_else_is_served(client, path):
    assert client.get(f"/manual/{path}", follow=True).status_code == 404


def test_markup_needs_no_inline_style_and_repeats_no_anchor():
    chapter = render("# T\n## A `b_c`?\n## A `b_c`\n<i>x</i>\n\n| n |\n|--:|\n| 1 |", str)
    assert [section.anchor for section in chapter.sections] == ["t", "a-b_c", "a-b_c-1"]
    assert '<td class="num">' in chapter.html
    assert "<i>" not in chapter.html
