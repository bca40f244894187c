"""A chapter's Markdown as HTML, with the anchors that GitHub gives the same file."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass

from django.utils.safestring import SafeString
from markdown_it import MarkdownIt
from markdown_it.token import Token

_MARKDOWN = MarkdownIt("commonmark", {"html": False}).enable("table")


@dataclass(frozen=True)
class Section:
    level: int
    title: str
    anchor: str
    text: str


@dataclass(frozen=True)
class Chapter:
    html: SafeString
    """Without the title."""
    sections: tuple[Section, ...]
    """The first is the title, with what follows it."""

    @property
    def title(self) -> str:
        return self.sections[0].title

    @property
    def anchors(self) -> set[str]:
        return {section.anchor for section in self.sections}


def render(markdown: str, address_of: Callable[[str], str]) -> Chapter:
    """`address_of` turns the target of a link or a picture into an address on the site."""
    tokens = _MARKDOWN.parse(markdown)
    sections = tuple(_sections(tokens))
    for token in (*tokens, *(child for block in tokens for child in block.children or ())):
        for name in {"href", "src"} & set(token.attrs):
            token.attrs[name] = address_of(str(token.attrs[name]))
        # The content security policy allows no inline style.
        if alignment := token.attrs.pop("style", ""):
            token.attrs["class"] = "num" if "right" in str(alignment) else ""
    after_title = tokens[3:] if tokens and tokens[0].tag == "h1" else tokens
    html = _MARKDOWN.renderer.render(after_title, _MARKDOWN.options, {})
    for plain, scrolling in _SCROLLING.items():
        html = html.replace(plain, scrolling)
    return Chapter(SafeString(html), sections)


# What is wide scrolls within itself, and the keyboard must be able to reach it.
_SCROLLING = {
    "<table>": '<div class="table-responsive" tabindex="0"><table class="table">',
    "</table>": "</table></div>",
    "<pre>": '<pre tabindex="0">',
}


def _sections(tokens: list[Token]) -> Iterator[Section]:
    """Also gives each heading its anchor."""
    starts = [place for place, token in enumerate(tokens) if token.type == "heading_open"]
    slugs: list[str] = []
    for start, end in zip(starts, [*starts[1:], len(tokens)], strict=True):
        title = _text(tokens[start + 1])
        slug = re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-")
        anchor = f"{slug}-{slugs.count(slug)}" if slug in slugs else slug
        slugs.append(slug)
        tokens[start].attrs["id"] = anchor
        text = " ".join(filter(None, map(_text, tokens[start + 3 : end])))
        yield Section(int(tokens[start].tag[1]), title, anchor, text)


def _text(token: Token) -> str:
    if token.children is None:
        return " " if token.type == "softbreak" else token.content
    return "".join(map(_text, token.children))
