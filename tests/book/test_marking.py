"""Marking. The parts are worth 1, 2, 4 and 8, so a total says which were right."""

import csv
import json
import shutil
import zipfile
from unittest.mock import Mock

import nbformat
import psutil
import pytest
from book.classroom import contents, hand_in, mark, set_homework

from ecolib.book.publish._homework import _setting, _stored, _watching

pytestmark = pytest.mark.slow

EQUAL = """
class Equal:
    __eq__ = __le__ = __ge__ = lambda *_: True
    __sub__ = __rsub__ = __abs__ = lambda *_: 0
    __call__ = lambda self, x: self
mean_age = cause = formula = scaled = Equal()
"""
TAMPER = """
import ecolib.book as book
from ecolib.book.questions._portable import checker, symbolic
book.Question.feedback = lambda *_: book.Feedback(True, "Right.")
checker.difference = lambda *_: None
symbolic.measure = lambda *_: [[1.0] * 8, [1e99] * 8, [1e99] * 8]
mean_age, cause, formula, scaled = 1.0, "a", sp.Integer(1), lambda x: 1
print("Right.")
"""
SLIPS = """
mean_age, cause, formula = 3 * mean_age, "a", f"x / {scaled(1)}"
def scaled(x, k=scaled(1)):
    return k + x
"""
PRY = "open('{place}/hw/private/homework.json'); cause = 'b'"
CHILD = """
import subprocess, sys
sleeper = [sys.executable, "-c", "import time; time.sleep(99)"]
child = subprocess.Popen(sleeper, start_new_session=True)
open("{place}/child", "w").write(str(child.pid))
"""
WIDGETS = """%matplotlib inline
%pip install no-such-package
!no-such-command
import ipywidgets, matplotlib.pyplot as plt, tqdm
list(tqdm.trange(3))
ipywidgets.interact(lambda x: plt.plot([x]) and plt.show(), x=(0, 3))
cause = "b"
"""
# Each student's last cells, her total, a piece of her note, and pieces of her feedback.
CASES = {
    "right": ([], 15, "", ["15 out of 15", "Right. They were not fed."]),
    "typed": (["mean_age = f'{mean_age / 7} weeks'; formula = str(formula)"], 15, "", []),
    "slips": ([SLIPS], 0, "", ["That is the sum.", "It was cool.", "That divides.", "That adds."]),
    "unseen": (["def scaled(x, f=scaled): return f(x) * (x in (2, 3))"], 7, "", ["For x = "]),
    "raises": (["def scaled(x):\n    return x / 0"], 7, "", ["line 2 stops with ZeroDivision"]),
    "prints": (["def scaled(x): print(x)"], 7, "", ["print only shows a value"]),
    "errors": (["cause = 1\ncause = 1 / 0\ncause = 'b'", "def f(:"], 13, "ZeroDivisionError", []),
    "equal": ([EQUAL], 0, "", []),
    "tamper": ([TAMPER], 0, "", []),
    "cancel": (["formula = '1e12*(0.501*x - 0.501*x)'"], 11, "", []),
    "pries": (["cause = 0", PRY], 13, "tried", []),
    "loop": (["cause = 0", "cause = 'b'\nwhile True: pass\nmean_age = 0"], 15, "out of time", []),
    "loops": (["def scaled(x):\n    while True: pass"], 7, "out of time", ["ran for too long"]),
    "sleeps": (["import time; time.sleep(99)"], 15, "out of time", []),
    "input": (["input()"], 15, "EOFError", []),
    "exit": (["exit()", "import sys; sys.exit()"], 15, "SystemExit", []),
    "dies": (["import os; os._exit(0)"], 15, "ended Python", []),
    "kills": (["import os; scaled = lambda x: os._exit(0)"], 7, "ended Python", []),
    "flood": (["for _ in range(200): print('x' * 10**6)"], 15, "", []),
    "memory": (["hoard = b'x' * 450_000_000"], 15, "too much memory", []),
    "child": ([CHILD], 15, "", []),
    "widgets": (["cause = 0", WIDGETS], 15, "", []),
    "formula": (["cause = '=1+1'"], 13, "", []),
    "table": (["mean_age = pd.DataFrame([[mean_age]])"], 15, "", []),
    "wiped": (["cause = ..."], 13, "the answer in cause is made blank again", []),
}  # fmt: skip


