"""Lyapunov functions, basins and counts of cycles, against SymPy, SciPy and thresholds known in closed form."""
import random

import numpy as np
import pytest
import sympy
from scipy.integrate import solve_ivp

GLOBAL = "globally asymptotically stable"
NAMES = {name: sympy.Symbol(name) for name in "x y z S E I N P".split()} | {"ln": sympy.log}
x, y = NAMES["x"], NAMES["y"]


def parsed(formula):
    return sympy.sympify(formula, locals=NAMES, rational=True)


def flow(rates, declarations=""):
    return declarations + "".join(f"\n{state}' = {rate}" for state, rate in rates.items()) + "\n"


@pytest.mark.parametrize("rates", [
    {"x": "x*(2 - x/2 - y)", "y": "y*(x - 1)"},
    {"x": "x*(1 - x - y/2)", "y": "y*(1 - y - 2*x)"},
    {"S": "10 - S*I/100 - S/20", "E": "S*I/100 - 7*E/20", "I": "3*E/10 - I/4"},
    {"S": "1 - S*I/(2 + 4*I) - S/10", "I": "S*I/(2 + 4*I) - 2*I/5"},
    {"x": "x*(1 - x/2) - y*x**2/(1 + x**2)", "y": "y*(x**2/(1 + x**2) - 1/2)"},
])
def test_the_printed_derivative_is_that_of_the_printed_function(pop, rates):
    result = pop.result(flow(rates) + "lyapunov")
    assert result["conclusion"] == GLOBAL
    function = parsed(result["function"])
    derivative = sum(function.diff(NAMES[state]) * parsed(rate) for state, rate in rates.items())
    generator = random.Random(1)
    for _ in range(20):
        point = {NAMES[state]: 10 ** generator.uniform(-3, 3) for state in rates}
        assert float(function.subs(point)) > 0
        assert float(derivative.subs(point)) <= 0
        assert float(parsed(result["derivative"]).subs(point)) == pytest.approx(float(derivative.subs(point)))


def test_the_fishery_is_explained_by_squares_alone(pop):
    text = " ".join(pop.text("use fishery_reserve\nassume r > σ1 + q E, s > σ2\nsymbolic lyapunov").split())
    assert "minus a sum of squares" in text
    assert "Z3" not in text
    assert "for which it exists" not in text


def test_a_witness_makes_the_derivative_positive(pop):
    rates = {"x": "x*(1 - x/3) - x*y/(1 + x)", "y": "y*(x/(1 + x) - 1/2)"}
    result = pop.result(flow(rates) + "lyapunov (x - 1)^2 + (y - 4/3)^2")
    point = {NAMES[state]: parsed(value) for state, value in result["exact_witness"].items()}
    assert ((x - 1) * parsed(rates["x"]) + (y - sympy.Rational(4, 3)) * parsed(rates["y"])).subs(point) > 0


@pytest.mark.parametrize("rates, declarations, at, centre", [
    ({"x": "-y", "y": "x + (x**2 - 1)*y"}, "state x, y : real", "", (0, 0)),
    ({"x": "x*(1 - x - 2*y)", "y": "2*y*(1 - y - 2*x)"}, "", "at x = 1, y = 0", (1, 0)),
    ({"x": "x*(x - 1)*(3 - x) - x*y", "y": "y*(x - 5/2)"}, "", "", (2.5, 0.75)),
])
def test_orbits_from_the_edge_of_the_basin_converge(pop, rates, declarations, at, centre):
    result = pop.result(flow(rates, declarations) + f"lyapunov {at}")
    assert result["conclusion"] == "asymptotically stable"
    function = sympy.lambdify((x, y), parsed(result["function"]))
    field = sympy.lambdify((x, y), [parsed(rate) for rate in rates.values()])
    for angle in np.linspace(0.01, np.pi - 0.01 if centre == (1, 0) else 2 * np.pi, 12):
        direction = np.array([np.cos(angle), np.sin(angle)])
        start = centre + direction * np.sqrt(0.999 * result["level"] / function(*(centre + direction)))
        end = solve_ivp(lambda _, u: field(*u), (0, 80), start, rtol=1e-8, atol=1e-11).y[:, -1]
        assert end == pytest.approx(centre, abs=1e-4)


