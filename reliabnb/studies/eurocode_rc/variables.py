"""The thesis's variables, each fixed by a characteristic value, its fractile and a c.o.v."""

from ..._arrays import Values
from ...probability.distribution import Distribution
from ...probability.extremes import Gumbel
from ...probability.families import Lognormal, Normal

FYK, FCK = 500.0, 30.0  # B500C and C30/37, MPa
FYD, FCD = FYK / 1.15, 0.85 * FCK / 1.5


def yield_stress(cov: Values = 0.05) -> Distribution:
    """fy of B500C in MPa: normal, with 500 as its 5 % fractile."""
    return Normal.from_characteristic(FYK, fractile=0.05, cov=cov)


def concrete_strength(cov: Values = 0.15) -> Distribution:
    """fc of C30/37 in MPa: normal, with 30 as its 5 % fractile."""
    return Normal.from_characteristic(FCK, fractile=0.05, cov=cov)


def stirrup_ratio(cov_fy: Values = 0.05) -> Distribution:
    """The shear resistance of stirrups over its design value, fyw/fywd."""
    return Normal(mean=yield_stress(cov_fy).mean / FYD, cov=cov_fy)


def strut_ratio(cov_fc: Values = 0.10) -> Distribution:
    """The shear resistance of the concrete struts over its design value, fc/fcd."""
    return Normal(mean=concrete_strength(cov_fc).mean / FCD, cov=cov_fc)


def variable_load(
    characteristic: Values = 1.0, cov: Values = 0.35, fractile: Values = 0.95
) -> Distribution:
    """A Gumbel load. The defaults are those of Q1; Q2 has the c.o.v. 0.40 and the fractile 0.98."""
    return Gumbel.from_characteristic(characteristic, fractile=fractile, cov=cov)


def model_errors(
    theta_r_mean: Values = 1.0, theta_r_cov: Values = 0.07, theta_e_cov: Values = 0.10
) -> dict[str, Distribution]:
    """The lognormal model errors of the resistance and of the load effect."""
    return {
        "theta_R": Lognormal(mean=theta_r_mean, cov=theta_r_cov),
        "theta_E": Lognormal(mean=1, cov=theta_e_cov),
    }
