"""A person's word before a protocol, impossible hours, and undoing a whole step."""

import pytest
from django.urls import reverse

from acceptance.models.campaigns import Campaign
from acceptance.queries.recomputation import mismatches
from acceptance.services import judging, outdated
from acceptance.services.drafts import DraftError
from acceptance.services.journal import import_entries, void_entry, void_together
from core import audit
from core.models.notices import Notice
from tests.acceptance.builders import a_campaign, aircraft_plan, clerk, failure, hour, log, run
from tests.acceptance.test_true_verdicts import first_page, warnings
from tests.support.clients import make_user

pytestmark = pytest.mark.django_db


def confirm(client, campaign, **given):
    answer = client.post(f"campaigns/{campaign.pk}/confirm/", given)
    campaign.refresh_from_db()
    return answer


def test_a_crossing_becomes_a_decision_when_it_is_confirmed(api, pages, inspector):
    campaign, client = a_campaign(confirm_verdicts=True), api(inspector)
    log(campaign, run(1300))
    pending = client.get(f"campaigns/{campaign.pk}/").json()["pending"]
    assert (campaign.revision, pending["missing"], pending["volume"]) == (
        0,
        "confirmation",
        1207.6808,
    )
    assert client.get(f"campaigns/{campaign.pk}/by-unit/").json()[0]["hours"] == 1300
    assert (
        "Once confirmed: accepted at 1,207.68 hours"
        in pages(inspector).get(campaign.get_absolute_url()).text
    )

    assert confirm(client, campaign, entry_count=0).status_code == 400
    assert confirm(client, campaign, reason="Checked").json()["decision"]["rules"] == 2
    entry = campaign.entries.last()
    assert (campaign.verdict, entry.kind, entry.reason) == ("accept", "confirmation", "Checked")
    assert "Accepted" in first_page(campaign)


def test_a_confirmation_covers_only_the_crossing_that_was_confirmed(api, inspector):
    campaign = a_campaign(confirm_verdicts=True)
    log(campaign, run(100, at=hour(100)))
    confirm(api(inspector), campaign)
    log(campaign, run(1200, at=hour(1300)))
    assert campaign.verdict == "continue"
    confirm(api(inspector), campaign)
    log(campaign, run(5, at=hour(1400)))
    assert (campaign.verdict, campaign.revision) == ("accept", 1)
    log(campaign, failure(at=hour(50)))
    assert (campaign.verdict, campaign.revision) == ("continue", 2)


def test_a_campaign_started_on_a_page_asks_for_confirmation(pages, inspector):
    form = pages(inspector).get(reverse("campaign-create")).context["form"]
    assert form["confirm_verdicts"].value() is True


def test_one_click_settles_an_incomplete_record(pages, inspector):
    campaign, browser = a_campaign(units="AB"), pages(inspector)
    log(campaign, run(1300, unit="A"))
    assert "Nothing logged" in browser.get(campaign.get_absolute_url()).text
    browser.post(reverse("campaign-confirm", args=[campaign.pk]), {"seen": 1})
    assert Campaign.objects.get().verdict == "accept"


@pytest.mark.parametrize("confirm_verdicts", [False, True])
def test_only_another_manager_confirms_an_acceptance_that_undid_a_rejection(
    api, inspector, manager, confirm_verdicts
):
    author = make_user("both", "inspector", "manager")
    campaign = a_campaign(aircraft_plan("sequential"), confirm_verdicts=confirm_verdicts)
    cycles = ((run(12, at=hour(12 * n)), failure(at=hour(12 * n))) for n in range(1, 5))
    *_entries, last = log(campaign, *(draft for cycle in cycles for draft in cycle))
    void_entry(author, last, "typo")
    log(campaign, run(600, at=hour(700)))

    assert (campaign.verdict, confirm(api(inspector), campaign).status_code) == ("continue", 403)
    assert confirm(api(author), campaign).status_code == 403
    assert Notice.objects.filter(subject__contains="waits for a manager").count() == 1
    assert confirm(api(manager), campaign).json()["verdict"] == "accept"
    page, found = first_page(campaign), warnings(api(manager), campaign)
    assert "Entry 9 undid a rejection" in page
    assert "Without the void or correction in entry 9, the verdict would be: rejected" in page
    assert ("This campaign was rejected before" in page) == (not confirm_verdicts)
    assert {"undone_rejection", "corrections_changed_verdict"} <= found.keys()


def test_a_failure_voided_before_it_could_reject_needs_a_manager_too():
    campaign = a_campaign(aircraft_plan("sequential"))
    void_entry(clerk(), log(campaign, run(12), failure())[1], "typo")
    log(campaign, *[run(12), failure()] * 3, run(600))
    assert "a manager other than its author" in campaign.pending_note


