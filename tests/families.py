"""Families of 50 whose pf is known: curves, and families that are not made of neighbours."""

import numpy as np
from scipy import special, stats

import reliabnb as rb

from .hard_problems import Q
from .problems import U, margin

T = np.linspace(0, 1, 50)
_SHUFFLED = np.random.default_rng(0).permutation(50)


def _of(g, n, **constants):
    return rb.Problem(g, x=rb.Vector(U, n), **constants)


def _either(p, q):
    return p + q - p * q


def _design_curve():
    """A lognormal resistance against a Gumbel load, by quadrature."""
    mean, load = 1.8 + 2.2 * T, rb.Gumbel(mean=1, cov=0.25)
    R, z = rb.Lognormal(mean=mean, cov=0.12), np.linspace(-9, 9, 721)[:, None]
    pf = np.trapezoid(load.sf(R.from_standard(z)) * stats.norm.pdf(z), z, axis=0)
    return rb.Problem(lambda R, S: R - S, R=R, S=load), pf


def _plane(n):
    return _of(lambda x, k: k - x.sum(0) / n**0.5, n, k=3 + 2 * T), Q(3 + 2 * T)


def _island(n, radius, slope):
    """A ball that grows from nothing, on the far side from a plane."""

    def g(x, r):
        distance = np.sqrt((x[0] + 4) ** 2 + (x[1:] ** 2).sum(0))
        return np.minimum(4 - x[0], slope * (distance - r))

    return _of(g, n, r=radius), Q(4) + stats.ncx2.cdf(np.maximum(radius, 0) ** 2, n, 16)


_BETA, _WIDE = 2 + 3 * T, -special.ndtri(np.geomspace(0.9, 1e-9, 50))[_SHUFFLED]
_LATE, _LONE = 7 - 4 * T, np.where(np.arange(50) == 17, 3.8, 50)

CURVES = {
    "margin, β from 2 to 5": (margin(_BETA), Q(_BETA)),
    "β from −5 to 5": (margin(10 * T - 5), Q(10 * T - 5)),
    "resistance against a Gumbel load": _design_curve(),
    "a load ratio that turns the plane": (
        _of(lambda x, t: 3.8 - np.cos(t) * x[0] - np.sin(t) * x[1], 5, t=1.5 * T),
        Q(3.8) + 0 * T,
    ),
    "two sides": (_of(lambda x, k: k - np.abs(x[0]), 3, k=3 + T), 2 * Q(3 + T)),
    "two modes that change places": (
        rb.Problem(rb.series(lambda a, k: k - a, lambda b, k: 8 - k - b), a=U, b=U, k=3 + 2 * T),
        _either(Q(3 + 2 * T), Q(5 - 2 * T)),
    ),
    "weakest of 10": (
        _of(lambda x, k: k - x.max(0), 10, k=3.5 + 1.5 * T),
        1 - (1 - Q(3.5 + 1.5 * T)) ** 10,
    ),
    "three in parallel": (_of(lambda x, k: k - x[:3].min(0), 5, k=1.2 + T), Q(1.2 + T) ** 3),
    "stairs": (_of(lambda x, k: np.floor(k - x[0]), 3, k=4 + 2 * T), Q(3 + 2 * T)),
    "step": (_of(lambda x, k: np.where(x[0] > k, -1.0, 1.0), 2, k=3 + 2 * T), Q(3 + 2 * T)),
    "plane, 40 variables": _plane(40),
    "plane, 100 variables": _plane(100),
    "sum of 8 exponentials": (
        rb.Problem(
            lambda x, k: k - x.sum(0), x=rb.Vector(rb.Exponential(mean=1, std=1), 8), k=18 + 8 * T
        ),
        stats.gamma.sf(18 + 8 * T, 8),
    ),
}
STRANGERS = {
    "pf from 0.9 to 1e-9, shuffled": (margin(_WIDE), Q(_WIDE)),
    "a steep mode appears": (
        _of(lambda x, k: np.minimum(4 - x[0], 1e3 * (k - x[1])), 10, k=_LATE),
        _either(Q(4), Q(_LATE)),
    ),
    "a steep mode in one member": (
        _of(lambda x, k: np.minimum(4 - x[0], 1e3 * (k - x[1])), 20, k=_LONE),
        _either(Q(4), Q(_LONE)),
    ),
    "a steep corner beside the plane": (
        _of(
            lambda x, k: np.minimum(k - x[0], 1e3 * np.maximum(3 - x[0], 2.8 - x[1])),
            4,
            k=3 + 2 * T,
        ),
        Q(3 + 2 * T) + (Q(3) - Q(3 + 2 * T)) * Q(2.8),
    ),
    "an island appears, 2 variables": _island(2, T - 0.4, 100),
    "an island appears, 10 variables": _island(10, 3 * T - 0.8, 1),
    "a thin band that moves": (
        _of(lambda x, k: np.abs(x[0] - k) - 0.02, 2, k=2.5 + 1.5 * T),
        Q(2.48 + 1.5 * T) - Q(2.52 + 1.5 * T),
    ),
    "every plane its own way": (
        _of(
            lambda x, a, b: (
                4 - np.cos(a) * x[0] - np.sin(a) * (np.cos(b) * x[1] + np.sin(b) * x[2])
            ),
            3,
            a=np.arccos(2 * T - 1),
            b=_SHUFFLED,
        ),
        Q(4) + 0 * T,
    ),
}
