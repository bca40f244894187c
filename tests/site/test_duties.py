"""Approving and signing one's own work, with duties separated and without."""

import pytest

from acceptance.models.protocols import Protocol, Signature
from acceptance.queries.verification import record_problems, verify_file
from acceptance.services.protocols import add_signature
from core import jobs
from core.engine.errors import InputError
from core.pdf import signing
from inspection.services.lots import dispose_of_lot
from inspection.services.releases import release_lot
from plans.services.plans import approve_plan
from tests.acceptance import builders as journal
from tests.acceptance.protocols.builders import pdf_of, protocol_of
from tests.calibration.builders import approved
from tests.core.pdfs import pages_of
from tests.inspection.lot_builders import a_counting_plan, a_lot, inspected
from tests.plans.builders import a_type, planner, ready_plan
from tests.support.clients import make_user


@pytest.fixture
def both(db):
    return make_user("both", "inspector", "manager")


def first_page(protocol):
    return pages_of(pdf_of(protocol))[0]


def test_with_separate_duties_nobody_approves_their_own_work(settings, both, manager):
    protocol = protocol_of(journal.accepted_campaign())
    accepted, rejected = a_lot(), a_lot()
    inspected(accepted, by=both), inspected(rejected, 1, by=both)
    plan = ready_plan()
    settings.SEPARATE_DUTIES = True
    add_signature(manager, protocol, "reviewed")

    for attempt in (
        lambda: approve_plan(planner(), plan),
        lambda: a_counting_plan("Another"),
        lambda: approved(a_type()),
        lambda: add_signature(planner(), protocol, "approved"),
        lambda: add_signature(manager, protocol, "approved"),
        lambda: add_signature(both, Protocol.objects.filter(kind="inspection")[0], "approved"),
        lambda: release_lot(both, accepted),
        lambda: dispose_of_lot(both, rejected, "concession", "Urgent."),
    ):
        with pytest.raises(InputError, match="your own work"):
            attempt()

    assert approve_plan(manager, plan).is_approved
    assert add_signature(both, protocol, "approved").own_work == ""
    assert release_lot(manager, accepted).own_work == ""


def test_otherwise_page_1_says_what_was_known_at_issue(both):
    lot = a_lot()
    journal.accepted_campaign(lot=lot)
    inspected(lot, by=both)
    release_lot(both, lot)
    jobs.run_queued()

    for protocol in Protocol.objects.all():
        assert "planner both prepared and approved plan" in first_page(protocol)
    certificate = first_page(Protocol.objects.get(kind="release"))
    assert "both released the lot, and also started the inspection and logged" in certificate


def test_and_what_is_known_only_at_signing(both, manager):
    campaign = journal.a_campaign()
    journal.add_entries(both, campaign, [journal.run(1300)])
    protocol = protocol_of(campaign)
    assert "the signer" not in first_page(protocol)

    add_signature(both, protocol, "reviewed")
    assert "the signer both also logged results." in first_page(protocol)
    add_signature(both, protocol, "approved")

    page = first_page(protocol)
    assert "also logged results and signed as “Reviewed against the journal”" in page
    assert page.count("the signer") == 1
    assert verify_file(pdf_of(protocol)).valid
    assert list(record_problems()) == []


def test_a_signature_that_comes_first_is_printed_too(both, manager, monkeypatch):
    protocol = protocol_of(journal.accepted_campaign())
    sign = signing.sign_soundly

    def overtaken(*arguments):
        monkeypatch.undo()
        add_signature(both, protocol, "reviewed")
        return sign(*arguments)

    monkeypatch.setattr(signing, "sign_soundly", overtaken)
    add_signature(manager, protocol, "approved")

    page = pages_of(pdf_of(protocol))[protocol.box_page]
    assert "Reviewed against the journal both" in page
    assert "Approved for issue manager" in page
    assert Signature.objects.count() == 2