@pytest.mark.parametrize(
    ("draft", "cause"),
    [
        (run(8000, at=hour(32)), "slip of the finger"),
        (run(80_000), "slip of the finger"),
        (run(31, at=hour(32)), "Log the hours since the reading before: 23"),
    ],
)
def test_a_unit_cannot_run_longer_than_the_clock(draft, cause):
    campaign = a_campaign()
    log(campaign, run(8, at=hour(8)))
    with pytest.raises(DraftError, match=cause):
        log(campaign, draft)
    assert Campaign.objects.get().volume == 8


def test_impossible_hours_are_found_whichever_run_is_typed_first():
    campaign = a_campaign()
    log(campaign, run(800, at=hour(32)))
    with pytest.raises(DraftError, match="Entry 1 has 800 hours"):
        log(campaign, run(8, at=hour(8)))


def test_mere_dates_and_an_undated_history_leave_room():
    campaign = a_campaign()
    log(campaign, run(900), run(20, at=hour(16)), run(30, at=hour(40)))
    assert campaign.volume == 950


def test_a_whole_step_is_voided_with_one_reason(api, pages, inspector):
    campaign = a_campaign(units="AB")
    log(campaign, run(5, unit="A"))
    shift = log(campaign, run(8, unit="A"), run(8, unit="B"), failure(unit="B"))
    assert (
        "The 3 entries"
        in pages(inspector).get(reverse("entry-void-together", args=[shift[0].pk])).text
    )
    given = {"entry": shift[1].pk, "reason": "Wrong campaign"}
    shown = api(inspector).post(f"campaigns/{campaign.pk}/void/", given).json()
    assert (shown["volume"], shown["failures"], shown["entry_count"]) == (5, 0, 7)
    assert api(inspector).post(f"campaigns/{campaign.pk}/void/", given).status_code == 400


@pytest.mark.parametrize("time", ["2026-03-29T02:30", "2026-10-25T02:30"])
def test_the_api_does_not_guess_at_a_clock_change(api, inspector, settings, time):
    settings.TIME_ZONE = "Europe/Berlin"
    url, entry = f"campaigns/{a_campaign().pk}/entries/", {"kind": "failure", "at": time}
    assert list(api(inspector).post(url, entry).json()) == ["at"]
    assert api(inspector).post(url, entry | {"at": f"{time}+01:00"}).status_code == 201


@pytest.fixture
def as_released(monkeypatch):
    """Logs entries as version 1 of the rules judged them."""

    def log_by_first_rules(campaign, *drafts):
        with monkeypatch.context() as patch:
            patch.setattr(
                "acceptance.services.appending.judged_with",
                lambda c, _l, added: judging._by_first_rules(c, added),
            )
            patch.setattr("acceptance.services.drafts.impossible_hours", lambda *_args: ())
            log(campaign, *drafts)
        return campaign

    return log_by_first_rules


def test_decisions_of_earlier_rules_stand_until_a_manager_revises_them(
    api, pages, manager, as_released
):
    incomplete = as_released(a_campaign(units="AB", name="Incomplete"), run(1300, unit="A"))
    slip = as_released(
        a_campaign(units="C", name="Slip"), run(8, at=hour(8)), run(8000, at=hour(32))
    )
    sound = as_released(a_campaign(units="D"), run(1300))
    running = as_released(a_campaign(units="EF"), run(100, unit="E"))
    outdated.catch_up()
    log(incomplete, run(5, unit="A"))

    client = api(manager)
    listed = client.get("campaigns/?outdated=true").json()["results"]
    assert [(each["name"], each["verdict"]) for each in listed] == [
        ("Slip", "accept"),
        ("Incomplete", "accept"),
    ]
    assert "unit B" in pages(manager).get(reverse("campaign-outdated")).text
    assert [Campaign.objects.get(pk=each.pk).rules for each in (sound, running)] == [1, 2]

    revised = client.post(f"campaigns/{slip.pk}/revise/", {"reason": "8000 was 8"}).json()
    assert (revised["verdict"], revised["volume"]) == ("continue", 8)
    assert (
        client.post(f"campaigns/{incomplete.pk}/keep/", {"reason": "B never ran"}).json()["verdict"]
        == "accept"
    )
    assert client.get("campaigns/?outdated=true").json()["count"] == 0
    assert [problem for each in Campaign.objects.all() for problem in mismatches(each)] == []


def test_a_long_import_is_voided_whole():
    campaign = a_campaign()
    import_entries(clerk(), campaign, [run(0.1)] * 2100, digest="d", on_repeat=print)
    assert void_together(clerk(), campaign.entries.first(), "Wrong file") == 2100
    campaign.refresh_from_db()
    assert (campaign.volume, [*mismatches(campaign), *audit.problems()]) == (0, [])
