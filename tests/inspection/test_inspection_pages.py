import json

import pytest
from django.urls import reverse

from inspection.models.plans import InspectionPlan
from tests.inspection.builders import VOLTAGE, a_plan, an_inspection, enter, staff
from tests.inspection.lot_builders import a_lot
from tests.plans.builders import a_type

pytestmark = pytest.mark.django_db


@pytest.fixture
def browser(pages):
    return pages(staff("inspector"))


def at(name, row):
    return reverse(name, args=[row.pk])


def test_a_contracts_table_is_typed_in_and_copied(pages, engineer):
    typed = {
        "instrument_type": a_type().pk,
        "name": "<b>Contract</b>",
        "scheme": "contract",
        "table.lot_from": ["", "501", ""],
        "table.lot_to": ["500", "", ""],
        "table.sample_size": ["20", "50", ""],
        "table.accept": ["0", "1", ""],
        "characteristics.name": ["gap"],
        "characteristics.lower": ["1,25"],
        "characteristics.upper": ["1,15"],
    }
    browser, url = pages(engineer), reverse("inspection-plan-create")
    refusal = browser.post(url, typed).text
    assert "gap: The lower limit, 1.25, is above" in refusal
    assert 'value="501"' in refusal
    page = browser.post(url, typed | {"characteristics.lower": ["1"]}, follow=True).text
    plan = InspectionPlan.objects.get()
    assert plan.design.sample_plan(600).sample_size == 50
    assert "1 to 1.15" in page
    assert "<b>Contract" not in page
    assert 'value="501"' in browser.get(f"{url}?like={plan.pk}").text


def test_the_plan_form_takes_per_cent(pages, engineer):
    typed = {"instrument_type": a_type().pk, "name": "c = 0", "scheme": "zero_accept", "aql": "1"}
    url = reverse("inspection-plan-create")
    pages(engineer).post(url, typed | {"rejectable": "5,0", "consumer_risk": "10 %"})
    assert InspectionPlan.objects.get().design.sample_size == 45


def test_an_inspection_started_on_a_page_waits_for_confirmation(browser):
    a_plan()
    url = f"{reverse('inspection-create')}?lot={(lot := a_lot()).pk}"
    assert browser.get(url).context["form"]["confirm_verdicts"].value() is True
    browser.post(url, {"lot": lot.pk, "confirm_verdicts": "on"})
    inspection = lot.inspections.get()
    count = {"kind": "count", "count": 125, "class_0": 3, "nonce": "once"}
    for _double_click in range(2):
        page = browser.post(at("inspection-enter", inspection), count, follow=True).text
    assert "Confirm the acceptance" in page
    for waits, count in (("true", 1), ("false", 0), ("", 1)):
        listed = browser.get(reverse("inspection-list"), {"awaits_confirmation": waits})
        assert len(listed.context["table"].rows) == count
    assert not inspection.decisions.exists()
    page = browser.post(at("inspection-confirm", inspection), {"seen": 1}, follow=True).text
    assert "Download the protocol" in page


def test_the_grid_saves_all_its_rows_or_shows_each_fault_in_place(browser):
    inspection = an_inspection(a_plan(characteristics=[VOLTAGE]))
    url = at("inspection-grid", inspection)
    cells = {1: {"unit": "A"}, 2: {"unit": "B", "reading_0": "5,3"}, 3: {"reading_0": "5 mV"}}
    refusal = browser.post(url, {"cells": json.dumps(cells)}).text
    assert "voltage: The reading is in mV" in refusal
    assert 'value="5,3"' in refusal
    assert not inspection.results.exists()

    browser.post(url, {"cells": json.dumps(cells | {3: {"reading_0": "5"}})})
    rows = browser.get(url).context["view"].grid.rows
    assert [(row.place, row.saved) for row in rows[:2]] == [(1, {"unit": "A"}), (4, {})]
    browser.post(url, {"cells": json.dumps({1: {"reading_0": "4.75"}})})
    inspection.refresh_from_db()
    assert (inspection.inspected, inspection.defectives) == (3, 1)

    stale = browser.post(url, {"cells": json.dumps({2: {"unit": "C", "reading_0": "5"}})}).text
    assert "Place 2 of the sample belongs to B" in stale
    assert "could not be read" in browser.post(url, {"cells": "[1]"}).text


def test_a_result_is_corrected_and_both_stay_in_the_export(browser):
    inspection = an_inspection(a_plan(characteristics=[VOLTAGE]))
    (slip,) = enter(inspection, unit="=A1", place=7, readings={"voltage": "50.2"})
    url = at("result-correct", slip)
    assert 'value="50.2"' in browser.get(url).text
    browser.post(url, {"unit": "=A1", "reading_0": "5.02", "reason": "Point slipped"})
    inspection.refresh_from_db()
    assert (inspection.defectives, inspection.results.last().place) == (0, 7)
    export = (
        browser.get(at("inspection-results", inspection), {"export": "csv"}).getvalue().decode()
    )
    assert "'=A1,50.2,Defective,Voided by no. 2." in export
    assert "'=A1,5.02,Conforms,Voids no. 1: Point slipped" in export
