"""Every STRIDE-th point of sweep.pop by SciPy, with both tolerances 1e-8. Prints its processor time.

    scipy_sweep.py STRIDE FILE
"""
import sys
import time

from scipy.integrate import solve_ivp


def rates(_t: float, u: list[float], d: float, k: float) -> list[float]:
    response = u[0] / (1 + u[0])
    return [u[0] * (1 - u[0] / k) - u[1] * response, u[1] * (response - d)]


start = time.process_time()
with open(sys.argv[2], "w", encoding="utf-8") as file:
    print("d,k,x,y", file=file)
    for run in range(0, 512 * 512, int(sys.argv[1])):
        point = 0.1 + 0.6 * (run // 512) / 511, 0.5 + 5.5 * (run % 512) / 511
        orbit = solve_ivp(rates, (0, 200), [1, 1], "DOP853", args=point, rtol=1e-8, atol=1e-8)
        print(*point, *orbit.y[:, -1], sep=",", file=file)
print(time.process_time() - start)
