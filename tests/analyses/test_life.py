"""Life data through the API, the pages and spreadsheets."""

import json

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from analyses.catalogue import methods
from analyses.methods.life import wording
from tests.analyses.engine.life.data import inspected, rows
from tests.analyses.engine.life.test_accelerated_life import DAMP, HOME, VOLTAGE
from tests.core.pdfs import text_of

TWO_LIVES = [{"time": 120, "failed": True, "count": 1}, {"time": 500, "failed": False, "count": 1}]


@pytest.fixture
def upload(api, engineer):
    def post(text, method="life_fit", **inputs):
        file = SimpleUploadedFile("lives.csv", text.encode())
        body = {"method": method, "inputs": json.dumps(inputs), "file": file}
        return api(engineer).post("analyses/import/", body, format="multipart").json()

    return post


@pytest.fixture
def read(run, pages, auditor):
    """The page and the PDF of an analysis."""

    def both(method, inputs):
        analysis, client = run(method, inputs).json(), pages(auditor)
        assert analysis["status"] == "ready"
        page, pdf = (
            client.get(reverse(name, args=[analysis["id"]]))
            for name in ("analysis-detail", "analysis-pdf")
        )
        return page.text, " ".join(text_of(pdf.content).split())

    return both


def test_the_results_have_the_documented_names(run):
    life, growth = (
        run(name, methods()[name].example.inputs).json()["result"]
        for name in ("life_fit", "growth")
    )
    assert life["b10"] == pytest.approx({"value": 164.02, "lower": 76.88, "upper": 235}, rel=3e-3)
    assert life["plot"][0] == pytest.approx({"time": 54, "probability": 0.7 / 20.4})
    assert [one["distribution"] for one in life["compared"]] == [
        "weibull",
        "lognormal",
        "exponential",
    ]
    assert growth["lambda"] == pytest.approx(10 / 1500**0.53723, rel=1e-4)


@pytest.mark.parametrize(
    ("method", "inputs", "words"),
    [
        ("life_fit", methods()["life_fit"].example.inputs, "90% last at least 76."),
        ("life_fit", {"rows": rows((), 500, 20), "shape": 2}, "90% last at least 478 hours"),
        ("life_fit", {"rows": rows((), 500, 20)}, "No unit failed, so no distribution"),
        ("life_fit", {"rows": rows((7, 7, 7))}, "All failures have the same time"),
        ("life_fit", {"rows": rows((500,) * 5, 90, 2)}, "the wrong way round"),
        ("life_fit", {"rows": rows((1, 1e9)), "confidence": 0.999}, "So few failures"),
        (
            "life_fit",
            {"rows": inspected((0, 9, 2), (4, 12, 3), (10, 30, 1), (35, 40, 1))},
            "Failures",
        ),
        ("life_fit", {"rows": rows((9, 30), 50, 10**6), "time_unit": "cycles"}, "beyond twice"),
        ("accelerated_life", {"model": "peck", "rows": DAMP, "use": HOME}, "85 °C, 30% humidity"),
        (
            "accelerated_life",
            {"model": "inverse_power", "rows": VOLTAGE[3:9], "use": {"stress": 60}},
            "too few of the levels",
        ),
        ("growth", {"times": [1000, 1001, 1002]}, "Reliability is falling"),
    ],
)
def test_the_page_and_the_pdf_give_a_plain_answer(read, method, inputs, words):
    page, printed = read(method, inputs)
    assert words in page
    assert words in printed


def test_a_bound_is_rounded_outwards():
    assert wording.cells({"value": 164.5, "lower": 76.89, "upper": 235.01}) == [
        "164",
        "76.8",
        "236",
    ]
    sure = {"value": 0.999994, "lower": 0.99989, "upper": 1}
    assert wording.cells(sure, wording.share) == ["99.9994%", "99.989%", "100%"]


@pytest.mark.parametrize(
    ("row", "words"),
    [
        ({"time": 0, "failed": True}, "Row 2, Time: Enter a number above zero"),
        ({"time": 5}, "Row 2, Failed: Choose yes or no"),
        ({"time": 5, "failed": True, "count": 0}, "Row 2, Number of units"),
        ({"time": 5, "failed": True, "time_from": 6}, "Row 2, Last seen working: This must be"),
        ({"time": 5, "failed": True, "age": 6}, "Row 2, age: There is no such input"),
    ],
)
def test_a_bad_row_is_named(run, row, words):
    assert words in run("life_fit", {"rows": [TWO_LIVES[0], row]}).json()["inputs"]["rows"][0]


@pytest.mark.parametrize(
    "text",
    [
        "time,failed\n120,yes\n500,no\n",
        "State F or S,State End Time (hr),Number in State\nF,120,1\nS,500,1\n",
        "Hours,Censored\n120,0\n500,1\n",
        "Hours,Censored\n120,F\n500,C\n",
        "Hours,Censor\n120,F\n500,C\n",
        "Hours,Status\n120,failed\n500,running\n",
        "Hours,Not failed\n120,0\n500,1\n",
        "Hours,Right censored\n120,no\n500,yes\n",
        "Hours,Failed? (1/0)\n120,1\n500,0\n",
        "Time (min),Event\n7200,1\n30000,0\n",
        "Наработка, ч;Отказ\n120,0;да\n500,0;нет\n",
    ],
)
def test_other_programs_layouts_are_read(upload, text):
    assert upload(text)["inputs"]["rows"] == TWO_LIVES


@pytest.mark.parametrize("heading", ["Status", "Result", "Censor"])
def test_a_flag_that_could_mean_either_is_refused(upload, heading):
    assert "a failure or a survivor" in upload(f"Hours,{heading}\n120,0\n500,1\n")["file"][0]


def test_pieces_are_counts(upload):
    read = upload("Hours,Failed,Pcs\n120,1,1\n500,0,20\n")["inputs"]["rows"]
    assert [row["count"] for row in read] == [1, 20]


def test_a_bare_list_is_of_failures_but_an_unknown_column_is_not_passed_over(upload):
    assert [row["failed"] for row in upload("Hours\n120\n500\n")["inputs"]["rows"]] == [True, True]
    assert "failed" in str(upload("Hours,Gone\n120,1\n500,0\n")["file"]).lower()


@pytest.mark.parametrize("heading", ["Cycles", "Life (cycles)", "Time (days)"])
def test_times_in_another_unit_are_never_taken_for_hours(upload, heading):
    text = f"{heading},failed\n120,yes\n500,no\n"
    unit = "days" if "days" in heading else "cycles"
    assert upload(text, time_unit=unit)["inputs"]["rows"] == TWO_LIVES
    in_hours = upload(text)
    assert "file" in upload(text, time_unit="km")
    assert "file" in in_hours or in_hours["inputs"]["rows"][0]["time"] == 120 * 24


def test_kelvins_become_degrees_celsius(upload):
    text = "time,failed,Temp (K)\n120,yes,423.15\n50,yes,453.15\n"
    read = upload(text, "accelerated_life", use={"temperature": 40})["inputs"]["rows"]
    assert [row["temperature"] for row in read] == [150, 180]
