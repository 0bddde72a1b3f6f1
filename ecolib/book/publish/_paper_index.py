"""What a reader on paper has in place of links and search: page numbers, and an index."""

import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Iterator
from typing import Any

from docutils import nodes
from sphinx import addnodes

from ecolib.book.publish._paper_cells import escape, latex
from ecolib.book.publish._source import SUBJECTS

_LISTS = ("glossary", "symbols", "figure-index", "bibliography")  # which are not indexed
_MOST = 8  # places for one subject


def above(node: nodes.Node, kind: Any) -> Any:
    """The nearest node of this kind that holds `node`, or None."""
    while node is not None and not isinstance(node, kind):
        node = node.parent
    return node


def page_of(node: nodes.Node) -> str:
    return str(above(node, addnodes.start_of_file | nodes.document)["docname"])


def label(node: nodes.Node, id: str) -> str:
    """As Sphinx's writer names a target."""
    name = f"{page_of(node)}:{id}".encode("ascii", "backslashreplace").decode()
    return r"\detokenize{" + name.replace("\\", "_") + "}"


def number_pages(book: nodes.document) -> None:
    """Say where a reference leads, once in each section or entry, unless it stays in its own."""
    targets: dict[tuple[str, str], Any] = {(book["docname"], ""): book}
    for node in list(book.findall(nodes.Element)):
        if isinstance(node, addnodes.start_of_file):
            targets.setdefault((node["docname"], ""), node.next_node(nodes.section))
        for id in node["ids"]:
            targets[page_of(node), id] = node
            anchor = rf"\ecolibanchor{{{label(node, id)}}}"  # which Sphinx gives to few nodes
            if isinstance(node, nodes.math_block) and node.get("nowrap"):
                node.insert(0, nodes.Text(rf"\leavevmode{anchor}"))
            elif isinstance(node, nodes.paragraph | nodes.container):
                node.insert(0, latex(anchor))
    told = set()
    for link in list(book.findall(nodes.reference)):
        address = link.get("refuri") or f"#{link.get('refid')}"
        if not address.startswith(("%", "#")) or _citation(link) or above(link, nodes.title):
            continue
        page, _, id = address.removeprefix("%").partition("#")
        if (target := targets.get((page or page_of(link), id))) is None:
            link.parent.replace(link, link.children)
            continue
        for text in list(link.findall(nodes.Text)):  # no line ends between "Figure" and "6.1"
            text.parent.replace(text, nodes.Text(re.sub(r"^(\w+)\s(?=\d)", "\\1\xa0", text)))
        line, place = link.parent, link.parent.index(link) + 1
        after = "".join(node.astext() for node in line[place : place + 2])
        section, entry = above(link, nodes.section), page_of(link).endswith(_LISTS)
        key = line if entry or above(link, nodes.row) else section, target
        # Not within "chapter 4's EC10", nor, in running text, at either end of "chapters 3 to 5".
        bare = link.astext().isdigit() and len(line) > 1
        run = not entry and (re.match(r"( to |, | and )\d", after) or bare)
        near = above(target, nodes.section) is section and not id.startswith("figure-")  # it floats
        if not (key in told or near or run or after.startswith("’s")):
            told.add(key)
            form = "ecolibpagein" if after.startswith(")") else "ecolibpage"
            line.insert(place, latex(rf"\{form}{{{label(target, id or ':doc')}}}"))


def _citation(node: nodes.Node) -> bool:
    return any("bibtex-citation" in n["classes"] for n in (node.parent, node.parent.parent))


def _glossary() -> dict[str, tuple[str, str]]:
    """Each term, with the page and the anchor of the section that explains it."""
    path = SUBJECTS.with_name("glossary.md")  # which the wheel of a few pages lacks
    text = path.read_text(encoding="utf-8") if path.is_file() else ""
    entries = re.findall(r"^\*\*(.+?)\.\*\*.*?\*\[[^]]*\]\([./]*(.+?)\.md#?(.*?)\)", text, re.M)
    return {term: (page, id) for terms, page, id in entries for term in terms.split(", ")}


def _is_within(node: nodes.Node, page: str, id: str) -> bool:
    """Whether `node` is in the section with this anchor, or on this page if there is no anchor."""
    if (section := above(node, nodes.section)) is None or not page_of(section).endswith(page):
        return False
    return id in ("", section.get("slug"), *section["ids"]) or _is_within(section.parent, page, id)


