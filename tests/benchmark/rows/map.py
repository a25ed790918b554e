"""The logistic map at 100,000 growth rates."""
from collections.abc import Iterator

from grids import read_states
from harness import Bench, Line

ORDER = 40


def measure(bench: Bench) -> Iterator[Line]:
    pop = bench.pop("map.pop")
    program = bench.native("logistic_map")
    # Chaos magnifies the last bit of a growth rate, so the loop reads the rates that Pop used.
    found = read_states(bench.folder / "map.csv", keys=0)
    (bench.folder / "rates.txt").write_text("".join(f"{row[0]!r}\n" for row in found))
    loop = bench.time([program, "rates.txt", "loop.csv"])
    equal = sum(a == b for a, b in zip(found, read_states(bench.folder / "loop.csv", keys=0), strict=True))
    yield Line("`map.pop`", pop, "a C++ loop", loop.seconds, f"{equal:,} runs equal to the last bit",
               equal == 100_000, 10)
