"""A handed-out notebook in real JupyterLab."""

import json
import os
import re
import subprocess
import sys
import time

import pytest
from playwright.sync_api import expect

from ecolib.book.publish._notebooks import notebook
from ecolib.logistic import CADMIUM

pytestmark = [pytest.mark.slow, pytest.mark.browser]
REOPEN = """async () => {
    const panel = jupyterapp.shell.currentWidget;
    await panel.context.save();
    await panel.sessionContext.shutdown();
    panel.dispose();
    const kernelPreference = {shouldStart: false, canStart: false};
    const again = await jupyterapp.commands.execute(
        'docmanager:open', {path: 'welcome.ipynb', kernelPreference});
    await again.revealed;
    const cells = again.content.widgets;
    await again.content.scrollToItem(cells.findLastIndex(cell => cell.model.type === 'code'));
}"""


@pytest.fixture
def lab(browser, tmp_path):
    """The address and token of a JupyterLab that holds the welcome page."""
    (tmp_path / "welcome.ipynb").write_text(notebook("chapters/welcome"), encoding="utf-8")
    private = {f"JUPYTER{name}_DIR": str(tmp_path) for name in ("_RUNTIME", "_CONFIG", "_DATA")}
    options = ["--no-browser", "--allow-root", "--ip=127.0.0.1", "--expose-app-in-browser"]
    options += [
        "--LabApp.news_url=None",
        "--LabApp.extension_manager=readonly",
        "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
    ]
    command = [sys.executable, "-m", "jupyterlab", *options]
    with subprocess.Popen(command, cwd=tmp_path, env=os.environ | private) as server:
        try:
            while not list(tmp_path.glob("jpserver-*-open.html")):
                assert server.poll() is None, "JupyterLab stopped"
                time.sleep(0.2)
            details = json.loads(next(tmp_path.glob("jpserver-*.json")).read_text())
            yield details["url"], details["token"]
        finally:
            server.terminate()


def test_a_slider_moves_the_model_and_a_saved_notebook_keeps_it_as_she_left_it(lab, visit):
    url, token = lab
    page = visit(url, f"lab/tree/welcome.ipynb?token={token}")
    page.wait_for_function(
        """() => window.jupyterapp?.shell.currentWidget?.sessionContext?.session?.kernel
            ?.status === 'idle'""",
        timeout=120_000,
    )
    page.evaluate("() => { jupyterapp.commands.execute('notebook:run-all-cells') }")
    page.locator(".jp-CodeCell").last.scroll_into_view_if_needed()
    readouts = page.locator(".ecolib-readouts")
    expect(readouts).to_contain_text(f"{CADMIUM.equilibrium(8):.0f} animals", timeout=120_000)
    before = page.locator(".ecolib-live").first.inner_html()
    first = page.locator(".jp-RenderedImage img").get_attribute("src")

    for _ in range(5):
        page.locator(".noUi-handle").first.press("ArrowRight")

    expect(readouts).to_contain_text(f"{CADMIUM.equilibrium(8.5):.0f} animals", timeout=60_000)
    assert page.locator(".ecolib-live").first.inner_html() != before
    picture, words = page.locator(".jp-RenderedImage img"), page.locator(".ecolib-still")
    left = re.compile(rf"8\.5 µg/l.*{CADMIUM.equilibrium(8.5):.0f} animals.*Added", re.DOTALL)
    expect(words).to_contain_text(left, timeout=60_000)
    assert picture.get_attribute("src") != first
    last = picture.get_attribute("src")
    expect(picture).to_be_hidden()
    expect(words).to_be_hidden()

    page.evaluate(REOPEN)
    error = page.get_by_text(re.compile("Loading widget|model not found"))
    expect(error).to_be_attached(timeout=60_000)
    expect(picture).to_be_visible()
    expect(picture).to_have_attribute("src", last)
    expect(words).to_be_visible()
    expect(words).to_contain_text(left)
    expect(error).to_be_hidden()

    page.evaluate(
        "() => { jupyterapp.commands.execute('notebook:export-to-format', {format: 'html'}) }"
    )
    with page.expect_download(timeout=120_000) as export:
        page.locator(".jp-Dialog .jp-mod-accept").click()
    page = visit("about:", "blank")
    page.route("**/*", lambda route: route.abort())  # the export asks other hosts for scripts
    page.set_content(export.value.path().read_text(encoding="utf-8"))
    expect(page.locator(".jp-RenderedImage img")).to_have_attribute("src", last)
    shown = page.locator(".jp-OutputArea:has(.ecolib-still)").inner_text()
    assert left.search(shown)
    assert "<" not in shown
