"""A ten-week edition, from the wheel, outside the checkout. Name a folder to keep it."""

import os
import re
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from urllib.parse import unquote, urlsplit

import matplotlib.pyplot as plt
from uv import find_uv_bin

from ecolib.book.publish._source import ROOT, pages

WEEKS = 6, 7, 1, 2, 3, 4, 5, 8, 14, 15
WELCOME = """# Welcome to the course

We start with [crowding](chapters/06-logistic.md), and leave
[the reservoir](chapters/12-reservoir.md) for another year.
"""
POND = """# The practice pond

These counts are made up, for practice with [chapter 6](chapters/06-logistic.md).

![The made-up counts](pond.png)

```{code-cell} ipython3
import numpy as np
import pandas as pd

from ecolib.book import Number, Slider, live_figure

counts = pd.read_csv("counts.csv")
```

Which rate will fit them?

```{code-cell} ipython3
def axes(ax):
    ax.set(xlim=(0, 30), ylim=(0, 120), xlabel="Days", ylabel="Animals")
    ax.plot(counts.day, counts.animals, "ko")


rate = Slider("Growth rate", [0.1, 0.2, 0.3, 0.4], default=0.2, unit="per day")


@live_figure("pond", setup=axes, controls={"r": rate})
def pond(ax, r):
    days = np.linspace(0, 30)
    ax.plot(days, 100 / (1 + 19 * np.exp(-r * days)))


pond
```

## Exercise P.1: Half full

At a rate of 0.3 per day, when do five animals become half of the hundred that the pond can hold?

```{code-cell} ipython3
half_full = Number(np.log(19) / 0.3, "days")
```

```{code-cell} ipython3
answer = ...
half_full.check(answer)
```

### Solution

```{code-cell} ipython3
half_full.check(np.log(95 / 5) / 0.3)
```
"""


def write_course(folder, released):
    sets = [next(p for p in pages() if p.startswith(f"exercises/{n:02}-")) for n in WEEKS]
    lines = ["title: Ecotoxicology 501", "author: The course team", "pages:", "  - welcome.md"]
    for week, page in enumerate(sets, start=1):
        listed = [page.replace("exercises", "chapters"), page, *["pond.md"] * (week == 1)]
        lines.append(f"  - Week {week}: [{', '.join(listed)}]")
    lines.append(f"solutions: [{', '.join(sets[:released])}]")
    (folder / "course.yml").write_text("\n".join(lines))
    return sets[:released]


def write_pages(folder):
    (folder / "welcome.md").write_text(WELCOME)
    (folder / "pond.md").write_text(POND)
    (folder / "counts.csv").write_text("day,animals\n0,5\n7,31\n14,76\n21,97\n28,99\n")
    plt.figure(figsize=(4, 2)).gca().bar([0, 7, 14, 21, 28], [5, 31, 76, 97, 99], width=4)
    plt.savefig(folder / "pond.png")


def broken_links(site):
    texts = {path.resolve(): path.read_text("utf-8") for path in site.rglob("*.html")}
    for path, text in texts.items():
        for link in map(urlsplit, re.findall(r'<a [^>]*?href="([^"{]+)"', text)):
            target = (path.parent / unquote(link.path)).resolve() if link.path else path
            anchor = link.fragment and f'id="{unquote(link.fragment)}"'
            if not link.scheme and not (target.exists() and anchor in texts.get(target, anchor)):
                yield f"{path.name}: {link.geturl()}"


def main(folder):
    settings = os.environ | {"VIRTUAL_ENV": str(folder / "env"), "PYTHONPATH": ""}

    def run(*command):
        subprocess.run(command, cwd=folder, env=settings, check=True, stdout=subprocess.DEVNULL)

    def timed(name, *arguments):
        start = time.perf_counter()
        run(folder / "env/bin/ecolib", *arguments, "--course", "course.yml")
        print(f"{name}: {time.perf_counter() - start:.0f} s", flush=True)

    uv = find_uv_bin()
    run(uv, "build", "-q", "--wheel", ROOT, "--out-dir", "dist")
    run(uv, "venv", "-q", "--clear", "--python", sys.executable, "env")
    run(
        uv, "pip", "install", "-q", "--compile-bytecode", f"{next(folder.glob('dist/*.whl'))}[book]"
    )
    write_pages(folder)
    for released, name in (1, "Site from nothing, with week 1"), (2, "Again, with week 2 too"):
        sets = write_course(folder, released)
        timed(name, "site", "site", "--work", "work")
        solved = [p for p in folder.glob("site/**/*.html") if b">Solution</su" in p.read_bytes()]
        assert set(solved) == {folder / f"site/{page}.html" for page in sets}, solved
        assert not (broken := list(broken_links(folder / "site"))), broken
    timed("Notebooks", "notebooks", "notebooks")
    timed("PDF", "pdf", "course.pdf", "--work", "work")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        (place := Path([*sys.argv[1:], scratch][0]).resolve()).mkdir(exist_ok=True)
        main(place)
