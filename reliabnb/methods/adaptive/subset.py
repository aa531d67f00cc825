"""Subset simulation.

A rare event is a chain of common ones. With thresholds b₁ > b₂ > … > 0,

    pf = P(g ≤ b₁)·P(g ≤ b₂ | g ≤ b₁)·…·P(g ≤ 0 | g ≤ bₘ).

Each b is chosen so that its factor is about p₀, and Markov chains fill each level from the samples
that reached it. Au and Beck (2001); the chains adapt as in Papaioannou et al. (2015).
"""

from collections.abc import Iterator, Sequence
from concurrent.futures import Executor
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from scipy import special

from ..._arrays import Array, Seed, count, finite, require
from ..._display import number
from ..._feedback import Progress, quiet, warn
from ..._random import stream_of
from ...model.errors import ConvergenceError, LimitStateError
from ...model.evaluator import Evaluator
from ...model.problem import Problem, check_problem
from ..random_walk import pcn_step
from ..samplers.sampling import (
    ALL_FAILED,
    UNDEFINED,
    SamplingResult,
    member_by_member,
    with_estimate,
    with_missed_case,
)
from ..samplers.tally import Tally, lognormal_interval
from ..standard_space import SampledLimitState
from .missed import missed_region

if TYPE_CHECKING:
    import pandas as pd


def subset_levels(
    G: SampledLimitState, u: Array, g: Array, p0: float = 0.1, plan: Sequence["Level"] = ()
) -> Iterator["Level"]:
    """The levels from the independent sample (u, g) down to failure, or until g is flat.

    With the `plan` of an earlier run nothing adapts, which makes the estimate exactly unbiased.
    """
    probability, chains = 1.0, MarkovChains(G, g.size, p0)
    for depth in range(len(plan) or 10**6):
        b = plan[depth].threshold if plan else _threshold(g, p0)
        if np.isnan(b):
            return
        inside = g <= b
        probability *= inside.mean()
        cov = chains.cov_after(inside)
        yield Level(b, inside.mean(), probability, cov, u, g, chains.spread, chains.undefined)
        if b <= 0 or not inside.any():
            return
        u, g = chains.fill(u, g, b, plan[depth + 1].spread if plan else None)


class Level(NamedTuple):
    """Samples u (n, points) with their g. A `fraction` of them is at or below `threshold`.

    `probability` is P(g ≤ threshold), and `cov` its c.o.v.
    """

    threshold: float
    fraction: float
    probability: float
    cov: float
    u: Array
    g: Array
    spread: Array | None  # the sampler's step at the end of the level
    undefined: Any = None  # points outside g's domain that its chains were offered

    @property
    def lost(self) -> float:
        """The probability of the runs that failed under on_error="fail", by these samples."""
        return self.fraction and self.probability / self.fraction * np.isneginf(self.g).mean()


