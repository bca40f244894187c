"""Waitress, set up so that neither idle connections nor waiting writers keep a reader out."""

import select
import socket
import sys
import threading
import time
from contextlib import suppress
from typing import Any

from django.conf import settings
from waitress import wasyncore
from waitress.adjustments import Adjustments
from waitress.server import TcpWSGIServer
from waitress.task import ThreadedTaskDispatcher

MOST_CONNECTIONS = 4000
_THREADS = {"reads": 12, "writes": 8, "uploads": 4}
_ACCEPTED_AT_ONCE = 32
_STALLED_SECONDS = 10
_SELECT_LIMIT = 500  # Windows has no poll(), and its select() takes 512 sockets


class Lane(ThreadedTaskDispatcher):
    """Starts a thread only when the others are busy.

    Each thread has its own database connection, with its own cache of pages and statements.
    Taking turns among a dozen would find them all cold.
    """

    def __init__(self, most: int) -> None:
        super().__init__()
        self._most, self._adding = most, threading.Lock()

    def add_task(self, task: Any) -> None:
        with self._adding:
            with self.lock:
                needed = min(self.active_count + len(self.queue) + 1, self._most)
            if needed > len(self.threads):
                self.set_thread_count(needed)
            super().add_task(task)


class Lanes:
    """Threads of their own for reads, writes and uploads: each kind waits only for its like."""

    def __init__(self) -> None:
        self._lanes = {name: Lane(most) for name, most in _THREADS.items()}

    def add_task(self, channel: Any) -> None:
        request = channel.requests[0]
        if request.error or request.command in ("GET", "HEAD"):
            name = "reads"
        else:
            is_upload = request.headers.get("CONTENT_TYPE", "").startswith("multipart/")
            name = "uploads" if is_upload else "writes"
        self._lanes[name].add_task(channel)

    def shutdown(self) -> None:
        for lane in self._lanes.values():
            lane.shutdown()


class Server(TcpWSGIServer):
    def __init__(self, application: Any, listener: socket.socket, room: int | None = None) -> None:
        self._room = room or _room_for_connections()
        self._is_stopping = False
        adjustments = Adjustments(
            sockets=[listener],
            ident="Proofhouse",
            connection_limit=self._room + 2 * _ACCEPTED_AT_ONCE,
            backlog=2048,
            recv_bytes=2**16,
            # Up to twice the limit, the site itself explains the refusal.
            max_request_body_size=2 * settings.MAX_REQUEST_BYTES,
            clear_untrusted_proxy_headers=False,
        )
        super().__init__(
            application,
            _sock=listener,
            dispatcher=Lanes(),
            adj=adjustments,
            bind_socket=False,
            sockinfo=(listener.family, listener.type, listener.proto, listener.getsockname()),
        )

    def run(self) -> None:
        with suppress(SystemExit, KeyboardInterrupt):
            while not self._is_stopping:
                self._poll()
        self.task_dispatcher.shutdown()
        wasyncore.close_all(self._map, ignore_all=True)

    def stop(self) -> None:
        self._is_stopping = True
        self.pull_trigger()

    def readable(self) -> bool:
        self._make_room()
        return super().readable()

    def handle_accept(self) -> None:
        for _ in range(_ACCEPTED_AT_ONCE):
            before = len(self._map)
            super().handle_accept()
            if len(self._map) == before:
                return

    def _make_room(self) -> None:
        """Close the connections that have been idle longest, before any new one is refused."""
        if (excess := len(self.active_channels) - self._room) > 0:
            idle = filter(_is_idle, self.active_channels.values())
            for channel in sorted(idle, key=lambda channel: channel.last_activity)[:excess]:
                channel.will_close = True

    def _poll(self) -> None:
        if hasattr(select, "poll"):
            wasyncore.poll2(1.0, self._map)
            return
        # The listener, the trigger and the latest talkers come first, and only they are awaited.
        ready = sorted(self._map.items(), key=lambda item: -_last_heard(item[1]))
        for start in range(_SELECT_LIMIT, len(ready), _SELECT_LIMIT):
            wasyncore.poll(0, dict(ready[start : start + _SELECT_LIMIT]))
        wasyncore.poll(0.05 if len(ready) > _SELECT_LIMIT else 1.0, dict(ready[:_SELECT_LIMIT]))


def _is_idle(channel: Any) -> bool:
    """A client that has only just connected, or is still sending, has a moment's grace."""
    silence = time.time() - channel.last_activity
    is_midway = channel.request or channel.total_outbufs_len
    return not channel.requests and silence > (_STALLED_SECONDS if is_midway else 0.5)


def _last_heard(dispatcher: Any) -> float:
    return getattr(dispatcher, "last_activity", float("inf"))


def _room_for_connections() -> int:
    """As many as the process may open files for, with some to spare for its work."""
    if sys.platform == "win32":
        return MOST_CONNECTIONS
    import resource

    soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
    wanted = 2 * MOST_CONNECTIONS
    if 0 <= soft < wanted:
        with suppress(ValueError, OSError):
            raised = wanted if hard == resource.RLIM_INFINITY else min(wanted, hard)
            resource.setrlimit(resource.RLIMIT_NOFILE, (raised, hard))
            soft = raised
        return soft // 2
    return MOST_CONNECTIONS
