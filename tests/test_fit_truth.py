"""Fits as people write them: far from 0, in odd units, on rough models. A success must be right."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import optimize
from scipy.integrate import solve_ivp

from gosolver import least_squares

U, T = np.linspace(-5, 5, 60), np.linspace(0, 4, 24)


def peak(t, height, place, width, floor):
    return height * np.exp(-(((t - place) / width) ** 2) / 2) + floor


def decay(t, height, rate, floor):
    return height * np.exp(-rate * t) + floor


def spoiled(kind, model, random):
    return {
        "exact": model,
        "noisy": lambda t, *x: model(t, *x) + random.normal(0, 0.003, t.size),
        "rounded": lambda t, *x: model(t, *x).round(2),
        "float32 values": lambda t, *x: model(t, *x).astype("f4"),
        "float32": lambda t, *x: model(t, *np.float32(x).astype(float)).astype("f4"),
    }[kind]


def assert_right(fit, model, t, y, near, shift=0, unit=1, within=0.3):
    """Compare with SciPy on the exact model in plain units, whose parameters are (x - shift) / unit."""
    best, covariance = optimize.curve_fit(model, t, y, near)
    errors = np.sqrt(np.diag(covariance))
    assert fit.success and (abs((fit.x - shift) / unit - best) < within * errors).all()
    assert_allclose(fit.stderr / unit, errors, rtol=0.2)


@pytest.mark.parametrize("kind", ["noisy", "rounded", "float32 values", "float32"])
@pytest.mark.parametrize(("place", "width"), [(656.28, 0.1), (500, 1), (59000, 2), (6.5628e-7, 1e-10)])
def test_a_rough_peak_far_from_zero(place, width, kind):
    for seed in range(3):
        random, true = np.random.default_rng(seed), [2, 0.4, 1.1, 0.3]
        y, model = peak(U, *true) + random.normal(0, 0.03, U.size), spoiled(kind, peak, random)
        fit = least_squares(lambda x, f, y: f(place + width * U, *x) - y, [1.5, place, 0.8 * width, 0], args=(model, y))
        assert_right(fit, peak, U, y, true, [0, place, 0, 0], np.array([1, width, width, 1]))


@pytest.mark.parametrize("kind", ["exact", "float32 values"])
@pytest.mark.parametrize("unit", [1e-30, 1e-15, 1e-12, 1e-9, 1e12])
@pytest.mark.parametrize("degree", [1, 2])
def test_data_in_any_unit_from_a_start_of_ones(degree, unit, kind):
    def polynomial(t, *x):
        return np.polyval(x, t)

    random, ones = np.random.default_rng(0), np.ones(degree + 1)
    y, model = polynomial(T, *(2 * ones)) + random.normal(0, 0.1, T.size), spoiled(kind, polynomial, random)
    assert_right(least_squares(lambda x: model(T, *x) - unit * y, ones), polynomial, T, y, ones, unit=unit)


@pytest.mark.parametrize(("unit", "origin", "start"), [(1e6, 0, [0, 0]), (1e12, 0, [0, 0]), (1, 2000, [1, 1])])
def test_a_noisy_line_whose_scale_the_start_does_not_show(unit, origin, start):
    def line(t, slope, height):
        return slope * t + height

    for seed in range(3):
        random = np.random.default_rng(seed)
        y, model = line(T, 2, 1) + random.normal(0, 0.03, T.size), spoiled("noisy", line, random)
        fit = least_squares(lambda x, f, y: unit * (f(T + origin, *x / unit) - y), start, args=(model, y))
        assert_right(fit, line, T + origin, y, [2, 1], unit=unit)


def test_an_ode_at_loose_tolerances_has_the_error_bars_of_the_exact_one():
    t = np.linspace(0, 15, 50)

    def van_der_pol(damping, spring, **tolerances):
        def rates(_, y):
            return y[1], damping * (1 - y[0] ** 2) * y[1] - spring * y[0]

        return solve_ivp(rates, (0, 15), [2, 0], t_eval=t, **tolerances).y[0]

    def exact(x):
        return van_der_pol(*x, method="LSODA", rtol=1e-10, atol=1e-12)

    y = exact([2, 1]) + np.random.default_rng(2).normal(0, 0.02, t.size)
    fit = least_squares(lambda x: van_der_pol(*x) - y, [1.8, 1.05])
    slopes = optimize.approx_fprime(fit.x, exact, 1e-5)  # those between the solver's jumps are many times too steep
    assert fit.success and fit.noise > 0
    assert_allclose(np.diag(fit.unscaled_covariance) ** 0.5, np.diag(np.linalg.inv(slopes.T @ slopes)) ** 0.5, rtol=0.2)


@pytest.mark.parametrize("kind", ["exact", "noisy"])
def test_a_parameter_without_effect_stays_at_its_start(kind):
    for seed in range(4):
        random = np.random.default_rng(seed)
        y, model = decay(T, 3, 1.2, 0.5) + random.normal(0, 0.05, T.size), spoiled(kind, decay, random)
        fit = least_squares(lambda x, f, y: f(T, *x[:3]) - y, [1, 1, 0, 7], args=(model, y))
        assert fit.success and fit.x[3] == 7 and list(fit.undetermined) == [False, False, False, True]


@pytest.mark.parametrize(
    ("loss", "f_scale", "noise", "sets", "most"),
    [("huber", 5e-4, 0, 100, 0.8), ("cauchy", 0.01, 0, 100, 0.85), ("linear", 1, 0.1, 60, 0.85)],
)
def test_error_bars_cover_the_truth_under_a_narrow_loss_or_a_loud_model(loss, f_scale, noise, sets, most):
    random, true, misses = np.random.default_rng(0), np.array([3, 1.2, 0.5]), []

    def misfit(x, y):
        return decay(T, *x) - y + random.normal(0, noise, T.size)

    for y in decay(T, *true) + random.normal(0, 0.05, (sets, T.size)):
        fit = least_squares(misfit, [2.5, 1, 0.3], loss=loss, f_scale=f_scale, args=(y,))
        misses.append(abs(fit.x - true) / fit.stderr)
    print(f"coverage {np.mean(np.less(misses, 1)):.3f}")
    assert 0.58 < np.mean(np.less(misses, 1)) < most and np.min(misses) > 0


@pytest.mark.parametrize("digits", [4, 6])
@pytest.mark.parametrize(("origin", "span"), [(1.7e9, 3600), (2460000, 3)])
def test_a_line_on_raw_dates_whose_values_are_printed(origin, span, digits):
    t, slope = origin + np.linspace(0, span, 40), 3.6 / span
    true = np.array([20 - slope * origin, slope])

    def misfit(x, y):
        return np.array([float(f"{v:.{digits}g}") for v in x[0] + x[1] * t]) - y

    for seed in range(8):
        random = np.random.default_rng(seed)
        y = true[0] + true[1] * t + random.normal(0, 0.05, t.size)
        fit = least_squares(misfit, true * np.exp(random.normal(0, 0.25, 2)), args=(y,))
        assert fit.success
        assert_allclose(fit.stderr[1], np.polyfit(t - origin, y, 1, cov=True)[1][0, 0] ** 0.5, rtol=0.1)


@pytest.mark.parametrize(("digits", "least_successes"), [(6, 8), (4, 0)])
def test_printed_parameters_succeed_only_near_the_least_chi_square(digits, least_successes):
    t, true, scatter, successes = np.arange(1990, 2025.0), np.array([4e4, -40, 0.01]), 0.1152, 0

    def misfit(x, y):
        a, b, c = (float(f"{v:.{digits}g}") for v in x)
        return a + b * t + c * t * t - y

    for seed in range(8):
        random = np.random.default_rng(seed)
        y = misfit(true, 0) + random.normal(0, scatter, t.size)
        fit = least_squares(misfit, true * np.exp(random.normal(0, 0.25, 3)), args=(y,))
        least = np.polyfit(t - 2000, y, 2, full=True)[1][0]
        assert not fit.success or np.sum(misfit(fit.x, y) ** 2) < least + 12 * scatter**2
        successes += fit.success
    assert successes >= least_successes


@pytest.mark.parametrize("loudness", [0.1, 0.3])
def test_noise_leaves_the_parameters_of_a_curved_valley_determined(loudness):
    kelvin = np.linspace(300, 400, 30)

    def rate(x):
        return x[0] * np.exp(-x[1] / (8.314 * kelvin))

    def misfit(x, y, random):
        return rate(x) - y + random.normal(0, loudness * scatter, y.size)

    scatter = 0.01 * np.ptp(rate([1e13, 9e4]))
    for seed in range(8):
        random = np.random.default_rng(seed)
        y = rate([1e13, 9e4]) + random.normal(0, scatter, kelvin.size)
        fit = least_squares(misfit, [1.2e13, 9.1e4], args=(y, random))
        exact = least_squares(lambda x, y: rate(x) - y, fit.x, args=(y,))
        assert fit.success
        assert_allclose(fit.stderr[1], exact.stderr[1], rtol=0.4)


@pytest.mark.parametrize("budget", range(5, 12))
def test_a_tiny_budget_adds_no_degree_of_freedom(budget):
    t = np.linspace(0, 4, 25)
    y = decay(t, 3, 1.2, 0.5) + np.random.default_rng(0).normal(0, 0.05, t.size)
    fit = least_squares(lambda x: decay(t, *x) - y, [1, 1, 1], max_nfev=budget)
    assert fit.dof == t.size - 3 and not fit.undetermined.any()
