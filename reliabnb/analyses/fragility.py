"""Fragility: pf given the intensity x of a hazard, and the annual pf that follows from it.

The usual summary of the curve is lognormal, F(x) = Φ(ln(x/θ)/ζ), with the median θ and the
dispersion ζ. If intensities above x come at the annual rate λ(x), failures come at the rate

    ∫ F(x)·|dλ(x)|.
"""

from collections.abc import Callable
from concurrent.futures import Executor
from typing import TYPE_CHECKING, Any

import numpy as np
from scipy import special

from .._arrays import Array, Seed, Values, common_shape, non_negative, require
from .._display import number, with_notes
from .._feedback import warn
from ..methods.adaptive.estimate import estimate
from ..model.problem import Problem, check_problem
from ..model.result import Frozen, frame_of, pf_from_beta
from ..probability.families import Lognormal
from .design import Method, beta_of
from .hazard import hazard_of, rising
from .tables import table_of

if TYPE_CHECKING:
    import pandas as pd

_REACH = np.log(1000)  # the integral runs this far beyond the intensities, on either side
_GUESSED = 0.05  # of the integral, from which its extrapolated part is worth a note
_COARSE = 0.15  # of the integral, by which another interpolation may differ without a note
_OUTSIDE = "{:.0%} of pf comes from outside {}, where it is extrapolated: widen it."


def lognormal_fit(x: Array, beta: Array) -> tuple[Values, Values]:
    """θ and ζ of the line β = −ln(x/θ)/ζ along the last axis, by weighted least squares.

    The weights φ(β)²/(pf·(1 − pf)) are those of a probit fit, so the middle of the curve counts most.
    """
    known = np.isfinite(beta)
    beta, s = np.where(known, beta, 0), np.log(x)
    log_w = np.where(known, -(beta**2) - special.log_ndtr(beta) - special.log_ndtr(-beta), -np.inf)
    with np.errstate(all="ignore"):
        w = special.softmax(log_w + np.log(np.gradient(s)), axis=-1) + 1e-12 * known
        middle, level = (w @ s) / w.sum(-1), (w * beta).sum(-1) / w.sum(-1)
        ds = s - middle[..., None]
        zeta = -(w * ds**2).sum(-1) / (w * ds * (beta - level[..., None])).sum(-1)
        zeta = np.where((zeta > 0) & (zeta < 1e6) & (known.sum(-1) > 1), zeta, np.nan)
        return np.exp(middle + level * zeta), zeta


def _between(x: Array, beta: Array, wanted: Array, straight: bool = False) -> Array:
    """β by monotone cubics in ln x, or `straight` lines as beyond the ends; the last axis is x's."""
    from scipy.interpolate import PchipInterpolator, make_interp_spline

    s, at, unknown = np.log(x), np.log(wanted), np.isnan(beta).any(-1, keepdims=True)
    beta = np.clip(np.nan_to_num(beta), -38, 38)
    curve = make_interp_spline(s, beta, 1, axis=-1) if straight else PchipInterpolator(s, beta, -1)
    inside = curve(np.clip(at, s[0], s[-1]))
    slopes = np.diff(beta) / np.diff(s)
    beyond = slopes[..., :1] * np.minimum(at - s[0], 0) + slopes[..., -1:] * np.maximum(
        at - s[-1], 0
    )
    return np.where(unknown, np.nan, inside + beyond)


class Risk(Frozen):
    """The annual `pf` and `beta` from a fragility and a hazard, with one value for each curve.

    `interval` comes from the curve's own, and `fitted` is pf by its lognormal form. `density` is the
    share of pf in a unit of ln x, at each `intensity`.
    """

    name: str
    pf: Values
    beta: Values
    interval: tuple[Values, Values]
    fitted: Values
    intensity: Array
    density: Array
    notes: tuple[str, ...]
    labels: dict[str, Array] | None = None  # what tells the curves of a family apart, flat

    def to_frame(self) -> "pd.DataFrame":
        """One row a curve; with the notes, if there are any."""
        return with_notes(self._table(), self.notes)

    def _table(self) -> "pd.DataFrame":
        columns = {"beta": self.beta, "pf": self.pf, "pf_low": self.interval[0]}
        columns |= {"pf_high": self.interval[1], "fitted": self.fitted}
        table = table_of(columns, self.labels or {"curve": np.arange(np.size(self.pf))})
        return table if np.ndim(self.pf) else table.set_axis([self.name])

    def _content(self) -> "tuple[str, pd.DataFrame, tuple[str, ...]]":
        return f"Annual probability of failure from {self.name}", self._table(), self.notes


