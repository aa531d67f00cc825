"""Pictures of a surrogate as it learns."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes

from ..._arrays import one_of
from ..._display import number
from ...methods.adaptive.learning.result import LearningResult
from ..results import draw
from ..theme import BLUE, GREY, PF, RED, axis_labels, legend, log_axis


@draw.register
def _learning(
    result: LearningResult,
    ax: Axes,
    kind: str = "history",
    runs: int | None = None,
    limits: Any = None,
) -> None:
    """pf and its doubt, round by round; or the "plane" of two variables. `runs` stops it early."""
    history = result.history
    if runs is not None and runs < history.index[0]:
        raise ValueError(f"runs is {runs}, but the first surrogate took {history.index[0]}.")
    shown = history.loc[:runs]
    ax.set_title(f"After {shown.index[-1]} runs: pf = {number(float(shown.pf.iloc[-1]))}")
    if one_of("kind", kind, ["history", "plane"]) == "plane":
        _plane(result, ax, shown.index[-1], limits)
        return
    seen = history.pf[history.pf > 0].tolist() or history.high[history.high > 0].tolist() or [1e-9]
    # The first rounds may be out by many powers of ten, which would flatten the rest.
    bottom = max(history.low.min() / 1.5, seen[-1] / 100)
    top = min(max(history.high.max(), seen[-1]) * 2, seen[-1] * 100, 1)
    low, high = (np.maximum(end, bottom / 10) for end in (shown.low, shown.high))
    ax.fill_between(shown.index, low, high, color=BLUE, alpha=0.2, lw=0, label="Interval")
    ax.plot(shown.pf[shown.pf > 0], ".-", color=BLUE, label="By the surrogate's mean")
    log_axis(ax, "y")
    ax.set(xlabel="Runs of g", ylabel=PF, ylim=(bottom, top))
    ax.set_xlim(history.index[0] - 1, history.index[-1] + 1)
    ax.locator_params(axis="x", integer=True, nbins=6)
    if not result.converged and runs is None:
        ax.set_title(f"{ax.get_title()}, not converged")
    legend(ax, loc="upper right")


def _plane(result: LearningResult, ax: Axes, runs: int, limits: Any) -> None:
    """The surrogate's boundary, the band where the sign of g is in doubt, and the runs. g is not run."""
    names = result.problem.names
    if len(names) != 2 or result.u is None:
        raise ValueError(f"A picture of the plane needs two random variables, not {names}.")
    reach = max(5, 0.3 + np.abs(result.u).max())
    limits = limits or [(-reach, reach)] * 2
    # A little wider than the view, so that an outline does not run along its frame.
    shares = np.linspace(-0.02, 1.02, 71)
    grid = np.array(np.meshgrid(*(low + (high - low) * shares for low, high in limits)))
    low, mean, high = result.predict(grid, runs)
    for values, colour, width in ((np.maximum(low, -high), GREY, 0), (mean, RED, 1.5)):
        if values.min() < 0:
            region = ax.contourf(*grid, values, [-np.inf, 0], colors=[(colour, 0.25)])
            region.set(edgecolor=colour, linewidth=width, antialiased=True)
    u, g = result.u[:, :runs], result.g[:runs]
    ax.plot(*u[:, g > 0], "o", color=BLUE, ms=4, label="Safe run")
    ax.plot(*u[:, g <= 0], "x", color="black", ms=5, label="Failing run")
    ax.fill([], [], color=GREY, alpha=0.3, lw=0, label="In doubt")
    ax.set(xlim=limits[0], ylim=limits[1], aspect="equal", **axis_labels(names))
    ax.grid(False)
    legend(ax, loc="upper left", fontsize=8, handletextpad=0.3, handlelength=1.2)
