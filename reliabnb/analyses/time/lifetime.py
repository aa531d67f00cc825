"""`lifetime`: pf up to each of many times, for a g that depends on time and loads that vary in it."""

import inspect
from collections import Counter
from concurrent.futures import Executor
from functools import partial
from typing import Any

import numpy as np

from ..._arrays import Array, Seed, Values, common_shape, count, fraction, non_negative, positive
from ..._feedback import Progress, warn
from ..._random import entropy_of
from ...model.errors import ConvergenceError
from ...model.limit_state import arguments_of
from ...model.problem import Problem, check_problem
from ...probability.distribution import Distribution
from ...probability.joint.conditional import Conditional
from ...probability.joint.model import parents_of
from ...probability.vector import Vector
from ..evidence.observations import Observation, observations_of, pairs_of
from .result import Lifetime
from .run import Run, Settings, processes_in


def lifetime(
    problem: Problem,
    /,
    t: Values = None,
    seed: Seed = None,
    *,
    period: float = 1.0,
    survived_until: float | None = None,
    survived: Any = None,
    likelihood: Any = None,
    log_likelihood: Any = None,
    clock: str = "t",
    target_cov: float = 0.02,
    max_evaluations: int | None = None,
    workers: int | None = None,
    executor: Executor | None = None,
    **variables: Any,
) -> Lifetime:
    """pf(t) = P(g ≤ 0 at any time from 0 to t), with the annual pf and the out-crossing bound.

    g may take the time, as the constant that `clock` names, and variables that are `Pulses`,
    `Intervals` or a `GaussianProcess`. The other variables are drawn once. `t` broadcasts against a
    family, and defaults to the problem's own. `period` is the "year" of the annual values.
    `survived_until` is an age that the structure is known to have reached. Other evidence, about the
    variables that do not vary, is given as to `update`. Each pf is sampled to `target_cov`, within
    `max_evaluations` a member: by default 2·10⁸, or 10⁷ if g takes single points.
    """
    timeless, t, ticks = _without_time(check_problem(problem), t, clock)
    kinds = {"survived": survived, "likelihood": likelihood, "log_likelihood": log_likelihood}
    joint, seen = observations_of(timeless, variables, **kinds)
    seen = _kept_apart(joint, seen, clock)
    settings = Settings(
        clock if ticks else None,
        _single("period", positive("period", period)),
        None
        if survived_until is None
        else _single("survived_until", non_negative("survived_until", survived_until)),
        seen,
        float(fraction("target_cov", target_cov)),
        None if max_evaluations is None else count("max_evaluations", max_evaluations, 10**5),
        entropy_of(seed),
        workers,
        executor,
    )
    if settings.since is not None and np.max(t) <= settings.since:
        raise ValueError(
            f"survived_until is {survived_until}: t counts from 0, so give later times."
        )
    shape = common_shape({"The family": joint.shape, "t": t.shape})
    member_of = np.broadcast_to(np.arange(joint.batch.size).reshape(joint.shape), shape).ravel()
    times, fields = np.broadcast_to(t, shape).ravel(), dict[str, Array]()
    notes, histories, evaluations, interrupted = Counter[str](), 0, 0, False
    with Progress("Lifetime", None) as progress, np.errstate(all="ignore"):
        for i, (_, alone, member) in enumerate(pairs_of(timeless, joint)):
            wanted, back = np.unique(times[member_of == i], return_inverse=True)
            run = Run(alone, member, wanted, settings)
            try:
                run.solve(progress)
            except ConvergenceError as error:
                if not joint.shape or (i + 1 == joint.batch.size and not fields):
                    raise
                run.notes = [f"NaN. {error}"]
            except KeyboardInterrupt:
                if not (run.found or fields):
                    raise
                interrupted = True
                run.notes.append("Interrupted: this is the estimate so far.")
            for name, values in run.found.items():
                blank = np.full((*values.shape[:-1], times.size), np.nan)
                fields.setdefault(name, blank)[..., member_of == i] = values[..., back]
            notes.update([*run.notes, *(n for n in run.g.notes if n not in run.notes)])
            histories, evaluations = histories + run.histories, evaluations + run.g.evaluations
            if interrupted:
                break
    size = joint.batch.size
    remarks = [
        f"For {n} of {size} members: " * (size > 1) + note for note, n in notes.most_common(5)
    ]
    if fresh := [r for r in remarks if not any(r.endswith(note) for note in run.g.notes)]:
        warn(" ".join(fresh))
    shaped = {
        k: v.reshape(shape) if v.ndim == 1 else tuple(v.reshape(2, *shape))
        for k, v in fields.items()
    }
    return Lifetime(
        problem=joint,
        t=times.reshape(shape),
        period=settings.period,
        survived_until=settings.since,
        **shaped,  # type: ignore[arg-type]
        converged=fields["cov"].reshape(shape) <= settings.target,
        n=histories,
        evaluations=evaluations,
        notes=tuple(remarks),
        interrupted=interrupted,
    )


def _single(name: str, value: Values) -> float:
    if np.ndim(value):
        raise ValueError(f"{name} is an array: give one number.")
    return float(value)


def _without_time(problem: Problem, t: Values, clock: str) -> tuple[Problem, Array, bool]:
    """The problem at time 0, the wanted times, and whether g takes the time."""
    own = problem.variables.get(clock)
    if isinstance(own, Distribution | Vector):
        raise ValueError(
            f"{clock} is random, but it must be the time: give {clock}=0 in the problem, or name "
            'the time as in clock="age".'
        )
    # Where g does not take every variable, the problem has wrapped it.
    g = problem.g
    if isinstance(g, partial) and inspect.getmodule(g.func) is inspect.getmodule(Problem):
        g = g.args[0]
    ticks = own is not None or clock in (arguments_of(g)[1] or ())
    timelike = [k for k in ("time", "age", "year", "years") if k in problem.variables]
    if not ticks and (timelike or clock != "t" or not processes_in(problem)):
        raise ValueError(
            f"g does not take the time as {clock}. Add that to its arguments, or name the one that "
            f'is the time, as in clock="{timelike[0] if timelike else "age"}".'
        )
    if t is None and not np.any(own):
        raise ValueError("Give the times, as in t=[10, 25, 50].")
    times = np.asarray(non_negative("t", own if t is None else t))
    return problem.replace(**{clock: 0.0}) if ticks else problem, times, ticks


def _kept_apart(problem: Problem, seen: list[Observation], clock: str) -> list[Observation]:
    """The evidence without what varies in time, on which nothing but g may depend."""
    processes = processes_in(problem)
    varying = {name.partition("[")[0] for name in processes} | {clock}
    for one in seen:
        if names := varying & set(arguments_of(one.function)[0]):
            raise ValueError(
                f"{one.kind} takes {min(names)}, which varies in time. Write the time of an inspection "
                "as a number in the function, and give years of service as survived_until=."
            )
    for name, x in problem.variables.items():
        parents = parents_of(x, problem.variables) if isinstance(x, Conditional) else ()
        if names := varying & set(parents):
            raise ValueError(
                f"The law of {name} depends on {min(names)}, which varies in time, but {name} is "
                "drawn once. Write that dependence in g."
            )
    for name in processes.keys() & {name for pair in problem.pairs for name in pair}:
        processes[name].refuse()
    return [one._replace(names=[k for k in one.names if k not in varying]) for one in seen]
