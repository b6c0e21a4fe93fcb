"""One worker process, and the two ends of the connection to it."""

import faulthandler
import math
import os
import pickle
import signal
import threading
import time
from collections.abc import Callable
from concurrent.futures import Future
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial
from queue import SimpleQueue
from typing import Any

from .._base.failure import Expired, Failure
from .family import kill_marked, kill_tree, new_mark
from .parcel import Dumps, announce_calls, load

# How often to look whether a process is alive. Its connection stays open for as long as a child that it forked does.
PULSE = 0.5


@dataclass
class Recipe:
    """How to start a worker, and to pickle for it."""

    context: Any  # of multiprocessing or of loky
    dumps: Dumps
    environment: dict[str, str] = field(default_factory=dict)  # for loky's context only
    initializer: Callable[..., object] | None = None
    initargs: tuple[object, ...] = ()
    timeout: float = math.inf  # seconds for each evaluation


class Worker:
    """A process that takes one task at a time. A thread of its own waits for it, so a slow start holds up no other."""

    def __init__(self, recipe: Recipe) -> None:
        self.mark, self._timeout = new_mark(), recipe.timeout
        self._connection, far_end = recipe.context.Pipe()
        if os.name == "posix":  # gevent's sockets never block, and a Connection cannot cope with that
            os.set_blocking(self._connection.fileno(), True)
            os.set_blocking(far_end.fileno(), True)
        with far_end:
            settings = {"env": recipe.environment} if recipe.environment else {}
            arguments = far_end, os.getpid(), self.mark, recipe.timeout < math.inf, recipe.initializer, recipe.initargs
            self._process = recipe.context.Process(target=_serve, args=arguments, **settings)
            self._process.start()
        self._tasks: SimpleQueue[tuple[bytes, Future[Any]] | None] = SimpleQueue()
        self._thread = threading.Thread(target=self._attend_all, daemon=True)
        self._greeted = False
        self._lost = self._dismissed = False
        self.busy = False

    @property
    def alive(self) -> bool:
        return not self._lost and bool(self._process.is_alive())

    def submit(self, message: bytes) -> Future[Any]:
        """Have the process call what the message holds."""
        future: Future[Any] = Future()
        future.set_running_or_notify_cancel()
        self.busy = True
        if self._thread.ident is None:
            self._thread.start()
        self._tasks.put((message, future))
        return future

    def dismiss(self) -> None:
        """Tell the process to end, or kill it if it is at work."""
        self._dismissed = True
        if self.busy or self._lost:
            self.kill()
        else:
            with suppress(OSError):
                self._connection.send_bytes(b"")

    def kill(self) -> None:
        """Kill the process and its descendants."""
        if self._process.is_alive():
            kill_tree(self._process.pid)

    def join(self) -> None:
        """Wait for the process to end, and free its descriptors."""
        self._tasks.put(None)
        if self._thread.ident is not None:
            self._thread.join()
        self._process.join()
        self._connection.close()

    def _attend_all(self) -> None:
        while task := self._tasks.get():
            self._attend(*task)

    def _attend(self, message: bytes, future: Future[Any]) -> None:
        try:
            outcome = self._exchange(message)
        except BaseException as error:
            outcome, self._lost = Failure(error), True
            if not self._dismissed:
                self.kill()
                kill_marked([self.mark])
        self.busy = False
        if isinstance(outcome, Failure):
            future.set_exception(outcome.error)
        else:
            future.set_result(outcome)

    def _exchange(self, message: bytes) -> Any:
        from loky.process_executor import TerminatedWorkerError

        try:
            if not self._greeted:
                self._receive()
                self._greeted = True
            self._connection.send_bytes(message)
            answer = self._receive()
            # An empty one announces the call of the objective.
            return pickle.loads(answer or self._receive(time.monotonic() + self._timeout))
        except (EOFError, OSError):
            self._process.join(PULSE)
        code = self._process.exitcode
        if not self._greeted:  # which is no evaluation's fault, and so never skipped
            raise RuntimeError(f"A worker process ended with the exit code {code} as it started. Its stderr says why.")
        raise TerminatedWorkerError(
            f"A worker process was terminated during an evaluation, with the exit code {code}. "
            "A negative code is a signal: -11 is a crash, and -9 often means that memory ran out."
        )

    def _receive(self, deadline: float = math.inf) -> bytes:
        while not self._connection.poll(max(0, min(PULSE, deadline - time.monotonic()))):
            if time.monotonic() >= deadline:
                raise Expired(f"An evaluation ran for more than {self._timeout:g} s (eval_timeout), and was ended.")
            if not self._process.is_alive() and not self._connection.poll():
                raise EOFError
        return bytes(self._connection.recv_bytes())


def _serve(
    connection: Any,
    parent: int,
    mark: str,
    timed: bool,
    initializer: Callable[..., object] | None,
    initargs: tuple[Any, ...],
) -> None:
    """Be the worker: greet, and then answer each message until an empty one."""
    # Ctrl-C is the parent's to act on. SIG_IGN would pass on to a simulator that the objective starts.
    signal.signal(signal.SIGINT, lambda *_: None)
    if os.name == "posix":
        os.set_inheritable(connection.fileno(), False)
    with suppress(Exception):  # a stderr that is no file
        faulthandler.enable()
    os.environ[mark] = "1"
    threading.Thread(target=_end_with, args=(parent, mark), daemon=True).start()
    signal.signal(signal.SIGTERM, lambda *_: _quit(mark))  # a scheduler sends it to all in the job's process group
    if timed:
        announce_calls(partial(connection.send_bytes, b""))
    if initializer is not None:
        initializer(*initargs)
    try:
        connection.send_bytes(b"")
        while message := connection.recv_bytes():
            connection.send_bytes(_answer(message))
    except (EOFError, ConnectionError):
        _end_family(mark)


def _answer(message: bytes) -> bytes:
    try:
        return pickle.dumps(load(message)())
    except BaseException as error:
        return pickle.dumps(Failure(error))


def _end_with(parent: int, mark: str) -> None:
    """End this process once its parent has, even if that was killed."""
    import psutil

    starter = os.getppid()  # the parent, or its fork server
    while os.getppid() == starter and psutil.pid_exists(parent):
        time.sleep(PULSE)
    _quit(mark)


def _quit(mark: str) -> None:
    _end_family(mark)
    os._exit(1)


def _end_family(mark: str) -> None:
    kill_tree(os.getpid())
    kill_marked([mark])
