"""What is known of other people's pools, little of which they tell in public."""

from concurrent.futures import BrokenExecutor, ProcessPoolExecutor
from multiprocessing.pool import Pool
from multiprocessing.reduction import ForkingPickler

from .._base.failure import Expired
from .parcel import Dumps


def size_of(pool: object) -> int | None:
    """Return the size of a pool of the standard library, loky or Ray."""
    size = getattr(pool, "_max_workers", None) or getattr(pool, "_processes", None)
    if isinstance(actors := getattr(pool, "_actor_pool", None), list):
        size = len(actors)
    return size if isinstance(size, int) and size > 0 else None


def pickler_of(pool: object) -> Dumps | None:
    """Return the pickler of a pool whose workers die of a task that does not unpickle."""
    return ForkingPickler.dumps if type(pool) in (ProcessPoolExecutor, Pool) else None


def is_death(error: BaseException) -> bool:
    """Return whether an executor's error says that a worker died, or was ended."""
    kind = type(error)
    if "loky" in kind.__module__:  # whose pool also breaks on a task that does not unpickle
        return kind.__name__ == "TerminatedWorkerError"
    return isinstance(error, BrokenExecutor | Expired) or kind.__name__ == "KilledWorker"
