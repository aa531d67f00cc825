"""Every method on one problem, side by side."""

import time
from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from .._arrays import Array, Seed
from .._display import number
from .._feedback import quiet
from .errors import ConvergenceError, LimitStateError
from .form import form
from .importance import importance_sampling
from .mean_value import mean_value
from .monte_carlo import monte_carlo
from .problem import Problem, check_problem
from .result import frame_of
from .sampling import completed
from .sorm import sorm

if TYPE_CHECKING:
    import pandas as pd

_REFERENCE = "Importance sampling"


def compare(problem: Problem, n: int = 10**6, seed: Seed = 0, **spread: Any) -> "pd.DataFrame":
    """One row a method: β, pf, the 95 % interval of pf, evaluations, seconds and a remark.

    No sampling method draws more than n points. A method without an answer has NaN and its reason.
    A family has a row for each member and method. `workers=` and `executor=` go to every method.
    """
    import pandas as pd

    check_problem(problem)
    methods: dict[str, Callable[..., Any]] = {
        "Mean value": mean_value,
        "FORM": form,
        "SORM": sorm,
        "Monte Carlo": partial(monte_carlo, n=n, seed=seed),
        "Importance sampling": partial(importance_sampling, n=n, seed=seed, target_cov=0.02),
    }
    results, rows = {}, {}
    for name, method in methods.items():
        results[name], rows[name] = _run(partial(method, problem, **spread))
    if results["FORM"] is not None and results[_REFERENCE] is not None:
        verdicts = _verdicts(results["FORM"], results[_REFERENCE])
        rows["FORM"]["remark"] = np.char.strip(verdicts + (" " + rows["FORM"]["remark"]))
    if not problem.shape:
        rows["FORM"]["remark"] = str(rows["FORM"]["remark"])
        return pd.DataFrame.from_dict(rows, orient="index").rename_axis("method")
    return pd.concat({name: frame_of(problem, row) for name, row in rows.items()}, names=["method"])


def _run(method: Callable[[], Any]) -> tuple[Any, dict[str, Any]]:
    start, result = time.perf_counter(), None
    try:
        with quiet():
            result = completed(method())
        remark = " ".join(result.notes)
    except ConvergenceError as error:
        remark = str(error)
    except ValueError as error:
        if isinstance(error, LimitStateError) or method.func is not mean_value:  # type: ignore[attr-defined]
            raise
        remark = str(error)
    low, high = getattr(result, "interval", (np.nan, np.nan))
    return result, {
        "beta": getattr(result, "beta", np.nan),
        "pf": getattr(result, "pf", np.nan),
        "pf_low": low,
        "pf_high": high,
        "evaluations": getattr(result, "evaluations", 0),
        "seconds": time.perf_counter() - start,
        "remark": remark,
    }


def _verdicts(first: Any, reference: Any) -> Array:
    def verdict(pf: float, low: float, high: float, sampled: float) -> str:
        if not (pf < low or pf > high):
            return ""
        size = (
            f": its pf is {number(round(pf / sampled, 2) or pf / sampled)} times the sampled one"
            if sampled
            else ""
        )
        return f"FORM lies outside the sampling interval{size}."

    return np.vectorize(verdict, otypes=[object])(
        first.pf, *reference.interval, reference.pf
    ).astype(str)
