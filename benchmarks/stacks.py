"""The two ways to run a site, each set up from scratch on loopback."""

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory

from tests.support.sites import ROOT, RedisServer, Site


@dataclass(frozen=True)
class Stack:
    """`postgres_url` is a server on which a scratch database is made, and later dropped."""

    postgres_url: str = ""

    def __str__(self) -> str:
        return "PostgreSQL with Redis" if self.postgres_url else "SQLite"

    @contextmanager
    def site(self, root: Path = ROOT, **environment: str) -> Iterator[Site]:
        usual = {"PROOFHOUSE_JOB_SILENCE_SECONDS": "15", **environment}
        scratch = TemporaryDirectory(ignore_cleanup_errors=True)  # workers outlive it by a moment
        with scratch as folder, Site(folder, self.postgres_url, root, **usual) as site:
            if self.postgres_url:
                RedisServer(site).start()
            yield site


def stacks() -> list[Stack]:
    """SQLite; and PostgreSQL, if the command line or TEST_DATABASE_URL names a server."""
    given = (word for word in sys.argv[1:] if word.startswith("postgres"))
    url = next(given, os.environ.get("TEST_DATABASE_URL", ""))
    return [Stack(), Stack(url)] if url else [Stack()]
