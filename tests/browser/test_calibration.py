import pytest
from django.urls import reverse
from playwright.sync_api import expect

from calibration.engine.months import add_months
from calibration.models.register import Instrument
from calibration.models.studies import Study
from tests.calibration.builders import history_file
from tests.core.pdfs import text_of
from tests.plans.builders import a_type
from tests.support.browser import serious_findings

pytestmark = pytest.mark.browser


def test_from_an_uploaded_history_to_an_approved_interval_and_its_pdf(
    visit, inspector, engineer, manager
):
    type_page = reverse("type-calibration", args=[a_type().pk])
    page = visit(inspector, type_page)
    page.get_by_role("link", name="Import calibrations").click()
    file = {"name": "history.csv", "mimeType": "text/csv", "buffer": history_file().encode()}
    page.get_by_label("File", exact=True).set_input_files(file)
    page.get_by_role("button", name="Import 150 rows").click()
    expect(page.get_by_text("The file is imported.")).to_be_visible()

    page = visit(engineer, type_page)
    page.get_by_role("link", name="New study : Reliability curve").click()
    page.get_by_label("Reliability target").fill("85")
    page.get_by_role("button", name="Compute the interval").click()
    expect(page.get_by_role("heading", name="Recommended interval")).to_be_visible()
    assert serious_findings(page) == []
    months = Study.objects.get().recommended_months

    page = visit(manager, reverse("study-list") + "?waiting=true")
    page.get_by_role("link", name=f"Study {Study.objects.get().pk}").click()
    page.get_by_role("link", name="Approve or override").click()
    page.get_by_role("button", name="Approve the interval").click()
    with page.expect_download() as download:
        page.get_by_role("link", name="Justification (PDF)").click()
    assert serious_findings(page) == []

    printed = text_of(download.value.path().read_bytes())
    assert f"Calibrate every {months} months" in printed
    assert "With 90% confidence" in printed
    instrument = Instrument.objects.first()
    assert instrument.due_on == add_months(instrument.calibrated_on, months)
