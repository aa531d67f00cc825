"""Importance sampling at the design points.

Draw u from a density h that sits where failure is likeliest, and undo that choice with a weight:

    pf = ∫ 1[G(u) ≤ 0]·φ(u) du ≈ mean of 1[G(u) ≤ 0]·φ(u)/h(u),  with u drawn from h.

Melchers (1989).
"""

from concurrent.futures import Executor
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from ..._arrays import Array, Seed, Values, dot, norm, one_of, spans
from ..._random import entropy_of, stream_of
from ...model.batch import Batch
from ...model.errors import ConvergenceError
from ...model.evaluator import Evaluator
from ...model.problem import Problem
from ...model.systems import System
from ..approximate.design_points import DesignPoints, locate, weights_of
from ..approximate.form import search_family
from ..standard_space import SampledLimitState, StandardLimitState
from .blocks import Call, Sampler
from .driver import sample_pf
from .sampling import SamplingResult, with_missed_case
from .tally import Tally, sums_of


def weighted_indicator(
    g: Call, h: "ImportanceDensity", noise: tuple[Array, Array]
) -> tuple[Array, Array]:
    """Which points of one block fail, and their weights φ/h, both of shape (points, members).

    Where nearly everything fails it is the survivals that are rare, so those are counted instead.
    """
    u, along = h.points(noise)
    weight = 1 / h.over_phi(along)
    failed = g(h.batch.physical(u)) <= 0
    return failed != h.survival, weight


@dataclass(frozen=True)
class ImportanceDensity:
    """Unit normals about the centres β·α, each chosen by its share.

    Half the points are also squeezed along α into the thin layer that holds most of pf. That about
    halves the variance for a smooth g, and cannot more than double it for any other.
    """

    batch: Batch
    alpha: Array  # (n, k, size)
    beta: Array  # (k, size), the nearest first
    shares: Array  # (k, size)
    survival: Array  # (size,)

    @property
    def size(self) -> int:
        return self.batch.size

    @property
    def unit(self) -> Array:
        """The unit of the weights, which keeps them near 1 however small pf is."""
        return np.exp(-(self.beta[0] ** 2) / 2)

    @cached_property
    def layer(self) -> Array:
        """The width of the layer behind each centre that holds most of pf, and its middle's depth."""
        width = 1 / np.hypot(1, 0.6 * self.beta)
        return np.array([width, np.minimum(0.4 * (1 - width), 0.8 * width)])

    @cached_property
    def _exponents(self) -> Array:
        """ln(share·h/φ·unit) of each plain and squeezed normal is a polynomial in `along`."""
        (width, depth), beta = self.layer, self.beta
        with np.errstate(divide="ignore"):
            common, middle = np.log(self.shares / 2) - beta[0] ** 2 / 2, (beta + depth) / width
        squeezed = [(1 - width**-2) / 2, middle / width, common - middle**2 / 2 - np.log(width)]
        return np.array([beta, common - beta**2 / 2, *squeezed])[:, :, None]

    def take(self, span: slice) -> "ImportanceDensity":
        if span == slice(0, self.size):
            return self
        arrays = (v[..., span] for v in (self.alpha, self.beta, self.shares, self.survival))
        return ImportanceDensity(self.batch.take(span), *arrays)

    def draw_noise(self, rng: np.random.Generator, points: int) -> tuple[Array, Array]:
        v = rng.standard_normal((self.batch.n, points))
        return v, rng.random((min(2, len(self.shares)), points, 1))

    def points(self, noise: tuple[Array, Array]) -> tuple[Array, Array]:
        """u (n, points, size), and how far it lies along each α, (k, points, size)."""
        v, (coin, *choice) = noise
        if choice:
            k = (choice[0][..., None] > self.shares.cumsum(0)[:-1]).sum(1)
            alpha = np.take_along_axis(self.alpha, k[None], axis=1)
            beta, along = np.take_along_axis(self.beta, k, axis=0), dot(alpha, v[..., None])
            width, depth = np.take_along_axis(self.layer, k[None], axis=1)
        else:
            alpha, beta, (width, depth) = self.alpha, self.beta, self.layer
            along = v.T @ alpha[:, 0]
        move = beta + (coin < 0.5) * (depth + (width - 1) * along)
        u = alpha * move
        u += v[..., None]
        return u, np.einsum("ipm,ikm->kpm", u, self.alpha) if choice else (along + move)[None]

    def over_phi(self, along: Array) -> Array:
        """h/φ, times `unit`. Each normal differs from φ along its own α only."""
        p1, p0, q2, q1, q0 = self._exponents
        with np.errstate(over="ignore"):
            ratio = np.exp(p1 * along + p0) + np.exp((q2 * along + q1) * along + q0)
        return sum(ratio, np.array(1e-150))


class ImportanceResult(SamplingResult):
    """`failures` of the `n` samples had g ≤ 0.

    `centres` are the points of standard space that were sampled about, shape (*shape, k, variables).
    """

    method = "Importance sampling"
    failures: Values
    centres: Array


