"""The sweep with the response x^1.5/(1 + x^1.5)."""
from collections.abc import Iterator

from grids import Grid
from harness import Bench, Line

ORDER = 20


def measure(bench: Bench) -> Iterator[Line]:
    yield Grid(bench, "power").line("`power.pop`", bench.pop("power.pop", repeats=3), 8)
