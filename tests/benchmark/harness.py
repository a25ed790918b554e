"""Runs whole processes, and prints their times as a Markdown table.

A module in rows/ has a number ORDER and a function `measure(bench)` that yields Lines.
"""
import importlib
import os
import platform
import subprocess
import sys
import tempfile
import time
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

HERE = Path(__file__).resolve().parent
ROOT = HERE.parents[1]


@dataclass
class Timing:
    seconds: float
    megabytes: float
    output: str


@dataclass
class Line:
    workload: str
    pop: Timing
    peer: str
    peer_seconds: float
    accuracy: str
    is_right: bool = True
    least_ratio: float = 0
    most_megabytes: float = 0

    def markdown(self) -> str:
        ratio = self.peer_seconds / self.pop.seconds
        targets = [f"{self.least_ratio:g}×"] * (self.least_ratio > 0)
        targets += [f"{self.most_megabytes:g} MB"] * (self.most_megabytes > 0)
        missed = ratio < self.least_ratio or 0 < self.most_megabytes < self.pop.megabytes
        cells = [self.workload, f"{self.pop.seconds:.3g} s", f"{self.pop.megabytes:.0f} MB", self.peer,
                 f"{float(f'{self.peer_seconds:.3g}'):g} s", f"{ratio:.{1 if ratio < 100 else 0}f}×",
                 ", ".join(targets) + " **missed**" * missed, self.accuracy + " **wrong**" * (not self.is_right)]
        return "| " + " | ".join(cells) + " |"


class Bench:
    """Works in a scratch folder."""

    def __init__(self, folder: Path, binary: Path) -> None:
        self.folder = folder
        self.binary = binary

    def time(self, command: Sequence[str | Path], repeats: int = 1, env: dict[str, str] | None = None) -> Timing:
        """The shortest wall-clock time of the repeats, and the largest resident memory."""
        memory = self.folder / "memory"
        runs = []
        for _ in range(repeats):
            start = time.perf_counter()
            done = subprocess.run(["/usr/bin/time", "-f", "%M", "-o", memory, *command], cwd=self.folder, check=True,
                                  env=os.environ | (env or {}), stdout=subprocess.PIPE, encoding="utf-8")
            runs.append(Timing(time.perf_counter() - start, int(memory.read_text()) / 1000, done.stdout))
        return Timing(min(run.seconds for run in runs), max(run.megabytes for run in runs), runs[0].output)

    def pop(self, workload: str, *options: str, repeats: int = 5, threads: int = 1,
            env: dict[str, str] | None = None) -> Timing:
        script = self.folder / workload
        script.write_bytes((HERE / "workloads" / workload).read_bytes())
        return self.time([self.binary, script, "--threads", str(threads), *options], repeats, env)

    def native(self, name: str) -> Path:
        """Builds baselines/NAME.cpp."""
        program = self.folder / name
        if not program.exists():
            subprocess.run(["g++", "-std=c++17", "-O3", "-march=native", "-DNDEBUG", "-isystem", "/usr/include/eigen3",
                            HERE / "baselines" / f"{name}.cpp", "-o", program], check=True)
        return program


def succeeds(*command: str) -> bool:
    try:
        return subprocess.run(command, capture_output=True, check=False).returncode == 0
    except FileNotFoundError:
        return False


def processor(field: str) -> str:
    lines = Path("/proc/cpuinfo").read_text().splitlines()
    return next((line.partition(":")[2].strip() for line in lines if line.startswith(field)), "")


def main(usage: str, names: list[str]) -> int:
    known = sorted(path.stem for path in (HERE / "rows").glob("[a-z]*.py"))
    if not set(names) <= set(known):
        print(f"{usage}\nThe rows are {', '.join(known)}.", file=sys.stderr)
        return 2
    if "POP" not in os.environ:
        subprocess.run([ROOT / "scripts" / "install-packages", "bench"], check=True)
        subprocess.run([ROOT / "scripts" / "build"], check=True, stdout=sys.stderr)
    binary = Path(os.environ.get("POP", ROOT / "build" / "pop")).resolve()
    rows = sorted((importlib.import_module(f"rows.{name}") for name in names or known), key=lambda row: int(row.ORDER))
    print(f"{processor('model name') or platform.machine()}, {len(os.sched_getaffinity(0))} cores.\n")
    print("| Workload | Pop | Memory | Peer | Peer's time | Speed-up | Target | Accuracy |\n" + "|---" * 8 + "|")
    all_right = True
    with tempfile.TemporaryDirectory() as folder:
        for row in rows:
            for line in row.measure(Bench(Path(folder), binary)):
                print(line.markdown(), flush=True)
                all_right &= line.is_right
    return 0 if all_right else 1
