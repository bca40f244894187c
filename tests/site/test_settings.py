"""Settings from the environment, and which data folder a command means."""

import os
import runpy
from contextlib import closing

import pytest
import yaml
from django.core.exceptions import ImproperlyConfigured

from core.db.locks import FileLock
from qa_site import data_folder
from tests.support.sites import ROOT


@pytest.fixture
def settings_from(monkeypatch):
    def read(**environment):
        for name, value in environment.items():
            monkeypatch.setenv(name, value)
        return runpy.run_path(ROOT / "qa_site/settings.py")

    return read


@pytest.mark.parametrize("password", ["$ecret", "a/b%41@c#?", r"\$ x "])
def test_passwords_are_read_as_they_stand(settings_from, password):
    compose = yaml.safe_load((ROOT / "docker-compose.yml").read_text())["x-site"]["environment"]
    assert "POSTGRES_PASSWORD" in compose["DATABASE_PASSWORD"]

    read = settings_from(
        DATABASE_URL=compose["DATABASE_URL"],
        DATABASE_PASSWORD=password,
        EMAIL_HOST_PASSWORD=password,
        PROOFHOUSE_SIGNING_PASSWORD=password,
    )

    assert read["EMAIL_HOST_PASSWORD"] == read["SIGNING_PASSWORD"] == password
    assert read["DATABASES"]["default"]["PASSWORD"] == password


def test_hosts_may_be_pasted_as_addresses(settings_from):
    read = settings_from(PROOFHOUSE_HOSTS="https://qa.example.com/, qa:8000, [fd00::1]:80, .plant")

    assert read["ALLOWED_HOSTS"][-4:] == ["qa.example.com", "qa", "[fd00::1]", ".plant"]


def test_a_line_ending_does_not_name_another_data_folder(settings_from, tmp_path):
    assert settings_from(PROOFHOUSE_DATA=f"{tmp_path}\r")["DATA_DIR"] == tmp_path


@pytest.mark.parametrize(
    "slip",
    [
        {"PROOFHOUSE_DATA": str(ROOT / "manage.py")},
        {"REDIS_URL": "localhost:6379"},
        {"DATABASE_URL": "mysql://qa@localhost/qa"},
        {"EMAIL_USE_TLS": "1", "EMAIL_USE_SSL": "1", "EMAIL_HOST": "localhost"},
    ],
)
def test_a_value_that_cannot_work_is_named_at_the_start(settings_from, slip):
    with pytest.raises(ImproperlyConfigured, match=next(iter(slip))):
        settings_from(**slip)


def test_other_values_are_trimmed_and_empty_ones_take_their_default(settings_from):
    read = settings_from(
        PROOFHOUSE_HOSTS=" a, b ,",
        PROOFHOUSE_ORGANISATION="$tate Works ",
        PROOFHOUSE_SEPARATE_DUTIES="Yes\r",
        PROOFHOUSE_JOB_SILENCE_SECONDS="",
        DATABASE_URL="postgres://qa:p%2Fw@localhost/qa ",
    )

    assert read["ALLOWED_HOSTS"][-2:] == ["a", "b"]
    assert (read["ORGANISATION"], read["SEPARATE_DUTIES"]) == ("$tate Works", True)
    assert read["JOB_SILENCE_SECONDS"] == 15
    assert [read["DATABASES"]["default"][key] for key in ("NAME", "PASSWORD")] == ["qa", "p/w"]


@pytest.mark.parametrize(
    ("name", "value"),
    [("PROOFHOUSE_SEPARATE_DUTIES", "ture"), ("EMAIL_PORT", "smtp"), ("PROOFHOUSE_URL", "qa.lan"),
     ("PROOFHOUSE_BACKUPS_KEPT", "0"), ("PROOFHOUSE_BACKUPS_KEPT", "1.5"),
     ("PROOFHOUSE_BACKUP_HOURS", "nan"), ("PROOFHOUSE_TIME_ZONE", "Europe/Berln"),
     ("DATABASE_URL", "postgres://qa:a/b@localhost/qa"), ("DATABASE_URL", "localhost")],
)  # fmt: skip
@pytest.mark.filterwarnings("ignore:Engine not recognized")
def test_a_value_that_cannot_be_read_is_named(settings_from, name, value):
    with pytest.raises(ImproperlyConfigured, match=name):
        settings_from(**{name: value})


@pytest.fixture
def checkout(tmp_path, monkeypatch):
    monkeypatch.setattr(data_folder, "SOURCE_ROOT", tmp_path)
    monkeypatch.setattr(os, "environ", {})
    for name in ("data", "data-demo"):
        (tmp_path / name).mkdir()
    (tmp_path / "manage.py").touch()
    return tmp_path


def test_the_demo_has_its_own_folder_unless_one_is_named_or_holds_it_already(checkout):
    demo = ["serve", "--port=1", "--demo"]
    assert data_folder.demo_folder_for(demo) == checkout / "data-demo"
    assert data_folder.demo_folder_for(["serve"]) is None

    os.environ["PROOFHOUSE_DATA"] = "elsewhere"
    assert data_folder.demo_folder_for(demo) is None

    os.environ.clear()
    (checkout / "data/SIMULATED").touch()
    assert data_folder.demo_folder_for(demo) is None


def test_commands_reach_the_demo_only_while_it_alone_is_running(checkout):
    def running(name):
        lock = FileLock(checkout / name / "scheduler.lock")
        assert lock.acquire()
        return closing(lock)

    (checkout / "data/proofhouse.sqlite3").touch()
    with running("data-demo"):
        assert data_folder.demo_folder_for(["adduser"]) == checkout / "data-demo"
        for command in ("serve", "backup", "restore"):
            assert data_folder.demo_folder_for([command]) is None
        with running("data"):
            assert data_folder.demo_folder_for(["adduser"]) is None
    assert data_folder.demo_folder_for(["adduser"]) is None
