"""Equilibria against planted roots, and against SciPy and SymPy on models from the literature."""
import itertools
import random
from fractions import Fraction

import numpy as np
import pytest
import sympy
from scipy.optimize import fsolve


def script(rates, is_map=False, real=False):
    left = "{}(t+1)" if is_map else "{}'"
    lines = [f"{left.format(name)} = {rate}".replace("**", "^") for name, rate in rates.items()]
    return "\n".join([f"state {', '.join(rates)} : real" * real, *lines, "equilibria"])


def points(result):
    return [list(point["at"].values()) for point in result["equilibria"]]


@pytest.mark.parametrize("seed", range(24))
def test_planted_roots_come_back(pop, seed):
    """A grid of roots, some double, is hidden by a change of coordinates and by mixing the equations."""
    generator = random.Random(seed)
    size = 1 + seed % 3
    states = sympy.symbols("x y z")[:size]
    while not (change := sympy.Matrix(size, size, lambda *_: generator.randint(-3, 3))).det():
        pass
    levels = [{sympy.Rational(generator.randint(-9, 9), generator.randint(1, 4)) for _ in range(5 - size)}
              for _ in states]
    rates = [sympy.prod(form - level for level in own) for form, own in zip(change * sympy.Matrix(states), levels)]
    first = (change * sympy.Matrix(states))[0]
    rates[0] *= [first**2 + 1, first - min(levels[0]), first**2 - 7, 1][seed % 4]
    if seed % 4 == 2:
        levels[0] |= {sympy.sqrt(7), -sympy.sqrt(7)}
    for i, j in itertools.permutations(range(size), 2):
        rates[i] += generator.randint(-2, 2) * rates[j]
    result = pop.result(script({str(x): sympy.expand(f) for x, f in zip(states, rates)}, real=True))
    planted = sorted([float(x) for x in change.inv() * sympy.Matrix(corner)] for corner in itertools.product(*levels))
    assert result["complete"] and not result["continua"]
    np.testing.assert_allclose(points(result), planted, rtol=1e-13)


FLOWS = {
    "chemostat with inhibition": {"s": "0.5*(8 - s) - 2*s*x/(1 + s + s**2/2)", "x": "x*(2*s/(1 + s + s**2/2) - 0.5)"},
    "SEIR": {"s": "2 - 0.02*s - 0.5*s*i/(s + u + i + r)", "u": "0.5*s*i/(s + u + i + r) - 0.22*u",
             "i": "0.2*u - 0.15*i", "r": "0.1*i - 0.02*r"},
    "Bazykin": {"x": "x - x*y/(1 + 0.3*x) - 0.01*x**2", "y": "-y + x*y/(1 + 0.3*x) - 0.16*y**2"},
    "Ivlev": {"x": "x*(1 - x/4) - y*(1 - exp(-1.5*x))", "y": "y*(0.8*(1 - exp(-1.5*x)) - 0.4 - 0.1*y)"},
    "toggle switch": {"u": "156.25/(1 + v**2.53) - u", "v": "15.6/(1 + u**1.17) - v"},
    "repressilator": {"a": "10/(1 + c**4) - a", "b": "11/(1 + a**4) - b", "c": "12/(1 + b**4) - c"},
    "two prey, two predators": {
        "a": "a*(1 - a - 0.3*b) - a*p/(1 + 2*a + b) - 0.5*a*q/(1 + a + 3*b)",
        "b": "b*(0.8 - b - 0.4*a) - 0.6*b*p/(1 + 2*a + b) - b*q/(1 + a + 3*b)",
        "p": "p*((a + 0.6*b)/(1 + 2*a + b) - 0.2 - 0.1*p)", "q": "q*((0.5*a + b)/(1 + a + 3*b) - 0.15 - 0.1*q)"},
    "dense quadratics": {
        "x": "1 + x*y - 2*x**2 + 0.3*z**2 - y**2 + 0.1*w**2",
        "y": "2 - y**2 + 0.5*x*z - 0.7*x**2 - z**2 + x*w + 0.1*w**2",
        "z": "1.5 - z**2 + 0.2*x*y + 0.4*y**2 - 0.9*x**2 + 0.3*y*w - w**2",
        "w": "1 - w**2 + 0.3*x**2 - 0.2*y**2 + 0.1*z**2 + x*z"},
    "irrational parameters": {"x": "x*(sqrt(2) - x - pi*y/4)", "y": "y*(exp(1)/2 - y - x/sqrt(3))"},
}
MAPS = {
    "Ricker competition": {"x": "x*exp(1.5 - x - 0.5*y)", "y": "y*exp(1.8 - 0.7*x - y)"},
    "flour beetles": {"l": "6.6*a*exp(-0.012*l - 0.011*a)", "p": "0.8*l", "a": "p*exp(-0.005*a) + 0.99*a"},
    "Ricker with dispersal": {"x": "0.9*x*exp(2*(1 - x)) + 0.1*y*exp(1.5*(1 - y/2))",
                              "y": "0.1*x*exp(2*(1 - x)) + 0.9*y*exp(1.5*(1 - y/2))"},
}


