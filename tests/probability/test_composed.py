"""Truncated, triangular, discrete and mixed laws, against SciPy's and against closed forms."""

import pickle

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import integrate, special, stats

import reliabnb as rb
from reliabnb.probability.from_scipy import as_variable

from ..hard_problems import Q
from ..problems import U

DATA = np.array([3.1, 4.7, 2.2, 3.1, 5.9, 4.0, 3.6])
SNOW = rb.Gumbel(mean=1, cov=0.4)


def ours(law):
    return as_variable("x", law)


# Each law from a parameter k, which may be an array, and with all its lengths times `unit`.
KINDS = {
    "truncated": lambda k, unit=1: rb.Normal(mean=k * unit, std=2 * unit).truncated(0, 9 * unit),
    "bound": lambda k, unit=1: rb.Gumbel(mean=3 * unit, cov=0.4).truncated(upper=(k + 2) * unit),
    "triangular": lambda k, unit=1: rb.Triangular(lower=unit, mode=k * unit, upper=4 * unit),
    "values": lambda k, unit=1: rb.Discrete([0, k * unit, 2.5 * unit], [0.5, 0.3, 0.2]),
    "chances": lambda k, unit=1: rb.Discrete([0, unit], [1 - k / 10, k / 10]),
    "empirical": lambda k, unit=1: rb.Empirical([x * k * unit for x in DATA]),
    "snow": lambda k, unit=1: rb.Mixture(
        [(1 - k / 10, 0), (k / 10, rb.Gumbel(mean=unit, cov=0.4))]
    ),
    "two humps": lambda k, unit=1: rb.Mixture(
        [(0.9, rb.Normal(mean=unit, std=unit)), (0.1, rb.Gamma(mean=4 * k * unit, cov=0.1))]
    ),
    "all at once": lambda k, unit=1: rb.Mixture(
        [
            (0.2, k * unit),
            (0.3, rb.Uniform(lower=0, upper=4 * unit)),
            (0.5, rb.Normal(mean=unit, std=(k - 1) * unit)),
        ]
    ),
    "largest snow": lambda k, unit=1: KINDS["snow"](k, unit).maximum_of(k),
    "cut snow": lambda k, unit=1: KINDS["snow"](k, unit).truncated(0, k * unit),
    "moved snow": lambda k, unit=1: KINDS["snow"](2, unit).with_moments(k * unit, 0.7 * unit),
}
COUNTS = {
    "poisson": lambda k: ours(stats.poisson(k)),
    "too many to list": lambda k: ours(stats.geom(1e-3 * k, loc=0.1)),
    "cut poisson": lambda k: rb.Truncated(stats.poisson(3), lower=k - 0.5),
    "no zero": lambda k: rb.Mixture([(0.4, 0), (0.6, stats.poisson(k))]),
}
every_kind = pytest.mark.parametrize("make", (KINDS | COUNTS).values(), ids=KINDS | COUNTS)
Z = np.array([-6, -2.5, -1, -0.2, 0.3, 1.1, 2.2, 4, 6])


@every_kind
def test_a_family_equals_its_members(make):
    k = np.array([[1.0, 2.0], [3.0, 4.0]])
    family, x = pickle.loads(pickle.dumps(make(k))), np.array([0, 0.9, 1, 2, 3.3])
    assert family.shape == (2, 2) and family.sample(3, seed=1).shape == (3, 2, 2)
    assert family.varying() and "\n" not in repr(family)
    moments = np.array([family.mean + 0 * k, family.std + 0 * k])
    for flat, at in enumerate(np.ndindex(2, 2)):
        for member in (make(k[at]), family.take((2, 2), flat)):
            assert (member.mean, member.std) == approx(moments[:, *at])
            for name, v in (("from_standard", Z), ("cdf", x), ("pmf", x), ("pdf", x)):
                together = getattr(family, name)(v[:, None, None])[:, *at]
                assert getattr(member, name)(v) == approx(together), name
    with pytest.raises(AttributeError):
        family.mean = 3


