"""The settings that the admin keeps on the site."""

from dataclasses import replace
from datetime import UTC, datetime
from io import BytesIO
from random import Random
from zoneinfo import ZoneInfo

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import call_command
from django.utils import timezone
from PIL import Image

from core import audit, files, jobs, site
from core.engine.errors import InputError
from core.jobs.registry import HANDLERS
from core.logos import clean_logo
from core.models.audit import AuditEvent
from core.models.profile import SiteSettings
from core.services.profile import change_profile
from core.services.settings_copy import publish_profile
from tests.site.plant import furnish


def picture(size=(40, 20), colour="navy", mode="RGB", kind="PNG", **options):
    content = BytesIO()
    Image.new(mode, size, colour).save(content, kind, **options)
    return content.getvalue()


def test_what_is_saved_wins_and_what_is_empty_is_the_environments(
    admin, settings, django_assert_num_queries
):
    settings.ORGANISATION, settings.TIME_ZONE = "From outside", "Europe/Rome"
    change_profile(admin, organisation=" Завод  «Прибор» ", address="A\r\n\r\n B ", time_zone="UTC")
    with django_assert_num_queries(0):
        now = site.profile()
    assert (now.organisation, now.address, now.time_zone) == ("Завод «Прибор»", ("A", "B"), "UTC")

    change_profile(admin, organisation="", time_zone="")
    now = site.profile()
    assert (now.organisation, now.time_zone) == ("From outside", "Europe/Rome")
    assert now.address == ("A", "B")


def test_a_change_is_audited_and_sealed_and_no_change_is_not(admin):
    for _ in range(2):
        change_profile(admin, organisation="Works", address="", public_check=False)
    event = AuditEvent.objects.get(action="site.changed")
    assert event.before == {"organisation": "", "public_check": True}
    assert event.after == {"organisation": "Works", "public_check": False}
    assert not list(audit.problems())
    SiteSettings.objects.update(public_check=True)
    assert list(audit.problems())


@pytest.mark.parametrize(
    ("field", "value", "cause"),
    [
        ("organisation", "x" * 121, "at most 120"),
        ("organisation", "a\0b", "cannot be printed"),
        ("address", "1\n2\n3\n4\n5\n6", "5 lines"),
        ("time_zone", "Europe/Berln", "such as Europe/Berlin"),
        ("public_address", "qa.example.com", "such as https://"),
        ("public_address", "https://me:secret@qa.example.com", "no login"),
        ("public_address", "http://qa:port", "such as https://"),
        ("logo", b"<svg/>", "PNG or JPEG"),
        ("logo", picture(kind="GIF"), "PNG or JPEG"),
        ("logo", picture((400, 400))[:200], "damaged"),
        ("logo", picture((6000, 6000), 0, "1"), "25 million pixels"),
        ("logo", picture(colour=(255, 255, 255, 255), mode="RGBA"), "white paper"),
        ("prefixes", {"campaign": "A B"}, "hyphens only inside"),
        ("prefixes", {"campaign": "in"}, "numbered with IN"),
        ("prefixes", {"campaign": "IN", "inspection": "X"}, "taken by another kind"),
        ("prefixes", {"memo": "M"}, "No kind of protocol is called memo"),
    ],
    ids=lambda value: value[:20] if isinstance(value, str) else "",
)
def test_a_bad_value_is_named_and_nothing_is_saved(admin, field, value, cause):
    with pytest.raises(InputError) as raised:
        change_profile(admin, public_check=False, **{field: value})
    assert [name.split(".")[0] for name in raised.value.messages] == [field]
    assert cause in str(raised.value)
    assert site.profile().public_check


