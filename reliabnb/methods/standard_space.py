"""The limit state as a function on standard normal space: G(u) = g(x(u)).

Steps and distances are taken there, so units never matter.
"""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

import numpy as np

from .._arrays import Array, Values, spans
from ..model.batch import Batch
from ..model.errors import LimitStateError, OutOfBudget
from ..model.evaluator import Evaluator
from ..model.limit_state import flatten, rows
from ..probability.nataf import Nataf

_ROOM = 2**22  # numbers in one call of g


class StandardLimitState:
    """G for each of the `size` members of a batch, in n variables.

    Unless a call is `strict`, a point outside g's domain gives NaN.
    """

    def __init__(self, g: Evaluator, batch: Batch) -> None:
        self.g, self.batch, self.n, self.size = g, batch, batch.n, batch.size
        self.pull_back = batch.transformation.pull_back
        self._plain = isinstance(batch.transformation, Nataf)
        arrays = any(isinstance(v, np.ndarray) for v in batch.constants.values())
        self._quick = self._plain and g.vectorised and g.pool.serial and not arrays
        self._ahead: tuple[Any, Any, Any] = None, None, None

    def take(self, index: Array | slice) -> "StandardLimitState":
        """G for some of the members; an index may repeat."""
        return StandardLimitState(self.g, self.batch.take(index))

    def only(self, index: Array) -> "StandardLimitState":
        """As `take`, for an ascending index, which costs nothing if it leaves none out."""
        return self if len(index) == self.size else self.take(index)

    def __call__(self, u: Array, *, strict: bool = False, audit: bool = False) -> Array:
        """G at u of shape (n, size), or (n, points, size or 1); the result lacks the first axis."""
        if not self._plain:
            return self._in_parts(self.batch.transformation.physical, u, strict, audit)
        shape = (*u.shape[1:-1], self.size)
        return self.g(self.batch.physical(u), shape, strict=strict, audit=audit)

    def _in_parts(self, physical: Any, u: Array, strict: bool, audit: bool) -> Array:
        """G where a point may be a whole field, and a conditional law may be missing."""
        if u.ndim > 2 and u.shape[1] > (most := max(1, _ROOM // (self.batch.width * self.size))):
            parts = [u[:, span] for span in spans(u.shape[1], most)]
            return np.concatenate([self._in_parts(physical, v, strict, audit) for v in parts])
        x, shape = physical(u), (*u.shape[1:-1], self.size)
        lawless = self.batch.transformation.lawless(x, strict)
        if lawless is None:
            return self.g(self.batch.arguments(x), shape, strict=strict, audit=audit)
        values, kept = np.full(shape, np.nan), ~np.broadcast_to(lawless, shape)
        if kept.any():
            x = rows(flatten(self.batch.arguments(x), shape), kept.ravel())
            values[kept] = self.g(x, (int(kept.sum()),), strict=False)
        return values

    def slopes(self, u: Array, value: Array, step: Values, audit: bool = False) -> Array:
        """One-sided differences of g at u (n, size), where G = value, one variable at a time."""
        if u is self._ahead[0] and step is self._ahead[1]:
            return self._ahead[2]
        with np.errstate(all="ignore"):
            return (self._on_stencil(u, step, self.n, audit) - value) / step

    def anticipating(self, u: Array, step: float, strict: bool = False) -> Array:
        """G at a point whose slopes will probably be wanted. On arrays, one call of g gives both.

        It serves inner loops, which set NumPy's error state themselves.
        """
        if not self.g.vectorised:
            return self(u, strict=strict)
        values = self._on_stencil(u, step, self.n + 1, False)
        value = values[-1]
        if strict and np.count_nonzero(np.isnan(value)):
            return self(u, strict=True)
        self._ahead = u, step, (values[:-1] - value) / step
        return value  # type: ignore[no-any-return]

    def _on_stencil(self, u: Array, step: Values, points: int, audit: bool) -> Array:
        joint, constants = self.batch.transformation, self.batch.constants
        if self._quick and not audit:  # g gets the stencil itself, which is made anew if that fails
            flat = joint.stencil(u, step, points).reshape(self.n, -1)
            x = dict(zip(joint.names, flat, strict=True), **constants)
            if (values := self.g.quickly(x, flat.shape[1])) is not None:
                return values.reshape(points, -1)
        stencil = joint.stencil(u, step, points)
        if not self._plain:
            return self._in_parts(joint.from_nudged, stencil, False, audit)
        x = joint.from_nudged(stencil) | constants
        return self.g(x, (points, self.size), strict=False, audit=audit)


class SampledLimitState:
    """G of one problem at many points u (n, points), with the random stream and the budget of a run.

    With `survival`, it is at or below zero exactly where g is not.
    """

    def __init__(
        self, g: Evaluator, batch: Batch, rng: np.random.Generator, survival: bool = False
    ) -> None:
        self.g, self.rng, self.n, self.survival = g, rng, batch.n, survival
        self.single = StandardLimitState(g, batch)

    def __call__(self, u: Array, *, strict: bool = False, audit: bool = False) -> Array:
        parts = spans(u.shape[1], _ROOM // self.n)
        values = [self.single(u[:, s, None], strict=strict, audit=audit)[:, 0] for s in parts]
        return self.signed(np.concatenate(values)) if values else np.empty(0)

    def signed(self, values: Array) -> Array:
        """Values of g as this function gives them."""
        return np.where(values == 0, np.finfo(float).tiny, -values) if self.survival else values

    def error_at(self, u: Array) -> LimitStateError:
        """The error for a point (n,) at which g was found to be undefined."""
        batch = self.single.batch
        batch.transformation.lawless(x := batch.transformation.physical(u[:, None]), strict=True)
        return self.g.error_at(batch.arguments(x), (1,), 0)

    def normal(self, size: int) -> Array:
        """Standard normal points."""
        return self.rng.standard_normal((self.n, size))

    @contextmanager
    def allowance(self, evaluations: float) -> Iterator[None]:
        """End the block early, without complaint, once it would spend more than this."""
        limit = self.g.limit
        self.g.limit = min(limit, self.g.evaluations + evaluations)
        try:
            with suppress(OutOfBudget):
                yield
        finally:
            self.g.limit = limit