@every_kind
def test_quantiles_samples_and_moments_agree_with_the_distribution_function(make):
    law = make(2.0)
    x = law.from_standard(Z)
    low, high = law.standard_range(x)
    assert np.all((low - 1e-6 <= Z) & (high + 1e-6 >= Z))
    assert law.ppf(law.cdf(x[1:-2])) == approx(x[1:-2])
    assert law.cdf(x) + law.sf(x) == approx(1)
    assert np.isnan([law.from_standard(np.nan), law.cdf(np.nan)]).all()
    assert list(law.cdf([-np.inf, np.inf])) == [0, 1]
    sample = law.sample(40_000, seed=1)
    assert np.mean(sample[:, None] <= x, axis=0) == approx(law.cdf(x), abs=0.01)
    assert np.mean(sample[:, None] == x, axis=0) == approx(law.pmf(x), abs=0.01)
    assert (sample.mean(), sample.std()) == approx((law.mean, law.std), abs=0.03 * law.std)
    if not law.is_discrete:
        grid = np.linspace(x[0], x[-1], 20_001)
        masses = law.pmf(np.unique(law.mass_points())).sum()
        assert np.trapezoid(law.pdf(grid), grid) + masses == approx(1, abs=1e-3)


@pytest.mark.parametrize("make", KINDS.values(), ids=KINDS)
@pytest.mark.parametrize("unit", [1e-12, 1e15])
def test_units_do_not_matter(make, unit):
    law, scaled = make(2.0), make(2.0, unit)
    assert scaled.from_standard(Z) / unit == approx(law.from_standard(Z), rel=1e-7, abs=1e-12)
    assert (scaled.mean / unit, scaled.std / unit) == approx((law.mean, law.std))


@every_kind
@pytest.mark.parametrize("partner", [U, rb.Lognormal(mean=1, cov=0.5)], ids=["normal", "skewed"])
def test_a_correlation_is_pearsons(make, partner):
    problem = rb.Problem(lambda x, y: x - y, {("x", "y"): 0.5}, x=make(2.0), y=partner)
    u = special.ndtri(stats.qmc.Sobol(2, seed=1).random(2**13)).T
    assert np.corrcoef(*problem.from_standard(u).values())[0, 1] == approx(0.5, abs=0.006)


@pytest.mark.parametrize(
    ("a", "b"), [(-2.5, np.inf), (-np.inf, -1), (-1, 2), (30, np.inf), (-9, -8)]
)
def test_a_truncated_normal_matches_scipy(a, b):
    law, twin = (
        rb.Normal(mean=10, std=4).truncated(10 + 4 * a, 10 + 4 * b),
        stats.truncnorm(a, b, 10, 4),
    )
    x = twin.ppf([1e-4, 0.05, 0.5, 0.9, 0.9999])
    assert (law.mean, law.std) == approx((twin.mean(), twin.std()), rel=1e-7)
    for name in ("pdf", "cdf", "sf"):
        assert getattr(law, name)(x) == approx(getattr(twin, name)(x), rel=1e-7)
    assert law.ppf(twin.cdf(x)) == approx(x, rel=1e-10)


def test_truncation_is_exact_in_both_tails():
    law, kept = rb.Normal(mean=10, std=4).truncated(lower=0), 1 - Q(2.5)
    assert law.sf(130) == approx(Q(30) / kept, rel=1e-10, abs=0)
    assert law.isf(Q(30) / kept) == approx(130)
    # A truncated exponential has F = (1 − exp(−x))/(1 − exp(−3)), however near x is to its bound.
    law = rb.Exponential.from_parameters(location=-2, scale=1).truncated(0, 3)
    x = np.geomspace(1e-200, 1, 400)
    p = np.expm1(-x) / np.expm1(-3)
    assert law.cdf(x) == approx(p, rel=1e-9, abs=0)
    assert law.ppf(p) == approx(x, rel=1e-9, abs=0)
    assert rb.form(rb.Problem(lambda c: np.log(c / 1e-15), c=law)).pf == approx(
        1e-15 / -np.expm1(-3), rel=1e-5, abs=0
    )
    assert U.truncated(upper=0).sf(-1e-30) == approx(2e-30 * stats.norm.pdf(0), rel=1e-9, abs=0)
    assert U.truncated(1, 1 + 1e-9).std == approx(1e-9 / 12**0.5, rel=1e-4)


def test_a_bound_gives_a_heavy_tail_its_moments():
    heavy = rb.Frechet.from_parameters(shape=1.5, scale=1)
    assert heavy.truncated(lower=1).std == np.inf > heavy.truncated(lower=1).mean
    assert rb.Truncated(stats.cauchy(), lower=0).mean == np.inf
    cut = rb.Truncated(stats.cauchy(), -1, 1)
    assert (cut.mean, cut.std**2) == approx((0, 4 / np.pi - 1), abs=1e-9)
    mean = integrate.quad(lambda x: x * heavy.pdf(x), 0, 9)[0] / heavy.cdf(9)
    assert heavy.truncated(upper=9).mean == approx(mean)


