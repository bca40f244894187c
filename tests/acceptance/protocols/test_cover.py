"""Page 1 stands alone, and what is issued stays as it is when the site's settings change."""

from io import BytesIO

import pytest
from PIL import Image
from pypdf import PdfReader

from acceptance.documents import case
from acceptance.engine.judgement import Caveat
from acceptance.queries.verification import record_problems, verify_file
from acceptance.services.protocols import add_signature
from core.engine.errors import InputError
from core.engine.numbers import DOWN, UP
from core.protocols.numbering import check_prefix
from core.services.profile import change_profile
from tests.acceptance.builders import accepted_campaign, aircraft_plan
from tests.acceptance.protocols.builders import pdf_of, protocol_of, supersede
from tests.core.pdfs import pages_of, text_of
from tests.inspection.lot_builders import a_lot


@pytest.fixture
def configure(django_capture_on_commit_callbacks):
    def change(**changes):
        with django_capture_on_commit_callbacks(execute=True):
            change_profile(None, **changes)

    return change


def a_logo():
    content = BytesIO()
    Image.new("RGB", (90, 30), "navy").save(content, "PNG")
    return content.getvalue()


def links_of(content):
    annotations = (each.get_object() for each in PdfReader(BytesIO(content)).pages[0]["/Annots"])
    return [each["/A"]["/URI"] for each in annotations if "/A" in each]


def with_caveats(monkeypatch, count):
    caveats = [Caveat(f"new_{n}", f"<{n}> " + "It matters. " * 12, n % 2) for n in range(count)]
    monkeypatch.setattr(case, "caveats_of", lambda *_: caveats)
    return [f"<{n}>" for n in range(count)]


def test_page_one_is_a_whole_certificate(configure, manager):
    configure(address="1 Mill Lane\nLeeds", logo=a_logo(), public_address="https://qa.example")
    plan = aircraft_plan()
    lot = a_lot(plan.instrument_type, number="L-7", size=400, customer="Pumps", order="SO-1")
    protocol = protocol_of(accepted_campaign(plan=plan, lot=lot, remarks="Witnessed."))
    add_signature(manager, protocol, "approved")

    content = pdf_of(protocol)
    first, second, *_, last = pages_of(content)

    estimate, show = protocol.decision.finding.estimate, protocol.decision.campaign.stated_in.show
    address = f"https://qa.example/check/{protocol.public_check.code}/"
    for words in (
        "1 Mill Lane Leeds",
        "Lot L-7 Lot size 400 units Customer Pumps Order SO-1",
        f"Lower bound {show(estimate.lower, DOWN)} Upper bound {show(estimate.upper, UP)}",
        "Remarks Witnessed.",
        "Approved for issue manager",
        address,
    ):
        assert words in first
    assert links_of(content) == [address]
    assert len(PdfReader(BytesIO(content)).pages[0].images) == 1
    assert second.index("Hours per unit") < second.index("Figure 1.")
    assert "Annex B. Journal" in last
    assert "olume" not in text_of(content)


def test_with_no_public_address_only_the_code_is_printed(protocol):
    assert f"give the issuer this code: {protocol.public_check.code}" in text_of(pdf_of(protocol))
    assert links_of(pdf_of(protocol)) == []


def test_with_the_check_switched_off_nothing_points_to_it(configure):
    configure(public_address="https://qa.example", public_check=False)
    assert "genuine" not in text_of(pdf_of(protocol_of(accepted_campaign())))


def test_caveats_of_any_kind_and_the_longest_names_fit_on_page_one(monkeypatch):
    marks = with_caveats(monkeypatch, 8)
    long = dict.fromkeys(("name", "customer", "order"), "Long name " * 20)
    first = pages_of(pdf_of(protocol_of(accepted_campaign(**long, remarks="Seen. " * 40))))[0]

    assert all(mark in first for mark in marks)
    assert first.count("Long name") >= 60
    assert first.count("Seen.") == 40
    assert "Consumer's risk" in first
    assert "overleaf" not in first


def test_what_no_page_can_hold_runs_on_and_page_one_says_so(monkeypatch):
    marks = with_caveats(monkeypatch, 160)
    unprintable = dict.fromkeys(("name", "customer", "order"), "中" * 200)
    protocol = protocol_of(accepted_campaign(**unprintable, remarks="a\n" * 500))

    pages = pages_of(pdf_of(protocol))

    assert "not complete without the next page" in pages[0]
    assert all(words in pages[0] for words in ("Subject to 3 reservations", "<1>"))
    assert all(mark in " ".join(pages) for mark in marks)
    assert "the site has no font" in " ".join(pages)
    assert protocol.box_page == 0


def test_new_settings_change_nothing_that_was_issued(configure, protocol, manager):
    before, number = pdf_of(protocol), protocol.number
    configure(
        organisation="Renamed", logo=a_logo(), time_zone="Asia/Tokyo", prefixes={"campaign": "QA"}
    )

    assert pdf_of(protocol) == before
    assert verify_file(before).status == "valid"
    add_signature(manager, protocol, "approved")
    assert pdf_of(protocol).startswith(before[: protocol.unsigned_size])
    assert supersede(protocol).number == number.replace("R1", "R2")
    assert not list(record_problems())


def test_a_subject_keeps_the_prefix_that_it_began_with(configure):
    configure(prefixes={"campaign": "QA"})
    first = protocol_of(accepted_campaign())
    configure(prefixes={"campaign": "ZZ"})

    second = supersede(first)

    assert first.number.startswith("QA-")
    assert second.number == first.number.replace("R1", "R2")
    assert f"{second} has replaced it" in verify_file(pdf_of(first)).message
    assert not list(record_problems())
    check_prefix("campaign", "QA")
    for taken in ("QA", "PR"):
        with pytest.raises(InputError, match="test protocol"):
            check_prefix("inspection", taken)
