"""The manual's chapters: where they lie, their order, and a search through them."""

import posixpath
from dataclasses import dataclass
from functools import cache, partial
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from qa_site.data_folder import SOURCE_ROOT
from qa_site.manual.markup import Chapter, Section, render

_IN_A_WHEEL = SOURCE_ROOT / "qa_site" / "docs"
FOLDER = _IN_A_WHEEL if _IN_A_WHEEL.exists() else SOURCE_ROOT / "docs"

# A name that ends in a slash stands for the rest of that folder; "*" for all that is not named.
_PARTS: tuple[tuple[Any, str], ...] = (
    (_("A first look"), "walkthrough glossary"),
    (_("Your role"), "roles/engineer roles/inspector roles/manager roles/auditor roles/"),
    (_("Daily work"), "lots inspection stations calibration doubts import *"),
    (_("The methods"), "methods/plans methods/verdicts methods/estimates methods/"),
    (_("Running a site"), "operations records standards"),
    (_("For programmers"), "api architecture extending benchmarks"),
)
_EXCERPT = 200


@dataclass(frozen=True)
class Hit:
    chapter: Chapter
    section: Section
    url: str
    excerpt: str


@cache
def topics() -> dict[str, Path]:
    """Each chapter's file, by its path in docs/ without the suffix."""
    found = sorted(FOLDER.rglob("*.md"))
    return {path.relative_to(FOLDER).with_suffix("").as_posix(): path for path in found}


@cache
def pictures() -> dict[str, Path]:
    return {path.name: path for path in (FOLDER / "images").iterdir()}


@cache
def chapter(topic: str) -> Chapter:
    return render(topics()[topic].read_text("utf-8"), partial(_address_from, topic))


def address_of(target: str) -> str:
    """Of a topic, or of `topic#anchor`."""
    topic, mark, anchor = target.partition("#")
    return reverse("manual-chapter", args=[topic]) + mark + anchor


@cache
def contents() -> list[tuple[Any, list[str]]]:
    """The parts of the manual, each with its topics."""
    named = {name for _label, names in _PARTS for name in names.split()}
    places = {topic: topic for topic in topics() if topic in named}
    for topic in sorted(topics().keys() - named):
        folder = f"{posixpath.dirname(topic)}/"
        places[topic] = folder if folder in named else "*"
    return [
        (label, [topic for name in names.split() for topic in places if places[topic] == name])
        for label, names in _PARTS
    ]


def search(text: str) -> list[Hit]:
    """The sections that hold every word, those with the words in their heading first."""
    words = text[:200].lower().split()
    hits = [
        Hit(chapter(topic), part, address_of(f"{topic}#{part.anchor}"), _excerpt(part, words[0]))
        for _label, its_topics in contents()
        for topic in its_topics
        for part in chapter(topic).sections
        if words and all(word in f"{part.title} {part.text}".lower() for word in words)
    ]
    return sorted(hits, key=lambda hit: -sum(word in hit.section.title.lower() for word in words))


def _excerpt(section: Section, word: str) -> str:
    text = section.text
    start = text.rfind(" ", 0, max(0, text.lower().find(word) - _EXCERPT // 4)) + 1
    end = text.find(" ", start + _EXCERPT)
    return ("… " if start else "") + (text[start:] if end < 0 else f"{text[start:end]} …")


def _address_from(topic: str, link: str) -> str:
    parts = urlsplit(link)
    if parts.scheme or not parts.path:
        return link
    path = posixpath.normpath(posixpath.join(posixpath.dirname(topic), parts.path))
    if path == "../README.md":
        return reverse("manual")
    if path.startswith("images/"):
        return reverse("manual-picture", args=[posixpath.basename(path)])
    return address_of(path.removesuffix(".md") + (parts.fragment and f"#{parts.fragment}"))
