"""The states that a page stores for each figure are the model's. test_every_page.py moves them."""

import json
import re

import pytest
from catalogue import figures, figures_made_on

from ecolib.book.live._site_figure import readouts_html
from ecolib.book.publish._source import has_notebook, pages, text_of

pytestmark = pytest.mark.slow
FIGURES = {figure.id: figure for figure in figures().values()}


def check(figure, markup):
    """With every control far from its default."""
    record = json.loads(re.search(r"<script[^>]*>(.*?)</script>", markup, re.DOTALL)[1])
    assert re.findall(r'<(?:input type="range"|select) name="(\w+)"', markup) == [*figure.controls]
    words = " | ".join([*record["fragments"], *(text for t in record["texts"] for text in t)])
    assert not re.findall(r"(?:^|[ >])1 (?!is\b)[a-z]+s\b", words), f"{figure.id}: a plural after 1"
    state, values = 0, {}
    for (name, control), texts in zip(figure.controls.items(), record["texts"], strict=True):
        start = re.search(rf'name="{name}".*?value="(\d+)"(?: aria| selected)', markup)[1]
        values[name] = next(v for v in control.values[::-1] if control.text(v) != texts[int(start)])
        state = state * len(texts) + texts.index(control.text(values[name]))
    stored = "".join(record["fragments"][number] for number in record["states"][state][-1])
    assert stored == readouts_html(figure.readouts(**values)), figure.id


@pytest.mark.parametrize("page", list(filter(has_notebook, pages())))
def test_a_stored_state_has_the_read_outs_of_the_model(page, site_of):
    text = (site_of(page) / f"{page}.html").read_text(encoding="utf-8")
    shown = re.findall(r'data-figure="([^"]+)"(.*?)</figure>', text, re.DOTALL)
    assert len(shown) >= text_of(page).count(".numbered(")
    for name, markup in shown:
        check(FIGURES.get(name) or figures_made_on(page)[name], markup)
        assert ('class="ecolib-listing"' in markup) == (name in FIGURES)
