"""The checks of tests/homework/test_bank.py, on 1,000 variants of every homework question.

A worked solution is run on all of them if it analyses a table, where a fit might fail or warn, and
otherwise on 100. Name questions on the command line to try only those.
"""

import runpy
import sys
import time
from pathlib import Path

SEEDS, SOLVED, TARGET = 1000, 100, 0.05
checks = runpy.run_path(str(Path(__file__).parents[1] / "homework" / "test_bank.py"))

shares, faults = {}, 0
for name in sys.argv[1:] or checks["BANK"]:
    began = time.process_time()
    variants = [checks["variant"](name, seed) for seed in range(SEEDS)]
    each = 1000 * (time.process_time() - began) / SEEDS
    for seed, drawn in enumerate(variants):
        try:
            checks["check_posed"](drawn)
            if drawn.data or seed < SOLVED:
                checks["check_solved"](name, seed)
        except Exception as error:
            faults += 1
            print(f"  {name}, seed {seed}: {error!r}")
    shares[name] = max(checks["copied"](variants).values())
    print(f"{name:22}{each:5.1f} ms a variant; a classmate's number passes {shares[name]:.2%}")
    checks["variant"].cache_clear()

worst = max(shares, key=shares.get)
print(f"{faults} faults. Worst share: {shares[worst]:.2%}, in {worst}. The limit is {TARGET:.0%}.")
sys.exit(faults > 0 or shares[worst] >= TARGET)
