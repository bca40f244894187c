"""What every evidence bundle has, and its checks. They need no database and no settings.

The signed protocol names the SHA-256 of three files: the terms, the facts and the decision. So the
signature vouches for those three, and they are all that the verdict depends on.
"""

import argparse
import hashlib
import json
import sys
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any
from zipfile import ZipFile

from core.engine.digests import event_hash, plain, row_seal
from core.engine.text import gettext as _
from core.pdf.checking import examine

PROTOCOL = "protocol.pdf"
PLAN = "plan.json"
JOURNAL = "journal.jsonl"
DECISION = "decision.json"
AUDIT = "audit-events.jsonl"

LARGEST_FILE = 2**30

Row = Mapping[str, Any]


@dataclass(frozen=True)
class Report:
    number: str
    verdict: str
    summary: str
    signer: str
    fingerprint: str
    problems: list[str]


def bundle_name(number: str) -> str:
    return f"{number}-evidence.zip"


def as_json(value: Any) -> bytes:
    return json.dumps(value, indent=1, ensure_ascii=False).encode()


def as_line(value: Any) -> bytes:
    return json.dumps(plain(value), ensure_ascii=False).encode() + b"\n"


def read(bundle: ZipFile, name: str) -> bytes:
    if bundle.getinfo(name).file_size > LARGEST_FILE:
        raise ValueError(f"{name} unpacks to more than {LARGEST_FILE:,} bytes")
    return bundle.read(name)


class Evidence:
    """An opened bundle: `terms`, `facts` and `decision` are the three signed files' content."""

    def __init__(self, bundle: ZipFile, terms: str = PLAN, facts: str = JOURNAL) -> None:
        self._signed = {name: read(bundle, name) for name in (terms, facts, DECISION)}
        self._protocol = read(bundle, PROTOCOL)
        self._events = _lines(read(bundle, AUDIT))
        stated = json.loads(self._signed[DECISION])
        self.number: str = stated["protocol"]
        self.decision: Row = stated["decision"]
        self.terms: Row = json.loads(self._signed[terms])
        self.facts = _lines(self._signed[facts])

    def report(
        self, verdict: str, summary: str, problems: Iterable[str], sealed: Mapping[str, Row]
    ) -> Report:
        """Adds the checks that all bundles share. `sealed` has rows, by what to call them."""
        signature = examine(self._protocol)
        found = [] if signature.intact else [_("%s was changed after it was signed.") % PROTOCOL]
        for name, content in self._signed.items():
            if hashlib.sha256(content).hexdigest().encode() not in self._protocol:
                found.append(_("%s is not the file that the protocol names.") % name)
        found += self._audit_problems({**sealed, _("The decision"): self.decision})
        found += problems
        return Report(self.number, verdict, summary, signature.signer, signature.fingerprint, found)

    def _audit_problems(self, sealed: Mapping[str, Row]) -> Iterator[str]:
        """The bundle has its own events only, so each is checked alone, not link by link."""
        seals: set[str] = set()
        for event in self._events:
            if event_hash(event) != event["hash"]:
                yield _("Audit event %(id)s was changed.") % event
            seals.update(seal for table in event["seals"].values() for seal in table.values())
        for name, row in sealed.items():
            if row_seal(row) not in seals:
                yield _("%s is not the one that the audit trail sealed.") % name


def _lines(content: bytes) -> list[dict[str, Any]]:
    return [json.loads(line) for line in content.splitlines()]


def run_command(recompute: Callable[[ZipFile], Report], argv: Sequence[str] | None) -> int:
    """Returns 0 if the bundle bears the protocol out, 1 if not, and 2 if it cannot be read."""
    parser = argparse.ArgumentParser(
        prog="proofhouse recompute",
        description="Recompute a protocol's verdict from its evidence bundle.",
    )
    parser.add_argument("bundle", type=Path, help="the ZIP file from the protocol's page")
    path = parser.parse_args(argv).bundle
    try:
        with ZipFile(path) as bundle:
            report = recompute(bundle)
    except Exception as error:  # a damaged file can break any of the parsers, in any way
        print(f"{path} cannot be read as an evidence bundle: {error!r}", file=sys.stderr)
        return 2
    print(f"Protocol:     {report.number}")
    print(f"Verdict:      {report.verdict}. {report.summary}")
    print(f"Signed by:    {report.signer}")
    print(f"Certificate:  {report.fingerprint}")
    for problem in report.problems:
        print(f"MISMATCH: {problem}")
    if not report.problems:
        print("The recomputed verdict is the protocol's, and the files are those that were signed.")
    return 1 if report.problems else 0
