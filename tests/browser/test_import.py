import pytest
from django.urls import reverse
from playwright.sync_api import expect

from core.views import imports
from tests.acceptance.builders import a_campaign
from tests.support.browser import serious_findings

pytestmark = pytest.mark.django_db(transaction=True)

METER = (
    "Pump test, lot 17\nPump\tDate\tCounter\tStatus\tOperator\n"
    "P-1\t2025-03-13\t1210\tOK\tA\nP-2\t2025-03-13\t640\tOK\tA\n"
    "P-1\t2025-03-14\t1234\tOK\tB\nP-2\t2025-03-14\t661\tFailed\tB\nPage 1 of 1\n"
)


def test_answers_are_given_once_and_a_long_import_goes_on_by_itself(visit, inspector, monkeypatch):
    monkeypatch.setattr(imports, "LONG_IMPORT_ROWS", 4)
    first, second = (a_campaign(units=["P-1", "P-2"]) for _each in range(2))
    page = visit(inspector, reverse("campaign-import", args=[first.pk]))
    page.get_by_label("Or paste cells").fill(METER)
    page.get_by_label("Unit", exact=True).select_option("A")
    expect(page.get_by_text("“hours” is missing")).to_be_visible()
    page.get_by_label("Hours", exact=True).select_option("C")
    page.get_by_label("Meter readings").click()
    expect(page.locator(".figures")).to_contain_text("45")
    assert not serious_findings(page)
    page.get_by_label("Save my answers").check()
    page.get_by_role("button", name="Import 4 rows").click()
    expect(page.get_by_text("4 rows were imported.")).to_be_visible()

    page = visit(inspector, reverse("campaign-import", args=[second.pk]))
    page.get_by_label("Or paste cells").fill(METER)
    page.get_by_role("button", name="Use them").click()
    expect(page.locator(".figures")).to_contain_text("45")
