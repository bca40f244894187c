"""Working from the lists: ticked instruments, and what is due."""

from django.urls import reverse

from calibration.models.register import Instrument
from core.models.audit import AuditEvent
from tests.calibration.builders import a_procedure, an_instrument, calibrated, days_ago
from tests.plans.builders import a_type


def test_ticked_instruments_are_moved_and_labelled(pages, api, inspector):
    first, second, third = (an_instrument(f"S-{n}", location="Store", owner="QA") for n in "123")
    browser, ticked = pages(inspector), f"?id={first.pk}&id={second.pk}"
    url = reverse("instrument-move") + ticked

    assert "2 instruments" in browser.get(url).text
    assert "Give a location" in browser.post(url, {}).text
    browser.post(url, {"location": "Bay 4", "owner": ""})

    places = Instrument.objects.order_by("serial").values_list("location", "owner")
    assert list(places) == [("Bay 4", "QA"), ("Bay 4", "QA"), ("Store", "QA")]
    assert AuditEvent.objects.filter(action="instrument.changed").count() == 2
    labels = browser.get(reverse("instrument-labels-selected") + ticked).text
    assert ["S-1" in labels, "S-2" in labels, "S-3" in labels] == [True, True, False]
    move = {"instruments": [second.pk, third.pk], "location": "Bay 4"}
    assert api(inspector).post("instruments/move/", move).json() == {"changed": 1}
    unknown = api(inspector).post("instruments/move/", move | {"instruments": [999]})
    assert unknown.json() == {"instruments": ["There is no instrument 999."]}


def test_what_is_due_is_logged_from_its_list(pages, inspector, auditor):
    plain = an_instrument("S-1", initial_months=1)
    by_points = an_instrument("S-2", a_type(code="DM-9"), initial_months=1)
    procedure = a_procedure(by_points.instrument_type)
    for instrument in (plain, by_points):
        calibrated(instrument, days_ago(90))
    due, log = reverse("calibration-due"), reverse("instrument-log", args=[plain.pk]) + "?from=due"

    page = pages(inspector).get(due).text
    done = pages(inspector).post(
        log, {"kind": "calibration", "date": days_ago(0), "result": "pass"}
    )

    assert log in page
    assert f"/{by_points.pk}/calibrate/?procedure={procedure.pk}" in page
    assert done.url == due
    assert "/log/" not in pages(auditor).get(due).text


def test_a_range_of_serials_adds_all_or_none(pages, inspector):
    kind = an_instrument("T105").instrument_type
    typed = {"instrument_type": kind.pk, "status": "in_service", "use_factor": 1}
    browser, url = pages(inspector), reverse("instrument-create")

    refused = browser.post(url, typed | {"serial": "T101-T110"})
    browser.post(url, typed | {"serial": "T101-T103"})

    assert "T105 is registered already" in refused.text
    serials = Instrument.objects.order_by("serial").values_list("serial", flat=True)
    assert list(serials) == ["T101", "T102", "T103", "T105"]


def test_a_record_of_one_value_keeps_its_uncertainty_and_note(api, pages, inspector):
    given = {"instrument": an_instrument().pk, "date": str(days_ago(0)), "result": "pass"}
    given |= {"as_found": 0.2, "uncertainty": 0.05, "note": "New <b>fuse."}

    refused = api(inspector).post("calibrations/", given | {"uncertainty": -1})
    record = api(inspector).post("calibrations/", given).json()

    page = pages(inspector).get(reverse("calibration-detail", args=[record["id"]])).text
    assert list(refused.json()) == ["uncertainty"]
    assert ("±0.05" in page, "New &lt;b&gt;fuse." in page) == (True, True)
