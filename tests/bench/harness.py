"""What the benchmarks share: a laptop to run commands on, timing, and the rows of the result."""

import json
import os
import statistics
import subprocess
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any


@dataclass(frozen=True)
class Row:
    """One measured figure, and the bound that it should keep to, if it has one."""

    work: str
    detail: str
    value: float
    unit: str
    at_most: float | None = None
    at_least: float | None = None

    @property
    def holds(self) -> bool:
        return (self.at_most is None or self.value <= self.at_most) and (
            self.at_least is None or self.value >= self.at_least
        )

    def markdown(self) -> str:
        bounds = (("≤", self.at_most), ("≥", self.at_least))
        bound = "".join(f"{sign} {limit:.3g}" for sign, limit in bounds if limit is not None)
        verdict = ("holds" if self.holds else "**missed**") if bound else ""
        cells = [self.work, self.detail, f"{self.value:.3g} {self.unit}".strip(), bound, verdict]
        return f"| {' | '.join(cells)} |"


@dataclass(frozen=True)
class Cost:
    seconds: float
    megabytes: float


def require(holds: bool, otherwise: str) -> None:
    """A benchmark of wrong results would measure nothing."""
    if not holds:
        raise RuntimeError(otherwise)


def cost(command: list[str], folder: Path, output: Path) -> Cost:
    """The wall time and peak resident memory of a process that must succeed."""
    errors = output.with_suffix(".stderr")
    with output.open("wb") as out, errors.open("wb") as err:
        start = time.perf_counter()
        process = subprocess.Popen(command, cwd=folder, stdout=out, stderr=err)
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - start
    process.returncode = os.waitstatus_to_exitcode(status)
    require(process.returncode == 0, f"{command[:6]} failed:\n{errors.read_text()[-2000:]}")
    return Cost(seconds, usage.ru_maxrss * 1024 / 1e6)


def medians(runs: int, *works: Callable[[], float]) -> list[float]:
    """Takes the works in turn, so that a slow moment of the machine hits them all alike."""
    rounds = [[work() for work in works] for _ in range(runs)]
    return [statistics.median(figures) for figures in zip(*rounds, strict=True)]


class Laptop:
    """A folder with the example organisation in `example/`, imported into `data/`."""

    def __init__(self, binary: Path, folder: Path) -> None:
        self.binary = binary
        self.folder = folder
        self.output = folder / "output"
        folder.mkdir(parents=True)
        self.run("init", "example")
        self.run("import", "example")

    def command(self, *args: str) -> list[str]:
        return [str(self.binary), "--data", str(self.folder / "data"), *args]

    def run(self, *args: str) -> Cost:
        return cost(self.command(*args), self.folder, self.output)

    def json(self, *args: str) -> Any:
        self.run("--json", *args)
        return self.printed()

    def printed(self) -> Any:
        return json.loads(self.output.read_bytes())

    def example(self, name: str) -> str:
        return (self.folder / "example" / name).read_text()
