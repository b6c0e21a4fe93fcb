"""gosolver.plot, judged by what ends up on the axes."""

import sys

import numpy as np
import pytest
from matplotlib.figure import Figure
from numpy.testing import assert_allclose, assert_array_equal
from scipy.optimize import rosen

import gosolver
from gosolver import Ball, ConvexSet, Ellipsoid, LinearConstraint, NonlinearConstraint, plot

pytestmark = pytest.mark.filterwarnings("error")
PLOTS = [plot.convergence, plot.path, plot.variables]


def drawn(function, result, **settings):
    """Draw, render, and return the artists by their labels."""
    ax = Figure().subplots()
    assert function(result, ax, **settings) is ax
    ax.figure.draw_without_rendering()
    return {artist.get_label(): artist for artist in [*ax.lines, *ax.collections, *ax.patches]}


def scripted(values, **settings):
    cycle = iter(values)
    return gosolver.minimize(lambda x: next(cycle), [1, 2], options={"maxfev": len(values), **settings})


def test_convergence_marks_steps_failures_and_penalties():
    result = scripted([3, np.nan, 2, 1e300, 2.5])
    artists = drawn(plot.convergence, result)
    assert_array_equal(artists["best so far"].get_ydata(), [3, 3, 2, 2, 2])
    assert (artists["failed"].get_xdata(), artists["off the scale"].get_xdata()) == (2, 4)
    assert_array_equal(artists["start"].get_offsets(), [[1, 3]])
    assert result.history.step[2] in artists


def test_capped_history_keeps_its_numbers():
    artists = drawn(plot.convergence, scripted([5, 4, 3, 2], max_history=2))
    assert_array_equal(artists["best so far"].get_xdata(), [3, 4])


def test_infeasible_points_are_never_best():
    constraint = NonlinearConstraint(lambda x: x[0], 1, np.inf)
    result = gosolver.minimize(lambda x: x @ x, [0.9, 1], constraints=constraint, options={"maxfev": 60})
    artists = drawn(plot.convergence, result)
    best = artists["best so far"].get_ydata()
    assert np.isnan(best[0]) and best[-1] == result.fun and "infeasible" in artists


def test_variables_end_at_the_result():
    result = gosolver.minimize(rosen, [-1.2, 1, 0], options={"maxfev": 40, "noise": 0})
    artists = drawn(plot.variables, result, names=["a", "b", "c"], indices=[2, 0])
    assert [artists[name].get_ydata()[-1] for name in "ac"] == [result.x[0], result.x[2]] and "b" not in artists


def onto_unit_ball(x):
    return x / max(1, np.linalg.norm(x))


@pytest.mark.parametrize(
    ("constraints", "area"),
    [
        ([LinearConstraint(np.eye(3), 0), LinearConstraint([1, 1, 1], ub=1.6)], 0.5),
        (LinearConstraint([1, 1, 0], 0.2, 0.2), 0),
        (Ball([0, 0, 0], 1), 0.64 * np.pi),
        (Ellipsoid([0, 0, 0.6], [[2, 1, 0], [1, 5, 0], [0, 0, 1]]), np.pi / 3),
        (ConvexSet(onto_unit_ball), 0.64 * np.pi),
    ],
)
def test_feasible_set_is_the_slice_through_the_result(constraints, area):
    result = gosolver.minimize(rosen, [0.1, 0.1, 0.6], constraints=constraints, options={"maxfev": 1})
    ax = Figure().subplots()
    ax.set(xlim=(-2, 2), ylim=(-2, 2))
    plot.path(result, ax, project=getattr(constraints, "project", None))
    x, y = ax.patches[0].get_xy().T
    assert_allclose(abs(x @ np.roll(y, 1) - y @ np.roll(x, 1)) / 2, area, atol=0.02)
    assert np.ptp(x) > 0.5


@pytest.mark.parametrize("function", PLOTS)
def test_checkpoint_draws_as_its_run_does(function, tmp_path):
    options = {"checkpoint": tmp_path / "run.jsonl", "maxfev": 20}
    result = gosolver.minimize(rosen, [0, 0.5], constraints=Ball([0, 0], 0.6), options=options)
    assert drawn(function, options["checkpoint"]).keys() == drawn(function, result).keys()


@pytest.mark.parametrize("function", PLOTS)
def test_runs_with_little_to_show(function):
    with gosolver.Session([1, 2]) as session:
        results = [session.result, *map(scripted, ([np.nan] * 3, [0] * 3, [1, -np.inf], [1e300] * 2, [1e4, 1, 0]))]
    assert all(drawn(function, result).keys() & {"best so far", "x[0]"} for result in results)


def test_bad_arguments_are_named():
    for settings in ({"indices": (0, 2)}, {"indices": (1, 1)}, {"names": ["a"]}):
        with pytest.raises(ValueError, match=next(iter(settings))):
            plot.path(scripted([1]), **settings)
    with pytest.raises(TypeError, match="dict"):
        plot.convergence({})


def test_missing_matplotlib_says_what_to_install(monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    with pytest.raises(ImportError, match="pip install matplotlib"):
        plot.convergence(scripted([1]))
