"""Problems with copulas and conditional laws, against quadrature and closed forms."""

import math
import pickle

import numpy as np
import pytest
from pytest import approx
from scipy import special, stats

import reliabnb as rb
from reliabnb.probability.joint.copulas import Clayton, Frank, Gaussian, Gumbel, Student

from ...problems import within_error

N = rb.Normal(mean=0, std=1)
RATES = {"X1": rb.Exponential(mean=1, std=1), "X2": rb.Exponential(mean=1 / 3, std=1 / 3)}
SEA = rb.Problem(
    lambda Hs, Tz: 0.07 - 2 * np.pi * Hs / (9.81 * Tz**2),
    Hs=stats.weibull_min(1.471, loc=0.8888, scale=2.776),
    Tz=rb.Conditional(
        lambda Hs: rb.Lognormal.from_parameters(
            log_mean=0.1 + 1.489 * Hs**0.1901, log_std=0.04 + 0.1748 * np.exp(-0.2243 * Hs)
        )
    ),
)
MIXED = rb.Problem(
    lambda R, D, L, W, S: R - D - L - W - S,
    {("D", "R"): 0.3, ("L", "D"): Frank(tau=0.3), ("L", "W"): 0.4, ("S", "W"): Gumbel(tau=-0.3)},
    R=rb.Lognormal(mean=9, cov=0.15),
    D=rb.Gamma(mean=1, cov=0.3),
    W=rb.Gumbel(mean=1, cov=0.4),
    L=rb.Lognormal(mean=1, cov=0.5),
    S=rb.Gumbel(mean=1, cov=0.3),
)


@pytest.mark.parametrize(
    ("copula", "pf", "betas"),
    [
        (Frank(theta=10), 0.1038, (1.2428, 1.1657)),
        (Frank(theta=4.73), 0.09323, (1.2703, 1.2049)),
        (Gaussian(theta=0.5), 0.08718, (1.2955, 1.2955)),
    ],
)
def test_the_order_of_conditioning_changes_beta_but_not_pf(copula, pf, betas, recwarn):
    """The example of Lebrun and Dutfoy (2009)."""
    for order, beta, other in zip((["X1", "X2"], ["X2", "X1"]), betas, betas[::-1], strict=True):
        laws = {name: RATES[name] for name in order}
        problem = rb.Problem(lambda X1, X2: 8 * X1 + 2 * X2 - 1, {("X1", "X2"): copula}, **laws)
        result = rb.form(problem)
        assert result.beta == approx(beta, abs=1e-4)
        assert len(result.notes) == (beta != other)
        assert all(f"{other:.3f} in the order {order[1]}" in note for note in result.notes)
        assert rb.monte_carlo(problem, 2**15, seed=1, sampling="sobol").pf == approx(pf, rel=0.01)
    assert len(recwarn) == 2 * (beta != other)


class GivenTheOther(rb.Distribution):
    """P(X > x | a) = (1 + x)·exp(−(1 + a)·x), as P(A > a, X > x) = exp(−a − x − a·x) implies."""

    def __init__(self, a):
        super().__init__(a=a)

    def x_of_z(self, z):
        k = 1 + self.a
        return -special.lambertw(-k * np.exp(special.log_ndtr(-z) - k), -1).real / k - 1

    def z_of_x(self, x):
        return -special.ndtri_exp(np.log1p(x) - (1 + self.a) * x)

    def log_density(self, x):
        return np.log((1 + self.a) * (1 + x) - 1) - (1 + self.a) * x


@pytest.mark.parametrize(
    ("laws", "betas"),
    [
        ({"X1": RATES["X1"], "X2": rb.Conditional(lambda X1: GivenTheOther(X1))}, [2.784, 3.501]),
        ({"X2": RATES["X1"], "X1": rb.Conditional(lambda X2: GivenTheOther(X2))}, [2.649, 3.633]),
    ],
)
def test_the_bivariate_exponential(laws, betas):
    problem = rb.Problem(lambda X1, X2: 18 - 3 * X1 - 2 * X2, **laws)
    assert rb.design_points(problem).beta == approx(betas, abs=1e-3)
    assert within_error(rb.estimate(problem, seed=1), 2.945e-3)
    assert rb.mean_value(problem).std == approx(np.sqrt(13 - 12 * 0.4037), rel=1e-3)
    alone = problem.scalars[list(laws)[1]]
    assert alone.ppf([0.1, 0.99]) == approx(-np.log([0.9, 0.01]), rel=1e-4)
    assert alone.pdf(1.5) == approx(np.exp(-1.5))


