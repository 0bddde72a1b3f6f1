"""A lecturer's own edition: her file, the source that is made of it, and what is published."""

import json
from unittest import mock

import nbformat
import pytest
import yaml
from book.building import contents, everything

from ecolib.book.publish import _source
from ecolib.book.publish._build import build_site
from ecolib.book.publish._cli import main
from ecolib.book.publish._course import Course
from ecolib.book.publish._course_source import Edition
from ecolib.book.publish._handout import holds_solutions
from ecolib.book.publish._source import BIBLIOGRAPHY, BuildError

CHAPTER, SET = "chapters/06-logistic", "exercises/06-logistic"
PICTURE = '<svg xmlns="http://www.w3.org/2000/svg" width="9" height="9"/>'
WORK = "@book{hers, author={Nobody, A.}, title={Fleas}, publisher={None}, year={2001}}"
KEY = """from ecolib.book import Number
depth = Number(int(open("depths.txt").read()[0]))
next_week = Number(1)
"""
HERS = """---
date: 2024-01-02
---
# Our pond

![The pond](pond.svg) As {cite:t}`hers` says, see [the first set](../one.md), and not
[the third](../three.md#part). The "roster.csv" stays at home.

```{code-cell} ipython3
print("counted", open("../data/counts.csv").read())
```

## Exercise

```{code-cell} ipython3
from ecolib.book import Number

area = Number(7 * 1234.5, "m2")
```

```{code-cell} ipython3
import key

answer = ...
key.depth.check(answer)
```

```{code-cell} ipython3
answer = ...
area.check(answer)
```

### Solution

The quagga is in [this file](worked.txt).
"""


@pytest.fixture
def course(tmp_path):
    """Write a course file, with these other files beside it."""

    def write(text, files=None):
        for name, content in {"course.yml": text, **(files or {})}.items():
            (path := tmp_path / "hers" / name).parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return tmp_path / "hers" / "course.yml"

    return write


@pytest.mark.parametrize(
    ("text", "line", "words"),
    [
        ("", 1, "give lines such as"),
        (f"- {CHAPTER}", 1, "give lines such as"),
        ("title: A", 1, "no list of pages"),
        (f"title: A\npages: [{CHAPTER}\nsolutions: []", 2, "not YAML"),
        ("pages: [a]\ntitle: Week 1: growth", 2, "quotes round"),
        ("pages:\n\t- a", 2, "spaces"),
        ("pages: [a]\ntitle: \x07", 2, "not YAML"),
        (b"pages: [a]\ntitle: \xc9cologie", 2, "not UTF-8"),
        ("pages: [a]\nsolution: []", 2, "Did you mean solutions?"),
        ("pages: [a]\n\npages: [a]", 3, "given twice"),
        ("pages: [a]\ntitle: [A]", 2, "line of text"),
        ("pages: [a]\nauthor:", 2, "line of text"),
        ("title: A\npages: a", 2, "must be a list"),
        ("title: A\npages: []", 2, "must be a list"),
        ("pages: [a]\nsolutions: true", 2, "must be a list"),
        ("pages:\n- a\n- [b]", 3, "name of a page"),
        ("pages:\n- a\n- Week 1: b", 3, "'Week 1' must be a list"),
        ("pages:\n- Week 1:\n  - Monday: [a]", 3, "name of a page"),
        ("pages:\n- a\n- chapters/6-logistc", 3, f"Did you mean {CHAPTER}?"),
        ("pages:\n- a\n- 06", 3, f"Did you mean {CHAPTER}?"),
        ("pages:\n- a\n- wellcome.md", 3, "Did you mean welcome?"),
        ("pages:\n- a\n- Week 1: [./a.md]", 3, "listed already, on line 2"),
        ("pages:\n- a\n- ../b.md", 3, "outside"),
        ("pages:\n- a\n- /b.md", 3, "outside"),
        ("pages:\n- a\n- C:\\b.md", 3, "outside"),
        ("pages:\n- a\n- chapters/01-growth", 3, "needs the name"),
        ("pages:\n- a\n- search", 3, "needs the name"),
        ("pages:\n- a\n- index", 3, "opens the site"),
        ("pages:\n- Week 1:\n  - index", 3, "opens the site"),
        ("pages:\n- a\n- hw/private/key", 3, "a homework folder"),
        (f"pages: [a]\nsolutions:\n- {SET}", 3, "not under pages"),
        ("pages: [a]\nsolutions:\n- a\n- a.md", 4, "listed already"),
    ],
)
def test_a_mistake_is_named_with_its_line_and_nothing_is_written(text, line, words, course):
    names = (
        "a",
        "welcome",
        "search",
        "index",
        "chapters/01-growth",
        "hw/private/key",
        "hw/handouts/a",
    )
    file = course(text, {f"{name}.md": "# A" for name in names})
    out = file.parent.parent / "out"
    with pytest.raises(SystemExit) as stop:
        main(["site", str(out / "site"), "--work", str(out / "work"), "--course", str(file)])
    assert f"course.yml, line {line}: " in str(stop.value)
    assert words in str(stop.value)
    assert not out.exists()


