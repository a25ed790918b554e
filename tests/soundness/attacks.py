"""Tries to show each verdict false. Floating point finds suspects; a violation counts once exact arithmetic agrees."""
import numpy as np
from formulas import Real, evaluate, exact_point, slope
from orbits import Instance


class FalseVerdict(Exception):
    pass


def expect(holds, complaint):
    if not holds:
        raise FalseVerdict(complaint)


def expect_everywhere(instance, test, complaint, samples=None, extra=None):
    """`test` takes a point, of arrays or of exact numbers. Where it is undefined it fails."""
    samples = instance.samples if samples is None else samples
    extra = extra or {}
    passed = np.broadcast_to(test(instance.point(samples) | extra), samples.shape[1:])
    suspects = np.flatnonzero(~passed)
    for index in suspects[::max(1, len(suspects) // 25)]:
        point = instance.exact(samples[:, index]) | {name: Real(value) for name, value in extra.items()}
        try:
            holds = test(point)
        except ArithmeticError:
            holds = False
        expect(holds, f"{complaint} at {samples[:, index]} with {instance.values}")


def witness_of(model, formulas):
    """The exact point, with the declared value of each parameter that it leaves out."""
    return {name: Real(value) for name, value in model.values.items()} | exact_point(formulas)


def instance_at(model, point):
    return Instance(model, {name: point[name] for name in model.values})


def change_of(instance, function, point):
    rates = instance.rates(point)
    if instance.model.is_map:
        return evaluate(function, point | rates) - evaluate(function, point)
    return slope(function, point, rates)


def divergence(model, function, point):
    one = Real(1) if isinstance(point["x"], Real) else 1.0
    return sum(slope(f"({function})*({rate})", point, {x: one}) for x, rate in model.rates.items())


def cycles_seen(instance):
    """A long second look rules out a slow spiral."""
    return [instance.orbit(start, 6000) for start in instance.starts
            if instance.orbit(start).oscillates and instance.orbit(start, 6000).oscillates]


def proved_check(instance, question, result):
    expect_everywhere(instance, lambda point: evaluate(question.subject, point), "the condition fails")


def refuted_check(model, question, result):
    point = witness_of(model, result["exact_witness"])
    expect(all(value > 0 for value in point.values()), "the witness is outside the region")
    try:
        expect(not evaluate(question.subject, point), "the condition holds at the witness")
    except ArithmeticError:
        pass


def proved_dulac(instance, question, result):
    def at(point):
        return divergence(instance.model, result["function"], point)

    signs = [float(at(instance.exact(state))) for state in instance.starts]
    expect(any(signs), "the divergence vanishes")
    side = 1 if max(signs) > 0 else -1
    expect_everywhere(instance, lambda point: side * at(point) >= 0, "the divergence changes sign")
    point = instance.exact(instance.starts[1])
    expect(evaluate(result["divergence"], point) == at(point), "the printed divergence is wrong")
    expect(not cycles_seen(instance), "there is a cycle")


def refuted_dulac(model, question, result):
    if "witnesses" not in result:
        expect(divergence(model, result["function"], witness_of(model, {"x": "3/7", "y": "5/3"})) == 0, "no witnesses")
        return
    positive, negative = (witness_of(model, point) for point in result["exact_witnesses"])
    expect(all(value > 0 for value in [*positive.values(), *negative.values()]), "a witness is outside the region")
    expect(divergence(model, result["function"], positive) > 0 > divergence(model, result["function"], negative),
           "the witnesses do not have both signs")


def proved_integral(instance, question, result):
    points = [instance.exact(state) for state in instance.samples.T[:12]]
    expect(all(change_of(instance, result["function"], point) == 0 for point in points), "the integral changes")
    expect(any(evaluate(result["function"], points[0]) != evaluate(result["function"], p) for p in points), "constant")


def refuted_integral(model, question, result):
    point = witness_of(model, result["exact_witness"])
    expect(change_of(instance_at(model, point), question.subject, point) != 0, "no change at the witness")


def heights(model, region):
    """Functions that are not negative in the region."""
    bounds = [part.split(" <= ") for part in region.split(" and ") if part]
    return [*model.rates, *(f"{high} - ({low})" for low, high in bounds)]


def proved_invariant(instance, question, result):
    walls = heights(instance.model, question.region)

    def is_inside(samples, slack=0):
        return np.all([evaluate(wall, instance.point(samples)) >= -slack for wall in walls], axis=0)

    inside = instance.samples[:, is_inside(instance.samples)]
    for wall in walls:
        if instance.model.is_map:
            expect_everywhere(instance, lambda p: evaluate(wall, p | instance.rates(p)) >= 0, "a step leaves", inside)
            continue
        # Each wall is linear, so one step of Newton's method lands on it; a face at 0 is approached from within.
        name = next(x for x in instance.names if x in wall)
        face, row = inside.copy(), instance.names.index(name)
        face[row] = 1e-200 if wall == name else inside[row] + evaluate(wall, instance.point(inside))
        face = face[:, is_inside(face, 1e-12)]
        expect_everywhere(instance, lambda p: slope(wall, p, instance.rates(p)) >= -1e-11, "the flow leaves", face)
    for start in inside.T[:2 if question.region else 0]:
        expect(is_inside(instance.orbit(start, 50).states.T, 1e-4).all(), f"the orbit from {start} leaves")


def refuted_invariant(model, question, result):
    point, walls = witness_of(model, result["exact_witness"]), heights(model, question.region)
    instance = instance_at(model, point)
    expect(all(evaluate(wall, point) >= 0 for wall in walls), "the witness is outside the region")
    if model.is_map:
        expect(any(evaluate(wall, point | instance.rates(point)) < 0 for wall in walls), "the step stays inside")
        return
    near = point | {x: Real("1e-60") for x in model.rates if point[x] == 0}
    expect(any(evaluate(wall, point) == 0 and slope(wall, near, instance.rates(near)) < -1e-25 for wall in walls),
           "the flow does not point out at the witness")


def proved_bounded(instance, question, result):
    for start in instance.starts:
        orbit = instance.orbit(start)
        expect(orbit.states.max() < 1e17, f"the orbit from {start} escapes with {instance.values}")
        if "region" in result and orbit.is_whole:
            def is_near(each):
                shrunk = np.maximum(0.99 * each.part(0.9, 1).T - 1e-3, 0)
                return not each.is_whole or evaluate(result["region"], instance.point(shrunk)).all()
            expect(is_near(orbit) or is_near(instance.orbit(start, 60000)), f"the orbit from {start} stays outside")


def refuted_bounded(model, question, result):
    point = witness_of(model, result["exact_witness"])
    start = [float(point[x]) for x in model.rates]
    orbit = instance_at(model, point).orbit(start, 6000)
    sizes = orbit.states.sum(axis=1)
    expect(not orbit.is_whole or sizes[-1] > min(1.3 * sizes[len(sizes) // 2], 1e14), "the witness's orbit is bounded")


def attracts_all(instance, centre, starts):
    expect(not instance.growth_at(centre) > 1e-3, f"the equilibrium is unstable with {instance.values}")
    for start in starts:
        expect(not (instance.orbit(start).misses(centre) and instance.orbit(start, 6000).misses(centre)),
               f"the orbit from {start} misses {centre} with {instance.values}")


def proved_lyapunov(instance, question, result):
    centre = instance.equilibrium_near(question.centre)
    if centre is None:
        return
    extra = {f"eq_{x}": value for x, value in zip(instance.names, centre)}
    function, samples = result["function"], instance.samples
    if "basin" in result:
        offsets = (samples - 1) * 10 ** instance.random.uniform(-4, 0, samples.shape[1])
        samples = np.abs(centre[:, None] + offsets) + 1e-12
        in_basin = evaluate(result["basin"], instance.point(samples) | extra)
        samples = samples[:, np.broadcast_to(in_basin, samples.shape[1:])]
    if "basin" in result or result["conclusion"].startswith("globally") or question.subject:
        # The centre is known to about 14 digits, which limits how small a violation can count.
        def falls(point):
            size = sum(point[x] + 1 / point[x] for x in instance.names)
            return change_of(instance, function, point) <= 1e-10 * size * size

        expect_everywhere(instance, lambda point: evaluate(function, point) > -1e-10, "V is negative", samples, extra)
        expect_everywhere(instance, falls, "V rises", samples, extra)
    starts = instance.starts if result["conclusion"].startswith("globally") else samples.T[:2 * ("basin" in result)]
    attracts_all(instance, centre, starts)


def refuted_lyapunov(model, question, result):
    if not question.subject:
        return refuted_global(model, question, result | {"method": "instability"})
    if "witness" not in result or model.symbolic:
        return None
    point = {f"eq_{x}": Real(value) for x, value in zip(model.rates, question.centre)}
    point |= witness_of(model, result["exact_witness"])
    rises = change_of(instance_at(model, point), result["function"], point) > 0
    return expect(rises or evaluate(result["function"], point) <= 1e-12, "V is positive and falls at the witness")


def proved_global(instance, question, result):
    centre = instance.equilibrium_near(question.centre)
    if centre is not None:
        attracts_all(instance, centre, instance.starts)


def refuted_global(model, question, result):
    point = witness_of(model, result.get("exact_witness", {}))
    instance = instance_at(model, point)
    centre = instance.equilibrium_near(question.centre)
    if centre is None or not instance.growth_at(centre) < -1e-3:
        return
    if model.symbolic and not set(model.values) <= set(result.get("witness", {})):
        return
    expect(result["method"] != "instability" or model.symbolic, "the equilibrium is stable")
    start = np.array([float(point.get(x, 0)) for x in model.rates])
    # Rounding would push an orbit off an unstable equilibrium.
    if start.min() > 0 and np.abs(instance.change(start)).max() > 1e-6 and not model.symbolic:
        orbit = instance.orbit(start, 6000)
        arrives = orbit.is_whole and np.allclose(orbit.states[-1], centre, 1e-6, 1e-30)
        expect(not arrives, "the witness tends to the equilibrium")


def proved_theorems(instance, question, result):
    cycles = cycles_seen(instance)
    if result["cycles"] == "none":
        expect(not cycles, f"there is a cycle with {instance.values}")
    if result["cycles"] in ("exactly one", "at most one") and cycles:
        peaks = [orbit.part(0.5, 1).max(axis=0) for orbit in cycles]
        expect(np.allclose(peaks, peaks[0], 0.2), f"there are two cycles with {instance.values}")
    if result["cycles"] in ("exactly one", "at least one"):
        ends = [instance.orbit(start) for start in instance.starts]
        settled = [orbit.is_whole and orbit.swing(0.5, 1) < 1e-6 for orbit in ends]
        expect(not all(settled), f"every orbit comes to rest with {instance.values}")
