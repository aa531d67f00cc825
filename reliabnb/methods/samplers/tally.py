"""The running sums of a sample, and the probability and interval that they give."""

from copy import copy
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import special

from ..._arrays import Array, Values

Z95 = float(special.ndtri(0.975))
_FEW = 20  # failures, below which their scatter says little


def lognormal_interval(pf: Values, cov: Values, t: Values = Z95) -> tuple[Values, Values]:
    """A 95 % interval for a positive estimate whose errors are relative; (0, 1) if it is zero."""
    with np.errstate(all="ignore"):
        factor = np.exp(t * np.sqrt(np.log1p(cov**2)))
        return np.where(pf == 0, 0, pf / factor), np.where(pf == 0, 1, np.minimum(pf * factor, 1))


def as_failure(survival: Values, p: Values, cov: Values, low: Values, high: Values) -> Array:
    """pf, its c.o.v. and its interval, from those of p, which is 1 − pf where `survival`."""
    with np.errstate(all="ignore"):
        turned = [1 - p, np.where(p > 0, cov * p / (1 - p), 0), 1 - high, 1 - low]
    return np.where(survival, turned, [p, cov, low, high])


def sums_of(hit: Array, weights: Array | None, undefined: Array | None = None) -> Array:
    """Rows by member: the hits; the sum, the sum of squares and the largest of their weights; and
    the number and the weight of the points outside g's domain, which are no hits.
    """
    sums = np.zeros((6, hit.shape[1]))
    if undefined is not None:
        hit = hit & ~undefined
        sums[4:] = undefined.sum(0), (undefined * (1 if weights is None else weights)).sum(0)
    sums[:4] = np.count_nonzero(hit) if hit.shape[1] == 1 else hit.sum(0)
    if weights is not None:
        w = hit * weights
        sums[1:4] = w.sum(0), np.einsum("pm,pm->m", w, w), w.max(0)
    return sums


@dataclass
class Tally:
    """For each member, the points that hit the event: failure or, where `survival`, its opposite.

    Points may be `stratified` within each block, or `weighted`. Weights are in units of `unit`, so
    that their squares do not vanish however rare the event.
    """

    members: int
    weighted: bool = False
    stratified: bool = False
    n: int = 0
    blocks: int = 0
    unit: Any = 1.0
    survival: Any = False
    outside: Any = (0.0, 0.0)  # the number and the weight of the points outside g's domain

    def __post_init__(self) -> None:
        self.sums = np.zeros((5, self.members))  # hits, Σw, Σw², max w, Σ(block's hits²/size)
        self.outside = np.zeros((2, self.members))

    @classmethod
    def of(cls, values: Array, survival: bool = False) -> "Tally":
        """The tally of one plain sample of g, for one problem."""
        tally = cls(1, survival=survival)
        tally.add(values.size, sums_of(values[:, None] <= 0, None))
        return tally

    def add(self, size: int, block: Array) -> None:
        """Take in the `sums_of` so many points."""
        sums = self.sums + block[:5]
        sums[4] = self.sums[4] + block[0] ** 2 / size
        sums[3] = np.maximum(self.sums[3], block[3])
        self.sums, self.outside = sums, self.outside + block[4:]
        self.n, self.blocks = self.n + size, self.blocks + 1

    def of_some(self, members: Array) -> "Tally":
        """The tally of the members that a mask keeps."""
        part = copy(self)
        part.sums, part.outside = self.sums[:, members], self.outside[:, members]
        part.members = part.sums.shape[1]
        return part

    def _mean_and_variance(self) -> tuple[Array, Array]:
        mean = self.sums[1] / self.n
        variance = np.maximum(self.sums[2] / self.n - mean**2, 0) / self.n
        if self.stratified and self.blocks > 1:
            scatter = np.maximum(self.sums[4] - self.n * mean**2, 0) / (self.blocks - 1) / self.n
            # Designs can all give the same count by chance, so two hits' worth is added.
            variance = np.where(self._replicated(), scatter + 2 / self.n**2, variance)
        return mean, variance

    def moments(self) -> tuple[Array, Array]:
        """The event's probability and its c.o.v."""
        mean, variance = self._mean_and_variance()
        cov = np.divide(np.sqrt(variance), mean, out=np.full(self.members, np.inf), where=mean > 0)
        return np.minimum(mean * self.unit, 1), cov

    def _replicated(self) -> Array:
        fewest = np.minimum(self.sums[0], self.n - self.sums[0])
        return (fewest >= _FEW) & (self.stratified and self.blocks >= 8)

    @property
    def undefined(self) -> Array:
        """The probability of the points outside g's domain."""
        return self.outside[1] * self.unit / self.n

    def event(self) -> tuple[Array, Array, Array, Array]:
        """The event's probability, its c.o.v., and the ends of its 95 % interval."""
        (p, cov), k, n = self.moments(), self.sums[0], self.n
        t = special.stdtrit(self.blocks - 1, 0.975) if self.stratified else Z95
        low, high = lognormal_interval(p, cov, t)
        # Clopper and Pearson's exact interval serves wherever hits are simply counted.
        counted = (
            (self.sums[1] * self.unit == k) & (k > 0) if self.weighted else ~self._replicated()
        )
        k = k[counted]
        low[counted] = np.where(k > 0, special.betaincinv(np.maximum(k, 1), n - k + 1, 0.025), 0)
        high[counted] = np.where(k < n, special.betaincinv(k + 1, np.maximum(n - k, 1), 0.975), 1)
        return p, cov, low, np.minimum(high + self.undefined, 1)

    def estimate(self) -> Array:
        """The same four for failure."""
        return as_failure(self.survival, *self.event())

    def reached(self, target: float, wanted: Array) -> bool:
        """Whether every wanted member has the target c.o.v., on enough evidence."""
        mean, variance = self._mean_and_variance()
        precise = (variance < (target * mean) ** 2) & (self.sums[0] >= _FEW)
        return bool(precise[wanted].all()) and (self.blocks >= 16 or not self.stratified)

    def too_undefined(self, final: bool) -> bool:
        """Whether points outside g's domain weigh over 1 % of the event; or, early on, clearly will."""
        number, weight = self.outside
        if final:
            return bool((weight > 0.01 * self.sums[1]).any())
        return bool(((number >= 5) & (weight > 0.05 * self.sums[1])).any())

    def dispersion(self) -> Array:
        """The hits over their effective number (Σw)²/Σw², which is 1 for equal weights.

        The heaviest is left out, since one is no sign of a heavy tail.
        """
        hits, total, squares, largest, _ = self.sums
        with np.errstate(all="ignore"):
            return np.where(
                hits >= 10, (hits - 1) * (squares - largest**2) / (total - largest) ** 2, 1
            )
