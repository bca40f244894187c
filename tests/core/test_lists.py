"""Lists and forms are written in Python for speed, and must equal what the libraries write."""

import re
from datetime import UTC, date, datetime

import django_tables2 as tables
import pytest
from django import forms
from django.forms.renderers import TemplatesSetting
from django.template import Context, Template
from django.test.html import parse_html
from django.urls import reverse, set_script_prefix
from django.utils.safestring import mark_safe

from core.forms.rendering import Renderer
from core.links import url_of
from core.models.jobs import Job
from core.views import cells, kit, paging
from core.views.columns import BadgeColumn, NumberColumn, TimeColumn
from plans.models.catalogue import InstrumentType
from plans.services.catalogue import register_type

HOSTILE = "<b a='1'>\"&"
LIBRARY_ROWS = Template(
    "{% for row in table.rows %}<tr {{ row.attrs.as_html }}>{% for column, cell in row.items %}"
    "<td {{ column.attrs.td.as_html }}>{{ cell }}</td>{% endfor %}</tr>{% endfor %}"
)


class Jobs(tables.Table):
    name = tables.Column(linkify=lambda record: f"/?q={record.name}" if record.attempts else None)
    status = BadgeColumn()
    label = tables.Column(accessor="status", attrs={"td": {"title": lambda record: record.name}})
    attempts = NumberColumn()
    progress = tables.Column(linkify=("audit-detail", [tables.A("attempts")]))
    finished_at = TimeColumn()
    moment = tables.Column(accessor="finished_at")
    year = tables.Column(accessor="finished_at__year", default="never")
    missing = tables.Column(accessor="no__such")
    error = tables.Column(empty_values=())

    class Meta:
        row_attrs = {"data-name": lambda record: record.name}

    def render_error(self, **given):
        return mark_safe(f"<i>{given['bound_column'].name}</i>")


def test_rows_are_those_of_the_library():
    moment = datetime(2026, 3, 2, 8, tzinfo=UTC)
    rows = [
        Job(name=HOSTILE, status="failed", attempts=1200, progress=0.5, finished_at=moment),
        Job(name="plain", status="queued", attempts=0),
    ]
    theirs = LIBRARY_ROWS.render(Context({"table": Jobs(rows)}))
    assert parse_html(cells.body(Jobs(rows))) == parse_html(theirs)
    assert "<b " not in cells.body(Jobs(rows))
    headings, plain = cells.values(Jobs(rows), rows)
    assert [headings, *plain] == list(Jobs(rows).as_values())


def test_an_export_keeps_the_order_across_batches(engineer, monkeypatch):
    monkeypatch.setattr(paging, "_BATCH", 2)
    for code in "CAEBD":
        register_type(engineer, code, "Type")
    rows = InstrumentType.objects.exclude(code="B").order_by("-code")
    assert [row.code for row in paging.in_order(rows)] == list("EDCA")


@pytest.mark.parametrize(
    ("widget", "value"),
    [
        (forms.TextInput({"placeholder": HOSTILE, "autofocus": True, "hidden": False}), HOSTILE),
        (forms.TextInput(), None),
        (forms.NumberInput({"step": 0.5, "max": 10_000}), 1234.5),
        (forms.DateInput({"type": "date"}), date(2026, 3, 2)),
        (forms.HiddenInput(), 0),
        (forms.CheckboxInput(), True),
        (forms.PasswordInput(), "secret"),
        (forms.Textarea(), f"\n{HOSTILE}"),
        (forms.Textarea(), None),
        (forms.Select(choices=[("", "Any"), (HOSTILE, HOSTILE), (12_000, 12_000)]), 12_000),
        (forms.SelectMultiple(choices=[(HOSTILE, [(1, "One"), (2, mark_safe("&lt;"))])]), [1, 2]),
    ],
)
def test_widgets_are_those_of_django(widget, value):
    ours, theirs = (widget.render("a", value, renderer=r) for r in (Renderer(), TemplatesSetting()))
    assert ours.split() == theirs.split()


@pytest.mark.parametrize("sent", [None, {}, {"a-own": HOSTILE, "a-row": "x"}, {"a-own": "12000"}])
def test_selects_are_those_of_django(engineer, sent):
    class Form(forms.Form):
        own = forms.ChoiceField(choices=[(None, "Any"), (HOSTILE, HOSTILE), (12_000, 12_000)] * 2)
        row = forms.ModelChoiceField(
            InstrumentType.objects.all(),
            initial=register_type(engineer, "T-1", HOSTILE),
            help_text="Help",
            widget=forms.Select({"id": "mine", "class": "wide", "data-x": HOSTILE}),
        )
        grouped = forms.ChoiceField(choices=[("Group", [(1, "One")])])

    for field in Form(sent, prefix="a"):
        assert str(field).split() == forms.BoundField.as_widget(field).split()


