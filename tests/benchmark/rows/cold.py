"""Start-up: the equilibria and eigenvalues of a predator and prey model, as a whole process."""
import json
import sys
from collections.abc import Iterator

from harness import HERE, Bench, Line

ORDER = 0


def measure(bench: Bench) -> Iterator[Line]:
    sympy = bench.time([sys.executable, HERE / "baselines" / "sympy_equilibria.py"], repeats=3)
    pop = bench.pop("cold.pop", repeats=10)
    found = json.loads(bench.pop("cold.pop", "--json", repeats=1).output)["results"][0]["equilibria"]
    ours = sorted([*e["at"].values(), *sorted(z["re"] for z in e["eigenvalues"]),
                   *sorted(z["im"] for z in e["eigenvalues"])] for e in found)
    theirs = sorted(json.loads(sympy.output))
    agree = len(ours) == len(theirs) and all(abs(x - y) < 1e-12 for a, b in zip(ours, theirs) for x, y in zip(a, b))
    yield Line("`cold.pop`", pop, "SymPy", sympy.seconds, "the same equilibria and eigenvalues", agree, 15, 100)