def test_the_steepness_of_a_sea_state():
    """The fit is Vanem and Bitner-Gregersen's (2012)."""
    result = rb.form(SEA)
    assert result.beta == approx(2.149, abs=1e-3) and not result.notes
    assert rb.sorm(SEA).pf == approx(1.290e-2, rel=0.02)
    for method in (rb.importance_sampling, rb.subset_simulation, rb.estimate):
        assert within_error(method(SEA, seed=1), 1.290e-2)
    assert rb.form(SEA, start=result.design_point).iterations < 3
    assert rb.form(pickle.loads(pickle.dumps(SEA)), start="mean").beta == approx(result.beta)
    last = result.history.iloc[-1]
    assert (last["x Tz"] - last["mean_N Tz"]) / last["std_N Tz"] == approx(last["u Tz"])
    assert "Conditional on Hs" in repr(SEA) and "Tz" in repr(result)


@pytest.mark.parametrize(
    ("kind", "pf"),
    [
        (Clayton, 3.245e-5),
        (Frank, 6.015e-5),
        (Gaussian, 5.828e-4),
        (Student, 8.944e-4),
        (Gumbel, 1.129e-3),
    ],
)
def test_one_tau_and_five_tails(kind, pf):
    problem = rb.Problem(lambda a, b: 6 - a - b, {("a", "b"): kind(tau=0.5)}, a=N, b=N)
    z = np.linspace(-9, 9, 2001)
    u = kind(tau=0.5).to_standard(z, 6 - z)
    assert np.trapezoid(stats.norm.pdf(z) * special.ndtr(-u), z) == approx(pf, rel=5e-4)
    assert within_error(rb.importance_sampling(problem, seed=1), pf)
    assert rb.sorm(problem).pf == approx(pf, rel=0.02)


def test_form_says_where_both_orders_agree_and_are_wrong():
    problem = rb.Problem(lambda a, b: 2.68 - a + b, {("a", "b"): Frank(tau=0.5)}, a=N, b=N)
    exact = rb.integrate(rb.Normal(mean=2.68, std=1), N, Frank(tau=0.5)).pf
    with pytest.warns(rb.ReliabilityWarning, match="far from a plane"):
        assert rb.form(problem).pf < 0.7 * exact
    assert rb.sorm(problem).pf == approx(exact, rel=0.15)
    assert within_error(rb.estimate(problem, seed=1), exact)


def test_integration_with_a_copula():
    std, rho = np.array([[0], [1e-3], [1], [50]]), np.array([-0.9, 0.5])
    beta = np.array([9, -3])
    R = rb.Normal(mean=beta * np.sqrt(std**2 + 1 - 2 * rho * std), std=std)
    assert rb.integrate(R, N, Gaussian(rho=rho)).beta == approx(beta + 0 * std)
    # With R = 6 − X₁, the mirror image of X₁, this is the sum of two loads again.
    result = rb.integrate(rb.Normal(mean=6, std=1), N, Gumbel(theta=2, rotation=90))
    assert result.pf == approx(1.129e-3, rel=5e-4)


def test_a_chain_is_conditioned_link_by_link_whatever_the_order():
    pairs = {("a", "b"): Gaussian(rho=0.6), ("c", "b"): Gaussian(rho=0.5), ("c", "d"): -0.4}
    for order in ("abcd", "adcb", "cabd"):
        problem = rb.Problem(lambda **x: 9 - sum(x.values()), pairs, **dict.fromkeys(order, N))
        variance = 4 + 2 * (0.6 + 0.5 - 0.4 + 0.3 - 0.2 - 0.12)
        assert rb.form(problem).beta == approx(9 / variance**0.5)
        assert rb.mean_value(problem).std == approx(variance**0.5)


def test_gaussian_copulas_on_a_loop_are_a_matrix():
    pairs = {("a", "b"): Gaussian(rho=0.6), ("b", "c"): Gaussian(rho=0.5), ("a", "c"): -0.1}
    problem = rb.Problem(lambda a, b, c: 9 - a - b - c, pairs, a=N, b=N, c=N)
    assert rb.form(problem).beta == approx(9 / 5**0.5)


def test_a_mixed_tree_has_every_pair_as_stated():
    x = MIXED.sample(20_000, seed=1)
    assert np.corrcoef(x["D"], x["R"])[0, 1] == approx(0.3, abs=0.02)
    assert np.corrcoef(x["L"], x["W"])[0, 1] == approx(0.4, abs=0.02)
    assert stats.kendalltau(x["L"], x["D"]).statistic == approx(0.3, abs=0.015)
    s, w = (MIXED.variables[name].cdf(x[name]) for name in "SW")
    assert np.mean((s < 0.02) & (w > 0.98)) > 3 * np.mean((s > 0.98) & (w < 0.02))  # S is mirrored
    assert "Order of conditioning: R, D, L, W, S" in repr(MIXED)
    joint, u = MIXED.batch.transformation, np.array([[1.0], [-2], [3], [0.5], [-1]])
    assert joint.standard(joint.physical(u)) == approx(u)


