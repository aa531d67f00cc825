"""Reading the chapters, and driving their explorers."""

import re
import time
from pathlib import Path

import nbformat

ROOT = Path(__file__).parents[1]
CHAPTERS = sorted((ROOT / "notebooks").glob("*.ipynb"))
_SOLUTION = re.compile(r"```python\n(.*?)```[^`]*```text\n(.*?)```", re.DOTALL)


def read(path):
    return nbformat.read(path, as_version=4)


def solutions(cell):
    """The code and the printed output of each worked solution in a cell."""
    return _SOLUTION.findall(cell.source) if cell.cell_type == "markdown" else []


def ends(control):
    """The values that a control is driven to: both ends of a slider, every choice of a menu."""
    if hasattr(control, "options"):
        return [option[1] if isinstance(option, tuple) else option for option in control.options]
    if hasattr(control, "max"):
        return [control.min, control.max]
    return [False, True] if isinstance(control.value, bool) else []


def drive(explorer):
    """Move each control to its ends, then all of them together. Gives the seconds of each redraw."""
    seconds, pictures = [], set()

    def move(control, value):
        if control.value != value:
            start = time.perf_counter()
            control.value = value
            seconds.append(time.perf_counter() - start)
        if explorer.error is not None:
            state = {name: c.value for name, c in explorer.controls.items()}
            raise AssertionError(f"draw failed at {state}") from explorer.error
        pictures.add(bytes(explorer.image.value))

    home = {control: control.value for control in explorer.controls.values() if ends(control)}
    for control, value in home.items():
        pictures.clear()
        for end in [value, *ends(control), value]:
            move(control, end)
        assert len(pictures) > 1 or len(ends(control)) == 1, f"{control.description} does nothing"
    for side in (0, -1):
        for control in home:
            move(control, ends(control)[side])
    for control, value in home.items():
        move(control, value)
    return seconds
