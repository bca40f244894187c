import json

from django.urls import reverse

from tests.inspection.builders import VOLTAGE, a_plan, an_inspection


def test_a_range_with_one_result_enters_each_unit(pages, inspector):
    inspection = an_inspection()
    url, typed = reverse("inspection-enter", args=[inspection.pk]), {"conforming": "ok"}

    page = pages(inspector).post(url, typed | {"unit": "A098-A101"}, follow=True).text
    repeated = pages(inspector).post(url, typed | {"unit": "A101-A105"})
    pages(inspector).post(url, typed | {"unit": '"B1-B9"'})

    assert "Saved: 4 units, A098 to A101, conforms." in page
    assert f"{reverse('serial-history')}?serial=A099" in page
    assert repeated.status_code == 200
    units = inspection.results.order_by("number").values_list("unit", flat=True)
    assert list(units) == ["A098", "A099", "A100", "A101", "B1-B9"]


def test_one_reading_is_never_spread_over_a_range(pages, inspector):
    inspection = an_inspection(a_plan(characteristics=[VOLTAGE]))
    browser, typed = pages(inspector), {"unit": "A1-A3", "reading_0": "5"}

    def url(name):
        return reverse(f"inspection-{name}", args=[inspection.pk])

    assert "This is a range" in browser.post(url("enter"), typed).text
    assert "This is a range" in browser.post(url("grid"), {"cells": json.dumps({1: typed})}).text
    assert not inspection.results.exists()
    assert browser.get(url("serials"), {"text": "A1-A3"}).json() == {"serials": ["A1", "A2", "A3"]}
    assert "too many" in browser.get(url("serials"), {"text": "A1-A999"}).json()["error"]
