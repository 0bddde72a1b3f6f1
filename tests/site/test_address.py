"""A figure's values are kept in the page's address. The page is a small one, read from disk."""

from urllib.parse import parse_qsl, urlsplit

import pytest
from playwright.sync_api import expect

from ecolib.book import Dropdown, LiveFigure, Slider
from ecolib.book.live._site_figure import site_html
from ecolib.book.publish._source import PACKAGE

pytestmark = [pytest.mark.slow, pytest.mark.browser]
USUAL = ["0.2 fed", "0.4 fed", "1 None"]


def shows(id, **controls):
    def draw(ax, **values):
        return {"Is": " ".join(map(str, values.values()))}

    return LiveFigure(id, draw, lambda ax: ax.set_axis_off(), controls)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    rate = Slider("Rate", [-0.1, 0.2, 0.4, 1], 0.2)
    growth = shows("growth", r=rate, food=Dropdown("Food", {"Well": "fed", "Ill": "fed & starved"}))
    other = shows("other", n=Slider("N", [1, 2], 1), cap=Dropdown("Cap", {"no": None, "yes": (1,)}))
    static = PACKAGE / "book" / "live" / "static"
    scripts = "".join(
        f"<script>{s.read_text('utf-8')}</script>" for s in sorted(static.glob("*.js"))
    )
    folder = tmp_path_factory.mktemp("address")
    (folder / "away.html").write_text("Away")
    (folder / "page.html").write_text(
        f'<meta charset="utf-8">{scripts}<a href="away.html">Away</a><a href="#end">End</a>'
        f"{site_html(growth)}<details>{site_html(growth(r=0.4))}</details>{site_html(other)}",
        encoding="utf-8",
    )
    return f"{folder.as_uri()}/"


def expect_values(page, values):
    expect(page.locator(".ecolib-readouts b")).to_have_text(values)


def query(page):
    return dict(parse_qsl(urlsplit(page.evaluate("location.href")).query))


def test_a_link_a_reload_and_back_all_restore_the_values(visit, folder):
    page = visit(folder, "page.html?kept=1")
    steps = page.evaluate("history.length")
    page.get_by_label("Cap").select_option("yes")
    page.get_by_label("Food").first.select_option("Ill")
    page.locator("body > details").evaluate("fold => fold.open = true")
    page.get_by_label("Rate").last.press("End")
    moved = ["0.2 fed & starved", "1.0 fed", "1 (1,)"]
    page.wait_for_url("**growth_2.r=1*")
    assert page.evaluate("history.length") == steps
    assert query(page) == {
        "kept": "1",
        **{"growth.r": "0.2", "growth.food": "fed & starved", "other.n": "1", "other.cap": "yes"},
        **{"growth_2.r": "1", "growth_2.food": "fed"},
    }
    linked = visit(folder, page.url.removeprefix(folder))
    expect_values(linked, moved)
    expect(linked.locator("#figure-growth_2")).to_be_in_viewport()
    page.reload()
    expect_values(page, moved)
    page.get_by_role("link", name="Away").click()
    page.wait_for_url("**/away.html")
    page.go_back()
    expect_values(page, moved)

    page.get_by_role("link", name="End").click()
    page.get_by_role("button", name="Reset").first.click()
    expect_values(page, [USUAL[0], *moved[1:]])
    page.wait_for_url(lambda address: "growth.r" not in address)
    page.go_back()
    expect_values(page, moved)
    assert not page.faults


def test_a_bad_value_gives_the_default_and_one_between_stops_the_nearer(visit, folder):
    page = visit(folder, "page.html#figure-other")
    expect_values(page, USUAL)
    expect(page.locator("#figure-other")).to_be_in_viewport()
    for one, two in [("", "%20"), ("abc", "NaN"), ("7", "-1"), ("%3Cb%3E", "%")]:
        page.goto(f"{folder}page.html?growth.r={one}&growth_2.r={two}&other.cap={one}&other.n=2")
        expect_values(page, [*USUAL[:2], "2 None"])
    page.goto(f"{folder}page.html?growth.r=0.35&growth_2.r=-1e-1&growth.food=1")
    expect_values(page, ["0.4 fed", "-0.1 fed", USUAL[2]])
    assert not page.faults


def test_a_restless_hand_stays_within_safaris_limit_and_the_last_value_is_kept(visit, folder):
    page = visit(folder, "away.html")
    page.clock.install()
    page.goto(f"{folder}page.html")
    page.evaluate("""() => {
        const [replace, field] = [history.replaceState, document.querySelector('input')];
        history.replaceState = (...given) => { calls += 1; replace.apply(history, given); };
        let moves = window.calls = 0;
        const hand = setInterval(() => {
            field.value = ++moves < 290 ? moves % 3 : (clearInterval(hand), 3);
            field.dispatchEvent(new Event('input', {bubbles: true}));
        }, 100);
    }""")
    page.clock.run_for(30_000)
    assert 30 < page.evaluate("calls") < 100
    assert query(page)["growth.r"] == "1"
