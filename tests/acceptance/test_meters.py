"""Hour-meter readings, and what the shift page and the table by unit show of each unit."""

import pytest
from django.core.management import call_command
from django.urls import reverse

from acceptance.services.drafts import DraftError
from acceptance.services.journal import correct_entry, void_entry
from core.engine.errors import InputError
from tests.acceptance.builders import a_campaign, clerk, failure, hour, log, run

HTMX = {"HX-Request": "true"}


def reading(meter, at, hours=None, **more):
    return run(hours, meter=meter, at=hour(at), **more)


@pytest.fixture
def campaign(db):
    campaign = a_campaign()
    log(campaign, reading(5008, at=8, hours=8))
    return campaign


def test_hours_follow_from_the_reading_less_what_was_logged_since(campaign):
    log(campaign, run(3, at=hour(11)))
    entries = log(campaign, reading(5015.6, at=16), run(2, at=hour(18)), reading(5023.7, at=24))
    assert [entry.hours for entry in entries] == [4.6, 2, 6.1]

    void_entry(clerk(), entries[-1], "Misread")
    assert log(campaign, reading(5022, at=24))[0].hours == 4.4
    assert campaign.volume == 22
    call_command("verify_records")


@pytest.mark.parametrize(
    ("draft", "words"),
    [
        (reading(5000, at=16), "stood at 5,008"),
        (reading(5011, at=16, hours=8), "makes 3 hours"),
        (reading(5004, at=4), "logged beyond"),
        (reading(5800, at=16), "cannot have run 792 hours"),
    ],
)
def test_a_reading_that_does_not_fit_is_refused(campaign, draft, words):
    with pytest.raises(DraftError, match=words):
        log(campaign, draft)


def test_a_new_meter_takes_hours_and_a_note(api, inspector, campaign):
    log(campaign, reading(7, at=16, hours=7, description="New meter"))
    entry = {"kind": "run", "meter": 15, "at": hour(24)}
    assert api(inspector).post(f"campaigns/{campaign.pk}/entries/", entry).json()["hours"] == 8


def test_the_shift_grid_takes_readings_and_shows_each_total(pages, inspector):
    campaign, client = a_campaign(units=["A1", "A2"]), pages(inspector)
    path, unit = reverse("campaign-shift", args=[campaign.pk]), campaign.units.first().pk

    def shift(end, **cells):
        typed = {f"{name}-{unit}": text for name, text in cells.items()}
        times = {"started_at": hour(end - 8), "at": hour(end), "key": f"shift {end}"}
        return client.post(path, times | typed, headers=HTMX).text

    assert "first reading" in shift(8, meter="108")
    shift(8, meter="108", hours="8")
    for _sent_again in range(2):
        assert "15.5 h until <time>2025-03-04 00:00</time>, meter 115.5" in shift(16, meter="115,5")
    assert "Meter at the end" in client.get(path).text


def test_the_table_by_unit_and_withdrawing(pages, inspector):
    campaign, client = a_campaign(units=["A/1", "A2"]), pages(inspector)
    log(campaign, run(7.5, unit="A/1", at=hour(8)), failure(unit="A/1", at=hour(8)))
    client.post(reverse("campaign-withdraw", args=[campaign.pk]), {"unit": "A2"})
    page = client.get(reverse("campaign-by-unit", args=[campaign.pk]), headers=HTMX)
    rows = [(u.serial, u.hours, u.failures, u.is_withdrawn) for u in page.context["view"].page]
    assert rows == [("A/1", 7.5, 1, False), ("A2", 0, 0, True)]
    assert f"{reverse('serial-history')}?serial=A%2F1" in page.text


@pytest.mark.parametrize("forgotten", [run(8, at=hour(16)), reading(5016, at=16, hours=8)])
def test_a_forgotten_shift_is_not_counted_twice(campaign, forgotten):
    (later,) = log(campaign, reading(5024, at=48))
    with pytest.raises(DraftError, match="entry 2, the meter gained"):
        log(campaign, forgotten)

    correct_entry(clerk(), later, reading(5024, at=48, hours=8), "It held two shifts")
    log(campaign, forgotten)
    assert campaign.volume == 24


def test_a_correction_takes_no_hours_that_the_next_reading_holds(campaign):
    short, _next = log(campaign, reading(5013, at=16), reading(5024, at=32))
    with pytest.raises(InputError, match="gained 16 hours, but this would make 19"):
        correct_entry(clerk(), short, run(8, at=hour(16)), "Misread")
    correct_entry(clerk(), short, run(8, at=hour(16), description="The meter stuck"), "Misread")
