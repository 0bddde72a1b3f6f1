"""Links, the back matter and the search's index, on made-up text."""

import json
import re

import pytest
from book.building import build
from pybtex.database import parse_string

from ecolib.book.publish._back_matter import _SurnameFirst, entries
from ecolib.book.publish._links import mentions
from ecolib.book.publish._search import formula


@pytest.mark.parametrize(
    ("text", "links"),
    [
        ("As in\nFigure\n15.3.", {"Figure\n15.3": "figure 15.3"}),
        ("equations 5.4 and 5.5", {"equations 5.4": "equation 5.4", "5.5": "equation 5.5"}),
        ("by equation (E.1)", {"E.1": "equation E.1"}),
        ("Labs A, C or E", {"Labs A": "lab A", "C": "lab C", "E": "lab E"}),
        ("chapters 4 and 8–9", {"chapters 4": "chapter 4", "8": "chapter 8", "9": "chapter 9"}),
        ("chapters 6 and 7, 3 beakers", {"chapters 6": "chapter 6", "7": "chapter 7"}),
        ("in chapter 4, 21 days", {"chapter 4": "chapter 4"}),
        ("set equation 17.1 to 0.5", {"equation 17.1": "equation 17.1"}),
        ("Lab A, task 2", {"Lab A": "lab A", "task 2": "task A.2"}),
        ("chapter 6's figure 6.1", {"chapter 6": "chapter 6", "figure 6.1": "figure 6.1"}),
        ("the book’s Figure 1.1", {"Figure 1.1": "figure 1.1"}),
        ("the paper's eq. 6.1, and Fig. 3", {}),
        ("the report’s own Figure 2.1", {}),
        ("their equation 3.2, and the authors' Figure 1.1", {}),
        ("chapter 9 of Caswell (2001)", {}),
        ("Caswell (2001), chapter 9", {}),
        ("Figure 1.2 in the paper", {}),
        ("a slab A, the lab Assistant, figure 1.2.3", {}),
    ],
)
def test_what_is_a_mention(text, links):
    assert {text[start:end]: name for start, end, name in mentions(text)} == links


@pytest.mark.parametrize(
    ("tex", "plain"),
    [
        (r"\lambda \le 2", "λ ≤ 2"),
        (r"R_0 e^{-ra}", "R<0> e^-ra>"),
        (r"\mathbf{w}_{\max}", "w<max>"),
        (r"Z = b\,(D - z)\tag{15.6}", "Z = b(D - z)"),
        (r"\frac{a}{b}", "…"),
        (r"e^{-r_{c}a}\unknown", "…"),
    ],
)
def test_a_formula_is_quoted_without_tex(tex, plain):
    assert formula(tex) == plain.translate(str.maketrans("<^>", "\ue000\ue001\ue002"))


def test_an_edition_keeps_only_the_entries_that_lead_to_its_pages():
    head = "| Symbol | Meaning |\n|---|---|"
    text = (
        "See [the start](../start.md).\n\n"
        "**Gone.** *[Chapter 1](../one.md#a).*\n\n"
        "**Kept.** *[Chapter 1](../one.md#a), [chapter 2](../two.md#b).*\n\n"
        f"## Chapter 1\n\n{head}\n| $a$ | [age](../one.md#a) |\n\n"
        f"## Chapter 2\n\n{head}\n| $b$ | [gone](../one.md) |\n| $c$ | [kept](../two.md) |\n"
    )
    assert re.sub(r"\n+", "\n", entries(text, "back/glossary", {"two"})) == (
        "See the start.\n**Kept.** *Chapter 1, [chapter 2](../two.md#b).*\n"
        f"## Chapter 2\n{head}\n| $c$ | [kept](../two.md) |\n"
    )


def test_works_are_sorted_by_the_names_as_printed():
    names = ["Cole, L.", "de Roos, A.", "Dunnett, C.", "{EFSA Panel}", r"{\"O}berg, A.", "{OECD}"]
    names += ["Pratt, D.", "Pratt, D. and Abel, A.", "Pratte, A.", "von Berg, L.", "Weiss, A."]
    works = "".join(f"@misc{{k{n}, author = {{{name}}}}}" for n, name in enumerate(names))
    listed = list(parse_string(works, "bibtex").entries.values())
    assert _SurnameFirst().sort(listed[::-1]) == listed


FIGURE = """```{code-cell} ipython3
from ecolib.book import Slider, live_figure
@live_figure("hers", setup=lambda ax: ax.set(xlim=(0, 9), ylim=(0, 9)), alt="A dot.",
    controls={"x": Slider("Unquoted label", [1, 2], 1)},
    caption="A dot <here>, by equation 1.1. It moves.")
def dot(ax, x):
    ax.plot([x], [x])
dot.numbered("1.1")
```
"""
MENTIONS = """See Figure
1.1, *and equations 1.1 and 1.2*, `Figure 9.9`, and {cite:t}`caswell2001`, chapter 9.

| In a table |
|---|
| exercise 1.1 |

## Figures

<!-- the book's figures -->

```{bibliography}
```
"""


@pytest.mark.slow
def test_links_and_search_follow_an_edit_and_a_mention_of_nothing_fails(small_book, tmp_path):
    formulas = "$$ a = b \\tag{1.1} $$\n\n$$ c = d \\tag{1.2} $$\n"
    exercise = "## Exercise 1.1: Go\n\nFind <b>$\\lambda$</b>.\n\n"
    exercise += "### **Worked solution:**\n\nA giveaway.\n"

    def built(one, two):
        run = build(small_book("Nothing.", prose=MENTIONS, one=one, two=two))
        assert (tmp_path / "site").is_dir(), run.stderr
        page = (tmp_path / "site/prose.html").read_text(encoding="utf-8")
        return run, page, re.findall(r'ecolib-mention[^>]* href="([^"]+)">([^<]+)', page)

    run, page, links = built(f"{FIGURE}\n{formulas}\n{exercise}", "Unmoved.")
    assert links == [
        ("one.html#figure-hers", "Figure\n1.1"),
        ("one.html#equation-1-1", "equations 1.1"),
        ("one.html#equation-1-2", "1.2"),
        ("one.html#exercise-1-1-go", "exercise 1.1"),
        ("one.html#figure-hers", "Figure 1.1"),
        ("one.html#equation-1-1", "equation 1.1"),
    ]
    assert "A dot &lt;here&gt;, by" in page
    assert "It moves" not in page
    assert 'href="#equation-1-1">equation 1.1</a>' in (tmp_path / "site/one.html").read_text(
        "utf-8"
    )

    # No heading changes, so Sphinx builds on what it has. One equation moves, and one is misnamed.
    run, _, _ = built(f"{FIGURE}\n{exercise}", formulas.replace("1.2", "1.3"))
    assert run.returncode
    assert re.findall(r"prose.md.*There is no (\w+ [\d.]+\d)", run.stderr) == ["equation 1.2"]
    assert "two.html#equation-1-1" in (tmp_path / "work/html/output/prose.html").read_text("utf-8")
    index = (tmp_path / "work/html/output/searchindex.js").read_text("utf-8").partition(" = ")[2]
    assert [part["text"] for part in json.loads(index)["pages"]["one"]] == [
        "Figure 1.1. Added figure. A dot <here>, by equation 1.1. It moves.",
        "Find λ.",
    ]
    assert "Unquoted" not in index
