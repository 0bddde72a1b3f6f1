"""The glossary, the symbols and the bibliography: which entries they hold, and in what order."""

import re
import unicodedata
from collections.abc import Collection
from typing import Any

import pybtex.plugin
from docutils import nodes
from pybtex.richtext import Text
from pybtex.style.formatting import plain
from pybtex.style.sorting import author_year_title
from sphinx.application import Sphinx

from ecolib.book.publish import _source

#: On a page with this line, each paragraph that opens in bold and each row is an entry.
MARKER = "<!-- entries follow the pages of the build -->"
_LINK = re.compile(r"\[([^\[\]]+)\]\(([^()#]+)\.md(?:#[^()]*)?\)")


def entries(text: str, page: str, pages: Collection[str]) -> str:
    """The text with no link that leaves `pages`, and no entry whose links all do."""

    def leads(link: re.Match[str]) -> bool:
        return _source.resolve(link[2], page) in pages

    def kept(line: str) -> bool:
        links = list(_LINK.finditer(line))
        return not (links and line.startswith(("**", "|"))) or any(map(leads, links))

    text = "\n".join(filter(kept, text.split("\n")))
    text = re.sub(r"(?m)(?:^#+ .*\n+)?^\|.*\n\|[-|]+$(?!\n\|)", "", text)  # a table with no rows
    return _LINK.sub(lambda link: link[0] if leads(link) else link[1], text)


def _choose(app: Sphinx, page: str, source: list[str]) -> None:
    """In the whole book a link that leads nowhere must stay, to fail the build."""
    app.env.temp_data["ecolib_entries"] = MARKER in source[0]
    if MARKER in source[0] and app.config.ecolib_edition:
        source[0] = entries(source[0], page, app.env.found_docs)


def _mark_terms(app: Sphinx, doctree: nodes.document) -> None:
    """Give each term an anchor, on which a search can land."""
    for term in doctree.findall(nodes.strong) if app.env.temp_data["ecolib_entries"] else []:
        if term.parent.astext().startswith(term.astext()):
            term.parent["ids"].append(f"term-{nodes.make_id(term.astext())}")
            term.parent["classes"].append("ecolib-term")


class _AsPrinted(author_year_title.SortingStyle):
    """By the letters that the reader sees, particles included. pybtex counts TeX's braces too."""

    def person_key(self, person: Any) -> str:
        names = person.prelast_names + person.last_names + [" "] + person.first_names
        shown = str(Text.from_latex(" ".join(names + person.middle_names)))
        return re.sub(r"[^\w ]", "", unicodedata.normalize("NFKD", shown)).casefold()

    def persons_key(self, persons: Any) -> list[str]:
        return [self.person_key(person) for person in persons]

    def sorting_key(self, entry: Any) -> Any:
        named = self.persons_key(entry.persons.get("author") or entry.persons.get("editor", []))
        title = entry.fields.get("title", "")
        return named or [title.strip("{").casefold()], entry.fields.get("year", ""), title


class _SurnameFirst(plain.Style):
    default_name_style = "lastfirst"
    default_sorting_style = _AsPrinted


def connect(app: Sphinx) -> None:
    """Have Sphinx take these steps."""
    pybtex.plugin.register_plugin("pybtex.style.formatting", "surname_first", _SurnameFirst)
    app.connect("source-read", _choose, priority=600)
    app.connect("doctree-read", _mark_terms)
