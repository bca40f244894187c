"""Django's database sessions and their users, read without building two queries for every page."""

from django.contrib.auth import BACKEND_SESSION_KEY, backends
from django.contrib.sessions.backends import db
from django.db import connection
from django.utils import timezone

from core.models.accounts import User
from core.prepared import picked

BACKEND = "core.sessions.ModelBackend"
_DJANGOS_BACKEND = "django.contrib.auth.backends.ModelBackend"
_USERS = User.objects.all()
_LIVE = "SELECT session_data FROM django_session WHERE session_key = %s AND expire_date > %s"


class SessionStore(db.SessionStore):
    """Its name salts the sessions' signatures, and so must stay that of Django's own."""

    def load(self) -> dict[str, object]:
        now = connection.ops.adapt_datetimefield_value(timezone.now())
        with connection.cursor() as cursor:
            cursor.execute(_LIVE, [self.session_key, now])
            found = cursor.fetchone()
        session = self.decode(found[0]) if found else super().load()
        if session.get(BACKEND_SESSION_KEY) == _DJANGOS_BACKEND:  # as 1.0 names it
            session[BACKEND_SESSION_KEY] = BACKEND
        return session


class ModelBackend(backends.ModelBackend):
    def get_user(self, user_id: int) -> User | None:
        return next(filter(self.user_can_authenticate, picked(_USERS, [user_id])), None)
