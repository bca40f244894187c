"""The preview, saved mappings, templates, long imports, and exports that are read back."""

import io

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse
from openpyxl import load_workbook

from acceptance.services.journal import correct_entry, void_entry
from acceptance.services.review import agree_exclusion, propose_exclusion
from core import jobs
from core.models.imports import Upload
from core.models.jobs import Job, Status
from core.views import imports
from tests.acceptance.builders import a_campaign, clerk, failure, hour, log, run, trials
from tests.plans.builders import approved_plan

HTMX = {"HX-Request": "true"}
ODD = "Span,Broke down\n5,yes\n7,no\n"
MAPPING = {"column.hours": "A", "column.failed": "B"}


@pytest.fixture
def page(pages, inspector):
    client = pages(inspector)

    def post(campaign, text, step="preview", **more):
        url = reverse("campaign-import", args=[campaign.pk])
        return client.post(url, {"pasted": text, "step": step, **more}, headers=HTMX)

    post.client = client
    return post


@pytest.fixture
def send(api, inspector):
    client = api(inspector)

    def post(campaign, content, **options):
        content = content.encode() if isinstance(content, str) else content
        body = {"file": SimpleUploadedFile("log", content), **options}
        return client.post(f"campaigns/{campaign.pk}/import/", body, format="multipart")

    return post


def figures(response):
    return dict(response.context["review"].outcome.figures)


def test_the_preview_finds_an_unknown_serial(page):
    text = page(a_campaign(), "unit,hours,failed\nB9,5,no\n").text
    assert "There is no unit “B9”" in text
    assert "Import 1 row" not in text


def test_the_preview_shows_totals_and_the_verdict_that_would_follow(page, send):
    campaign, text = a_campaign(), "hours,failed,repair_hours\n" + "20,yes,1\n" * 15
    response = page(campaign, text)
    assert list(figures(response).values()) == ["300", "15", "1", "Reject"]
    assert ">Repair time</th>" in response.text
    report = send(campaign, text, preview="true")
    assert (report.status_code, report.json()["hours"], report.json()["verdict"]) == (
        200,
        300,
        "reject",
    )
    assert not campaign.entries.exists()


def test_the_preview_notices_a_repeat(page):
    campaign, text = a_campaign(), "hours,failed\n5,no\n"
    page(campaign, text, "import")
    assert "already imported" in page(campaign, text).text


def test_the_page_asks_how_undated_units_ran(page):
    campaign, text = a_campaign(units="AB"), "unit,hours,failed\nA,5,no\nB,7,no\n"
    assert "How did the units run?" in page(campaign, text, "import").text
    assert not campaign.entries.exists()
    assert "HX-Redirect" in page(campaign, text, "import", arrangement="one_after_another")


def test_grouped_lives_on_one_unit_ran_side_by_side_also_when_read_back(page, send):
    campaign = a_campaign()
    send(campaign, "Hours,Status,Quantity\n900,S,2\n10,F,15\n")
    copy = read_back(page, send, campaign, "csv")
    assert (campaign.verdict, copy.verdict) == ("reject", "reject")


def test_a_saved_mapping_is_offered_for_the_same_headings(page, send):
    page(a_campaign(), ODD, "import", mapping="save", **MAPPING)
    campaign = a_campaign()
    assert "Use them" in page(campaign, ODD).text
    assert "Use them" not in page(campaign, ODD.replace("Span", "Spell")).text
    assert figures(page(campaign, ODD, "saved"))["Test hours"] == "12"
    assert "mapping=use" in send(campaign, ODD).json()["mapping"][0]
    assert send(campaign, ODD, mapping="use").json()["failures"] == 1


@pytest.mark.parametrize(
    ("indicator", "row", "volume"),
    [("mtbf", ["A1", 7.5, "yes"], 7.5), ("success_probability", ["A1", 9, 1], 9)],
)
def test_a_template_that_is_filled_in_imports(page, send, indicator, row, volume):
    campaign = a_campaign(approved_plan(indicator=indicator))
    url = reverse("campaign-import", args=[campaign.pk])
    book = load_workbook(io.BytesIO(page.client.get(f"{url}?template=xlsx").content))
    book.active.append(row)
    book.save(filled := io.BytesIO())
    assert "left out" not in str(send(campaign, filled.getvalue()).json()["notes"])
    campaign.refresh_from_db()
    assert (campaign.volume, campaign.failures) == (volume, 1)


def test_a_long_import_is_a_job_that_lands_once(page, monkeypatch):
    monkeypatch.setattr(imports, "LONG_IMPORT_ROWS", 2)
    campaign = a_campaign()
    address = page(campaign, ODD, "import", repeat="yes", **MAPPING)["HX-Redirect"]
    assert "2 rows were imported." in page.client.get(address).text
    assert address in page.client.get(reverse("campaign-import", args=[campaign.pk])).text

    Job.objects.filter(pk=Upload.objects.get().job_id).update(status=Status.QUEUED)
    jobs.run_queued()
    campaign.refresh_from_db()
    assert campaign.volume == 12


def test_a_long_import_with_a_bad_row_is_refused_on_the_page(page, monkeypatch):
    monkeypatch.setattr(imports, "LONG_IMPORT_ROWS", 2)
    assert "cannot be negative" in page(a_campaign(), "hours,failed\n5,no\n-1,no\n", "import").text
    assert not Upload.objects.exists()


def read_back(page, send, campaign, file_format):
    url = reverse("campaign-journal", args=[campaign.pk])
    copy = a_campaign(campaign.plan, units=list(campaign.roster))
    response = send(copy, page.client.get(f"{url}?export={file_format}").content)
    assert response.status_code == 201, response.json()
    copy.refresh_from_db()
    campaign.refresh_from_db()
    assert (copy.volume, copy.failures) == (campaign.volume, campaign.failures)
    return copy


@pytest.mark.parametrize("file_format", ["csv", "xlsx"])
@pytest.mark.parametrize("dated", [True, False])
def test_an_export_of_hours_reads_back(page, send, manager, file_format, dated):
    campaign = a_campaign(units=["007", "B"])

    def at(hours):
        return hour(hours) if dated else None

    wrong, misuse, typo, *_rest = log(
        campaign,
        run(80, unit="007", at=at(80)),
        failure(unit="007", at=at(80), description="=Total"),
        failure(unit="B", at=at(1)),
        run(30, unit="B", at=at(90)),
        failure(unit="B", at=at(90), repair_hours=0.5, replaced=True),
        run(20, unit="007", at=at(100)),
    )
    correct_entry(clerk(), wrong, run(8), "Wrong hours")
    void_entry(clerk(), typo, "Typed twice")
    agree_exclusion(manager, propose_exclusion(clerk(), misuse, ground="misuse", reason="Dropped"))
    copy = read_back(page, send, campaign, file_format)
    assert (copy.volume, copy.failures) == (58, 1)
    assert copy.entries.get(kind="failure").replaced


def test_an_export_of_trials_reads_back(page, send):
    campaign = a_campaign(approved_plan(indicator="success_probability"))
    log(campaign, trials(10, 2, positions=[3, 7]), trials(5))
    assert read_back(page, send, campaign, "csv").entries.first().positions == [3, 7]