@pytest.mark.parametrize("attrs", [None, {"id": "own", "class": HOSTILE, "required": True}])
@pytest.mark.parametrize("choices", [[(HOSTILE, HOSTILE), (1200, 1200)], [("Group", [(1, "One")])]])
def test_radio_buttons_are_those_of_django(attrs, choices):
    widget = forms.RadioSelect(attrs, choices)
    ours, theirs = (widget.render("a", 1200, renderer=r) for r in (Renderer(), TemplatesSetting()))
    assert parse_html(ours) == parse_html(theirs)


def test_a_records_address_is_that_of_django():
    for prefix in ("/quality/", "/"):
        set_script_prefix(prefix)
        for route in ("audit-detail", "entry-correct", "api:attachment-file"):
            assert url_of(route, 12_000) == reverse(route, args=[12_000])


def test_pages_of_a_sorted_search_follow_on_beyond_the_ids_read_first(engineer, pages, monkeypatch):
    monkeypatch.setattr(kit, "ROWS_PER_PAGE", 2)
    monkeypatch.setattr(paging, "_FEW", 3)
    for code in ("T-3", "T-1", "X-1", "T-5", "T-2", "T-4"):
        register_type(engineer, code, "Gauge")

    asked = ({"q": "t-", "sort": "-code", "page": page} for page in (1, 2, 3))
    shown = [pages(engineer).get(reverse("type-list"), query).text for query in asked]

    assert [re.findall(r">\w-(\d)<", page) for page in shown] == [["5", "4"], ["3", "2"], ["1"]]
    assert all(" of 5" in page for page in shown)


def test_a_long_list_is_counted_only_on_request(engineer, pages, monkeypatch):
    monkeypatch.setattr(paging, "COUNTED", 50)
    for number in range(60):
        register_type(engineer, f"T-{number:02}", "Type")

    def page(**query):
        return pages(engineer).get(reverse("type-list"), query).text

    assert "1–25 of over 50" in page()
    assert 'rel="next"' in page()
    assert "1–25 of 60" in page(count="all")
    assert "26–50 of 60" in page(page=2)
    assert "51–60 of 60" in page(page=99)
    assert 'rel="next"' not in page(page=3)
    assert "1–10 of 10" in page(q="T-1")


def test_page_numbers_keep_the_search_and_name_no_last_page_that_is_unknown(
    engineer, pages, monkeypatch
):
    monkeypatch.setattr(kit, "ROWS_PER_PAGE", 2)
    for number in range(40):
        register_type(engineer, f"T-{number:02}", "Type")

    def steps(**query):
        page = pages(engineer).get(reverse("type-list"), query).text
        return re.search(r'<nav class="pages".*?</nav>', page)[0]

    middle = steps(q="T", page=9)
    assert re.findall(r">([^<]+)<", middle) == [
        "Previous",
        "1",
        "…",
        "8",
        "9",
        "10",
        "…",
        "20",
        "Next",
    ]
    assert '<a href="?q=T&amp;page=9" aria-current="page">' in middle
    monkeypatch.setattr(paging, "COUNTED", 30)
    assert re.findall(r">([^<]+)<", steps()) == ["1", "2", "…", "Next"]


def test_a_list_as_it_opens_keeps_its_query_and_never_its_rows(engineer, pages):
    def codes(**query):
        return re.findall(r">(T-\d)<", pages(engineer).get(reverse("type-list"), query).text)

    assert codes() == []
    register_type(engineer, "T-2", "Type")
    assert codes() == ["T-2"]
    register_type(engineer, "T-1", "Type")
    assert codes(sort="-code") == ["T-2", "T-1"]
    assert codes() == ["T-1", "T-2"]


def test_hiding_a_column_hides_it_in_that_table_alone():
    cells.table_of(Jobs, []).columns.hide("name")
    assert cells.table_of(Jobs, []).columns["name"].visible


@pytest.mark.parametrize(("sort", "step"), [("name", 1), ("-name", -1)])
def test_rows_that_tie_in_a_sort_stand_on_one_page_each(engineer, pages, monkeypatch, sort, step):
    monkeypatch.setattr(kit, "ROWS_PER_PAGE", 3)
    monkeypatch.setattr(paging, "_FEW", 4)
    codes = [register_type(engineer, f"T-{n * 7 % 12}", "Gauge").code for n in range(12)]
    client = pages(engineer)

    shown = (client.get(reverse("type-list"), {"sort": sort, "page": n}).text for n in range(1, 5))

    assert re.findall(r">(T-\d+)<", "".join(shown)) == codes[::step]