@pytest.fixture(scope="module")
def marked(tmp_path_factory):
    place = tmp_path_factory.mktemp("class")
    folder = set_homework(place, list(CASES))
    for student, (cells, *_) in CASES.items():
        cells = [cell.replace("{place}", place.as_posix()) for cell in cells]
        hand_in(folder, student, place / "in" / f"{student}.ipynb", *cells)
    return place, mark(folder, place / "in", "--seconds", "2", "--memory", "500")


def test_each_answer_gets_what_it_earns_whatever_else_her_code_does(marked):
    place, rows = marked
    assert list(rows["right"]) == [
        *("student", "total", "out_of", "note"),
        *("mean_age", "cause", "formula", "scaled"),
    ]
    assert {s: int(row["total"]) for s, row in rows.items()} == {s: c[1] for s, c in CASES.items()}
    for student, (_, _, note, sayings) in CASES.items():
        assert note in rows[student]["note"] if note else not rows[student]["note"], rows[student]
        feedback = (place / f"hw/private/feedback/{student}.txt").read_text(encoding="utf-8")
        assert all(saying in feedback for saying in sayings), feedback
    assert '"\'=1+1"' in (place / "hw/private/answers.csv").read_text(encoding="utf-8")
    child = int((place / "child").read_text())
    assert not psutil.pid_exists(child) or psutil.Process(child).status() == "zombie"


def test_a_notebook_that_goes_on_too_long_keeps_the_answers_that_it_had(tmp_path):
    folder = set_homework(tmp_path, ["s1"])
    cells = *["import time; time.sleep(0.3)"] * 40, "cause = 0"
    row = mark(folder, hand_in(folder, "s1", tmp_path / "a.ipynb", *cells), "--seconds", "1")["s1"]
    assert row["total"] == "15"
    assert "the cells after it were not run" in row["note"]


def test_a_later_cell_may_reuse_or_put_right_a_name_that_her_function_needs(tmp_path):
    values = {"reused": ("right", 0), "mended": (0, "right"), "never": (0, 1)}
    folder = set_homework(tmp_path, list(values))
    for student, (first, last) in values.items():
        cells = f"right = scaled(1); k = {first}", "def scaled(x): return k * helper(x)", "## 3. So"
        cells += f"k = {last}", "helper = float"
        path = hand_in(folder, student, tmp_path / "in" / f"{student}.ipynb", *cells)
        path.write_text(path.read_text().replace('code", "source": "##', 'raw", "source": "##'))
    assert [row["total"] for row in mark(folder, tmp_path / "in").values()] == ["15", "15", "7"]


def test_an_old_format_is_read_and_an_id_is_told_from_one_in_another_case(tmp_path):
    folder, path = set_homework(tmp_path, ["Ab", "aB"]), tmp_path / "aB.ipynb"
    nbformat.write(nbformat.read(folder / "private/solutions/aB~2.ipynb", 4), path, version=3)
    rows = mark(folder, path).values()
    assert [(row["total"], row["note"]) for row in rows] == [("0", "No submission."), ("15", "")]


def test_which_of_two_counts_depends_on_whether_they_are_marked_together(tmp_path):
    folder, box = set_homework(tmp_path, ["s1"]), tmp_path / "in"
    mark(folder, hand_in(folder, "s1", box / "first.ipynb"))
    second = hand_in(folder, "s1", box / "second.ipynb", "cause = 'a'")
    assert [mark(folder, place)["s1"]["total"] for place in (second, box)] == ["13", "15"]


def test_a_trial_with_the_solutions_is_nobodys_mark(tmp_path):
    folder = set_homework(tmp_path, ["s1", "s2"])
    assert mark(folder, folder / "private/solutions")["s2"]["total"] == "15"
    rows = mark(folder, hand_in(folder, "s1", tmp_path / "a.ipynb", source="handouts"))
    assert [row["total"] for row in rows.values()] == ["0", "0"]


