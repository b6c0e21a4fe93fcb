"""The option `disp`: a live bar in a notebook or a terminal, plain lines elsewhere, and a summary."""

import math
import sys
import time
from collections.abc import Mapping
from importlib.util import find_spec
from numbers import Integral
from typing import Any

from .._data.outcome import Outcome
from .._declared import BUDGET_PER_VARIABLE
from .describe import counts, finding, times

# A slow run gets a line for each iteration, and a fast one a few for each tenfold of evaluations.
GROWTH = 1.5
PAUSE = 1.0  # seconds
REDRAW = 0.1  # seconds between updates of a bar, whose text costs more than a cheap evaluation


class Display:
    """Shows a run's progress on standard output, as SciPy does."""

    def __init__(self, options: Mapping[str, Any], n: int) -> None:
        workers = options.get("batch_size", options.get("workers")) if options.get("asynchronous") else None
        pairs = max(1, workers // 2) if isinstance(workers, int) else 1
        maxfev = options.get("maxfev", BUDGET_PER_VARIABLE * n * pairs)  # not checked yet
        self._bar = _new_bar(int(maxfev) if isinstance(maxfev, Integral) and 0 < int(maxfev) < sys.maxsize else None)
        self._state: Mapping[str, Any] | None = None  # after the last iteration
        self._nfev, self._shown, self._shown_at = 0, 0, -math.inf

    def update(self, state: Mapping[str, Any]) -> None:
        """Take the state after an iteration."""
        self._state, self._nfev = state, state["nfev"]
        self._show()

    def count(self, evaluations: int) -> None:
        """Move the bar within an iteration, which may take hours."""
        if self._bar is not None:
            self._nfev += evaluations
            self._show()

    def close(self, result: Outcome | None) -> None:
        """End the bar and print the summary. A run that never began has nothing to sum up."""
        if result is not None and result.reason == "error" and result.nfev == 0:
            result = None
        if self._bar is not None:
            if result is not None:
                self._bar.total = result.nfev if result.success else self._bar.total  # a full bar means finished
                self._draw(result.nfev, _status(result, ""))
            self._bar.close()
        if result is None:
            return
        print(f"{result.reason}: {result.message}", f"{_status(result, '')} after {counts(result)}", sep="\n")
        if found := finding(result):
            print(f"found: {found}")
        print(f"time: {times(result)}", flush=True)

    def _show(self) -> None:
        if not self._due(time.monotonic() - self._shown_at):
            return
        self._shown, self._shown_at = self._nfev, time.monotonic()
        status = "" if self._state is None else _status(self._state, self._state["step"])
        if self._bar is None:
            print(f"nfev {self._nfev:6d}  {status}", flush=True)
        else:
            self._draw(self._nfev, status)

    def _due(self, waited: float) -> bool:
        return waited >= REDRAW if self._bar is not None else waited >= PAUSE or self._nfev >= GROWTH * self._shown

    def _draw(self, nfev: int, status: str) -> None:
        self._bar.set_postfix_str(status, refresh=False)
        self._bar.update(nfev - self._bar.n)


def _status(state: Mapping[str, Any], step: str) -> str:
    parts = [f"best {state.get('cost', state['fun']):.8g}", f"step {step}" if step else ""]
    if state["maxcv"] > 0:
        parts.append(f"maxcv {state['maxcv']:.2g}")
    return "  ".join(filter(None, parts))


def _new_bar(total: int | None) -> Any:
    """Return a tqdm bar, or None where plain lines suit better."""
    shell = sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None
    notebook = hasattr(shell, "kernel")
    if not notebook and not getattr(sys.stdout, "isatty", bool)():
        return None
    settings: dict[str, Any] = {"total": total, "unit": "eval", "mininterval": 0, "miniters": 0}
    if notebook and find_spec("ipywidgets"):
        from tqdm.notebook import tqdm as widget

        return widget(**settings)
    from tqdm import tqdm

    return tqdm(file=sys.stdout, dynamic_ncols=True, **settings)
