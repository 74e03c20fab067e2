"""The time and the memory of a command, and Markdown tables of them."""

from __future__ import annotations

import os
import platform
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import dataclass
from importlib.metadata import version
from pathlib import Path
from statistics import median

from proofs.runtime.workers import processors

ROOT = Path(__file__).parents[1]


@dataclass(frozen=True)
class Usage:
    """`megabytes` is the peak resident size of the largest process."""

    seconds: float
    megabytes: float
    output: str


def measure(*args: object, cwd: Path = ROOT, statuses: Collection[int] = (0,)) -> Usage:
    """Run `python -m ARGS`. The time of a run that failed means nothing, so that ends the benchmark."""
    command = [sys.executable, "-m", *map(str, args)]
    print(" ".join(command[2:]), file=sys.stderr)
    return _once(command, cwd, statuses)


def in_turn(*commands: Callable[[], Usage], rounds: int) -> list[Usage]:
    """The median of each. They take turns, so that a slow spell of the machine falls on all alike."""
    table = [[command() for command in commands] for _ in range(rounds)]
    return [
        Usage(median(run.seconds for run in runs), max(run.megabytes for run in runs), runs[0].output)
        for runs in zip(*table, strict=True)
    ]


def _once(command: list[str], cwd: Path, statuses: Collection[int]) -> Usage:
    with tempfile.TemporaryFile("w+", encoding="utf-8") as log:
        start = time.perf_counter()
        process = subprocess.Popen(command, cwd=cwd, stdout=log, stderr=subprocess.STDOUT)
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - start
        process.returncode = os.waitstatus_to_exitcode(status)
        log.seek(0)
        output = log.read()
    if process.returncode not in statuses:
        sys.exit(f"{output[-2000:]}\n{' '.join(command)} ended with status {process.returncode}")
    return Usage(seconds, usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10), output)


def print_table(head: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    lines = [head, ["---", *["--:"] * (len(head) - 1)], *rows]
    print(*(f"| {' | '.join(map(str, line))} |" for line in lines), "", sep="\n", flush=True)


def machine() -> str:
    info = Path("/proc/cpuinfo")
    lines = info.read_text().splitlines() if info.exists() else []
    models = (line.partition(":")[2].strip() for line in lines if line.startswith("model name"))
    return (
        f"{processors()} cores of {next(models, platform.machine())}, {platform.system()}, "
        f"Python {platform.python_version()}, python-flint {version('python-flint')}, "
        f"SymPy {version('sympy')}"
    )