class Fragility(Frozen):
    """`pf` and `beta` at each `intensity`, which is on the last axis; `result` is the method's own.

    `median` and `dispersion` are θ and ζ of the lognormal form, and `misfit` is the largest gap in pf
    between that and the curve.
    """

    problem: Problem
    pf: Array
    beta: Array
    evaluations: int
    notes: tuple[str, ...]
    name: str
    intensity: Array
    beta_interval: tuple[Values, Values]
    median: Values
    dispersion: Values
    misfit: Values
    result: Any

    @property
    def interval(self) -> tuple[Values, Values]:
        """The 95 % interval of pf, which has no width if the method gives none."""
        return pf_from_beta(self.beta_interval[1]), pf_from_beta(self.beta_interval[0])

    @property
    def lognormal(self) -> Lognormal:
        """The intensity at failure in the lognormal form. Its `cdf` is the fitted curve."""
        return Lognormal.from_parameters(log_mean=np.log(self.median), log_std=self.dispersion)

    def at(self, intensity: Values) -> Values:
        """pf at other intensities, by interpolating β; shape (*curves, *intensity's shape).

        Beyond the ends, and so at 0, β goes on straight in ln x.
        """
        x = np.maximum(non_negative("intensity", intensity), 1e-300)
        beta = _between(self.intensity, self.beta, x.ravel())
        return pf_from_beta(beta.reshape(beta.shape[:-1] + x.shape))

    def annual(self, hazard: Any) -> Risk:
        """The annual pf under a hazard curve.

        `hazard` is the annual rate at which each intensity is exceeded: a function, or a table
        (intensities, rates) that is straight between its points on logarithmic axes. Then
        pf = 1 − exp(−∫F·|dλ|). It may also be `Pulses`, or the law of a year's largest intensity.
        """
        exceeded, (lowest, highest), once = hazard_of(hazard)
        s = np.log(self.intensity)
        s = np.linspace(s[0] - _REACH, s[-1] + _REACH, 8001)
        x, edges = np.exp(s), np.exp(s[1:] + s[:-1]) ** 0.5
        with np.errstate(all="ignore"):
            rates = np.broadcast_to(np.asarray(exceeded(edges), dtype=float), edges.shape)
        rule = "it must be the rate of exceeding each intensity, which falls and is never negative"
        falls = np.diff(rates, prepend=np.inf) <= 1e-12 * rates
        require((rates >= 0) & (rates < np.inf) & falls, "hazard", rates, rule)
        steps = -np.diff(rates, prepend=1 if once else rates[0], append=0)
        curves = [_between(self.intensity, b, x) for b in (self.beta, *self.beta_interval[::-1])]
        curves.append(np.log(np.divide.outer(self.median, x)) / np.expand_dims(self.dispersion, -1))
        parts = special.ndtr(-np.array(curves)) * steps
        totals = parts.sum(-1)
        pf, low, high, fitted = np.minimum(totals, 1) if once else -np.expm1(-totals)
        with np.errstate(invalid="ignore"):
            shares = parts[0] / totals[0, ..., None]
            notes = self._doubts(x, steps / totals[0, ..., None], shares, once)
        if (share := shares[..., (x < lowest) | (x > highest)].sum(-1).max()) > _GUESSED:
            notes.append(_OUTSIDE.format(share, "the hazard's table"))
        if notes:
            warn(" ".join(notes))
        labels = {k: v.reshape(-1, self.intensity.size) for k, v in self.problem.labels().items()}
        return Risk(
            name=self.name,
            pf=pf,
            beta=-special.ndtri(pf),
            interval=(low, high),
            fitted=fitted,
            intensity=x,
            density=shares / (s[1] - s[0]),
            notes=(*notes, *self.notes),
            labels={name: v[:, 0] for name, v in labels.items() if not np.ptp(v, axis=1).any()},
        )

    def _doubts(self, x: Array, weights: Array, shares: Array, once: bool) -> list[str]:
        """Notes, if pf rests on the curve beyond or between its points. F·`weights` are its `shares`."""
        at, beta, notes = self.intensity, self.beta, []
        # Above the last intensity, the curve is only unsure by what it lacks of 1.
        outside = (shares * np.where(x > at[-1], 1 - self.pf[..., -1:], x < at[0])).sum(-1)
        if once:  # a calm year counts too, and the structure may fail without the hazard
            level = beta[..., :1] + np.diff(beta[..., :2]) * (x - at[0]) / (at[1] - at[0])
            calm = (special.ndtr(-level) * weights)[..., x < at[0]].sum(-1)
            outside = np.fmax(outside, calm / (calm + shares[..., x >= at[0]].sum(-1)))
        if outside.max() > _GUESSED:
            notes.append(_OUTSIDE.format(outside.max(), f"the range of {self.name}"))
        # Straight lines err several times more than the cubics, and not at all on a lognormal curve.
        # Beside a pf of 0 or 1 nothing says where the curve rises, so it may do so at once.
        k = np.clip(np.searchsorted(at, x), 1, at.size - 1)
        blind = (np.maximum(np.abs(beta[..., k - 1]), np.abs(beta[..., k])) > 38) & (x > at[0])
        other = np.where(blind, beta[..., k], _between(at, beta, x, straight=True))
        gap = np.nan_to_num(np.abs((special.ndtr(-other) * weights).sum(-1) - 1)).max()
        if gap > _COARSE:
            notes.append(
                f"The values of {self.name} are too far apart: with other lines between them, pf "
                f"would differ by {gap:.0%}. Add more where the picture shows that pf comes from."
            )
        return notes

    def to_frame(self) -> "pd.DataFrame":
        """One row for each intensity and curve; with the notes, if there are any."""
        return with_notes(self._table(), self.notes)

    def _table(self) -> "pd.DataFrame":
        theta, zeta = (np.expand_dims(v, -1) for v in (self.median, self.dispersion))
        fitted = special.ndtr(np.log(self.intensity / theta) / zeta)
        columns = {"beta": self.beta, "pf": self.pf, "pf_low": self.interval[0]}
        return frame_of(self.problem, columns | {"pf_high": self.interval[1], "fitted": fitted})

    def _content(self) -> "tuple[str, pd.DataFrame | None, tuple[str, ...]]":
        form = f"median {number(self.median)}, dispersion {number(self.dispersion)}"
        headline = f"Fragility in {self.name}: {form} ({self.evaluations:,} evaluations)"
        return headline, self._table(), self.notes


