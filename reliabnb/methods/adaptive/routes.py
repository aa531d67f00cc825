"""The three routes of `estimate`: counting, importance sampling and repeated subset simulation."""

from collections.abc import Callable, Iterator
from copy import copy
from typing import Any, NamedTuple

import numpy as np
from scipy import special

from ..._arrays import Array, Values
from ..._feedback import Progress
from ..samplers.tally import Tally, as_failure, lognormal_interval, sums_of
from ..standard_space import SampledLimitState
from .mixture import Mixture
from .proposal import Proposal
from .subset import Level, subset_levels, undefined_in

BY_MIXTURE = "importance sampling from a mixture fitted to the failure domain"


class Effort(NamedTuple):
    """The sizes of a run's samples, for its target c.o.v. and its `limit` of evaluations.

    The wide samples, which guard against a missed region, do not shrink with a loose target.
    """

    target: float
    limit: int

    @property
    def aim(self) -> float:
        """Below the target, since a stated c.o.v. is itself an estimate."""
        return 0.8 * self.target

    @property
    def afforded(self) -> float:
        """The share of the full exploration that the limit allows."""
        return min(1, self.limit / 60_000)

    @property
    def common(self) -> float:
        """The pf from which counting costs no more than exploring would."""
        return min(max(1 / self.aim**2, 60) / 8000, 0.07)

    def pilot(self, n: int) -> int:
        """The plain sample in n variables, and so each level of the first subset simulation."""
        return round(self.afforded * min(max(25 / self.target, 25 * n, 500), 2000))

    def least(self, plain: bool) -> int:
        """The fewest weighted points whose scatter is trusted."""
        if plain:
            return int(np.clip(7.5 / self.target**2, 500, 4000))
        return int(np.clip(200 / self.target, 2000, 4000))


def rarer_event(G: SampledLimitState, u: Array) -> Array:
    """G at a plain sample. If most of it fails, G turns to the survivals from here on."""
    values = G(u, strict=True, audit=True)
    G.survival = np.mean(values <= 0, axis=0) > 0.5
    return G.signed(values)


