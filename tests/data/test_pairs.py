"""Choosing a copula, from samples that are drawn without our own copulas."""

import pickle

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import optimize, signal, stats

import reliabnb as rb


def clayton(n, seed=1, theta=2):
    """Marshall and Olkin's construction: two exponentials over one gamma variable."""
    rng = np.random.default_rng(seed)
    return (1 + rng.exponential(size=(2, n)) / rng.gamma(1 / theta, size=n)) ** (-1 / theta)


def normal(n, rho=0.5**0.5, seed=1):
    return stats.multivariate_normal(cov=[[1, rho], [rho, 1]]).rvs(n, random_state=seed).T


SAMPLES = {
    "clayton": (clayton(1000), 0.5),
    "clayton 180": (-clayton(1000), 0.5),
    "clayton 90": (clayton(1000) * [[-1], [1]], -0.5),
    "gaussian": (normal(1000), 0.5),
    "student": (stats.multivariate_t(shape=[[1, 0.5], [0.5, 1]], df=3).rvs(1000, 1).T, 1 / 3),
    "independence": (normal(1000, 0), 0),
}


@pytest.mark.parametrize("name", SAMPLES)
def test_the_family_and_its_strength_are_found(name):
    (x, y), tau = SAMPLES[name]
    fit = rb.fit_copula(x, y)
    assert fit.ranking[0] == name and fit.best.tau == approx(tau, abs=0.04)
    assert fit.to_frame().weight.sum() == approx(1)
    assert name != "student" or 2 < fit.best.dof < 4.5
    assert rb.Problem(lambda a, b: a - b, {("a", "b"): fit.best}, a=stats.norm(), b=stats.norm())


def test_the_estimate_maximises_the_printed_density_and_needs_only_ranks():
    x, y = clayton(200)
    u, v = stats.rankdata([x, y], axis=1) / 201

    def loss(t):
        return -np.log((1 + t) * (u * v) ** (-1 - t) * (u**-t + v**-t - 1) ** (-2 - 1 / t)).sum()

    best = optimize.minimize_scalar(loss, bounds=(0.1, 9))
    fit = pickle.loads(pickle.dumps(rb.fit_copula(np.log(x), 1e9 * y, families="Clayton")))
    assert fit["clayton"].theta == approx(best.x, rel=1e-3)
    assert fit.to_frame().aic["clayton"] == approx(2 + 2 * best.fun)


def test_the_interval_has_the_known_width_for_a_gaussian_copula():
    """The estimate from normal scores is efficient, so ρ has the variance (1 − ρ²)²/n."""
    row = rb.fit_copula(*normal(20_000), families=["gaussian"]).to_frame().iloc[0]
    error = 2 / np.pi * np.sqrt(0.5 / 20_000)
    assert (row.tau_high - row.tau_low) / 2 == approx(1.96 * error, rel=0.05)


def test_series_pair_by_label_and_tables_by_row():
    table = pd.DataFrame(clayton(60).T, columns=["wind", "waves <m>"])
    fit = rb.fit_copula(table, families="frank")
    assert "waves &lt;m&gt;" in fit._repr_html_()
    assert rb.fit_copula(table.wind, table["waves <m>"][::-1], families="frank").best == fit.best
    with pytest.warns(rb.ReliabilityWarning, match="5 of 60 pairs lack"):
        assert rb.fit_copula(table.wind[5:], table["waves <m>"], families="frank").n == 55


def test_doubts_are_told():
    assert "hardly tell" in rb.fit_copula(*normal(30)).notes[0]
    x, y = normal(600)
    for pairs, note in (
        ((x, x**2 + 0.3 * normal(600, seed=2)[0] + x), "does not fit"),
        ((np.maximum(x, -0.6), y), "are equal"),
        (signal.lfilter([1], [1, -0.6], [x, y]), "resembles the one before"),
    ):
        with pytest.warns(rb.ReliabilityWarning) as told:
            rb.fit_copula(*pairs, families="gaussian")
        assert any(note in str(warning.message) for warning in told)
    assert not rb.fit_copula(np.sort(x), y[x.argsort()], families="gaussian").notes


def test_pictures():
    fit = rb.fit_copula(*clayton(2000), families=["clayton", "frank"])
    lines = rb.plot(fit).axes[0].lines
    assert lines[0].get_ydata()[0] == approx(0.5**0.5, abs=0.03)
    assert np.interp(lines[-1].get_xdata(), *lines[0].get_data()) == approx(
        lines[-1].get_ydata(), abs=0.12
    )
    assert approx(fit.scores) == rb.plot(fit, kind="scores").axes[0].lines[0].get_xydata().T


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((range(20),), "two columns"),
        ((range(20), range(19)), "20 values of x and 19 of y"),
        (([1, 2, 3], [2, 1, 3]), "at least 8"),
        ((range(20), range(20)), "one variable fixes the other"),
        ((range(20), [1] * 20), "Every value of y"),
        ((range(20), ["a"] * 20), "give a number"),
    ],
)
def test_impossible_input(arguments, message):
    with pytest.raises(ValueError, match=message):
        rb.fit_copula(*arguments)


def test_columns_of_a_table_keep_their_pairs():
    a, b = (pd.DataFrame({"x": v}) for v in rb.copulas.Frank(tau=0.5).sample(100, seed=1))
    assert (
        rb.fit_copula(a, b[::-1], families="frank").tau
        == rb.fit_copula(a.x, b.x, families="frank").tau
    )
