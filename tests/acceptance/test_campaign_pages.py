import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse
from django.utils.html import strip_tags

from acceptance.models.campaigns import Campaign
from tests.acceptance.builders import (
    a_campaign,
    accepted_campaign,
    aircraft_plan,
    failure,
    hour,
    log,
    rejected_campaign,
    run,
    trials,
)
from tests.calibration.builders import an_instrument
from tests.plans.builders import a_type, approved_plan

HTMX = {"HX-Request": "true"}


def url(name, row):
    return reverse(name, args=[row.pk])


@pytest.fixture
def client(pages, inspector):
    return pages(inspector)


@pytest.fixture
def type_in(client):
    def post(campaign, form, **fields):
        response = client.post(
            url("campaign-log", campaign), {"form": form, **fields}, headers=HTMX
        )
        campaign.refresh_from_db()
        return response

    return post


def test_the_list_finds_a_campaign_by_serial_and_by_state(client):
    a_campaign(name="Spring lot", units=["SN-77"])
    accepted_campaign(name="Winter lot")
    for query, shown, hidden in (
        ("q=sn-77", "Spring", "Winter"),
        ("verdict=accept", "Winter", "Spring"),
    ):
        text = client.get(f"{reverse('campaign-list')}?{query}").text
        assert shown in text
        assert hidden not in text


def test_a_retest_with_two_plans_and_equipment(client):
    earlier, gauge = rejected_campaign(), an_instrument()
    body = {
        "name": "Lot 1 again",
        "plan": earlier.plan_id,
        "further_plans": [approved_plan(indicator="availability").pk],
        "units": "007\r\n008, 009\n",
        "equipment": gauge.serial,
        "retest_of": earlier.pk,
        "indicator": "mtbf",
    }
    text = client.post(reverse("campaign-create"), body, follow=True).text
    assert Campaign.objects.first().serials == ["007", "008", "009"]
    for words in ("This is attempt 2", "joint producer", gauge.serial):
        assert words in text


@pytest.mark.parametrize(
    ("given", "field"),
    [({"plan": ""}, "plan"), ({"units": "A, A"}, "units"), ({"equipment": "X"}, "equipment")],
)
def test_a_bad_start_is_told_on_its_field(client, given, field):
    body = {"name": "Lot", "plan": aircraft_plan().pk, "units": "A"} | given
    assert list(client.post(reverse("campaign-create"), body).context["form"].errors) == [field]


@pytest.mark.parametrize("indicator", ["mtbf", "success_probability", "availability", "mttr"])
def test_a_campaign_that_only_estimates(client, indicator):
    body = {"name": "Field", "purpose": "estimate", "units": "A", "indicator": indicator}
    response = client.post(
        reverse("campaign-create"), body | {"instrument_type": a_type().pk}, follow=True
    )
    assert "only estimates" in response.text


@pytest.mark.parametrize("method", ["one_stage", "sequential", "confidence_bound"])
@pytest.mark.parametrize("indicator", ["mtbf", "success_probability", "availability"])
def test_an_entry_answers_with_path_estimate_and_outlook(type_in, method, indicator):
    campaign = a_campaign(approved_plan(method, indicator=indicator))
    if indicator == "success_probability":
        response = type_in(campaign, "trials", trials=5, failures=1, positions="5")
    else:
        response = type_in(campaign, "failure", hours_before="70:30", repair_hours="9,5")
    assert campaign.failures == 1
    for words in ("Saved as no. 1", "<svg", "confidence", "Continue."):
        assert words in response.text