def _subjects() -> Iterator[tuple[str, str]]:
    """Each form of words to look for, with its heading: the glossary's terms, and some more."""
    for term in _glossary():
        yield from ((words, term) for words in re.findall(r"[^ ()][^()]*(?<! )", term)[:1])
    for line in SUBJECTS.read_text(encoding="utf-8").splitlines():
        heading, _, forms = line.partition(": ")
        if heading and not heading.startswith("#"):
            yield from ((words, heading) for words in (forms or heading.strip("*")).split(", "))


def _plain(text: str) -> str:
    return text.lower().replace("’", "'").replace("\n", " ")


def add_index(book: nodes.document) -> None:
    """List each subject where it is defined, in bold, and then where most is said of it."""
    headings = {_plain(words): heading.replace("'", "’") for words, heading in _subjects()}
    forms = "|".join(map(re.escape, sorted(headings, key=len, reverse=True)))
    pattern, lowered = re.compile(rf"\b({forms})(?:e?s)?\b"), set()
    homes = {term.replace("'", "’"): home for term, home in _glossary().items()}
    explained: set[str] = set()
    scores: dict[str, Counter[Any]] = defaultdict(Counter)
    places: dict[tuple[str, Any], tuple[Any, int, bool]] = {}
    for paragraph in book.findall(nodes.paragraph):
        section = above(paragraph, nodes.section)
        if (
            not section
            or above(paragraph, nodes.table | nodes.citation)
            or page_of(paragraph).endswith(_LISTS)
        ):
            continue
        for text in paragraph.findall(nodes.Text):
            if isinstance(text.parent, nodes.raw | nodes.math | nodes.literal | nodes.reference):
                continue
            for found in pattern.finditer(_plain(text)):
                heading, new = headings[found[1]], found.end() - found.start() == len(text)
                new = new and isinstance(text.parent, nodes.emphasis) and "*" not in heading
                if heading in homes:
                    new = heading not in explained and _is_within(section, *homes[heading])
                    explained |= {heading} if new else set()
                lowered |= {heading} if text[found.start()].islower() else set()
                scores[heading][section] += 1 + 100 * new
                if (heading, section) not in places or (new and not places[heading, section][2]):
                    scores[heading][section] += 10 * (found[1] in _plain(section[0].astext()))
                    places[heading, section] = text, found.end(), new
        for cited in paragraph.findall(nodes.inline):
            if "bibtex-citation" in cited["classes"]:
                for who, year in re.findall(r"([^\s(;][^(;]*?),? \(?(\d{4})", cited.astext()):
                    scores[work := f"{who} ({year})"][section] += 1
                    places.setdefault((work, section), (cited.next_node(nodes.Text), 0, False))
    marks, order = defaultdict(list), {s: n for n, s in enumerate(book.findall(nodes.section))}
    for heading in sorted({*homes} & {*scores} - explained):  # explained in other words
        home = next((section for section in order if _is_within(section, *homes[heading])), None)
        opening = home and home.next_node(nodes.paragraph)
        if opening and opening.children and isinstance(opening[0], nodes.Text):
            scores[heading][home] += 100
            places[heading, home] = opening[0], 0, True
    for heading, counts in scores.items():
        shown = heading[0].lower() + heading[1:] if heading in lowered else heading
        bold: set[int] = set()
        for section, _ in counts.most_common(_MOST):
            text, end, new = places[heading, section]
            if not bold & {order[section] - 1, order[section] + 1}:  # which may share its page
                marks[id(text)].append((end, _entry(shown) + "|textbf" * new, text))
                bold |= {order[section]} if new else set()
    for entries in marks.values():
        text = rest = entries[0][2]
        pieces: list[nodes.Node] = []
        for end, entry, _ in sorted(entries, reverse=True):
            pieces[:0], rest = (
                [latex(rf"\ecolibindex{{{entry}}}"), nodes.Text(rest[end:])],
                rest[:end],
            )
        place = next(i for i, child in enumerate(text.parent) if child is text)
        text.parent[place : place + 1] = [nodes.Text(rest), *pieces]
    if marks:
        book += latex(r"\chapter{Index}Bold numbers show where a term is explained.\printindex")


def _entry(heading: str) -> str:
    """For makeindex: what to sort by, and what to print."""
    spelled = heading.replace("κ", "kappa").replace("–", " ")
    key = re.sub(r"[^a-z0-9 ]", "", unicodedata.normalize("NFKD", spelled.lower()))
    shown = re.sub(r"\*(.+?)\*", r"\\emph{\1}", escape(heading))
    return key + "@" + re.sub(r'([@!|"])', r'"\1', shown)
