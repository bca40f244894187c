"""Each role's day, from the home page on, by what the pages offer."""

import pytest
from django.db import transaction
from playwright.sync_api import expect

from tests.acceptance.builders import a_campaign, accepted_campaign
from tests.acceptance.protocols.builders import pdf_of, protocol_of
from tests.calibration.builders import (
    an_instrument,
    calibrated,
    days_ago,
)
from tests.core.pdfs import text_of
from tests.inspection.lot_builders import a_counting_plan, a_lot, inspected
from tests.plans.builders import a_type, ready_plan
from tests.support.browser import TABLET
from tests.support.clients import PASSWORD

pytestmark = [pytest.mark.browser, pytest.mark.django_db(transaction=True)]


class Person:
    """Knows the words on the screen, and no address."""

    def __init__(self, page):
        self.page, self.main = page, page.get_by_role("main")
        self.bar = page.get_by_role("navigation", name="Main")

    def goes_home(self):
        self.bar.get_by_role("link", name="Proofhouse").click()

    def opens(self, menu, item):
        self.bar.get_by_role("button", name=menu, exact=True).click()
        self.bar.get_by_role("link", name=item, exact=True).click()

    def follows(self, *links):
        for name in links:
            self.main.get_by_role("link", name=name).first.click()

    def presses(self, name):
        self.main.get_by_role("button", name=name, exact=True).click()

    def fills(self, fields):
        for label, text in fields.items():
            self.field(label).fill(text)

    def field(self, label):
        return self.main.get_by_label(label, exact=True).filter(visible=True)

    def reads(self, text):
        expect(self.main).to_contain_text(text, use_inner_text=True)


def test_an_engineer_plans_a_test_and_an_inspection_and_runs_an_analysis(visit, engineer):
    she = Person(visit(engineer))
    she.follows("Plan a test")
    she.fills({"Code of the new type": "AC-720"})
    she.fills({"Acceptable level": "300", "Rejectable level": "100"})
    she.presses("Compare the methods")
    she.presses("Choose: One stage")
    she.reads("This is a draft")
    she.reads("927.5 hours")
    she.presses("Submit for approval")
    she.reads("Waiting for approval")

    she.goes_home()
    she.follows("Design an inspection plan")
    she.field("Type").select_option(index=1)
    she.fills({"Name": "Incoming", "AQL": "1"})
    she.presses("Design the plan")
    she.reads("Inspect 80 units. Accept with up to 2 defective")
    she.presses("Submit for approval")
    she.reads("Waiting for approval")

    she.bar.get_by_role("link", name="Analyses").click()
    she.follows("New analysis", "Life fit", "Paste cells or choose a file")
    she.main.locator("[name=pasted]").fill("Hours\tState\n120\tF\n300\tF\n380\tF\n500\tS\n")
    she.presses("Import 4 rows")
    she.reads("90% last at least")


def test_an_inspector_takes_a_lot_a_shift_a_failure_and_a_calibration(visit, inspector):
    with transaction.atomic():  # or the jobs would race with their builders
        a_counting_plan()
        a_campaign(units=["A1", "A2"], name="Burn-in")
        gauges = a_type("PG-16", "Gauge")
        calibrated(an_instrument("G-1", gauges, initial_months=12), days_ago(900))
    he = Person(visit(inspector))
    he.page.set_viewport_size(TABLET)

    he.follows("Register a lot")
    he.field("Type").select_option(label=str(a_type()))
    he.fills({"Lot number": "24-0117", "Lot size": "2000"})
    he.presses("Register the lot")
    he.follows("Start an inspection")
    he.presses("Draw the sample")
    he.main.get_by_role("tab", name="count").click()
    he.fills({"Units inspected": "45", "Defectives": "0"})
    he.presses("Save the count")
    he.presses("Confirm the acceptance")
    he.follows("Go to the lot")
    he.reads("Ready to release")

    he.goes_home()
    he.follows("Burn-in", "Log a shift")
    he.presses("All ran the whole shift")
    he.presses("Save the shift")
    he.reads("Accept after another 1,191.68 hours")
    he.follows("Back to the campaign")
    he.main.get_by_role("tab", name="Failure").click()
    he.field("Unit").select_option("A2")
    he.fills({"Failure mode": "Seal leak"})
    he.presses("Log the failure")
    he.follows("its card")
    he.reads("Failure of A2")
    he.reads("Seal leak")

    he.goes_home()
    he.follows("Log a calibration")
    he.main.get_by_role("row", name="G-1").get_by_role("link", name="Log").click()
    he.field("Pass: in tolerance").check()
    he.presses("Save the record")
    he.reads("It was found in tolerance. It is next due on")
    he.reads("Nothing is overdue")


