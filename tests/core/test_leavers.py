"""Whose name an account may bear, and what ends when its owner leaves."""

import pytest

from core import audit
from core.engine.errors import InputError
from core.models.accounts import User
from core.services.accounts import create_user, update_user


def set_active(admin, user, is_active):
    update_user(admin, user, full_name="", email="", roles=user.roles, is_active=is_active)


@pytest.mark.parametrize("left_earlier", [False, True])
def test_a_leaver_who_returns_finds_no_old_token_or_login(admin, auditor, api, pages, left_earlier):
    program, browser, admins_browser = api(auditor), pages(auditor), pages(admin)
    if left_earlier:
        User.objects.filter(pk=auditor.pk).update(is_active=False)
    else:
        set_active(admin, auditor, False)
    set_active(admin, auditor, True)

    assert program.get("campaigns/").status_code == 401
    assert browser.get("/audit/").status_code == 302
    assert admins_browser.get("/audit/").status_code == 200
    assert api(auditor).get("campaigns/").status_code == 200
    assert list(audit.problems()) == []


def test_other_changes_keep_tokens(admin, auditor, api):
    program = api(auditor)
    set_active(admin, auditor, True)

    assert program.get("campaigns/").status_code == 200


@pytest.mark.parametrize("name", ["ПЁТР", "Leaver", "ｌｅａｖｅｒ", "system", "System"])
def test_a_name_that_could_pass_for_another_is_refused(db, name):
    for taken in ("пётр", "leaver"):
        create_user(None, username=taken, roles=["auditor"])

    with pytest.raises(InputError) as refusal:
        create_user(None, username=name, roles=["auditor"])

    assert list(refusal.value.messages) == ["username"]
    assert User.objects.count() == 2
