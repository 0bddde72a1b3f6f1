"""How often a search puts the right section first in the site, which is built as by `make book`.

The baseline is Pagefind, given the same sections. It is tried only if it is installed.
"""

import asyncio
import html
import importlib.util
import json
import os
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from playwright.sync_api import sync_playwright

SITE = Path(os.environ.get("ECOLIB_SITE", "_build/html")).resolve()
LINES = Path(__file__).with_name("search_queries.txt").read_text("utf-8").splitlines()
QUERIES = dict(line.split(" | ") for line in LINES if not line.startswith("#"))
OURS = "queries => queries.map(query => Search.rank(query).hits.map(hit => hit.address))"
PAGEFIND = """queries => import("/pagefind.js").then(async pagefind => {
    await pagefind.options({ranking: {pageLength: 0.3, termFrequency: 0.5}});  // best of three
    const found = [];
    for (const query of queries) {
        const best = (await pagefind.search(query)).results.slice(0, 25);
        found.push((await Promise.all(best.map(hit => hit.data()))).map(hit => hit.url));
    }
    return found;
})"""


async def index_for_pagefind(folder):
    from pagefind.index import IndexConfig, PagefindIndex

    pages = json.loads((SITE / "searchindex.js").read_text("utf-8").partition(" = ")[2])["pages"]
    async with PagefindIndex(config=IndexConfig(output_path=folder)) as index:
        for page, parts in pages.items():
            weight = 0.7 if re.search("exercises/|appendices/", page) else 1
            weight = 0.4 if re.search("glossary|symbols|index|biblio|differences", page) else weight
            for part in parts:
                title, text = (html.escape(part[key]) for key in ("title", "text"))
                content = (
                    f'<html lang="en"><body><h1 data-pagefind-weight="{3 * weight}">{title}</h1>'
                    f'<p data-pagefind-weight="{weight}">{text} {part["code"]}</p></body></html>'
                )
                content = re.sub("[\ue000-\ue002]", "", content)
                await index.add_html_file(url=f"/{page}.html#{part['id']}", content=content)


def report(name, found):
    def within(places):
        for hits, right in zip(found, QUERIES.values(), strict=True):
            best = [hit.replace(".html", "") for hit in hits if "/reference" not in hit][:places]
            yield any(place in hit for hit in best for place in right.split())

    print(f"{name}: first for {sum(within(1))} of {len(found)}, top three for {sum(within(3))}")


if __name__ == "__main__":
    if "ECOLIB_SITE" not in os.environ:
        command = [sys.executable, "-m", "ecolib", "site", SITE, "--work", "_build/work"]
        subprocess.run(command, check=True)
    with tempfile.TemporaryDirectory() as folder:
        if baseline := importlib.util.find_spec("pagefind"):
            asyncio.run(index_for_pagefind(folder))
        with sync_playwright() as playwright:
            page = playwright.chromium.launch(executable_path=shutil.which("chromium")).new_page()
            page.goto((SITE / "search.html").as_uri())
            report("Ours", page.evaluate(OURS, list(QUERIES)))
            page.evaluate("Object.values(ecolibSearch.pages).flat().forEach(p => p.see = [])")
            report("Ours, without the glossary's links", page.evaluate(OURS, list(QUERIES)))
            if baseline:  # which does not load from disk, so the browser is handed its files
                Path(folder, "start.html").touch()
                name = re.compile(r"http://localhost/([^?]*)")
                page.route(
                    name, lambda r: r.fulfill(path=Path(folder, name.match(r.request.url)[1]))
                )
                page.goto("http://localhost/start.html")
                report("Pagefind", page.evaluate(PAGEFIND, list(QUERIES)))
