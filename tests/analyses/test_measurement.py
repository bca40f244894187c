import json
from io import BytesIO

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse
from openpyxl import Workbook

from analyses.catalogue import methods
from analyses.models.analyses import Analysis
from tests.analyses.forms import as_sent

NAMES = ["calibration_points", "uncertainty_budget", "measurement_risk", "gauge_study"]
POINT = {
    "nominal": 5,
    "range": 20,
    "resolution": 0.00001,
    "uncertainty": 0.0001,
    "tolerance": {"percent_of_reading": 0.0035, "percent_of_range": 0.0005, "digits": 2},
}
SCATTER = {"name": "Scatter", "readings": [10.0012, 10.0018, 10.0009, 10.0015, 10.0021]}
RISK = {"limit": 1, "uncertainty": 0.25, "in_tolerance": 0.95}


def shown(answer):
    return Analysis.objects.get(pk=answer.json()["id"]).presentation()


@pytest.fixture
def upload(api, engineer):
    def post(method, text):
        file = SimpleUploadedFile("sheet", text if isinstance(text, bytes) else text.encode())
        sent = {"method": method, "file": file}
        return api(engineer).post("analyses/import/", sent, format="multipart")

    return post


@pytest.mark.parametrize(
    ("rule", "verdicts"),
    [
        ("simple", {5.000295: "pass", 4.999705: "pass", 5.000296: "fail"}),
        ("guard_band", {5.000195: "pass", 5.000196: "fail"}),
        ("dobbert", {5.000278: "pass", 5.000279: "fail"}),
        ("simple", {5: "pass", None: "incomplete"}),
        (
            "non_binary",
            {
                5.000195: "pass",
                5.000295: "conditional_pass",
                5.000395: "conditional_fail",
                5.000396: "fail",
            },
        ),
    ],
)
def test_points_on_their_limits(run, rule, verdicts):
    points = [POINT | {"reading": reading} for reading in verdicts]
    answer = run("calibration_points", {"rule": rule, "points": points})
    result = answer.json()["result"]
    assert [point["verdict"] for point in result["points"]] == list(verdicts.values())
    assert result["verdict"] == list(verdicts.values())[-1]
    assert result["points"][0]["limit"] == 0.000295
    assert shown(answer).tables[0].rows[0][5] == "±0.000295"


def test_every_digit_of_the_json_text_counts(api, engineer):
    point = '{"nominal": 5.000, "reading": %s, "tolerance": {"absolute": 0.10}}'
    points = ", ".join(point % reading for reading in ("5.100", "5.10000000000000000001"))
    body = f'{{"method": "calibration_points", "inputs": {{"points": [{points}]}}}}'
    api(engineer).post("analyses/", body, content_type="application/json")
    saved = Analysis.objects.get()
    assert saved.inputs["points"][0]["reading"] == "5.100"
    on_it, past_it = saved.result["points"]
    assert (on_it["error"], on_it["verdict"], past_it["verdict"]) == (0.1, "pass", "fail")
    assert on_it["exact"]["error"] == "0.100"
    assert [row[7] for row in saved.presentation().tables[0].rows] == ["100%", "101%"]


def test_a_guard_band_as_wide_as_the_tolerance_says_why_nothing_passes(run):
    point = {"nominal": 1, "reading": 1, "uncertainty": 0.1, "tolerance": {"absolute": 0.1}}
    answer = run("calibration_points", {"rule": "guard_band", "points": [point] * 12})
    assert answer.json()["result"]["verdict"] == "fail"
    (warning,) = shown(answer).warnings
    assert "9, 10 and 2 more: No reading can pass" in warning


@pytest.mark.parametrize(
    ("method", "words"),
    [
        ("calibration_points", "Conditional pass. Points that pass: 4 of 5. Point 3"),
        ("uncertainty_budget", "50000838 ± 93 nm, with k = 2.92 for a coverage of 99%"),
        ("measurement_risk", "down to 2%, accept only within ±0.89441 °C"),
        ("gauge_study", "marginal: its spread is 22.7% of the tolerance"),
    ],
)
def test_the_example_gives_the_same_from_the_page_and_the_api(run, pages, engineer, method, words):
    client, url = pages(engineer), reverse("analysis-inputs", args=[method])
    client.post(url, as_sent(client.get(url, {"example": 1}).text))
    typed = Analysis.objects.get()
    sent = run(method, methods()[method].example.inputs).json()
    assert (typed.inputs, typed.result) == (sent["inputs"], sent["result"])
    assert words in typed.presentation().answer


def test_readings_and_a_fixed_k_survive_running_again(run, pages, engineer):
    first = run("uncertainty_budget", {"components": [SCATTER], "k": 2}).json()
    assert (first["inputs"]["coverage"], first["result"]["reported"]) == (None, "0.00042")
    client, url = pages(engineer), reverse("analysis-inputs", args=["uncertainty_budget"])
    again = client.post(url, as_sent(client.get(url, {"like": first["id"]}).text), follow=True)
    assert "5 readings, mean 10.0015" in again.text
    assert Analysis.objects.latest("id").inputs == first["inputs"]


