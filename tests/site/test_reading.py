"""The ways in which people read the site: from disk, by keyboard, on a phone, without script."""

import json

import pytest
import yaml
from playwright.sync_api import expect

from ecolib.book.publish._source import ROOT
from ecolib.logistic import Population

pytestmark = [pytest.mark.slow, pytest.mark.browser]


def test_from_a_folder_on_disk_a_slider_moves_by_keyboard_to_the_model(visit, site):
    page = visit(f"{site.as_uri()}/", "chapters/06-logistic.html")
    figure = page.locator("[data-figure=cadmium-1]")
    figure.get_by_label("Growth rate r").press("ArrowRight")
    dose = Population(0.32, 147, 0.018).extinction_concentration()
    expect(figure.locator(".ecolib-readouts")).to_contain_text(f"Extinction at: {dose:.1f} µg/l")
    expect(page.locator("mjx-container").first).to_be_visible()
    assert not page.faults


def test_without_script_the_picture_stays_and_the_dead_controls_go(visit, address):
    page = visit(address, "chapters/welcome.html", java_script_enabled=False)
    expect(page.locator(".ecolib-live path").first).to_be_visible()
    expect(page.locator(".ecolib-controls")).to_be_hidden()


def test_on_a_phone_the_front_door_leads_in_and_the_menu_opens(visit, address):
    page = visit(address, "chapters/welcome.html", viewport={"width": 360, "height": 740})
    page.goto(address)
    page.wait_for_url("**/welcome.html")
    page.locator(".bd-header-article .primary-toggle").click()
    expect(page.locator(".bd-sidebar-primary a", has_text="7. Harvest")).to_be_in_viewport()
    page.mouse.click(350, 400)
    page.locator(".bd-header-article .secondary-toggle").click()
    choice = page.locator(".bd-sidebar-secondary a", has_text="The road ahead")
    choice.click()
    expect(choice).not_to_be_in_viewport()
    expect(page.locator("#the-road-ahead > h2")).to_be_in_viewport()


def test_the_dark_theme_recolours_a_figure(visit, address):
    colours = [
        visit(address, "chapters/welcome.html", color_scheme=scheme)
        .locator(".ecolib-live path")
        .first.evaluate("path => getComputedStyle(path).stroke")
        for scheme in ("light", "dark")
    ]
    assert colours[0] != colours[1]


@pytest.mark.parametrize("from_disk", [False, True])
def test_the_download_button_gives_a_notebook(from_disk, visit, address, site):
    page = visit(f"{site.as_uri()}/" if from_disk else address, "exercises/06-logistic.html")
    with page.expect_download() as download:
        page.locator(".btn-download-notebook-button").click()
    assert download.value.suggested_filename == "06-logistic-exercises.ipynb"
    text = download.value.path().read_text(encoding="utf-8")
    assert json.loads(text)["nbformat"] == 4
    assert (f"]({address}chapters/06-logistic.html)" in text) != from_disk


def test_search_finds_a_chapter(visit, address):
    page = visit(address, "search.html?q=Tomlinson")
    expect(page.locator("#search-results")).to_contain_text("Harvest under stress")
    assert not page.faults


def test_in_the_dark_theme_a_page_prints_dark_on_light(visit, address):
    page = visit(address, "chapters/welcome.html", color_scheme="dark")
    brightness = """() => ['article p', '.ecolib-panels text'].map(part => {
        const style = getComputedStyle(document.querySelector(part));
        return Number((part.endsWith('p') ? style.color : style.fill).match(/\\d+/)[0]);
    })"""
    assert min(page.evaluate(brightness)) > 180
    page.emulate_media(media="print")
    page.wait_for_function(f"Math.max(...({brightness})()) < 80")
    page.emulate_media(media="screen")
    page.wait_for_function(f"Math.min(...({brightness})()) > 180")


def test_a_button_fills_the_screen_with_one_figure(visit, address):
    page = visit(address, "chapters/welcome.html", viewport={"width": 1366, "height": 768})
    panel = page.locator(".ecolib-panels svg").first
    usual = panel.bounding_box()["width"]
    page.get_by_role("button", name="Full screen").click()
    page.wait_for_function("document.fullscreenElement?.querySelector('.ecolib-live')")
    assert panel.bounding_box()["width"] > 1.5 * usual
    for part in page.locator(".ecolib-stage :is(svg, input, button, .ecolib-caption)").all():
        expect(part).to_be_in_viewport(ratio=1)
    expect(page.locator(".ecolib-caption")).to_have_text(page.locator("figcaption").inner_text())
    size = page.locator(".ecolib-readouts").evaluate("part => getComputedStyle(part).fontSize")
    assert float(size.removesuffix("px")) > 24
    page.get_by_role("button", name="Leave full screen").click()
    page.wait_for_function("!document.fullscreenElement")
    expect(panel).to_have_css("width", f"{usual:.0f}px")


def test_a_link_to_a_figure_that_has_moved_leads_to_it(visit, address):
    settings = yaml.safe_load((ROOT / "_config.yml").read_text(encoding="utf-8"))
    moved = settings["sphinx"]["config"]["ecolib_moved"]["chapters/09-crowding"]
    anchor = next(anchor for anchor in moved if anchor.startswith("figure-"))
    page = visit(address, "chapters/welcome.html")
    page.goto(f"{address}chapters/09-crowding.html#{anchor}")
    expect(page.locator(f"figure#{anchor}")).to_be_attached(timeout=60_000)
