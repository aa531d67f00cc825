"""Importance sampling at the design point."""

from concurrent.futures import Executor
from dataclasses import dataclass
from typing import Any

import numpy as np

from .._arrays import Array, Seed, Values
from .derivatives import dot
from .evaluator import Evaluator
from .form import solve
from .form_result import FormResult
from .members import Members
from .problem import Problem
from .sampling import SamplingResult, Tally, sample_pf


class ImportanceResult(SamplingResult):
    """`failures` of the `n` samples had g ≤ 0. `centres` are the FORM results sampled about."""

    method = "Importance sampling"
    failures: Values
    centres: tuple[FormResult, ...]


@dataclass(frozen=True)
class _Shifted:
    """Points u* + v with v standard normal, of weight φ(u* + v)/φ(v)."""

    members: Members
    centre: Array  # (n, size)

    def noise(self, rng: np.random.Generator, size: int) -> Array:
        return rng.standard_normal((self.members.n, size))

    def points(self, noise: Array, span: slice) -> tuple[dict[str, Any], Array]:
        centre = self.centre[:, span]
        weights = np.exp(-np.einsum("ip,im->pm", noise, centre) - dot(centre, centre) / 2)
        return self.members.take(span).physical(noise[..., None] + centre[:, None]), weights


def importance_sampling(
    problem: Problem,
    n: int | None = None,
    seed: Seed = None,
    *,
    target_cov: float | None = None,
    workers: int | None = None,
    executor: Executor | None = None,
) -> ImportanceResult:
    """pf = mean of 1[G(u) ≤ 0]·φ(u)/φ(u − u*), with u drawn about FORM's design point u*.

    It draws n samples (default 10⁴), or stops at `target_cov` with n as the limit (default 10⁷).
    Where the origin fails, failure is not rare and the samples are drawn about the origin.
    """
    g = Evaluator(problem, workers, executor)
    first = solve(g, problem)
    centre = np.where(np.ravel(first.beta) > 0, first._flat(first.u), 0)
    if n is None:
        n = 10**4 if target_cov is None else 10**7
    members = problem._members
    tally = Tally(members.size, weighted=True, stratified=False)
    source, wanted = _Shifted(members, centre), np.ravel(first.converged)
    fields = sample_pf(g, problem, source, tally, n, target_cov, seed, wanted)
    fields["evaluations"] += first.evaluations
    fields["notes"] = first.notes + fields["notes"]
    return ImportanceResult(**fields, centres=(first,))
