"""What the results of all sampling methods share."""

from collections import Counter
from collections.abc import Callable
from dataclasses import replace
from operator import attrgetter
from typing import TYPE_CHECKING, Any, ClassVar, TypeVar

import numpy as np
from scipy import special

from ..._arrays import Array, Seed, Values
from ..._display import number
from ..._feedback import Progress, quiet, warn
from ..._random import entropy_of
from ...model.errors import ConvergenceError, LimitStateError
from ...model.evaluator import Evaluator
from ...model.problem import Problem
from ...model.result import Result
from ..approximate.conditioned.leads import missed_case
from .tally import Tally, as_failure

if TYPE_CHECKING:
    import pandas as pd

ALL_FAILED = (
    "All {} failed, so 1 − pf is not known to be 0, only to be below {}, and β is not known. "
    "rb.estimate can find it."
)
UNDEFINED = "g is undefined on a region of probability {:.1e}, which the interval takes in."


class SamplingResult(Result):
    """`cov` is the c.o.v. of the estimate of pf, and `interval` its 95 % interval (low, high).

    `n` is the number of samples a member. `interrupted` marks a run that was cut short by hand.
    `failed_share` is the share of pf that is runs which failed under on_error="fail".
    """

    by_member: ClassVar[
        dict[str, Any]
    ] = {}  # further fields of a family, with their value if unsolved
    cov: Values
    interval: tuple[Values, Values]
    n: int
    interrupted: bool = False
    failed_share: Values = 0.0
    _steps: tuple[Any, ...] = ()  # states of the run, each with `n` and `estimate()`
    _beta_interval: Any = None  # kept apart, since a pf near 1 has lost its digits

    @property
    def beta_interval(self) -> tuple[Values, Values]:
        """The 95 % interval of β, (low, high)."""
        low, high = self._beta_interval or (-special.ndtri(pf) for pf in reversed(self.interval))
        return (low, high) if self.problem.shape else (float(low), float(high))

    @property
    def history(self) -> "pd.DataFrame":
        """pf, its c.o.v. and its interval as the sample grew; a family's by flat member too."""
        import pandas as pd

        names = ["pf", "cov", "low", "high"]
        steps = {
            s.n: pd.DataFrame(dict(zip(names, s.estimate(), strict=True))) for s in self._steps
        }
        if not steps:
            raise ValueError(
                "No history was kept: the family is too large, or the method has none."
            )
        table = pd.concat(steps, names=["n", "member"])
        return table.swaplevel().sort_index() if self.problem.shape else table.droplevel("member")

    def _columns(self) -> dict[str, Values]:
        return {"cov": self.cov, "pf_low": self.interval[0], "pf_high": self.interval[1]}

    def _summary(self) -> str:
        low, high = map(number, self.interval)
        return (
            f"beta = {self.beta:.3f}, pf = {number(self.pf)}, c.o.v. {self.cov:.3f}, "
            f"95 % interval {low} to {high}"
        )


def fields_of(problem: Problem, survival: Values, event: Array) -> dict[str, Any]:
    """β, pf and their errors, from the probability, c.o.v. and interval of failure or of `survival`."""
    pf, cov, low, high = as_failure(survival, *event).reshape(4, *problem.shape)
    z = special.ndtri(event[[0, 2, 3]])
    beta, *ends = np.where(survival, z, -z[[0, 2, 1]]).reshape(3, *problem.shape)
    estimates = {"beta": beta, "pf": pf, "cov": cov, "interval": (low, high)}
    return {"problem": problem, **estimates, "_beta_interval": tuple(ends)}


class Unfinished(SamplingResult):
    """The estimate from the `n` samples before a run that failed, which its error carries."""

    method = "Unfinished sampling"


def with_estimate(error: LimitStateError, problem: Problem, g: Evaluator, *steps: Any) -> Exception:
    """The error with the estimate of the last step; or, before any, of the plain samples that it ended."""
    if not steps and len(error.finished):
        steps = (Tally.of(error.finished),)
    if not steps:
        return error
    fields = fields_of(problem, steps[-1].survival, np.array(steps[-1].event()))
    notes = ("A run failed, so this estimate is unfinished.", *g.notes)
    return error.carrying(
        Unfinished(**fields, n=steps[-1].n, evaluations=g.evaluations, notes=notes, _steps=steps)
    )


Sampled = TypeVar("Sampled", bound=SamplingResult)


def with_missed_case(result: Sampled, g: Evaluator) -> Sampled:
    """The result, with a note if a rare case of a discrete variable is seen to exceed its interval."""
    before = g.evaluations
    if note := not result.interrupted and missed_case(g, result.problem, result.interval[1]):
        warn(note)
        result = replace(result, notes=(*result.notes, note))
    spent = g.evaluations - before
    return replace(result, evaluations=result.evaluations + spent) if spent else result


def completed(result: Any) -> Any:
    """`result`, unless it was interrupted: then the work that asked for it stops too."""
    if getattr(result, "interrupted", False):
        raise KeyboardInterrupt
    return result


def member_by_member(
    problem: Problem,
    seed: Seed,
    run: Callable[[Problem, int], Sampled],
    known: Sampled | None = None,
) -> Sampled:
    """Run a method that adapts to one problem on each member, with one seed, and stack the results.

    `known` is a result for the family that lacks some members, whose pf is NaN. Only those are run.
    """
    entropy, size = entropy_of(seed), problem.batch.size
    if not problem.shape:
        return run(problem, entropy)
    todo = np.flatnonzero(np.isnan(known.pf)).tolist() if known else range(size)
    results: dict[int, Sampled] = {}
    notes, interrupted = Counter[str](), False
    with quiet(), Progress("Members", len(todo)) as progress:
        for turn, (i, member) in enumerate(zip(todo, problem.members(todo), strict=True)):
            try:
                results[i] = completed(run(member, entropy))
                notes.update(results[i].notes)
            except ConvergenceError as error:
                notes[f"NaN. {error}"] += 1
            except KeyboardInterrupt:
                if not (results or known):
                    raise
                notes["NaN. Interrupted."], interrupted = len(todo) - turn, True
                break
            progress.advance()
    if not (solved := [*results.values(), *filter(None, [known])]):
        raise ConvergenceError(next(iter(notes)).removeprefix("NaN. "))
    common = known.notes if known else ()
    others = [(note, n) for note, n in notes.most_common() if note not in common]
    remarks = [f"For {n} of {size} members: {note}" for note, n in others[:3]]
    if len(others) > 3:
        remarks.append(
            f"There are {len(others) - 3} more notes: solve a member alone to see its own."
        )
    if remarks := [*remarks, *common]:
        warn(" ".join(remarks))

    def stacked(get: Callable[[Sampled], Any], blank: Any = np.nan) -> Any:
        values = np.ravel(get(known)).tolist() if known else [blank] * size
        for i, result in results.items():
            values[i] = get(result)
        return np.reshape(values, problem.shape)

    own = {name: stacked(attrgetter(name), blank) for name, blank in solved[0].by_member.items()}
    return type(solved[0])(
        problem=problem,
        **{name: stacked(attrgetter(name)) for name in ("beta", "pf", "cov", "failed_share")},
        **own,
        interval=(stacked(lambda r: r.interval[0]), stacked(lambda r: r.interval[1])),
        n=max(result.n for result in solved),
        evaluations=sum(result.evaluations for result in solved),
        notes=tuple(remarks),
        _beta_interval=(
            stacked(lambda r: r.beta_interval[0]),
            stacked(lambda r: r.beta_interval[1]),
        ),
        interrupted=interrupted,
    )