def importance_sampling(
    problem: Problem,
    n: int | None = None,
    seed: Seed = None,
    *,
    target_cov: float | None = None,
    centres: str | DesignPoints = "auto",
    workers: int | None = None,
    executor: Executor | None = None,
) -> ImportanceResult:
    """pf = mean of 1[G(u) ≤ 0]·φ(u)/h(u), with h a mixture of normals at the design points.

    It draws n samples (default 10⁴), or stops at `target_cov` with n as the limit (default 10⁷).
    `centres` is a result of `design_points`, or "all" to run that search. "auto" takes FORM's point
    unless FORM fails, g is a system, or a quick look finds failure elsewhere. Where pf is near 1,
    1 − pf is sampled, and `target_cov` is its c.o.v.
    """
    g, entropy, batch = Evaluator(problem, workers, executor), entropy_of(seed), problem.batch
    if not isinstance(centres, DesignPoints):
        mode = one_of("centres", centres, ["auto", "all"])
        points, survival = find_centres(StandardLimitState(g, batch), problem, mode, entropy)
    elif centres.problem.names != problem.names:
        raise ValueError(
            f"centres are for the variables {centres.problem.names}, not {problem.names}."
        )
    else:
        points, survival = centres.u.T[..., None] + np.zeros(batch.size), np.zeros(batch.size, bool)
    used = ~np.isnan(points[0])
    wanted, used[0], filled = used[0].copy(), True, np.nan_to_num(points)
    beta = norm(filled)
    # An even part protects against Φ(−β) misjudging a curved region.
    shares = 0.8 * weights_of(np.where(used, beta, np.inf)) + 0.2 * used / used.sum(0)
    h = ImportanceDensity(batch, filled / np.maximum(beta, 1e-300), beta, shares, survival)
    tally = Tally(batch.size, weighted=True, unit=h.unit, survival=survival)
    if n is None:
        n = 10**4 if target_cov is None else 10**7
    sampler = Sampler(weighted_indicator, h, sums_of)
    fields = sample_pf(
        g, problem, sampler, tally, n=n, target_cov=target_cov, seed=entropy, wanted=wanted
    )
    result = ImportanceResult(**fields, centres=points.T.reshape(*problem.shape, -1, batch.n))
    return with_missed_case(result, g)


def find_centres(
    G: StandardLimitState, problem: Problem, mode: str, entropy: int
) -> tuple[Array, Array]:
    """The centres (n, k, size), NaN where a member has fewer; and where survival is the rare event."""
    solution, seen = search_family(G, problem, None, 100, 0.02)  # a centre need not be exact
    beta, survival = solution.beta, np.zeros(G.size, dtype=bool)
    if (i := np.flatnonzero((solution.side < 0) & ~(beta > -1) & ~(beta < -37))).size:
        with G.g.probing():  # the origin may fail although little else does
            survival[i] = np.mean(G.only(i)(_directions(G.n)[..., None]) <= 0, axis=0) > 0.75
    rare = (solution.side > 0) | survival
    first = np.where(rare & np.isfinite(beta), solution.last.beta * solution.last.alpha, 0)
    unsure = np.isnan(beta) | ~np.isnan(seen.rival) | ~np.isnan(seen.corner)
    unsure |= (
        True if mode == "all" or isinstance(problem.g, System) else _elsewhere(G, first, survival)
    )
    found = {}
    for j in np.flatnonzero(unsure & rare):
        one = SampledLimitState(G.g, G.batch.take(np.array([j])), stream_of(entropy), survival[j])
        try:
            found[j] = locate(one)[0]
        except ConvergenceError:
            if not (problem.shape or survival[j]):
                raise
            found[j], survival[j] = np.full((G.n, 1), 0 if survival[j] else np.nan), False
    points = np.full((G.n, max([1, *(u.shape[1] for u in found.values())]), G.size), np.nan)
    points[:, 0] = first
    for j, u in found.items():
        points[:, : u.shape[1], j] = u
    return points, survival


@lru_cache(maxsize=16)
def _directions(n: int) -> Array:
    return np.random.default_rng(0).standard_normal((n, 64))


def _elsewhere(G: StandardLimitState, centre: Array, survival: Array) -> Array:
    """Whether the event occurs on a sphere just beyond the centre, well short of its tangent plane."""
    beta, directions = norm(centre), _directions(G.n) / norm(_directions(G.n))
    found = np.zeros(G.size, dtype=bool)
    for span in spans(G.size, 2**20 // directions.size):
        u = directions[..., None] * (beta[span] + 1.2)
        aside = dot(u, centre[:, None, span]) < beta[span] * (beta[span] - 1.5)
        with G.g.probing():
            values = G.take(span)(u)
        found[span] = (np.where(survival[span], values > 0, values <= 0) & aside).any(0)
    return found & (beta > 1)  # nearer than that, the samples reach all sides anyway
