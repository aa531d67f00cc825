"""Statistics of loads and materials, with their sources."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from .._arrays import Values, finite, one_of, plain
from ..probability.distribution import Distribution
from ..probability.extremes import Gumbel
from ..probability.families import Gamma, Lognormal, Normal
from .laws import Value

_ELLINGWOOD = "Ellingwood, Galambos, MacGregor and Cornell (1980), as used by Dezyani (2007)"
_US = "US practice, as compiled by Dezyani (2007)"
_IRAN = "Iranian sites, as compiled by Dezyani (2007)"


@dataclass(frozen=True)
class Statistic(Value):
    """A law, its bias (mean over nominal) and its c.o.v."""

    law: Any
    bias: Values
    cov: Values
    source: str = ""

    def of(self, nominal: Values) -> Distribution:
        """The variable with this nominal value."""
        return self.law.from_nominal(nominal, bias=self.bias, cov=self.cov)


@dataclass(frozen=True)
class Loads(Value):
    """`live` and `wind` are 50-year maxima; the `_instant` ones are the values at any moment."""

    dead: Statistic = Statistic(Normal, 1.05, 0.10, _ELLINGWOOD)
    live: Statistic = Statistic(Gumbel, 1.00, 0.25, _ELLINGWOOD)
    live_instant: Statistic = Statistic(Gamma, 0.24, 0.50, _ELLINGWOOD)
    wind: Statistic = Statistic(Gumbel, 0.78, 0.37, _ELLINGWOOD)
    wind_instant: Statistic = Statistic(Gumbel, 0.01, 6.95, _ELLINGWOOD)


LOADS = Loads()


@dataclass(frozen=True)
class Materials(Value):
    """The concrete's strength in place, the steel's yield stress, and the area of the bars."""

    concrete: Statistic
    steel: Statistic
    area: Statistic = Statistic(Normal, 1.0, 0.03, _US)


# Mean and c.o.v. by nominal strength, in MPa; for Iranian concrete, by site quality too.
_CONCRETE: dict[str, dict[float, dict[str | None, tuple[float, float]]]] = {
    "us": {21: {None: (19.3, 0.18)}, 28: {None: (23.7, 0.18)}, 35: {None: (28.2, 0.15)}},
    "iran": {
        21: {"average": (16.407, 0.12), "average+": (18.65, 0.12)},
        31.5: {
            "poor": (21.6, 0.16),
            "average-": (28.85, 0.17),
            "average": (29.567, 0.13),
            "average+": (31.537, 0.11),
        },
        37: {"poor": (32.33, 0.17), "average+": (33.63, 0.12)},
    },
}
_STEEL: dict[str, dict[float, tuple[float, float]]] = {
    "us": {280: (317, 0.116), 300: (339.6, 0.116), 420: (472.5, 0.098)},
    "iran": {300: (321.4, 0.08), 400: (408, 0.06)},
}


def materials(
    statistics: str | Materials, fc: Values, fy: Values, quality: Any = None
) -> Materials:
    """The "us" or "iran" statistics for these nominal strengths. A `Materials` is returned as it is.

    For other strengths, build a `Materials`. Iranian concrete needs a site `quality`:
    "poor", "average-", "average" or "average+".
    """
    if isinstance(statistics, Materials):
        return statistics
    one_of("statistics", statistics, _CONCRETE)
    fc, fy = finite("fc", fc), finite("fy", fy)

    def concrete(nominal: float, site: str | None) -> tuple[float, float]:
        grades = _CONCRETE[statistics]
        sites = grades[one_of(f"With {statistics!r} statistics, fc", float(nominal), grades)]
        if statistics == "us" and site is not None:
            raise ValueError(
                f"quality is {site!r}, but only the 'iran' statistics have one: leave it out."
            )
        return sites[
            one_of(f"With {statistics!r} statistics and fc = {nominal:g}, quality", site, sites)
        ]

    def steel(nominal: float) -> tuple[float, float]:
        grades = _STEEL[statistics]
        return grades[one_of(f"With {statistics!r} statistics, fy", float(nominal), grades)]

    fc_mean, fc_cov = np.vectorize(concrete, otypes="dd")(fc, np.array(quality, dtype=object))
    fy_mean, fy_cov = np.vectorize(steel, otypes="dd")(fy)
    law, source = (Lognormal, _US) if statistics == "us" else (Normal, _IRAN)
    return Materials(
        Statistic(Normal, plain(fc_mean / fc), plain(fc_cov), source),
        Statistic(law, plain(fy_mean / fy), plain(fy_cov), source),
    )
