"""The pages of docs/ as HTML, and a search through them. Nothing here needs Qt."""

from __future__ import annotations

import re
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from typing import NamedTuple

from markdown_it import MarkdownIt

# A page that is not named here follows these, by its file name.
_ORDER = (
    *("tutorial", "window", "formulas", "editors", "templates", "results", "explaining", "certificate", "studies"),
    *("models", "algorithms", "mixed", "pure", "nonlinear", "leaders", "formats", "cli", "python-api", "reference"),
    "glossary",
)
_TABLE = '<table border="1" cellspacing="0" cellpadding="5">'


class Section(NamedTuple):
    """A heading and the text up to the next one. `address` is as a link would give it: ``window.md#files``."""

    address: str
    title: str
    text: str


class Page(NamedTuple):
    """`name` is the file's name. The first section has the page's title."""

    name: str
    html: str
    sections: tuple[Section, ...]

    @property
    def title(self) -> str:
        """The first heading."""
        return self.sections[0].title if self.sections else self.name


def folder() -> Path:
    """docs/, which lies inside the package when installed and beside it in a checkout."""
    package = Path(__file__).resolve().parent.parent
    return package / "docs" if (package / "docs").is_dir() else package.parent / "docs"


def _anchor(title: str, taken: list[str]) -> str:
    """The name by which links reach a heading. It follows GitHub's rule, since the pages are read there too."""
    stem = re.sub(r"[^\w\- ]", "", title.lower()).replace(" ", "-")
    repeats = taken.count(stem)
    taken.append(stem)
    return f"{stem}-{repeats}" if repeats else stem


def _read(path: Path) -> Page:
    markdown = MarkdownIt("commonmark", {"html": False}).enable("table")
    tokens = markdown.parse(path.read_text(encoding="utf-8"))
    headings: list[tuple[str, str, list[str]]] = []
    anchors: list[str] = []
    for index, token in enumerate(tokens):
        if token.type == "heading_open":
            title = "".join(part.content for part in tokens[index + 1].children or ())
            anchor = _anchor(title, anchors)
            token.attrSet("id", anchor)
            headings.append((f"{path.name}#{anchor}", title, []))
        elif headings:
            headings[-1][2].append(token.content)
    html = markdown.renderer.render(tokens, markdown.options, {})
    html = html.replace("<table>", _TABLE).replace("\n</code></pre>", "</code></pre>")
    sections = tuple(Section(address, title, " ".join(texts)) for address, title, texts in headings)
    return Page(path.name, html, sections)


def _rank(path: Path) -> tuple[int, str]:
    return _ORDER.index(path.stem) if path.stem in _ORDER else len(_ORDER), path.name


@cache
def pages() -> dict[str, Page]:
    """Every page by its file name, in reading order."""
    return {path.name: _read(path) for path in sorted(folder().glob("*.md"), key=_rank)}


def search(query: str) -> list[tuple[Page, Section]]:
    """The sections that hold every word of `query`. Those with the words in their heading come first."""
    words = query.casefold().split()

    def holding() -> Iterator[tuple[Page, Section]]:
        for page in pages().values():
            for section in page.sections:
                if all(word in section.text.casefold() for word in words):
                    yield page, section

    return sorted(holding(), key=lambda found: -sum(word in found[1].title.casefold() for word in words))