def test_a_page_that_is_like_none_gets_no_suggestion(course):
    with pytest.raises(BuildError, match=r"no page chapters/99-whales, .*hers\.$"):
        Course(course("pages: [chapters/99-whales]"))


def test_all_mistakes_are_named_at_once(course):
    with pytest.raises(BuildError, match=r"line 1: .*\n.*line 2: .*\n.*line 3: "):
        Course(course("titel: A\npages: [a]\nsolutions: [b]"))


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("---\ntitle: a: b\n---\n# A", "line 1: .*a.md cannot be read"),
        ("# A\n```{code-cell}\n:tags: [a\n```", "a.md cannot be read: Code cell 1 at line 2"),
        ("No title", "a.md, line 1: the page needs a title"),
        ("# A\n[b](chapters/6-logistic.md)", f"a.md, line 2: .*Did you mean {CHAPTER}.md"),
        ("# A\n\n![b](b.png)", "a.md, line 3: there is no b.png"),
        ("# A\n![b](../b.png)", "a.md, line 2: ../b.png lies outside"),
        ("# A\n{cite:p}`fox197`", "a.md, line 2: .*Did you mean fox1970"),
        ("# A\n{cite:p}`hers`", "a.bib: the book has a key fox1970"),
        ("# A\n[b](a.html)", "needs the name a.html"),
        ("# A\n[b](hw/private/marks.csv)", "lies in a homework folder"),
        ("# A\n```{code-cell}\n%run 'key.py'\n```", "key.py would be published, with its answers"),
    ],
)
def test_so_is_a_mistake_in_her_page(text, words, course):
    files = dict.fromkeys(["a.html", "hw/private/marks.csv", "hw/handouts/a"], "")
    files["key.py"] = "from ecolib.book import Number\nq = Number(2)"
    files |= {"a.md": text, "a.bib": WORK + WORK.replace("hers", "fox1970")}
    with pytest.raises(BuildError, match=words):
        Edition(Course(course("pages: [a]", files)))


def test_her_order_and_weeks_are_kept_and_the_back_matter_follows(course, tmp_path):
    text = f"""title: 3.10
pages:
  - Week 1: [chapters/07-harvest.md, {BIBLIOGRAPHY}]
  - Week 2: [{CHAPTER}, {SET}]
  - chapters/appendices/glossary
solutions:
"""
    root = Edition(Course(course(text))).write(tmp_path / "root")
    back = ["glossary", "running", "your-work", "symbols", "figure-index", "bibliography"]
    pages = ["index", "chapters/07-harvest", CHAPTER, SET]
    assert _source.pages(root) == pages + [f"chapters/appendices/{name}" for name in back]
    assert yaml.safe_load((root / "_config.yml").read_bytes())["title"] == "3.10"
    week = yaml.safe_load((root / "_toc.yml").read_bytes())["parts"][1]
    chapter = {"file": f"{CHAPTER}.md", "sections": [{"file": f"{SET}.md"}]}
    assert week == {"caption": "Week 2", "chapters": [chapter]}


