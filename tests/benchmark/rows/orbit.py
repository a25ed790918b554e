"""One long run on a limit cycle, where the error is a drift in phase."""
import json
from collections.abc import Iterator

from grids import relative_errors
from harness import Bench, Line

ORDER = 30


def measure(bench: Bench) -> Iterator[Line]:
    program = bench.native("predator_prey")
    odeint = bench.time([program, "orbit", "1e-10"], repeats=2)
    reference = json.loads(bench.time([program, "orbit", "1e-14"]).output)
    pop = bench.pop("orbit.pop", "--json", repeats=2)
    found = list(json.loads(pop.output)["results"][0]["final"].values())
    ours, theirs = relative_errors([found, json.loads(odeint.output)], [reference, reference])
    yield Line("`orbit.pop`", pop, "Odeint fehlberg78", odeint.seconds, f"error {ours:.0e} against {theirs:.0e}",
               ours <= theirs, 1)
