"""Mean times in place of rates, and shares in per cent."""

import pytest
from django.urls import reverse

from analyses.models.analyses import Analysis
from tests.analyses.forms import as_sent

STOCK = {"spares": 3, "hours": 2160, "standby": "cold"}
RATES = {"failure_rate": 0.001, "repair_rate": 0.25}


def run(client, **inputs):
    return client.post("analyses/", {"method": "spares", "inputs": STOCK | inputs}).json()


def test_mean_times_give_what_their_rates_give(api, engineer):
    by_rates = run(api(engineer), **RATES)
    run(api(engineer), mtbf=1000, mttr=4)
    first, second = Analysis.objects.all()
    assert first.result == second.result
    assert by_rates["inputs"] == STOCK | RATES | {"target": None}


@pytest.mark.parametrize(
    ("given", "words"),
    [({}, "Give the mean time or the rate."), ({"mtbf": 500, "failure_rate": 0.001}, "disagree")],
)
def test_one_of_the_two_is_needed(api, engineer, given, words):
    assert words in run(api(engineer), mttr=4, **given)["inputs"]["failure_rate"][0]


def test_the_page_gives_back_what_was_typed(pages, engineer):
    browser, url = pages(engineer), reverse("analysis-inputs", args=["spares"])
    typed = STOCK | {"mtbf": "3000", "repair_rate": "0.25"}
    assert "Type 97 for 97%" in browser.post(url, typed | {"target_percent": "0.97"}).text

    page = browser.post(url, typed | {"target_percent": "97"}, follow=True).text

    analysis = Analysis.objects.get()
    assert analysis.inputs["target"] == 0.97
    assert ("<dd>3,000 h</dd>" in page, "<dd>97%</dd>" in page) == (True, True)
    again = as_sent(browser.get(f"{url}?like={analysis.pk}").text)
    assert [again[name] for name in ("mtbf", "failure_rate", "target_percent")] == [
        ["3000"], [""], ["97"],
    ]  # fmt: skip
