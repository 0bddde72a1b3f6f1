"""Finding things in the built book."""

import json
import re

import pytest
from catalogue import figures

from ecolib.book.publish._source import pages, text_of

pytestmark = pytest.mark.slow
INDEX = "chapters/appendices/figure-index"


def test_the_index_has_every_figure_once_and_a_subject_for_each(site):
    book = "".join(text_of(page) for page in pages() if "appendices" not in page)
    ids = {*re.findall(r'live_figure\(\s*"([^"]+)"', book), *figures()}
    subjects = dict(re.findall(r"(?m)^([\w.-]+): (.+)", text_of(INDEX)))
    assert set(subjects) == ids
    page = (site / f"{INDEX}.html").read_text(encoding="utf-8")
    ours = page[page.index('id="the-book-s-figures"') : page.index('id="the-papers-figures')]
    rows = re.findall(r"(?s)<td>(.*?)</td>\s*<td>(.*?)</td>", ours)
    rows = [[re.sub("<.*?>", "", cell) for cell in row] for row in rows]
    numbers = {f"Figure {number}" for number in re.findall(r'\.numbered\("(.*?)"', book)}
    assert sorted(label for label, _ in rows) == sorted([*numbers, "No number"])
    plain = {subject.replace("*", "").replace("'", "’") for subject in subjects.values()}
    assert {subject for _, subject in rows} == plain
    theirs = set(re.findall(r'<span class="pre">([^<]+)', page[page.index("In the paper") :]))
    assert theirs >= {name for name, figure in figures().items() if "Fig" in figure.source}


@pytest.mark.parametrize("name", ["glossary", "symbols"])
def test_every_entry_has_a_link(name):
    """The build sees to it that each leads somewhere."""
    lines = text_of(f"chapters/appendices/{name}").split("\n")
    entries = [line for line in lines if line.startswith(("**", "| $"))]
    assert len(entries) > 150
    assert not [line for line in entries if "](../" not in line]


def test_the_search_holds_no_tex_control_or_solution_and_leads_to_real_anchors(site):
    script = (site / "searchindex.js").read_text(encoding="utf-8")
    index = json.loads(script.partition(" = ")[2])["pages"]
    assert set(index) == set(pages())
    for page, parts in index.items():
        ids = set(re.findall(r' id="([^"]+)"', (site / f"{page}.html").read_text("utf-8")))
        assert {part["id"] for part in parts} <= ids
        assert not {"Hint", "Solution"} & {part["title"] for part in parts}
    raw = r"\\\\(?:frac|math|lambda|\()|\w[_^]\{|href=|Full screen|Reset to the paper"
    assert not re.findall(raw, script)
    solved = text_of("chapters/13-three-models").partition("### Solution")[2]
    assert "The aim is to keep nine tenths" in solved
    assert "The aim is to keep nine tenths" not in script


@pytest.mark.browser
def test_from_disk_a_search_lands_on_the_section_and_teaches_first(visit, site):
    page = visit(f"{site.as_uri()}/", "search.html?q=killing+rate")
    assert page.locator("#search-results h2").all_inner_texts() == [
        "In the book",
        "In the ecolib reference",
    ]
    first = page.locator(".ecolib-hits li").first
    assert first.locator("a").get_attribute("href") == "chapters/15-guts.html#damage"
    assert "killing rate" in first.locator("mark").all_inner_texts()
    best = {
        "Euler-Lotka": "chapters/03-characteristic.html#from-a-table-of-counts",
        "euler–lotka": "chapters/03-characteristic.html#from-a-table-of-counts",
        "Figure 15.3": "chapters/15-guts.html#figure-two-pulses",
        "eq. (6.4)": "chapters/06-logistic.html#equation-6-4",
        "lab a": "exercises/labs/a-toxicity-test.html#lab-a-a-21-day-toxicity-test",
        "kappa rule": "chapters/01-growth.html#where-the-energy-goes",
        "qqqq": None,
        "?": None,
    }
    search = "queries => queries.map(query => Search.rank(query).hits[0]?.address ?? null)"
    assert dict(zip(best, page.evaluate(search, list(best)), strict=True)) == best
    assert not page.faults
