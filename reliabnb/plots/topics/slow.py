"""Pictures of Sobol's indices, and of line and directional sampling."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection

from ..._arrays import one_of
from ..._display import number
from ...analyses.variance.result import SobolIndices
from ...methods.samplers.lines.sampling import LinesResult
from ...methods.samplers.sampling import SamplingResult
from ..results import draw, make_room
from ..theme import BLUE, COLOURS, GREY, RED, axis_labels, legend, text


@draw.register
def _sobol(result: SobolIndices, ax: Axes) -> None:
    """Bars for the fifteen largest groups; for a family, the total indices against what varies."""
    ranked = sorted(result.total, key=lambda k: -np.nan_to_num(result.total[k]).mean())[:15]
    ax.set_title(f"Sobol indices of {'failure' if result.of == 'failure' else 'the response'}")
    if result.problem.shape:
        labels = result.problem.labels()
        name, x = next(iter(labels.items())) if len(labels) == 1 else ("Member", None)
        x = np.arange(np.size(result.mean)) if x is None else x
        order = np.argsort(x)
        for k in ranked[: len(COLOURS)]:
            y, low, high = (
                np.ravel(v)[order] for v in (result.total[k], *result.total_interval[k])
            )
            (line,) = ax.plot(x[order], y, label=text(k))
            ax.fill_between(x[order], low, high, color=line.get_color(), alpha=0.2, lw=0)
        ax.set(xlabel=text(name), ylabel="Total index, with 95 % band", ylim=(0, 1.02))
        legend(ax)
        return
    for label, shift, values, intervals, colour, hatch in (
        ("First order: alone", -0.19, result.first, result.first_interval, BLUE, None),
        ("Total: with others", 0.19, result.total, result.total_interval, RED, "//"),
    ):
        y, shares = np.arange(len(ranked)) + shift, [values[k] for k in ranked]
        ax.barh(y, shares, 0.38, label=label, color=colour, hatch=hatch, edgecolor="white")
        low, high = np.transpose([intervals[k] for k in ranked])
        ax.hlines(y, low, high, color="black", lw=1.2, linestyle="-")
    ax.set_yticks(range(len(ranked)), [text(k) for k in ranked])
    ax.set(xlabel="Share of the variance, with 95 % interval", ylim=(len(ranked) - 0.4, -0.6))
    ax.set_xlim(0, 1.1 * max(0.01, *(result.total_interval[k][1] for k in ranked)))
    ax.grid(False, axis="y")
    make_room(ax, max(map(len, ranked)))
    legend(ax, loc="lower right")


@draw.register
def _lines(result: LinesResult, ax: Axes, kind: str = "history") -> None:
    """pf as the sample grew; or, as "plane", where the first lines fail. Neither calls g."""
    if one_of("kind", kind, ["history", "plane"]) == "history":
        draw.dispatch(SamplingResult)(result, ax)
        ax.set_xlabel("Lines")
        return
    names = result.problem.names
    if len(names) != 2 or result.segments is None:
        raise ValueError(f"A picture of the plane needs two random variables, not {names}.")
    reach = max(5, np.ceil(np.abs(result.segments).max(initial=0)))
    angle = np.append(np.linspace(0, 2 * np.pi, 121), np.nan)
    rings = np.hstack([r * np.array([np.cos(angle), np.sin(angle)]) for r in range(1, 6)])
    ax.plot(*rings, "-", color=GREY, lw=0.6, alpha=0.7)
    ax.add_collection(
        LineCollection(list(result.segments), colors=RED, linewidths=1, label="Failure")
    )
    ax.set(xlim=(-reach, reach), ylim=(-reach, reach), aspect="equal", **axis_labels(names))
    ax.set_title(f"{result.method}: pf = {number(result.pf)}")
    ax.grid(False)
    legend(ax, loc="lower left")
