"""Accounts and tokens. An `actor` of None is whoever has the machine's command line."""

import secrets
from collections.abc import Iterable

from axes.utils import reset as lift_lockout
from django.contrib.auth import SESSION_KEY
from django.contrib.auth.password_validation import validate_password
from django.contrib.sessions.models import Session
from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from core import audit
from core.audit.trail import SYSTEM
from core.engine.errors import NO_FIELD, InputError
from core.models.accounts import Token, User
from core.roles import Action, Role, require

_PROFILE = ("username", "full_name", "email", "roles", "is_active")


def generate_password() -> str:
    """Easy to read out and to type: no look-alike characters, about 79 bits."""
    letters = "abcdefghjkmnpqrstuvwxyz23456789"
    return "-".join("".join(secrets.choice(letters) for _ in range(4)) for _ in range(4))


def create_user(
    actor: User | None,
    *,
    username: str,
    roles: Iterable[str],
    password: str | None = None,
    full_name: str = "",
    email: str = "",
) -> User:
    _require_admin(actor)
    user = User(username=username, full_name=full_name, email=email, roles=_in_order(roles))
    _set_password(user, password)
    with transaction.atomic():
        _save(user)
        audit.record(
            actor, "user.created", user, after=audit.snapshot(user, *_PROFILE), seal=[user]
        )
        _check_distinct(user)  # with the audit chain locked: of two racers, one sees both
    return user


@transaction.atomic
def create_first_admin(
    *, username: str, password: str, full_name: str, email: str, works_alone: bool = False
) -> User:
    admin = create_user(
        None,
        username=username,
        roles=Role.values if works_alone else [Role.ADMIN],
        password=password,
        full_name=full_name,
        email=email,
    )
    # Counted after the write, which holds the audit chain's lock: of two racers, one sees both.
    if User.objects.count() > 1:
        raise InputError(NO_FIELD, _("This site already has an account. Log in instead."))
    return admin


@transaction.atomic
def update_user(
    actor: User, user: User, *, full_name: str, email: str, roles: Iterable[str], is_active: bool
) -> User:
    require(actor, Action.MANAGE_ACCOUNTS)
    user = User.objects.select_for_update(no_key=True).get(pk=user.pk)
    before = audit.snapshot(user, *_PROFILE)
    user.full_name, user.email = full_name, email
    user.roles, user.is_active = _in_order(roles), is_active
    _save(user)
    after = audit.snapshot(user, *_PROFILE)
    # On reactivation too, in case anything was issued or left alive meanwhile.
    if is_active != before["is_active"]:
        _end_access(actor, user)
    audit.record(actor, "user.changed", user, before=before, after=after, seal=[user])
    if not User.objects.holding(Role.ADMIN):
        raise InputError("roles", _("The site needs at least one active admin."))
    return user


def change_password(actor: User | None, user: User, password: str) -> None:
    """This also ends the user's sessions."""
    _require_owner_or_admin(actor, user)
    _set_password(user, password)
    with transaction.atomic():
        user.save(update_fields=["password"])
        lift_lockout(username=user.username)
        audit.record(actor, "user.password_changed", user)


@transaction.atomic
def unlock_user(actor: User, user: User) -> None:
    require(actor, Action.MANAGE_ACCOUNTS)
    lift_lockout(username=user.username)
    audit.record(actor, "user.unlocked", user)


@transaction.atomic
def issue_token(actor: User | None, user: User, name: str) -> tuple[Token, str]:
    """The token and its key, which is shown this once."""
    _require_owner_or_admin(actor, user)
    key = secrets.token_hex(20)
    token = Token.objects.create(user=user, name=name, key_digest=Token.digest_of(key))
    audit.record(actor, "token.issued", token, after={"user": user.username}, seal=[token])
    return token, key


@transaction.atomic
def revoke_token(actor: User, token: Token) -> Token:
    _require_owner_or_admin(actor, token.user)
    token = Token.objects.select_for_update().get(pk=token.pk)
    if token.revoked_at is None:
        token.revoked_at = timezone.now()
        token.save(update_fields=["revoked_at"])
        audit.record(actor, "token.revoked", token, seal=[token])
    return token


def _end_access(actor: User, user: User) -> None:
    tokens = list(user.tokens.select_for_update().filter(revoked_at=None))
    live = Session.objects.filter(expire_date__gt=timezone.now())
    own = [login.pk for login in live if login.get_decoded().get(SESSION_KEY) == str(user.pk)]
    Session.objects.filter(pk__in=own).delete()
    for token in tokens:
        revoke_token(actor, token)


def _check_distinct(user: User) -> None:
    """The audit trail and protocols name people by their user name."""
    name = user.username.casefold()
    if name == SYSTEM:
        raise InputError("username", _("The audit trail uses this name for the site's own work."))
    for other in User.objects.exclude(pk=user.pk).values_list("username", flat=True):
        if other.casefold() == name:
            message = _("There is an account named %s. Choose a name that differs in its letters.")
            raise InputError("username", message % other)


def _require_admin(actor: User | None) -> None:
    if actor is not None:
        require(actor, Action.MANAGE_ACCOUNTS)


def _require_owner_or_admin(actor: User | None, owner: User) -> None:
    if actor != owner:
        _require_admin(actor)


def _in_order(roles: Iterable[str]) -> list[str]:
    chosen = set(roles)
    if not chosen or not chosen <= set(Role.values):
        choices = ", ".join(Role.values)
        raise InputError("roles", _("Choose one or more of: %(roles)s.") % {"roles": choices})
    return [role for role in Role.values if role in chosen]


def _set_password(user: User, password: str | None) -> None:
    if password is not None:
        try:
            validate_password(password, user)
        except ValidationError as error:
            raise InputError.of({"password": error.messages}) from error
    user.set_password(password)


def _save(user: User) -> None:
    try:
        user.full_clean()
    except ValidationError as error:
        raise InputError.of(error.message_dict) from error
    user.save()
