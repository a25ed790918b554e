"""The order of a script, named models, imports, and the clauses that every command takes."""
import csv
import json
import math

import pytest

LOGISTIC = "param r = 0.5, K = 10\nN' = r N (1 - N/K)\ninit N = 1\n"


def values(pop, script):
    output = pop.json(script)
    assert output["diagnostics"] == []
    return [result["value"] for result in output["results"]]


def runs(pop, command):
    return pop.result(LOGISTIC + command)["runs"]


def test_syntax_errors_all_come_first_and_others_stop_at_their_statement(pop):
    output = pop.json("print 1\nprint 2 +* 3\nprint 4\nprint )")
    assert (output["results"], [d["line"] for d in output["diagnostics"]]) == ([], [2, 4])
    output = pop.json("print 1\nprint zz\nprint 3")
    assert ([r["line"] for r in output["results"]], [d["line"] for d in output["diagnostics"]]) == ([1], [2])


def test_no_command_means_analyze_and_the_last_declarations_are_checked(pop):
    assert pop.result(LOGISTIC)["command"] == "analyze"
    assert pop.json(LOGISTIC + "print r\nN' = zz N")["diagnostics"][0]["code"] == "undeclared-name"


def test_with_lasts_one_command(pop):
    assert values(pop, "param r = 2\nK = 3 r\nprint K with r = 5\nprint K with K = 1\nprint K") == [15, 1, 6]


def test_use_starts_afresh(pop):
    script = "model a {\nparam k = 1\nx' = -k x\n}\nk = 2\nprint k\nuse lotka_volterra\nuse a\nprint k"
    assert values(pop, script) == [2, 1]
    assert pop.json("param zeta = 1\nuse lotka_volterra\nprint zeta")["diagnostics"][0]["code"] == "undeclared-name"


def test_imports(pop):
    (pop.folder / "lib").mkdir()
    (pop.folder / "lib/all.pop").write_text('import "f.pop"\nmodel a {\nparam k = 7\nx\' = -k x\n}\nprint 99')
    (pop.folder / "lib/f.pop").write_text("let twice(u) = 2 u")
    (pop.folder / "one.pop").write_text("model b { param k = 4; x' = -k x }")
    assert values(pop, 'param k = 1\nimport "lib/all.pop"\nprint twice(k)\nuse a\nprint k') == [2, 7]
    assert values(pop, 'import "one.pop"\nprint k') == [4]
    assert pop.result("import \"one.pop\"\ny' = -y\njacobian")["matrix"] == [["-1"]]


@pytest.mark.parametrize("files, body, code", [
    (2, 'import "{next}.pop"', "import-cycle"), (50, 'import "{next}.pop"', "too-large"),
    (30, 'import "{last}.pop"\nimport "{last}.pop"', "too-large")])
def test_imports_that_never_end(pop, files, body, code):
    for i in range(files):
        (pop.folder / f"{i}.pop").write_text(body.format(next=(i + 1) % files, last=i + 1))
    (pop.folder / f"{files}.pop").write_text("param k = 1")
    assert pop.json('import "0.pop"\nprint 1')["diagnostics"][0]["code"] == code


def test_grids_run_last_name_fastest_with_exact_values(pop):
    found = runs(pop, "print r K for r in [1/3, 2], K in linspace(0.1, 0.5, 3)")
    assert [run["with"] for run in found] == [{"r": r, "K": K} for r in (1 / 3, 2) for K in (0.1, 0.3, 0.5)]
    assert found[0]["value"] == 1 / 30
    found = runs(pop, "print K for K in logspace(0.001, 10, 5)")
    assert [run["with"]["K"] for run in found] == [0.001, 0.01, 0.1, 1, 10]
    assert [run["value"] for run in runs(pop, "print n^2 for n in 2..4")] == [4, 9, 16]


def test_a_range_a_let_name_and_a_size_may_be_swept(pop):
    for run in runs(pop, "simulate to 1/r for r in [1, 2]"):
        assert run["final"]["N"] == pytest.approx(10 / (1 + 9 / math.e)) and "series" not in run
    found = pop.result("param a = 1\nk = 2 a\nx' = -k x\ninit x = 1\nsimulate to 1 for k in [1, 3]")["runs"]
    assert [run["final"]["x"] for run in found] == pytest.approx([math.exp(-1), math.exp(-3)])
    found = pop.result("param n = 1\nx[i in 1..n]' = -x[i]\ninit x[i in 1..n] = 1\nsimulate to 1 for n in 1..3")["runs"]
    assert [len(run["final"]) for run in found] == [1, 2, 3]


@pytest.mark.parametrize("command", ["simulate to 2", "equilibria", "print r N(0)"])
def test_the_shards_together_are_the_whole(pop, command):
    script = LOGISTIC + command + ' for r in linspace(1, 2, 4), N(0) in [1, 2] into "s.csv"'
    whole = pop.result(script)["runs"]
    assert [run for i in (1, 2, 3) for run in pop.result(script, "--shard", f"{i}/3")["runs"]] == whole
    parts = [path.read_text().splitlines() for path in sorted(pop.folder.glob("s.*-of-3.csv"))]
    assert parts[0] + parts[1][1:] + parts[2][1:] == (pop.folder / "s.csv").read_text().splitlines()


def test_into(pop):
    result = pop.result(LOGISTIC + 'equilibria for K in [2, 3] into "e.csv"\nequilibria into "e.JSON"')
    assert json.loads((pop.folder / "e.JSON").read_text()) == result
    with open(pop.folder / "e.csv") as file:
        rows = [(row["K"], row["at.N"]) for row in csv.DictReader(file)]
    assert rows == [("2", "0"), ("2", "2"), ("3", "0"), ("3", "3")]


@pytest.mark.parametrize("command, code, word", [
    ("equilibria from 0 to 1", "bad-clause", "`from`"), ("symbolic simulate to 1", "bad-clause", "symbolic"),
    ("simulate to 1 using dopri", "bad-option", "rosenbrock"), ("simulate to 1 using tol", "bad-option", "tol = "),
    ('simulate to 1 using tol = "a"', "bad-option", "number"), ('simulate to "a.csv"', "bad-clause", "into"),
    ('simulate to 1 into "a.svg"', "bad-clause", ".csv"), ("simulate to N", "needs-value", "`N`"),
    ("equilibria N", "bad-subject", "no formula"), ("check", "bad-subject", "check"),
    ("stability at K = 1", "bad-clause", "with K"), ("equilibria for k in [1]", "undeclared-name", "`K`"),
    ("equilibria for N in [1]", "bad-grid", "N(0)"), ("print r for r in [1], r in [2]", "bad-grid", "twice"),
    ("print r for r in linspace(0, 1, 2.5)", "bad-grid", "whole"),
    ("print 1/r for r in [1, 0]", "division-by-zero", "r = 0"),
    ("simulate to 1 for r in linspace(0, 1, 1e6), K in linspace(1, 2, 1e6)", "too-large", "10000000"),
    ("print r for r in linspace(0, 1, 1e30)", "too-large", "limit"),
    ("print r for r in 1..200000", "too-large", "--shard")])
def test_mistakes(pop, command, code, word):
    error, = pop.json(LOGISTIC + command)["diagnostics"]
    assert (error["code"], error["line"]) == (code, 4)
    assert word in error["message"] + error["help"]