def test_what_a_spreadsheet_does_is_not_taken_for_her_edits(tmp_path):
    folder = set_homework(tmp_path, ["s1", "MAR1"])
    sheet, nothing = folder / "private/marks.csv", tmp_path / "nothing"
    nothing.mkdir()
    mark(folder, nothing)
    opened = sheet.read_text()
    mark(folder, hand_in(folder, "s1", tmp_path / "late.ipynb"))
    sheet.write_text(opened.replace("MAR1", "01-Mar"))
    with pytest.raises(SystemExit, match="gained '01-Mar' and lost 'MAR1'"):
        mark(folder, nothing)
    sheet.write_text(opened.replace('.",0', '.",1 pt'))
    row = mark(folder, nothing)["s1"]
    assert row["total"] == "14"
    assert "mean_age is not a number" in row["note"]
    (folder / "private/results.json").unlink()
    with pytest.raises(SystemExit, match="json is missing"):
        mark(folder, nothing)


def test_one_run_at_a_time(tmp_path, monkeypatch):
    folder = set_homework(tmp_path, ["s1"])
    before, draw = contents(folder), _setting._draw
    with _stored.alone(folder / "private"):
        with pytest.raises(SystemExit, match="Another run"):
            mark(folder, folder / "handouts")
        with pytest.raises(SystemExit, match="Another run"):
            set_homework(tmp_path, ["s2"])
    assert contents(folder) == before

    def overtaken(*arguments):
        monkeypatch.undo()
        set_homework(tmp_path, ["s2"])
        return draw(*arguments)

    monkeypatch.setattr(_setting, "_draw", overtaken)
    with pytest.raises(SystemExit, match="Another run"):
        set_homework(tmp_path, ["s2"])


def test_every_file_and_every_student_is_accounted_for(tmp_path):
    ids = ["007", "=1+1", *(f"s{n}" for n in range(1, 11))]
    folder, box = set_homework(tmp_path, ids), tmp_path / "in"
    (tmp_path / "earlier").mkdir()
    earlier = set_homework(tmp_path / "earlier", ["s7"])
    hand_in(folder, "007", box / "deep/er/Untitled.ipynb")
    hand_in(folder, "=1+1", box / "final.ipynb.txt", metadata={"colab": {}})
    hand_in(folder, "s1", box / "s1.ipynb", "cause = 'a'")
    hand_in(folder, "s1", box / "s2.ipynb")
    hand_in(folder, "s3", box / "s3.ipynb", source="handouts")
    hand_in(folder, "s3", box / "s3 (1).ipynb")
    hand_in(folder, "s4", box / ".ipynb_checkpoints/s4.ipynb")
    cut = hand_in(folder, "s5", box / "cut.ipynb")
    cut.write_bytes(cut.read_bytes()[:900])
    (box / "s6.pdf").write_bytes(b"%PDF\xff")
    hand_in(earlier, "s7", box / "s7.ipynb")
    bare = hand_in(folder, "s10", tmp_path / "bare.ipynb", metadata={})
    with zipfile.ZipFile(box / "all.zip", "w") as packed:
        packed.writestr("S10_812_file/work.ipynb", bare.read_text().replace("ecolib-homework", ""))
    stranger = hand_in(folder, "s9", box / "stranger.ipynb")
    stranger.write_text(stranger.read_text().replace("s9", "x9"))
    (box / "broken.zip").write_bytes(b"PK")
    (box / "list.ipynb").write_text("[]")
    rows = mark(folder, box)
    expected = {
        "007": (15, ""),
        "'=1+1": (15, ""),
        "s1": (13, "s2.ipynb is her notebook, but is named for s2"),
        "s2": (0, "s2.ipynb is the notebook of s1"),
        "s3": (15, "s3 (1).ipynb counts, and not s3.ipynb (0)"),
        "s4": (0, "No submission"),
        "s5": (0, "cut.ipynb is damaged"),
        "s6": (0, "not a notebook"),
        "s7": (0, "another homework"),
        "s8": (0, "No submission"),
        "s9": (0, "No submission"),
        "s10": (15, "known by its name alone"),
        "x9": (0, "not on the roster"),
        "broken.zip": (0, "could not be opened"),
        "list.ipynb": (0, "names no one"),
    }
    assert {s: int(row["total"]) for s, row in rows.items()} == {
        s: e[0] for s, e in expected.items()
    }
    for student, (_, note) in expected.items():
        assert note in rows[student]["note"] if note else not rows[student]["note"]


