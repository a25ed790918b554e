"""Evaluates Pop's formulas without Pop: on arrays of floats, or exactly, with derivatives by dual numbers.

Exact means in fractions, and to 100 digits once a logarithm, an exponential or a root is met.
"""
import ast
import functools
import math
import re
from fractions import Fraction

import mpmath
import numpy as np

mpmath.mp.dps = 100


class Real:
    """An exact number. Comparisons treat a relative 1e-80 as equal only after rounding has come in."""

    def __init__(self, value):
        self.value = value.value if isinstance(value, Real) else value if isinstance(value, mpmath.mpf) \
            else Fraction(value)

    def rounded(self):
        v = self.value
        return v if isinstance(v, mpmath.mpf) else mpmath.mpf(v.numerator) / v.denominator

    def combine(self, other, operation):
        if isinstance(other, Dual):
            return NotImplemented
        other = Real(other)
        if isinstance(self.value, Fraction) and isinstance(other.value, Fraction):
            return Real(operation(self.value, other.value))
        return Real(operation(self.rounded(), other.rounded()))

    def __add__(self, other):
        total = self.combine(other, lambda a, b: a + b)
        is_noise = total is not NotImplemented and isinstance(total.value, mpmath.mpf) \
            and abs(total.value) < abs(self.rounded()) * mpmath.mpf(10) ** -80
        return Real(0) if is_noise else total

    def __mul__(self, other):
        return self.combine(other, lambda a, b: a * b)

    def __truediv__(self, other):
        return self.combine(other, lambda a, b: a / b)

    def __rtruediv__(self, other):
        return Real(other) / self

    def __neg__(self):
        return Real(-self.value)

    def __sub__(self, other):
        return self + -other

    def __rsub__(self, other):
        return -self + other

    def __lt__(self, other):
        return (self - other).value < 0

    def __gt__(self, other):
        return (self - other).value > 0

    def __le__(self, other):
        return not self > other

    def __ge__(self, other):
        return not self < other

    def __eq__(self, other):
        return (self - other).value == 0

    def __float__(self):
        return float(self.rounded())

    __radd__, __rmul__ = __add__, __mul__


class Dual:
    def __init__(self, value, slope):
        self.value, self.slope = value, slope

    __array_ufunc__ = None

    def __add__(self, other):
        return Dual(self.value + value_of(other), self.slope + slope_of(other))

    def __mul__(self, other):
        return Dual(self.value * value_of(other), self.slope * value_of(other) + self.value * slope_of(other))

    def __neg__(self):
        return self * -1

    def __sub__(self, other):
        return self + -other

    def __rsub__(self, other):
        return -self + other

    def __truediv__(self, other):
        return self * (1 / other)

    def __rtruediv__(self, other):
        return Dual(other / self.value, -other * self.slope / self.value / self.value)

    __radd__, __rmul__ = __add__, __mul__


def value_of(x):
    return x.value if isinstance(x, Dual) else x


def slope_of(x):
    return x.slope if isinstance(x, Dual) else 0


def exp(x):
    if isinstance(x, Dual):
        return Dual(exp(x.value), exp(x.value) * x.slope)
    return Real(mpmath.exp(x.rounded()) if x != 0 else 1) if isinstance(x, Real) else np.exp(x)


def ln(x):
    if isinstance(x, Dual):
        return Dual(ln(x.value), x.slope / x.value)
    if isinstance(x, Real) and x <= 0:
        raise ArithmeticError("the logarithm of a number that is not positive")
    return Real(mpmath.log(x.rounded())) if isinstance(x, Real) else np.log(x)


def power(base, exponent):
    if isinstance(exponent, Dual):
        return exp(exponent * ln(base))
    if isinstance(base, Dual):
        return Dual(power(base.value, exponent), exponent * power(base.value, exponent - 1) * base.slope)
    if not isinstance(base, Real):
        return np.power(base, exponent)
    if isinstance(exponent.value, Fraction) and exponent.value.denominator == 1:
        return Real(base.value ** int(exponent.value))
    return base if base == 0 and exponent > 0 else exp(exponent * ln(base))


def pick(test, first, second):
    return np.where(test, first, second) if isinstance(test, np.ndarray) else first if test else second


def minimum(a, b):
    test = value_of(a) < value_of(b)
    if isinstance(a, Dual) or isinstance(b, Dual):
        return Dual(pick(test, value_of(a), value_of(b)), pick(test, slope_of(a), slope_of(b)))
    return pick(test, a, b)


FUNCTIONS = {"exp": exp, "ln": ln, "power": power, "pick": pick, "min": minimum, "max": lambda a, b: -minimum(-a, -b),
             "abs": lambda x: -minimum(x, -x), "true": True, "false": False, "__builtins__": {},
             "every": lambda *parts: functools.reduce(np.logical_and, parts),
             "some": lambda *parts: functools.reduce(np.logical_or, parts)}


def call(name, *arguments):
    return ast.Call(ast.Name(name, ast.Load()), list(arguments), [])


class Rewriter(ast.NodeTransformer):
    def __init__(self, text, exact):
        self.text, self.exact = text, exact

    def number(self, digits):
        return call("Real", ast.Constant(digits)) if self.exact else call("inexact", ast.Constant(float(digits)))

    def visit_Constant(self, node):
        return self.number(self.text[node.col_offset:node.end_col_offset])

    def visit_BinOp(self, node):
        self.generic_visit(node)
        return call("power", node.left, node.right) if isinstance(node.op, ast.Pow) else node

    def visit_Call(self, node):
        self.generic_visit(node)
        return call("power", node.args[0], self.number("0.5")) if node.func.id == "sqrt" else node

    def visit_BoolOp(self, node):
        self.generic_visit(node)
        return call("every" if isinstance(node.op, ast.And) else "some", *node.values)

    def visit_Compare(self, node):
        self.generic_visit(node)
        sides = [node.left, *node.comparators]
        return call("every", *(ast.Compare(a, [op], [b]) for a, op, b in zip(sides, node.ops, sides[1:])))


@functools.lru_cache(maxsize=4096)
def compiled(formula, exact):
    text = re.sub(r"eq\((\w+)\)", r"eq_\1", formula.replace("^", "**"))
    text = re.sub(r"(?<![<>=!])=(?!=)", "==", text)
    text = re.sub(r"\(if (.*?) then (.*?) else ", r"pick(\1, \2, ", text)
    tree = Rewriter(text, exact).visit(ast.parse(text, mode="eval"))
    return compile(ast.fix_missing_locations(tree), "formula", "eval")


SCOPE = FUNCTIONS | {"Real": Real, "inexact": np.float64}


def evaluate(formula, point):
    """Exactly if the point's coordinates are Real. Raises ArithmeticError where such a value is undefined."""
    exact = not point or isinstance(value_of(next(iter(point.values()))), Real)
    return eval(compiled(formula, exact), SCOPE, point)


def scalar_function(formulas, names, values):
    """The formulas as one quick function of floats, for simulation."""
    scope = {"exp": math.exp, "ln": math.log, "sqrt": math.sqrt} | values
    return eval(f"lambda {', '.join(names)}: ({', '.join(formulas).replace('^', '**')},)", scope)


def slope(formula, point, direction):
    """The derivative of the formula along a vector, which is keyed by name."""
    return slope_of(evaluate(formula, point | {name: Dual(point[name], step) for name, step in direction.items()}))


def exact_point(formulas):
    return {name.replace("eq(", "eq_").rstrip(")"): evaluate(formula, {}) for name, formula in formulas.items()}
