"""Many members of a family in each call of g, and their subset simulations side by side."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from copy import copy
from typing import Any

import numpy as np

from ..._arrays import Array, spans
from ...model.batch import Batch
from ...model.errors import LimitStateError
from ...model.evaluator import Evaluator
from ..approximate.form import search
from ..standard_space import SampledLimitState


class Members(SampledLimitState):
    """G (points, members) of the members `index` of a batch, each with its own `survival`.

    Points have shape (n, points, members), or (n, points) if they are shared. Each member's
    evaluations are added to `spent`.
    """

    def __init__(
        self, g: Evaluator, batch: Batch, rng: np.random.Generator, index: Array, spent: Array
    ) -> None:
        super().__init__(g, batch, rng)
        self.index, self.spent = index, spent
        self.survival: Any = np.zeros(index.size, dtype=bool)

    def only(self, kept: Array) -> "Members":
        """Those of the members that a mask or their places keep."""
        part, places = copy(self), np.arange(self.index.size)[kept]
        part.index, part.survival = self.index[places], self.survival[places]
        part.single = self.single.take(places)
        return part

    def __call__(self, u: Array, *, strict: bool = False, audit: bool = False) -> Array:
        u = u.reshape(*u.shape[:2], -1)
        parts = spans(u.shape[1], 2**18 // (self.n * self.index.size))
        with self.charging():
            values = [
                self.single(u[:, s], strict=strict, audit=audit and not s.start) for s in parts
            ]
        return self.signed(np.concatenate(values))

    @contextmanager
    def charging(self) -> Iterator[None]:
        """Charge the block's evaluations to the members, evenly."""
        before = self.g.evaluations
        try:
            yield
        finally:
            each, rest = divmod(self.g.evaluations - before, self.index.size)
            self.spent[self.index] += each + (np.arange(self.index.size) < rest)

    def signed(self, values: Array) -> Array:
        if not self.survival.any():
            return values
        turned = np.where(values == 0, np.finfo(float).tiny, -values)
        return np.where(self.survival, turned, values)


def design_points_from(G: Members, starts: Array, most: float) -> Array:
    """FORM from `starts` (n, k, members), with `most` evaluations a member. NaN marks no point."""
    found, (k, member) = np.full(starts.shape, np.nan), np.nonzero(~np.isnan(starts[0]))
    if member.size:
        with (
            G.g.probing(),
            G.charging(),
            G.allowance(most * G.index.size),
            suppress(LimitStateError),
        ):
            solution = search(G.single.take(member), starts[:, k, member], 30)
            beta = np.where(G.survival[member], -solution.beta, solution.beta)
            found[:, k, member] = np.where(beta > 0, solution.points, np.nan)
    return found


def descend(G: Members, u: Array, g: Array) -> tuple[Array, Array]:
    """Subset simulation of each member, from shared points u (n, points) with their g.

    Gives a rough pf, which is 0 where the levels stall, and failing points (n, points/10, members).
    """
    u, chains, active = u[:, :, None], len(g) // 10, np.arange(g.shape[1])
    pf, reached = np.zeros(active.size), np.zeros((G.n, chains, active.size))
    probability, scale = np.ones(active.size), np.full(active.size, 0.6)
    for _ in range(20):
        # Failing points are taken at random, since the lowest of them are not typical.
        key = np.where(g <= 0, -G.rng.random((len(g), 1)), g)
        seeds = np.argpartition(key, chains - 1, axis=0)[:chains]
        u, lowest = np.take_along_axis(u, seeds[None], 1), np.take_along_axis(g, seeds, 0)
        b = np.maximum(lowest.max(0), 0)
        fraction = np.mean(g <= b, axis=0)
        probability, done = probability * fraction, b == 0
        pf[active[done]], reached[:, :, active[done]] = probability[done], u[:, :, done]
        if not (going := (b > 0) & (fraction < 0.9)).any():
            break
        G, active, probability = G.only(going), active[going], probability[going]
        u, g, scale = _fill(G, u[:, :, going], lowest[:, going], b[going], scale[going])
    return pf, reached


def _fill(G: Members, u: Array, g: Array, b: Array, scale: Array) -> tuple[Array, Array, Array]:
    """Ten states of each chain, below each member's threshold b; and the adapted scale of the step."""
    us, gs, width = [u], [g], np.maximum(u.std(1, keepdims=True), 0.05)
    for step in range(1, 10):
        sigma = np.minimum(1, scale * width)
        trial = np.sqrt(1 - sigma**2) * us[-1] + sigma * G.normal(len(g))[:, :, None]
        values = G(trial)
        accepted = values <= b
        scale = np.minimum(scale * np.exp((accepted.mean(0) - 0.44) * 2 / np.sqrt(step)), 20)
        us.append(np.where(accepted, trial, us[-1]))
        gs.append(np.where(accepted, values, gs[-1]))
    return np.hstack(us), np.vstack(gs), scale