class MarkovChains:
    """Fills one level after another, and keeps the lineage of the samples for the error of pf."""

    def __init__(self, G: SampledLimitState, size: int, p0: float) -> None:
        self.G, self.size, self.count = G, size, min(size, max(2, round(p0 * size)))
        self.spread: Array | None = None
        self.undefined: Array | None = None
        self._chain = self._parent = self._ancestor = np.arange(size)
        self._scale, self._within = 0.6, 0.0

    def fill(self, u: Array, g: Array, b: float, spread: Array | None) -> tuple[Array, Array]:
        """Samples with g ≤ b, by chains from those that have it. The step adapts unless it is given."""
        size, undefined = self.size, []
        seeds = np.resize(self.G.rng.permutation(np.flatnonzero(g <= b)), self.count)
        us, gs = [u[:, seeds]], [g[seeds]]
        width = np.maximum(us[0].std(1, keepdims=True), 0.05)
        for step in range(1, -(-size // self.count)):
            self.spread = np.minimum(1, self._scale * width) if spread is None else spread
            trial = pcn_step(self.G, us[-1], self.spread)
            values = self.G(trial)
            accepted = values <= b
            growth = np.exp((accepted.mean() - 0.44) * 2 / np.sqrt(step))
            self._scale = min(self._scale * growth, 1 / width.min())
            us.append(np.where(accepted, trial, us[-1]))
            gs.append(np.where(accepted, values, gs[-1]))
            undefined.append(trial[:, np.isnan(values)])
        self._parent = np.resize(self._chain[seeds], size)
        self._ancestor = np.resize(self._ancestor[seeds], size)
        self._chain, self.undefined = np.arange(size) % self.count, np.hstack(undefined)
        return np.hstack(us)[:, :size], np.concatenate(gs)[:size]

    def cov_after(self, inside: Array) -> float:
        """The c.o.v. of the probability of reaching the next level, where these samples do.

        Chains are dependent within themselves, and through the chain that seeded them. Grouping by
        first ancestor takes in the levels' dependence too, until few ancestors are left.
        """
        self._within += max(_excess(inside, self._chain), _excess(inside, self._parent))
        shares = np.bincount(self._ancestor, inside) / max(inside.sum(), 1)
        return float(np.sqrt(max(self._within, shares @ shares - 1 / self.size)))


def _threshold(g: Array, p0: float) -> float:
    """The p0-fractile; or, if most samples tie with it, the next value below. NaN if there is none."""
    b = np.partition(g, k := max(round(p0 * g.size) - 1, 0))[k]
    if b > 0 and np.mean(g <= b) > 0.9:
        b = g[g < b].max() if (g < b).any() else np.nan
    return 0.0 if b <= 0 else float(b)


def _excess(inside: Array, groups: Array) -> float:
    """The squared c.o.v. of the share of points inside, where points of one group are dependent."""
    residuals = np.bincount(groups, inside - inside.mean())
    return float(residuals @ residuals / inside.sum() ** 2) if inside.any() else np.inf


def undefined_in(G: SampledLimitState, levels: Sequence[Level]) -> float:
    """The probability outside g's domain that the chains met. Over 1 % of pf, its error is raised."""
    met = [level for level in levels if level.undefined is not None and level.undefined.size]
    total = sum(m.probability / m.fraction * m.undefined.shape[1] / m.g.size for m in met)
    if met and (total > 0.01 * levels[-1].probability or levels[-1].threshold > 0):
        raise G.error_at(met[0].undefined[:, 0])
    return total


class SubsetResult(SamplingResult):
    """`levels` holds each `Level`, for plotting, and `n` is the number of samples in each."""

    method = "Subset simulation"
    levels: tuple[Level, ...] = ()

    @property
    def history(self) -> "pd.DataFrame":
        """One row a level."""
        return _tabulate(self.levels)

    def _details(self) -> "pd.DataFrame":
        return self.history


def _tabulate(levels: Sequence[Level]) -> "pd.DataFrame":
    import pandas as pd

    return pd.DataFrame([level[:4] for level in levels], columns=Level._fields[:4]).rename_axis(
        "level"
    )


def subset_simulation(
    problem: Problem,
    n: int = 5000,
    seed: Seed = None,
    *,
    p0: float = 0.1,
    max_levels: int = 20,
    workers: int | None = None,
    executor: Executor | None = None,
) -> SubsetResult:
    """pf = Π P(g ≤ bᵢ | g ≤ bᵢ₋₁), with thresholds b that make each factor about p0.

    Each level has n samples from Markov chains. It follows g downhill, so it can miss a failure
    region that g does not lead to; a short search for one ends the run, and gives a note.
    A family is solved member by member.
    """
    n, max_levels, p0 = (
        count("n", n, least=100),
        count("max_levels", max_levels),
        float(finite("p0", p0)),
    )
    require(0.01 <= p0 <= 0.5, "p0", p0, "it must lie between 0.01 and 0.5")

    def run(member: Problem, entropy: int) -> SubsetResult:
        G = SampledLimitState(
            Evaluator(member, workers, executor), member.batch, stream_of(entropy)
        )
        levels: list[Level] = []
        try:
            with Progress("Levels", None) as progress:
                for level in subset_levels(G, u := G.normal(n), G(u, strict=True, audit=True), p0):
                    levels.append(level)
                    progress.advance()
                    if len(levels) == max_levels:
                        break
            if levels and levels[-1].threshold <= 0:
                return _result(member, G, levels, interrupted=False)
        except KeyboardInterrupt:
            if not levels:
                raise
            return _result(member, G, levels, interrupted=True)
        except LimitStateError as error:
            if not levels:
                raise with_estimate(error, member, G.g) from error.__cause__
            with quiet():
                so_far = _result(member, G, levels, interrupted=True)
            raise error.carrying(so_far) from error.__cause__
        undefined_in(G, levels)
        reached = (
            f" at g = {number(levels[-1].threshold)}, with pf below about {levels[-1].probability:.1e}"
            if levels
            else ""
        )
        cause = (
            "failure is out of reach: check g, or raise max_levels"
            if len(levels) == max_levels
            else "g is flat there: make it a margin that shrinks towards failure, or use rb.estimate"
        )
        raise ConvergenceError(
            f"Subset simulation stopped after {len(levels)} levels{reached}; {cause}.",
            _tabulate(levels),
        )

    return member_by_member(check_problem(problem), seed, run)


def _result(
    problem: Problem, G: SampledLimitState, levels: list[Level], interrupted: bool
) -> SubsetResult:
    last, notes = levels[-1], []
    failures = np.count_nonzero(last.g <= 0)
    pf = last.probability / last.fraction * failures / last.g.size
    cov = (
        np.hypot(last.cov, 1 / np.sqrt(failures) if failures else np.inf)
        if interrupted
        else last.cov
    )
    interval = lognormal_interval(pf, cov) if pf else (0.0, last.probability)
    if len(levels) == 1:  # plain Monte Carlo
        interval = tuple(end[0] for end in Tally.of(last.g).estimate()[2:])
    if interrupted:
        notes.append(f"Interrupted: this is the estimate from the first {len(levels)} levels.")
    elif cov > 0.5:
        notes.append(
            "The chains are too few or too sticky for the interval to be trusted. Raise n."
        )
    if not interrupted and (missed := missed_region(G, levels)):
        notes.append(missed)
    doubted = bool(notes)
    if pf == 1:
        notes.append(ALL_FAILED.format(f"{last.g.size:,} samples", number(1 - interval[0])))
    if undefined := 0 if interrupted else undefined_in(G, levels):
        notes.append(UNDEFINED.format(undefined))
        interval = interval[0], min(1, interval[1] + undefined)
    if notes:
        warn(" ".join(notes))
    result = SubsetResult(
        problem=problem,
        beta=-special.ndtri(pf),
        pf=pf,
        cov=cov,
        interval=interval,
        n=last.g.size,
        failed_share=G.g.failed_share(last.lost, pf),
        evaluations=G.g.evaluations,
        notes=(*notes, *G.g.notes),
        interrupted=interrupted,
        levels=tuple(levels),
    )
    return result if doubted else with_missed_case(result, G.g)
