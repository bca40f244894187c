from datetime import timedelta

import pytest
from django.db import connection
from django.utils import timezone

from acceptance.models.campaigns import Campaign
from core.models.audit import AuditEvent
from core.prepared import Prepared, counts, picked, prepared, prepared_by_id
from plans.models.catalogue import InstrumentType
from plans.services.catalogue import register_type
from qa_site.demo.clock import clock_at
from tests.acceptance.builders import a_campaign, aircraft_plan


def test_a_query_is_built_once_a_day_and_reads_fresh_rows(engineer):
    built = []

    @prepared
    def types(first):
        built.append(first)
        return InstrumentType.objects.filter(code__gte=first).order_by("-code")

    assert (types("B").count(), types("B").fetch(1)) == (0, [])
    a, b, c = (register_type(engineer, code, "Type") for code in "ABC")
    assert (types("B").count(), types("B").fetch(1), types("B").fetch()) == (2, [c], [c, b])
    assert types("A").fetch() == [c, b, a]
    with clock_at(timezone.now() + timedelta(days=1)):
        assert types("B").count() == 2
    assert built == ["B", "A", "B"]


def test_a_query_that_was_built_from_rows_is_not_kept(engineer):
    rows = InstrumentType.objects
    types = prepared(lambda: rows.filter(pk__in=list(rows.values_list("pk", flat=True))))
    assert (types().count(), types().fetch()) == (0, [])
    first = register_type(engineer, "A", "Type")
    assert (types().count(), types().fetch()) == (1, [first])


def test_one_query_serves_every_id(engineer):
    others = prepared_by_id(lambda pk: InstrumentType.objects.exclude(pk=pk).order_by("code"))
    a, b = (register_type(engineer, code, "Type") for code in "AB")
    assert [others(pk).fetch() for pk in (a.pk, b.pk, 10**30)] == [[b], [a], [a, b]]
    assert others(a.pk).count() == 1


def test_postgresql_plans_a_query_once_for_all_ids_and_text_stays_text(engineer):
    odd = "100% $1 '%s"
    named = prepared_by_id(lambda pk: InstrumentType.objects.filter(pk=pk, name=odd))
    kinds = [register_type(engineer, code, odd) for code in "ABC"]
    assert [named(kind.pk).fetch() for kind in kinds] == [[kind] for kind in kinds]
    if connection.vendor == "postgresql":
        with connection.cursor() as cursor:
            cursor.execute("SELECT statement FROM pg_prepared_statements")
            assert sum("100%" in text for (text,) in cursor.fetchall()) == 1


@pytest.mark.parametrize("odd", ["%", "%%s", "it's \\ ? -- Ω", "'); DROP TABLE x; --"])
def test_a_value_that_is_written_into_the_statement_stays_a_value(engineer, odd):
    kind, _other = register_type(engineer, "A", odd), register_type(engineer, "B", "Type")
    query = Prepared(InstrumentType.objects.filter(name=odd, name__startswith=odd[0]))
    assert (query.fetch(), counts([query, query])) == ([kind], [1, 1])


def test_rows_are_picked_in_the_order_of_their_ids(engineer):
    rows = InstrumentType.objects.exclude(code="C")
    a, b, c = (register_type(engineer, code, "Type") for code in "ABC")
    assert picked(rows, [b.pk, c.pk, a.pk, b.pk]) == [b, a, b]
    assert picked(rows, []) == picked(rows, [-1, 10**30]) == []
    assert picked(rows, [*range(c.pk + 500, c.pk, -1), a.pk]) == [a]


def test_related_rows_are_fetched_with_their_owners(db, django_assert_num_queries):
    plan, further = aircraft_plan(), aircraft_plan("sequential")
    joint, single = a_campaign(plan, ["B", "A"]), a_campaign(plan, ["C"])
    joint.further_plans.add(further)
    rows = Campaign.objects.prefetch_related("units", "further_plans", "plan__requirement")
    found = picked(rows, [joint.pk, single.pk])

    with django_assert_num_queries(0):
        assert [campaign.serials for campaign in found] == [["B", "A"], ["C"]]
        assert [campaign.plans for campaign in found] == [[plan, further], [plan]]
        assert found[1].units.all()[0].campaign is found[1]
        assert found[1].plan.requirement.acceptable == 120
    assert [unit.serial for unit in found[0].units.filter(serial__lt="Z")] == ["B", "A"]


def test_an_id_that_the_database_does_not_hand_out_is_a_parameter_too(engineer):
    register_type(engineer, "A", "Type")
    newest = AuditEvent.objects.latest("id")
    assert picked(AuditEvent.objects.all(), [newest.pk]) == [newest]


def test_a_query_that_works_on_its_id_is_refused(db):
    with pytest.raises(ValueError, match="does not take 1 ids"):
        prepared_by_id(lambda pk: InstrumentType.objects.filter(pk=pk + 1000))(1).fetch()