def test_a_logo_keeps_its_pixels_and_nothing_else():
    exif = Image.Exif()
    exif[0x0112], exif[0x013B] = 6, "the artist"  # lying on its side
    logo = clean_logo(picture((3000, 1000), kind="JPEG", exif=exif) + b"trailer")
    assert Image.open(BytesIO(logo)).size == (150, 450)
    assert b"the artist" not in logo
    assert b"trailer" not in logo

    clear = Image.open(BytesIO(clean_logo(picture(colour=(0, 0, 90, 128), mode="RGBA"))))
    assert clear.getpixel((0, 0)) == (0, 0, 90, 128)
    deep = Image.open(BytesIO(clean_logo(picture(colour=0x4000, mode="I;16"))))
    assert deep.getpixel((0, 0)) == (64, 64, 64, 255)

    noise = BytesIO()
    Image.frombytes("RGB", (300, 300), Random(1).randbytes(270_000)).save(noise, "PNG")
    assert Image.open(BytesIO(clean_logo(noise.getvalue()))).format == "JPEG"


def test_the_page_saves_everything_and_keeps_the_logo_until_it_is_removed(admin, pages):
    browser = pages(admin)
    typed = {"organisation": "A <b> Ltd", "campaign": "rt", "public_address": "http://qa:8000/"}
    logo = SimpleUploadedFile("logo.png", picture())
    page = browser.post("/settings/", {**typed, "logo": logo}, follow=True).text
    assert "A &lt;b&gt; Ltd" in page
    assert "does not answer to the name qa yet" in page
    now = site.profile()
    assert (now.prefixes, now.public_address) == ({"campaign": "RT"}, "http://qa:8000")
    assert not now.public_check

    refused = browser.post("/settings/", {**typed, "campaign": "-"})
    assert list(refused.context["form"].errors) == ["campaign"]
    browser.post("/settings/", typed)
    assert browser.get("/api/v1/settings/logo/").content == now.logo
    browser.post("/settings/", {**typed, "remove_logo": "on"})
    assert site.profile().logo is None


def test_the_api_changes_only_what_it_names(admin, auditor, api):
    program = api(admin)
    program.patch("settings/", {"prefixes": {"campaign": "RT"}, "address": "Street"})
    program.patch("settings/", {"prefixes": {"inspection": "GI"}})
    program.patch("settings/", {"logo": SimpleUploadedFile("a", picture())}, format="multipart")
    now = api(auditor).get("settings/").json()
    assert now["prefixes"].items() >= {"campaign": "RT", "inspection": "GI"}.items()
    assert (now["address"], now["public_check"]) == ("Street", True)
    assert program.get(now["logo"])["Content-Type"] == "image/png"

    files.path_of(site.profile().logo_digest).unlink()
    assert "restore it from a backup" in program.get(now["logo"]).json()["detail"]
    assert program.patch("settings/", {"logo": None}).json()["logo"] is None
    assert list(program.patch("settings/", {"time_zone": "Mars"}).json()) == ["time_zone"]


def test_a_copy_that_is_lost_is_made_again(admin):
    change_profile(admin, organisation="Works")
    site.publish(None)
    publish_profile()
    assert site.profile().organisation == "Works"


def test_the_time_zone_reaches_pages_and_jobs_and_moves_no_record(admin, pages, monkeypatch):
    moment = AuditEvent.objects.get().at
    change_profile(admin, time_zone="Asia/Kathmandu")
    page = pages(admin).get("/audit/").text
    assert f"{moment.astimezone(ZoneInfo('Asia/Kathmandu')):%Y-%m-%d %H:%M}" in page
    assert "Times are in Asia/Kathmandu" in page

    change_profile(admin, time_zone="Pacific/Kiritimati")
    days, noon = [], datetime(2026, 3, 2, 12, tzinfo=UTC)
    name = "core.clear_sessions"
    noting = replace(HANDLERS[name], work=lambda run: days.append(timezone.localdate(noon).day))
    monkeypatch.setitem(HANDLERS, name, noting)
    jobs.enqueue(name, admin)
    jobs.run_queued()
    assert days == [3]
    assert AuditEvent.objects.order_by("id").first().at == moment


def test_records_made_in_one_zone_are_borne_out_in_another(db):
    change_profile(None, time_zone="Pacific/Pago_Pago")
    site.use_time_zone()
    furnish()
    jobs.run_queued()
    change_profile(None, time_zone="Pacific/Kiritimati")
    site.use_time_zone()
    call_command("verify_records")
