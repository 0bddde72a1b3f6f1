"""Writing a question, and setting a homework."""

import json
import shutil

import nbformat
import pytest
import sympy as sp
from book.classroom import QUESTIONS, contents, set_homework

from ecolib.book import Number, Part, Problem, check_problem, preview_answers, problem
from ecolib.book.publish import main


def doubling(*, top=9000, code="twice = 2 * {x}", starter="", points=lambda x: 1):
    @problem
    def question(rng):
        if (x := int(rng.integers(1, top))) == 1:
            return None
        number = Number(2 * x, slips={"That squares it.": x * x}, figures=5)
        fields = {"working": "", "code": code.format(x=x), "starter": starter.format(x=x)}
        return Problem("Twice", str(x), [Part("twice", number, points=points(x), **fields)])

    return question


def test_a_rejected_draw_and_one_whose_slip_is_the_answer_are_drawn_again():
    assert {doubling(top=5)(seed).text for seed in range(30)} == {"3", "4"}
    with pytest.raises(ValueError, match="no Problem in 200 draws"):
        doubling(top=3)(0)


@pytest.mark.parametrize(
    ("fault", "message"),
    [
        ({"code": "twice = {x} ** 2"}, "worked solution of twice, with seed 0.*squares"),
        ({"code": "other = 2 * {x}"}, "solution of twice.*'twice' is not defined"),
        ({"starter": "twice = 2 * {x}"}, "the starter passes"),
        ({"points": lambda x: x}, "same names and points"),
    ],
)
def test_a_faulty_question_is_refused(fault, message):
    with pytest.raises(ValueError, match=message):
        check_problem(doubling(**fault))


def test_she_is_warned_if_classmates_share_answers():
    assert check_problem(doubling())["twice"] < 0.01
    with pytest.warns(UserWarning, match="classmate's answer passes"):
        assert check_problem(doubling(top=5))["twice"] > 0.4


@pytest.mark.parametrize(
    ("form", "readable", "unreadable"),
    [
        ({"unit": "days"}, [1, -3e9, "2 weeks", [4.0]], ["3 metres", (1, 250), True, "soon"]),
        ({"letters": "abc"}, ["a", "(C)"], ["d", "ab", 1]),
        (
            {"symbols": ["x"]},
            ["ln(x - 5)", 1, sp.Symbol("x") ** 2],
            ["x + y", "x +", sp.Symbol("y")],
        ),
        ({"parameters": ["x"]}, [lambda x: 1 / 0], [3, lambda x, y: 1]),
    ],
)
def test_the_preview_tells_only_whether_an_answer_can_be_read(form, readable, unreadable, capsys):
    for answers, verdict in ((readable, " can be read."), (unreadable, "cannot be read")):
        for answer in answers:
            preview_answers({"q": answer}, q=form)
            said = capsys.readouterr().out
            assert verdict in said
            assert "right" not in said.lower()


def test_a_handout_has_her_numbers_and_her_id_and_no_key(tmp_path):
    folder = set_homework(tmp_path, ["s001", "s002"], "--url", "https://example.org/book")
    hers, other = (nbformat.read(path, 4) for path in sorted(folder.glob("handouts/*")))
    nbformat.validate(hers)
    assert hers.metadata.ecolib.student == "s001"
    tables = [[c.source for c in book.cells if "Simulated" in c.source] for book in (hers, other)]
    assert tables[0] != tables[1]
    text, solution = json.dumps(hers), (folder / "private/solutions/s001.ipynb").read_text()
    assert "https://example.org/book/" in text
    for secret in ("Divide by three", ".mean()", "cause = 'b'"):
        assert secret in solution
        assert secret not in text
    assert "That is the sum" not in text
    assert "not fed" not in text


