"""Hold a notebook to its time and memory. Where one must be stopped, run it again without that."""

import contextlib
import json
import os
import signal
import sys
import tempfile
import threading
import time
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

import psutil

from ecolib.book.publish._homework._sitting import sit

_ATTEMPTS = 12
_LATE = "was still running when the notebook's time was up"


class Limits(NamedTuple):
    """Seconds for one statement or answer, and megabytes for the notebook's processes together."""

    seconds: float
    memory: float


@dataclass
class Sitting:
    """What came of running a notebook. Faults go by a cell's number, or an answer's name."""

    answers: dict[str, list[Any]] = field(default_factory=dict)  # a function may be tried twice
    faults: dict[int | str, str] = field(default_factory=dict)
    pried: bool = False
    seconds: float = 0


def run(context: Any, job: dict[str, Any], limits: Limits, halt: threading.Event) -> Sitting:
    """Run the job's cells and collect its answers. Setting `halt` gives up."""
    job = job | limits._asdict() | {"stopped": {}}
    left, reprieves = 5 * limits.seconds, 1
    for attempt in range(_ATTEMPTS, 0, -1):
        with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
            sitting, step, fault = _attempt(context, job, scratch, limits, left, halt)
        left -= sitting.seconds
        if fault and step is None:
            raise OSError(f"The process that runs notebooks {fault} before it ran any.")
        if not fault or halt.is_set():
            break
        job["stopped"][step] = fault
        if fault == _LATE or attempt == 3:  # one more go, for the sake of the answers so far
            if (reprieves := reprieves - 1) < 0:
                break
            left = 5 * limits.seconds
            if isinstance(step[0], int):
                job["cells"] = job["cells"][: step[0] + 1]
                job["stopped"][step] += ", and the cells after it were not run"
    sitting.faults |= {place: f"it {fault}." for (place, _), fault in job["stopped"].items()}
    return sitting


def _attempt(
    context: Any, job: Any, scratch: str, limits: Limits, left: float, halt: threading.Event
) -> tuple[Sitting, Any, str]:
    """One run: what it gave, the last step that it began, and why it was stopped, if it was."""
    (report := Path(scratch, "report")).touch()
    process = context.Process(target=sit, args=(job, scratch))
    process.start()
    sitting, step, family, pending = Sitting(), None, list[Any](), b""
    with contextlib.suppress(psutil.Error):
        family.append(psutil.Process(process.pid))
    clock, began, counted = _clock(family[:1]), 0.0, 0.0
    try:
        with report.open("rb") as stream:
            while not halt.wait(0.02):
                alive, now = process.is_alive(), next(clock)
                sitting.seconds = now if step else 0
                *lines, pending = (pending + (fresh := stream.read(1_000_000))).split(b"\n")
                for line in lines:
                    match _entry(line):
                        case ["step", int() | str() as place, int(count)]:
                            if step is None:  # the time that it took to start is not hers
                                clock, now, counted = _clock(family[:1]), 0, 0
                            step, began = (place, count), now
                        case ["error", int(place), str(text)]:
                            sitting.faults[place] = text[:500]
                        case ["answer", str(name), answer]:
                            sitting.answers.setdefault(name, []).append(answer)
                        case ["pried"]:
                            sitting.pried = True
                        case ["done"]:
                            return sitting, step, ""
                if now > counted + 0.5:
                    family, counted = _grown(family), now
                if not alive and not fresh:
                    return sitting, step, "ended Python"
                if _memory(family) > limits.memory * 1e6 or stream.tell() > 50_000_000:
                    return sitting, step, f"took too much memory (the limit is {limits.memory} MB)"
                if now > began + (limits.seconds if step else 300):
                    return sitting, step, f"ran out of time ({limits.seconds} s), and was stopped"
                if step and now > left:
                    return sitting, step, _LATE
        return sitting, step, ""
    finally:
        for member in _grown(family):
            with contextlib.suppress(psutil.Error):
                member.kill()
        if sys.platform != "win32":
            with contextlib.suppress(OSError):
                os.killpg(process.pid, signal.SIGKILL)
        process.join(10)


def _clock(head: list[Any]) -> Iterator[float]:
    """Her seconds so far. A wait for a busy processor counts a quarter, as it is not her doing."""
    total, then, worked = 0.0, time.monotonic(), 0.0
    while True:
        passed, then = (now := time.monotonic()) - then, now
        with contextlib.suppress(psutil.Error, IndexError):
            before, worked = worked, sum(head[0].cpu_times()[:2])
            if head[0].status() == psutil.STATUS_RUNNING:
                passed = min(max(worked - before, passed / 4), passed)
        yield (total := total + passed)


def _entry(line: bytes) -> Any:
    with contextlib.suppress(ValueError, RecursionError):
        return json.loads(line)


def _grown(family: list[Any]) -> list[Any]:
    """The notebook's process, and after it all that it is known to have begun."""
    with contextlib.suppress(psutil.Error, IndexError):
        return list(dict.fromkeys([*family, *family[0].children(recursive=True)]))
    return family


def _memory(family: list[Any]) -> int:
    total = 0
    for member in family:
        with contextlib.suppress(psutil.Error):  # what a child shares is counted once
            total += (
                member.memory_info().rss if member is family[0] else member.memory_full_info().uss
            )
    return total
