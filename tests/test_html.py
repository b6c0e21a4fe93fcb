"""A result in a notebook."""

from xml.etree import ElementTree

import numpy as np
import pytest
from scipy.optimize import rosen

import gosolver
from gosolver import Ball, ConvexSet, LinearConstraint, NonlinearConstraint


def parsed(result):
    """Parse strictly, so that any markup that is not ours shows."""
    return ElementTree.fromstring(result._repr_html_())


def facts(result):
    cells = [element.text for element in parsed(result).find("div[3]/div")]
    return dict(zip(cells[::2], cells[1::2], strict=True))


def test_card_has_outcome_cause_finding_and_picture():
    result = gosolver.minimize(rosen, [-1.2, 1], options={"maxfev": 30})
    result.update(landscape="noisy", noise=0.25, estimated=True)
    text = "".join(parsed(result).itertext())
    assert text.startswith("maxfev") and result.message in text and parsed(result).find(".//svg/path") is not None
    assert "noisy" in text and "0.25" in text and "estimate" in text


def test_only_active_constraints_are_named():
    constraints = [
        LinearConstraint([[1, 1, 0], [1, 0, 0], [0, 0, 1]], [-9, -9, 1e-9], [3, 9, 1e-9]),
        Ball([0, 0, 0], 9),
        Ball([1, 0, 0], 2),
        NonlinearConstraint(lambda x: x[:2], [0, 5], 6),
    ]
    bounds = [(1, 1e20), (None, 3), (0, 2e-9)]
    result = gosolver.minimize(sum, [1, 2, 1e-9], bounds=bounds, constraints=constraints, options={"maxfev": 1})
    assert facts(result)["active"] == "x[0] ≥ 1, linear[0] ≤ 3, linear[2] = 1e-09, ball 1, c[1] ≥ 5 (violated)"


def test_set_known_by_its_projection_is_not_passed_off_as_inactive():
    result = gosolver.minimize(sum, [0, 0], constraints=ConvexSet(lambda x: x.clip(0)), options={"maxfev": 1})
    assert facts(result)["active"] == "not known for a ConvexSet"


def test_picture_labels_a_small_gain_and_a_capped_history():
    values = iter(1e6 - np.arange(5))
    result = gosolver.minimize(lambda x: next(values), [0, 0], options={"maxfev": 5, "max_history": 3})
    assert [text.text for text in parsed(result).iter("text")] == ["+2", "1e+06", "best over the last 3 evaluations"]


def test_users_text_stays_text():
    markup = '<script>alert("&")</script>'
    result = gosolver.minimize(rosen, [0, 0], options={"maxfev": 3})
    result.update(dict.fromkeys(["message", "first_error", "method", "reason", "landscape"], markup))
    assert parsed(result).find(".//script") is None and "".join(parsed(result).itertext()).count(markup) == 5
    assert "mathjax_ignore" in parsed(result).get("class")


def test_long_run_in_many_variables_stays_compact():
    result = gosolver.minimize(rosen, np.zeros(100), method="dspfd", options={"maxfev": 3000})
    assert len(result._repr_html_()) < 8000 and facts(result)["x"].endswith("and 92 more")


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("values", [[np.nan], [0.0], [1e300, 5, 0], [3, -np.inf], [1, np.inf, -1]])
def test_any_values_render(values):
    cycle = iter(values * 9)
    result = gosolver.minimize(lambda x: next(cycle), [1, 2], options={"maxfev": 9})
    assert all("nan" not in path.get("d") for path in parsed(result).iter("path")) and "cost" in facts(result)


def test_result_without_evaluations_renders():
    with gosolver.Session([1, 2], constraints=NonlinearConstraint(None, 0, 1)) as session:
        assert facts(session.result)["cost"] == "0 evaluations"
