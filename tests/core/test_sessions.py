from datetime import timedelta

from django.contrib.sessions.backends.db import SessionStore as Plain
from django.contrib.sessions.models import Session
from django.utils import timezone

from core.models.accounts import User
from core.sessions import SessionStore


def test_a_session_of_djangos_own_is_read_until_it_expires(db):
    made = Plain()
    made["who"] = "me"
    made.save()
    assert SessionStore(made.session_key)["who"] == "me"
    Session.objects.update(expire_date=timezone.now() - timedelta(seconds=1))
    expired = SessionStore(made.session_key)
    assert (expired.get("who"), expired.session_key) == (None, None)


def test_a_login_made_through_djangos_own_backend_holds_while_the_user_is_active(client, engineer):
    client.force_login(engineer, "django.contrib.auth.backends.ModelBackend")
    assert client.get("/").status_code == 200
    User.objects.update(is_active=False)
    assert client.get("/").status_code == 302
