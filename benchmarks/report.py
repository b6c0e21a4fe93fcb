"""Writes results between the marker comments of the manual."""

import os
import platform
import re
from collections.abc import Sequence
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent


def table(rows: Sequence[Sequence[object]]) -> str:
    lines = ["| " + " | ".join(map(str, row)) + " |" for row in rows]
    return "\n".join([lines[0], "|---" * len(rows[0]) + "|", *lines[1:]])


def machine() -> str:
    info = Path("/proc/cpuinfo")
    models = re.findall(r"model name\s*: (.*)", info.read_text()) if info.exists() else []
    processor = models[0] if models else platform.machine()
    return f"{os.cpu_count()} cores of {processor}, {platform.system()}, Python {platform.python_version()}"


def publish(page: str, marker: str, *paragraphs: str) -> None:
    """Print the paragraphs, and put them between <!-- begin marker --> and <!-- end marker --> in the page."""
    path, text = ROOT / page, "\n\n".join(paragraphs)
    print(f"{page}, {marker}:\n\n{text}\n", flush=True)
    begin, end = f"<!-- begin {marker} -->", f"<!-- end {marker} -->"
    before, rest = path.read_text(encoding="utf-8").split(begin)
    path.write_text(f"{before}{begin}\n\n{text}\n\n{end}{rest.split(end)[1]}", encoding="utf-8")
