"""What must hold on every page of the site, in Chromium."""

import re
from pathlib import Path

import pytest
from axe_playwright_python.sync_playwright import Axe

from ecolib.book.publish._source import pages

pytestmark = [pytest.mark.slow, pytest.mark.browser]
LAPTOP, PHONE = {"width": 1366, "height": 768}, {"width": 390, "height": 664}
SMALL_PHONE = {"width": 360, "height": 664}
AUDIT = Path(__file__).with_name("audit.js").read_text(encoding="utf-8")
FRAMES = "() => new Promise(done => requestAnimationFrame(() => requestAnimationFrame(done)))"


@pytest.fixture(scope="module")
def tab(browser):
    """One for all the pages, so that the theme's scripts are fetched and compiled once."""
    with browser.new_page(reduced_motion="reduce") as page:
        page.passed = set()  # the looks of text whose contrast is known to be enough
        yield page


@pytest.fixture
def unfolded(visit, tab, site_of, address_of):
    def open_page(name):
        tab.goto("about:blank")
        tab.set_viewport_size(LAPTOP)
        page = visit(address_of(site_of(name)), f"{name}.html", tab)
        page.evaluate(f"() => {{ {Axe().axe_script}\n{AUDIT} }}")
        page.evaluate(FRAMES)  # for a figure in a solution to take its size
        return page

    return open_page


def resize(page, size):
    page.set_viewport_size(size)
    page.evaluate(FRAMES)
    assert page.evaluate("document.documentElement.scrollWidth") <= size["width"]


def faint_text(page):
    faults, looks = page.evaluate("passed => audit.contrast(passed)", list(page.passed))
    if not faults:
        page.passed.update(looks)
    return faults


@pytest.mark.parametrize("name", pages())
def test_page(name, unfolded):
    page = unfolded(name)
    prose = page.evaluate("audit.prose()")
    assert not re.findall(r".{0,30}(?:\$|\\[(\[a-z]|\{cite|```|_\{).{0,30}", prose), "raw markup"
    assert page.locator("mjx-merror, .math:not(:has(mjx-container))").count() == 0
    assert page.locator("mjx-mtext[style*=red]").count() == 0, "an unknown command in a formula"
    assert not page.evaluate("audit.figures()")

    resize(page, PHONE)
    assert not page.evaluate("audit.phone()")

    # One audit, on a phone: whatever scrolls on a laptop does so there, and no type is larger.
    resize(page, SMALL_PHONE)
    page.evaluate("audit.thin()")
    assert not page.evaluate("audit.otherRules()")
    assert not faint_text(page)
    page.evaluate("audit.darken()")
    assert not faint_text(page)
    assert not page.faults


def test_faults_that_are_planted_in_a_page_are_found(unfolded):
    page = unfolded("chapters/01-growth")
    page.evaluate("""() => {
        const field = document.querySelector('[data-figure] input');
        field.addEventListener('input', event => event.stopPropagation());
        field.closest('figure').insertAdjacentHTML('afterend', '<img src="../../outside.png">');
    }""")
    assert any(fault.endswith("is dead") for fault in page.evaluate("audit.figures()"))

    resize(page, PHONE)
    page.add_style_tag(
        content="""#pst-back-to-top.btn { display: block !important; top: 0; height: 100%; }
        .ecolib-readouts { min-height: 0 !important; width: 1em; word-break: break-all; }
        .ecolib-readouts span { min-width: 0; }
        .ecolib-panels svg { max-width: 300px !important; }
        .ecolib-narrowed { font-size: 70% !important; }
        div.math mjx-mfrac { margin-left: 300px; }"""
    )
    found = " ".join(page.evaluate("audit.phone()"))
    for fault in ("is hidden", "height changes", "a label is only", "shrunk too far", "is cut off"):
        assert fault in found

    page.add_style_tag(content="[data-theme=light] article pre .kn { color: #ddd !important; }")
    page.add_style_tag(content="[data-theme=dark] #summary { background: #ccc; }")
    page.evaluate("audit.thin()")
    assert any(fault.startswith("image-alt") for fault in page.evaluate("audit.otherRules()"))
    (faint, *_) = faint_text(page)
    assert faint.startswith('color-contrast: <span class="kn"')
    page.add_style_tag(content="[data-theme=light] p a { color: #333; text-decoration: none; }")
    assert any(fault.startswith("link-in-text-block") for fault in faint_text(page))
    page.evaluate("audit.darken()")
    assert any("background color: #cccccc" in fault for fault in faint_text(page))
    assert any(fault.startswith("outside request") for fault in page.faults)


def test_formulas_of_other_shapes_than_the_books_are_fitted_too(visit, site, tmp_path):
    terms = " + ".join(f"a_{i} x^{i}" for i in range(9))
    formulas = [
        rf"y = \ln\left({terms}\right) \tag{{1.1}}",
        rf"\begin{{aligned}} y &= {terms} \\ z &= 1 \end{{aligned}} \tag{{1.2}}",
        rf"\begin{{align}} y &= {terms} \tag{{1.3}} \\ z &= 1 \tag{{1.4}} \end{{align}}",
        rf"f(x) = \begin{{cases}} {terms[:37]} & x > 0 \\ 0 & x \le 0 \end{{cases}}",
    ]
    (tmp_path / "page.html").write_text(
        f'''<!doctype html><base href="{site.as_uri()}/_static/">
        <link rel="stylesheet" href="styles/pydata-sphinx-theme.css">
        <script src="equations.js"></script>
        <link rel="stylesheet" href="site.css"><script defer src="mathjax/tex-chtml.js"></script>
        <article class="bd-article bd-content">
        <p>So <span class="math">\\(y = {terms}\\)</span>.</p>
        <details>{"".join(f'<div class="math">$${f}$$</div>' for f in formulas)}</details>'''
    )
    page = visit("file://", (tmp_path / "page.html").as_uri()[7:], viewport=LAPTOP)
    page.evaluate(f"() => {{ {AUDIT} }}")
    resize(page, PHONE)
    assert page.locator(".ecolib-narrowed").count() == len(formulas) + 1
    assert not page.evaluate("audit.phone()")
    resize(page, LAPTOP)
    assert page.locator(".ecolib-narrowed").count() == 0
