"""Mark what was handed in, beside all that was marked before."""

import threading
from concurrent.futures import ThreadPoolExecutor, as_completed
from pathlib import Path
from typing import Any

from tqdm import tqdm

from ecolib.book.publish import _processes
from ecolib.book.publish._homework import _bank, _sheet, _stored, _submissions, _watching
from ecolib.book.publish._homework._handouts import parts_of
from ecolib.book.publish._homework._setting import read_record
from ecolib.book.publish._source import BuildError
from ecolib.book.questions import Feedback, Question, apart


def mark(folder: Path, place: Path, limits: _watching.Limits, jobs: int) -> None:
    """Run each notebook in `place`, keep its result, and write the marks and the feedback."""
    if not read_record(folder):
        raise BuildError(
            f"{folder} holds no homework. Give the folder that 'ecolib homework' made."
        )
    if not place.exists():
        raise BuildError(f"There is no {place}.")
    with _stored.alone(folder / "private"):
        _mark(folder / "private", read_record(folder), place, limits, jobs)


def _mark(
    private: Path, record: dict[str, Any], place: Path, limits: _watching.Limits, jobs: int
) -> None:
    results = _stored.load(kept := private / "results.json", ("files", "written", "past", "edits"))
    if not results and (private / "marks.csv").exists():
        raise BuildError(
            f"{kept} is missing, so what you typed in marks.csv cannot be told from the rest. "
            "Restore it, or move marks.csv away and mark every submission again."
        )
    results = results or {"files": {}, "written": [], "past": [], "edits": {}}
    _sheet.take_edits(private, record, results)  # now, in case the file cannot be read
    found = {f"{s.digest} {s.file}": s for s in _submissions.find(place, private.parent, record)}
    if found:  # a trial with the worked solutions is nobody's mark
        results["files"] = {n: file for n, file in results["files"].items() if not file["solution"]}
    files = results["files"]
    turn = 1 + max((file["turn"] for file in files.values()), default=0)
    seen = {(file["digest"], file["student"]): file["turn"] for file in files.values()}
    turns: dict[str, int] = {}  # those of hers that come together are as late as the latest
    for s in (s for s in found.values() if s.cells):
        turns[s.student] = max(turns.get(s.student, 0), seen.get((s.digest, s.student), turn))

    def keep(label: str, marks: dict[str, Any]) -> None:
        new = found[label]._asdict() | marks
        del new["cells"], new["openings"]
        new["solution"] = place.resolve().is_relative_to(private.resolve())
        copies = {name: file for name, file in files.items() if file["digest"] == new["digest"]}
        new["turn"] = turns.get(new["student"], 0)
        for name, old in copies.items():  # the same file again, perhaps moved or given a name
            hers = (old["student"], old["named"]) == (new["student"], new["named"])
            if name == label or (name not in found and (hers or not old["student"])):
                del files[name]
                if hers and _sheet.total(old) > _sheet.total(new):  # as when it had more time
                    new |= {"parts": old["parts"], "faults": old["faults"]}
        files[label] = new
        _stored.save(kept, results)

    guarded = [str(Path(path).resolve()) for path in (private, _bank.BANK, *record["files"])]
    context, halt, runs = _processes.context(), threading.Event(), {}
    print(f"Running the students' code from {place}, on this computer and with your rights.")
    with ThreadPoolExecutor(jobs) as pool:
        try:
            for label, submission in found.items():
                if submission.cells is None:
                    keep(label, {"parts": {}})
                    continue
                if (submission.digest, submission.student) not in seen:  # in case we are cut short
                    waiting = f"{submission.file} was found, but marking was cut short. Mark again."
                    keep(label, {"parts": {}, "note": waiting})
                parts = parts_of(record["students"][submission.student]["problems"])
                keys = {part["name"]: Question.unseal(part["key"]) for part in parts}
                tasks = {p["name"]: apart.task(keys[p["name"]], p["form"]) for p in parts}
                job = {"tasks": tasks, "guarded": guarded} | submission._asdict()
                runs[pool.submit(_watching.run, context, job, limits, halt)] = label, keys
            for run in tqdm(as_completed(runs), total=len(runs), unit=" notebooks", disable=None):
                label, keys = runs[run]
                keep(label, _marks(run.result(), keys, record["points"], found[label].cells or []))
        finally:
            halt.set()
            pool.shutdown(cancel_futures=True)
    noted = _sheet.write(private, record, results, set(found))
    print(f"Files marked: {len(runs)} of {len(found)}. Rows with a note to read: {noted}.")
    print(f"The marks are in {private / 'marks.csv'}, and the feedback in {private / 'feedback'}.")


def _marks(
    sitting: _watching.Sitting,
    keys: dict[str, Question],
    points: dict[str, float],
    cells: list[str],
) -> dict[str, Any]:
    faults = []
    for number, source in enumerate(cells):
        if number in sitting.faults:
            opening = source.strip().partition("\n")[0][:40]
            faults.append(f"In code cell {number + 1} ({opening}), {sitting.faults[number]}")
    parts = {}
    for name, key in keys.items():
        try:
            tries = [apart.judge(key, name, one) for one in sitting.answers.get(name, [None])]
            shown, verdict = max(tries, key=lambda judged: judged[1].correct)
        except Exception as error:  # whatever she sent, the others must be marked
            shown, verdict = "", Feedback(False, "Your answer could not be judged.")
            faults.append(f"{name} could not be judged ({error!r:.200}).")
        if name in sitting.faults and not verdict.correct:
            verdict = Feedback(False, f"When your answer was tried, {sitting.faults[name]}")
            faults.insert(0, f"In {name}, {sitting.faults[name]}")
        elif "ran for too long" in verdict.message:
            faults.insert(0, f"In {name}, a call ran out of time.")
        earned = points[name] if verdict.correct else 0
        parts[name] = {"points": earned, "answer": shown, "feedback": verdict.message}
    if all(part["feedback"] == apart.BLANK for part in parts.values()):
        faults.append(_sheet.BLANK)
    pried = ["Its code tried to open the marker's files, or other notebooks."] * sitting.pried
    return {"parts": parts, "faults": pried + faults}
