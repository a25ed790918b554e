"""Random inequalities under random facts. Small whole coefficients put many of them exactly on the edge of truth."""
import itertools
import random

import numpy as np
from attacks import expect
from formulas import Real, evaluate, exact_point

DECLARATIONS = ["param a", "state y : real", "x' = 0", "y' = 0"]
GRID = [dict(zip("axy", values)) for values in itertools.product(
    ["1/2", "1", "2", "3"], ["1/4", "1/2", "1", "2", "3", "4"], ["-2", "-1", "-1/2", "0", "1/2", "1", "2", "3"])]
COLUMNS = {name: np.array([float(Real(point[name])) for point in GRID]) for name in "axy"}
SHAPES = ["({} + {})"] * 4 + ["({} - {})"] * 4 + ["{}*{}"] * 4 + ["({})^2"] * 2 + [
    "{}/({})", "sqrt({})", "exp({})", "exp(-{})", "ln({})", "abs({})", "min({}, {})", "max({}, {})", "x^a", "x^1.5"]


def formula(generator, depth):
    if depth == 0 or generator.random() < 0.15:
        return generator.choice(["x", "x", "y", "y", "a", "1", "1", "2"])
    first, second = formula(generator, depth - 1), formula(generator, depth - 1)
    whole = generator.choice(SHAPES).format(first, second)
    # Pop reads y/y as 1, and refuses a formula that is defined nowhere.
    return whole if first != second and np.isfinite(on_grid(whole)).any() else first


def comparison(generator, depth, relations):
    return f"{formula(generator, depth)} {generator.choice(relations)} {formula(generator, depth - 1)}"


def holds(condition, point):
    """A comparison is false where a side is undefined."""
    def is_true(part):
        try:
            return bool(evaluate(part, point))
        except ArithmeticError:
            return False

    return all(any(map(is_true, part.strip("[]").split(" or "))) for part in condition.split(" and "))


def on_grid(condition):
    """In floating point, which is exact enough on this grid to choose questions and suspects."""
    return np.broadcast_to(evaluate(written(condition), COLUMNS), len(GRID))


def written(condition):
    return condition.replace("[", "(").replace("]", ")")


def question(seed):
    """A claim and a region, chosen so that the claim fails at few points of the grid, if any."""
    generator = random.Random(seed)
    while True:
        facts = [comparison(generator, 2, ["<", "<=", "<", "<=", "=", "!="]) for _ in range(generator.randint(1, 3))]
        region = " and ".join(facts) if len(facts) < 3 else f"{facts[0]} and [{facts[1]} or {facts[2]}]"
        inside = on_grid(region)
        if not 0 < inside.sum() < len(GRID):
            continue
        for _ in range(40):
            claim = comparison(generator, 3, ["<", "<=", ">", ">="])
            truth = on_grid(claim)
            if not truth.all() and (inside & ~truth).sum() <= seed % 2 * inside.sum() // 12:
                return claim, region


def attack(claim, region, result):
    if result["verdict"] == "proved":
        for index in np.flatnonzero(on_grid(region) & ~on_grid(claim)):
            point = {name: Real(value) for name, value in GRID[index].items()}
            expect(not holds(region, point) or holds(claim, point), f"it fails at {GRID[index]}")
        generator = np.random.default_rng(1)
        cloud = {name: 10 ** generator.uniform(-2, 1.3, 4000) for name in "axy"}
        cloud["y"] *= generator.choice([-1, 1], 4000)
        for index in np.flatnonzero(evaluate(written(region), cloud) & ~evaluate(claim, cloud))[:5]:
            point = {name: Real(values[index]) for name, values in cloud.items()}
            expect(not holds(region, point) or holds(claim, point), f"it fails at {[float(v) for v in point.values()]}")
    elif result["verdict"] == "refuted" and "approximately" not in result["reason"]:
        point = {name: Real(1) for name in "axy"} | exact_point(result.get("exact_witness", {}))
        expect(point["x"] > 0 and point["a"] > 0 and holds(region, point), "the witness is outside the region")
        expect(not holds(claim, point), "the claim holds at the witness")