@pytest.mark.filterwarnings("ignore::RuntimeWarning")
@pytest.mark.parametrize("name", [*FLOWS, *MAPS])
def test_model_agrees_with_newton_and_numpy(pop, name):
    is_map, rates = name in MAPS, (FLOWS | MAPS)[name]
    result = pop.result(script(rates, is_map), "--timeout", 100)
    states, field = sympy.Matrix(sympy.symbols(list(rates))), sympy.Matrix(list(rates.values()))
    change = sympy.lambdify([list(states)], list(field - states if is_map else field))
    jacobian = sympy.lambdify([list(states)], field.jacobian(states))
    assert result["complete"] and result["equilibria"]
    for at, point in zip(points(result), result["equilibria"]):
        np.testing.assert_allclose(change(at), 0, atol=1e-10)
        values = np.linalg.eigvals(jacobian(at))
        listed = [complex(value["re"], value["im"]) for value in point["eigenvalues"]]
        np.testing.assert_allclose(np.poly(listed), np.poly(values), atol=1e-9)
        growth = abs(values) - 1 if is_map else values.real
        assert point["stability"] == ("unstable" if growth.max() > 0 else "asymptotically stable")
        turns = "focus" if abs(values.imag).max() > 1e-9 else "node"
        assert point["type"] == ("saddle" if growth.min() < 0 < growth.max() else turns)
    for start in 10 ** np.random.default_rng(1).uniform(-1.5, 2, (40, len(rates))):
        root = fsolve(change, start, xtol=1e-13)
        if abs(np.array(change(root))).max() < 1e-11 and root.min() > -1e-12:
            assert any(np.allclose(root, at, atol=1e-6) for at in points(result))


@pytest.mark.parametrize("seed", range(8))
def test_weak_focus_follows_the_planar_formula(pop, seed):
    """The sign of the first Lyapunov coefficient of x' = -y + f, y' = x + g, from its derivatives."""
    generator = random.Random(seed)
    x, y = sympy.symbols("x y")
    f, g = (sum(generator.randint(-3, 3) * x**i * y**(n - i) for n in (2, 3) for i in range(n + 1)) for _ in "fg")
    d = sympy.diff
    coefficient = (d(f, x, 3) + d(f, x, y, y) + d(g, x, x, y) + d(g, y, 3) + d(f, x, y) * (d(f, x, 2) + d(f, y, 2))
                   - d(g, x, y) * (d(g, x, 2) + d(g, y, 2)) - d(f, x, 2) * d(g, x, 2) + d(f, y, 2) * d(g, y, 2))
    sign = coefficient.subs({x: 0, y: 0})
    assert sign != 0
    point, = pop.result(script({"x": f - y, "y": g + x}, real=True) + " on x = 0 and y = 0")["equilibria"]
    assert (point["type"], point["stability"]) == ("focus", "unstable" if sign > 0 else "asymptotically stable")


def test_the_working_holds_the_routh_hurwitz_quantities(pop):
    """At Lorenz's outer points the polynomial is λ³ + (σ + β + 1) λ² + β (σ + ρ) λ + 2 σ β (ρ - 1)."""
    model = script({"x": "10*(y - x)", "y": "x*(28 - z) - y", "z": "x*y - 8*z/3"}, real=True)
    point, = pop.result(model + "\nstability at x = 8")["equilibria"]
    c1, c2, c3 = Fraction(41, 3), Fraction(8 * 38, 3), 1440
    block, = point["blocks"]
    assert block["characteristic"] == pytest.approx([1, c1, c2, c3])
    assert [test["positive"] for test in block["tests"]] == pytest.approx([c1, c1 * c2 - c3, c3])
    assert [test["holds"] for test in block["tests"]] == [True, False, True]


def test_a_cubic_is_given_by_its_polynomial_and_an_interval(pop):
    text = pop.text("x' = 1 + x - x^3\nequilibria")
    assert "x is the root of x^3 - x - 1 with 1.32 ≤ x ≤ 1.33" in text


def test_a_community_is_summarised_with_its_invaders(pop):
    """The first species excludes the others, which do not affect one another."""
    model = "N[i in 1..6]' = N[i] (1 - N[i] - (if i > 1 then 2 N[1] else 0))\nequilibria"
    result = pop.result(model)
    assert len(result["equilibria"]) == 33
    for point in result["equilibria"]:
        absent = [name for name, value in point["at"].items() if value == 0]
        assert sorted(point["invaders"]) == (absent if "N[1]" in absent else [])
    assert "At each of the other 32, every absent species can invade." in pop.text(model)


def test_a_model_past_the_budget_gets_a_partial_answer(pop):
    result = pop.result("N[i in 1..30]' = N[i] (1 - N[i] - sum(N[j] for j in 1..30)/100)\nequilibria", "--timeout", 4)
    assert not result["complete"] and "time" in result["reason"]


def test_clustered_eigenvalues_of_a_large_system_are_placed(pop):
    """The matrix is nearly of low rank, so most eigenvalues agree with -1 to many digits."""
    model = "N[i in 1..30]' = 1 - N[i] - sum(N[j]/(5 + i + 2 j) for j in 1..30)/30\nequilibria"
    point, = pop.result(model, "--timeout", 100)["equilibria"]
    index = np.arange(1, 31)
    matrix = -np.eye(30) - 1 / (5 + index[:, None] + 2 * index) / 30
    assert (point["type"], point["stability"]) == ("node", "asymptotically stable")
    listed = sorted(value["re"] for value in point["eigenvalues"])
    assert listed == pytest.approx(sorted(np.linalg.eigvals(matrix).real))