def test_the_basin_of_one_population_reaches_the_allee_threshold(pop):
    assert pop.result("use allee\nlyapunov at N = 10")["level"] == 64


def test_competitors_are_global_exactly_when_each_can_invade(pop):
    generator = random.Random(2)
    for _ in range(10):
        a, b = (round(generator.uniform(0.1, 2), 2) for _ in range(2))
        result = pop.result(f"x' = x (1 - x - {a} y)\ny' = 3 y (1 - y - {b} x)\nglobal at x = 1, y = 0")
        assert result["verdict"] == ("proved" if a < 1 < b else "refuted"), (a, b)


def test_the_count_of_cycles_follows_the_hopf_threshold_under_any_arrangement(pop):
    generator = random.Random(3)
    for _ in range(6):
        k, b, a = (round(generator.uniform(1, 6), 1) for _ in range(3))
        equations = [f"hare' = 2 hare - 2 hare^2/{3 * k} - {a} lynx hare/(hare + {b})",
                     f"lynx' = -lynx/4 + lynx hare/({b} + hare)"]
        generator.shuffle(equations)
        result = pop.result("\n".join(equations) + "\ntheorems")
        assert result["cycles"] == ("exactly one" if 3 * k > b * (1 + 1 / 4) / (1 - 1 / 4) else "none"), equations


def test_each_theorem_is_listed_with_its_hypotheses(pop):
    result = pop.result("use rosenzweig_macarthur\ntheorems")
    verdicts = {theorem["name"]: theorem["verdict"] for theorem in result["theorems"]}
    assert verdicts == {"invasion": "proved", "poincare-bendixson": "proved", "hsu": "refuted",
                        "cheng-hsu-lin": "refuted", "kuang-freedman": "proved", "kuang": "refuted",
                        "hwang": "proved", "sugie": "proved"}
    assert result["forms"]["kolmogorov"]["interaction"] == "predation"
    assert parsed(result["forms"]["gause"]["parts"]["x*"]) == sympy.Rational(3, 7)


def test_the_lienard_form_has_the_same_orbits(pop):
    result = pop.result("x' = x (1 - x/3) - x y/(1 + x)\ny' = y (x/(1 + x) - 1/2)\ntheorems")
    rates = result["forms"]["gause"]["lienard"]
    u, v = sympy.symbols("u v")
    prey, predator = u + 1, sympy.Rational(4, 3) * sympy.exp(v)
    h = prey / (1 + prey)
    assert sympy.simplify(parsed(rates["u"]) * h - (prey * (1 - prey / 3) - predator * h)) == 0
    assert sympy.simplify(parsed(rates["v"]) * h - (h - sympy.Rational(1, 2))) == 0


def test_a_proof_for_all_parameters_needs_the_equilibrium_to_exist(pop):
    for model in ("logistic_prey", "fishery_reserve"):
        result = pop.result(f"use {model}\nsymbolic global")
        assert result["verdict"] == "unknown"
        assert "assume" in result["reason"]


@pytest.mark.parametrize("script, code", [
    ("x' = 1 - x + sin(t)\nglobal", "not-autonomous"),
    ("x' = 1 - x\nlyapunov on x < 0", "empty-region"),
    ("x' = 1 - x\nlyapunov exp(9 t) (x - 1)^2", "not-autonomous"),
    ("x' = -x\nlyapunov x - eq(x) ln(x/eq(x))", "division-by-zero"),
    ("x' = 1 - x\ntheorems", "wrong-dimension"),
    ("use beddington\ntheorems", "not-a-flow"),
    ("param a\nassume a < 0\nx' = a - x\nglobal", "contradictory-assumptions"),
])
def test_a_question_that_makes_no_sense_is_an_error(pop, script, code):
    assert [diagnostic["code"] for diagnostic in pop.json(script)["diagnostics"]] == [code]
