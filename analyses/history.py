"""Sentences and histories of saved analyses."""

from django.utils.translation import gettext_lazy as _

from analyses.models.analyses import Analysis
from core.history import History

SENTENCES = {
    "analysis.requested": _("started the analysis %(subject)s"),
    "analysis.computed": _("computed the analysis %(subject)s"),
}

HISTORIES = [History("analysis", Analysis)]