def test_truncation_keeps_the_nominal_value_and_constants():
    assert rb.Normal.from_nominal(30, bias=1.1, cov=0.3).truncated(lower=0).nominal == 30
    family = rb.Normal(mean=2, std=[0, 1]).truncated(lower=0)
    assert list(family.is_constant) == [True, False] and family.ppf(0.01)[0] == 2
    assert rb.Discrete([0, 1], [0.5, 0.5]).truncated(lower=1).std == 0


@pytest.mark.parametrize("mode", [1, 2, 4])
def test_a_triangle_matches_scipy(mode):
    law, twin = rb.Triangular(lower=1, mode=mode, upper=4), stats.triang((mode - 1) / 3, 1, 3)
    x, p = np.linspace(0.5, 4.5, 17), np.linspace(0, 1, 13)
    assert (law.mean, law.std) == approx((twin.mean(), twin.std()))
    assert law.pdf(x) == approx(twin.pdf(x)) and law.cdf(x) == approx(twin.cdf(x))
    assert law.ppf(p) == approx(twin.ppf(p))


def test_a_right_triangle_is_exact_at_both_ends():
    law = rb.Triangular(lower=0, mode=0, upper=1)
    assert (law.cdf(1e-30), law.ppf(2e-30)) == approx((2e-30, 1e-30), rel=1e-9, abs=0)
    assert law.sf(1 - 2**-40) == approx(2**-80, rel=1e-9, abs=0)


def test_a_discrete_law():
    law = rb.Discrete([2, 0, 1, 7, 0], [0.1, 0.3, 0.2, 0, 0.4])
    assert law.pmf([0, 0.5, 1, 2, 7]) == approx([0.7, 0, 0.2, 0.1, 0])
    assert list(law.ppf([0, 0.7, 0.7001, 0.9, 0.95, 1])) == [0, 0, 1, 1, 2, 2]
    assert (law.mean, law.std) == approx((0.4, 0.44**0.5))
    assert rb.Discrete([0, 1], [1, 1e-30]).sf(0) == approx(1e-30, rel=1e-9, abs=0)
    assert law.maximum_of(3).pmf(1) == approx(0.9**3 - 0.7**3)


def test_an_empirical_law():
    law, p = rb.Empirical(pd.Series(DATA)), np.arange(15) / 14
    assert (law.mean, law.std) == approx((DATA.mean(), DATA.std()))
    assert law.ppf(p) == approx(np.quantile(DATA, p, method="inverted_cdf"))
    assert law.pmf(3.1) == approx(2 / 7) and law.sf(5.9) == 0


class Die(stats.rv_discrete):
    def _pmf(self, k):
        return np.full(np.shape(k), 1 / 6)


SCIPY = {
    "poisson": stats.poisson(2.5),
    "huge": stats.poisson(1e9),
    "binomial": stats.binom(20, 0.1, loc=3),
    "two tails": stats.skellam(3, 2),
    "no formula": stats.betabinom(10, 2, 3),
    "power tail": stats.yulesimon(7),
    "wide": stats.randint(0, 10**9),
    "table": stats.rv_discrete(values=([1, 2.5, 7], [0.2, 0.5, 0.3])),
    "own": Die(a=1, b=6),
}


@pytest.mark.parametrize("twin", SCIPY.values(), ids=SCIPY)
def test_scipys_discrete_laws(twin):
    law, p = ours(twin), np.array([1e-3, 0.21, 0.51, 0.93, 0.9999]) + 1e-11
    x = twin.ppf(p)
    assert list(law.ppf(p)) == list(x)
    assert law.pmf(x) == approx(twin.pmf(x), rel=1e-4) and law.cdf(x + 0.2) == approx(twin.cdf(x))
    assert (law.mean, law.std) == approx((twin.mean(), twin.std()))


def test_a_count_is_exact_far_into_its_tail():
    law = ours(stats.poisson(2))
    assert law.sf(40) == approx(special.gammainc(41, 2), rel=1e-9, abs=0)
    assert law.isf(special.gammainc(41, 2)) == 40
    assert repr(law) == "poisson(mu=2)"


@pytest.mark.skipif(not hasattr(stats, "Binomial"), reason="came with SciPy 1.16")
def test_scipys_newer_discrete_laws():
    law = ours(stats.Binomial(n=10, p=[0.3, 0.5]))
    assert law.cdf(2.5) == approx(stats.binom(10, [0.3, 0.5]).cdf(2))


