"""A model at given values of its parameters: sample points, equilibria and simulated orbits, all by SciPy."""
import math
import warnings
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from formulas import Real, evaluate, scalar_function
from scipy.integrate import odeint
from scipy.optimize import fsolve

SAMPLES = 6000
DEEPEST, HIGHEST = -250, 40


@dataclass
class Orbit:
    states: np.ndarray  # a row for each time, as far as the integration succeeded
    is_whole: bool

    def part(self, first, last):
        return self.states[int(first * len(self.states)):int(last * len(self.states))]

    def swing(self, first, last):
        return np.ptp(np.log(self.part(first, last) + 1e-6), axis=0).max()

    @cached_property
    def oscillates(self):
        """It keeps turning, and its swings do not die down."""
        turns = np.abs(np.diff(np.sign(np.diff(self.part(0.5, 1), axis=0)), axis=0)).sum(axis=0).max()
        return self.is_whole and turns > 16 and self.swing(0.75, 1) > max(1e-2, 0.995 * self.swing(0.25, 0.5))

    def misses(self, point):
        """It has ended up elsewhere: on a cycle, at rest, or at infinity."""
        end = self.states[-1]
        if end.max() > 1e14:
            return True
        at_rest = self.is_whole and np.ptp(np.log(self.part(0.5, 1) + 1e-300), axis=0).max() < 1e-6
        return bool(self.oscillates or (at_rest and end.min() > 1e-90 and not np.allclose(end, point, 1e-3, 1e-4)))


class Instance:
    def __init__(self, model, values):
        self.model, self.names = model, list(model.rates)
        self.exact_values = {name: Real(value) for name, value in values.items()}
        self.values = {name: float(value) for name, value in self.exact_values.items()}
        self.random = np.random.default_rng(model.seed)
        self.simulated = {}

    def point(self, state):
        return self.values | dict(zip(self.names, state))

    def exact(self, state):
        return self.exact_values | {x: Real(value) for x, value in zip(self.names, state)}

    def rates(self, point):
        return {x: evaluate(rate, point) for x, rate in self.model.rates.items()}

    def change(self, state):
        rates = np.array(list(self.rates(self.point(state)).values()))
        return rates - state if self.model.is_map else rates

    @cached_property
    def samples(self):
        """Interior points, with coordinates from 1e-9 to 1e9, and most of them near 1."""
        spread = self.random.choice([0.5, 1, 2, 4, 9], size=SAMPLES)
        return 10 ** (spread * self.random.uniform(-1, 1, size=(len(self.names), SAMPLES)))

    @cached_property
    def starts(self):
        size = len(self.names)
        return [np.ones(size), *(10 ** self.random.uniform(-spread, spread, size) for spread in (1, 2, 3))]

    def orbit(self, start, span=600):
        key = (*start, span)
        if key not in self.simulated:
            self.simulated[key] = (self.iterate if self.model.is_map else self.integrate)(np.array(start, float), span)
        return self.simulated[key]

    def iterate(self, state, span):
        states = [state]
        while len(states) < span and np.all(np.abs(states[-1]) < 1e100):
            states.append(states[-1] + self.change(states[-1]))
        return Orbit(np.array(states), len(states) == span)

    def integrate(self, start, span):
        """In logarithms, so that a deep trough keeps its accuracy. Slowing the fastest motion keeps the orbits."""
        rates = scalar_function(list(self.model.rates.values()), self.names, self.values)

        def relative(logarithms, _):
            state = [math.exp(min(max(u, DEEPEST), HIGHEST)) for u in logarithms.tolist()]
            speeds = [rate / x for rate, x in zip(rates(*state), state)]
            pace = 1 / math.hypot(1, *(speed / 1000 for speed in speeds))
            return [speed * pace for speed in speeds]

        times = np.linspace(0, span, 1501)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            path, report = odeint(relative, np.log(start), times, rtol=1e-7, atol=1e-7, mxstep=500, full_output=True)
        reached = report["tcur"] >= times[1:]
        count = len(times) if reached.all() else 1 + int(np.argmin(reached))
        path = path[:count][np.isfinite(path[:count]).all(axis=1)]
        # An orbit that reaches a face or infinity in finite time has ended there.
        is_whole = len(path) == len(times) and math.hypot(*relative(path[-1], 0)) < 700
        return Orbit(np.exp(np.clip(path, DEEPEST, HIGHEST)), is_whole)

    def equilibrium_near(self, guess):
        """With the same species absent; None if there is none."""
        present = guess > 1e-7

        def state(logarithms):
            result = np.zeros(len(guess))
            result[present] = np.exp(logarithms)
            return result

        def residual(logarithms):
            return (self.change(state(logarithms) + 1e-300) / (state(logarithms) + 1e-300))[present]

        found = fsolve(residual, np.log(guess[present]), xtol=1e-14, full_output=True)[0] if present.any() else []
        point = state(found)
        is_root = np.abs(self.change(point + 1e-300)).max() < 1e-11 and np.all(np.abs(residual(found)) < 1e-11)
        return point if is_root and np.all((point[present] > 1e-6) & (point[present] < 1e6)) else None

    def growth_at(self, point):
        """Positive if the linearisation there is unstable."""
        steps = np.diag(1e-7 * (point + 1e-3))
        matrix = np.array([(self.change(point + step) - self.change(point + 1e-300)) / step.max() for step in steps]).T
        if not np.isfinite(matrix).all():
            return np.nan
        values = np.linalg.eigvals(matrix)
        return np.abs(values + 1).max() - 1 if self.model.is_map else values.real.max()
