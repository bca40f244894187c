"""The link to the register: status on the protocol, and the list of results in doubt."""

from datetime import date

import pytest
from django.urls import reverse

from acceptance.queries.recalls import recalls
from tests.acceptance.builders import a_campaign, accepted_campaign, hour, log, run
from tests.acceptance.protocols.builders import pdf_of, protocol_of
from tests.calibration.builders import an_instrument, calibrated
from tests.core.pdfs import pages_of

# `accepted_campaign` is on test from 24 March to 26 April 2025.


def test_the_protocol_gives_each_instruments_status_at_the_time():
    sound, lapsed = an_instrument("01", initial_months=6), an_instrument("02", initial_months=6)
    calibrated(sound, date(2025, 1, 10), certificate="C-17")
    calibrated(lapsed, date(2024, 10, 1))
    calibrated(lapsed, date(2025, 5, 1))

    pages = pages_of(pdf_of(protocol_of(accepted_campaign(equipment=[sound, lapsed]))))

    assert f"not in calibration {lapsed}: Overdue." in pages[0]
    assert f"{sound}:" not in pages[0]
    assert f"{sound} 2025-01-10 2025-07-10 C-17" in " ".join(pages)
    assert f"{lapsed} 2024-10-01 2025-04-01 — Overdue" in " ".join(pages)


@pytest.mark.parametrize(
    ("good", "found", "adjusted", "in_doubt"),
    [
        (date(2025, 1, 10), date(2025, 7, 1), True, True),
        (date(2025, 4, 26), date(2025, 7, 1), True, True),
        (date(2025, 4, 27), date(2025, 7, 1), True, False),
        (None, date(2025, 7, 1), True, True),
        (date(2024, 1, 10), date(2025, 3, 23), True, False),
        (date(2024, 1, 10), date(2025, 3, 23), False, True),
    ],
)
def test_a_finding_reaches_back_to_the_last_good_calibration(good, found, adjusted, in_doubt):
    meter = an_instrument()
    campaign = accepted_campaign(equipment=[meter])
    if good:
        calibrated(meter, good)
    calibrated(meter, found, passed=False, adjusted=adjusted)
    assert [recall.campaign for recall in recalls()] == [campaign] * in_doubt


def test_the_manager_sees_the_campaigns_and_protocols_that_relied_on_it(
    api, pages, manager, django_assert_num_queries
):
    meter = an_instrument()
    protocol = protocol_of(accepted_campaign(equipment=[meter], name="Decided"))
    running = a_campaign(equipment=[meter], name="Running")
    log(running, run(5, at=hour(5)))
    a_campaign(equipment=[meter], name="Not begun")
    accepted_campaign(equipment=[an_instrument("other")], name="Unaffected")
    calibrated(meter, date(2025, 1, 10))
    calibrated(meter, date(2025, 7, 1), passed=False)

    rows = api(manager).get("recalls/", {"instrument": meter.pk}).json()["results"]

    assert [(row["campaign"], row["protocols"], row["last_good_on"]) for row in rows] == [
        (protocol.decision.campaign_id, [protocol.pk], "2025-01-10"),
        (running.pk, [], "2025-01-10"),
    ]
    listed = pages(manager).get(reverse("recall-list")).text
    assert protocol.get_absolute_url() in listed
    assert "Unaffected" not in listed
    exported = pages(manager).get(reverse("recall-list"), {"export": "csv"}).getvalue()
    assert protocol.number.encode() in exported
    assert "out of tolerance on 2025-07-01" in pages(manager).get(protocol.get_absolute_url()).text
    assert recalls(found_since=date(2025, 7, 2)) == []
    assert api(manager).get("recalls/", {"found_since": "soon"}).status_code == 400
    with django_assert_num_queries(5):
        recalls()
