from django.urls import reverse
from playwright.sync_api import expect

from acceptance.models.review import Attachment
from tests.acceptance.builders import aircraft_plan
from tests.calibration.builders import an_instrument
from tests.support.browser import serious_findings


def assert_fits(page):
    assert page.evaluate("document.documentElement.scrollWidth") <= 390
    assert not serious_findings(page)


def test_from_a_range_of_serials_to_a_photo_and_a_shift(visit, page, inspector):
    aircraft_plan()
    gauge = an_instrument()
    page.set_viewport_size({"width": 390, "height": 800})
    visit(inspector, reverse("campaign-create"))
    page.get_by_label("Units on test").fill("PT09001-PT09003")
    expect(page.get_by_text("3 units:")).to_be_visible()
    page.get_by_text("More: equipment").click()
    page.get_by_label("Measuring equipment").fill(gauge.serial[:-1])
    page.get_by_role("checkbox", name=gauge.serial).check()
    page.get_by_role("button", name="Start the campaign").click()
    expect(page.locator("#particulars")).to_contain_text(gauge.serial)

    page.get_by_role("tab", name="Failure").click()
    form = page.locator("#failure-form")
    form.get_by_label("Unit").select_option("PT09002")
    form.get_by_label("Failure mode").fill("Seal leak")
    form.get_by_label("Photo").set_input_files(
        {"name": "seal.jpg", "mimeType": "image/jpeg", "buffer": b"A seal"}
    )
    form.get_by_role("button", name="Log the failure").click()
    expect(page.locator("#units tr", has_text="PT09002").locator(".num").last).to_have_text("1")
    assert Attachment.objects.get().card.mode == "Seal leak"
    assert_fits(page)

    page.get_by_role("link", name="Log a shift").click()
    assert page.get_by_label("Note, PT09001").bounding_box()["width"] > 200
    assert_fits(page)
