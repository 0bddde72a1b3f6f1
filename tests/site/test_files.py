"""What can be told from the site's files alone, and so without Chromium."""

import ast
import gzip
import os
import re
import shutil
import subprocess
import zipfile
from urllib.parse import unquote, urldefrag

import pytest
from book.building import JUPYTER_BOOK, contents
from catalogue import figures, labs_with_open_data, questions

from ecolib.answers import labs
from ecolib.book import Number, Question
from ecolib.book.publish._notebooks import notebook
from ecolib.book.publish._source import ROOT, has_notebook, pages, text_of

pytestmark = pytest.mark.slow
LABS = labs_with_open_data()
NOT_RUN = "were not at hand"


@pytest.fixture(scope="module")
def walked(site):
    """The text of every page that links lead to from the first."""
    found, waiting = {}, [site / f"{pages()[0]}.html"]
    while waiting:
        if (path := waiting.pop()) not in found:
            found[path] = path.read_text(encoding="utf-8")
            for link in re.findall(r'<a [^>]*href="(?!\w+:)([^"#][^"]*)"', found[path]):
                target = (path.parent / unquote(urldefrag(link).url)).resolve()
                assert target.is_file(), f"{path.name} links to {link}"
                waiting += [target] * (target.suffix == ".html")
    return {path.relative_to(site).with_suffix("").as_posix(): text for path, text in found.items()}


def test_walking_the_site_finds_every_page_that_was_written(walked):
    written = [*ROOT.glob("chapters/**/*.md"), *ROOT.glob("exercises/**/*.md")]
    assert set(pages()) == {path.relative_to(ROOT).with_suffix("").as_posix() for path in written}
    decks = {f"slides/{page[9:]}" for page in pages() if re.match(r"chapters/\d", page)}
    assert set(walked) - {"search", "genindex", "py-modindex"} == set(pages()) | decks


def shown_in(text):
    return set(re.findall(r'data-figure="([^"]+)"', text))


def made_on(some):
    source = "".join(map(text_of, filter(has_notebook, some)))
    return set(re.findall(r'live_figure\(\s*"([^"]+)"', source))


def check_weight(name, text):
    assert len(gzip.compress(text.encode())) < 1_500_000, name
    assert "jupyter.widget" not in text, name
    assert f"{ROOT}/" not in text, name


def test_every_figure_is_shown(walked):
    shown = shown_in("".join(walked.values()))
    run = [page for page in pages() if not (page in LABS and NOT_RUN in walked[page])]
    assert shown == {figure.id for figure in figures().values()} | made_on(run)


def test_pages_are_light_and_hold_no_widget_or_local_path(walked):
    for name, text in walked.items():
        check_weight(name, text)


def test_the_downloads_are_the_notebooks_that_are_handed_out(site):
    archive = zipfile.ZipFile(site / "_notebooks" / "ecolib-notebooks.zip")
    (wheel,) = (site / "_notebooks").glob("*.whl")
    assert archive.read(f"daphnia/{wheel.name}") == wheel.read_bytes()
    running = (site / "chapters/appendices/running.html").read_text("utf-8")
    assert all(f'_notebooks/{name}"' in running for name in (wheel.name, "ecolib-notebooks.zip"))
    for page in filter(has_notebook, pages()):
        assert archive.read(f"daphnia/{page}.ipynb").decode() == notebook(page, together=True)
        assert (site / "_notebooks" / f"{page}.ipynb").read_text("utf-8") == notebook(page)


@pytest.mark.parametrize("page", [page for page in pages() if "/labs/" in page])
def test_with_its_data_a_lab_has_results_figures_and_answer_boxes(page, site_of):
    text = (site_of(page) / f"{page}.html").read_text(encoding="utf-8")
    assert 'class="ecolib-answer' in text
    assert NOT_RUN not in text
    assert made_on([page]) <= shown_in(text)
    check_weight(page, text)


@pytest.mark.skipif("ECOLIB_SITE" in os.environ, reason="it compares two builds of its own")
def test_jupyter_book_builds_the_same_site(site, no_data, tmp_path):
    runs = "_build/work/html/runs"
    passing = shutil.ignore_patterns("*.draft", "*.part")  # of another test's build
    shutil.copytree(ROOT / runs, tmp_path / runs, ignore=passing)  # so that no page need run again
    command = [*JUPYTER_BOOK, "build", ".", "--path-output", tmp_path]
    subprocess.run(command, cwd=ROOT, env=os.environ | no_data, check=True)
    ours, theirs = contents(site), contents(tmp_path / "_build" / "html")
    assert set(ours) == set(theirs)
    assert "_static/runtime/checks.zip" in theirs or not os.environ.get("ECOLIB_REQUIRE_TOOLS")
    # The order of an index depends on which pages were read together.
    loose = {"searchindex.js", ".ecolib-site.json"}
    assert not [name for name in set(ours) - loose if ours[name] != theirs[name]]


@pytest.mark.usefixtures("site")
def test_without_data_or_solutions_the_site_says_how_to_get_more_and_shows_none(build, tmp_path):
    last_line = build("site", tmp_path, "--no-solutions").splitlines()[-1]
    assert all(word in last_line for word in ("ecolib data", *LABS))
    assert (tmp_path / ".nojekyll").exists()
    for page in pages():
        text = (tmp_path / f"{page}.html").read_text(encoding="utf-8")
        assert "<summary>Solution" not in text
        assert (NOT_RUN in text) == (page in LABS)
        assert page not in LABS or "cell_output" not in text
    wheel = zipfile.ZipFile(next(tmp_path.glob("_notebooks/*.whl")))
    assert not [
        n for n in wheel.namelist() if n.endswith(".md") and b"\n### Solution" in wheel.read(n)
    ]
    check_sealed(wheel)


def check_sealed(wheel):
    """The keys hold no code, and each question gives the replies of the one that it stands for."""
    sealed = {}
    for name in (name for name in wheel.namelist() if name.startswith("ecolib/answers/")):
        kinds = {type(node) for node in ast.walk(ast.parse(wheel.read(name)))}
        assert not kinds & {ast.FunctionDef, ast.Lambda, ast.BinOp}, name
        if not name.endswith("__init__.py"):
            exec(wheel.read(name), sealed.setdefault(name[15:-3], {}))
    pairs = [(q, sealed[name.split(".")[0]][name.split(".")[1]]) for name, q in questions().items()]
    for lab in labs.__all__:
        ours, theirs = getattr(labs, lab)(), next(m[lab] for m in sealed.values() if lab in m)()
        for name in (name for name in dir(ours) if not name.startswith("_")):
            if "without the lab's data" in getattr(theirs, name).feedback(1).message:
                assert lab != "Mixtures"
            else:
                pairs.append((getattr(ours, name), getattr(theirs, name)))
    for ours, theirs in pairs:
        assert isinstance(theirs, Question)
        assert not hasattr(theirs, "answer")
        near = [ours.answer * k for k in (1.002, 1.02, 1.2, -1)] if type(ours) is Number else []
        for answer in (..., "x", ours.answer, *ours.slips.values(), *near):
            assert theirs.feedback(answer) == ours.feedback(answer)


def test_no_homework_is_published(site):
    wheel = zipfile.ZipFile(next(site.glob("_notebooks/*.whl")))
    names = [*wheel.namelist(), *(path.relative_to(site).as_posix() for path in site.rglob("*"))]
    assert not [name for name in names if re.search(r"(^|/)(homework|private)/", name)]
