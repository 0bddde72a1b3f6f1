"""Her progress through the built site, and her work as a file and as a notebook."""

import json
import re
from urllib.parse import urlsplit

import nbformat
import pytest
from book.workbench import box, enter
from catalogue import code_of
from playwright.sync_api import expect

from ecolib.answers import chapter3

pytestmark = [pytest.mark.slow, pytest.mark.browser]
SET, OVERVIEW = "exercises/03-characteristic", "chapters/appendices/your-work.html"
STORED = "() => ({...localStorage})"
MARKUP = '<img src=x onerror="document.title = 0"> "λ" \\'
RIGHT = {"correct": True, "message": "Right."}
SOLUTION = [cell for cell in code_of(SET) if "def own_rate" in cell][1].partition("key.")[0]
DERIVED = 'import sympy as sp\nT, J = sp.symbols("T J")\nanswer = sp.exp(J / T) / T'
# As the first release to keep her work stored it.
WORK = {
    f"{SET}:one_brood:answer": {"text": "ln(0.25)/10", "solved": True, "verdict": RIGHT},
    f"{SET}:two_clones:answer": {"text": "c", "solved": True},
    f"{SET}:late_broods:answer": {"text": MARKUP},
    f"{SET}:among_fish:code": {"text": "print(1)"},
    f"{SET}:replacement:code": {"text": DERIVED, "solved": True, "verdict": RIGHT},
    f"{SET}:own_rate:code": {"text": SOLUTION, "solved": True, "verdict": RIGHT},
    f"{SET}:withdrawn:answer": {"text": "42", "solved": True},
}


def file_of(boxes, **changes):
    return json.dumps({"format": "ecolib-work", "version": 1, "boxes": boxes} | changes).encode()


def load(page, content):
    """Choose a file, and return what she is told."""
    file = {"name": "work.json", "mimeType": "application/json", "buffer": content}
    status = page.locator("#ecolib-transfer [role=status]")
    status.evaluate("line => line.textContent = ''")
    page.locator("#ecolib-transfer [type=file]").set_input_files(file)
    expect(status).not_to_be_empty()
    return status.text_content()


def download(page, label):
    with page.expect_download() as started:
        page.get_by_role("button", name=label).click()
    return started.value.path().read_bytes()


@pytest.fixture
def page(visit, address):
    """The page of her work, in a browser that holds some."""
    page, root = visit(address, OVERVIEW), urlsplit(address).path
    old = {f"ecolib:{root}{id}": json.dumps(entry | {"version": 1}) for id, entry in WORK.items()}
    old[f"ecolib:/another-book/{SET}:by_hand:answer"] = '{"version": 1, "solved": true}'
    page.evaluate("old => Object.assign(localStorage, old) && null", old)
    page.reload()
    yield page
    assert not page.faults


def test_one_page_and_the_contents_count_what_she_has_solved(page, site):
    asked = [
        set(re.findall(r'data-question="(\w*)"', path.read_text(encoding="utf-8")))
        for path in site.rglob("*.html")
    ]
    overview = page.locator("#ecolib-overview")
    expect(overview).to_contain_text(f"solved 4 of the book’s {sum(map(len, asked))} questions")
    expect(overview.locator("li")).to_have_count(sum(map(bool, asked)))
    expect(overview.locator("[data-state=solved]")).to_have_text(["3.2", "3.4", "3.6"])
    expect(overview.locator("[data-state=begun]")).to_have_text(["3.3", "3.7"])
    count = page.locator(".bd-docs-nav a", has_text="for chapter 3").locator(".ecolib-count")
    expect(count).to_have_text("4/9")

    overview.get_by_role("link", name="Exercise 3.8").click()
    page.wait_for_url(f"**/{SET}.html#exercise-3-8-*")
    expect(box(page, "own_rate", "code").get_by_role("textbox")).to_have_value(SOLUTION)
    enter(box(page, "short_experiment"), "d")
    expect(count).to_have_text("5/9")


def test_her_work_goes_to_another_computer_and_another_address(page, visit, site):
    saved = download(page, "Save my work")
    assert json.loads(saved)["boxes"].keys() == WORK.keys()
    other = visit(f"{site.as_uri()}/", OVERVIEW)
    assert load(other, saved) == "Loaded your work in 7 boxes."
    assert "nothing that is not here" in load(other, saved)
    expect(other.locator("#ecolib-overview")).to_contain_text("solved 4 of")
    assert json.loads(download(other, "Save my work"))["boxes"] == json.loads(saved)["boxes"]


