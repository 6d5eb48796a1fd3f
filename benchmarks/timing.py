"""Times whole processes and calls, and prints each figure beside its target."""

import os
import subprocess
import sys
import time
from collections.abc import Callable, Sequence
from pathlib import Path

MODELS = Path(__file__).parents[1] / "cad_models"
BOLTCHECK = [sys.executable, "-m", "cq_boltcheck"]


def process(*words: object, repeats: int = 2) -> tuple[float, float]:
    """The best time in seconds, and the peak memory in GB, children included. Needs a POSIX system."""
    runs = []
    for _ in range(repeats):
        start = time.perf_counter()
        child = subprocess.Popen(list(map(str, words)), stdout=subprocess.DEVNULL)
        _, status, usage = os.wait4(child.pid, 0)
        if os.waitstatus_to_exitcode(status) not in (0, 1, 3):
            raise SystemExit(f"{words} failed")
        runs.append((time.perf_counter() - start, usage.ru_maxrss / 1e6))
    return min(runs)


def by_turns(commands: Sequence[Sequence[object]], repeats: int) -> list[tuple[float, float]]:
    """Like `process` for each command. Taking turns keeps a slow spell of the machine from hitting one alone."""
    runs = [[process(*words, repeats=1) for words in commands] for _ in range(repeats)]
    return [min(of_one) for of_one in zip(*runs, strict=True)]


def seconds(call: Callable[[], object], repeats: int = 3) -> float:
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        call()
        times.append(time.perf_counter() - start)
    return min(times)


def report(what: str, value: float, target: float, detail: str = "", at_least: bool = False) -> None:
    met = value >= target if at_least else value <= target
    print(
        f"{'ok  ' if met else 'MISS'} {what}: {value:.3g} ({'at least' if at_least else 'at most'} "
        f"{target:g}) {detail}",
        flush=True,
    )
