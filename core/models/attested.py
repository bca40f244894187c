"""Records for which a signed protocol is issued."""

from typing import Any, ClassVar

from django.apps import apps
from django.db import models
from django.utils.functional import cached_property
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from core.models.records import AppendOnly

# By name, so that an app below the one that keeps the protocols can have its records attested.
_PROTOCOL_MODEL = "acceptance.Protocol"


class Attested(AppendOnly):
    """One revision of a statement about a subject. A later revision supersedes it.

    `subject_field` names the foreign key to the subject, whose own `revision` is the latest.
    """

    subject_field: ClassVar[str]

    revision = models.PositiveIntegerField(_("revision"))
    issued_at = models.DateTimeField(_("issued"), db_index=True)
    prefix = models.CharField(
        max_length=20, blank=True, default="", help_text="Of its number, unless the kind's own."
    )

    class Meta(AppendOnly.Meta):
        abstract = True

    def __str__(self) -> str:
        names = {"subject": self.subject, "revision": self.revision}
        return gettext("%(subject)s, revision %(revision)s") % names

    def save(self, *args: Any, **kwargs: Any) -> None:
        self.prefix = self.pinned_prefix
        super().save(*args, **kwargs)

    def get_absolute_url(self) -> str:
        return str(self.subject.get_absolute_url())

    @property
    def subject(self) -> Any:
        return getattr(self, self.subject_field)

    @property
    def is_superseded(self) -> bool:
        return bool(self.revision < self.subject.revision)

    @cached_property
    def pinned_prefix(self) -> str:
        """Settled at its first use, as a number may be quoted before its record is saved."""
        from core.protocols.numbering import prefix_for  # the kinds import this module

        return prefix_for(self) if self._state.adding else self.prefix

    @cached_property
    def protocol(self) -> Any:
        """None until a worker has issued it."""
        protocols: Any = apps.get_model(_PROTOCOL_MODEL)._default_manager
        return protocols.of(self).first()
