from datetime import timedelta

from django.db import connection
from django.utils import timezone

from core.prepared import prepared, prepared_by_id
from plans.models.catalogue import InstrumentType
from plans.services.catalogue import register_type
from qa_site.demo.clock import clock_at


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
