"""A sealed question judges as before, and a page's own questions show none of their working."""

import contextlib
import io
import json
import math
import re
from unittest import mock

import pytest
import sympy as sp
from book.building import everything
from book.published import build_here

from ecolib.book import Choice, Expression, Function, Number, Question
from ecolib.book.publish import (
    _downloads,
    _files,
    _folder,
    _hiding,
    _keys,
    _source,
    _work,
    _working,
)
from ecolib.book.publish._source import BuildError

x = sp.Symbol("x", positive=True)
KINDS = [
    (
        Number(2.345, "days", {"Weeks.": 0.335}, figures=3, words="more"),
        ["2.3", "2.35 days", 0.335],
    ),
    (Number(7, tolerance=0, read_off=True), [7, 7.01, 700]),
    (Expression(x**2, {x: (1, 2)}, {"Twice.": 2 * x}), ["x*x", 2 * x, "-x^2", "y"]),
    (Choice("b", {"One": "No.", "Two": "Yes."}), ["a", "b", "z"]),
    (
        Function(lambda pair, top: [pair[0], top], {"no limit": ((1, 2), math.inf)}),
        [lambda pair, top: [(*pair,)[0] * (type(pair) is tuple), top], lambda pair, top: [1, 9]],
    ),
]


def page(*parts):
    """Each part is a cell, unless it starts as prose does."""
    cell = "```{{code-cell}} ipython3\n{}\n```"
    return "\n\n".join(p if p.startswith(("##", "Use")) else cell.format(p) for p in parts)


@pytest.mark.parametrize(("question", "answers"), KINDS)
def test_a_sealed_question_judges_alike_and_has_no_answer_to_look_up(question, answers):
    sealed = Question.unseal(Question.unseal(question.seal()).seal())
    verdicts = [sealed.feedback(answer) for answer in (..., *answers)]
    assert verdicts == [question.feedback(answer) for answer in (..., *answers)]
    assert {verdict.correct for verdict in verdicts} == {True, False}
    assert not {"answer", "slips"} & set(dir(sealed))


def test_a_seal_that_was_handed_out_still_opens():
    assert (
        Question.unseal(
            "1:eJwVikEKhDAQBL+S2yi4YjzuA/boF5aRTCSQTZaMQUT8u51bV3V1tNTfKoUGcxEnPTDfZrbjNBiqKewgcnwqAtIY/gpx3QBeNce6C9jKy85QRy6u/dTiIuy+2Xvwh6MKlA9bLdKKJSe5+wcX9CWI"
        )
        .feedback("3 weeks")
        .correct
    )


@pytest.mark.parametrize(("seal", "cause"), [("2:abc", "later ecolib"), ("1:eJw", "changed")])
def test_a_seal_that_cannot_be_read_says_why(seal, cause):
    with pytest.raises(ValueError, match=cause):
        Question.unseal(seal)


@pytest.mark.parametrize(
    "parts",
    [
        ["kept = 0.3\nsecret = 2 / kept\nq = Number(secret)"],
        ["secret = 6.7", "kept = 1\nq = Number(answer=secret)"],
        ["kept = [3, 5]\nsecret = sum(kept)\nq = Number(secret / 2)\nprint(q.answer, 'secret')"],
        ["kept = [3, -5]\nkept = [abs(n) for n in kept]\nq = Number(sum(kept))"],
        ["a = 2\nkept = [a * n for n in (1, 2)]\nq = Number(sum(kept))", "Use `kept`."],
        ["kept = 2 * 3", "print(kept)", "q = Number(kept + 1)"],
        ["n = [5]\nfor _ in 'ab':\n    n += ['secret']\nq = Number(n[-1])\nkept = 1"],
        ["s = {}\ns['secret'] = 1\ns.update(secret=2)\nq = Number(3, '', s)\nkept = 1"],
        ["secret = 2 * 3\nq = Number(secret)", "q.check(secret)", "kept = ...\nq.check(kept)"],
        ["q = Number(6)\nq.check(6)  # secret\nkept = ...\nq.check(kept)"],
        ["def make(n):\n    return Number(n * secret)\nsecret = 1 + 1", "q = make(2)\nkept = 1"],
        ["from ecolib import book as b\n%time kept = 1\nsecret = 1 / 3; q = b.Number(secret)"],
        ["t = {'secret': 1}\nqs = {k: Number(v) for k, v in t.items()}\nkept = 1"],
        ["t = ['secret']\nfirst = float(t[0])\nq = Number(first)\nkept = 1"],
        ["def make(x):\n    return Number(x)\nsecret = 6.7\nq = make(secret)\nkept = 1"],
        ["def make(x):\n    return Number(sum(x))\nkept = [6, 7]\nq = make(kept)"],
        ["kept = [3, 5]\nq = Number(kept[0])", "Use `kept`."],
        ["from sympy import Function\nkept = 2 * 3\nN = Function(kept)"],
        [
            "# secret\ndef f(r):\n    return secret(r)\ndef secret(r):\n    return r",
            "q = Function(lambda r: f(r), {'one': (1,)})",
            "Use `f`.",
            "def f(kept):\n    ...\nq.check(f)",
        ],
    ],
)
def test_working_is_hidden_and_what_the_student_needs_is_not(parts):
    text = page("from ecolib.book import Function, Number", *parts)
    found = _working.statements(text)
    hidden = _working.working(found, text)
    assert not [s.text for s in found if "secret" in s.text and not (s.makes or s in hidden)]
    assert not [s.text for s in hidden if re.search(r"kept =|\(kept\):", s.text)]
    assert any(s.makes for s in found) == ("sympy" not in text)


