"""Finding out how a user's g behaves: whether it takes arrays, sums them, or draws random numbers."""

import math
import warnings
from collections.abc import Iterator
from functools import lru_cache, partial
from itertools import repeat
from typing import Any

import numpy as np

from .._arrays import Array
from .._feedback import quiet
from .batch import Batch
from .errors import called
from .generators import Generators
from .limit_state import Inputs, LimitState, copied, flatten, rows
from .runs.ledger import Ledger

PROBES = 8  # points at which g on arrays is compared with g point by point
_REPEATS = 200  # calls at each of two points, for a g that makes a generator of its own
RANDOM = (
    "g is itself random: it draws random numbers of its own, or changes from call to call. Only "
    "plain Monte Carlo on one worker can be right then, and no seed repeats it. Make each random "
    "number a variable of the problem, such as U=rb.Uniform(lower=0, upper=1)."
)
_REDUCES = (
    "g reduces {0} as an array (by np.sum, np.max or the like), but {0} is one value at a time: "
    "arrays of parameters make a family of separate problems. For several random values in one "
    "problem, write {0}=rb.Vector(law, length). For the larger of two values, use np.maximum(a, b)."
)


def tolerance_of(values: Array) -> float:
    """A difference in g that is too small to matter: a millionth of its typical range."""
    ordered = sorted(filter(math.isfinite, values.tolist()))
    if not ordered:
        return 0.0
    low, high = ordered[len(ordered) // 4], ordered[3 * len(ordered) // 4]
    return float(1e-6 * (high - low) + 1e-12 * abs(high))


def agree(a: float, b: float, tolerance: float) -> bool:
    """Whether two values of g are the same."""
    return a == b or abs(a - b) <= tolerance + 1e-9 * abs(a) or (a != a and b != b)


@lru_cache(maxsize=16)
def _probe_points(n: int) -> Array:
    return np.random.default_rng(0).uniform(-3, 3, (n, 1, PROBES))


class Habits:
    """What a few trial calls show of a g. `evaluations` counts their points.

    `models` are the pointwise ones that g turned out to call. They are not run, and end the trial.
    """

    def __init__(self, g: LimitState, batch: Batch) -> None:
        self.evaluations, self.tolerance = 0, 0.0
        self.takes_arrays = self.keeps_apart = self.random = False
        self.notes: list[str] = []
        if batch.size > 1:
            batch = batch.take(np.arange(PROBES) * batch.size // PROBES)
        generators = Generators(g.function)
        with np.errstate(all="ignore"), Ledger(dry=True) as ledger:
            self.models = ledger.met
            for spread in (1.0, 0.01):  # the wide points may lie outside g's domain
                x = flatten(batch.physical(spread * _probe_points(batch.n)), (1, PROBES))
                try:
                    self._compare(g, x, generators.made_inside)
                    break
                except Exception:
                    continue
            self.random |= generators.drawn_from()
            if not (self.keeps_apart or self.random or self.models):
                self._look_for_sums(g, rows(x, slice(1)))
        if self.models:
            self.evaluations, self.notes = 0, []

    def _call(self, g: LimitState, x: Inputs, size: int) -> Array:
        self.evaluations += 1
        values = g.raw(x, size)
        self.evaluations += values.size - 1
        return values

    def _compare(self, g: LimitState, x: Inputs, suspect: bool) -> None:
        def alone() -> Iterator[float]:
            columns = [
                v.astype(float)[:, None] if isinstance(v, np.ndarray) else repeat(v)
                for v in x.values()
            ]
            for point in zip(*columns, strict=False):
                yield self._call(g, dict(zip(x, point, strict=True)), 1).item()

        together = self._call(g, copied(x), PROBES)
        if together.size == 1 or self.models:  # one value: g has summed or picked from its arrays
            return
        with quiet():  # a far point is no ground for a warning on the whole problem
            each = list(alone())
            self.takes_arrays, self.tolerance = True, tolerance_of(together)
            same = partial(agree, tolerance=self.tolerance)
            self.keeps_apart = all(map(same, together.tolist(), each))
            for _ in range(_REPEATS if suspect else 0 if self.keeps_apart else 1):
                if not all(map(same, each[:2], alone())):
                    self.random = True
                    return

    def _look_for_sums(self, g: LimitState, x: Inputs) -> None:
        """A sum over one value changes nothing, so whoever wrote it meant something else."""
        reduced: list[str] = []
        self.evaluations += 1
        try:
            with warnings.catch_warnings(action="ignore"):  # g may not want arrays at all
                called(g.function, {k: _watched(v, k, reduced) for k, v in g.arguments(x).items()})
        except Exception:
            return
        finally:
            self.notes += [_REDUCES.format(name) for name in reduced[:1]]


class _Watched(np.ndarray):
    """An argument of g, or a value made from it, that tells when it is reduced."""

    origin: tuple[str, list[str]] | None = None

    def _tell(self) -> None:
        if self.origin and self.shape == (1,):
            self.origin[1].append(self.origin[0])

    def __array_ufunc__(self, ufunc: Any, method: str, *inputs: Any, **options: Any) -> Any:
        if method == "reduce" and not ufunc.__name__.startswith("logical"):  # any() is a check
            self._tell()
        if "out" in options:
            options["out"] = tuple(map(np.asarray, options["out"]))
        bare = (np.asarray(v) if isinstance(v, _Watched) else v for v in inputs)
        result = getattr(ufunc, method)(*bare, **options)
        return _watched(result, *self.origin) if self.origin and method == "__call__" else result

    def __array_function__(self, function: Any, types: Any, args: Any, kwargs: Any) -> Any:
        if args and args[0] is self and function in (np.linalg.norm, np.median, np.std, np.dot):
            self._tell()
        return super().__array_function__(function, types, args, kwargs)


def _watched(value: Any, name: str, reduced: list[str]) -> Any:
    if not isinstance(value, np.ndarray) or value.shape != (1,):
        return value
    value = value.view(_Watched)
    value.origin = name, reduced
    return value