@pytest.mark.filterwarnings("ignore:With this copula")
def test_sensitivities_match_solving_again():
    result = rb.form(MIXED, tolerance=1e-5)
    for name in "DLS":
        x = MIXED.variables[name]
        for found, step in ((result.dbeta_dmean, (1, 0)), (result.dbeta_dstd, (0, 1))):
            mean, std = np.array([[x.mean], [x.std]]) + np.outer(step, [-1e-3, 1e-3])
            beta = rb.form(MIXED.replace(**{name: x.with_moments(mean, std)})).beta
            assert found[name] == approx(np.diff(beta)[0] / 2e-3, rel=2e-3)


def test_what_only_a_conditional_law_takes():
    """R is normal about an uncertain mean, and so is normal with both variances."""
    R = rb.Conditional(lambda mu, k, s: rb.Normal(mean=k * mu.sum(axis=0), std=s))
    problem = rb.Problem(
        lambda R: R - 4, R=R, mu=rb.Vector(rb.Normal(mean=5, std=1), 2), k=1, s=[0, 2]
    )
    std = np.sqrt([2, 6])
    result = rb.form(problem)
    assert result.beta == approx(6 / std) and rb.mean_value(problem).beta == approx(6 / std)
    assert result.dbeta_dmean["mu"] == approx(np.array([1 / std] * 2), rel=1e-4)
    assert result.dbeta_dmean["k"] == approx(10 / std - 12 / std**3, rel=1e-4)
    assert result.dbeta_dmean["R"][1] == approx(1 / std[1], rel=1e-4)
    assert result.dbeta_dstd["R"][1] == approx(-1, rel=1e-4)
    assert result.design_point["mu"].shape == (2, 2) and problem.sample(3)["mu"].shape == (2, 3, 2)
    assert rb.estimate(problem, seed=1).beta == approx(6 / std, abs=0.03)
    system = problem.replace(g=rb.series(problem.g, lambda R: 40 - R))
    assert rb.system_form(system).beta == approx(6 / std)


@pytest.mark.parametrize(
    "law",
    [
        lambda a: rb.Normal(mean=a if a > -99 else 0, std=math.sqrt(1)),
        lambda a: rb.Normal(mean=np.max([a, a]), std=1),
    ],
)
def test_a_function_that_cannot_take_arrays(law):
    with pytest.warns(rb.ReliabilityWarning, match="point by point"):
        problem = rb.Problem(lambda b: 4 - b, a=N, b=rb.Conditional(law))
    assert rb.form(problem).beta == approx(4 / 2**0.5)


def test_a_conditional_law_keeps_the_values_it_was_made_with():
    laws = []
    for k in (1, 2):
        laws.append(rb.Conditional(lambda a: stats.norm(k * a)))  # noqa: B023
    betas = [rb.form(rb.Problem(lambda b: 4 - b, a=N, b=law)).beta for law in laws]
    assert betas == approx(4 / np.sqrt([2, 5]))


def test_a_missing_law_is_never_counted_as_safe():
    b = rb.Conditional(lambda a: rb.Lognormal(mean=a, cov=0.1))
    with pytest.warns(rb.ReliabilityWarning, match="No method can count"):
        problem = rb.Problem(lambda b: np.fmin(9, 15 - b), a=rb.Normal(mean=10, std=4), b=b)
    with pytest.raises(ValueError, match=r"b has no law at a=-.*must be positive"):
        rb.monte_carlo(problem, 2000, seed=1)
    assert np.isfinite(rb.form(problem.replace(a=rb.Normal(mean=10, std=2))).beta)


def test_a_conditional_law_may_stand_beside_a_process():
    R = rb.Conditional(lambda m: rb.Normal(mean=m, std=1))
    problem = rb.Problem(lambda R, S, t: R - S, R=R, m=3, S=rb.Intervals(N, duration=5), t=0)
    assert within_error(
        rb.lifetime(problem, t=4, seed=1, target_cov=0.05), special.ndtr(-3 / 2**0.5)
    )


def test_a_copula_leaves_a_variable_without_scatter_alone():
    a = rb.Normal(mean=0, std=[0, 0])
    problem = rb.Problem(lambda a, b: 4 - a - b, {("a", "b"): Student(tau=0.5)}, a=a, b=N)
    for one in (problem, next(problem.members()), problem.replace(a=0)):
        assert rb.form(one).beta == approx(4) == rb.mean_value(one).beta


