"""Environmental contours, against a published sea state and against closed forms."""

import math
import pickle

import numpy as np
import pytest
from pytest import approx
from scipy import stats

import reliabnb as rb

from ..problems import U

SEA = {  # Vanem and Bitner-Gregersen (2012)
    "Hs": stats.weibull_min(1.471, loc=0.8888, scale=2.776),
    "Tz": rb.Conditional(
        lambda Hs: rb.Lognormal.from_parameters(
            log_mean=0.1 + 1.489 * Hs**0.1901, log_std=0.04 + 0.1748 * np.exp(-0.2243 * Hs)
        )
    ),
}


def test_the_sea_state_of_25_years():
    contour = pickle.loads(pickle.dumps(rb.environmental_contour(**SEA, return_period=25, hours=3)))
    assert contour.beta == approx(4.194, abs=5e-4)
    assert list(contour.largest.values()) == approx([15.23, 13.96], abs=5e-3)
    assert contour.largest["Hs"] == approx(SEA["Hs"].isf(3 / (25 * 8766)))
    table = contour.to_frame()
    assert list(table.iloc[0]) == list(table.loc[360]) and not contour.notes
    assert "15.23" in repr(contour) and "25 years" in contour._repr_html_()
    assert list(rb.plot(contour, swap=True).axes[0].lines[0].get_ydata()) == list(table.Hs)


@pytest.mark.parametrize(
    "response", [lambda Hs, Tz: Hs / Tz**2, rb.pointwise(lambda Tz: -abs(math.log(Tz / 20)))]
)
def test_a_structure_as_strong_as_the_worst_response_has_the_contours_beta(response):
    worst = rb.environmental_contour(**SEA, beta=3).worst(response)
    takes = ["Tz"] if isinstance(response, rb.pointwise) else ["Hs", "Tz"]
    g = rb.pointwise(lambda **x: worst.response - response(**{k: x[k] for k in takes}))
    result = rb.form(rb.Problem(g, **SEA), start={"Hs": worst.Hs, "Tz": worst.Tz})
    assert result.beta == approx(3, abs=1e-4)


def test_correlated_normals_give_an_ellipse_and_a_family_equals_its_members():
    r, years = np.array([[-0.5], [0.8]]), np.array([10, 100, 1000])
    problem = rb.Problem(lambda x, y: x, {("x", "y"): r}, x=U, y=U)
    contour = rb.environmental_contour(problem, return_period=years, per_year=1)
    x, y, beta = *contour.x.values(), stats.norm.isf(1 / years)
    assert (x**2 - 2 * r * x * y + y**2) / (1 - r**2) == approx(np.broadcast_to(beta**2, x.shape))
    worst = contour.worst(lambda x, y: x + y)
    assert worst.response.to_numpy() == approx((beta * np.sqrt(2 + 2 * r)).ravel())
    assert worst.index.names == ["return_period", "correlation(x, y)"]
    assert contour.to_frame().xs((100, 0.8), level=(0, 1)).x.to_numpy() == approx(x[:, 1, 1])
    assert contour.outside == approx(stats.chi2(2).sf(contour.beta**2))
    assert len(rb.plot(contour).axes[0].lines) == 6 and "6 environmental" in repr(contour)


def test_a_copulas_contour_names_its_order():
    pair = {("x", "y"): rb.copulas.Gumbel(tau=0.5)}
    contour = rb.environmental_contour(x=U, y=U, correlation=pair, beta=3)
    assert "y is conditioned on x" in contour.notes[0]
    assert contour.largest["x"] == approx(3)


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"return_period": 25}, "either hours="),
        ({"return_period": 25, "hours": 3, "beta": 3}, "beta= alone"),
        ({"return_period": 1, "per_year": 1}, "more than two"),
        ({"return_period": 25, "hours": -3}, "hours is -3"),
        ({"beta": 3, "wind": U}, "two random variables, not 3"),
    ],
)
def test_impossible_input(given, message):
    with pytest.raises(ValueError, match=message):
        rb.environmental_contour(**SEA, **given)


def test_names_that_clash_and_runs_that_fail():
    U = rb.Normal(mean=0, std=1)
    contour = rb.environmental_contour(rb.Problem(lambda **x: 1, beta=U, response=U), beta=[2, 3])
    worst = contour.worst(lambda beta, response: beta + response)
    assert list(worst.index) == [2, 3]
    assert worst["worst response"].to_numpy() == pytest.approx(2**0.5 * worst.index.to_numpy())
    model = rb.pointwise(lambda beta: beta if beta < 2.5 else np.nan, on_error="fail")
    with pytest.warns(rb.ReliabilityWarning), pytest.raises(ValueError, match="is not known"):
        contour.worst(model)
