"""Orbits, cycles and bifurcations, against SciPy, SymPy and closed forms."""
import csv
import math
import random
from collections import Counter
from xml.etree import ElementTree

import numpy as np
import pytest
import sympy
from scipy.integrate import solve_ivp

ENRICHMENT = """param k = 3, d = 0.3
N' = N (1 - N/k) - N P/(1 + N)
P' = P (N/(1 + N) - d)
init N = 1, P = 1
"""
BUDWORM = "param r = 0.5, K = 10\nN' = r N (1 - N/K) - N^2/(1 + N^2)\n"
LOGISTIC_MAP = "param r = 4\nx(t+1) = r x (1 - x)\ninit x = 0.1\n"
HENON = "state x, y : real\nx(t+1) = 1 - 1.4 x^2 + y\ny(t+1) = 0.3 x\ninit x = 0, y = 0\n"


def places(result, kind):
    return [point["value"] for branch in result["branches"] if branch["type"] == kind for point in branch["points"]]


def roles(path):
    return Counter(element.get("class") for element in ElementTree.parse(path).iter())


def test_the_period_at_the_end_of_the_range(pop):
    branches = pop.result(ENRICHMENT + "bifurcate k from 0.2 to 6")["branches"]
    [last] = [branch["points"][-1] for branch in branches if branch["kind"] == "cycle"]
    assert last["value"] == 6
    assert last["period"] == pytest.approx(35.8339179, abs=1e-7)


def test_a_cycle_closes_under_scipy_with_the_multiplier_of_liouville(pop):
    generator = random.Random(7)
    for _ in range(4):
        d = round(generator.uniform(0.1, 0.7), 2)
        k = round((1 + d) / (1 - d) * generator.uniform(1.05, 4), 2)

        def rates(_, u):
            prey, predator = np.exp(u[:2])
            return [1 - prey / k - predator / (1 + prey), prey / (1 + prey) - d,
                    prey * (predator / (1 + prey) ** 2 - 1 / k), prey]

        [cycle] = pop.result(ENRICHMENT + f"cycles to 1000 with k = {k}, d = {d}")["cycles"]
        start = [math.log(cycle["points"][0][name]) for name in "NP"]
        end = solve_ivp(rates, (0, cycle["period"]), [*start, 0, 0], "DOP853", rtol=1e-12, atol=1e-12).y[:, -1]
        assert end[:2] == pytest.approx(start, abs=1e-6)
        assert math.log(cycle["multipliers"][0]["re"]) == pytest.approx(end[2], rel=1e-6)
        assert cycle["mean"]["N"] == pytest.approx(end[3] / cycle["period"], rel=1e-6)


def test_a_swept_orbit_is_periodic_exactly_past_the_hopf_curve(pop):
    script = ENRICHMENT + "orbit for k in linspace(0.2, 6, 23), d in linspace(0.1, 0.95, 17)"
    runs = pop.result(script, "--threads", "1")["runs"]
    assert len(runs) == 23 * 17
    for run in runs:
        k, d = run["with"]["k"], run["with"]["d"]
        assert run["kind"] == ("periodic" if k > (1 + d) / (1 - d) else "equilibrium")
        assert (run["at"]["P"] == 0) == (k < d / (1 - d))
    halves = [pop.result(script, "--threads", "2", "--shard", shard)["runs"] for shard in ("1/2", "2/2")]
    assert halves[0] + halves[1] == runs


def test_the_exponent_of_henons_map_agrees_with_plain_iteration(pop):
    x = y = total = 0.0
    u, v, count = 1.0, 0.0, 200_000
    for _ in range(count):
        x, y, u, v = 1 - 1.4 * x * x + y, 0.3 * x, -2.8 * x * u + v, 0.3 * u
        length = math.hypot(u, v)
        u, v, total = u / length, v / length, total + math.log(length)
    assert pop.result(HENON + "orbit")["exponent"] == pytest.approx(total / count, rel=0.02)


