"""A GUTS fit against `differential_evolution` on a plain numpy model, and against mempyguts.

The fits need the propiconazole tests, from the folder that ECOLIB_DATA_SOURCE names, or else from
the reference data. MEMPYGUTS_PYTHON names the Python of an environment that holds the peer:

    uv venv -p 3.11 ../peer && uv pip install -p ../peer "mempyguts[pymob]"

All times are processor time.
"""

import json
import os
import subprocess
import tempfile
import time
import tracemalloc
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.optimize import differential_evolution
from scipy.signal import lfilter

from ecolib import data, guts
from ecolib.fitting import FitWarning

MODELS = {"SD": guts.StochasticDeath, "IT": guts.IndividualTolerance}
TESTS = {"constant": "propiconazole", "pulsed": "propiconazole_pulse_exposure"}
STEP = 0.01  # days; the pulsed test's concentrations are given to this step
SAME = 0.02  # how close in −log L counts as the same optimum
RUNS = 10
TARGET = 10


def timed(function, *arguments, repeat=5):
    """The least time, and the result."""
    seconds = []
    for _ in range(repeat):
        start = time.process_time()
        result = function(*arguments)
        seconds.append(time.process_time() - start)
    return min(seconds), result


def plain_cost(table, kind):
    """−log L of the logarithms of the parameters, on a grid of times and with no Python loop."""
    days = np.arange(round(table["time"].max() / STEP) + 1) * STEP
    alive = table.pivot_table("alive", "replicate", "time")
    counted = np.round(alive.columns / STEP).astype(int)
    fates = -np.diff(alive, append=0)
    given = table.dropna(subset="concentration").groupby("replicate")
    middles = days[1:] - STEP / 2
    water = np.array([np.interp(middles, g["time"], g["concentration"]) for _, g in given])
    water = np.c_[np.zeros(len(water)), water]

    def cost(logs):
        rate, threshold, third, background = np.exp(logs)
        kept = np.exp(-rate * STEP)
        damage = lfilter([1 - kept], [1, -kept], water)
        if kind == "SD":
            hazard = third * np.maximum(damage - threshold, 0)
            spared = np.exp(-STEP * (np.cumsum(hazard, axis=1) - hazard / 2)[:, counted])
        else:
            peak = np.maximum.accumulate(damage, axis=1)[:, counted]
            spared = 1 / (1 + (peak / threshold) ** third)
        chances = -np.diff(spared * np.exp(-background * days[counted]), append=0)
        return -np.sum(fates * np.log(np.maximum(chances, 1e-300)))

    return cost


def evolve(cost, kind, best):
    """The mean time of a run with scipy's defaults, and how many of the runs reach `best`.

    The bounds are chosen with the answer in view, which favours the baseline.
    """
    bounds = np.log([(0.01, 100), (1, 40), (1e-3, 10) if kind == "SD" else (1, 100), (1e-4, 0.2)])
    start = time.process_time()
    runs = [differential_evolution(cost, bounds, seed=seed) for seed in range(RUNS)]
    return (time.process_time() - start) / RUNS, sum(run.fun < best + SAME for run in runs)


def fits(tables):
    for name, table in tables.items():
        for kind, model in MODELS.items():
            fast, fit = timed(model.fit, table, repeat=RUNS)
            intervals, _ = timed(fit.intervals, repeat=2)
            slow, reached = evolve(plain_cost(table, kind), kind, -fit.log_likelihood)
            ratio = slow * RUNS / reached / fast if reached else np.inf
            print(
                f"{name} {kind}: −log L {-fit.log_likelihood:.2f} in {fast * 1e3:.0f} ms, or "
                f"{fast + intervals:.2f} s with all intervals. differential_evolution: "
                f"{slow:.2f} s a run, and {reached} of {RUNS} reach it. "
                f"Ratio: {slow / fast:.0f} to a run, {ratio:.0f} to that optimum "
                f"(target: at least {TARGET})"
            )


