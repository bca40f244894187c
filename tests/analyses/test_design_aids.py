"""The design aids as their users meet them: bad input, spreadsheets, wording and requirements."""

import json

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from analyses.catalogue import methods
from analyses.models.analyses import Analysis
from analyses.services.analyses import checked
from core.charts import to_svg
from tests.analyses.forms import as_sent
from tests.plans.builders import a_type

AB = [{"name": "A", "low": 10, "high": 20}, {"name": "B", "low": 1, "high": 2}]
BLOCK = {"failure_rate": 1, "check_minutes": 1}
PART = {"count": 1, "failure_rate": 1e-6}
SECTION = {"stress": 20, "low": 1, "high": 2}
SHIFTING = [SECTION, {"stress": 30, "low": 3, "high": 4}]


def example(method, **changes):
    return methods()[method].example.inputs | changes


@pytest.fixture
def upload(api, engineer):
    def post(method, into, text, **inputs):
        file = SimpleUploadedFile("rows.csv", text.encode())
        body = {"method": method, "into": into, "inputs": json.dumps(inputs), "file": file}
        return api(engineer).post("analyses/import/", body, format="multipart").json()

    return post


@pytest.mark.parametrize(
    ("method", "field", "value", "words"),
    [
        ("factorial", "responses", [[1, 2]] * 7, "Give 8 runs"),
        ("factorial", "responses", [[1, 2]] * 7 + [[1]], "run 8 has 1"),
        ("factorial", "responses", [[1, "x"]] * 8, "Run 1, Reading 2: Enter a finite number"),
        ("factorial", "responses", [[1, None]] * 8, "Run 1: Give a list"),
        ("factorial", "responses", [1] * 8, "Run 1: Give a list"),
        ("factorial", "factors", [AB[0]] * 3, "Two factors are named “A”"),
        ("factorial", "factors", [AB[0] | {"low": 20}], "two different levels"),
        ("factorial", "order", 4, "more factors than the 3"),
        ("fault_search", "blocks", [BLOCK], "at least two"),
        ("fault_search", "blocks", [BLOCK] * 201, "at most 200"),
        ("fault_search", "blocks", [BLOCK | {"failure_rate": 0}] * 2, "above zero"),
        ("fault_search", "blocks", [{"failure_rate": 1}, BLOCK], "Row 1 needs its time"),
        ("tolerance", "upper", 60, "above the lower"),
        ("tolerance", "parts", [{"sensitivity": 1, "tolerance": -1}], "Row 1, Tolerance"),
        ("margin_test", "sections", [SECTION], "two stresses"),
        ("margin_test", "sections", [SECTION] * 2, "20 is in several rows"),
        ("margin_test", "sections", [SECTION, SECTION | {"low": 3}], "Row 2: the lowest"),
        ("margin_test", "stress_low", 19, "only 20 to 32"),
        ("margin_test", "stress_high", 23, "below the lowest"),
        ("parts_prediction", "parts", [PART | {"count": 0}], "above zero"),
        ("parts_prediction", "parts", [PART | {"load": 80}], "0.8 for 80 per cent"),
        ("estimation_volume", "ratio", 1, "above 1"),
        ("estimation_volume", "ratio", 1.000001, "a billion"),
        ("estimation_volume", "confidence", 0.5, "above 0.5"),
        ("estimation_volume", "confidence", 1, "below 1"),
        ("sensor_array", "run_length", 91, "which has 90"),
        ("redundancy_budget", "target", 99, "fraction"),
        ("measuring_system", "sensors", [{"rate_share": 0, "weight": 1}], "share of failures"),
        ("measuring_system", "sensors", [{"rate_share": 1, "weight": 0}], "weight"),
    ],
)
def test_bad_input_is_named(run, method, field, value, words):
    answer = run(method, example(method, **{field: value}))
    assert answer.status_code == 400
    assert words in answer.json()["inputs"][field][0]


