"""A thousand competitors that all interact."""
import json
from collections.abc import Iterator

from grids import relative_errors
from harness import Bench, Line

ORDER = 50


def measure(bench: Bench) -> Iterator[Line]:
    program = bench.native("community")
    odeint = bench.time([program, "1e-8"], repeats=3)
    reference = json.loads(bench.time([program, "1e-13"]).output)
    pop = bench.pop("community.pop")
    found = list(json.loads(bench.pop("community.pop", "--json", repeats=1).output)["results"][0]["final"].values())
    ours, theirs = relative_errors([found, json.loads(odeint.output)], [reference, reference])
    yield Line("`community.pop`", pop, "Odeint dopri5 with Eigen", odeint.seconds,
               f"error {ours:.0e} against {theirs:.0e}", ours <= theirs, 0.5, 200)
