"""Life data taken from journals."""

from django.urls import reverse

from analyses.models.analyses import Analysis
from tests.acceptance import builders as journal
from tests.acceptance.builders import a_campaign, failure, hour, log
from tests.analyses.forms import as_sent
from tests.plans.builders import approved_plan


def two_units(name="Lot 1", **options):
    """A fails after 100 h and, replaced, after 150 h more. B runs beside it and fails at 300 h."""
    campaign = a_campaign(units=["A", "B"], name=name, **options)
    log(
        campaign,
        *(journal.run(400, unit=unit, started_at=hour(0), at=hour(400)) for unit in "AB"),
        *(failure(unit=unit, at=hour(at)) for unit, at in (("A", 100), ("A", 250), ("B", 300))),
    )
    return campaign


def lives(inputs):
    return [(row["time"], row["failed"], row["count"]) for row in inputs["rows"]]


def test_one_click_fits_each_units_own_hours(pages, engineer, auditor):
    campaign = two_units()
    answer = pages(engineer).post(reverse("campaign-fit", args=[campaign.pk, "life_fit"]))
    analysis = Analysis.objects.get()
    assert answer.url == analysis.get_absolute_url()
    assert lives(analysis.inputs) == [
        *((time, failed, 1) for time in (100, 150) for failed in (False, True)),
        (300, True, 1),
    ]
    assert analysis.result["parameters"]["shape"] > 1
    listed = pages(auditor).get(reverse("analysis-list"), {"campaign": campaign.pk}).text
    assert "Life fit (Weibull): Lot 1" in listed


def test_a_failure_after_a_repair_counts_for_growth_but_ends_no_life(run):
    campaign = a_campaign()
    for number, replaced in enumerate((False, True, None), 1):
        at = hour(100 * number)
        log(campaign, journal.run(10 * number, at=at), failure(at=at, replaced=replaced))
    life, growth = (
        run(name, {}, campaigns=[campaign.pk]).json() for name in ("life_fit", "growth")
    )
    assert lives(life["inputs"]) == [(10, True, 1), (30, True, 1)]
    assert "ended in them: 1." in " ".join(life["notes"])
    assert (growth["inputs"]["times"], growth["inputs"]["end_time"]) == ([10, 30, 60], None)


def test_failures_counted_by_the_week_are_not_taken_for_exact(run):
    campaign = a_campaign(units=["A", "B"])
    for week, counts in enumerate(({"A": 1}, {}, {"A": 2, "B": 1}), 1):
        for unit in "AB":
            when = {"unit": unit, "at": hour(168 * week)}
            found = [failure(within_run=True, **when)] * counts.get(unit, 0)
            log(campaign, journal.run(168, **when), *found)
    life, growth = (
        run(name, {}, campaigns=[campaign.pk]).json() for name in ("life_fit", "growth")
    )
    spans = [(row["time_from"], row["time"]) for row in life["inputs"]["rows"]]
    assert spans == [(0, 168), (336, 504)]
    assert "last replaced: 2." in " ".join(life["notes"])
    assert "within their run: 4." in " ".join(growth["notes"])


def test_growth_takes_campaigns_one_after_another(run):
    ids = [two_units(name).pk for name in ("Phase 1", "Phase 2")]
    analysis = run("growth", {}, campaigns=ids).json()
    assert analysis["inputs"]["times"] == [200, 500, 600, 1000, 1300, 1400]
    assert (analysis["inputs"]["end_time"], analysis["campaigns"]) == (1600, ids)


def test_the_page_takes_a_types_campaigns_with_a_stress_for_each(pages, engineer):
    two_units("Warm")
    kind = two_units("Hot").instrument_type
    client, url = pages(engineer), reverse("analysis-campaigns", args=["accelerated_life"])
    typed = {"campaigns-temperature": ["85", "110"], "use-temperature": "40"}
    client.post(url, as_sent(client.get(url, {"type": kind.pk}).text) | typed)
    levels = Analysis.objects.get().result["levels"]
    assert [(level["temperature"], level["failures"]) for level in levels] == [(85, 3), (110, 3)]


def test_campaigns_that_cannot_supply_the_data_are_refused(run):
    plain, empty = two_units().pk, a_campaign().pk
    faster = two_units(plan=journal.aircraft_plan(acceleration_factor=2)).pk
    trials = a_campaign(approved_plan(indicator="success_probability")).pk
    for method, campaigns, words in [
        ("life_fit", [plain, faster], "different acceleration factors"),
        ("life_fit", [plain, plain], "twice"),
        ("life_fit", [trials], "operating hours"),
        ("life_fit", [empty], "No operating hours"),
        ("life_fit", [plain, "x"], "Row 2"),
        ("life_fit", 7, "Give a list"),
        ("spares", [plain], "takes no data"),
    ]:
        assert words in run(method, {}, campaigns=campaigns).json()["campaigns"][0]
    assert "rows" in run("life_fit", {"rows": []}, campaigns=[plain]).json()["inputs"]
    assert not Analysis.objects.exists()


def test_a_campaigns_page_offers_the_fit_and_then_links_to_it(pages, engineer, auditor):
    campaign = two_units()
    page, fit = reverse("campaign-insight", args=[campaign.pk]), [campaign.pk, "growth"]
    assert reverse("campaign-fit", args=fit) in pages(engineer).get(page).text
    made = pages(engineer).post(reverse("campaign-fit", args=fit)).url
    panel = pages(auditor).get(page, headers={"HX-Request": "true"}).text
    assert made in panel
    assert reverse("campaign-fit", args=fit) not in panel