def test_the_full_logistic_map_has_one_orbit_for_each_binary_necklace(pop):
    found = Counter(cycle["period"] for cycle in pop.result(LOGISTIC_MAP + "cycles to 10")["cycles"])
    assert found == {n: sum(sympy.mobius(n // d) * 2**d for d in sympy.divisors(n)) // n for n in range(2, 11)}


def test_a_horseshoe_has_as_many_in_the_plane(pop):
    found = Counter(cycle["period"] for cycle in pop.result(HENON.replace("1.4", "4") + "cycles to 7")["cycles"])
    assert found == {2: 1, 3: 2, 4: 3, 5: 6, 6: 9, 7: 18}


def test_the_curves_of_rosenzweig_and_macarthur_are_the_exact_ones(pop):
    result = pop.result(ENRICHMENT + "bifurcate k from 0.1 to 8, d from 0.05 to 0.9")
    assert sorted(branch["type"] for branch in result["branches"]) == ["hopf", "transcritical"]
    assert result["points"] == []
    for kind, numerator in [("transcritical", 0), ("hopf", 1)]:
        assert len(places(result, kind)) > 20
        for place in places(result, kind):
            assert place["k"] == pytest.approx((numerator + place["d"]) / (1 - place["d"]), rel=1e-9)


def test_the_budworms_cusp(pop):
    [cusp] = pop.result(BUDWORM + "bifurcate r from 0.05 to 1, K from 1 to 30")["points"]
    assert cusp["type"] == "cusp"
    assert cusp["value"] == pytest.approx({"r": 3 * math.sqrt(3) / 8, "K": 3 * math.sqrt(3)}, rel=1e-9)


def test_bazykins_points_of_codimension_two_solve_their_equations(pop):
    script = """param a = 0.3, d = 0.2
        x' = x - x y/(1 + a x) - 0.01 x^2
        y' = -y + x y/(1 + a x) - d y^2
        bifurcate a from 0.01 to 1.1, d from 0.001 to 0.8"""
    points = pop.result(script)["points"]
    assert sorted(point["type"] for point in points) == ["bogdanov-takens", "bogdanov-takens", "cusp"]
    x, y, a, d = sympy.symbols("x y a d")
    growth = sympy.Matrix([1 - y / (1 + a * x) - x / 100, -1 + x / (1 + a * x) - d * y])
    jacobian = sympy.diag(x, y) * growth.jacobian([x, y])
    along_prey_nullcline = growth[1].subs(y, (1 - x / 100) * (1 + a * x))
    for point in points:
        last = along_prey_nullcline.diff(x, 2) if point["type"] == "cusp" else jacobian.trace()
        found = [*point["at"].values(), *point["value"].values()]
        exact = sympy.nsolve([*growth, jacobian.det(), last], [x, y, a, d], found)
        assert found[2:] == pytest.approx([float(value) for value in exact[2:]], rel=1e-8)


def test_a_threshold_with_no_closed_form_is_a_formula_in_the_state(pop):
    [fold] = pop.result(BUDWORM + "symbolic bifurcate r with K = 10")["points"][:1]
    assert fold["type"] == "fold"
    [equation] = fold["equations"]

    def formula(text):
        return sympy.sympify(text.replace("eq(N)", "n").replace("^", "**"))

    left, right = equation.split("==")
    levels = [root for root in sympy.Poly(formula(left) - formula(right)).nroots() if root > 0]
    values = sorted(float(formula(fold["exact"]["r"]).subs("n", level)) for level in levels)
    assert values == pytest.approx([0.3839707316, 0.5595250124])


def test_a_branch_that_stops_says_where_and_why(pop):
    assert "its period grows without bound" in pop.text(ENRICHMENT + "bifurcate d from 0 to 0.6")
    assert "degenerate" in pop.text("param m = 1\nstate x, y : real\nx' = m x - y\ny' = x\nbifurcate m from -1 to 1")


def test_branches_go_to_a_csv_file(pop):
    pop.text(BUDWORM + 'bifurcate r from 0.1 to 1 into "branches.csv"')
    with open(pop.folder / "branches.csv", encoding="utf-8") as file:
        rows = [row for row in csv.DictReader(file) if float(row["N"]) > 0]
    assert {row["stability"] for row in rows} >= {"asymptotically stable", "unstable"}
    for row in rows:
        level = float(row["N"])
        assert float(row["r"]) * (1 - level / 10) == pytest.approx(level / (1 + level**2), rel=1e-8)


def test_a_diagram_has_its_branches_envelope_and_named_points(pop):
    pop.text(ENRICHMENT + 'plot bifurcation k from 0.2 to 4 using states = N into "diagram.svg"')
    drawn = roles(pop.folder / "diagram.svg")
    assert all(drawn[role] for role in ("branch stable", "branch unstable", "cycle stable", "envelope", "bifurcation"))
    text = "".join(ElementTree.parse(pop.folder / "diagram.svg").getroot().itertext())
    assert "Hopf" in text and "transcritical" in text


@pytest.mark.parametrize("script, legend", [
    ("x' = x (3 - x - 2 y)\ny' = y (2 - x - y)\nplot basins using cells = 24", ["(3, 0)", "(0, 2)"]),
    (ENRICHMENT + "plot regimes for k in linspace(0.2, 4, 9), d in [0.3, 0.5]", ["equilibrium without P", "cycle"]),
    (LOGISTIC_MAP + "plot bifurcation r from 2.8 to 3.5", ["period doubling", "Lyapunov exponent"]),
])
def test_a_figure_names_what_it_shows(pop, script, legend):
    pop.text(script + ' into "figure.svg"')
    text = "".join(ElementTree.parse(pop.folder / "figure.svg").getroot().itertext()).replace("\u00a0", " ")
    assert all(entry in text for entry in legend)
    assert "not settled" not in text


@pytest.mark.parametrize("script, code", [
    (ENRICHMENT + "bifurcate k", "bad-range"),
    (ENRICHMENT + "bifurcate k from 1 to 1", "bad-range"),
    (ENRICHMENT + "bifurcate N from 1 to 2", "bad-subject"),
    (ENRICHMENT + "param unused = 1\nbifurcate unused from 1 to 2", "bad-subject"),
    (ENRICHMENT + "orbit with N(0) = -1", "negative-start"),
    (ENRICHMENT + "plot regimes", "bad-range"),
    (LOGISTIC_MAP + "cycles to 2.5", "bad-range"),
    (LOGISTIC_MAP + "plot basins", "wrong-dimension"),
    (BUDWORM + "orbit", "missing-start"),
    ("param r = 1, K\nN' = r N (1 - N/K)\nbifurcate r from 1 to 2", "needs-value"),
    ("N' = N (sin(t) - N)\ncycles", "not-autonomous"),
])
def test_a_wrong_request_is_refused(pop, script, code):
    assert [d["code"] for d in pop.json(script)["diagnostics"] if d["severity"] == "error"] == [code]
