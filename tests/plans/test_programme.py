from dataclasses import replace
from io import BytesIO

import pytest
from django.urls import reverse
from django.utils.html import strip_tags
from pypdf import PdfReader

from plans.documents import wording
from plans.documents.programme import programme_pdf
from plans.documents.tables import boundary_table
from plans.engine.requirement import Risks
from plans.services.plans import design_plan
from tests.core.pdfs import text_of
from tests.plans.builders import a_requirement, a_type, approved_plan, ready_plan

SECTIONS = (
    *("Object", "Purpose", "Grounds", "Length and place", "Method", "Definition of failure"),
    *("Schedule of checks", "Evaluation"),
)


def test_the_programme_of_an_approved_plan(api, auditor):
    plan = approved_plan(
        "standard",
        standard="III-D",
        place="Стенд №2",
        failure_definition="An error beyond 0.5% of span.",
        check_schedule="Five points, every 24 hours.",
        grounds="Contract 7, <b>clause</b> 4 & λ",
        instrument_type=a_type("ДД-1", "Датчик давления"),
    )
    content = api(auditor).get(f"plans/{plan.pk}/programme/").content
    text = " ".join(text_of(content).split())

    places = [text.index(f"{number} {name}") for number, name in enumerate(SECTIONS, 1)]
    assert places == sorted(places)
    for words in ("Датчик давления", "Стенд №2", "<b>clause</b> 4 & λ", "III-D", "2,060"):
        assert words in text
    for words in ("beyond 0.5% of span", "every 24 hours", "Agreed for the customer", "12.9%"):
        assert words in text
    assert "does not keep the requested risks" in text
    assert "volume" not in text.lower()
    assert "Draft" not in text
    assert b"/ByteRange" in content


@pytest.mark.parametrize("method", ["one_stage", "sequential", "demonstration"])
def test_the_first_page_is_signed_and_the_last_holds_more_than_a_line(db, method):
    content = programme_pdf(ready_plan(method))
    first, *_, last = (page.extract_text() for page in PdfReader(BytesIO(content)).pages)

    assert "Agreed for the customer" in first
    assert "Operating characteristic" in last


def test_an_unapproved_plan_prints_as_an_unsigned_draft(pages, auditor):
    content = pages(auditor).get(reverse("plan-programme", args=[ready_plan().pk])).content

    assert "Do not test by it" in text_of(content)
    assert b"/ByteRange" not in content


def test_a_plan_still_queued_shows_progress_and_has_no_programme(client, engineer):
    plan = design_plan(engineer, a_requirement(), "one_stage")
    client.force_login(engineer, backend="django.contrib.auth.backends.ModelBackend")

    assert "Waiting for a worker" in client.get(plan.get_absolute_url()).text
    assert client.get(reverse("plan-programme", args=[plan.pk])).status_code == 404
    assert client.get(f"/api/v1/plans/{plan.pk}/").json()["boundary"] is None


@pytest.mark.parametrize(
    ("method", "given", "words"),
    [
        ("one_stage", {}, "Accept after 2,012.8 hours in all, if the failures are 14 or fewer."),
        ("standard", {"standard": "III-D"}, "failure number 3 within the first 70 hours"),
        ("wald", {"indicator": "success_probability"}, "always rejects"),
        ("one_stage", {"indicator": "mttr"}, "After repair 15, accept at 1.3"),
        ("one_stage", {"indicator": "failure_rate"}, "between failures of 200 h / 100 h"),
        ("one_stage", {"weibull_shape": 2, "acceleration_factor": 4}, "weighted by its age"),
        ("confidence_bound", {"required": 100}, "If neither is shown"),
        ("confidence_bound", {"max_volume": 20}, "after 20 hours"),
        ("confidence_bound", {"indicator": "availability", "max_volume": 2}, "after 2 repairs"),
        ("demonstration", {"indicator": "success_probability", "required": 0.9}, "after 22 trials"),
    ],
)
def test_every_rule_is_worded_and_drawn(pages, auditor, method, given, words):
    plan = ready_plan(method, **given)
    page = pages(auditor).get(plan.get_absolute_url())

    assert words in " ".join(page.context["sentences"])
    assert page.text.count("<svg") >= 3
    assert "volume" not in strip_tags(page.text).lower()


def test_risks_that_an_earlier_engine_worded_as_fractions_are_worded_afresh(db):
    design = ready_plan("standard", standard="I-D").design
    *exceeded, other = design.warnings
    stored = (*["The true risk is 0.1283, above the 0.1 requested."] * len(exceeded), other)

    assert exceeded
    assert wording.remarks(replace(design, warnings=stored)) == [other]
    assert "meant for levels" in other


def test_a_one_stage_table_takes_two_lines(db):
    assert [row[0] for row in boundary_table(ready_plan().rule).rows] == ["0 to 14", "15"]


def test_a_risk_just_above_its_limit_does_not_read_as_the_limit(db):
    rule = ready_plan().rule
    assert wording.risk_warning(rule) == ""

    warning = wording.risk_warning(replace(rule, true_risks=Risks(0.09, 0.100004)))
    assert warning.endswith("(100 h) is accepted with a chance of 10.1%, not 10%.")
    assert "good product" not in warning
    assert wording.true_risk(0.12341, 0.12345) == "12.341%"