def test_a_link_to_what_is_left_out_becomes_its_words_and_code_is_left_alone(course):
    code = "`[a](gone.md)` $[a](b.md)$\n```python\nf[0](gone.md)\n```\n"
    links = f"[$[0, 1]$\nhere]({SET}.md#x), [](later.md), [it]({CHAPTER}#y)"
    files = {"a.md": f"# A\n{code}{links}", "later.md": "# Week 9"}
    made = Edition(Course(course(f"pages: [a, {CHAPTER}]", files))).files
    assert made["a.md"].decode() == f"# A\n{code}$[0, 1]$\nhere, Week 9, [it]({CHAPTER}.md#y)"
    assert b"06-logistic.md" not in made[f"{CHAPTER}.md"]
    assert "later.md" not in made


def test_an_underlined_heading_is_a_heading(course):
    head = "---\na: 1\n\nb: 2\n---\n\n"
    files = {"a.md": f"{head}A\n==\n\nSolution\n---\nzebra"}
    made = Edition(Course(course("pages: [a]", files))).files["a.md"].decode()
    assert _source.without_solutions(made).strip() == f"{head}# A"


def test_her_notebooks_are_pages_and_her_comments_are_her_own(course):
    pasted = {"a b.png": {"image/png": "AAAA"}}
    cell = nbformat.v4.new_markdown_cell("# B\n![](attachment:a%20b.png)", attachments=pasted)
    files = dict.fromkeys(
        ["b.ipynb", "c.ipynb"], nbformat.writes(nbformat.v4.new_notebook(cells=[cell]))
    )
    files["a.md"] = "# A\n[b](b.ipynb) [c](c.ipynb)<!-- [It](d.txt)\nis 2 -->\n% or 3\n`<!-- -->`"
    made = Edition(Course(course("pages: [a, b]", files | {"d.txt": "2"}))).files
    assert made["a.md"] == b"# A\n[b](b.md) c\n\n\n`<!-- -->`"
    assert b"![](data:image/png;base64,AAAA)" in made["b.md"]
    assert not {"b.ipynb", "c.ipynb", "d.txt"} & set(made)


@pytest.mark.parametrize(
    "heading",
    ["Solutions", "**Solution:**", "Solution 1", "Solution to 2", "Worked solution", "Answer (b)",
     "ANSWERS to exercise P.1", "Solution to the exercise", "Solution: by hand", "Answer key"],
)  # fmt: skip
def test_a_solution_is_withheld_however_it_is_headed(heading, tmp_path):
    assert "zebra" not in _source.without_solutions(f"# A\n## {heading}\nzebra")
    (path := tmp_path / "a.ipynb").write_text(json.dumps([f"## {heading}\nzebra"]))
    assert holds_solutions(path)


@pytest.mark.parametrize(
    "line",
    ["## Stock solutions", "## Solution of the equation", "**Solution.** It is 2",
     "Answer: 2", "<details><summary>Answer</summary>", "```{admonition} Solution",
     "```{code-cell}\n### BEGIN SOLUTION", "```{code-cell}\n:tags: [solution]",
     "```python\nNumber(2)", "````{note}\n```{code-cell}\nNumber(2)"],
)  # fmt: skip
def test_what_only_looks_like_one_is_kept_and_pointed_out(line, course, capsys):
    text = f"# A\nAnswer these, in a solution.\n{line}\nzebra"
    assert _source.without_solutions(text) == text
    Edition(Course(course("pages: [a]", {"a.md": text})))
    (said,) = capsys.readouterr().out.splitlines()
    assert f"{line.splitlines()[-1]!r} will be published" in said


