"""Every library model: its formulas agree with the numeric solver, and `analyze` studies it."""
import cmath
import math
import random
import re

import pytest
from conftest import ROOT
from test_conformance import check

MODELS = {name: body for path in sorted((ROOT / "stdlib/models").glob("*.pop"))
          for name, body in re.findall(r"^model (\w+) \{(.*?)^\}", path.read_text(encoding="utf-8"), re.M | re.S)}
DRAWS = 6


def plain(formula):
    """The formula with `eq(x)` and `A[1,2]` as names that Python reads."""
    formula = re.sub(r"\[([\d, ]+)\]", lambda match: "_" + re.sub(r"[, ]+", "_", match[1]), formula)
    return re.sub(r"\beq\((\w+)\)", r"eq_\1", formula)


def value(formula, values):
    return check.evaluate(plain(formula), {plain(name): number for name, number in values.items()})


def solves(equation, values):
    """Whether the point is a root, to within what a small move of it does to the left side."""
    left = equation.split("==")[0]
    moves = [abs(value(left, values | {name: x * 1.001})) for name, x in values.items() if name.startswith("eq(")]
    return abs(value(left, values)) <= 1e-5 * max(moves)


def describes(entry, point, parameters):
    values = parameters | {f"eq({name})": x for name, x in point["at"].items()}
    try:
        return (value(entry["exists"], values) and all(solves(e, values) for e in entry.get("equations", []))
                and all(cmath.isclose(value(f, values), point["at"][name], rel_tol=1e-7, abs_tol=1e-12)
                        for name, f in entry["exact"].items()))
    except ZeroDivisionError:
        return False


def free_names(result):
    formulas = [f for e in result["equilibria"]
                for f in (*e["exact"].values(), e["exists"], e["stable"] or "", *e.get("equations", []))]
    text = re.sub(r"\beq\([^)]*\)", "", " ".join(formulas + result.get("assumptions", [])))
    return sorted(set(re.findall(r"(?<![\w.])[^\W\d]\w*(?:\[[\d,]+\])?", text)) - set(check.REAL) - {"and", "or"})


@pytest.mark.parametrize("name", MODELS)
def test_formulas_agree_with_the_numeric_solver(pop, name):
    symbolic = pop.result(f"use {name}\nsymbolic equilibria", "--timeout", "60")
    names = free_names(symbolic)
    declared = [r["value"] for r in pop.json(f"use {name}\nprint " + "\nprint ".join([*names, "0"]))["results"]]
    generator = random.Random(name)
    draws = []
    while len(draws) < DRAWS:
        draw = {n: float(f"{x * math.exp(generator.uniform(-1.2, 1.2)):.2g}") for n, x in zip(names, declared)}
        if all(value(fact, draw) for fact in symbolic.get("assumptions", [])):
            draws.append(draw)
    clauses = [", ".join(f"{n} = {x}" for n, x in draw.items()) for draw in draws]
    commands = [f"equilibria with {clause}" if clause else "equilibria" for clause in clauses]
    results = pop.json("\n".join([f"use {name}", *commands]))["results"]
    assert len(results) == DRAWS
    for parameters, numeric in zip(draws, results):
        assert numeric["complete"]
        for point in numeric["equilibria"]:
            entries = [e for e in symbolic["equilibria"] if describes(e, point, parameters)]
            assert len(entries) == 1, (parameters, point)
            if entries[0]["stable"] is not None and point["hyperbolic"]:
                values = parameters | {f"eq({n})": x for n, x in point["at"].items()}
                assert value(entries[0]["stable"], values) == (point["stability"] != "unstable"), (parameters, point)
        for entry in symbolic["equilibria"]:
            if "equations" not in entry and value(entry["exists"], parameters):
                assert any(describes(entry, point, parameters) for point in numeric["equilibria"]), (parameters, entry)


@pytest.mark.parametrize("name", MODELS)
def test_analyze(pop, name):
    output = pop.json(f"use {name}\nanalyze")
    assert output["diagnostics"] == []
    study = output["results"][0]
    assert study["results"][0]["command"] == "equilibria" and study["results"][0]["complete"]
    assert study["summary"]


def test_analyze_does_not_assume_that_coexistence_exists(pop):
    study = pop.result("use logistic_prey\nsymbolic analyze")
    attraction = next(result for result in study["results"] if result["command"] == "global")
    assert attraction["verdict"] == "unknown"
    assert [value(attraction["provided"], {"c": 1, "d": 1, "k": k}) for k in (0.5, 2)] == [False, True]
