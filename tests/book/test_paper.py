"""Print, on made-up pages. tests/test_pdf.py has the whole book."""

import io
import re
import subprocess
import sys

import pandas as pd
import pytest
from pypdf import PdfReader
from sphinx.util import texescape

from ecolib.book import Dropdown, LiveFigure, Slider
from ecolib.book.live import _print_figure
from ecolib.book.publish._paper_cells import _table

LINE = LiveFigure(
    "line",
    lambda ax, a, kind: ax.plot([0, a]) and {"Twice": f"{2 * a:g}", "Kind": "straight"},
    lambda ax: ax.set(ylim=(0, 4)),
    {"a": Slider("Slope", [1 / 3, 1, 2, 4], 1), "kind": Dropdown("Ink", {"pale": 0, "dark": 1})},
)


@pytest.fixture
def printed(monkeypatch):
    """The outputs of `LINE` in a cell with these states, by their type."""

    def show(states):
        outputs = {}
        shell = type("Shell", (), {"ecolib_states": states})
        monkeypatch.setattr("IPython.get_ipython", lambda: shell)
        monkeypatch.setattr("IPython.display.display", lambda data, raw: outputs.update(data))
        _print_figure.print_figure(LINE)
        return outputs

    return show


def test_a_figure_that_says_nothing_is_shown_as_it_starts_and_far_from_that(printed):
    outputs = printed(None)
    pages = PdfReader(io.BytesIO(outputs["application/pdf"])).pages
    assert len({page.get_contents().get_data() for page in pages}) == 2
    assert "- **Slope: 1.** Twice: 2.\n- **Slope: 4.** Twice: 8.\n" in outputs["text/markdown"]
    assert "Ink: pale. Kind: straight." in outputs["text/markdown"]


def test_a_picture_keeps_nothing_of_the_one_before(printed):
    file = io.BytesIO(printed([{"a": [2, 4, 2]}])["application/pdf"])
    first, second, third = (page.get_contents().get_data() for page in PdfReader(file).pages)
    assert first == third != second


def test_states_without_a_picture_make_a_table(printed):
    outputs = printed([{}, {"a": [0.3333, 2], "kind": "dark", "picture": False}])
    assert len(PdfReader(io.BytesIO(outputs["application/pdf"])).pages) == 1
    cells = re.findall("<td>(.*?)</td>", outputs["text/html"])
    assert cells == ["1", "pale", "2", "0.3333", "dark", "0.666667", "2", "dark", "4"]


@pytest.mark.parametrize(
    ("states", "cause"),
    [
        ([{"a": 3}], "Slope has no value 3. It offers 0.3333, 1, 2, 4"),
        ([{"kind": "red"}], "Ink has no value 'red'"),
        ([{"b": 1}], "a control of line"),
        ({"a": 1}, "must be a list"),
        ([{"picture": False}], "from 1 to 6 pictures"),
        ([{"a": [1, 2, 4, 0.3333], "kind": [0, 1]}], "from 1 to 6 pictures"),
    ],
)
def test_a_state_that_the_figure_lacks_is_refused(printed, states, cause):
    with pytest.raises(ValueError, match=cause):
        printed(states)


def test_a_table_keeps_each_value_under_its_head():
    texescape.init()  # as Sphinx's builder does
    index = pd.MultiIndex.from_product([["A & B"], ["low", "high"]], names=["model", "dose"])
    columns = pd.MultiIndex.from_product([["cost"], ["x_1", "y"]])
    table = pd.DataFrame([[-1.5, None], [2.5, float("inf")]], index, columns)
    rows = _table(table.to_html()).replace("{}", "").replace(r"\tabularnewline", "").split("\n")
    assert [[cell.strip() for cell in row.split(" & ")] for row in rows[1:]] == [
        ["model", "dose", r"x\_1", "y"],
        [r"\midrule"],
        [r"A \& B", "low", "−1.5", "–"],
        ["", "high", "2.5", "∞ }"],
    ]


BUILD = """
import sys
from pathlib import Path
from ecolib.book.publish._build import build_pdf
root = Path(sys.argv[1])
build_pdf(root / "book.pdf", root / "work", root=root)
"""
FIRST = """A *hazard* is a risk. See [the sums](sums.md), and [a page left out](#gone).

<!-- screen only -->
## Gone

Click here."""
SUMS = """## Exercise 1: Which?

```{code-cell} ipython3
import pandas as pd
from ecolib.book import Choice
question = Choice("b", {"Two": "Too few.", "Three": "One and two."})
```

### Solution

```{code-cell} ipython3
question.check("b")
pd.DataFrame({"dose_%": [1e-9, 2e-9]})
```"""


@pytest.mark.slow
def test_a_book_of_her_own(program, small_book):
    program("xelatex")
    root = small_book(FIRST, sums=SUMS)
    settings = (root / "_config.yml").read_text()
    settings = re.sub("^title: .*", "title: R & r_0, 50%", settings, flags=re.M)
    (root / "_config.yml").write_text(re.sub("^author: .*", "author: A & B", settings, flags=re.M))
    week = "parts:\n  - caption: 'Week #1: 50%'\n    chapters: [{file: sums}]\n"
    (root / "_toc.yml").write_text(f"format: jb-book\nroot: page\n{week}")
    run = subprocess.run([sys.executable, "-c", BUILD, root], capture_output=True, text=True)
    assert run.returncode == 0, run.stderr
    pages = [re.sub(r"\s", "", page.extract_text()) for page in PdfReader(root / "book.pdf").pages]
    assert pages[0].startswith("R&r_0,50%A&B")
    assert "WEEK#1:50%" in pages[2]
    first, sums, solutions, index = pages[-4:]
    assert first == "ApageAhazardisarisk.Seethesums(p.2),andapageleftout.1"
    assert sums.endswith("Solutiononp.3.2")
    assert "(b)Oneandtwo." in solutions
    assert "dose_%1×10−9" in solutions
    assert not re.search("Right|check", solutions)
    assert "hazard,1" in index
