"""Exceptions from evaluations, as values that can come back from another process."""

import pickle
import traceback
from collections.abc import Callable
from dataclasses import dataclass
from typing import Generic, TypeVar

from ._types import Array
from ._warn import warn

T = TypeVar("T")


class WorkerTraceback(Exception):
    """The cause of an exception from another process. Its text is the traceback there."""


@dataclass
class Failure:
    """An evaluation that raised."""

    error: BaseException

    def describe(self) -> str:
        return "".join(traceback.format_exception(self.error))

    def __reduce__(self) -> tuple[Callable[..., "Failure"], tuple[object, ...]]:
        # The exception is pickled apart, since one that does not unpickle would break the whole pool.
        import cloudpickle

        try:
            pickled = cloudpickle.dumps(self.error)
        except Exception:
            pickled = b""
        return _restore, (pickled, f"{type(self.error).__name__}: {self.error}", self.describe())


def _restore(pickled: bytes, summary: str, trace: str) -> Failure:
    try:
        error = pickle.loads(pickled)
    except Exception:
        error = RuntimeError(summary)
    error.__cause__ = WorkerTraceback(f"\n{trace}")
    return Failure(error)


@dataclass
class Guarded(Generic[T]):
    """A function that returns a Failure where it would raise."""

    function: Callable[[Array], T]

    def __call__(self, x: Array) -> T | Failure:
        try:
            return self.function(x)
        except Exception as error:
            return Failure(error)


@dataclass
class ErrorPolicy:
    """Carries out the option on_error."""

    skip: bool
    first: str = ""  # the traceback of the first failure that was skipped

    def skips(self, failure: Failure) -> bool:
        """Return whether the run goes on after a failure, and report the first that it does."""
        if self.skip and not self.first:
            self.first = failure.describe()
            warn(f"An evaluation failed, and the run goes on. Only the first failure is reported.\n{self.first}")
        return self.skip

    def guard(self, function: Callable[[Array], T], fallback: T) -> Callable[[Array], T]:
        """Return a function that gives fallback for a failure that is skipped."""

        def guarded(x: Array) -> T:
            try:
                return function(x)
            except Exception as error:
                self.skips(Failure(error))
                return fallback

        return guarded if self.skip else function
