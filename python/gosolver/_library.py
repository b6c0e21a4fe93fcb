"""Loads the Go library at first use, after checking that its runtime would not end the process."""

import mmap
import os
import shutil
import sys
import tempfile
import uuid
from contextlib import ExitStack, suppress
from pathlib import Path

from . import _core

PATH = Path(__file__).with_name("libgosolver" + {"win32": ".dll", "darwin": ".dylib"}.get(sys.platform, ".so"))

# The Go runtime reserves about 1.2 GiB of addresses on Linux, mostly never touched, and its threads need stacks.
ADDRESS_SPACE = 1536 * 2**20
# The part of that which is writable from the start, and so counts against RLIMIT_DATA.
DATA = 128 * 2**20

_loads = 0  # in this process and those it was forked from


def new_handle() -> _core.Handle:
    """Return a new handle, on a Go runtime that belongs to this process."""
    global _loads
    if not _core.is_loaded():
        if sys.platform == "linux":
            _check_libc()
            _check_memory()
        _loads += 1
        if _loads == 1:
            _core.load_library(str(PATH))
        else:
            _load_copy()
    return _core.Handle()


def _load_copy() -> None:
    """Load the library under a new name and inode, since dlopen would return the parent's for the same ones."""
    with ExitStack() as stack, PATH.open("rb") as source:
        if sys.platform == "linux":
            with suppress(OSError, AttributeError):  # no memfd, no /proc, or a policy against running from memory
                copy = stack.enter_context(open(os.memfd_create(PATH.name), "wb"))
                shutil.copyfileobj(source, copy)
                copy.flush()
                # An ancestor may have used the same descriptor, so the dots make the name differ.
                _core.load_library(f"/proc/self/fd/{'./' * _loads}{copy.fileno()}")
                return
        folder = stack.enter_context(tempfile.TemporaryDirectory())
        _core.load_library(shutil.copy(PATH, os.path.join(folder, uuid.uuid4().hex + PATH.suffix)))


def _check_libc() -> None:
    try:
        os.confstr("CS_GNU_LIBC_VERSION")
    except (ValueError, OSError):
        raise OSError(
            "gosolver needs glibc: a Go library cannot be loaded on musl, as in Alpine Linux. "
            "Use an image such as python:3-slim."
        ) from None


def _check_memory() -> None:
    for size, protection, limit in ((ADDRESS_SPACE, 0, "ulimit -v"), (DATA, mmap.PROT_WRITE, "ulimit -d")):
        try:
            mmap.mmap(-1, size, mmap.MAP_PRIVATE, protection).close()
        except OSError:
            raise MemoryError(
                f"gosolver's Go runtime must reserve {size >> 20} MiB of address space, though it uses little of it, "
                f"and this process may not. Raise the limit ({limit}), or limit resident memory instead."
            ) from None