def test_loading_asks_before_it_replaces_anything_and_shows_text_as_text(page):
    before = page.evaluate(STORED)
    theirs = {
        f"{SET}:one_brood:answer": {"text": MARKUP, "time": 2e12},
        f"{SET}:two_clones:answer": {"text": "a"},
        f"{SET}:by_hand:answer": {"text": "0.6"},
        f"{SET}:own_rate:code": {},
    }
    assert "In 2 boxes the file differs" in load(page, file_of(theirs))
    clash = page.get_by_role("group", name="Exercise 3.2")
    expect(clash.locator("pre")).to_have_text(["ln(0.25)/10", MARKUP])
    page.get_by_role("button", name="Cancel").click()
    assert page.evaluate(STORED) == before

    load(page, file_of({f"{SET}:late_broods:answer": {"text": "0.254", "solved": True}}))
    expect(page.get_by_label("Take the file’s")).to_be_checked()

    load(page, file_of(theirs))
    clash.get_by_label("Take the file’s").check()
    page.get_by_role("button", name="Load, as chosen").click()
    now = json.loads(download(page, "Save my work"))["boxes"]
    texts = {id: entry["text"] for id, entry in WORK.items()}
    texts |= {f"{SET}:one_brood:answer": MARKUP, f"{SET}:by_hand:answer": "0.6"}
    assert {id: entry["text"] for id, entry in now.items()} == texts
    assert now[f"{SET}:one_brood:answer"]["right"] == "ln(0.25)/10"


def test_a_file_that_cannot_be_loaded_whole_changes_nothing(page):
    before, good = page.evaluate(STORED), {f"{SET}:by_hand:answer": {"text": "0.6"}}
    last = f"{SET}:other_root:answer"
    for content, told in [
        (b"", "damaged"),
        (file_of(good)[:-2], "damaged"),
        (file_of(good).replace(b"0.6", b"0\xff6"), "damaged"),
        (b"null", "not saved from this page"),
        (b'{"cells": []}', "not saved from this page"),
        (file_of(good, version=2), "later edition"),
        (file_of([]), "damaged"),
        (file_of(good | {last: {"text": 7}}), "damaged"),
        (file_of(good | {last: {"verdict": None}}), "damaged"),
        (file_of(good | {"no box": {"text": "7"}}), "damaged"),
        (file_of(good | {last: {"text": "7" * 6_000_000}}), "no room"),
    ]:
        assert re.search(f"{told}.*Nothing has been changed", load(page, content))
        assert page.evaluate(STORED) == before


def test_a_set_downloads_as_a_notebook_in_which_her_answers_get_the_same_verdicts(page, capsys):
    notebook = nbformat.reads(download(page, "Notebook of Exercises for chapter 3").decode(), 4)
    nbformat.validate(notebook)
    names, verdicts = {"key": chapter3}, {}
    for cell in notebook.cells:
        if cell.cell_type == "code" and (found := re.search(r"key\.(\w+)\.check", cell.source)):
            exec(cell.source, names)
            verdicts[found[1]] = capsys.readouterr().out, names["answer"]
    right = {name for name, (told, _) in verdicts.items() if told.startswith("Right")}
    assert right == {"one_brood", "two_clones", "replacement", "own_rate"}
    assert verdicts["late_broods"][1] == MARKUP
    assert verdicts["by_hand"][1] is verdicts["among_fish"][1] is ...
    assert notebook.cells[-1].source.endswith("42")


def test_sympy_is_typeset_and_the_next_exercise_has_its_own_box(page, address):
    page.goto(f"{address}{SET}.html")
    page.evaluate("() => MathJax.startup.promise")
    page.locator("#exercise-3-5-the-false-root").locator(
        "summary", has_text="Work it out in Python"
    ).click()
    scratch = box(page, "other_root", "code")
    root = "0.05 + sp.LambertW(-0.6 * sp.exp(-0.6), -1) / 12"
    source = f"import sympy as sp\nprint('$x$')\ndisplay([sp.log(2)])\nanswer = {root}"
    assert enter(scratch, source)[0]
    expect(scratch.locator("pre mjx-container")).to_have_count(2)
    expect(scratch.locator("pre")).to_contain_text(
        re.compile(r"\$x\$.*ln.*answer = .*0\.0789", re.S)
    )
    page.reload()
    expect(scratch.get_by_role("textbox")).to_have_value(source)
    expect(box(page, "replacement", "code").get_by_role("textbox")).to_have_value(DERIVED)
    cells = json.loads(download(page, "Download this set"))["cells"]
    assert f"{source}\n\n\nkey.other_root.check(answer)" in ["".join(c["source"]) for c in cells]
