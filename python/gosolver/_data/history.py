"""The history of a run."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._base.types import Array
from .space import NO_SPACE, Space

if TYPE_CHECKING:
    import pandas


@dataclass(frozen=True, eq=False, repr=False)
class History:
    """The evaluations of a run, in the order asked, or if it is asynchronous, answered."""

    x: Array  # shape (k, n)
    fun: Array  # NaN or +inf where an evaluation failed
    c: Array  # the nonlinear constraints, shape (k, m)
    step: NDArray[np.str_]  # what asked for each point
    residuals: Array | None = None  # of a fit, whose cost is fun. Past 128 MB it has only the last evaluations
    space: Space = field(default=NO_SPACE, kw_only=True)  # the variables' names and kinds

    def __len__(self) -> int:
        return len(self.fun)

    def __repr__(self) -> str:
        return f"<{len(self)} evaluations: x, fun, c, step{'' if self.residuals is None else ', residuals'}>"

    def to_dataframe(self) -> "pandas.DataFrame":
        """Return a row for each evaluation, with the columns x0, x1, ... or the names, fun, c0, c1, ... and step."""
        import pandas

        x, c = ({f"{name}{i}": column for i, column in enumerate(getattr(self, name).T)} for name in "xc")
        x = self.space.columns(self.x, taken=["fun", "step", *c]) or x
        return pandas.DataFrame({**x, "fun": self.fun, **c, "step": self.step}).rename_axis("evaluation")


Known: TypeAlias = tuple[ArrayLike, ArrayLike] | tuple[ArrayLike, ArrayLike, ArrayLike] | History
