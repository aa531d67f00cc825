"""Loads that vary in time."""

import numpy as np
import pytest
from scipy import stats

import reliabnb as rb

LOAD = rb.Gumbel(mean=1, std=0.3)
PROCESSES = [
    rb.Pulses(LOAD, rate=2),
    rb.Intervals(stats.norm(1, 0.3), duration=0.5),
    rb.GaussianProcess(mean=1, cov=0.3, length=2),
]
METHODS = [rb.form, rb.sorm, rb.mean_value, rb.monte_carlo, rb.estimate, rb.simulate, rb.compare]


@pytest.mark.parametrize("process", PROCESSES, ids=lambda p: type(p).__name__)
@pytest.mark.parametrize("wrap", [lambda g: g, rb.pointwise], ids=["arrays", "points"])
def test_no_ordinary_method_reads_a_process_as_one_value(process, wrap):
    problem = rb.Problem(wrap(lambda R, S: R - S), R=rb.Normal(mean=3, std=0.3), S=process)
    assert type(process).__name__ in repr(problem)
    others = [
        lambda p: rb.update(p, survived=lambda R: R - 2),
        lambda p: rb.integrate(**p.variables),
        lambda p: p.replace(correlation={("R", "S"): 0.5}),
    ]
    for method in METHODS + others:
        with pytest.raises(ValueError, match="varies in time"):
            method(problem)


def test_a_gaussian_process_has_its_correlation():
    process, t = PROCESSES[2], np.array([0, 0.37, 1, 2, 4.1])
    x = process.paths(np.random.default_rng(0), 5, 40_000, None).at(process.locate(t[:, None]))
    assert np.cov(x) == pytest.approx(0.09 * np.exp(-(((t[:, None] - t) / 2) ** 2)), abs=0.002)


@pytest.mark.parametrize("duration", [0, 0.4, np.inf])
def test_the_largest_pulse(duration):
    process = rb.Pulses(LOAD, rate=0.8, duration=duration)
    starts, ends, values, _ = process.paths(np.random.default_rng(0), 2, 40_000, None).events
    largest, law = np.where((starts <= 2) & (ends >= 0), values, 0).max(0), process.maximum_over(2)
    x = np.array([0.1, 0.8, 1.2, 2])
    assert law.cdf(x) == pytest.approx(np.mean(largest[:, None] <= x, 0), abs=0.008)
    assert law.mean == pytest.approx(largest.mean(), rel=0.03)
    assert law.to_standard(law.from_standard([0, 3, 8])) == pytest.approx([0, 3, 8], abs=1e-8)
    assert law.pdf(1.2) == pytest.approx((law.cdf(1.2001) - law.cdf(1.1999)) / 0.0002, rel=1e-5)


def test_a_life_of_ten_durations_has_ten_values():
    process = rb.Intervals(LOAD, duration=0.1)
    assert process.maximum_over(1).cdf(2) == pytest.approx(LOAD.cdf(2) ** 10)
    t, x = process.history(1, seed=1)
    assert np.unique(x).size == 10 and (t[0], t[-1]) == (0, 1)


@pytest.mark.parametrize("process", [*PROCESSES, rb.Pulses(LOAD, 1, 0.5), rb.Pulses(LOAD, 1e-6)])
def test_a_history_is_drawn(process):
    t, x = rb.plot(process, end=10).axes[0].lines[0].get_data()
    assert np.all(np.diff(t) >= 0) and t[-1] == 10 and np.isfinite(x).all()


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: rb.Pulses(LOAD, rate=-1), "rate is -1"),
        (lambda: rb.Pulses(LOAD, rate=1, duration=-1), "duration is -1"),
        (lambda: rb.Intervals(PROCESSES[0], duration=1), "not a process"),
        (lambda: rb.GaussianProcess(mean=1, std=1, length=0), "length is 0"),
    ],
)
def test_bad_processes(make, message):
    with pytest.raises(ValueError, match=message):
        make()


def test_the_moments_of_a_rare_pulse_allow_for_the_years_without_one():
    p = -np.expm1(-np.array([0, 0.01, 0.5]))
    largest = rb.Pulses(5.0, rate=[0, 0.01, 0.5]).maximum_over(1)
    assert largest.mean == pytest.approx(5 * p) and largest.maximum_of(2).pmf(0) == pytest.approx(
        (1 - p) ** 2
    )
    assert largest.std == pytest.approx(5 * np.sqrt(p * (1 - p)))


def test_a_process_is_shared_between_modes_but_makes_no_field():
    def mode(rate):
        return rb.Problem(lambda S: 3 - S, S=rb.Pulses(LOAD, rate))

    assert rb.series(mode(1), mode(1)).variables["S"].rate == 1
    with pytest.raises(ValueError, match="S differs"):
        rb.series(mode(1), mode(2))
    with pytest.raises(ValueError, match="cannot vary in time"):
        rb.Field(PROCESSES[2], [0, 1], 1, correlation_of="scores")