def test_every_id_gets_a_file_of_its_own_inside_the_folder(tmp_path, capsys):
    ids = ["007", "7", "Ab", "aB", "../x", "a/b", "a_b", "é.1", "NUL", "..", "é.1", ""]
    roster = "\r\n".join(
        ["sep=;", "Group; Student ", *(f"1;{student}" for student in ids), ";", ""]
    )
    folder = set_homework(tmp_path, roster.encode("utf-8-sig"))
    files = {nbformat.read(p, 4).metadata.ecolib.student: p.stem for p in folder.glob("handouts/*")}
    assert set(files) == set(ids) - {""}
    assert len({name.lower() for name in files.values()}) == 10
    assert [files[student] for student in ("007", "é.1", "NUL")] == ["007", "é.1", "_NUL"]
    said = capsys.readouterr().out
    assert "repeats é.1" in said
    assert "Line 14 of" in said


@pytest.mark.parametrize(
    ("roster", "message"),
    [
        (b"name\ns001", 'headed "student"'),
        (b"student\n", "lists no student"),
        (b"student\ns001, s002", "Line 2 .* more cells"),
        (b'student\n"s001\ns002\n', "open quote"),
    ],
)
def test_a_bad_roster_is_refused_before_anything_is_written(tmp_path, roster, message):
    with pytest.raises(SystemExit, match=message):
        set_homework(tmp_path, roster)
    assert not (tmp_path / "hw").exists()


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("k, x =", "k, x = 1 / 0,", r"own.py, line \d+ \(scaling\): ZeroDivisionError"),
        ('.mean()"', '.sum()"', "worked solution of mean_age.*That is the sum"),
        ('"ages": {"age": counts}', '"ages": {"age": counts}, "formula": {}', "named formula"),
        ("@problem", "", "holds no question"),
        ('f"formula =', 'f"cause = formula =', "formula overwrites the answer cause"),
    ],
)
def test_her_questions_are_tried_before_they_are_handed_out(tmp_path, old, new, message):
    with pytest.raises(SystemExit, match=message):
        set_homework(tmp_path, ["s001"], questions=QUESTIONS.replace(old, new))
    assert not (tmp_path / "hw").exists()


def test_she_is_warned_of_shared_answers_however_small_her_class(tmp_path, capsys):
    set_homework(tmp_path, ["s001"], questions=QUESTIONS.replace("9000", "1.001"))
    assert "In mean_age, a classmate's answer passes 100%" in capsys.readouterr().out


def test_setting_again_changes_nothing_that_was_handed_out(tmp_path):
    folder = set_homework(tmp_path, ["s001", "s002", "s003"])
    (folder / "handouts/s002.ipynb").write_text("changed by the lecturer")
    before = contents(folder / "handouts") | contents(folder / "private/solutions")
    (folder / "handouts/s003.ipynb").unlink()
    upgraded = QUESTIONS.replace("9000", "50").replace("Counting", "Ages")
    set_homework(tmp_path, ["s004", "s003", "s002"], questions=upgraded)
    assert before.items() <= contents(folder).items()
    assert "Ages" in (folder / "handouts/s004.ipynb").read_text()


def test_what_cannot_be_honoured_is_refused_and_changes_nothing(tmp_path):
    folder = set_homework(tmp_path, ["s001"])
    before, record = contents(folder), folder / "private/homework.json"
    with pytest.raises(SystemExit, match="another folder"):
        set_homework(tmp_path, ["s001"], "--chapters", "3")
    with pytest.raises(SystemExit, match=r"questions have changed .*\(cause\)"):
        set_homework(tmp_path, ["s002"], questions=QUESTIONS.replace("points=2", "points=3"))
    assert contents(folder) == before
    for text, message in (('{"version": 2}', "newer ecolib"), ('{"vers', "damaged")):
        record.write_text(text)
        with pytest.raises(SystemExit, match=message):
            set_homework(tmp_path, ["s001"])
        assert record.read_text() == text
    shutil.rmtree(folder / "private")
    with pytest.raises(SystemExit, match="but not its keys"):
        set_homework(tmp_path, ["s001"])


def test_a_chapter_is_set_from_the_bank(tmp_path):
    (roster := tmp_path / "roster.csv").write_text("student\ns001")
    command = ["homework", str(tmp_path / "hw"), "--students", str(roster), "--chapters"]
    with pytest.raises(SystemExit, match="Chapter 99 has no homework"):
        main([*command, "99"])
    main([*command, "6"])
    assert "## 3. " in (tmp_path / "hw/handouts/s001.ipynb").read_text(encoding="utf-8")
