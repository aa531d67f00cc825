"""What was seen of a structure, as a likelihood on standard normal space."""

from collections.abc import Callable, Iterator
from concurrent.futures import Executor
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from scipy import special

from ..._arrays import Array
from ..._display import number
from ..._feedback import quiet
from ...model.errors import LimitStateError
from ...model.evaluator import Evaluator
from ...model.limit_state import arguments_of, pointwise
from ...model.problem import Problem
from ...model.systems import series
from .cloud import Cloud

_IMPLAUSIBLE = 1e-3
_CHECK = "Check its units and signs, and whether the model is right: the result rests on its tails."


class Observation(NamedTuple):
    """`kind` is the keyword that gave the function, and `names` are the variables that it takes."""

    kind: str
    function: Callable[..., Any]
    names: list[str]

    def on_all_variables(self) -> Callable[..., Any]:
        """The function as a g, which takes every variable."""
        g = partial(_value_of, self)
        return pointwise(g) if isinstance(self.function, pointwise) else g


def all_survived(observations: list[Observation]) -> Any:
    """The limit state of the survivals: it fails where any of them would have."""
    return series([seen.on_all_variables() for seen in observations])


def _value_of(seen: Observation, /, **x: Any) -> Any:
    """The function at its own variables. True and False are numbers here."""
    value = seen.function(**{name: x[name] for name in seen.names})
    return value * 1.0 if np.asarray(value).dtype == bool else value


def observations_of(
    problem: Problem, own: dict[str, Any], **given: Any
) -> tuple[Problem, list[Observation]]:
    """The problem with the evidence's `own` variables too, and the functions given by kind."""
    own, found = dict(own), []
    pairs = own.pop("correlation", None)
    if both := [name for name in own if name in problem.variables]:
        raise ValueError(
            f"{both[0]} is a variable of the problem already, which the evidence can take by name. "
            f"To change it use problem.replace({both[0]}=...); for another one, choose a new name."
        )
    known = [*problem.variables, *own]
    for kind, functions in given.items():
        listed = functions if isinstance(functions, list | tuple) else [functions]
        for function in listed if functions is not None else ():
            if not callable(function):
                raise ValueError(
                    f"{kind} is {function!r:.60}: give a function of the variables, or a list of them."
                )
            needed, accepted = arguments_of(function)
            if missing := [name for name in needed if name not in known]:
                raise ValueError(
                    f"{kind} needs {', '.join(missing)}, but the variables are {', '.join(known)}: "
                    f"add {missing[0]}=... to this call, or mend the spelling."
                )
            for name in set(accepted or ()) - set(needed):
                if name in problem.scalars and name not in problem.random:
                    raise ValueError(
                        f"{kind} has a default for {name}, and the problem has a value for it too. "
                        "Rename that argument to keep its default, or drop the default."
                    )
            names = [name for name in known if accepted is None or name in accepted]
            found.append(Observation(kind, function, names))
    if idle := [name for name in own if not any(name in seen.names for seen in found)]:
        raise ValueError(
            f"No evidence takes {idle[0]}: mend the spelling, or leave it out. Evidence is given as "
            "survived=, likelihood= or log_likelihood=."
        )
    if pairs is not None:
        if not isinstance(pairs, dict):
            raise ValueError(
                'Give the correlation of the evidence by pairs, as {("R", "R2"): 0.8}.'
            )
        own["correlation"] = dict(problem.correlation) | pairs
    if not own:
        return problem, found
    with quiet():  # in two steps, since a variable may be named g
        widened = problem.replace(g=partial(_g_alone, problem))
    return widened.replace(**own), found


def _g_alone(problem: Problem, /, **x: Any) -> Any:
    return problem.g(**{name: x[name] for name in problem.variables})


def pairs_of(problem: Problem, joint: Problem) -> Iterator[tuple[int, Problem, Problem]]:
    """Each member of the joint family, after the place and the member of the problem that it extends."""
    alone = list(problem.members())
    places = np.broadcast_to(np.arange(len(alone)).reshape(problem.shape), joint.shape)
    for i, member in zip(places.ravel().tolist(), joint.members(), strict=True):
        yield i, alone[i], member


def own_variables(problem: Problem) -> list[str]:
    """The names under which the problem's evaluator takes its values."""
    return list(problem.batch.physical(np.zeros((problem.batch.n, 1))))


