"""Lists of evaluations: the history of a run, and the known points that seed one."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._numbers import real_array
from ._types import Array

if TYPE_CHECKING:
    import pandas


@dataclass(frozen=True, eq=False, repr=False)
class History:
    """The evaluations of a run, in the order asked."""

    x: Array  # shape (k, n)
    fun: Array  # NaN or +inf where an evaluation failed
    c: Array  # the nonlinear constraints, shape (k, m)
    step: NDArray[np.str_]  # what asked for each point

    def __len__(self) -> int:
        return len(self.fun)

    def __repr__(self) -> str:
        return f"<{len(self)} evaluations: x, fun, c, step>"

    def to_dataframe(self) -> "pandas.DataFrame":
        """Return a row for each evaluation, with the columns x0, x1, ..., fun, c0, c1, ... and step."""
        import pandas

        x, c = ({f"{name}{i}": column for i, column in enumerate(getattr(self, name).T)} for name in "xc")
        return pandas.DataFrame({**x, "fun": self.fun, **c, "step": self.step}).rename_axis("evaluation")


Known: TypeAlias = tuple[ArrayLike, ArrayLike] | tuple[ArrayLike, ArrayLike, ArrayLike] | History


def parse_known(known: Any, n: int) -> tuple[Array, Array, Array] | None:
    """Return the option `known` as X, f and c, or None if it holds no point."""
    if known is None:
        return None
    if isinstance(known, History):
        known = known.x, known.fun, known.c
    if not isinstance(known, tuple | list) or len(known) not in (2, 3):
        raise ValueError("option known must be (X, f), (X, f, c) or the history of a result")
    x, f = real_array("known: X", known[0]), real_array("known: f", known[1]).ravel()
    c = real_array("known: c", known[2]) if len(known) == 3 and known[2] is not None else np.empty((f.size, 0))
    if x.size != f.size * n or (x.ndim > 1 and x.shape != (f.size, n)):
        raise ValueError(f"known: X has the shape {x.shape}, but must have {(f.size, n)}, a row for each value of f")
    if f.size == 0:
        return None
    if c.size % f.size or (c.ndim > 1 and len(c) != f.size):
        raise ValueError(f"known: c has the shape {c.shape}, but must have a row for each of the {f.size} values of f")
    return x.reshape(f.size, n), f, c.reshape(f.size, c.size // f.size)
