"""The time from moving a control to a new picture, for every explorer.

python -m benchmarks.redraw [--cpu] [CHAPTER ...]. With --cpu, a busy machine's waits do not count.
"""

import contextlib
import io
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from itertools import cycle
from multiprocessing import get_context

import numpy as np

from tests.course import CHAPTERS, drive, ends, explorers, read

from .timing import header, machine, row


def wander(explorer, clock, moves=24):
    """Move the controls to places drawn at random, where no cache has been yet."""
    rng, seconds = np.random.default_rng(1), []
    controls = cycle(control for control in explorer.controls.values() if len(ends(control)) > 1)
    while len(seconds) < moves:
        control = next(controls)
        places = ends(control)
        if hasattr(control, "step"):
            places = np.arange(control.min, control.max, control.step).tolist()
        if (place := places[rng.integers(len(places))]) != control.value:
            start = clock()
            control.value = place
            seconds.append(clock() - start)
    return seconds


def measure(path):
    """Run a chapter up to its last explorer, and drive them all. Gives milliseconds."""
    names, clock = {}, time.process_time if "--cpu" in sys.argv else time.perf_counter
    cells = [cell.source for cell in read(path).cells if cell.cell_type == "code"]
    for source in cells[: 1 + max(i for i, s in enumerate(cells) if "rb.explore(" in s)]:
        with contextlib.redirect_stdout(io.StringIO()):
            exec(source, names)
    passes = [move(explorer, clock) for explorer in explorers() for move in (drive, wander)]
    return [1e3 * seconds for times in passes for seconds in times]


if __name__ == "__main__":
    machine("numpy", "matplotlib")
    header("Chapter", "Redraws", "Median (ms)", "Slowest (ms)")
    everything, numbers = [], [int(word) for word in sys.argv[1:] if word.isdigit()]
    paths = [path for path in CHAPTERS if int(path.name[:2]) in numbers] or CHAPTERS
    # A process a chapter, as in JupyterLab.
    with ProcessPoolExecutor(1, get_context("spawn"), max_tasks_per_child=1) as pool:
        for path, times in zip(paths, pool.map(measure, paths), strict=True):
            row(path.stem[:2], len(times), f"{np.median(times):.0f}", f"{max(times):.0f}")
            everything += times
    row("All", len(everything), f"{np.median(everything):.0f}", f"{max(everything):.0f}")
