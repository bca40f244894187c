"""What the protocols of all decisions share, be they a campaign's or an inspection's."""

from typing import TypeVar

from django.utils.translation import gettext as _

from acceptance.documents.case import verdict_words
from acceptance.models.campaigns import VerdictChoice
from acceptance.models.decisions import BaseDecision
from core.protocols import Headline, ProtocolKind

AnyDecision = TypeVar("AnyDecision", bound=BaseDecision)


class DecisionKind(ProtocolKind[AnyDecision]):
    def headline(self, verdict: str) -> Headline:
        if verdict == VerdictChoice.CONTINUE:
            return _("Verdict withdrawn"), "warning"
        return verdict_words(verdict)
