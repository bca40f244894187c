"""Ticking rows, and what the page behind a bulk action then gets."""

import pytest
from django.http import JsonResponse
from django.urls import path

from core.roles import Action
from core.views.selection import Selection
from plans.services.catalogue import register_type
from qa_site import urls


class Codes(Selection):
    requires = Action.REGISTER_TYPE
    lists = ("type-list",)

    def get(self, request):
        return JsonResponse({"codes": [row.code for row in self.selected], "back": self.list_url})


urlpatterns = [*urls.urlpatterns, path("codes/", Codes.as_view(), name="codes")]
pytestmark = pytest.mark.urls(__name__)


@pytest.fixture
def types(engineer, monkeypatch):
    listing = next(p for p in urlpatterns if getattr(p, "name", "") == "type-list").callback
    actions = (("List codes", "codes", Action.REGISTER_TYPE),)
    monkeypatch.setattr(listing.view_class, "bulk_actions", actions)
    return [register_type(engineer, f"T-{number:02}", "Type") for number in range(30)]


def test_rows_have_boxes_only_for_those_who_may_act(types, engineer, auditor, pages):
    page = pages(engineer).get("/types/").text
    assert page.count('form="selection" name="id"') == 25
    assert "All 30, on every page" in page
    assert 'formaction="/codes/"' in page
    assert "selection" not in pages(auditor).get("/types/").text


def test_the_action_gets_the_ticked_rows_or_all_that_match(types, engineer, pages):
    def chosen(**query):
        return pages(engineer).get("/codes/", query).json()

    ticked = [types[3].pk, types[28].pk, "x", "9" * 30]
    assert chosen(id=ticked, query="q=T") == {"codes": ["T-03", "T-28"], "back": "/types/?q=T"}
    assert chosen(id=ticked, matching="q=T-1&page=2")["codes"] == [f"T-1{n}" for n in range(10)]
    assert len(chosen(matching="", list="user-list")["codes"]) == 30


def test_with_nothing_ticked_the_list_says_so(types, engineer, pages):
    answer = pages(engineer).get("/codes/", {"query": "q=T-2"}, follow=True)
    assert answer.redirect_chain == [("/types/?q=T-2", 302)]
    assert "Tick at least one row first." in answer.text