@pytest.mark.parametrize(
    ("method", "changes", "words"),
    [
        ("factorial", {}, "Temperature: +213.1 from low to high"),
        ("factorial", {"responses": [[5]] * 8}, "No factor moves"),
        ("factorial", {"responses": [[0, 9]] * 7 + [[1, 9]]}, "No effect stands out"),
        ("fault_search", {}, "“1. Sensor” first. The search then takes 8.45 min"),
        ("fault_search", {"blocks": [BLOCK] * 200}, "is as quick"),
        ("fault_search", {"blocks": [BLOCK | {"check_minutes": 0}] * 40}, "takes 0 min"),
        ("tolerance", {}, "98.2% of products"),
        ("tolerance", {"lower": None, "upper": None}, "±7.25 at worst"),
        ("tolerance", {"lower": 0, "upper": None}, "even with every part at its worst"),
        ("tolerance", {"lower": 60.75001, "upper": None}, "and 99.9999% if"),
        ("tolerance", {"parts": [{"sensitivity": 0, "tolerance": 1}]}, "No part moves"),
        ("margin_test", {}, "2.6 to spare. A nominal of 29.5 would leave 10.1."),
        ("margin_test", {"tolerance": 20}, "by as much as 13. No nominal cures that"),
        ("margin_test", {"sections": SHIFTING, "stress_low": 20}, "No value of the part works"),
        ("parts_prediction", {"parts": [PART] * 200}, "MTBF of 2,500 h. “Row 1” makes 0.5%"),
        ("estimation_volume", {}, "14. The true mean is then at most 1.479 times"),
        ("sensor_array", {}, "80.8%, against 0.988%"),
        ("sensor_array", {"run_length": 90}, "99.999999%"),
        ("sensor_array", {"cell_failure_probability": 1}, "No logic reaches"),
        ("sensor_array", {"cell_failure_probability": 0}, "100%"),
        ("redundancy_budget", {"target": 1}, "No design meets the target"),
        ("measuring_system", {}, "82.78% against 35.08%"),
    ],
)
def test_the_answer_is_plain_and_its_charts_draw(method, changes, words):
    definition, inputs = methods()[method], checked(method, example(method, **changes))
    result = json.loads(json.dumps(definition.compute(inputs), allow_nan=False))
    shown = definition.present(inputs, result)
    assert words in shown.answer
    assert all(chart.drawing().height < 1000 for chart in shown.charts)
    assert all(to_svg(chart).startswith("<svg") for chart in shown.charts)


@pytest.mark.parametrize(
    ("method", "added"),
    [
        ("redundancy_budget", ("target", "effect", "best_net")),
        ("measuring_system", ("sensors", "deferred", "immediate", "better")),
    ],
)
def test_a_result_that_release_1_0_stored_is_still_shown(method, added):
    definition, inputs = methods()[method], checked(method, example(method))
    inputs, result = (
        {name: value for name, value in stored.items() if not name.startswith(added)}
        for stored in (inputs, definition.compute(inputs))
    )
    shown = definition.present(inputs, result)
    assert (shown.answer.count(". "), len(shown.charts), len(shown.tables)) == (1, 1, 1)


@pytest.mark.parametrize(
    "text",
    [
        "Part,Qty,Failure rate (FIT),Load\nIC,10,1000,0.8\nR,80,200,0.3\n",
        "Description;Quantity;FIT;Load, %\nIC;10;1000;80\nR;80;200;30\nTotal;90;;\n",
        "Part,Qty,Failures per million hours,Total FPMH,Load\nIC,10,1,10,.8\nR,80,0.2,16,.3\n",
        "Component\tCount\tFPMH\tLoad\nIC\t10\t1\t80%\nR\t80\t0,2\t30%\n",
        "Part,Count,Rate (per million hours),Load (%)\nIC,10,1,0.8\nR,80,0.2,0.3\n",
    ],
)
def test_a_parts_list_is_read_in_its_own_words_and_units(upload, text):
    parts = upload("parts_prediction", "parts", text)["inputs"]["parts"]
    assert [(p["name"], p["count"], p["failure_rate"], p["load"], p["factor"]) for p in parts] == [
        ("IC", 10, 1e-6, 0.8, 1),
        ("R", 80, 2e-7, 0.3, 1),
    ]