def test_a_manager_approves_declines_sends_back_signs_and_releases(visit, manager):
    with transaction.atomic():
        doubtful, sound = (protocol_of(accepted_campaign(units=[each])) for each in ("A1", "B1"))
        inspected(a_lot(number="24-0117"))
        wanted, unwanted = ready_plan(), ready_plan()
    she = Person(visit(manager))

    she.follows(wanted.number)
    she.presses("Approve")
    she.reads("approved and frozen")
    she.goes_home()
    she.follows(unwanted.number)
    she.presses("Decline…")
    she.fills({"Why? The engineers are told.": "One is enough."})
    she.presses("Decline")
    she.reads("One is enough.")

    she.goes_home()
    she.follows(doubtful.number, "Sign or send back")
    she.fills({"What must be checked or corrected": "Check the hour meter."})
    she.presses("Send back")
    she.reads("Check the hour meter.")
    she.goes_home()
    she.follows(sound.number, "Sign or send back")
    she.reads("accepts a poor product")
    she.fills({"Your password": PASSWORD})
    she.presses("Sign the protocol")
    she.reads("Signed")

    she.goes_home()
    she.follows("24-0117", "Release the lot")
    she.presses("Release the lot")
    with she.page.expect_download() as download:
        she.follows("Download the certificate")
    assert "Conforms" in text_of(download.value.path().read_bytes())
    she.goes_home()
    for queue in ("Plans to approve", "Protocols to sign", "Lots to release or dispose of"):
        she.reads(f"{queue}: none")


def test_an_auditor_traces_a_serial_checks_the_chain_and_verifies_a_copy(visit, auditor):
    with transaction.atomic():
        protocol = protocol_of(accepted_campaign(units=["SN-0042"], name="Burn-in"))
    he = Person(visit(auditor))

    he.bar.get_by_label("Look up anything").fill("sn-0042")
    he.page.keyboard.press("Enter")
    he.reads("Exact match")
    he.follows("SN-0042")
    he.reads("1,300 test hours")
    he.follows("Campaign Burn-in", "History")
    he.reads("started Burn-in on SN-0042")

    he.opens("Records", "Audit trail")
    he.follows("Check the chain")
    he.presses("Start the check")
    he.reads("The chain is whole.")

    he.opens("Records", "Verify a protocol")
    copy = {"name": "copy.pdf", "mimeType": "application/pdf", "buffer": pdf_of(protocol)}
    he.field("The protocol's PDF file").set_input_files(copy)
    he.presses("Verify")
    he.reads("unchanged since it was issued")


def test_an_admin_names_the_site_and_adds_a_user_who_can_then_work(visit, admin):
    she = Person(visit(admin))
    she.opens("Site", "Settings")
    she.fills({"Organisation": "Northern Works"})
    she.field("Time zone").select_option("Europe/Oslo")
    she.presses("Save")
    expect(she.page.get_by_role("contentinfo")).to_contain_text("Times are in Europe/Oslo")
    she.opens("Site", "Health and jobs")
    she.reads("Free disk space")

    she.goes_home()
    she.follows("Add a user")
    she.fills({"User name": "nights", "Password": PASSWORD, "Password again": PASSWORD})
    she.main.get_by_role("checkbox", name="Inspector").check()
    she.presses("Add the user")
    she.bar.get_by_role("button", name="admin").click()
    she.bar.get_by_role("button", name="Log out").click()

    she.reads("Northern Works")
    she.fills({"User name": "nights", "Password": PASSWORD})
    she.presses("Log in")
    she.reads("nights · Inspector")
