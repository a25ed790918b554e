"""cold.pop by SymPy. Prints each equilibrium, then the real and the imaginary parts of its eigenvalues."""
import json

import sympy

x, y = sympy.symbols("x y", nonnegative=True)
rates = sympy.Matrix([x * (1 - x / 3) - x * y / (1 + x), y * (x / (1 + x) - sympy.Rational(3, 10))])
found = []
for point in sympy.solve(list(rates), [x, y], dict=True):
    roots = [complex(root) for root in rates.jacobian([x, y]).subs(point).eigenvals(multiple=True)]
    found.append([float(point[x]), float(point[y]), *sorted(z.real for z in roots), *sorted(z.imag for z in roots)])
print(json.dumps(found))
