import asyncio
import json
import re
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from xml.etree import ElementTree

import numpy as np
import pytest
from matplotlib.figure import Figure

from ecolib.book import Dropdown, LiveFigure, Slider, live_figure, style
from ecolib.book.live import _site_figure, _still, _widget
from ecolib.book.live._canvas import Canvas
from ecolib.book.publish._source import ROOT


def set_up(left, right):
    left.set(xlim=(0, 3), ylim=(0.1, 10), yscale="log")
    right.set(xlim=(0, 3), ylim=(0, 3))


@live_figure(
    "marks",
    setup=set_up,
    panels=2,
    caption="Costs <b> $5 per L_{m}",
    points=lambda left, right, table: right.plot(*table, "o"),
    controls={"a": Slider("Size", [1.0, 2.0], 1), "marker": Dropdown("Marker", ["o", "s"])},
)
def marks(left, right, a, marker):
    x = np.linspace(0, 3, 7)
    left.plot(x, np.where(x < 2, a + x, np.nan), marker=marker, label="a curve that ends")
    left.fill_between(x, a, a + 1, alpha=0.2)
    left.legend()
    right.bar([1, 2], [a, 1])
    right.contourf(x, x, a * np.add.outer(x, x))
    right.text(1, a, "</script>")
    return {"Twice": f"{2 * a:g}"}


def test_a_state_is_the_same_whatever_was_drawn_before():
    canvas = Canvas(marks, "t")
    first = canvas.draw({"a": 2})
    assert canvas.draw({"marker": "s"}) != first
    assert canvas.draw({"a": 2}) == first == Canvas(marks, "t").draw({"a": 2})


def test_the_site_has_every_state_and_all_that_they_refer_to():
    page = _site_figure.site_html(marks)
    record = json.loads(re.search(r"<script[^>]*>(.*?)</script>", page)[1])
    assert len({str(state) for state in record["states"]}) == 4
    assert len(record["fragments"]) == len(set(record["fragments"]))
    drawn = "".join(record["fragments"])
    ElementTree.fromstring(f'<g xmlns:xlink="x">{drawn}</g>')
    wanted = set(re.findall(r'(?:url\(#|href="#)([^")]+)', drawn))
    assert wanted
    assert wanted <= set(re.findall(r' id="([^"]+)"', page))
    assert "Costs &lt;b&gt; $5 per L<sub>m</sub>" in page


@pytest.mark.parametrize(
    ("value", "unit", "text"),
    [
        (1, "days", "1 day"),
        (1, "animals", "1 animal"),
        (1, "cells/ml", "1 cell/ml"),
        (0.1, "days", "0.1 days"),
        (21, "days", "21 days"),
        (50, "%", "50%"),
        (2e5, "cells", "200,000 cells"),
        (7e-6, "", "0.000007"),
    ],
)
def test_a_slider_writes_its_value_as_a_person_would(value, unit, text):
    assert Slider("Size", [0], value, unit).text(value) == text


def test_too_large_a_figure_is_refused(monkeypatch):
    monkeypatch.setattr(_site_figure, "LIMIT", 1000)
    with pytest.raises(ValueError, match=r"marks comes to \d+ kB gzipped in 4 states"):
        _site_figure.site_html(marks)


def test_a_draw_that_moves_the_axes_is_refused():
    moving = LiveFigure("moving", lambda ax: ax.set_xlim(0, 9) and None, lambda ax: None)
    with pytest.raises(ValueError, match="do that in setup"):
        Canvas(moving, "t").draw({})


def test_a_matplotlib_figure_takes_any_value_and_widens_for_data():
    figure = marks.figure(a=1.25, data=([1, 7], [1, 2]))
    assert isinstance(figure, Figure)
    assert figure.axes[0].lines[0].get_ydata()[0] == 1.25
    assert figure.axes[1].get_xlim() == (0, 7)


def test_the_widget_follows_its_controls_and_resets():
    widget = marks.widget()
    before = widget.picture.value
    widget.controls["a"].value = 1.37
    assert "<b>2.74</b>" in widget.picture.value
    widget.reset.click()
    assert widget.picture.value == before


def test_one_animal_is_singular_in_read_outs_labels_and_units():
    def draw(ax, n):
        style.label(ax, 0.5, 0.5, f"{n} eggs")
        return {"Left": f"{n} animals"}

    one = LiveFigure("one", draw, lambda ax: None, {"n": Slider("Age", [1, 2], 2, "days")})
    widget = one.widget()
    widget.controls["n"].value = 1
    assert re.findall(r"1 [a-z]+", re.sub("<[^>]*>", "|", widget.picture.value)) == [
        "1 egg",
        "1 animal",
    ]
    assert widget.children[1].children[1].value == "day"


def test_what_a_notebook_keeps_is_the_last_state_that_could_be_drawn(monkeypatch):
    def fussy(*axes, a, marker):
        if a == 2:
            raise ValueError("a is too large")
        return marks.draw(*axes, a, marker)

    async def move():
        replace(marks, draw=fussy)._ipython_display_()
        for value in (1.2, 1.5, 2):
            widgets[0].controls["a"].value = value
        await asyncio.sleep(0.01)

    widgets, outputs = [], []
    monkeypatch.setattr(_widget, "_REST", 0)
    monkeypatch.setattr(_widget, "display", widgets.append)
    monkeypatch.setattr(_still, "display", lambda output, **how: outputs.append(output | how))
    with ThreadPoolExecutor() as thread:  # since a browser's tests may have left a loop in this one
        thread.submit(asyncio.run, move()).result()
    first, _, picture, words = outputs
    assert words["text/plain"].startswith("Size: 1.5; Marker: o\nTwice: 3\n")
    assert picture["update"]
    assert picture["display_id"] == first["display_id"]
    assert picture["image/png"] != first["image/png"]
    assert picture["image/png"][:72] in widgets[0].children[-1].value  # by which it is hidden
    assert set(re.findall(r"<(\w+)", words["text/html"])) == {"div", "span", "b", "style"}


def test_calling_a_figure_moves_its_start_beyond_the_range():
    assert marks(a=9).widget().controls["a"].value == 9
    assert marks(a=9).readouts() == {"Twice": "18"}
    assert marks.readouts() == {"Twice": "2"}


def test_the_widget_says_why_it_could_not_redraw():
    def fussy(*axes, a, marker):
        if a > 1:
            raise ValueError("a is too large")

    widget = replace(marks, draw=fussy).widget()
    widget.controls["a"].value = 2
    assert "Not redrawn: a is too large" in widget.picture.value


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: marks(b=1), "'a', 'marker'; got 'b'"),
        (lambda: marks(marker="x"), "Marker must be one of"),
        (lambda: replace(marks, points=None)(data=[1]), "takes no data"),
        (lambda: replace(marks, kind="Re-created"), "simulated or assumed"),
        (lambda: Slider("Size", [1], 1), "at least two"),
        (lambda: Slider("Size", [0, 1], 1, log=True), "above 0"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(ValueError, match=message):
        call()


def test_the_examples_in_the_lecturers_guide_work(capsys):
    guide = (ROOT / "chapters/appendices/lecturers-guide.md").read_text(encoding="utf-8")
    names = {}
    exec("".join(re.findall(r"```python\n(.*?)```", guide, re.DOTALL)), names)
    assert "111 animals" in _site_figure.site_html(names["growth"])
    assert "natural logarithm" in capsys.readouterr().out
