import pytest
from django.urls import reverse
from playwright.sync_api import expect

from tests.core.pdfs import text_of
from tests.inspection.lot_builders import a_counting_plan
from tests.support.browser import serious_findings

pytestmark = pytest.mark.browser


def test_from_a_new_lot_to_its_certificate(visit, inspector, manager):
    a_counting_plan(scheme="mil_std_105e", aql=2.5)

    page = visit(inspector, reverse("lot-create"))
    page.get_by_label("Type").select_option(index=1)
    page.get_by_label("Lot number").fill("24-0117")
    page.get_by_label("Lot size").fill("2000")
    page.get_by_label("Supplier").fill("Acme")
    page.get_by_role("button", name="Register the lot").click()
    page.get_by_role("link", name="Start an inspection").click()
    page.get_by_role("button", name="Draw the sample").click()
    page.get_by_role("tab", name="count").click()
    page.get_by_label("Units inspected").fill("125")
    page.get_by_role("spinbutton", name="Defectives").fill("3")
    page.get_by_role("button", name="Save the count").click()
    page.get_by_role("button", name="Confirm the acceptance").click()
    page.get_by_role("link", name="Go to the lot").click()
    expect(page.get_by_role("heading", level=1)).to_contain_text("Ready to release")

    page = visit(manager, reverse("lot-list", query={"needs": "decision"}))
    page.get_by_role("link", name="24-0117").click()
    page.get_by_role("link", name="Release the lot").click()
    page.get_by_role("button", name="Release the lot").click()
    with page.expect_download() as download:
        page.get_by_role("link", name="Download the certificate").click()
    assert not serious_findings(page)
    assert "3 defective in 125" in text_of(download.value.path().read_bytes())

    page = visit(manager, reverse("protocol-verify"))
    page.get_by_label("The protocol's PDF file").set_input_files(download.value.path())
    page.get_by_role("button", name="Verify").click()
    expect(page.get_by_text("unchanged since it was issued, and it is in force")).to_be_visible()