def test_conditional_laws_in_any_units_and_in_systems():
    def make(unit, limit=4):
        b = rb.Conditional(lambda a: rb.Normal(mean=a, std=unit))
        return rb.Problem(lambda b: limit - b / unit, a=rb.Normal(mean=0, std=unit), b=b)

    for unit in (1e-170, 1e170):
        assert rb.mean_value(make(unit)).beta == approx(8**0.5) == rb.form(make(unit)).beta
    assert rb.system_form(rb.series(make(1), make(1, 9))).beta == approx(8**0.5)
    with pytest.raises(ValueError, match="differs"):
        rb.series(make(1), make(1).replace(b=make(2).variables["b"]))


@pytest.mark.filterwarnings("ignore:With this copula")
def test_a_family_matches_its_members():
    pairs = {("b", "a"): Gumbel(tau=[[-0.4], [0.5]]), ("b", "c"): Student(tau=0.3, dof=[3, 9])}
    family = rb.Problem(lambda a, b, c: 7 - a - 2 * b - c, pairs, a=N, b=N, c=RATES["X1"])
    assert list(rb.form(family).to_frame().index.names) == ["tau(a, b)", "dof(b, c)"]
    for method in (rb.form, rb.mean_value, lambda p: rb.monte_carlo(p, 4000, seed=1)):
        assert method(family).beta.ravel() == approx([method(p).beta for p in family.members()])


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"correlation": dict.fromkeys(map(tuple, ["ab", "bc", "ac"]), Frank(tau=0.2))}, "a loop"),
        ({"correlation": {("a", "b"): 0.2, ("b", "c"): 0, ("a", "c"): Frank(tau=0.2)}}, "a loop"),
        ({"correlation": {("a", "b"): Frank(tau=0.2), ("b", "a"): 0.2}}, "one value"),
        ({"correlation": {("a", "a"): Frank(tau=0.2)}}, "two variables"),
        ({"correlation": {("a", "b"): rb.Gumbel(mean=1, std=1)}}, "rb.copulas.Gumbel"),
        ({"correlation": Frank(tau=0.2)}, "for each pair"),
        ({"c": Frank(tau=0.2)}, "give it to a pair"),
        ({"c": rb.Conditional(lambda a: N), "correlation": {("b", "c"): 0.2}}, "is conditional"),
        ({"c": lambda a: N}, "c=rb.Conditional"),
        ({"c": rb.Conditional(lambda A: N)}, "conditional on A"),
        ({"c": rb.Conditional(lambda b: N), "b": rb.Conditional(lambda c: N)}, "in a circle"),
        ({"c": rb.Conditional(lambda a: rb.Normal(mean=[a, 1], std=1))}, "a family of laws"),
        ({"c": rb.Conditional(lambda a: None)}, "must return a distribution"),
    ],
)
def test_what_cannot_be_joined(changes, message):
    with pytest.raises(ValueError, match=message):
        rb.Problem(lambda a, b, c: a + b + c, a=N, b=N, c=N).replace(**changes)


def test_a_law_that_mixes_its_entries_only_when_one_is_extreme():
    floor = rb.Conditional(lambda a: rb.Normal(mean=np.max([a, 0 * a + 2]), std=1))
    with pytest.warns(rb.ReliabilityWarning, match="point by point"):
        problem = rb.Problem(lambda b: 5 - b, a=N, b=floor)
    assert problem.from_standard([[0, 3], [0, 0]])["b"] == approx([2, 3])
    # No trial point falls in this band, so it is the check of a large sample that finds it.
    band = rb.Conditional(lambda a: rb.Normal(mean=0 * a + np.any(abs(a - 2.5) < 0.2), std=0))
    x = rb.Problem(lambda b: b, a=N, b=band).sample(600, seed=1)
    assert np.array_equal(x["b"], abs(x["a"] - 2.5) < 0.2) and x["b"].any()


def test_the_moments_of_a_law_that_is_conditional_on_a_rare_value():
    b = rb.Conditional(lambda a, c, d: rb.Normal(mean=100 * a + c + d, std=1))
    for p, error in (0.01, 1e-9), (np.array([0.01, 0.2]), 0.01):
        problem = rb.Problem(lambda b: b, c=N, a=rb.Discrete([0, 1], [1 - p, p]), d=N, b=b)
        law = problem.scalars["b"]
        assert law.mean == approx(100 * p, rel=error)
        assert law.std == approx(np.sqrt(1e4 * p * (1 - p) + 3), rel=error)
