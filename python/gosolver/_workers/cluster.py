"""Evaluation on a Dask cluster."""

import time
from typing import Any

from .._base.warn import warn
from .machine import cores
from .parcel import Dumps
from .pooled import Pooled

RECOUNT = 1.0  # seconds between questions to the scheduler


def cluster_for(workers: Any, batch_size_given: bool) -> "Cluster | None":
    """Return the engine for a Dask client, its executor or the map of either, and None for anything else."""
    owner = getattr(workers, "__self__", workers)  # a client's own map would return futures
    client, settings = (owner._client, owner._kwargs) if type(owner).__name__ == "ClientExecutor" else (owner, {})
    if not hasattr(client, "get_executor") or not hasattr(client, "nthreads"):
        return None
    if getattr(client, "asynchronous", False):
        raise ValueError("option workers is an asynchronous Dask client, but must be one with asynchronous=False")
    return Cluster(client, settings, watched=not batch_size_given)


class Cluster(Pooled):
    """A Dask cluster. It gets a whole batch at once, since it may grow with the work."""

    def __init__(self, client: Any, settings: dict[str, Any], watched: bool) -> None:
        self.client, self.watched = client, watched
        self.counted_at = time.monotonic()
        # Dask would run a pure task once for a point that is sampled twice.
        super().__init__(client.get_executor(**settings | {"pure": False}), self._threads() or cores(), room=None)

    def _pickler(self) -> Dumps:
        """Dask waits for ever for a task that its scheduler can unpickle and its worker cannot."""
        from distributed.protocol.pickle import dumps

        return dumps

    def _threads(self) -> int:
        return int(sum(self.client.nthreads().values()))

    @property
    def elastic(self) -> bool:
        return self.watched and self.eager

    def _recount(self) -> int:
        if not self.watched or time.monotonic() - self.counted_at < RECOUNT:
            return self.size
        threads, self.counted_at = self._threads(), time.monotonic()
        if self.elastic:
            self.size = max(threads, 1)
        elif threads > self.size:
            self.watched = False
            warn(
                f"The Dask cluster has grown to {threads} threads, but the run was planned for {self.size}, and its "
                "points must not depend on the cluster. To use them all, set the option batch_size from the start, "
                "or asynchronous."
            )
        return self.size