def fragility(
    problem: Problem | Callable[[Array], Problem],
    /,
    method: Method | None = None,
    *,
    seed: Seed = None,
    target_cov: float = 0.02,
    workers: int | None = None,
    executor: Executor | None = None,
    **intensity: Values,
) -> Fragility:
    """pf at rising values of one constant of the problem, as in `fragility(wall, pga=values)`.

    `problem` may instead be a function from the values to a family. The default method is `estimate`,
    which holds 1 − pf to `target_cov` at the top of the curve, as it does pf at the bottom.
    A family of shape (k, 1) gives k curves.
    """
    if len(intensity) != 1:
        raise ValueError(
            "Name the one intensity, as in rb.fragility(problem, pga=[0.1, 0.2, 0.4])."
        )
    ((name, values),) = intensity.items()
    x = rising(name, values)
    family = check_problem(
        problem(x) if callable(problem) else check_problem(problem).replace(**{name: x})
    )
    if common_shape({"The family": family.shape, name: x.shape}) != family.shape:
        raise ValueError(f"The problem does not depend on {name}: use the values in it.")
    if method is None:
        result: Any = estimate(family, target_cov, seed, workers=workers, executor=executor)
    else:
        result = method(family)
    beta = np.broadcast_to(beta_of(result), family.shape)
    median, dispersion = lognormal_fit(x, beta)
    fitted = special.ndtr(np.log(x / median[..., None]) / dispersion[..., None])
    notes = []
    if np.isnan(dispersion).any():
        notes.append(f"pf does not rise with {name}, so the curve has no lognormal form (NaN).")
        warn(notes[0])
    return Fragility(
        problem=family,
        beta=beta,
        pf=pf_from_beta(beta),
        evaluations=getattr(result, "evaluations", 0),
        notes=(*notes, *getattr(result, "notes", ())),
        name=name,
        intensity=x,
        beta_interval=getattr(result, "beta_interval", (beta, beta)),
        median=median,
        dispersion=dispersion,
        misfit=np.abs(fitted - pf_from_beta(beta)).max(-1),
        result=result,
    )
