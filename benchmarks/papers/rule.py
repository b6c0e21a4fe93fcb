"""When a row of ours matches a paper's."""

from decimal import Decimal
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

FACTOR = 1.5  # on the evaluations, as RULE states it
RULE = """\
A row *matches* if both of these hold, in the paper's own statistic:

- We need at most 1.5 times its evaluations.
- Our error is at most 3 times its error, or at most 100 times and below 1e-3, or below 1e-12. Only the error that the
  paper's digits prove is multiplied; a value within one unit of its last digit always passes.

The rule is one-sided: fewer evaluations or a smaller error always pass, however far from the paper's.

The runs of a row of Price's Table 1 share one path, which rounding decides. Such a row also matches if, from 30 starts
moved by 1e-9, a tenth of the runs need no more evaluations than the paper's and their median error passes. This does
not save a row in which a run from the paper's start is cut off."""


class Figure(NamedTuple):
    """A row of a paper."""

    evaluations: int
    value: str  # as printed; the error itself if `least` is 0
    least: float = 0.0

    @property
    def unit(self) -> float:
        """The worth of the value's last digit."""
        return float(10.0 ** int(Decimal(self.value).as_tuple().exponent))

    def allowed_error(self) -> float:
        unit, error = self.unit, float(self.value) - self.least
        proven = max(0.0, error - unit / 2)
        return max(1e-12, error + unit, 3 * proven, min(100 * proven, 1e-3))

    def misses(self, evaluations: float, error: float) -> list[str]:
        """Return the parts of the rule that fail."""
        parts = {"evaluations": evaluations <= FACTOR * self.evaluations, "error": error <= self.allowed_error()}
        return [name for name, met in parts.items() if not met]

    def near(self, evaluations: float) -> bool:
        """Report whether the evaluations are within the rule's factor both ways."""
        return bool(evaluations <= FACTOR * self.evaluations and self.evaluations <= FACTOR * evaluations)

    def within_scatter(self, evaluations: ArrayLike, errors: ArrayLike) -> bool:
        """Apply the rule for runs from perturbed starts."""
        quick = np.mean(np.less_equal(evaluations, self.evaluations))
        return bool(quick >= 0.1 and np.median(np.asarray(errors)) <= self.allowed_error())
