"""Learning where a problem fails, as a mixture to draw importance samples from."""

from itertools import islice

import numpy as np
from scipy import special

from ..._arrays import Array, norm
from ..approximate.design_points import SCALES, MultiStart, weights_of, wide_failures
from ..random_walk import anneal
from ..standard_space import SampledLimitState
from .mixture import Gaussian, Mixture, blend, effective_size, fit_mixture
from .subset import Level, subset_levels


def dips(u: Array, values: Array, points: Array) -> Array:
    """The few of the samples u whose g ranks far lower than their distance from the tangent planes.

    The planes are those of the design `points` (k, n).
    """
    beta = norm(points.T)[:, None]
    distance = (beta - points @ u / beta).min(0)
    ranks = np.log(5 + np.argsort(np.argsort([distance, values])))
    drop = np.where(values > 0, ranks[0] - ranks[1], 0)
    worst = np.argsort(-drop)[:3]
    return u[:, worst[drop[worst] > 0.2]]


def about(points: Array) -> Mixture | None:
    """Unit normals at design points (n, k), mostly by their shares of pf."""
    if not points.size:
        return None
    shares = 0.9 * weights_of(norm(points)) + 0.1 / points.shape[1]
    return Mixture([Gaussian.round(u) for u in points.T], shares)


class Proposal:
    """Three independent ways to failure, pooled and then refined by the cross-entropy method.

    Subset simulation follows g downhill, wide samples use only its sign, and FORM pins down
    the design points behind both. `effort`, up to 1, scales every sample size.

    Given a `trial` size, a problem is `plain` for as long as smooth design points explain all its
    failure and the mixture fits it well. It is then refined with samples of that size.
    """

    def __init__(
        self, G: SampledLimitState, pilot: Array, values: Array, effort: float, trial: int = 0
    ) -> None:
        self.G, self.effort, self.starts = G, effort, MultiStart(G)
        self.trial, self.plain = trial, False
        self.levels: list[Level] = []
        self.wide = Mixture(
            [Gaussian.round(np.zeros(G.n), s**2) for s in (1.0, *SCALES)], np.full(4, 0.25)
        )
        self._draws: list[tuple[int, Mixture]] = []
        self._failing = self.reached = np.empty((G.n, 0))
        self._adapted: Mixture | None = None
        self._settled: Mixture | None = None
        with G.g.probing():
            self._explore(pilot, values)

    def _size(self, full: int) -> int:
        return max(10, round(self.effort * full))

    def _explore(self, pilot: Array, values: Array) -> None:
        G, room = self.G, self.G.g.limit - self.G.g.evaluations
        wide, safe_origin = np.empty((G.n, 0)), G(np.zeros((G.n, 1)))[0] > 0
        if safe_origin:
            with G.allowance(0.25 * room):
                self.starts.search_from(None)
            # Beyond this, a probability is too small for a number.
            self.starts.points = [u for u in self.starts.points if u @ u < 37**2]
        with G.allowance(0.1 * room):
            wide = wide_failures(G, size := self._size(1000))
            self.record(wide, 3 * size, Mixture(self.wide.components[1:], np.full(3, 1 / 3)))
        self.record(
            pilot[:, values <= 0], values.size, Mixture(self.wide.components[:1], np.ones(1))
        )
        self._descend(pilot, values, 0.3 * room)
        if not (wide.size or self.reached.size or self.starts.points):
            with G.allowance(0.3 * room):
                wide = wide_failures(G, self._size(10_000), (1.3, *SCALES, 7.0))
        if safe_origin:
            self._explain(wide, 0.2 * room)
            self._follow_dips(pilot, values, 0.05 * room)
        self.plain = bool(
            self.trial and self.starts.points and self.reached.size and self._strays_return()
        )
        if not self.plain:
            self._explore_further(pilot, values, wide, safe_origin, room)
        # Neighbours in a chain are much alike, so each counts for a part of a sample.
        self._subset = fit_mixture(self.reached, np.ones(self.reached.shape[1]), worth=0.3)

    def _follow_dips(self, u: Array, values: Array, most: float) -> None:
        """Start FORM where g dips, which a region too small for the samples to hit can cause."""
        if self.starts.points and (starts := dips(u, values, np.array(self.starts.points))).size:
            strays = list(self.starts.strays)  # these starts are safe, so none is a stray
            with self.G.allowance(most):
                self.starts.search_from(starts)
            self.starts.strays = strays

    def _strays_return(self) -> bool:
        """Whether a walk from each stray ends behind a design point, or too far out to matter."""
        G, points = self.G, np.array(self.starts.points)
        if not self.starts.strays:
            return True
        with G.allowance(0.05 * (G.g.limit - G.g.evaluations)):
            walked = anneal(G, np.array(self.starts.strays).T, 50 + G.n)
            beta = norm(points.T)
            behind = (points @ walked > 0.9 * beta[:, None] ** 2).any(0)
            far = special.chdtrc(G.n, norm(walked) ** 2) < 1e-6 * special.ndtr(-beta.min())
            return bool((behind | far).all())
        return False

    def _explore_further(
        self, pilot: Array, values: Array, wide: Array, safe_origin: bool, room: float
    ) -> None:
        """Larger levels, and random walks from the failures that FORM could not explain."""
        G = self.G
        if (more := self._size(2000) - values.size) > 0:
            with G.allowance(0.3 * room):
                u = G.normal(more)
                self._descend(np.hstack([pilot, u]), np.concatenate([values, G(u)]), 0.3 * room)
            if safe_origin and not (self.starts.points or self.starts.strays):
                self._explain(wide[:, :0], 0.1 * room)
        strays = np.array(self.starts.strays).T if safe_origin else wide[:, :20]
        if strays.size:
            with G.allowance(0.1 * room):
                copies = -(-self._size(60 + G.n) // strays.shape[1])
                walked = anneal(G, np.repeat(strays, copies, axis=1), 50 + G.n)
                self._settled = fit_mixture(walked, np.ones(walked.shape[1]))

    def _descend(self, pilot: Array, values: Array, most: float) -> None:
        """Subset simulation. The failing points that it `reached` join those of an earlier one."""
        self.levels = []
        with self.G.allowance(most):
            self.levels += islice(subset_levels(self.G, pilot, values), 20)
        ends = [last.u[:, last.g <= 0] for last in self.levels[-1:]]
        self.reached = np.unique(np.hstack([self.reached, *ends]), axis=1)

    def _explain(self, wide: Array, most: float) -> None:
        """Seek the design points of the failures that lie beyond no known tangent plane."""
        failing = np.hstack([wide, self.reached[:, :: 1 + self.reached.shape[1] // 300]])
        with self.G.allowance(most):
            # A few starts find the large regions, whose planes spare the bisection of most points.
            if self._unexplained(failing).shape[1] > 150 and self.G.n < 10:
                self.starts.explain(self._unexplained(failing), 6)
            self.starts.explain(self._unexplained(failing), self._size(300 + 5 * self.G.n))

    def _unexplained(self, failing: Array) -> Array:
        for u in self.starts.points:
            failing = failing[:, u @ failing < u @ u - 0.1 * np.linalg.norm(u)]
        return failing

    @property
    def found(self) -> bool:
        """Whether any failure was seen."""
        return bool(self.starts.points or self._failing.size or self._subset or self._settled)

    @property
    def mixture(self) -> Mixture:
        """The adapted mixture, with every source kept as a safeguard."""
        return blend(
            (2.0, self._adapted),
            (0.6, about(np.array(self.starts.points).T)),
            (0.25, self._subset),
            (0.15, self._settled),
            (0.12, self.wide),
        )

    def record(self, failing: Array, drawn: int, mixture: Mixture) -> None:
        """Learn from the failing points among so many drawn from a mixture."""
        self._draws.append((drawn, mixture))
        self._failing = np.hstack([self._failing, failing])

    def adapt(self) -> None:
        """Refit to all failing points, weighted as one sample from all the mixtures so far."""
        if not self._failing.size:
            return
        ratios = [
            np.log(drawn) + mixture.log_ratio(self._failing) for drawn, mixture in self._draws
        ]
        log_w = -special.logsumexp(ratios, axis=0)
        weights = np.exp(log_w - log_w.max())
        if effective_size(weights) < 20 + self.G.n:  # too few count: cap the heaviest
            weights = np.minimum(weights, np.sort(weights)[-min(weights.size, 5 + self.G.n // 2)])
        self._adapted = fit_mixture(self._failing, weights)

    def refine(self) -> float:
        """Sample and adapt until it stops paying. Gives the squared c.o.v. of a single sample."""
        G, costs = self.G, [np.inf]
        with G.allowance(0.4 * (G.g.limit - G.g.evaluations)):
            for turn in range(8):
                mixture = self.mixture
                size = self._size((self.trial if self.plain else 1500) + 20 * G.n)
                u = mixture.sample(G.rng, size)
                failing = u[:, G(u) <= 0]
                self.record(failing, size, mixture)
                log_w = -mixture.log_ratio(failing)
                worth = effective_size(np.exp(log_w - log_w.max(initial=-np.inf)))
                costs.append(size / worth - 1 if worth > 3 else np.inf)
                self.adapt()
                if costs[-1] < 8 and (turn or self.plain):
                    break
                if turn > 2 and worth > 30 and costs[-1] > 0.7 * min(costs[:-1]):
                    break
                self.plain &= turn < 2
        return costs[-1]
