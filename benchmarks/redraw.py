"""The time from moving a control to a new PNG, for every explorer: python -m benchmarks.redraw"""

import contextlib
import io
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context

import numpy as np

import reliabnb as rb
from tests.course import CHAPTERS, drive, read

from .timing import header, machine, row


def explorers(path):
    """Run a chapter up to its last explorer, and give them all."""
    found, names = [], {}
    cells = [cell.source for cell in read(path).cells if cell.cell_type == "code"]
    for source in cells[: 1 + max(i for i, s in enumerate(cells) if "rb.explore(" in s)]:
        with contextlib.redirect_stdout(io.StringIO()):
            exec(source.replace("rb.explore(", "explorer = rb.explore("), names)
        if isinstance(explorer := names.pop("explorer", None), rb.plots.Explorer):
            found.append(explorer)
    return found


def measure(path):
    passes = [drive(explorer) for explorer in explorers(path) for _ in range(3)]
    return [1e3 * seconds for times in passes for seconds in times]


if __name__ == "__main__":
    machine("numpy", "matplotlib")
    header("Chapter", "Redraws", "Median (ms)", "Slowest (ms)")
    everything = []
    # A process a chapter, as in JupyterLab.
    with ProcessPoolExecutor(1, get_context("spawn"), max_tasks_per_child=1) as pool:
        for path, times in zip(CHAPTERS, pool.map(measure, CHAPTERS), strict=True):
            row(path.stem[:2], len(times), f"{np.median(times):.0f}", f"{max(times):.0f}")
            everything += times
    row("All", len(everything), f"{np.median(everything):.0f}", f"{max(everything):.0f}")
