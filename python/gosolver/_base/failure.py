"""Exceptions from evaluations, as values that can come back from another process."""

import pickle
import traceback
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from typing import Generic, TypeVar

from .types import Array
from .warn import warn

T = TypeVar("T")


class WorkerTraceback(Exception):
    """The cause of an exception from another process. Its text is the traceback there."""


class Expired(Exception):
    """An evaluation was ended after eval_timeout."""


@dataclass
class Failure:
    """An evaluation that raised."""

    error: BaseException
    trace: str = ""  # the traceback in the process where it was raised, if that is another

    def describe(self) -> str:
        """Return the traceback, from the first frame that is not this package's."""
        link = self.error.__traceback__
        while link and link.tb_frame.f_globals.get("__name__", "").startswith("gosolver."):
            link = link.tb_next
        return self.trace or "".join(traceback.format_exception(type(self.error), self.error, link))

    def __reduce__(self) -> tuple[Callable[..., "Failure"], tuple[object, ...]]:
        # The exception is pickled apart, since one that does not unpickle would break the whole pool.
        import cloudpickle

        error, forms = self.error, []
        for form in (error, (type(error), error.args, vars(error)), (type(error), (str(error),), {})):
            with suppress(Exception):
                forms.append(cloudpickle.dumps(form))
        return _restore, (forms, f"{type(error).__name__}: {error}", self.describe())


def _restore(forms: list[bytes], summary: str, trace: str) -> Failure:
    """Rebuild an exception from the first of its forms that unpickles."""
    error: BaseException = RuntimeError(summary)
    for form in forms:
        with suppress(Exception):
            loaded = pickle.loads(form)
            error = loaded if isinstance(loaded, BaseException) else _without_init(*loaded)
            break
    if isinstance(error, SystemExit) and error.code is None:  # tblib, which Dask installs, would drop the exit status
        SystemExit.__init__(error, *error.args)
    error.__cause__ = WorkerTraceback(f"\n{trace}")
    return Failure(error, trace)


def _without_init(kind: type[BaseException], args: tuple[object, ...], state: dict[str, object]) -> BaseException:
    """Make an exception whose __init__ takes other arguments than its args, which plain pickle cannot."""
    error = kind.__new__(kind, *args)
    vars(error).update(state)
    return error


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
    expired: bool = False  # an evaluation has

    def skips(self, failure: Failure) -> bool:
        """Return whether the run goes on after a failure, and report the first that it does."""
        if isinstance(failure.error, Expired):
            first, self.expired = not self.expired, True
            if first:
                warn(f"{failure.error} It counts as failed, and the run goes on. Only the first is reported.")
            return True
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
