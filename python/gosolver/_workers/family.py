"""Finds and ends the processes that a worker has started."""

import os
import uuid
from collections.abc import Collection
from contextlib import suppress

SWEEPS = 5  # a process may start another while it is being ended


def new_mark() -> str:
    """Return the name of an environment variable. A worker sets it, so that even its orphans can be told."""
    return f"GOSOLVER_WORKER_{uuid.uuid4().hex}"


def kill_tree(pid: int) -> None:
    """Kill a process and its descendants. This process is spared."""
    import psutil

    with suppress(psutil.Error):
        root = psutil.Process(pid)
        for member in [root, *root.children(recursive=True)]:
            with suppress(psutil.Error):
                if member.pid != os.getpid():
                    member.kill()


def kill_marked(marks: Collection[str]) -> None:
    """Kill the processes that have inherited one of the marks, and their descendants."""
    import psutil

    born, killed = psutil.Process().create_time(), {os.getpid()}
    for _ in range(SWEEPS if marks else 0):
        before = len(killed)
        for pid in set(psutil.pids()) - killed:
            with suppress(psutil.Error, OSError):
                process = psutil.Process(pid)
                if process.create_time() >= born and not process.environ().keys().isdisjoint(marks):
                    kill_tree(pid)
                    killed.add(pid)
        if len(killed) == before:
            return
