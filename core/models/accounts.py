"""People and the tokens that their programs use."""

import hashlib
from typing import ClassVar

from django.contrib.auth.base_user import AbstractBaseUser, BaseUserManager
from django.contrib.auth.validators import UnicodeUsernameValidator
from django.db import models
from django.utils.translation import gettext_lazy as _

from core.links import url_of
from core.roles import Role


class UserManager(BaseUserManager["User"]):
    def holding(self, role: str) -> list["User"]:
        """The active users with a role. A site has few, and SQLite cannot search a JSON list."""
        return [user for user in self.filter(is_active=True) if role in user.roles]


class User(AbstractBaseUser):
    username = models.CharField(
        _("user name"), max_length=150, unique=True, validators=[UnicodeUsernameValidator()]
    )
    full_name = models.CharField(
        _("full name"), max_length=150, blank=True, help_text=_("Printed on protocols.")
    )
    email = models.EmailField(_("e-mail"), blank=True)
    roles = models.JSONField(_("roles"), default=list)
    is_active = models.BooleanField(_("active"), default=True)
    created_at = models.DateTimeField(_("created"), auto_now_add=True)
    notices_read = models.PositiveBigIntegerField(default=0, help_text="The newest one's id.")

    objects: ClassVar[UserManager] = UserManager()

    USERNAME_FIELD = "username"
    seal_ignores = ("password", "last_login", "notices_read")

    class Meta:
        ordering = ["username"]

    def __str__(self) -> str:
        return self.full_name or self.username

    def get_absolute_url(self) -> str:
        return url_of("user-detail", self.pk)

    @property
    def role_names(self) -> str:
        return ", ".join(str(role.label) for role in Role if role in self.roles)


class Token(models.Model):
    """Only the key's digest is stored, so a copy of the database logs nobody in."""

    user = models.ForeignKey(User, models.PROTECT, related_name="tokens")
    name = models.CharField(_("name"), max_length=100)
    key_digest = models.CharField(max_length=64, unique=True)
    created_at = models.DateTimeField(_("created"), auto_now_add=True)
    revoked_at = models.DateTimeField(_("revoked"), null=True, blank=True)

    class Meta:
        ordering = ["-id"]

    def __str__(self) -> str:
        return self.name

    @staticmethod
    def digest_of(key: str) -> str:
        return hashlib.sha256(key.encode()).hexdigest()