HERS = page(
    "from ecolib.book import Choice, Function, Number\ncounts = [3, 5, 10]",
    "# The okapi knows.\nmean = sum(counts) / 3.0001\nq = Number(mean, 'animals', {'Zebra.': 18})",
    "## Exercise",
    "answer = ...\nq.check(answer)",
    "### Solution",
    "q.check(mean)",
    "q.check(q.answer)",
    "## Next",
    "def half(n):\n    return n / 2.0002\n\n\nown = Function(half, {'two': (2,)})\n\n\n"
    "def half(n):\n    ...\n\n\nown.check(half)",
    "Choice('a', {'One': 'Quite.', 'Two': 'Hardly.'}).check(...)",
    "several = [Number(n * 1.2345) for n in counts]",
    "again = Number(1)\nfirst = again\nagain = Number(2)",
)
WORKING = [b"okapi", b"3.0001", b"2.0002", b"1.2345", b"Choice('a'"]


@pytest.mark.slow
def test_her_page_has_its_boxes_and_checks_and_no_file_has_the_working(small_book, tmp_path):
    root = small_book(HERS)
    build_here(root)
    shown = (tmp_path / "site/page.html").read_text(encoding="utf-8")
    before, _, solution = shown.partition("<summary>Solution")
    assert [b"3.0001" in part.encode() for part in (before, solution)] == [False, True]
    assert not [word for word in ("2.0002", "1.2345", "unseal") if word in shown]
    assert len(re.findall('<form class="ecolib-(answer|code)', shown)) == 3
    assert "counts" in before

    with mock.patch("ecolib.book.publish._keys.withhold"), _work.held(tmp_path / "work/html"):
        _folder.publish(_downloads.files(["page"], root, False, ""), tmp_path / "site")
        text = _hiding.published("page", root, False)
    published = everything(tmp_path / "site")
    assert b"q = Question.unseal" in published
    assert not [word for word in WORKING if word in published]
    names = {}
    with contextlib.redirect_stdout(io.StringIO()):
        exec(re.sub("(?m)^```.*", "", _source.code(text)), names)
    assert names["q"].feedback(18).message == "Not yet. Zebra."
    assert names["own"].feedback(lambda n: n / 2.0002).correct
    assert [names[name].feedback(1).correct for name in ("first", "again")] == [True, False]
    cells = json.loads((tmp_path / "site/_notebooks/page.ipynb").read_bytes())["cells"]
    assert not [c for c in cells if "unseal" in (code := "".join(c["source"])) and "check(" in code]
    assert names["several"][2].feedback(12.345).correct


@pytest.mark.slow
@pytest.mark.parametrize(
    ("cell", "cause"),
    [
        ("def ask(answer):\n    Number(2).check(answer)\nask(...)", "cannot be hidden"),
        ("import random\ndrawn = random.random()\nq = Number(2 * drawn)", "rests on drawn"),
        ("names = !ls\nq = Number(2)", "not plain Python"),
        ("q = Number(2)\nsize = q.answer", "uses a question's answer"),
    ],
)
def test_what_cannot_be_sealed_is_refused_or_said_to_show(cell, cause, small_book, capsys):
    root = small_book(page("from ecolib.book import Number", cell))
    with pytest.raises(BuildError, match=cause):
        _hiding.published("page", root, False)
    assert cell in _hiding.published("page", root, True)
    assert "shows its answers" in capsys.readouterr().out


@pytest.mark.parametrize(
    "parts",
    [
        pytest.param(["from key import q, size"], marks=pytest.mark.slow),
        ["import key", "### Solution", "key.q.answer"],
        ["### Solution", "import key"],
        ["def f():\n    import key"],
    ],
)
def test_her_module_gives_a_page_questions_and_nothing_else(parts, small_book):
    root = small_book(page(*parts))
    (root / "key.py").write_text("from ecolib.book import Number\nq = Number(size := 2)")
    with pytest.raises(BuildError, match="can only import questions"):
        _hiding.published("page", root, True)


def test_a_released_set_keeps_its_key_and_what_that_imports(monkeypatch):
    places = {
        name: f"ecolib/answers/{name}.py" for name in ("chapter1", "chapter10", "labs/_fates")
    }
    places |= {name: f"ecolib/answers/labs/_{name}.py" for name in ("pulses", "toxicity")}
    sealed = dict.fromkeys([places["chapter1"], places["chapter10"]], "")
    sealed[places["pulses"]] = "PulsedExposure = type("
    sealed[places["toxicity"]] = "ToxicityTest = type("
    monkeypatch.setattr("ecolib.book.publish._runs.value_of", lambda *_: sealed)

    def unsealed(*released):
        whole = {place: (_source.PACKAGE.parent / place).read_bytes() for place in places.values()}
        _keys.withhold(files := dict(whole), list(released))
        return {name for name, place in places.items() if files.get(place) == whole[place]}

    assert unsealed() == unsealed("chapters/01-growth", "mine") == set()
    assert unsealed("exercises/01-growth") == {"chapter1"}
    assert unsealed("exercises/labs/d-pulsed-exposure") == {"pulses", "labs/_fates"}


@pytest.mark.parametrize(
    "line", ["[marks](hw/private/marks.csv)", "```{image} hw/private/marks.csv\n```"]
)
def test_a_page_cannot_publish_a_file_from_a_homework_folder(line, small_book):
    root = small_book(line)
    for name in ("private/marks.csv", "handouts/s001.ipynb"):
        _files.write(root / "hw" / name, "")
    with pytest.raises(BuildError, match="hw is a homework folder"):
        _hiding.published("page", root, True)


def test_a_cell_that_is_only_quoted_is_left_as_it_is():
    quoted = page("from ecolib.book import Number\nq = Number(2)")
    assert [s.text for s in _working.statements(f"````\n{quoted}\n````\n{page('a = 1')}")] == [
        "a = 1"
    ]
