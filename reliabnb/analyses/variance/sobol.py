"""Sobol's indices: the shares of the variance V of Y that are due to each independent group Xᵢ.

    first order Sᵢ = Var E[Y | Xᵢ]/V,    total Tᵢ = E Var[Y | all but Xᵢ]/V.

Draw two samples A and B, and let ABᵢ be A with group i taken from B. Then

    Sᵢ·V ≈ mean of Y(B)·(Y(ABᵢ) − Y(A)),    Tᵢ·V ≈ mean of (Y(A) − Y(ABᵢ))²/2,

which are the estimators of Saltelli et al. (2010) in `scipy.stats.sobol_indices`. Where Y is the
indicator of a rare event F, of probability p, nearly all those terms are zero. But V = p·(1 − p), and

    Sᵢ·V = P(A and BAᵢ are in F) − p²,    Tᵢ·V = P(A is in F, and ABᵢ is not).

Both need only the points of A that lie in F, which importance sampling supplies.
"""

from collections.abc import Iterable, Mapping
from concurrent.futures import Executor
from typing import Any

import numpy as np
from scipy import special

from ..._arrays import Array, Seed, count, fraction, one_of, spans
from ..._feedback import Progress, caution, for_members
from ..._random import entropy_of, stream_of
from ...model.errors import ConvergenceError, LimitStateError
from ...model.evaluator import Evaluator
from ...model.problem import Problem
from ...probability.composed.cases import has_cases
from .designs import NetDesign, RareDesign, design_for_failure
from .groups import groups_of
from .result import SobolIndices


def indices(means: Array) -> Array:
    """Sᵢ and Tᵢ, shape (2, groups, members), from a design's `means`."""
    y, square, product, change, jansen = means
    with np.errstate(all="ignore"):
        return np.array([product - y * change, jansen]) / (square - y * y)


_PARTS = 16  # of the sample, whose scatter gives the intervals
_VAGUE = 0.15  # the half-width of an interval that gets a note


def sobol_indices(
    problem: Problem,
    n: int | None = None,
    seed: Seed = None,
    *,
    of: str = "response",
    groups: Mapping[str, Iterable[str]] | None = None,
    elements: bool = False,
    target_cov: float | None = None,
    workers: int | None = None,
    executor: Executor | None = None,
) -> SobolIndices:
    """First-order and total indices of g as a response, or with of="failure" of the event g ≤ 0.

    A vector or a field has one index, unless `elements` is set. Dependent variables share one, named
    like "D, L". `groups`, such as {"loads": ["D", "L"]}, makes others.

    n (default 2¹³) is rounded up to a power of two, and d groups cost about n·(d + 2) evaluations.
    With `target_cov`, n (default 2²⁰) is the limit: the sample doubles until no index has a standard
    error above that share of the largest. For a slow model, use the surrogate of `active_learning`.
    """
    g, entropy = Evaluator(problem, workers, executor), entropy_of(seed)
    target = None if target_cov is None else float(fraction("target_cov", target_cov))
    n = (2**20 if target else 2**13) if n is None else count("n", n, least=2 * _PARTS)
    n, of = 1 << (n - 1).bit_length(), one_of("of", of, ["response", "failure"])
    found, notes = groups_of(problem, groups, elements)
    scalars, size = list(found.values()), problem.batch.size
    estimates = np.full((4, 2, len(found), size), np.nan)  # the index, its error and its interval
    moments, drawn = np.full((3, size), np.nan), 0
    stop: BaseException | None = None
    with Progress("Sobol indices", None if target else n * size) as progress:
        for span in spans(size, 1 if of == "failure" else 256):
            batch, rng = problem.batch.take(span), stream_of(entropy)
            try:
                design = (
                    design_for_failure(g, batch, scalars, rng, min(n, 2**14))
                    if of == "failure"
                    else NetDesign(g, batch, scalars, rng)
                )
                parts, done, stop = _sample(design, n, target, progress)
            except (KeyboardInterrupt, LimitStateError) as error:
                if not drawn:
                    raise
                stop = error
            else:
                estimates[..., span], drawn = _estimates(parts, design), max(drawn, done)
                moments[:, span] = design.moments(parts.mean(0))
            if stop:
                break
    if not stop:
        _judge(problem, of, estimates, target, notes)
        if of == "response" and (rare := _too_rare(problem, drawn)):
            caution(
                notes,
                f"Most of the variance of {', '.join(rare[:5])} lies in values that are too rare for "
                f"{drawn:,} samples, so the indices may leave it out. Raise n.",
            )
    elif isinstance(stop, KeyboardInterrupt):
        caution(notes, "Interrupted: these are the indices so far.")
    value, _, low, high = estimates.reshape(4, 2, -1, *problem.shape)
    mean, std, lost = moments.reshape(3, *problem.shape)

    def by_group(values: Iterable[Any]) -> dict[str, Any]:
        return dict(zip(found, values, strict=True))

    result = SobolIndices(
        problem=problem,
        of=of,
        first=by_group(value[0]),
        total=by_group(value[1]),
        first_interval=by_group(zip(low[0], high[0], strict=True)),
        total_interval=by_group(zip(low[1], high[1], strict=True)),
        groups=by_group(map(tuple, scalars)),
        mean=mean,
        std=std,
        n=drawn,
        evaluations=g.evaluations,
        interrupted=stop is not None,
        failed_share=g.failed_share(lost, mean),
        notes=(*notes, *g.notes),
    )
    if isinstance(stop, LimitStateError):
        raise stop.carrying(result)
    return result


