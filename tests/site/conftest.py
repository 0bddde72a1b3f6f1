"""The built site, served on this machine under a sub-path, and a browser to read it with."""

import contextlib
import os
import threading
from functools import cache, partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

import pytest
from catalogue import labs_with_open_data
from playwright.sync_api import sync_playwright

# No request can leave this machine. And without a screen, a simulated GPU only takes time.
FLAGS = ["--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1", "--no-proxy-server"]
FLAGS += ["--disable-gpu"]


class QuietHandler(SimpleHTTPRequestHandler):
    def log_message(self, *_):
        pass


def given_site():
    given = os.environ.get("ECOLIB_SITE")
    return given and Path(given).resolve()


@pytest.fixture(scope="session")
def site(once, build):
    """Built as by ``make book`` without the labs' data, unless ECOLIB_SITE names a site to test."""
    return given_site() or once("site", lambda folder: build("site", folder)).resolve()


@pytest.fixture(scope="session")
def lab_site(reference_data, once, build):
    """The labs that need open data, built with them."""
    make = partial(build, "site", labs=labs_with_open_data())
    return given_site() or once("lab-site", make).resolve()


@pytest.fixture
def site_of(request):
    """``site_of(page)`` is the site that shows this page with its results."""
    labs = labs_with_open_data()
    return lambda page: request.getfixturevalue("lab_site" if page in labs else "site")


@pytest.fixture(scope="session")
def address_of():
    """``address_of(folder)`` serves the folder."""
    with contextlib.ExitStack() as stack:

        @cache
        def serve(folder):
            handler = partial(QuietHandler, directory=folder.parent)
            server = stack.enter_context(ThreadingHTTPServer(("127.0.0.1", 0), handler))
            threading.Thread(target=server.serve_forever, daemon=True).start()
            stack.callback(server.shutdown)
            return f"http://127.0.0.1:{server.server_port}/{folder.name}/"

        yield serve


@pytest.fixture(scope="session")
def address(site, address_of):
    return address_of(site)


@pytest.fixture(scope="module")
def browser(program):
    chromium = program("chromium-headless-shell", "chromium", "chromium-browser", "google-chrome")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium, args=FLAGS)


@pytest.fixture
def visit(browser):
    """Open a page. Requests outside `within`, and all errors, go in its `.faults`.

    It has a profile of its own, unless it is given a `tab` to use.
    """
    with contextlib.ExitStack() as stack:

        def open_page(within, path, tab=None, **options):
            page = tab or stack.enter_context(browser.new_context(**options)).new_page()
            page.faults = faults = []

            def watch(request):
                if not request.url.startswith((within, "blob:", "data:")):
                    faults.append(f"outside request: {request.url}")

            listeners = {
                "request": watch,
                "pageerror": lambda error: faults.append(f"script error: {error}"),
                "response": lambda reply: reply.status < 400 or faults.append(reply.url),
            }
            for event, listener in listeners.items():
                page.on(event, listener)
                stack.callback(page.remove_listener, event, listener)
            page.goto(within + path)
            if options.get("java_script_enabled", True):
                page.evaluate("() => window.MathJax?.startup?.promise")
            return page

        yield open_page