@pytest.mark.parametrize(
    ("given", "field"),
    [
        ({"hours": "-1"}, "hours"),
        ({"hours": "nan"}, "hours"),
        ({"hours": "1,250"}, "hours"),
        ({"unit": "B9"}, "unit"),
        ({"at": "2150-01-01T00:00"}, "at"),
        ({"started_at": "2025-03-03T09:00", "at": "2025-03-03T19:00"}, "started_at"),
    ],
)
def test_a_bad_entry_is_told_on_its_field_and_the_typing_kept(type_in, given, field):
    campaign = a_campaign(units=["A1", "A2"])
    log(campaign, run(8, unit="A1", started_at=hour(0), at=hour(8)))
    response = type_in(campaign, "run", **{"unit": "A1", "hours": 1, "description": "<b>"} | given)
    assert list(response.context["form"].errors) == [field]
    assert "&lt;b&gt;" in response.text
    assert campaign.entry_count == 1


def test_a_resend_is_never_doubled(type_in):
    campaign = a_campaign()
    for _ in range(2):
        assert "Saved as no. 1" in type_in(campaign, "run", hours=8, key="k").text
    edited = type_in(campaign, "run", hours=9, key="k")
    assert "saved after all" in edited.text
    assert edited.context["form"]["key"].value() != "k"
    assert campaign.entry_count == 1


def test_a_repair_is_logged_for_an_open_failure(client, type_in):
    campaign = a_campaign(approved_plan(indicator="availability"))
    assert "No. 2, A1" in type_in(campaign, "failure", hours_before=50).text
    assert "No failure awaits" in type_in(campaign, "repair", target=2, repair_hours=2).text
    assert campaign.volume == 1


def test_a_pending_verdict_is_settled_by_declaring_a_unit_idle(client):
    campaign = a_campaign(units=["A1", "A2"])
    for n in range(1, 16):
        log(campaign, run(70, unit="A1", at=hour(70 * n)), failure(unit="A1", at=hour(70 * n)))
    assert "Was idle" in client.get(campaign.get_absolute_url()).text
    body = {"form": "idle", "unit": "A2", "state": "idle"}
    text = client.post(url("campaign-log", campaign), body, follow=True).text
    assert "Rejected at 1,050 hours" in text


def test_positions_are_asked_for_when_the_order_matters(client):
    campaign = a_campaign(approved_plan(indicator="success_probability"))
    (batch,) = log(campaign, trials(1000, 20))
    assert url("entry-positions", batch) in client.get(campaign.get_absolute_url()).text
    body = {"positions": " ".join(map(str, range(900, 920)))}
    assert "Accepted at" in client.post(url("entry-positions", batch), body, follow=True).text


def test_a_correction_needs_a_reason_and_can_withdraw_the_decision(client):
    campaign = a_campaign()
    (entry,) = log(campaign, run(1300, at=hour(1300.01)))
    body = {"hours": 130, "at": f"{entry.at:%Y-%m-%dT%H:%M}"}
    assert "reason" in client.post(url("entry-correct", entry), body).context["form"].errors
    text = client.post(url("entry-correct", entry), body | {"reason": "Slip"}, follow=True).text
    assert campaign.entries.last().at == entry.at
    for words in ("Replaces no. 1: Slip", "Voided by no. 2", "Verdict withdrawn", "Superseded"):
        assert words in text


def test_voiding_and_closing_early(client):
    campaign = a_campaign()
    _, mistake = log(campaign, run(5), failure())
    client.post(url("entry-void", mistake), {"reason": "Wrong campaign"})
    text = client.post(url("campaign-close", campaign), {"reason": "Recall"}, follow=True).text
    assert "Closed without a verdict after 5 hours, with 0 failures" in text


def test_an_open_page_hears_of_the_protocol(client):
    changes = url("campaign-changes", accepted_campaign())
    waiting = client.get(changes)  # the client runs the queued jobs after its request
    assert "being prepared" in waiting.text
    ready = client.get(changes, {"seen": waiting.context["view"].version})
    assert "Download the protocol" in ready.text
    assert client.get(changes, {"seen": ready.context["view"].version}).status_code == 204


def test_signs_of_a_poor_record(client):
    assert "more than a week" in client.get(url("campaign-signs", accepted_campaign())).text


