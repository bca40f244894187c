"""Sentences and histories of campaigns, failures and protocols."""

from acceptance.history.records import HISTORIES
from acceptance.history.sentences import SENTENCES

__all__ = ["HISTORIES", "SENTENCES"]