def test_mixtures_match_their_sums():
    snow = rb.Mixture([(0.7, 0.0), (0.3, SNOW)])
    assert (snow.mean, snow.std**2) == approx((0.3, 0.3 * 1.16 - 0.09))
    assert (snow.pmf(0), snow.ppf(0.5), snow.pdf(1)) == approx((0.7, 0, 0.3 * SNOW.pdf(1)))
    assert snow.isf(0.3e-40) == approx(SNOW.isf(1e-40)) and snow.ppf(1e-40) < 0
    assert snow.maximum_of(5).pmf(0) == approx(0.7**5, rel=1e-4)
    humps = rb.Mixture([(0.9, U), (0.1, stats.norm(4, 2))])
    x = np.array([-30, -2, 1, 5, 40])
    assert humps.sf(x) == approx(0.9 * Q(x) + 0.1 * Q((x - 4) / 2), rel=1e-10, abs=0)
    assert humps.from_standard(humps.to_standard(x)) == approx(x, rel=1e-12)
    assert list(humps.ppf([0, 1])) == [-np.inf, np.inf]
    assert list(rb.Mixture([([1, 0.5], 2), ([0, 0.5], U)]).is_constant) == [True, False]


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: U.truncated(), "lower=, upper= or both"),
        (lambda: U.truncated(2, 1), "upper is 1"),
        (lambda: U.truncated(1, 1), "no probability"),
        (lambda: U.truncated(lower=np.nan), "leave it out"),
        (lambda: U.truncated(lower="0"), "give a number"),
        (
            lambda: rb.Uniform(lower=0, upper=1).truncated([0, 2]),
            r"2 at index \[1\].*no probability",
        ),
        (lambda: rb.Normal(mean=1, std=0).truncated(lower=2), "no probability"),
        (lambda: rb.Truncated(3, lower=0), "Only a distribution"),
        (lambda: rb.Triangular(lower=1, mode=5, upper=4), "mode is 5"),
        (lambda: rb.Triangular(1, 2, 4), "by name"),
        (lambda: rb.Discrete([0, 1], [0.7, 0.2]), "sum of the probabilities is 0.9"),
        (lambda: rb.Discrete([0, 1], [70, 30]), "5 % is 0.05"),
        (lambda: rb.Discrete([0, 1, 2], [0.7, 0.3]), "3 values and 2 probabilities"),
        (lambda: rb.Discrete(["oak", "pine"], [0.7, 0.3]), "give a number"),
        (lambda: rb.Empirical([]), "empty"),
        (lambda: rb.Empirical([1, np.nan]), "Drop the blanks"),
        (lambda: rb.Empirical(3), "give a list"),
        (lambda: rb.Mixture([(U, 0.5), (U, 0.5)]), "weight first"),
        (lambda: rb.Mixture([U, U]), r"list of \(weight, law\)"),
        (lambda: rb.Mixture([(0.7, 0), (0.4, U)]), "sum of the weights is 1.1"),
        (lambda: ours(stats.zipf(1.5)), "too many likely values"),
        (lambda: ours(stats.poisson(-1)), "does not allow"),
        (lambda: ours(stats.poisson), "give its parameters"),
    ],
)
def test_impossible_input(make, message):
    with pytest.raises(ValueError, match=message):
        make()


def test_modes_whose_laws_differ_only_in_a_rare_value_are_refused():
    a, b = (rb.Problem(lambda x: 3 - x, x=rb.Discrete([0, 9], [1 - p, p])) for p in (1e-3, 9e-4))
    with pytest.raises(ValueError, match="x differs"):
        rb.series(a, b)


@pytest.mark.parametrize("far", [2.5, 10.0, np.array([4.0, 100.0])])
def test_the_moments_of_laws_made_from_two_far_humps(far):
    parts = (0.7, rb.Normal(mean=1, std=0.1)), (0.3, rb.Lognormal(mean=far, std=0.5))
    humps = rb.Mixture(parts)
    moved = humps.with_moments(5, 2)
    for law in humps.truncated(lower=0.9), humps.maximum_of(3), moved.maximum_of(2):
        x = np.linspace(*law.from_standard([[-6], [6]]), 40_001).reshape(-1, *law.shape)
        mass, x = np.diff(law.cdf(x), axis=0), (x[1:] + x[:-1]) / 2
        mean = (mass * x).sum(0)
        assert law.mean == approx(mean, rel=5e-4) and not law.has_point_masses
        assert law.std == approx(np.sqrt((mass * (x - mean) ** 2).sum(0)), rel=2e-3)
