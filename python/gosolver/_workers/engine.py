"""What every way of evaluating a batch has in common."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from typing import Any

from .._base.types import Array
from .parcel import Action, Parcel, Reply
from .streams import Twins

Tasks = Mapping[int, Array]
Deliver = Callable[[int, Any], None]
Stopping = Callable[[], bool]


class Engine(ABC):
    """Works on many tasks with one objective."""

    parcel: Parcel
    eager = False  # run returns once it has delivered any task, and the others go on

    def __init__(self, size: int) -> None:
        self.size = size  # how many at once, as far as is known
        self._twins = Twins()

    def carry(self, subject: object) -> None:
        """Take the objective, before any task."""
        self.parcel = Parcel(subject)

    @abstractmethod
    def run(self, action: Action, tasks: Tasks, deliver: Deliver, stopping: Stopping) -> None:
        """Call deliver(i, action(subject, tasks[i])) as each finishes. Try to start none once stopping() is true.

        An eager engine knows by i which tasks it has started before.
        """

    @property
    def busy(self) -> bool:
        """Whether tasks are under way."""
        return False

    @property
    def elastic(self) -> bool:
        """Whether the size follows the workers. run then also returns when it has changed."""
        return False

    def call(self, action: Action, task: Array) -> Any:
        outcomes: dict[int, Any] = {}
        while not outcomes:
            self.run(action, {-1: task}, outcomes.__setitem__, lambda: False)
        return outcomes[-1]

    def close(self) -> None:
        """End what the engine itself has started."""
        if hasattr(self, "parcel"):
            self.parcel.close()

    def _pass_on(self, reply: Reply, i: int, deliver: Deliver) -> None:
        if reply.fatal is not None:
            raise reply.fatal.error
        deliver(i, reply.outcome)
        self._twins.hear(reply.streams)


class Serial(Engine):
    def __init__(self) -> None:
        super().__init__(1)

    def run(self, action: Action, tasks: Tasks, deliver: Deliver, stopping: Stopping) -> None:
        for i, task in tasks.items():
            if self.eager and stopping():
                return
            deliver(i, action(self.parcel.subject, task))
