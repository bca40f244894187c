"""The sections that protocols of every kind have."""

import typing
from collections.abc import Iterable, Sequence
from datetime import datetime

from django.utils.translation import gettext as _

from core.engine.numbers import fixed
from core.models.accounts import User
from core.pdf.cover import Check, Cover
from core.pdf.document import Column, Document
from core.pdf.evidence import DECISION, JOURNAL, PLAN


class Issue(typing.Protocol):
    """What a protocol knows about itself before it is rendered."""

    @property
    def number(self) -> str: ...
    @property
    def issued_at(self) -> datetime: ...
    @property
    def chain_number(self) -> int: ...
    @property
    def chain_hash(self) -> str: ...
    @property
    def digests(self) -> tuple[str, str, str]: ...
    @property
    def public_check(self) -> Check | None: ...


def signing_name(user: User) -> str:
    return f"{user.full_name} ({user.username})" if user.full_name else user.username


def add_own_approvals(page: Cover | Document, sentences: Iterable[str]) -> None:
    """The sentences come from `duties.own_approval`."""
    if text := " ".join(filter(None, sentences)):
        page.notice(text, _("One person did both"))


def add_responsibility(document: Document, rows: Sequence[Sequence[object]]) -> None:
    """Each row says what was done, by whom and when."""
    document.section(_("Responsibility"))
    document.table([Column(_("What"), 4), Column(_("Who"), 4), Column(_("When"), 3)], rows)


def add_proof(
    document: Document, issue: Issue, names: Sequence[str] = (PLAN, JOURNAL, DECISION)
) -> None:
    document.section(_("Proof of this record"), room=170)
    document.text(
        _(
            "This file carries a digital signature (PAdES). The issuing site "
            "tells whether it is unchanged and still in force. The verdict can be "
            "recomputed, away from that site, from the evidence files named here."
        )
    )
    head = (_("Audit chain, at event %s") % fixed(issue.chain_number), issue.chain_hash)
    document.table(
        [Column(_("Record"), 4), Column("SHA-256", 7)],
        [head, *zip(names, issue.digests, strict=True)],
    )


def keywords(issue: Issue) -> str:
    """For `Document.render`. They stand uncompressed in the file, where the checks find them."""
    plan, journal, decision = issue.digests
    return f"decision:{decision} plan:{plan} journal:{journal} chain:{issue.chain_hash}"
