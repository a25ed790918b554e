"""The predator and prey sweeps: their errors, against a far more accurate run of every point of a sample."""
import csv
import statistics
from pathlib import Path

from harness import Bench, Line, Timing

RUNS = 512 * 512
# Prime to the side of the grid, so that a sample covers all of it.
SAMPLE_STRIDE = 61
WRONG = 1e-3

States = list[list[float]]


def read_states(path: Path, keys: int = 2) -> States:
    with path.open(encoding="utf-8") as file:
        return [[float(cell or "nan") for cell in row[keys:]] for row in list(csv.reader(file))[1:]]


def relative_errors(found: States, expected: States) -> list[float]:
    errors = [[abs(x - y) / abs(y) for x, y in zip(a, b, strict=True)] for a, b in zip(found, expected, strict=True)]
    return [max(row) if all(error >= 0 for error in row) else float("inf") for row in errors]


class Grid:
    def __init__(self, bench: Bench, name: str) -> None:
        self.bench = bench
        self.name = name
        program = bench.native("predator_prey")
        self.baseline = bench.time([program, name, "1e-8", "1", "odeint.csv"])
        self.odeint = read_states(bench.folder / "odeint.csv")
        bench.time([program, name, "1e-14", str(SAMPLE_STRIDE), "reference.csv"])
        self.reference = read_states(bench.folder / "reference.csv")

    def line(self, workload: str, pop: Timing, least_ratio: float, most_megabytes: float = 0) -> Line:
        """For the file that Pop has just written."""
        found = read_states(self.bench.folder / f"{self.name}.csv")
        wrong = sum(error > WRONG for error in relative_errors(found, self.odeint))
        ours, theirs = (relative_errors(states[::SAMPLE_STRIDE], self.reference) for states in (found, self.odeint))
        medians = statistics.median(ours), statistics.median(theirs)
        accuracy = (f"{wrong} runs wrong; median error {medians[0]:.0e} against {medians[1]:.0e}, "
                    f"worst {max(ours):.0e} against {max(theirs):.0e}")
        is_right = wrong == 0 and medians[0] <= medians[1] and max(ours) <= max(theirs)
        return Line(workload, pop, "Odeint fehlberg78", self.baseline.seconds, accuracy, is_right, least_ratio,
                    most_megabytes)

    def interpreted_line(self, pop: Timing, peer: str, *command: str | Path) -> Line:
        """The peer runs a sample, and prints last its processor time, which is scaled to the whole grid."""
        thinning = 16
        seconds = float(self.bench.time([*command, str(SAMPLE_STRIDE * thinning), "peer.csv"]).output.split()[-1])
        errors = relative_errors(read_states(self.bench.folder / "peer.csv"), self.reference[::thinning])
        wrong = sum(error > WRONG for error in errors) / len(errors)
        return Line(f"`{self.name}.pop`", pop, f"{peer}, scaled from {len(errors)} runs", seconds * RUNS / len(errors),
                    f"the peer gets {wrong:.0%} of them wrong")
