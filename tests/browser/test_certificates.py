import pytest
from django.urls import reverse
from playwright.sync_api import expect

from calibration.models.certificates import Certificate
from tests.calibration.builders import (
    a_procedure,
    an_instrument,
    calibrated,
    days_ago,
    measured,
    metrologist,
)
from tests.core.pdfs import text_of
from tests.plans.builders import a_type
from tests.support.browser import serious_findings
from tests.support.clients import PASSWORD

pytestmark = pytest.mark.browser

PASTE = """(box, text) => {
    const clipboardData = new DataTransfer();
    clipboardData.setData("text/plain", text);
    box.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true }));
}"""
EDGES = {
    "5.000195": ("0.000195", "67%", "Pass"),
    "4,999705": ("-0.000295", "100%", "Conditional pass"),
    "5.000296": ("0.000296", "101%", "Conditional fail"),
    "5.000396": ("0.000396", "135%", "Fail"),
}


def test_from_a_pasted_procedure_to_a_verified_certificate(visit, engineer, inspector, manager):
    meter = an_instrument()
    standard = an_instrument("C-1", a_type(code="CAL"), initial_months=12)
    calibrated(standard, days_ago(30), laboratory="National institute", certificate="N-77")
    nominals = [f"{5 + step / 20:.2f}" for step in range(200)]

    page = visit(
        engineer, reverse("procedure-create", query={"instrument_type": meter.instrument_type_id})
    )
    page.get_by_label("Decision rule").select_option("non_binary")
    rows = (f"DC\t{volts}\tV\t0.0001\t\t0.0035\t0.0005\t2\t20\t0.00001\n" for volts in nominals)
    page.locator("[name='points.name']").first.evaluate(PASTE, "".join(rows))
    page.get_by_role("button", name="Send for approval").click()
    expect(page.locator(".points tbody tr")).to_have_count(200)

    page = visit(manager, page.url.removeprefix(page.evaluate("location.origin")))
    page.get_by_role("button", name="Approve").click()
    expect(page.get_by_text("The procedure is in force.")).to_be_visible()

    page = visit(inspector, meter.get_absolute_url())
    page.get_by_role("link", name="Enter readings").click()
    found, left = (page.locator(f"[name='readings.{stage}']") for stage in ("as_found", "as_left"))
    found.first.evaluate(PASTE, "".join(f"{volts}0100\n" for volts in nominals))
    for reading, shown in EDGES.items():
        found.first.fill(reading)
        expect(
            page.locator("tr[data-nominal]").first.locator(".stage ~ :not(.stage)")
        ).to_have_text([*shown, "", "", ""])
    found.first.press("Enter")
    expect(found.nth(1)).to_be_focused()
    page.reload()
    expect(found.last).to_have_value("14.950100")
    left.first.evaluate(PASTE, "".join(f"{volts}0010\n" for volts in nominals))
    expect(page.locator("[data-summary='as_left']")).to_have_text("Pass 200 of 200 read")
    page.locator("#id_conditions").fill("23.1 °C, 45% RH")
    page.locator("#id_standards").fill("C-1")
    left.first.press("Control+Enter")
    expect(page.get_by_text("The readings are saved.")).to_be_visible()
    page.wait_for_load_state()
    assert page.evaluate("Object.keys(localStorage)") == []

    page = visit(manager, reverse("protocol-sign", args=[Certificate.objects.get().protocol.pk]))
    page.get_by_label("password").fill(PASSWORD)
    page.get_by_role("button", name="Sign").click()
    with page.expect_download() as download:
        page.get_by_role("link", name="Download the PDF").click()
    printed = text_of(download.value.path().read_bytes())
    for words in (
        "199 of 200 points pass. Fail: no. 1.",
        "N-77",
        "14.950010",
        "Approved for issue",
    ):
        assert words in printed

    page = visit(manager, reverse("protocol-verify"))
    page.get_by_label("The protocol's PDF file").set_input_files(download.value.path())
    page.get_by_role("button", name="Verify").click()
    expect(page.get_by_text("unchanged since it was issued, and it is in force")).to_be_visible()


def test_the_pages_of_points_are_accessible(visit):
    meter = an_instrument()
    procedure = a_procedure(meter.instrument_type)
    record = measured(meter, procedure).record
    for name, key in (
        ("procedure-revise", procedure.pk),
        ("readings-correct", record.pk),
        ("calibration-detail", record.pk),
    ):
        assert serious_findings(visit(metrologist(), reverse(name, args=[key]))) == []