@pytest.mark.parametrize(
    ("method", "inputs", "field", "words"),
    [
        (0, {"points": [POINT | {"reading": "5,1"}]}, "points", "Row 1, Reading: Enter a number"),
        (0, {"points": [POINT | {"tolerance": {"digits": -1}}]}, "points", "Row 1, ± digits"),
        (0, {"points": [POINT | {"tolerance": 1}]}, "points", "Tolerance: Give any of"),
        (0, {"points": [POINT | {"readnig": 1}]}, "points", "A point is an object"),
        (0, {"points": [POINT | {"uncertainty": None}], "rule": "dobbert"}, "points", "Row 1"),
        (1, {"components": [SCATTER | {"readings": "1,5 1,6"}]}, "components", "decimal points"),
        (1, {"components": [SCATTER | {"readings": [1, None]}]}, "components", "not a reading"),
        (1, {"components": [SCATTER | {"value": 1}]}, "components", "not both"),
        (1, {"components": [SCATTER], "coverage": 95}, "coverage", "0.95 for 95%."),
        (2, RISK | {"in_tolerance": 1}, "in_tolerance", "below 1"),
        (2, RISK | {"uncertainty": 0}, "uncertainty", "above zero"),
        (3, {"rows": [{"part": 1, "operator": "A"}]}, "rows", "Row 1, Reading"),
    ],
)
def test_bad_input_is_refused_by_name(run, method, inputs, field, words):
    assert words in " ".join(run(NAMES[method], inputs).json()["inputs"][field])


def test_points_from_a_sheet_keep_their_zeros(upload):
    sheet = "Nominal (V);Reading (V);% of reading;Tolerance\n10,00;10,0200;0,1 %;0,01\n1,00;;0,1;\n"
    saved = Analysis.objects.get(pk=upload("calibration_points", sheet).json()["id"])
    assert [point["reading"] for point in saved.inputs["points"]] == ["10.0200", None]
    assert [point["verdict"] for point in saved.result["points"]] == ["pass", "incomplete"]


def test_a_workbooks_percentages_are_read_as_they_are_shown(upload):
    book, file = Workbook(), BytesIO()
    book.active.append(["Nominal", "Reading", "% of reading"])
    formats = {"0.00%": 0.0007, "General": 0.07, '0.00"%"': 0.07, r"0.00\%": 0.07}
    for row, (shown_as, stored) in enumerate(formats.items(), 2):
        book.active.append([100, 100.07, stored])
        book.active.cell(row, 3).number_format = shown_as
    book.save(file)
    saved = Analysis.objects.get(pk=upload("calibration_points", file.getvalue()).json()["id"])
    assert [(one["limit"], one["verdict"]) for one in saved.result["points"]] == [
        (0.07, "pass")
    ] * 4


@pytest.mark.parametrize(
    "headings",
    [
        "Nominal (V),Reading (V),Tolerance (mV)",
        "Nominal,Reading,Tolerance (%)",
        "Nominal,Reading,ppm of reading",
    ],
)
def test_a_sheet_in_mixed_units_is_refused(upload, headings):
    answer = upload("calibration_points", f"{headings}\n10,10.5,1\n")
    assert answer.status_code == 400
    assert headings.rpartition(",")[2] in json.dumps(answer.json(), ensure_ascii=False)


def test_a_budget_in_its_usual_spreadsheet_form(upload):
    sheet = (
        "Source of uncertainty,Value,Probability distribution,Divisor,ci,vi\n"
        "Standard,6,Normal,2,1,∞\nDrift,3,Uniform,1.73,-2,inf\nBath,2,U-shaped,,,8\n"
    )
    saved = Analysis.objects.get(pk=upload("uncertainty_budget", sheet).json()["id"])
    assert saved.result["combined"] == pytest.approx((9 + 12 + 2) ** 0.5)


def test_a_gauge_sheet_may_have_its_trials_side_by_side(upload):
    rows = methods()["gauge_study"].example.inputs["rows"]
    trials = {}
    for row in rows:
        trials.setdefault(f"{row['operator']},{row['part']}", []).append(str(row["value"]))
    lines = [",".join([key, *values]) for key, values in trials.items()]
    sheet = "\n".join(["Appraiser,Part,Trial 1,Trial 2,Trial 3", lines[0].lower(), *lines[1:]])
    saved = Analysis.objects.get(pk=upload("gauge_study", sheet).json()["id"])
    assert saved.result["gauge"] == pytest.approx(0.30237, rel=1e-4)


def test_printed_figures_never_flatter(run):
    figures = dict(shown(run("measurement_risk", RISK | {"uncertainty": 0.25001})).figures)
    assert figures["Test uncertainty ratio"] == "3.99"
    assert figures["False accept, of all tested"] == "0.859%"