def peer(table):
    python = os.environ.get("MEMPYGUTS_PYTHON")
    if not python:
        print("mempyguts was not measured; set MEMPYGUTS_PYTHON to the Python that has it")
        return
    with tempfile.TemporaryDirectory() as folder:
        table.to_csv(Path(folder, "test.csv"), index=False)
        script = Path(__file__).with_name("peer_mempyguts.py").resolve()
        subprocess.run(
            [os.path.abspath(python), script], cwd=folder, check=True, capture_output=True
        )
        results = json.loads(Path(folder, "results.json").read_text())
    for kind, method, seconds, estimates in results:
        fast, fit = timed(MODELS[kind].fit, table)
        cost = plain_cost(table, kind)(np.log(estimates))
        print(
            f"constant {kind}, mempyguts by {method}: −log L {cost:.2f} (best "
            f"{-fit.log_likelihood:.2f}) in {seconds:.1f} s. Ratio: {seconds / fast:,.0f}"
        )


def margins():
    """On made-up hourly exposure."""
    for model in (guts.StochasticDeath(2.2, 17, 0.13), guts.IndividualTolerance(0.73, 18, 6.8)):
        costs = []
        for days in (485, 4850):
            hours = np.arange(24 * days + 1)
            water = np.random.default_rng(0).lognormal(size=len(hours))
            profile = pd.DataFrame({"time": hours / 24, "concentration": water})
            seconds, _ = timed(model.margin, profile)
            tracemalloc.start()
            model.margin(profile)
            costs.append((seconds, tracemalloc.get_traced_memory()[1]))
            tracemalloc.stop()
        (short, memory), (long, more) = costs
        print(
            f"{type(model).__name__}.margin, 485 days hourly: {short * 1e3:.1f} ms, "
            f"{memory / 1e6:.1f} MB; ten times as long: {long / short:.1f} × the time, "
            f"{more / memory:.1f} × the memory"
        )


def simulated(number=300):
    """Four-day tests of many designs, the weak ones included, each fitted with all intervals."""
    rng, days, seconds, refused = np.random.default_rng(0), np.arange(5), [], 0
    for _ in range(number):
        rate, killing, shape = np.exp(rng.uniform(np.log([0.1, 0.02, 2]), np.log([10, 1, 10])))
        kind = rng.choice(list(MODELS))
        truth = MODELS[kind](rate, 10, killing if kind == "SD" else shape, rng.uniform(0, 0.03))
        steps = np.arange(rng.integers(3, 7)) - rng.uniform(0, 3)
        doses = np.r_[0, truth.lc50(4) * rng.uniform(1.3, 2.5) ** steps]
        chances = -np.diff(truth.survival(days, doses[:, None]), append=0)
        fates = rng.multinomial(rng.choice([5, 10, 20]), chances)
        table = pd.DataFrame({"concentration": doses.repeat(5), "time": np.tile(days, len(doses))})
        table["alive"] = fates[:, ::-1].cumsum(axis=1)[:, ::-1].ravel()
        start = time.process_time()
        try:
            MODELS[kind].fit(table).intervals()
        except ValueError:
            refused += 1
        else:
            seconds.append(time.process_time() - start)
    middle, most, worst = np.quantile(seconds, [0.5, 0.95, 1])
    print(
        f"{number} simulated tests, with all intervals: median {middle:.2f} s, 95% within "
        f"{most:.2f} s, worst {worst:.1f} s. {refused} were refused"
    )


def main():
    warnings.simplefilter("ignore", FitWarning)  # the pulsed test leaves the rate open above
    margins()
    simulated()
    reference = os.environ.get("ECOLIB_REFERENCE_DATA", Path(__file__).parents[3] / "shared/data")
    folder = Path(os.environ.get("ECOLIB_DATA_SOURCE") or Path(reference, "open"))
    if not folder.is_dir():
        print("No fit was measured; set ECOLIB_DATA_SOURCE to a folder that holds the open data")
        return
    tables = {name: data.fetch(source, source=folder) for name, source in TESTS.items()}
    fits(tables)
    peer(tables["constant"])


if __name__ == "__main__":
    main()