def draws(
    G: SampledLimitState, mixture: Mixture | None, tally: Tally, wanted: Callable[[Tally], Values]
) -> Iterator[tuple[Array, Array, Array]]:
    """Add blocks of fresh points to the tally, until one of its members has all that it `wanted`.

    Gives each block's u (n, points), and its values of G and its weights (points, members or 1).
    """
    while (more := np.sort(wanted(tally), axis=None))[0] > 0:
        size = min(int(more[more.size // 2]), 2**22 // max(G.n, 4 * tally.members), 50_000)
        u = mixture.sample(G.rng, size) if mixture else G.normal(size)
        values = G(u, audit=not tally.n).reshape(size, -1)
        hit, blank, weights = values <= 0, np.isnan(values), np.ones((size, 1))
        if mixture and (counted := (hit | blank).any(1)).any():
            log_weights = -mixture.log_ratio(u[:, counted])
            if not (tally.sums[0].any() or tally.outside.any()):
                tally.unit = max(np.exp(log_weights.max()), 1e-307)
            weights[counted, 0] = np.exp(log_weights - np.log(tally.unit))
        tally.add(size, sums_of(hit, weights if mixture else None, blank if blank.any() else None))
        yield u, values, weights


def shortfall(tally: Tally, aim: float, least: Values) -> Array:
    """How many points each member should draw next: none once it has the aim, on enough evidence."""
    n, cov = tally.n, tally.moments()[1]
    more = np.clip(n * (1.1 * np.minimum(cov / aim, 2) ** 2 - 1), n / 4, n)
    more = np.where((cov <= aim) & (tally.sums[0] >= 50), 0, more)
    return np.maximum(more, least - n).astype(int)


def lopsided(tally: Tally) -> Array:
    """Whether one point of many carries so much of the sum that the mixture must lack its region."""
    hits, total, _, largest, _ = tally.sums
    return (hits > 200) & (largest > 0.05 * total)


class Repeats(NamedTuple):
    """Independent estimates of pf, from n points in all."""

    n: int
    runs: tuple[float, ...]
    survival: bool = False
    undefined: float = 0.0

    def event(self) -> Array:
        p, k = np.mean(self.runs), len(self.runs)
        cov = np.std(np.divide(self.runs, p), ddof=1) / np.sqrt(k)
        low, high = lognormal_interval(p, cov, special.stdtrit(k - 1, 0.975))
        return np.reshape([p, cov, low, min(1, high + self.undefined)], (4, 1))

    def estimate(self) -> Array:
        return as_failure(self.survival, *self.event())


class Run:
    """One problem's estimate. `steps` are its states so far, and the last is the answer.

    `lost` is the probability of the runs that failed under on_error="fail", by that last step.
    """

    def __init__(self, G: SampledLimitState, effort: Effort, progress: Progress) -> None:
        self.G, self.effort, self.progress = G, effort, progress
        self.route, self.points = "Monte Carlo", np.empty((0, G.n))
        self.steps: list[Any] = []
        self.lost = 0.0
        self.mixture: Mixture | None = None  # the last that was sampled from

    @property
    def room(self) -> int:
        return int(self.G.g.limit - self.G.g.evaluations) - 3  # some are kept for checks

    def pilot(self) -> tuple[Array, Array]:
        """A plain sample, which shows whether failure or survival is the rarer."""
        G = self.G
        u = G.normal(max(self.effort.pilot(G.n), min(100, self.room // 4)))
        values = rarer_event(G, u)
        self.steps, self.lost = [Tally.of(values, G.survival)], np.isneginf(G.signed(values)).mean()
        return u, values

    def weigh(self, proposal: Proposal) -> None:
        """Importance sampling, which starts again if it meets a region that the mixture lacks."""
        k = len(self.points)
        self.route = BY_MIXTURE + (f", with {k} design point{'s' * (k > 1)}" if k else "")
        for chances in (2, 1, 0):
            least = self.effort.least(proposal.plain)
            if self.sample(proposal.mixture, least, proposal if chances else None):
                return
            proposal.adapt()
            proposal.refine()

    def sample(
        self, mixture: Mixture | None = None, least: int = 0, learner: Proposal | None = None
    ) -> bool:
        """Sample to the aim. False if a new region turned up, and the `learner` should look at it."""
        G, tally = self.G, Tally(1, weighted=mixture is not None, survival=self.G.survival)
        steps: list[Tally] = []
        lost, self.mixture = 0.0, mixture

        def wanted(tally: Tally) -> Values:
            more = shortfall(tally, self.effort.aim, least) if tally.n else least // 2 or 500
            return np.minimum(more, self.room)

        for u, values, weights in draws(G, mixture, tally, wanted):
            if (blank := np.isnan(values)).any() and tally.too_undefined(final=True):
                raise G.error_at(u[:, np.argmax(weights * blank)])
            if G.g.failed:
                at = u[:, np.isneginf(G.signed(values[:, 0]))]
                lost += np.exp(-mixture.log_ratio(at)).sum() if mixture else at.shape[1]
            steps.append(copy(tally))
            self.steps, self.lost = steps, lost / tally.n
            self.progress.advance(len(values))
            if learner and mixture and lopsided(tally).item() and self.room > 10 * tally.n:
                learner.record(u[:, values[:, 0] <= 0], len(values), mixture)
                learner.plain = False
                return False
        return True

    def repeat_levels(self, plan: list[Level]) -> None:
        """Independent subset simulations with the thresholds of the first."""
        G, size = self.G, plan[0].g.size
        runs: list[float] = []
        steps: list[Repeats] = []
        undefined = lost = 0.0
        while self.room >= size * len(plan):
            levels = list(subset_levels(G, u := G.normal(size), G(u, strict=True), plan=plan))
            runs.append(levels[-1].probability)
            lost += levels[-1].lost
            undefined += undefined_in(G, levels) if runs[-1] else 0
            self.progress.advance(size * len(plan))
            if (k := len(runs)) > 2 and any(runs):
                steps.append(Repeats(k * size * len(plan), tuple(runs), G.survival, undefined / k))
                self.steps, self.lost, self.mixture = steps, lost / k, None
                self.route = f"{k} subset simulations with {len(plan)} fixed levels"
                if k >= 12 and steps[-1].event()[1] <= self.effort.aim:
                    break
