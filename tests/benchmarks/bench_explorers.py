"""Time every explorer from a control's change to the new PNG: ``bench_explorers.py [NAME ...]``.

Each explorer gets a new process on one core, so that no other has filled its caches. Every timed change
reaches a setting that the process has not drawn before; going back, which a cache makes cheap, is not timed.

- near defaults: up to three steps each way on every control, the others at their defaults
- extremes: both ends of each slider and every option, the others at their defaults
- corners: all controls at an extreme together (at most 12 combinations, drawn with a fixed seed)

The median is over the first two groups and the worst case over all three. "First" is building the explorer
when its cell runs. Times are wall-clock; on a busy machine add ``--cpu``.
"""

import argparse
import itertools
import json
import os
import platform
import random
import statistics
import subprocess
import sys
import time

from copula_lab._progress import SILENCE_VARIABLE
from copula_lab.explorers import Slider, catalogue

MEDIAN_TARGET, WORST_TARGET = 150, 1000  # milliseconds


def neighbours(control, default):
    if not isinstance(control, Slider):
        return []
    values = (round(default + steps * control.step, 12) for steps in (1, -1, 2, -2, 3, -3))
    return [value for value in values if control.low < value < control.high]


def changes(explorer):
    """Each group's name beside the settings that differ from the defaults."""
    for name, control in explorer.controls.items():
        yield from (("near", {name: value}) for value in neighbours(control, explorer.defaults[name]))
    for name, control in explorer.controls.items():
        yield from (("extremes", {name: value}) for value in control.extremes())
    corners = list(itertools.product(*(control.extremes() for control in explorer.controls.values())))
    inner = random.Random(0).sample(corners[1:-1], min(10, len(corners[1:-1])))
    for corner in [corners[-1], corners[0], *inner]:
        yield "corners", dict(zip(explorer.controls, corner, strict=True))


def measure(name, clock):
    make = catalogue()[name]
    start = clock()
    explorer = make()
    first, seen, times = 1000 * (clock() - start), [explorer.settings], []
    for group, change in changes(explorer):
        settings = explorer.defaults | change
        if settings not in seen:
            seen.append(settings)
            start = clock()
            explorer.set(**settings)
            if not explorer.problem:  # a refusal draws nothing, and would flatter the median
                times.append((1000 * (clock() - start), group, str(change)))
    return {"first": first, "times": times}


def median(times, *groups):
    chosen = [duration for duration, group, _ in times if group in groups]
    return statistics.median(chosen) if chosen else None


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("names", nargs="*", help="only explorers whose names contain one of these")
    parser.add_argument("--cpu", action="store_true", help="count this process's CPU time")
    parser.add_argument("--measure", help=argparse.SUPPRESS)
    given = parser.parse_args()
    if given.measure:
        print(json.dumps(measure(given.measure, time.process_time if given.cpu else time.perf_counter)))
        return

    if hasattr(os, "sched_setaffinity"):
        os.sched_setaffinity(0, [max(os.sched_getaffinity(0))])
    env = os.environ | dict.fromkeys(["OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", SILENCE_VARIABLE], "1")
    names = [name for name in catalogue() if not given.names or any(part in name for part in given.names)]
    if not names:
        parser.error(f"no explorer's name contains {' or '.join(given.names)}")
    print(f"Milliseconds ({'CPU' if given.cpu else 'wall-clock'}) on one {platform.machine()} core.\n")
    print(f"| explorer | first | near defaults | extremes | median (target {MEDIAN_TARGET}) ", end="")
    print(f"| worst (target {WORST_TARGET}) | over target |\n|---|--:|--:|--:|--:|--:|---|")
    everything, met = [], 0
    for name in names:
        command = [sys.executable, __file__, "--measure", name, *["--cpu"] * given.cpu]
        result = json.loads(subprocess.check_output(command, env=env))
        times = result["times"]
        typical, (worst, _, where) = median(times, "near", "extremes"), max(times)
        over = ["median"] * (typical > MEDIAN_TARGET) + [f"worst, at {where}"] * (worst > WORST_TARGET)
        figures = [result["first"], median(times, "near"), median(times, "extremes"), typical, worst]
        cells = ["" if figure is None else f"{figure:.0f}" for figure in figures]
        print(f"| {name} | {' | '.join(cells)} | {'; '.join(over)} |", flush=True)
        everything += times
        met += not over
    print(
        f"\n{met} of {len(names)} explorers meet both targets. Over all {len(everything)} changes: ", end=""
    )
    print(f"median {median(everything, 'near', 'extremes'):.0f} ms, worst {max(everything)[0]:.0f} ms.")


if __name__ == "__main__":
    main()