def test_an_auditor_sees_no_way_to_write(pages, auditor):
    text = pages(auditor).get(accepted_campaign().get_absolute_url()).text
    assert "Accepted at" in text
    assert "data-entry-form" not in text
    assert "/correct/" not in text


def test_the_journal_is_paged_and_exported(client):
    campaign = a_campaign()
    log(campaign, *(run(1, description=f"=note {n}") for n in range(30)))
    journal = url("campaign-journal", campaign)
    assert "=note 0<" in client.get(journal, {"page": 2}).text
    lines = client.get(journal, {"export": "csv"}).text.splitlines()
    assert len(lines) == 31
    assert "'=note 0" in lines[1]


@pytest.mark.parametrize("page", ["campaign-detail", "campaign-journal", "campaign-shift"])
def test_queries_do_not_grow_with_the_journal(client, page):
    campaign, counts = a_campaign(), []
    for size in (1, 40):
        log(campaign, *(run(1) for _ in range(size)), failure())
        with CaptureQueriesContext(connection) as queries:
            assert client.get(url(page, campaign)).status_code == 200
        counts.append(len(queries))
    assert counts[0] == counts[1]


class TestShift:
    NIGHT = {"started_at": "2025-03-03T22:00", "at": "2025-03-04T06:00"}

    @pytest.fixture
    def save(self, client):
        self.campaign = a_campaign(units=["A1", "A2", "A3"])

        def post(*rows):
            cells = {
                f"{name}-{unit.pk}": text
                for unit, row in zip(self.campaign.units.all(), rows, strict=False)
                for name, text in row.items()
            }
            return client.post(
                url("campaign-shift", self.campaign), self.NIGHT | cells, headers=HTMX
            )

        return post

    def test_rows_become_runs_and_failures(self, save):
        save({"hours": "8"}, {"hours": "7:30", "failed_at": "2:00", "repair_hours": "0.5"})
        assert list(self.campaign.entries.values_list("kind", "unit", "hours", "at")) == [
            ("run", "A1", 8, hour(22)),
            ("run", "A2", 7.5, hour(22)),
            ("failure", "A2", None, hour(18)),
        ]

    @pytest.mark.parametrize(
        ("row", "column"),
        [
            ({"hours": "9"}, "hours"),
            ({"hours": "8", "failed_at": "12:00"}, "failed_at"),
            ({"hours": "8", "repair_hours": "1"}, "failed_at"),
            ({"description": "Noisy"}, "description"),
        ],
    )
    def test_one_bad_cell_saves_nothing(self, save, row, column):
        errors = save({"hours": "8"}, row).context["form"].errors
        assert list(errors) == [f"{column}-{self.campaign.units.get(serial='A2').pk}"]
        assert not self.campaign.entries.exists()


def test_bounds_are_rounded_outwards_and_no_page_says_volume(client):
    campaign = accepted_campaign()
    page = client.get(url("campaign-detail", campaign))
    (panel,) = page.context["view"].panels
    lower, upper = (float(text.replace(",", "")) for text in panel.bounds.split()[1::3])
    estimate = panel.standing.estimate
    assert estimate.lower - 1 < lower <= estimate.lower
    assert estimate.upper <= upper < estimate.upper + 1
    for text in (
        page.text,
        *(client.get(reverse(f"campaign-{n}")).text for n in ("list", "create")),
    ):
        assert "volume" not in strip_tags(text).lower()


def test_whoever_confirms_is_told_of_hours_beyond_the_clock(client):
    slip, honest = (a_campaign(confirm_verdicts=True) for _ in range(2))
    log(slip, run(8000))
    log(honest, run(1300, at=hour(1300)))
    assert "A1 has 8,000 hours" in client.get(url("campaign-detail", slip)).text
    text = client.get(url("campaign-detail", honest)).text
    assert "Once confirmed" in text
    assert "more than have passed" not in text
