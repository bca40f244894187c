import subprocess
import sys
import threading
from functools import cached_property
from queue import Empty

import pytest
from kombu import Connection

from qa_site import threads
from qa_site.embedded_broker import Transport


@pytest.mark.processes
@pytest.mark.any_database
def test_the_web_server_starts_without_the_libraries_that_pages_seldom_need(site):
    script = "import django, sys; django.setup(); import qa_site.wsgi; print(*sys.modules)"
    command = [sys.executable, "-c", script]
    loaded = subprocess.check_output(command, env=site.environment, cwd=site.root, text=True)

    assert "acceptance.views.journal" in loaded.split()
    assert not {"openpyxl", "pyhanko", "scipy.stats", "sqlalchemy"}.intersection(loaded.split())


def test_two_instances_work_out_a_cached_property_at_once(monkeypatch):
    monkeypatch.setattr(sys, "setswitchinterval", lambda seconds: None)
    monkeypatch.setattr(cached_property, "__get__", cached_property.__get__)  # to undo it
    threads.keep_from_waiting()
    both_inside = threading.Barrier(2, timeout=30)

    class Journal:
        @cached_property
        def verdict(self):
            return both_inside.wait()

    one, other = Journal(), Journal()
    thread = threading.Thread(target=lambda: other.verdict)
    thread.start()
    first = one.verdict
    thread.join()

    assert {first, other.verdict} == {0, 1}
    assert one.verdict == first


def test_the_embedded_broker_delivers_each_message_once_and_in_order(tmp_path):
    options = {"transport": Transport, "transport_options": {"path": tmp_path / "broker"}}
    with Connection(**options) as sender, Connection(**options) as worker:
        for queue, job in [("compute", 1), ("bulk", 2), ("compute", 3)]:
            sender.SimpleQueue(queue).put(job)
        waiting = worker.SimpleQueue("compute", no_ack=True)

        assert [waiting.get_nowait().payload for _ in range(waiting.qsize())] == [1, 3]
        with pytest.raises(Empty):
            waiting.get_nowait()
        assert worker.SimpleQueue("bulk").clear() == 1
