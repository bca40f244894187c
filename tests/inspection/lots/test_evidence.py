"""The inspection's protocol, the bundles, and verify_records."""

import os
import subprocess
import sys
from io import BytesIO
from zipfile import ZipFile

import pytest
from django.urls import reverse

from acceptance.models.protocols import Protocol
from acceptance.queries.verification import record_problems
from acceptance.services.protocols import add_signature
from core import jobs
from inspection import evidence
from inspection.models.decisions import InspectionDecision
from inspection.models.inspections import Inspection
from inspection.models.releases import Basis
from inspection.models.results import Result
from inspection.models.switching import Series
from inspection.queries.recomputation import mismatches
from inspection.services.drafts import Draft
from inspection.services.releases import release_lot
from inspection.services.results import add_results, confirm_verdict
from tests.acceptance.builders import accepted_campaign, clerk
from tests.acceptance.protocols.builders import pdf_of
from tests.core.pdfs import pages_of, text_of
from tests.inspection.lot_builders import a_counting_plan, inspected, recount
from tests.support.sites import ROOT
from tests.support.tampering import triggers_dropped


def latest(kind):
    jobs.run_queued()
    return Protocol.objects.filter(kind=kind).first()


def rezipped(content, change):
    output = BytesIO()
    with ZipFile(BytesIO(content)) as source, ZipFile(output, "w") as target:
        for name in source.namelist():
            if (changed := change(name, source.read(name))) is not None:
                target.writestr(name, changed)
    return output.getvalue()


def problems_in(content):
    return " ".join(evidence.recompute(ZipFile(BytesIO(content))).problems)


@pytest.fixture
def bundle(api, auditor):
    return lambda kind: api(auditor).get(f"protocols/{latest(kind).pk}/evidence/").getvalue()


def test_a_table_plans_protocol_states_rule_risks_draw_and_revisions(lot, manager):
    plan = a_counting_plan("Table", scheme="mil_std_105e", aql=2.5)
    inspection = inspected(lot, 8, plan)
    recount(inspection, 3)
    confirm_verdict(manager, inspection)

    pdf = pdf_of(latest("inspection"))

    for words in (
        "Accepted",
        "3 defectives in 125",
        "9.24% defective",
        "letter K, sample of 125, accept at 7, reject at 8",
        "-R1 of",
        "Without a correction, the results reject the lot",
    ):
        assert words in pages_of(pdf)[0]
    for words in (f"seed {inspection.seed}", f"{inspection.drawn[0]}, ", "Voided by result 2"):
        assert words in text_of(pdf)


def test_readings_are_printed_and_recomputed_as_typed(lot, bundle):
    plan = a_counting_plan(
        "Voltage",
        scheme="variables",
        acceptable=0.01,
        rejectable=0.2,
        producer_risk=0.1,
        consumer_risk=0.1,
        characteristics=[{"name": "U <b>", "unit": "V", "lower": "4.75", "upper": "5.25"}],
    )
    inspection = inspected(lot, None, plan)
    units = range(inspection.sample_size)
    add_results(
        clerk(), inspection, [Draft(unit=f"S{n}", readings={"U <b>": f"5,0{n % 7}"}) for n in units]
    )

    text = text_of(pdf_of(latest("inspection")))

    assert "U <b> 4.75 to 5.25 V" in text
    assert "S3 U <b> 5.03 V." in text
    assert problems_in(bundle("inspection")) == ""


def test_a_certificate_is_recomputed_with_all_its_tests_without_django(
    lot, act, bundle, manager, tmp_path
):
    inspected(lot, 1)
    act("dispose", kind="rework")
    inspected(lot)
    accepted_campaign(lot=lot)
    add_signature(manager, latest("inspection"), "approved")
    act("release")
    path = tmp_path / "evidence.zip"
    path.write_bytes(bundle("release"))
    program = (
        "import runpy, sys; sys.modules['django'] = None;"
        "runpy.run_module('inspection.evidence', run_name='__main__')"
    )
    environment = {k: v for k, v in os.environ.items() if not k.startswith(("DJANGO", "PROOF"))}

    done = subprocess.run(
        [sys.executable, "-c", program, path], cwd=ROOT, env=environment, capture_output=True
    )

    assert (done.returncode, done.stderr) == (0, b"")
    assert b"released. Lot 24-0117 was accepted in IN-" in done.stdout
    assert sum(name.endswith(".zip") for name in ZipFile(path).namelist()) == 3
    act("withdraw", reason="Shipped to the wrong customer.")
    assert problems_in(bundle("release")) == ""


def test_a_changed_bundle_is_named(lot, act, bundle):
    inspection = inspected(lot)
    act("release")
    whole = bundle("release")
    recount(inspection, 1)
    revised = bundle("inspection")

    def enclosed(change):
        return rezipped(whole, lambda name, it: change(it) if name.endswith(".zip") else it)

    def fewer(name, content):
        return content.replace(b'"count": 45', b'"count": 44')

    assert "is missing" in problems_in(enclosed(lambda it: None))
    assert "another decision" in problems_in(enclosed(lambda it: revised))
    found = problems_in(enclosed(lambda it: rezipped(it, fewer)))
    for complaint in ("Result 1 is not the one", "The protocol says accept", "does not accept"):
        assert complaint in found
    larger = rezipped(whole, lambda name, it: it.replace(b'"size": 2000', b'"size": 9000'))
    assert "lot.json is not the file" in problems_in(larger)


def test_a_changed_row_is_named(lot, manager):
    inspected(lot, plan=a_counting_plan("Table", scheme="mil_std_105e", aql=2.5))
    release_lot(manager, lot)
    for model, change, complaint in [
        (Basis, {"counts": False}, "rests on no acceptance"),
        (Series, {"severity": "reduced"}, "but its lots give normal"),
        (Inspection, {"defectives": 1}, "shows accept with 1 defective in 125"),
        (Result, {"defects": {"": 9}}, "but its results give reject"),
        (InspectionDecision, {"failures": 2}, "is not borne out by IN-"),
    ]:
        with triggers_dropped():
            model.objects.update(**change)
        assert complaint in " ".join(record_problems())


def test_results_that_come_in_during_a_check_raise_no_alarm(lot):
    inspection = inspected(lot, None)
    as_read = Inspection.objects.get(pk=inspection.pk)
    add_results(clerk(), inspection, [Draft(count=45, defectives=0)])
    assert list(mismatches(as_read)) == []


def test_one_list_finds_sorts_and_archives_every_kind(lot, act, api, pages, manager):
    inspection = inspected(lot, 1)
    recount(inspection, 0)
    confirm_verdict(manager, inspection)
    accepted_campaign(lot=lot, name="Life")
    act("release")
    client = api(manager)

    def kinds(query):
        return sorted(each["kind"] for each in client.get(f"protocols/?{query}").json()["results"])

    assert kinds("state=waiting") == ["campaign"]
    assert kinds("state=signed") == ["release"]
    assert kinds("state=issued") == kinds("verdict=reject") == ["inspection"]
    assert kinds("state=superseded") == ["inspection"] * 2
    assert kinds("search=24-0117&verdict=accept") == ["inspection", "release"]
    assert len(kinds(f"instrument_type={lot.instrument_type_id}")) == 5
    assert len(ZipFile(BytesIO(client.get("protocols/archive/").getvalue())).namelist()) == 6
    for column in ("campaign", "-verdict", "instrument_type", "kind"):
        assert "Released" in pages(manager).get(reverse("protocol-list"), {"sort": column}).text
    for protocol in Protocol.objects.all():
        assert protocol.number in pages(manager).get(protocol.get_absolute_url()).text
