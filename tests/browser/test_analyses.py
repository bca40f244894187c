import pytest
from django.urls import reverse
from playwright.sync_api import expect

from tests.plans.builders import a_type
from tests.support.browser import serious_findings

pytestmark = pytest.mark.browser


@pytest.mark.slow
def test_an_engineer_types_a_table_mends_it_and_prints_the_result(visit, engineer):
    page = visit(engineer, reverse("analysis-create"))
    page.get_by_role("link", name="Effectiveness").click()
    expect(page.get_by_label("Mission", exact=True)).to_be_hidden()

    page.locator("[name=weights-weight]").first.focus()
    for weight in ("0.7", "1", "100"):
        page.keyboard.type(weight)
        page.keyboard.press("Enter")
    page.get_by_label("Availability of one channel").fill("0.9")
    page.get_by_role("button", name="Run the analysis").click()
    expect(page.get_by_text("Row 3, Effect kept: Enter a fraction")).to_be_visible()
    assert serious_findings(page) == []

    page.locator("[name=weights-weight]").last.fill("1")
    page.get_by_role("button", name="Run the analysis").click()
    expect(page.get_by_text("keeps 99.09% of its nominal effect")).to_be_visible()
    assert serious_findings(page) == []
    with page.expect_download() as download:
        page.get_by_role("link", name="Download PDF").click()
    assert download.value.path().read_bytes().startswith(b"%PDF")


@pytest.mark.slow
def test_pasted_lives_lead_to_a_plan_that_shows_what_their_shape_risks(visit, engineer):
    a_type()
    page = visit(engineer, reverse("analysis-inputs", args=["life_fit"]))
    page.get_by_role("link", name="Paste cells or choose a file").click()
    page.locator("[name=pasted]").fill("Hours\tState\n120\tF\n300\tF\n380\tF\n410\tF\n500\tS\n")
    page.get_by_role("button", name="Import 5 rows").click()
    expect(page.get_by_text("With 90% confidence, 90% last at least")).to_be_visible()
    assert serious_findings(page) == []

    page.get_by_role("link", name="Plan a test with this shape").click()
    page.get_by_label("Instrument type").select_option(index=1)
    page.get_by_label("Acceptable level").fill("400")
    page.get_by_label("Rejectable level").fill("250")
    page.get_by_role("button", name="Save and compare the methods").click()
    page.locator("[id^=choose-]").first.click()
    panel = page.locator("#sensitivity")
    panel.get_by_label("Units on test").fill("3")
    panel.get_by_role("button").click()
    expect(panel).to_contain_text("with 3 on test at a time")
