import pytest

from core.engine.numbers import risk
from tests.inspection.builders import POINTS, VOLTAGE, a_plan


def test_a_table_plans_page_and_figures(api, pages, engineer):
    plan = a_plan()
    shown = pages(engineer).get(f"{plan.get_absolute_url()}?lot_size=2000").text
    for words in (
        "Inspect 125 units. Accept with up to 7 defective; reject with 8.",
        "at 9.24% defective one in ten",
        "The same protection with 39% fewer units",
        "not from the standard's own pages",
    ):
        assert words in shown
    found = api(engineer).get(f"inspection-plans/{plan.pk}/figures/?lot_size=2000").json()
    assert [each["plan"]["accept"] for each in found["plans"]] == [7, 5, 3]
    asked = {"instrument_type": plan.instrument_type_id, "name": "Same"}
    made = api(engineer).post("inspection-plans/", asked | found["sequential"]["inputs"]).json()
    sequential = api(engineer).get(f"inspection-plans/{made['id']}/figures/").json()
    assert sequential["plans"][0]["plan"] == found["sequential"]["plan"]


@pytest.mark.parametrize(
    ("inputs", "query", "words"),
    [
        ({"aql": 0.25}, "lot_size=2000", "Check this cell"),
        ({"aql": 0.65}, "lot_size=10", "Inspect all 10 units."),
        ({"aql": 40}, "", "defects per 100 units"),
        ({}, "lot_size=0", "Enter a whole number from 2"),
        (
            {"classes": [{"name": "a", "aql": 1}, {"name": "b", "aql": 4}]},
            "defect_class=b",
            "Rejected at 4%",
        ),
        ({"scheme": "zero_accept", "rejectable": 0.05, "consumer_risk": 0.1}, "", "below 0.113%"),
        ({"scheme": "two_point", **POINTS, "lot_size": 500}, "", "9.81% are accepted"),
        ({"scheme": "sequential", **POINTS}, "", "When to stop"),
        ({"scheme": "variables", **POINTS, "characteristics": [VOLTAGE]}, "", "judged together"),
        (
            {"scheme": "contract", "table": [{"sample_size": 9, "accept": 1, "lot_to": 50}]},
            "",
            "lots of 50",
        ),
    ],
)
def test_every_scheme_explains_itself(api, pages, auditor, inputs, query, words):
    plan = a_plan(**inputs)
    assert words in pages(auditor).get(f"{plan.get_absolute_url()}?{query}").text
    answer = api(auditor).get(f"inspection-plans/{plan.pk}/figures/?{query}")
    assert answer.status_code == (400 if query == "lot_size=0" else 200)


def test_a_risk_is_never_rounded_down():
    risks = [risk(chance) for chance in (0.10004, 0.1, 1e-9)]
    assert risks == ["10.1%", "10%", "<0.0001%"]
