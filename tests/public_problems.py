"""24 public reliability problems, with reference answers.

The RP problems, R-S, four-branch and axial-beam are those of the OpenTURNS `otbenchmark`
collection. The short column is Der Kiureghian's (Structural and System Reliability), the CalREL
examples are from its manual, the noisy problem is Liu and Der Kiureghian's (1991), the cubic is
from Santosh et al. (2006), and the steel beam follows Nowak and Collins. Each pf is a closed form,
a quadrature or an importance sample with a c.o.v. below 0.001. `beta` is that of the nearest
design point, and `regular` marks a smooth g that has only one.
"""

from typing import NamedTuple

import numpy as np

from reliabnb import Exponential, Gumbel, Lognormal, Normal, Problem, Uniform, Weibull

from .problems import U

ROOT2 = np.sqrt(2)


class Case(NamedTuple):
    problem: Problem
    pf: float
    beta: float
    regular: bool = True


def plane(g, a=U, b=U):
    return Problem(g, a=a, b=b)


def many(g, n, law=U):
    """g of one array, with a row a variable."""
    return Problem(lambda **x: g(np.array(list(x.values()))), **{f"x{i}": law for i in range(n)})


def _frame(cov, ripple):
    def g(**named):
        x = np.array(list(named.values()))
        return np.array([1, 2, 2, 1, -5, -5]) @ x + ripple * np.sin(100 * x).sum(0)

    moments = {f"M{i}": Lognormal(mean=120, std=12) for i in range(4)}
    return Problem(g, **moments, H=Lognormal(mean=50, cov=cov), V=Lognormal(mean=40, cov=cov))


def _rp38(a, b, c, d, e, f, h):
    arm = d + f * (1 + 2 * h)
    return 155900 - a * (b / c) ** 3 * (d * (arm + 4 * e) - 4 * e * f * h**2) / (2 * d * e * arm)


def _calrel(law):
    return Problem(
        lambda a, b, c: 1 - b / (1000 * c) - (a / (200 * c)) ** 2,
        {("a", "b"): 0.3, ("a", "c"): 0.2, ("b", "c"): 0.2},
        a=Lognormal(mean=500, std=100),
        b=law(mean=2000, std=400),
        c=Uniform(mean=5, std=0.5),
    )


def _bands(a, b):
    gap = np.abs(a - b)
    return np.minimum(0.2 + 0.6 * gap**4 - gap / ROOT2, 5 / ROOT2 - 2.2 - gap)


def _four_branch(a, b):
    return np.minimum(3 + 0.1 * (a - b) ** 2 - np.abs(a + b) / ROOT2, 7 / ROOT2 - np.abs(a - b))


_RP38_MEANS = dict(a=350, b=50.8, c=3.81, d=173, e=9.38, f=33.1, h=0.036)
_TEN, _SIDE = Normal(mean=10, std=3), Uniform(lower=-1, upper=1)
_COLUMN = Problem(
    lambda M1, M2, P, Y: 1 - (M1 / 0.030 + M2 / 0.015) / Y - (P / (0.190 * Y)) ** 2,
    {("M1", "M2"): 0.5, ("M1", "P"): 0.3, ("M2", "P"): 0.3},
    M1=Normal(mean=250, std=75),
    M2=Normal(mean=125, std=37.5),
    P=Gumbel(mean=2500, std=500),
    Y=Weibull(mean=40000, std=4000),
)
_STEEL_BEAM = Problem(
    lambda Fy, P, w: 80 * Fy - 54 * P - 5832 * w,
    Fy=Normal(mean=40.3, std=4.6345),
    P=Gumbel(mean=10.2, std=1.122),
    w=Lognormal(mean=0.25, std=0.025),
)

CASES = {
    "RP8": Case(_frame(0.2, 0), 7.89104e-4, 3.21164),
    "RP22": Case(plane(lambda a, b: 2.5 + 0.1 * (a - b) ** 2 - (a + b) / ROOT2), 4.20731e-3, 2.5),
    "RP24": Case(
        plane(lambda a, b: 2.5 + 0.00463 * (a + b - 20) ** 4 - 0.2357 * (a - b), _TEN, _TEN),
        2.85996e-3,
        2.50002,
    ),
    "RP25": Case(
        plane(lambda a, b: np.maximum(16 + a**2 - 8 * b, 32 - 16 * a + b)),
        4.1485e-5,
        3.36885,
        False,
    ),
    "RP31": Case(plane(lambda a, b: 2 + (4 * a) ** 4 - b), 3.22668e-3, 2.0),
    "RP33": Case(
        many(lambda x: np.minimum(27**0.5 - x.sum(0), 3 - x[2]), 3), 2.5756e-3, 3.0, False
    ),
    "RP38": Case(
        Problem(_rp38, **{k: Normal(mean=m, cov=0.1) for k, m in _RP38_MEANS.items()}),
        8.049e-3,
        2.4134,
    ),
    "RP53": Case(
        plane(
            lambda a, b: 2 + np.sin(2.5 * a) - (a**2 + 4) * (b - 1) / 20,
            Normal(mean=1.5, std=1),
            Normal(mean=2.5, std=1),
        ),
        3.13205e-2,
        1.18517,
        False,
    ),
    "RP54": Case(
        many(lambda x: x.sum(0) - 8.951, 20, Exponential(mean=1, std=1)), 9.90603e-4, 1.59342
    ),
    "RP55": Case(plane(_bands, _SIDE, _SIDE), 0.560014, 0.2573, False),
    "RP63": Case(many(lambda x: 0.1 * (x[1:] ** 2).sum(0) - x[0] - 4.5, 100), 3.76944e-4, -4.5),
    "RP75": Case(plane(lambda a, b: 3 - a * b), 9.8193e-3, 2.44949, False),
    "RP89": Case(
        plane(lambda a, b: np.minimum(8 - a**2 - b, 6 - a / 5 - b)), 5.47128e-3, 2.78388, False
    ),
    "RP107": Case(many(lambda x: 5 * 10**0.5 - x.sum(0), 10), 2.86652e-7, 5.0),
    "R-S": Case(
        plane(lambda a, b: a - b, Normal(mean=4, std=1), Normal(mean=2, std=1)), 7.86496e-2, 1.41421
    ),
    "four-branch": Case(plane(_four_branch), 2.2228e-3, 3.0, False),
    "axial-beam": Case(
        plane(
            lambda a, b: a - b / (100 * np.pi),
            Lognormal(mean=300, std=30),
            Normal(mean=75000, std=5000),
        ),
        2.91982e-2,
        1.88105,
    ),
    "short-column": Case(_COLUMN, 9.29244e-3, 2.46602),
    "CalREL-1": Case(
        plane(lambda a, b: a - b, Uniform(lower=0, upper=100), Exponential(mean=20, std=20)),
        0.198652,
        0.87764,
    ),
    "CalREL-2": Case(_calrel(Lognormal), 3.43858e-2, 1.77277),
    "Pystra-tutorial": Case(_calrel(Normal), 3.29373e-2, 1.75398),
    "noisy": Case(_frame(0.3, 0.001), 1.22123e-2, 2.34814),
    "cubic": Case(
        plane(lambda a, b: a**3 + b**3 - 18, Normal(mean=10, std=5), Normal(mean=9.9, std=5)),
        5.70837e-3,
        2.22599,
    ),
    "steel-beam": Case(_STEEL_BEAM, 1.40201e-3, 3.03814),
}