class Evidence:
    """The observations of one problem, at points u (n, points). If `strict`, NaN is an error."""

    def __init__(
        self,
        joint: Problem,
        observations: list[Observation],
        workers: int | None,
        executor: Executor | None,
    ) -> None:
        self.batch, self.strict = joint.batch, False
        self._survivals: list[tuple[str, Evaluator]] = []
        self._likelihoods: list[tuple[str, Evaluator]] = []
        for seen in observations:
            evaluator = Evaluator(joint.replace(g=seen.on_all_variables()), workers, executor)
            evaluator.name = seen.kind
            group = self._survivals if seen.kind == "survived" else self._likelihoods
            group.append((seen.kind, evaluator))
        self._best = np.full(len(self._likelihoods), -np.inf)  # of each log-likelihood so far

    def _values(self, functions: list[tuple[str, Evaluator]], u: Array) -> Array:
        rows = np.empty((len(functions), u.shape[1]))
        if not rows.size:
            return rows
        x = self.batch.physical(u[..., None])
        for row, (kind, f) in zip(rows, functions, strict=True):
            try:
                row[:] = f(x, (u.shape[1], 1), strict=self.strict, audit=self.strict)[:, 0]
            except LimitStateError as error:
                said = str(error).removeprefix("g")
                if kind != "survived" and "one number a point" in said:
                    said += " For several measurements, give a list of functions, one for each."
                raise LimitStateError(kind + said, error.inputs) from error
            if kind == "likelihood":
                if self.strict and row.min() < 0:
                    raise ValueError(
                        f"likelihood gave {row.min():g}, but it cannot be negative. Give a logarithm "
                        "as log_likelihood=, and a margin as survived=."
                    )
                with np.errstate(all="ignore"):
                    row[:] = np.log(row)
            if kind != "survived" and self.strict and row.max() == np.inf:
                raise ValueError(f"{kind} gave inf. If it overflows, give log_likelihood=.")
        return rows

    def margin(self, u: Array) -> Array:
        """At or below zero where every `survived` is above zero."""
        least = self._values(self._survivals, u).min(0, initial=np.inf)
        return np.where(least == 0, np.finfo(float).tiny, -least)

    def log_likelihood(self, u: Array, which: slice = slice(None)) -> Array:
        """ln L of some of the measurements and inspections."""
        rows = self._values(self._likelihoods[which], u)
        seen = np.where(np.isfinite(rows), rows, -np.inf).max(1, initial=-np.inf)
        self._best[which] = np.maximum(self._best[which], seen)
        return rows.sum(0)

    def log_f(self, u: Array) -> Array:
        """ln L of all the evidence; NaN where a function is undefined."""
        margin = self.margin(u)
        return np.where(
            margin > 0, -np.inf, self.log_likelihood(u) + np.where(margin <= 0, 0, np.nan)
        )

    def posterior(self, size: int, rng: np.random.Generator) -> tuple[Cloud, list[str]]:
        """Points that follow the posterior, and notes on the evidence."""
        cloud, notes = Cloud(self.batch.n, size, rng), []
        self.strict = True
        self.margin(cloud.u)
        together = np.isfinite(self.log_likelihood(cloud.u)).mean() > 0.05
        self.strict = False
        if self._survivals and not cloud.descend(self.margin, 1e-30):
            raise ValueError(
                "The model rules the evidence out: survived is never above zero, or only with a "
                "probability below 1e-30. It must be a margin that was seen to be positive."
            )
        if cloud.log_mass < np.log(_IMPLAUSIBLE):
            notes.append(
                "The model all but rules the evidence out: it gives what was survived a probability "
                f"of about {np.exp(cloud.log_mass):.0e}. {_CHECK}"
            )
        # Sharp likelihoods underflow nearly everywhere, and their product more so.
        count = len(self._likelihoods)
        for which in [slice(None)] if together else [slice(i, i + 1) for i in range(count)]:
            if count and not cloud.temper(partial(self.log_likelihood, which=which)):
                raise ValueError(
                    "The likelihood is zero wherever it was tried: either the model rules the "
                    "evidence out, or the likelihood is so sharp that it underflows. Check the units, "
                    "and give log_likelihood= (logpdf in place of pdf)."
                )
        if count and not notes:
            notes += self._conflict(cloud)
        for kind, f in self._survivals + self._likelihoods:
            f.explain_failed("They are taken to contradict the evidence.")
            notes += [f"In {kind}: {note}" for note in f.notes if note.startswith(("g ", "Runs "))]
        return cloud, notes

    def _conflict(self, cloud: Cloud) -> list[str]:
        """A density's size depends on its units, so it is judged by how far it moves the variables.

        Along an axis whose variance falls from 1 to c, the shift of the mean has the variance 1 − c.
        """
        mean, _, axes, c = cloud.shape
        along, informed = mean @ axes, max(1, int(np.sum(c < 0.9)))
        rest = (mean @ mean - along @ along - 4 * len(mean) / cloud.size) / 0.2
        shift = along**2 @ (1 / np.where(c > 1, 1, np.maximum(1 - c, 0.2))) + max(rest, 0)
        shift += np.sum(c[c > 4] - 1)  # a posterior on both sides of the prior
        if special.chdtrc(informed + 1, shift) < _IMPLAUSIBLE:
            return [
                "The model all but rules the evidence out: it lies about "
                f"{number(round(float(np.sqrt(shift)), 1))} standard deviations from what was "
                f"expected. {_CHECK}"
            ]
        count, best = len(self._best), self.log_likelihood(cloud.u).max()
        if count > 1 and special.chdtrc(count, 2 * (self._best.sum() - best)) < _IMPLAUSIBLE / 10:
            return [
                "The model all but rules the evidence out: no values of the variables fit all the "
                "likelihoods at once. Check their units, and whether their errors are too small."
            ]
        return []
