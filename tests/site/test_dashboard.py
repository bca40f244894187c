import csv
import io
from contextlib import suppress
from datetime import timedelta

import pytest
from django.core.cache import cache
from django.core.exceptions import EmptyResultSet
from django.urls import reverse
from django.utils import timezone

from acceptance.services import cards, journal
from core.engine.numbers import at_least, at_most
from qa_site.dashboard.attention import CONCERNS, attention_for
from qa_site.demo.clock import clock_at
from tests.acceptance.builders import (
    a_campaign,
    accepted_campaign,
    aircraft_plan,
    clerk,
    failure,
    hour,
    log,
    rejected_campaign,
    run,
)
from tests.acceptance.protocols.builders import protocol_of, supersede
from tests.calibration import builders as register
from tests.plans.builders import a_type
from tests.site.plant import furnish

SPRING = {"since": "2025-03-01", "until": "2025-05-31"}


@pytest.fixture
def board(api, manager):
    client = api(manager)
    return lambda **query: client.get("dashboard/", query).json()


@pytest.fixture
def rows_at(pages, manager):
    """How many rows the list at a figure's link has."""
    return lambda url: pages(manager).get(url).context["table"].paginator.count


def test_an_empty_site_has_a_dashboard_and_a_home_page(board, pages, manager):
    assert {concern["count"] for concern in board()["attention"]} == {0}
    assert board()["savings"]["share_saved"] is None
    assert "No campaign is running" in pages(manager).get(reverse("dashboard-campaigns")).text
    assert "No failure of this period" in pages(manager).get(reverse("dashboard")).text
    assert "Plans to approve: none" in pages(manager).get(reverse("dashboard")).text
    assert "Your first protocol" in pages(manager).get("/").text


def test_what_needs_a_manager_is_counted_and_links_to_its_rows(board, rows_at):
    furnish()
    supersede(protocol_of(accepted_campaign()))
    log(a_campaign(name="Nearly there"), run(1100))
    with clock_at(timezone.now() - timedelta(days=8)):
        log(a_campaign(name="Forgotten"), run(10))
    late = register.an_instrument("late", initial_months=1)
    register.calibrated(late, register.days_ago(90))

    attention = {concern["name"]: concern for concern in board()["attention"]}

    assert {name: found["count"] for name, found in attention.items() if found["count"]} == {
        "lots_waiting": 3,
        "severity_changes": 1,
        "plans_waiting": 1,
        "exclusions_waiting": 1,
        "protocols_waiting": 3,
        "superseded_decisions": 1,
        "equipment_in_doubt": 1,
        "campaigns_close": 1,
        "campaigns_quiet": 1,
        "instruments_overdue": 1,
    }
    assert attention["campaigns_close"]["first"][0]["name"] == "Nearly there"
    assert attention["campaigns_quiet"]["first"][0]["name"] == "Forgotten"
    for found in attention.values():
        assert rows_at(found["url"]) == found["count"]


def test_verdicts_follow_the_period_and_the_type(board, rows_at):
    other = a_type("FM-50")
    accepted_campaign()
    rejected_campaign()
    rejected_campaign(plan=aircraft_plan(instrument_type=other))

    months = board(**SPRING)["verdicts_over_time"]

    assert [(month["accept"], month["reject"]) for month in months] == [(0, 2), (1, 0), (0, 0)]
    assert [rows_at(month["url"]) for month in months] == [2, 1, 0]
    assert board(**SPRING, instrument_type=other.pk)["verdicts"]["reject"] == 1
    assert board()["verdicts"]["reject"] == 0
    assert len(board(since="1900-01-01")["verdicts_over_time"]) <= 18


def test_hours_saved_and_reliability_come_from_the_decision(board, rows_at):
    campaign = a_campaign(aircraft_plan("standard", standard="III-D"))
    log(campaign, run(400, at=hour(400)))
    rejected_campaign()

    figures = board(**SPRING)

    savings = figures["savings"]
    (shown,) = (row for row in figures["reliability"] if row["verdict"] == "accept")
    assert savings["hours_used"] == pytest.approx(4.4 * 60)
    assert savings["hours_saved"] == pytest.approx(1207.68 - 264, abs=0.01)
    assert rows_at(savings["url"]) == savings["campaigns"] == 1
    assert (shown["campaign"], shown["rejectable"], shown["acceptable"]) == (campaign.pk, 60, 120)
    assert shown["lower"] == pytest.approx(1.911 * 60, abs=0.05)


def test_failure_modes_are_ranked_and_link_to_their_failures(board, rows_at):
    failures = rejected_campaign().entries.filter(kind="failure")
    for failed, mode in zip(failures, ["Leak", "Jam", "leak"], strict=False):
        cards.describe_failure(clerk(), failed, mode=mode)

    modes = board(**SPRING)["failure_modes"]

    assert [(mode["mode"], mode["failures"]) for mode in modes] == [
        ("", 12),
        ("Leak", 2),
        ("Jam", 1),
    ]
    assert [rows_at(mode["url"]) for mode in modes] == [12, 2, 1]


