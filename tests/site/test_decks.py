"""Each chapter's slides, opened from disk in Chromium."""

import os
import re
from itertools import pairwise

import pytest

from ecolib.book.publish._source import pages, text_of

pytestmark = [pytest.mark.slow, pytest.mark.browser]
CHAPTERS = [page.removeprefix("chapters/") for page in pages() if re.match(r"chapters/\d", page)]
#: Those with the most crowded figures. A deck takes three seconds, so the rest are on request.
HARDEST = ["04-toxicant", "11-uncertainty", "12-reservoir"]
MEASURED = CHAPTERS if os.environ.get("ECOLIB_EVERY_DECK") else HARDEST
WIDE, SQUARE = {"width": 1280, "height": 720}, {"width": 1280, "height": 960}
#: The least type, in pixels of those screens. Panels that are also shown singly may have less.
TEXT, LABELS, OVERVIEW = 24, 18, 15
LOOK = """(which) => Reveal.getSlides().flatMap((slide, number) => {
  if (!slide.matches(which)) return [];
  const steps = slide.querySelectorAll(".fragment").length;
  return Array.from({ length: steps + 1 }, (_, step) => {
    Reveal.slide(number, 0, step - 1);
    const all = (selector) => [...slide.querySelectorAll(selector)].filter((e) => e.checkVisibility());
    const panels = all(".ecolib-panels > svg:not(.away)");
    const words = all("h1, h2, p, li, dd, label, select, button, .ecolib-readouts b, figcaption > b");
    const boxes = [...panels, ...words, ...all("mjx-math")].map((e) => e.getBoundingClientRect());
    const [drawn, written] = [boxes.slice(0, panels.length), boxes.slice(panels.length)];
    const meet = (a, b) => Math.min(a.right - b.left, b.right - a.left, a.bottom - b.top, b.bottom - a.top) > 2;
    return {
      overview: steps > 0 && step === 0, words: slide.innerText,
      outside: boxes.some((b) => Math.min(b.left, b.top, innerWidth - b.right, innerHeight - b.bottom) < 0),
      covered: drawn.some((a) => written.some((b) => meet(a, b))),
      text: Math.min(...words.map((e) => parseFloat(getComputedStyle(e).fontSize))) * Reveal.getScale(),
      labels: Math.min(99, ...panels.map((svg, i) => (10 * drawn[i].width) / svg.viewBox.baseVal.width)),
    };
  });
})"""  # noqa: E501


@pytest.fixture(scope="module")
def tab(browser):
    with browser.new_page() as page:
        yield page


@pytest.fixture
def deck(visit, tab, site):
    def open_deck(name):
        tab.set_viewport_size(WIDE)
        page = visit(f"{site.as_uri()}/", f"slides/{name}.html", tab)
        page.wait_for_selector(".reveal.ready")
        return page

    return open_deck


@pytest.mark.parametrize("name", CHAPTERS)
def test_a_deck_has_all_of_its_chapter_in_order(name, site):
    source, written = text_of(f"chapters/{name}"), (site / f"slides/{name}.html").read_text("utf-8")
    assert f'href="../slides/{name}.html"' in (site / f"chapters/{name}.html").read_text("utf-8")
    slides = re.findall(r'(?s)<section class="(\w+)">(.*?)</section>', written)
    opening = "opening" if "further-reading" in name else "question aims"
    order = f"title {opening} ((result|prediction|figure) )+summary"
    assert re.fullmatch(order, " ".join(kind for kind, _ in slides))
    aims = re.findall(r"(?m)^- ", source.partition("\n## ")[0])
    assert dict(slides).get("aims", "").count("<li>") == len(aims)
    equations = re.findall(r'(?:\\tag\{|(?<!\.numbered\()")(\d+\.\d+)(?:\}|",?\s*\))', source)
    assert re.findall(r"\\tag\{([\d.]+)\}", written) == equations

    asked = {
        re.search(r"<figcaption.*?Figure (\d+\.\d+)", slide)[1]: before
        for (_, before), (kind, slide) in pairwise(slides)
        if kind == "figure"
    }
    assert list(asked) == re.findall(r'\.numbered\("([\d.]+)"', source)
    asked.pop("1.1", None)  # a portrait
    for number, before in asked.items():
        assert before.startswith(f"<h2>Predict: Figure {number}</h2>")
        assert re.search(r'"ask">.*(\?|Before you)', before.partition("<aside")[0], re.S), number


@pytest.mark.parametrize("name", MEASURED)
def test_a_deck_fits_either_screen_and_reads_from_the_back(name, deck):
    page = deck(name)
    wide = page.evaluate(LOOK, "*")
    page.set_viewport_size(SQUARE)
    page.wait_for_function("Reveal.getConfig().height === innerHeight")
    for slide in wide + page.evaluate(LOOK, ".figure"):  # text only gains room
        assert not slide["outside"], slide
        assert not slide["covered"], slide
        assert slide["text"] >= TEXT, slide
        assert slide["labels"] >= (OVERVIEW if slide["overview"] else LABELS), slide
        assert not re.search(r"\$|\\[(\[a-z]|\{cite", slide["words"]), slide
    assert page.locator("mjx-merror, .math:not(:has(mjx-container))").count() == 0
    assert not page.faults


def test_a_clicker_turns_the_slide_and_the_keyboard_still_works_the_controls(deck):
    try_control(deck("09-further-reading"), "select")
    try_control(deck("15-guts"), "input")


def try_control(page, control):
    field = page.locator(f"section {control}").first
    here = field.evaluate("e => Reveal.getIndices(e.closest('section')).h")

    def after(key):
        page.keyboard.press(key)
        return page.evaluate("Reveal.getIndices().h") - here, field.input_value()

    keys = {"PageDown": 1, "ArrowRight": 1, "ArrowDown": 1, "Space": 1}
    for key, turn in (keys | {"PageUp": -1, "ArrowLeft": -1, "ArrowUp": -1}).items():
        page.evaluate("here => Reveal.slide(here)", here)
        field.click()
        if control == "select":
            page.keyboard.press("Enter")  # which closes the menu, as choosing does
        value = field.input_value()
        assert after(key) == (turn, value), key

    page.evaluate("here => Reveal.slide(here)", here)
    picture = page.locator("section.present .ecolib-live").inner_html()
    field.click()
    for key in ["Enter"] * (control == "select") + ["Tab", "Shift+Tab"]:
        page.keyboard.press(key)
    moved = str(int(value) - 1)
    assert after("ArrowLeft" if control == "input" else "ArrowUp") == (0, moved)
    assert page.locator("section.present .ecolib-live").inner_html() != picture
    assert after("PageDown") == (1, moved)
