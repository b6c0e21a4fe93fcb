"""The objective on its way to the workers. Each keeps the first copy that reaches it, and with it the copy's state."""

import itertools
import os
import pickle
import threading
import uuid
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from .._base.failure import Failure
from .._base.types import Array
from .streams import Listener, Stream

Action = Callable[[Any, Array], Any]  # what to do with the objective and a task; it is small, and sent every time
Dumps = Callable[[object], Any]

SENDERS = 4  # processes whose objectives a shared worker keeps

_HOME = uuid.uuid4().bytes
_numbers = itertools.count()
_open: set[int] = set()  # the parcels of this process whose runs go on
_worker = threading.local()  # each thread of a worker has its own copies, so an objective need not be thread-safe


class Label(NamedTuple):
    sender: tuple[bytes, int]
    number: int
    open: frozenset[int]  # the sender's parcels in use; a worker drops earlier ones


@dataclass
class Reply:
    """What a job returns."""

    outcome: Any = None
    fatal: Failure | None = None  # what ends the run, whatever on_error says
    missing: bool = False  # the job came without the objective, to a worker that lacks it
    streams: list[Stream] = field(default_factory=list)


class Parcel:
    """An objective for the length of a run."""

    def __init__(self, subject: object) -> None:
        self.subject, self.number, self.thread = subject, next(_numbers), threading.get_ident()
        _open.add(self.number)

    def close(self) -> None:
        _open.discard(self.number)


@dataclass
class Job:
    """A function of one task. It works on the objective itself, or once pickled on the worker's copy."""

    parcel: Parcel
    action: Action
    enclosed: bool  # whether the objective travels with it
    # The pool's own pickler, for one that would break or hang on what does not unpickle. It then carries only bytes.
    dumps: Dumps | None = None

    def __call__(self, task: Array) -> Reply:
        try:
            return Reply(self.action(self.parcel.subject, task))
        except BaseException as error:
            if threading.get_ident() == self.parcel.thread:
                raise
            return Reply(fatal=Failure(error))  # SystemExit would end a pool's thread, and leave its map waiting

    def __reduce__(self) -> tuple[Callable[..., Any], tuple[object, ...]]:
        label = Label((_HOME, os.getpid()), self.parcel.number, frozenset(_open) | {self.parcel.number})
        contents = self.parcel.subject if self.enclosed else None
        if self.enclosed and self.dumps is not None:
            contents = bytes(self.dumps(contents))
        return _Arrived, (label, self.action, contents)


@dataclass(repr=False)
class _Arrived:
    """A job in a worker."""

    label: Label
    action: Action
    contents: object  # the objective, its pickle or None

    def __call__(self, task: Array) -> Reply:
        try:
            kept = _kept_for(self.label)
            if self.label.number not in kept:
                if self.contents is None:
                    return Reply(missing=True)
                subject = load(self.contents) if isinstance(self.contents, bytes) else self.contents
                kept[self.label.number] = subject, Listener(subject)
            subject, listener = kept[self.label.number]
            listener.before()
            getattr(_worker, "announce", lambda: None)()
            return Reply(self.action(subject, task), streams=listener.after())
        except BaseException as error:  # Dask takes SystemExit for the worker's own end
            return Reply(fatal=Failure(error))


def _kept_for(label: Label) -> dict[int, tuple[object, Listener]]:
    """Return this worker's copies from a sender, by number. Drop those of ended runs, and of senders long silent."""
    senders: dict[object, dict[int, tuple[object, Listener]]] = vars(_worker).setdefault("senders", {})
    newest, held = max(label.open), senders.pop(label.sender, {})
    senders[label.sender] = {number: copy for number, copy in held.items() if number in label.open or number > newest}
    if len(senders) > SENDERS:
        del senders[next(iter(senders))]
    return senders[label.sender]


def load(data: bytes) -> Any:
    """Unpickle what was sent to a worker, or say that this is what failed."""
    _worker.loading = True
    try:
        return pickle.loads(data)
    except Exception as error:
        raise pickle.UnpicklingError(
            f"A worker cannot load the objective, its args or a constraint: {type(error).__name__}: {error}. "
            "Whatever they refer to must be importable there."
        ) from error
    finally:
        _worker.loading = False


def announce_calls(announce: Callable[[], object]) -> None:
    """Have this worker call announce just before each evaluation, when the objective is loaded."""
    _worker.announce = announce


def is_loading() -> bool:
    """Return whether this is a worker that is loading an objective, and so importing its module."""
    return bool(getattr(_worker, "loading", False))
