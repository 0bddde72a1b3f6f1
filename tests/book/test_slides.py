"""What goes on a slide. tests/site/test_decks.py looks at the book's own decks."""

import re
from types import SimpleNamespace

import pytest
from book.building import build
from docutils.utils import new_document

from ecolib.book.publish import _slides
from ecolib.book.publish._slides_outline import Block, outline, plain

FIGURE = Block(
    "figure", "<label></label><figcaption><b>Figure 1.1.</b> It falls.</figcaption>", "A"
)


def prose(text, heading="A"):
    return Block("paragraph", f"<p>{text}</p>", heading)


def lines(slide):
    return [plain(line) for line in re.findall(r"<p.*?</p>", slide.body)]


def test_a_prediction_has_its_setting_and_neither_the_code_nor_any_answer():
    asked = "We build Figure 1.1 here. Call <code>draw</code>. "
    asked += '<a title="Our copy is torn">Fish</a> come. They eat. Will it fall?'
    blocks = [FIGURE, prose("It rose."), prose(asked), FIGURE, prose("It does fall.")]
    _, prediction, figure = outline(blocks, {})
    assert lines(prediction) == ["Fish come.", "They eat.", "Will it fall?"]
    assert "It does fall." in figure.notes
    assert "It does fall." not in figure.body + prediction.notes


def test_a_sentence_ends_nowhere_within_a_citation_a_formula_or_brackets():
    sentences = [
        'See <a title="Lee, J. Fleas. Nature.">Lee et al. (2001)</a> on <em>D. magna</em>.',
        '<span class="math">\\(a. B\\)</span> is small (truly. Very), e.g. Daphnia’s.',
        "<strong>Why?</strong>",
        "How?",
    ]
    (slide,) = outline([prose(" ".join(sentences), "")], {})
    assert lines(slide) == [plain(sentence) for sentence in sentences]


def test_a_result_explains_its_own_symbols_and_no_others():
    names = ["N", "N_e", "t", "d", "e", "F_i", "gamma", "a", "l", "K"]
    formula = r"\frac{dN}{dt} = \mathrm{fall}\, F_{2} e^{-\gamma} \text{a lot} \tag{1.1}"
    (slide,) = outline([Block("result", formula, "A")], {name: f"[{name}]" for name in names})
    assert re.findall(r"\[(\w+)\]", slide.body) == ["N", "t", "F_i", "gamma"]


def live(name):
    return f"""```{{code-cell}} ipython3
from ecolib.book import Slider, live_figure
controls = {{"a": Slider("a", [1, 2], 1)}}
live_figure("{name}", setup=lambda ax: None, controls=controls)(lambda ax, a: None)
```"""


HERS = f"""Is [a burrow](other.md) safe?

| Symbol | Meaning |
|---|---|
| $y$ | depth |

$$
y = 1 \\tag{{1}}
$$

Will it hold?

{live("open")}

## Exercise

### Solution

Giraffe?

{live("giraffe")}

$$
y = giraffe \\tag{{2}}
$$

#### Summary

Giraffe.
"""


@pytest.mark.slow
def test_her_page_has_a_deck_without_its_solution(small_book, tmp_path):
    site = tmp_path / "site"
    run = build(small_book(HERS, other="Burrows."))
    assert run.returncode == 0, run.stderr
    assert [path.name for path in (site / "slides").iterdir()] == ["page.html"]
    deck, page = ((site / name).read_text("utf-8") for name in ("slides/page.html", "page.html"))
    kinds = re.findall(r'<section class="(\w+)', deck)
    assert kinds == ["title", "question", "result", "prediction", "figure"]
    assert 'href="../other.html"' in deck
    assert "depth" in deck
    assert 'data-figure="giraffe"' in page
    assert "giraffe" not in deck.lower()
    assert 'href="slides/page.html"' in page


def test_her_deck_goes_when_her_page_has_no_figure_left(tmp_path):
    (deck := tmp_path / "slides" / "page.html").parent.mkdir()
    deck.write_text("From the last build")
    app = SimpleNamespace(outdir=tmp_path, env=SimpleNamespace(found_docs={"page"}))
    _slides._write(app, "page", "", context := {"header_buttons": []}, new_document("page"))
    assert not deck.exists()
    assert not context["header_buttons"]