@pytest.mark.parametrize(
    "text",
    [
        "y1,y2\n1,2\n3,4\n5,6\n7,8\n",
        "B,A,Reading 1,Reading 2\n2,20,7,8\n1,10,1,2\n2,10,5,6\n1,20,3,4\n",
        "A,B,Response\n+,high,7\n-,low,1\n-1,2,5\n1,1,3\n10,1,2\n20,1,4\n10,2,6\n20,2,8\n",
    ],
)
def test_runs_are_put_in_order_by_their_levels(upload, text):
    responses = upload("factorial", "responses", text, factors=AB)["inputs"]["responses"]
    assert responses == [[1, 2], [3, 4], [5, 6], [7, 8]]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("A,B,y\n10,1,1\n20,1,2\n10,2,3\n10,2,4\n", "no run with A high, B high"),
        ("A,B,y\n10,1,1\n15,1,2\n10,2,3\n20,2,4\n", "neither level"),
        ("A,B,y\n10,1,1\n,1,2\n10,2,3\n20,2,4\n", "Give the factor's level"),
        ("Heat,Volts,y\n20,2,1\n10,1,2\n10,2,3\n20,1,4\n", "“Heat”, “Volts”. Which"),
        ("A,y\n10,1\n20,2\n10,3\n20,4\n", "a column for every factor"),
    ],
)
def test_runs_whose_levels_are_unclear_are_refused(upload, text, words):
    assert words in str(upload("factorial", "responses", text, factors=AB))
    assert not Analysis.objects.exists()


def test_many_repeats_survive_the_form(run, pages, engineer):
    first = run("factorial", {"factors": AB, "responses": [list(range(9))] * 4}).json()
    client, url = pages(engineer), reverse("analysis-inputs", args=["factorial"])
    client.post(url, as_sent(client.get(url, {"like": first["id"]}).text))
    assert [analysis.inputs for analysis in Analysis.objects.all()] == [first["inputs"]] * 2


def test_a_tolerance_in_per_cent_is_not_taken_for_units(upload):
    text = "Part,Sensitivity,%s\nR1,2,±5\n"
    read = upload("tolerance", "parts", text % "Tolerance", nominal=1)
    assert read["inputs"]["parts"][0]["tolerance"] == 5
    assert "own units" in str(upload("tolerance", "parts", text % "Tolerance (%)", nominal=1))


def test_check_times_are_converted_to_minutes(upload):
    read = upload("fault_search", "blocks", "Block,Rate,Check time (s)\nA,3,90\nB,1,\n")
    assert [block["check_minutes"] for block in read["inputs"]["blocks"]] == [1.5, None]


@pytest.mark.parametrize(
    ("offer", "expected"), [(0, ("mtbf", 18_000, 9000)), (1, ("mttr", 1.4, 2.8))]
)
def test_a_prediction_starts_a_requirement_that_cites_it(run, api, engineer, offer, expected):
    analysis = run("parts_prediction", example("parts_prediction")).json()["id"]
    body = {"offer": offer, "instrument_type": a_type().pk}
    body |= {"producer_risk": 0.1, "consumer_risk": 0.1}
    stated = api(engineer).post(f"analyses/{analysis}/requirement/", body, format="json").json()
    assert (stated["indicator"], stated["acceptable"], stated["rejectable"]) == expected
    assert "parts list predicts" in stated["citation"]["finding"]
    assert "above the limit" in stated["citation"]["finding"]


def test_shuffled_runs_are_pasted_on_the_page(pages, engineer):
    client, url = pages(engineer), reverse("analysis-import", args=["factorial", "responses"])
    pasted = "Supply\tTemperature\tResistor\tResponse\n" + "".join(
        f"{24 if run & 2 else 22}\t{50 if run & 1 else -10}\t{80 if run & 4 else 40}\t{run}\n"
        for run in (5, 2, 7, 0, 3, 6, 1, 4)
    )
    typed = as_sent(client.get(url, {"example": 1}).text)
    client.post(url, typed | {"file": "", "pasted": pasted, "step": "import"})
    assert Analysis.objects.get().inputs["responses"] == [[run] for run in range(8)]
