"""The search that every list and collection has."""

import unicodedata

import pytest
from django.db import connection
from django.db.models import F
from hypothesis import given
from hypothesis import strategies as st

from acceptance.models.campaigns import Campaign
from core.db import matching
from core.db.matching import Holds, Reads
from core.engine.folding import fold
from core.models.notices import Notice
from core.search import search
from tests.acceptance.builders import a_campaign, aircraft_plan

SAME = [
    ("РасХодоМер Ёлка", "рАСхОДОмЕР ёЛКА"),
    ("οδός", "ΟΔΟΣ"),
    ("ΟΔΟΣ", "οδοσ"),
    ("Straße", "STRASSE"),
    ("GROẞ", "gross"),
    ("İzmir", "izmir"),
    ("KIRMIZI", "kırmızı"),
    ("İzmir", "İzmir".lower()),
    ("Café", "CAFE\u0301"),
    ("Mu\u0308ller", "MÜLLER"),
    ("ＳＮ－０４２", "sn-042"),
    ("ﬁlter", "FILTER"),
    ("50 µV", "50 ΜV"),
    ("ｶﾞｽ計", "ガス計"),
    ("유량계", unicodedata.normalize("NFD", "유량계")),
]


def stored(*subjects):
    Notice.objects.bulk_create(Notice(role="admin", subject=subject) for subject in subjects)


def found(text):
    return sorted(row.subject for row in search(Notice.objects.all(), ["subject", "body"], text))


@pytest.mark.parametrize(("one", "other"), SAME)
def test_either_spelling_finds_both(db, one, other):
    stored(one, other, "Something else", "Другое")

    assert found(one) == found(other) == sorted([one, other])
    assert Notice.objects.filter(Reads(F("subject"), other)).count() == 2


@pytest.mark.parametrize("sign", ["%", "_", "\\", "*", "?", "[", "]", "^", "-", "'", ".", "%s"])
def test_a_sign_stands_for_itself(db, sign):
    stored(f"a{sign}b", f"ж{sign}я", "axb", "жxя")

    assert found(sign) == [f"a{sign}b", f"ж{sign}я"]
    assert found(f"Ж{sign}Я") == [f"ж{sign}я"]


def test_a_full_width_per_cent_sign_is_no_wildcard(db):
    stored("5% off", "5 off")

    assert found("5％") == ["5% off"]


def test_unseen_characters_and_long_text_do_no_harm(db):
    stored("SN-1", "Ж" * 200)

    assert found("\ufeffS\0N-1\u200b\ud800") == ["SN-1"]
    assert found("ж" * 100_000) == ["Ж" * 200]
    assert found("\ufdfa" * 200) == found("SN " + "x " * 100_000) == []


@pytest.mark.parametrize("few", [0, 1, 500])
def test_related_rows_are_found_however_many_match(db, monkeypatch, few):
    monkeypatch.setattr("core.search._FEW", few)
    plan = aircraft_plan()
    for name, units in (("First", ["SN-1", "SN-2"]), ("Second", ["ＳＮ-３"]), ("Third", ["X"])):
        a_campaign(plan, units, name)

    def names(text, *fields):
        return sorted(row.name for row in search(Campaign.objects.all(), fields, text))

    assert names("sn-", "units__serial", "lot__number") == ["First", "Second"]
    assert names("-3 sec", "name", "units__serial") == ["Second"]
    assert names("x", "plan__campaigns__units__serial") == ["First", "Second", "Third"]
    assert names("-4", "units__serial", "plan__campaigns__name") == []


def test_plain_values_are_never_handed_to_python(db):
    if connection.vendor != "sqlite":
        pytest.skip("PostgreSQL folds by itself.")
    stored("SN-1", "SN-2", "Манометр", "ＳＮ-1")
    matching.fold_stored.cache_clear()

    assert found("sn-1") == ["SN-1", "ＳＮ-1"]
    assert matching.fold_stored.cache_info().currsize == 1


TRICKY = st.text("aAsSßẞiIİıσςΣέΈйЙи1１①ﬆ\u0301\u0345ǅᾳ%_ ", min_size=1, max_size=4)


@pytest.mark.django_db
@given(st.lists(TRICKY, min_size=20, max_size=20), TRICKY.filter(fold))
def test_the_database_agrees_with_python(subjects, word):
    Notice.objects.all().delete()
    stored(*subjects)
    rows = Notice.objects.order_by("id").values_list("subject", flat=True)

    assert [*rows.filter(Holds(F("subject"), word))] == [
        one for one in subjects if fold(word) in fold(one)
    ]
    assert [*rows.filter(Reads(F("subject"), word))] == [
        one for one in subjects if fold(word) == fold(one)
    ]


def test_only_sharp_s_grows_when_its_case_is_folded():
    """PostgreSQL's side spells these two out, and matches the rest letter by letter."""
    letters = (chr(code) for code in range(0x20000))
    whole = (one for one in letters if unicodedata.is_normalized("NFKD", one))

    assert [one for one in whole if len(fold(one)) > 1] == ["ß", "ẞ"]


def test_a_list_with_nothing_to_search_is_left_whole(db):
    stored("SN-1")

    assert search(Notice.objects.all(), (), "x").count() == 1
