"""Django's database sessions, read without building the same query for every page."""

from django.contrib.sessions.backends import db
from django.db import connection
from django.utils import timezone

_LIVE = "SELECT session_data FROM django_session WHERE session_key = %s AND expire_date > %s"


class SessionStore(db.SessionStore):
    """Its name salts the sessions' signatures, and so must stay that of Django's own."""

    def load(self) -> dict[str, object]:
        now = connection.ops.adapt_datetimefield_value(timezone.now())
        with connection.cursor() as cursor:
            cursor.execute(_LIVE, [self.session_key, now])
            found = cursor.fetchone()
        return self.decode(found[0]) if found else super().load()
