"""The web server under many connections, in front of a stand-in for the site."""

import select
import socket
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing, contextmanager
from http.client import HTTPConnection
from types import SimpleNamespace

import pytest

from qa_site.server import Lane, Server
from tests.support.sites import wait_for


@contextmanager
def served(room=None, writes_may_end=None):
    def application(environ, start_response):
        if environ["REQUEST_METHOD"] == "POST":
            writes_may_end.wait(60)
        start_response("200 OK", [("Content-Length", "2")])
        return [b"ok"]

    server = Server(application, socket.create_server(("127.0.0.1", 0)), room)
    loop = threading.Thread(target=server.run)
    loop.start()
    try:
        with ExitStack() as clients:

            def connect():
                client = HTTPConnection("127.0.0.1", int(server.effective_port), timeout=30)
                clients.enter_context(closing(client)).connect()
                return client

            yield server, connect
    finally:
        server.stop()
        loop.join()


def get(client):
    client.request("GET", "/")
    return client.getresponse().read()


def test_a_thousand_idle_connections_are_held_while_fifty_clients_are_answered():
    with served() as (_, connect), ThreadPoolExecutor(50) as pool:
        idle = [connect() for _ in range(1000)]
        answers = pool.map(
            lambda client: [get(client) for _ in range(3)], [connect() for _ in range(50)]
        )

        assert list(answers) == [[b"ok"] * 3] * 50
        assert get(idle[0]) == get(idle[-1]) == b"ok"


def test_without_poll_more_connections_are_held_than_one_select_takes(monkeypatch):
    def narrow_select(*lists_and_timeout, real=select.select):
        assert max(map(len, lists_and_timeout[:3])) <= 10
        return real(*lists_and_timeout)

    monkeypatch.delattr(select, "poll", raising=False)
    monkeypatch.setattr(select, "select", narrow_select)
    monkeypatch.setattr("qa_site.server._SELECT_LIMIT", 10)
    with served() as (_, connect):
        clients = [connect() for _ in range(35)]

        assert [get(client) for client in clients] == [b"ok"] * 35


def test_when_full_the_longest_idle_connections_make_room_and_no_request_is_cut_off():
    writes_may_end = threading.Event()
    with served(10, writes_may_end) as (server, connect):
        writer, oldest = connect(), connect()
        writer.request("POST", "/", b"entry")
        get(oldest)

        assert [get(connect()) for _ in range(100)] == [b"ok"] * 100
        wait_for(lambda: len(server.active_channels) <= 10)
        with pytest.raises(ConnectionError):
            get(oldest)
        writes_may_end.set()
        assert writer.getresponse().read() == b"ok"


def test_waiting_writers_leave_threads_for_readers():
    writes_may_end = threading.Event()
    with served(None, writes_may_end) as (_, connect):
        writers = [connect() for _ in range(40)]
        for writer in writers:
            writer.request("POST", "/", b"entry")

        assert get(connect()) == b"ok"
        writes_may_end.set()
        assert {writer.getresponse().read() for writer in writers} == {b"ok"}


def test_a_thread_starts_only_when_the_others_are_busy():
    lane, may_end, done = Lane(most=3), threading.Event(), []
    for turn in range(1, 6):
        lane.add_task(SimpleNamespace(service=lambda: done.append(1)))
        wait_for(lambda turn=turn: len(done) == turn and not lane.active_count)
    assert len(lane.threads) == 1

    for _ in range(5):
        lane.add_task(SimpleNamespace(service=lambda: done.append(may_end.wait(60))))
    wait_for(lambda: len(lane.queue) == 2)
    assert len(lane.threads) == 3
    may_end.set()
    wait_for(lambda: len(done) == 10)
    lane.shutdown()
