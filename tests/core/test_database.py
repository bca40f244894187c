"""Taking turns on SQLite, its guard against replacing rows, and the trial write."""

import sqlite3
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager

import pytest
from django.apps import apps
from django.db import IntegrityError, OperationalError, connection, connections, transaction

from acceptance.models.journal import Entry
from acceptance.services.journal import void_entry
from core import audit
from core.audit import bulk
from core.db import health, replace_guards
from core.db.turns import Turns
from core.models.audit import AuditEvent
from core.models.jobs import Job
from core.models.records import AppendOnly
from tests.acceptance import builders as journal
from tests.support.sites import wait_for
from tests.support.tampering import triggers_dropped

on_sqlite = pytest.mark.skipif(connection.vendor != "sqlite", reason="SQLite's own")


def in_thread(work):
    def closing_after():
        try:
            return work()
        finally:
            connections.close_all()

    with ThreadPoolExecutor(1) as pool:
        return pool.submit(closing_after).result()


def outsider():
    """Another program's connection, which waits for nobody."""
    return closing(sqlite3.connect(connection.settings_dict["NAME"], 0, isolation_level=None))


def test_threads_write_in_the_order_of_their_arrival(tmp_path):
    turns, order, writers = Turns(tmp_path / "db"), [], []

    def write(number):
        assert turns.take(60)
        order.append(number)
        turns.end()

    turns.take(0)
    for number in range(6):
        writers.append(threading.Thread(target=write, args=[number]))
        writers[-1].start()
        wait_for(lambda: len(turns._queue) == len(writers) + 1, pause=0.001)
    turns.end()
    for writer in writers:
        writer.join()

    assert order == list(range(6))


def test_a_busy_process_cannot_write_again_while_another_waits(tmp_path):
    busy, other, onlooker = (Turns(tmp_path / "db") for _ in range(3))
    busy.take(0)
    with ThreadPoolExecutor(1) as pool:
        waiting = pool.submit(other.take, 60)
        wait_for(lambda: not onlooker._gate.acquire() or onlooker._gate.release(), pause=0.01)
        busy.end()

        assert not busy.take(0.05)
        assert waiting.result()
    other.end()
    assert busy.take(0)


@on_sqlite
def test_the_turn_is_passed_on_however_a_write_ends(transactional_db):
    def write():
        with connection.patience(0.05):
            return Job.objects.create(name="x", subject_id=0)

    with transaction.atomic(), pytest.raises(OperationalError, match="locked"):
        in_thread(write)
    job = in_thread(write)
    with pytest.raises(IntegrityError):
        job.save(force_insert=True)
    in_thread(write)
    with pytest.raises(IntegrityError), transaction.atomic():
        job.save(force_insert=True)
    in_thread(write)
    with transaction.atomic():
        connection.close()
    in_thread(write)
    assert in_thread(Job.objects.count) == 4
    connection.connect()


@on_sqlite
def test_readers_go_on_during_a_write_far_larger_than_the_cache(transactional_db):
    with transaction.atomic(), outsider() as reader:
        Job.objects.create(name="x", subject_id=0, error="x" * 20_000_000)

        assert reader.execute("SELECT count(*) FROM core_job").fetchall() == [(0,)]


@on_sqlite
def test_verifying_keeps_no_cursor_open(transactional_db):
    with transaction.atomic():
        for _ in range(600):
            audit.record(None, "test.event", Job(pk=1))
    with triggers_dropped():
        AuditEvent.objects.filter(pk=2).update(action="changed")
    problems = audit.problems()

    assert next(problems) == "Audit event 2 was changed."
    with outsider() as writer:
        writer.execute("BEGIN EXCLUSIVE")


