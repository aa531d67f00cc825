"""Structural reliability methods in which everything broadcasts."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from ._feedback import ReliabilityWarning
from .methods.calibration import calibrate
from .methods.compare import compare
from .methods.design import design
from .methods.design_points import design_points
from .methods.errors import ConvergenceError, LimitStateError
from .methods.estimate import estimate
from .methods.form import form
from .methods.importance import importance_sampling
from .methods.integration import integrate
from .methods.limit_state import pointwise
from .methods.mean_value import mean_value
from .methods.monte_carlo import monte_carlo, sample_size
from .methods.problem import Problem
from .methods.result import beta_from_pf, pf_from_beta
from .methods.simulation import simulate
from .methods.sorm import sorm
from .methods.subset import subset_simulation
from .methods.system_form import system_form
from .methods.systems import parallel, series
from .methods.turkstra import turkstra
from .probability.distribution import Distribution
from .probability.extremes import GEV, Exponential, Frechet, Gumbel, GumbelMin, Weibull
from .probability.families import Beta, Gamma, Lognormal, Normal, Uniform
from .probability.nataf import gaussian_correlation, pearson_range

if TYPE_CHECKING:
    from .plots import explore, figure, plot
    from .probability.fitting import fit
    from .probability.reading import read_sample, sample_columns

__version__ = "0.1.0"
__all__ = [
    "GEV",
    "Beta",
    "ConvergenceError",
    "Distribution",
    "Exponential",
    "Frechet",
    "Gamma",
    "Gumbel",
    "GumbelMin",
    "LimitStateError",
    "Lognormal",
    "Normal",
    "Problem",
    "ReliabilityWarning",
    "Uniform",
    "Weibull",
    "beta_from_pf",
    "calibrate",
    "compare",
    "design",
    "design_points",
    "estimate",
    "explore",
    "figure",
    "fit",
    "form",
    "gaussian_correlation",
    "importance_sampling",
    "integrate",
    "mean_value",
    "monte_carlo",
    "parallel",
    "pearson_range",
    "pf_from_beta",
    "plot",
    "pointwise",
    "read_sample",
    "sample_columns",
    "sample_size",
    "series",
    "simulate",
    "sorm",
    "subset_simulation",
    "system_form",
    "turkstra",
]

# Imported on first use, since Matplotlib and pandas take longer to load than all the rest.
_LAZY = {
    "explore": "plots",
    "figure": "plots",
    "plot": "plots",
    "fit": "probability.fitting",
    "read_sample": "probability.reading",
    "sample_columns": "probability.reading",
}


def __getattr__(name: str) -> Any:
    if name in ("plots", "structures", "studies"):
        return import_module(f".{name}", __name__)
    if name in _LAZY:
        return getattr(import_module(f".{_LAZY[name]}", __name__), name)
    raise AttributeError(f"module 'reliabnb' has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