def test_a_running_campaign_has_a_chance_and_an_end(board):
    good, poor = a_campaign(), a_campaign()
    log(good, run(900))
    log(poor, run(300), *[failure()] * 11)

    chances = {row["campaign"]: row for row in board()["running"]}

    assert chances[good.pk]["acceptance_chance"] > 0.99
    assert chances[poor.pk]["acceptance_chance"] < 0.01
    assert chances[good.pk]["likely_end"] > timezone.now().isoformat()
    assert "Assumes" in chances[good.pk]["assumption"]


def test_every_figure_exports_and_text_stays_text(pages, manager):
    furnish()
    log(a_campaign(name="=1+1 <b>"), run(1100))
    client, url = pages(manager), reverse("dashboard")
    queries = [(url, {"figure": name}) for name in ("attention", "verdicts_over_time", "running")]
    queries += [(url, {"figure": "failure_modes"}), (CONCERNS["campaigns_close"].url, {})]
    queries += [(reverse(f"dashboard-{name}"), SPRING) for name in ("reliability", "savings")]

    for path, query in queries:
        text = client.get(path, query | {"export": "csv"}).getvalue().decode("utf-8-sig")
        _heading, *rows = csv.reader(io.StringIO(text))
        assert rows
        assert not [cell for row in rows for cell in row if cell.startswith("=")]
        assert client.get(path, query | {"export": "xlsx"}).getvalue().startswith(b"PK")
    assert "=1+1 &lt;b&gt;" in client.get(url, SPRING).text
    assert "=1+1 &lt;b&gt;" in client.get(reverse("dashboard-campaigns"), SPRING).text


@pytest.mark.parametrize(
    ("query", "field"),
    [
        ({"since": "2025-05-01", "until": "2025-04-01"}, "since"),
        ({"until": "9999-12-31"}, "until"),
        ({"since": "yesterday"}, "since"),
        ({"instrument_type": 10**30}, "instrument_type"),
    ],
)
def test_a_wrong_filter_is_named(api, pages, manager, query, field):
    assert list(api(manager).get("dashboard/", query).json()) == [field]
    assert list(pages(manager).get(reverse("dashboard"), query).context["form"].errors) == [field]


@pytest.mark.parametrize("name", CONCERNS)
def test_a_concern_does_not_depend_on_the_time_of_day(db, name):
    """Its query is kept for the whole day."""

    def query_at(hour):
        with clock_at(timezone.localtime().replace(hour=hour)), suppress(EmptyResultSet):
            return CONCERNS[name].rows().query.sql_with_params()

    assert query_at(4) == query_at(20)


def test_failure_modes_follow_every_change(board):
    def modes():
        return {mode["mode"]: mode["failures"] for mode in board(**SPRING)["failure_modes"]}

    campaign = a_campaign()
    log(campaign, run(10, at=hour(10)), failure(at=hour(11)))
    assert modes() == {"": 1}
    first = campaign.entries.get(kind="failure")
    for mode in ("Leak", "Drift"):
        cards.describe_failure(clerk(), first, mode=mode)
        assert modes() == {mode: 1}
    log(campaign, failure(at=hour(12)))
    assert modes() == {"Drift": 1, "": 1}
    journal.void_entry(clerk(), first, "Logged twice.")
    assert modes() == {"": 1}


def test_no_page_waits_for_the_doubts_of_a_long_register(pages, manager, board, monkeypatch):
    furnish()
    monkeypatch.setattr("qa_site.dashboard.concerns.LONG_REGISTER", 0)
    cache.clear()
    client, card = pages(manager), reverse("dashboard-concern-card", args=["equipment_in_doubt"])

    first = client.get(reverse("dashboard")).text
    assert card in first
    assert "Results in doubt: none" not in first
    assert "Found out of tolerance" in client.get(card).text

    again = client.get(reverse("dashboard")).text
    assert card not in again
    assert "Found out of tolerance" in again
    cache.clear()
    assert {each["name"]: each["count"] for each in board()["attention"]}["equipment_in_doubt"] == 1


def test_corrective_actions_wait_for_engineers_and_reach_managers_when_overdue(board, engineer):
    campaign, today = a_campaign(), timezone.localdate()
    for action, days in (("Change the seal", 3), ("Reroute the cable", 0)):
        *_, failed = log(campaign, run(10), failure())
        due = today + timedelta(days=days)
        cards.describe_failure(
            clerk(), failed, corrective_action=action, action_owner=engineer, action_due=due
        )

    def waiting(role, name):
        found = next(each for each in attention_for([role]) if each.concern.name == name)
        return [item.name for item in found.first]

    assert waiting("engineer", "actions_open") == ["Reroute the cable", "Change the seal"]
    assert waiting("manager", "actions_overdue") == []
    with clock_at(timezone.now() + timedelta(days=1)):
        assert waiting("manager", "actions_overdue") == ["Reroute the cable"]


def test_a_bound_reads_the_same_in_the_panel_and_the_list_and_never_flatters(board, pages, manager):
    accepted_campaign()
    (row,) = board(**SPRING)["reliability"]
    for name in ("dashboard-campaigns", "dashboard-reliability"):
        text = pages(manager).get(reverse(name), SPRING).text
        assert f"{at_least(row['lower'])} h" in text
        assert f"{at_most(row['upper'])} h" in text
