"""Each limit of docs/limits.md from both sides, with 1 GB of memory and 10 s of processor time."""
import json
import os
import re
import resource
import subprocess

import pytest
from conftest import ROOT

HEADER = (ROOT / "compiler/support/limits.hpp").read_text(encoding="utf-8")
LIMITS = {name: int(value.replace("'", "")) for name, value in re.findall(r"constexpr \S+ (\w+) = ([\d']+);", HEADER)}


def cap():
    if "POP_SANITIZED" not in os.environ:
        resource.setrlimit(resource.RLIMIT_AS, (2**30, 2**30))
        resource.setrlimit(resource.RLIMIT_CPU, (10, 10))


def errors(pop, files):
    """The codes and messages of the errors, for a script or for several files of which main.pop is the script."""
    for name, text in ({"main.pop": files} if isinstance(files, str) else files).items():
        (pop.folder / name).write_text(text, encoding="utf-8")
    run = subprocess.run([pop.binary, "main.pop", "--json"], cwd=pop.folder, capture_output=True, encoding="utf-8",
                         env=pop.environment, preexec_fn=cap, timeout=300, check=False)
    assert run.returncode in (0, 1), run.stderr
    return [(d["code"], d["message"]) for d in json.loads(run.stdout)["diagnostics"] if d["severity"] == "error"]


def chain(count, step):
    return "param a0\n" + "".join(f"let a{i + 1} = {step.replace('#', f'a{i}')}\n" for i in range(count)) + "print 1"


def imports(count):
    files = {f"{i}.pop": f'import "{i + 1}.pop"' for i in range(1, count)}
    return files | {f"{count}.pop": "param r = 1", "main.pop": 'import "1.pop"\nprint 1'}


def table(text):
    return {"A.csv": text, "main.pop": 'param A = read("A.csv")\nprint 1'}


def padded(text, size):
    return text + "\n#" + " " * (size - len(text) - 2)


def wide_formula(size):
    """A formula of `size` symbols: a call, a sum, and terms that each have 1,000."""
    terms, rest = divmod(size - 1, 1000)
    names = [f"p{i}" for i in range(1000)]
    return (f"param {', '.join(names)}\nlet s = sin({' + '.join(names[:996])})\n"
            f"let f = {' + '.join([f'{name} s' for name in names[:terms]] + names[:rest])}\nprint 1")


# For each limit, the input that has just that size.
INPUTS = {
    "script_bytes": lambda n: padded("print 1", n),
    "data_bytes": lambda n: table(padded("1,2", n)),
    "statement_tokens": lambda n: "print " + "-" * (n % 2) + "+".join(["1"] * (n // 2)),
    "nesting": lambda n: "print " + "(" * n + "1" + ")" * n,
    "formula_depth": lambda n: chain(n - 1, "sin(#)"),
    "formula_size": wide_formula,
    "number_digits": lambda n: f"param a = {'7' * n}\nprint 1",
    "exponent": lambda n: f"x' = x^{n}\nprint 1",
    "array_entries": lambda n: f"param A[i in 1..{n}] = i\nprint 1",
    "table_cells": lambda n: table("1\n" * n),
    "states": lambda n: f"N[i in 1..{n}]' = -N[i]\nprint 1",
    "written_terms": lambda n: f"print sum(j for j in 1..{n})",
    "loop_steps": lambda n: f"x' = sum(x/j for j in 1..{n})\nprint 1",
    "import_depth": imports,
}


@pytest.mark.parametrize("name", INPUTS)
def test_both_sides(pop, name):
    assert errors(pop, INPUTS[name](LIMITS[name])) == []
    [(code, message)] = errors(pop, INPUTS[name](LIMITS[name] + 1))
    assert code == "too-large", message


def test_grid_on_both_sides(pop):
    script = "param a = 1, b = 1\nx(t+1) = a b\ninit x = 1\nsimulate to 1 for a in linspace(1, 2, 1000), "
    script += 'b in linspace(1, 2, {}) into "missing/grid.csv"'
    assert errors(pop, script.format(LIMITS["grid_points"] // 1000))[0][0] == "cannot-write"
    assert errors(pop, script.format(LIMITS["grid_points"] // 1000 + 1).replace("missing/", ""))[0][0] == "too-large"


def test_expansion_on_both_sides(pop):
    def script(levels):
        calls = "".join(f"let f{i + 1}(u) = f{i}(2 u) + f{i}(2 u + 1)\n" for i in range(levels))
        return f"let f0(u) = u\n{calls}print 1"

    assert errors(pop, script(12)) == []
    assert [code for code, _ in errors(pop, script(40))] == ["too-large"]


def test_errors_stop_at_the_limit(pop):
    assert len(errors(pop, "x' = *\n" * LIMITS["errors"])) == LIMITS["errors"]
    assert len(errors(pop, "x' = *\n" * 100000)) == LIMITS["errors"]


@pytest.mark.parametrize("script", [
    "print 9^9^9^9", "print 1e99999999999", "print " + "(" * 100000 + "1" + ")" * 100000,
    "print " + "if 1 > 0 then 1 else " * 20000 + "1", "param x\nprint " + "x^" * 50000 + "x",
    chain(100, "sin(#) + cos(#)"), chain(100, "# * #"), chain(100, "# * # + 1").replace("param a0", "let a0 = 3"),
    "".join(f"let a{i} = a{i + 1}\n" for i in range(50000)) + "let a50000 = 1\nprint a0",
    "".join(f"param a{i + 1} = a{i} + 1\n" for i in range(50000)) + "param a0 = 1\nprint a50000",
    "param a0 = 1\n" + "".join(f"param a{i + 1} = a{i} + 1\n" for i in range(50000)) + "x' = a50000\nequilibria",
    "param A[1..100000, 1..100000] = 1\nprint 1", "print sum(sum(i j for i in 1..1000000) for j in 1..1000000)",
    "N[i in 1..1000]' = sum(N[j] for j in 1..1000)\njacobian",
    "param a = 1, b = 1\nx' = a b\ninit x = 0\nsimulate to 1 for a in linspace(0, 1, 1e6), b in linspace(0, 1, 1e6)",
], ids=range(15))
def test_hostile_script_is_refused(pop, script):
    assert [code for code, _ in errors(pop, script)] == ["too-large"]


def test_import_cycle_is_refused(pop):
    assert len(errors(pop, {"main.pop": 'import "a.pop"', "a.pop": 'import "main.pop"'})) == 1


def test_the_manual_states_every_limit():
    page = (ROOT / "docs/limits.md").read_text(encoding="utf-8")
    assert [name for name, value in LIMITS.items() if not re.search(rf"\| {value:,} \|.*`{name}`", page)] == []
