"""What every method gets from the framework."""

import json

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from analyses.catalogue import methods
from analyses.models.analyses import Analysis
from analyses.services.analyses import run_analysis
from core import audit, jobs
from tests.analyses.forms import as_sent

STATES = [{"name": "up", "up": True}, {"name": "down", "up": False}]
LISTS = [
    (name, into)
    for name, method in methods().items()
    for into in method.tables
    if method.example.inputs.get(into)
]


def example_of(engineer, name):
    return run_analysis(engineer, name, methods()[name].example.inputs)


@pytest.mark.parametrize("name", methods())
def test_the_worked_example_loads_runs_and_exports_its_charts(api, pages, engineer, name):
    client, url = pages(engineer), reverse("analysis-inputs", args=[name])
    client.post(url, as_sent(client.get(url, {"example": 1}).text))
    analysis = Analysis.objects.get()
    assert analysis.status == "ready"
    assert analysis.inputs == example_of(engineer, name).inputs

    series = api(engineer).get(f"analyses/{analysis.pk}/series/").json()["series"]
    assert series
    assert all(one["points"] for one in series)
    exported = client.get(reverse("analysis-series", args=[analysis.pk])).content.decode()
    assert len(exported.splitlines()) == 1 + sum(len(one["points"]) for one in series)


@pytest.mark.parametrize(("name", "into"), LISTS)
def test_exported_rows_import_as_the_same_inputs(api, engineer, name, into):
    client, first = api(engineer), example_of(engineer, name)
    exported = client.get(f"analyses/{first.pk}/rows/", {"input": into}).content
    others = {key: value for key, value in first.inputs.items() if key != into}
    file = SimpleUploadedFile("rows.csv", exported)
    body = {"method": name, "into": into, "inputs": json.dumps(others), "file": file}
    answer = client.post("analyses/import/", body, format="multipart")
    assert answer.status_code == 201, answer.json()
    assert answer.json()["inputs"] == first.inputs


def test_pasted_cells_are_converted_and_a_bad_one_is_named_by_its_row(pages, engineer):
    url = reverse("analysis-import", args=["markov", "transitions"])
    typed = {"states-name": ["up", "down"], "states-up": ["True", "False"], "step": "import"}
    cells = "Pumps\n\nFrom\tTo\tRate (FIT)\nup\tdown\t2000\ndown\tup\t%s\n"
    page = pages(engineer).post(url, typed | {"pasted": cells % "-1"})
    assert [(p.row, p.column) for p in page.context["review"].problems] == [(5, "Rate (FIT)")]

    pages(engineer).post(url, typed | {"pasted": cells % "5e8"})
    assert [row["rate"] for row in Analysis.objects.get().inputs["transitions"]] == [2e-6, 0.5]


def test_a_long_table_is_carried_into_the_next_analysis_whole(pages, engineer):
    moves = [{"source": "up", "target": "down", "rate": 0.001}] * 1800
    first = run_analysis(engineer, "markov", {"states": STATES, "transitions": moves})
    client, url = pages(engineer), reverse("analysis-inputs", args=["markov"])
    client.post(url, as_sent(client.get(url, {"like": first.pk}).text) | {"hours": "10"})
    assert Analysis.objects.first().inputs == first.inputs | {"hours": 10}
    assert "And 1,740 more rows." in client.get(first.get_absolute_url()).text


def test_the_catalogue_lists_every_method_once_under_a_question(api, pages, engineer):
    groups = api(engineer).get("analyses/catalogue/").json()
    assert [method["name"] for group in groups for method in group["methods"]] == list(methods())
    page = pages(engineer).get(reverse("analysis-create")).text
    assert all(group["question"] in page for group in groups)


def test_a_changed_result_breaks_its_seal(engineer):
    analysis = example_of(engineer, "spares")
    jobs.run_queued()
    assert list(audit.problems()) == []
    Analysis.objects.update(result={"reliability": 1})
    assert list(audit.problems()) == [f"Row {analysis.pk} of plans_analysis was changed."]