@on_sqlite
@pytest.mark.parametrize(
    "changes",
    [{"number": 9, "voids": "NULL"}, {"id": 99, "voids": "NULL"}, {"id": 99, "number": 9}],
    ids=["same id", "same number", "voids the same entry"],
)
def test_a_row_cannot_be_replaced_by_any_of_its_keys(db, changes):
    campaign = journal.a_campaign()
    void = void_entry(journal.clerk(), *journal.log(campaign, journal.run(5)), "Typo.")
    names = [field.column for field in Entry._meta.concrete_fields]

    def replace(**changes):
        columns = ", ".join(f'"{name}"' for name in names)
        values = ", ".join(str(changes.get(name, f'"{name}"')) for name in names)
        with transaction.atomic(), connection.cursor() as cursor:
            cursor.execute(
                f"INSERT OR REPLACE INTO acceptance_entry ({columns}) "
                f"SELECT {values} FROM acceptance_entry WHERE id = {void.pk}"
            )

    with pytest.raises(IntegrityError, match="append-only"):
        replace(**changes)
    replace(id=99, number=9, voids="NULL")
    assert campaign.entries.count() == 3


def guarded_tables():
    with connection.cursor() as cursor:
        cursor.execute("SELECT tbl_name FROM sqlite_master WHERE name LIKE '%_no_replace'")
        return {name for (name,) in cursor.fetchall()}


@on_sqlite
def test_migrating_guards_every_append_only_table_and_a_bulk_insert_leaves_it_so(db, monkeypatch):
    tables = {model._meta.db_table for model in apps.get_models() if issubclass(model, AppendOnly)}
    assert guarded_tables() == tables
    replace_guards.drop_guards("default", plan=["a migration"])
    assert guarded_tables() == set()
    replace_guards.make_guards("default")

    monkeypatch.setattr(bulk, "_CHUNK", 1)
    shared = {"campaign_id": journal.a_campaign().pk, "at": journal.START}
    rows = [{"kind": "run", "entered_at": journal.START}] * 2
    with audit.BulkRows(Entry, rows, shared=shared, counted="number") as ready:
        ready.insert()
        with pytest.raises(IntegrityError):
            ready.insert()
    assert guarded_tables() == tables


@on_sqlite
def test_a_guard_follows_an_index_on_expressions(db):
    with connection.cursor() as cursor:
        cursor.execute('CREATE TABLE "note" (id integer PRIMARY KEY, "code" text, "open" bool)')
        cursor.execute('CREATE UNIQUE INDEX "once" ON "note" ((LOWER("code"))) WHERE ("open")')
        cursor.execute(replace_guards._guard_sql(cursor, "note"))
        cursor.execute("INSERT INTO note VALUES (1, 'a', 1), (2, 'a', 0), (3, 'b', 1)")
        with pytest.raises(IntegrityError, match="append-only"):
            cursor.execute("INSERT OR REPLACE INTO note VALUES (4, 'A', 1)")


@contextmanager
def read_only():
    switch = {
        "sqlite": "PRAGMA query_only = %s",
        "postgresql": "SET default_transaction_read_only = %s",
    }
    with connection.cursor() as cursor:
        cursor.execute(switch[connection.vendor] % "on")
        try:
            yield
        finally:
            cursor.execute(switch[connection.vendor] % "off")


def test_the_site_is_healthy_only_while_a_row_can_be_written(transactional_db, client):
    assert client.get("/healthz").json() == {"status": "ok"}
    assert not Job.objects.exists()
    with read_only():
        answer = client.get("/healthz")
    assert (answer.status_code, answer.json()) == (503, {"status": "database refuses writes"})


def test_a_long_write_is_healthy_until_it_has_got_nowhere_for_a_minute(
    transactional_db, monkeypatch
):
    with transaction.atomic():
        Job.objects.create(id=-1, name="x", subject_id=0)
        assert in_thread(health.write_problem) == ""
        monkeypatch.setattr(health, "_LONGEST_WRITE_SECONDS", 0)
        assert in_thread(health.write_problem) == "database locked"
        transaction.set_rollback(True)
    assert in_thread(health.write_problem) == ""