def _sample(
    design: NetDesign | RareDesign, n: int, target: float | None, progress: Progress
) -> tuple[Array, int, BaseException | None]:
    """The means of equal parts of the sample, its size, and what cut it short, if anything."""
    parts: list[Array] = []
    size = (min(n, 1024) if target else n) // _PARTS
    try:
        while True:
            while len(parts) < _PARTS:
                total, block = np.zeros(()), min(size, design.largest)
                for _ in range(size // block):
                    total = total + design.means(block) * (block / size)
                    progress.advance(block * design.batch.size)
                parts.append(total)
            if size * _PARTS == n or _precise(_estimates(np.array(parts), design), target).all():
                return np.array(parts), size * _PARTS, None
            parts, size = (
                [(a + b) / 2 for a, b in zip(parts[::2], parts[1::2], strict=True)],
                2 * size,
            )
    except (KeyboardInterrupt, LimitStateError) as stop:
        if len(parts) < 3:
            raise
        return np.array(parts), size * len(parts), stop


def _estimates(parts: Array, design: NetDesign | RareDesign) -> Array:
    """The indices, their standard errors by the jackknife, and the ends of their 95 % intervals."""
    k, value = len(parts), indices(parts.mean(0))
    without = np.array([indices((parts.sum(0) - part) / (k - 1)) for part in parts])
    with np.errstate(invalid="ignore"):
        error = np.hypot(np.sqrt(k - 1) * without.std(0), design.grain)
        reach = special.stdtrit(k - 1, 0.975) * np.nan_to_num(error, nan=1)
    return np.clip([value, error, value - reach, value + reach], 0, 1)


def _precise(estimates: Array, target: float | None) -> Array:
    value, error = estimates[:2].max((1, 2))
    return ~(error > (target or np.inf) * value)


def _too_rare(problem: Problem, n: int) -> list[str]:
    """The discrete or mixed variables that scatter far less without their rarest values."""
    laws = {problem.scalars[k]: k for k in problem.random if has_cases(problem.scalars[k])}
    return [
        name
        for law, name in laws.items()
        if np.any(law.truncated(law.ppf(1 / n), law.isf(1 / n)).std < np.sqrt(0.5) * law.std)
    ]


def _judge(
    problem: Problem, of: str, estimates: Array, target: float | None, notes: list[str]
) -> None:
    if (blank := np.isnan(estimates[0]).any((0, 1))).any():
        cause = "g is the same at every sample"
        if of == "failure":
            cause = "No failure was found, or nothing else"
        if not problem.shape:
            raise ConvergenceError(f"{cause}, so there is no variance to share out. Check g.")
        caution(notes, f"{cause}{for_members(blank)}, so those indices are NaN.")
    reach = (estimates[3] - estimates[2]).max((0, 1)) / 2
    if target and (short := ~_precise(estimates, target)).any():
        caution(notes, f"The target c.o.v. was not reached{for_members(short)}. Raise n.")
    elif not target and (vague := reach > _VAGUE).any():
        caution(
            notes,
            f"Some indices are only known to ±{reach[vague].max():.2f}{for_members(vague)}. Raise "
            "n; if a few extreme values rule the variance, take the logarithm of the response.",
        )