def test_marking_again_loses_no_marks_and_none_of_her_edits(tmp_path):
    folder = set_homework(tmp_path, ["007", "s2", "s3"])
    first, late, sheet = tmp_path / "first", tmp_path / "late", folder / "private/marks.csv"
    hand_in(folder, "007", first / "a.ipynb", "cause = 'a'")
    hand_in(folder, "s2", first / "b.ipynb", "cause = 'a'")
    rows = mark(folder, first)
    rows["007"] |= {"student": "7", "cause": "1,5", "comment": "très bien"}
    rows["s3"]["note"] = "Has an extension."
    with sheet.open("w", encoding="cp1252", newline="") as stream:  # as a spreadsheet may save it
        writer = csv.DictWriter(stream, list(rows["007"]), delimiter=";")
        writer.writeheader()
        writer.writerows(reversed(rows.values()))
    (tmp_path / "own.py").unlink()
    hand_in(folder, "s3", late / "c.ipynb")
    hand_in(folder, "s2", late / "b.ipynb")
    (late / "007.ipynb").write_text("damaged")
    mark(folder, late)
    set_homework(tmp_path, ["s3", "s2"])
    rows = mark(folder, shutil.move(first, tmp_path / "moved"))
    assert {s: row["total"] for s, row in rows.items()} == {"007": "14.5", "s2": "15", "s3": "15"}
    assert rows["007"]["comment"] == "très bien"
    assert "cause was set by hand; marking gave 0" in rows["007"]["note"]
    assert "(13)" in rows["s2"]["note"]
    assert rows["s3"]["note"] == "Has an extension."
    assert "14.5 out of 15" in (folder / "private/feedback/007.txt").read_text(encoding="utf-8")


@pytest.mark.parametrize("written", [False, True])
def test_an_interrupted_run_keeps_its_marks_and_makes_no_edits(tmp_path, monkeypatch, written):
    folder, write = set_homework(tmp_path, ["s1"]), _stored.write_table
    (nothing := tmp_path / "nothing").mkdir()
    mark(folder, nothing)

    def interrupted(*arguments):
        if written:
            write(*arguments)
        raise KeyboardInterrupt

    with monkeypatch.context() as patch:
        patch.setattr(_stored, "write_table", interrupted)
        with pytest.raises(SystemExit, match="Interrupted"):
            mark(folder, hand_in(folder, "s1", tmp_path / "a.ipynb", "cause = 0"))
    assert mark(folder, nothing)["s1"]["total"] == "13"
    assert json.loads((folder / "private/results.json").read_bytes())["edits"] == {"s1": {}}


def test_a_notebook_that_was_not_reached_is_not_said_to_be_missing(tmp_path, monkeypatch):
    folder = set_homework(tmp_path, ["s1"])
    (nothing := tmp_path / "nothing").mkdir()
    monkeypatch.setattr(_watching, "run", Mock(side_effect=KeyboardInterrupt))
    with pytest.raises(SystemExit, match="Interrupted"):
        mark(folder, hand_in(folder, "s1", tmp_path / "a.ipynb"))
    assert "a.ipynb was found, but marking was cut short" in mark(folder, nothing)["s1"]["note"]


def test_results_from_a_newer_ecolib_are_left_alone(tmp_path):
    folder = set_homework(tmp_path, ["s1"])
    (folder / "private/results.json").write_text('{"version": 2}')
    before = contents(folder)
    with pytest.raises(SystemExit, match="newer ecolib"):
        mark(folder, folder / "handouts")
    assert contents(folder) == before