def test_the_notebooks_follow_the_course_and_its_solutions(course, tmp_path, capsys):
    cells = [nbformat.v4.new_markdown_cell("# Mine"), nbformat.v4.new_code_cell("open('n.csv')")]
    mine = nbformat.writes(nbformat.v4.new_notebook(cells=cells))
    folder, other = tmp_path / "out", "exercises/07-harvest"

    def solved(text, *flags):
        file = course(text, {"mine.ipynb": mine, "n.csv": "1"})
        main(["notebooks", str(folder), "--course", str(file), *flags])
        return {name for name, text in contents(folder).items() if b"### Solution" in text}

    both = f"pages: [mine.ipynb, {SET}, {other}]\nsolutions: "
    assert solved(f"{both}[{SET}]") == {f"{SET}.ipynb"}
    assert json.loads((folder / "mine.ipynb").read_bytes())["cells"][-1]["cell_type"] == "code"
    assert (folder / "n.csv").read_text() == "1"
    assert solved(both, "--solutions") == {f"{SET}.ipynb", f"{other}.ipynb"}
    (folder / f"{SET}.ipynb").write_text('"### Solution"')
    assert solved(both) == {f"{SET}.ipynb"}
    assert "still holds solutions" in capsys.readouterr().out
    solved(f"pages: [{other}]")
    assert set(contents(folder)) == {".ecolib-notebooks.json", f"{other}.ipynb", f"{SET}.ipynb"}
    with pytest.raises(SystemExit, match="holds your course"):
        main(["notebooks", str(tmp_path / "hers"), "--course", str(tmp_path / "hers/course.yml")])


@pytest.mark.slow
def test_solutions_are_released_and_withdrawn_in_one_folder(course, small_book, tmp_path, capsys):
    sets = {
        name: f"See [three](three.md#part).\n\n## Part\n\n### Solution\n\nThe {beast} knows."
        for name, beast in {"one": "zebra", "two": "okapi", "three": "wombat"}.items()
    }
    root, site = small_book("A", **sets), tmp_path / "site"
    (root / "chapters/appendices").mkdir(parents=True)
    (root / f"{BIBLIOGRAPHY}.md").write_text("# Bibliography\n\n```{bibliography}\n```\n")
    (toc := root / "_toc.yml").write_text(f"{toc.read_text()}  - file: {BIBLIOGRAPHY}\n")
    files = {"week 1/pond.md": HERS, "week 1/pond.svg": PICTURE, "week 1/worked.txt": "tapir"}
    files |= {"week 1/roster.csv": "s001", "data/counts.csv": "4242", "mine.bib": WORK}
    files |= {"week 1/key.py": KEY, "week 1/depths.txt": "3 gnu"}
    pages = "title: Ponds & co\npages:\n- Week 1: [one, week 1/pond]\n- Week 2: [two]\n"
    words = {b"zebra", b"okapi", b"wombat", b"quagga", b"tapir", b"1234.5", b"s001"}
    words |= {b"3 gnu", b"depths.txt", b"next_week"}

    def published(solutions):
        file = course(f"{pages}solutions: [{solutions}]", files)
        before = contents(file.parent), contents(root)
        edition = Edition(Course(file, root))
        with mock.patch("ecolib.book.publish._keys.withhold"):  # of the real book: seconds
            build_site(site, tmp_path / "work", root=edition, solutions=edition.solutions)
        assert (contents(file.parent), contents(root)) == before
        found = everything(site)
        return {word.decode() for word in words if word in found}

    assert published("one, week 1/pond") == {"zebra", "quagga", "tapir"}
    capsys.readouterr()
    assert published("two") == {"okapi"}
    assert "Ran " not in capsys.readouterr().out
    page = (site / "week 1/pond.html").read_text(encoding="utf-8")
    for shown in ("Ponds &amp; co", "counted 4242", 'class="ecolib-answer', "Nobody", "pond.svg"):
        assert shown in page
    assert page.count('<form class="ecolib-answer') == 2
    assert "and not\nthe third. " in page
    assert (site / "data/counts.csv").read_text() == "4242"
    alone = (site / "_notebooks/week 1/pond.ipynb").read_text(encoding="utf-8")
    assert all(part in alone for part in ("attachment:0.svg", "Nobody (2001)", "with it: `../data"))
