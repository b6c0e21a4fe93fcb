"""What the command adds to each evaluation, beyond starting the program. It fails above the target."""

import json
import os
import resource
import shutil
import statistics
import sys
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from subprocess import DEVNULL, check_call, check_output

from .report import ROOT, machine, publish, table

TARGET = 3.0  # ms
SEEDS, STARTS = 15, 100
COMMAND = Path(sys.executable).with_name("gosolver")


def clocks() -> tuple[float, float]:
    usages = map(resource.getrusage, (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN))
    return time.perf_counter(), sum(usage.ru_utime + usage.ru_stime for usage in usages)


def each(work: Callable[[], int]) -> list[float]:
    """Return the elapsed and the processor time in ms, for each of the evaluations that work counts."""
    before = clocks()
    count = work()
    return [1000 * (end - start) / count for start, end in zip(before, clocks(), strict=True)]


def start_only() -> int:
    quiet = [(os.POSIX_SPAWN_OPEN, 1, os.devnull, os.O_WRONLY, 0)]
    for _ in range(STARTS):
        os.waitpid(os.posix_spawn("beam", ["beam", "-n", "point.txt"], os.environ, file_actions=quiet), 0)
    return STARTS


def solve(file: str, seed: int) -> int:
    return int(json.loads(check_output([COMMAND, "run", file, "--json", f"--seed={seed}"], stderr=DEVNULL))["nfev"])


def main() -> None:
    rows, worst = [["File", "Starting the program, ms", "Added, ms", "Added processor time, ms"]], 0.0
    with tempfile.TemporaryDirectory() as folder:
        os.environ["TMPDIR"] = folder
        os.chdir(shutil.copytree(ROOT / "examples/beam", Path(folder, "example")))
        check_call(["cc", "-O2", "-o", "beam", "beam.c", "-lm"])
        Path("point.txt").write_text("60 150\n")
        for file in ("beam.toml", "param.txt"):
            pairs = [(each(start_only), each(partial(solve, file, seed))) for seed in range(SEEDS)]
            added = [statistics.median(ours[k] - bare[k] for bare, ours in pairs) for k in range(2)]
            rows.append([f"`{file}`", *(f"{ms:.1f}" for ms in (statistics.median(b[0] for b, _ in pairs), *added))])
            worst = max(worst, added[0])
        os.chdir(ROOT)
    load = os.getloadavg()[0]
    publish("docs/command.md", "overhead", table(rows), f"Measured on {machine()}, at a load of {load:.0f}.")
    if worst > TARGET:
        sys.exit(f"The command adds {worst:.1f} ms, above the target of {TARGET} ms.")


if __name__ == "__main__":
    main()
