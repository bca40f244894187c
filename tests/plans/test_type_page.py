import pytest
from django.urls import reverse

from acceptance.queries.type_record import mtbf_trend
from tests.acceptance import builders as journal
from tests.inspection.lot_builders import a_lot
from tests.plans.builders import a_type, approved_plan


def test_a_type_shows_its_lots_and_the_bounds_of_its_decisions(pages, auditor):
    campaign = journal.accepted_campaign()
    kind = campaign.instrument_type
    lot = a_lot(kind)
    url = reverse("type-record", args=[kind.pk])
    page = pages(auditor).get(url)

    assert url in pages(auditor).get(kind.get_absolute_url()).text
    assert [shown.estimate for shown in page.context["trend"]] == [
        campaign.decision.finding.estimate
    ]
    assert lot.get_absolute_url() in page.text
    assert "<svg" in page.text


def test_a_failure_rate_without_a_failure_is_a_lower_bound_on_the_mtbf(pages, auditor):
    plan = approved_plan("demonstration", indicator="failure_rate")
    journal.log(journal.a_campaign(plan=plan), journal.run(300))

    (shown,) = mtbf_trend(plan.instrument_type)
    assert shown.estimate.lower == pytest.approx(100, rel=0.01)
    assert (shown.estimate.point, shown.estimate.upper) == (None, None)
    page = pages(auditor).get(reverse("type-record", args=[plan.instrument_type.pk]))
    assert "at least this" in page.text


def test_a_new_type_says_what_will_appear(pages, auditor):
    assert "The trend starts" in pages(auditor).get(reverse("type-record", args=[a_type().pk])).text
