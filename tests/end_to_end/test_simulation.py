"""Single runs against closed forms, and against SciPy on the equations rewritten so that they are easy."""
import csv
import json
import math
import os
import subprocess

import numpy as np
import pytest
from scipy.integrate import quad, solve_ivp
from scipy.linalg import expm
from scipy.optimize import brentq

ADAPTIVE = ["auto", "dopri5", "fehlberg78", "rosenbrock"]


def near(value, tolerance=1e-7):
    return pytest.approx(value, rel=tolerance, abs=0)


def reference(rates, start, end, method="DOP853", tolerance=1e-12):
    return solve_ivp(rates, (0, end), start, method, rtol=tolerance, atol=tolerance / 100).y[:, -1]


@pytest.mark.parametrize("method, order", [("euler", 1), ("heun", 2), ("trapezoid", 2), ("rk4", 4)])
@pytest.mark.parametrize("rate, exact", [("y (1 - y)", 1 / (1 + math.exp(-2))), ("y^2 cos(t)", 1 / (2 - math.sin(2)))])
def test_order_of_fixed_step_methods(pop, method, order, rate, exact):
    script = f"y' = {rate}; init y = 0.5" + "".join(f"\nsimulate to 2 step {h} using {method}" for h in (0.02, 0.01))
    coarse, fine = (abs(result["final"]["y"] - exact) for result in pop.json(script)["results"])
    assert math.log2(coarse / fine) == pytest.approx(order, abs=0.15)


@pytest.mark.parametrize("method", ADAPTIVE)
def test_every_sample_is_accurate_when_the_rate_depends_only_on_time(pop, method):
    result = pop.result(f"y' = cos(t); init y = 2\nsimulate to 2000 step 0.7 using {method}")
    assert result["t"][3] == 2.1 and result["t"][-1] == 2000
    assert result["series"]["y"] == near([2 + math.sin(t) for t in result["t"]], 1e-6)


def test_step_does_not_change_the_answer(pop):
    model = "x' = x (1 - y); y' = y (x - 1); init x = 3, y = 1\n"
    coarse, fine = pop.json(model + "simulate to 50 step 25\nsimulate to 50 step 0.01")["results"]
    assert coarse["final"] == fine["final"]
    assert coarse["series"]["x"][1] == fine["series"]["x"][2500]


@pytest.mark.parametrize("model, end, expected", [
    # Far below the range of a double, and back.
    ("x' = x*(t - 100); init x = 1", 200, 1),
    ("state x : real; x' = x*(t - 100); init x = -1", 200, -1),
    ("x' = (t - 100) (1 - exp(-x)); init x = 1", 200, 1),
    ("x' = x*(t - 100 + (y - x)/(x + y)); y' = y*(t - 100); init x = 3, y = 1", 200, 1),
    ("x' = (t - 100) (3 - exp(-x) - 2 exp(-3 x))/7; init x = 1", 200, 1),
    ("x' = -x ln(x) cos(t) 8; init x = 0.5", "2 pi", 0.5),
    ("x' = -10 x + (if t > 500 then 20 else 0); init x = 1", 500.1, 2 - 2 / math.e),
    ("x(t+1) = x exp(if t < 10 then -500 else 500); init x = 2", 20, 2),
    # Absent, with a rate that has only a limit at 0.
    ("x' = 1 - x - x y/(y + z); y' = -y ln(y); z' = 0; init x = 1, y = 1, z = 0", 30, 0.5),
    ("x' = 1 - x - y ln(y); y' = -y ln(y); init x = 0, y = 0", 1, 1 - 1 / math.e),
    # Leaving 0 slowly or abruptly.
    ("x' = t^12; init x = 0", 2, 2 ** 13 / 13),
    ("x' = sqrt(max(0, t - 2012)); init x = 0", 2016, 16 / 3),
    # Switches in time.
    ("x' = -x (if mod(t, 1) < 0.001 then 1 else 0); init x = 1", 1000, 1 / math.e),
    ("x' = if sin(2 pi t) > 0.9999 then 1 else 0; init x = 0", 3000, 3000 * math.acos(0.9999) / math.pi),
    ("x' = abs(sin(t)); init x = 0", "100 pi", 200),
    ("x' = floor(t); init x = 0", 10.5, 50),
    ("x' = exp(-(t - 617)^2); init x = 1", 1000, 1 + math.sqrt(math.pi)),
    # Switches in state.
    ("x' = min(x, 2); init x = 1", 3, 2 + 2 * (3 - math.log(2))),
    ("x' = if x > 1 then -sqrt(x - 1) else 0; init x = 2", 5, 1),
    ("x' = x (1 - x/10) - (if x > 4 then 5 else 0); init x = 1", 1e6, 4),
    ("x' = x (1 - x/10) - (if x/4 > 1 then 2.5 else 0) - (if x >= 4 then 2.5 else 0); init x = 1", 10, 4),
    ("x' = x - min(5, if x > 4 then 9 else 0); init x = 1", 100, 4),
    ("state x : real; x' = t/2 - sign(x); init x = 0", 4, 1),
    ("x' = t - (if x > 0 then 2 else 0); init x = 1", 4, 2),
    # Rounding noise about an equilibrium at 0.
    ("state y : real; x' = y; y' = -sin(x) - y; init x = 6, y = 0", 1e4, 2 * math.pi),
    ("x' = 1 - x; y' = 1 - x - 2 y; init x = 0, y = 0", 1e4, 1),
    ("x' = 49 x (x/49 - 1); init x = 49", 100, 49),
    ("x' = x^2 - x^3; init x = 1e-15", 2e15, 1),
])
def test_closed_forms(pop, model, end, expected):
    result = pop.result(f"{model}\nsimulate to {end}")
    assert result["stopped"] is None
    assert result["final"]["x"] == near(expected, 1e-6)


@pytest.mark.parametrize("model, reason, time", [
    ("x' = x^2; init x = 1", "blow-up", 1),
    ("x' = exp(x); init x = 0", "blow-up", 1),
    ("x' = x^1.1; init x = 1", "blow-up", 10),
    ("x' = 1/(1 - t); init x = 0", "blow-up", 1),
    ("x' = tan(t); init x = 0", "blow-up", math.pi / 2),
    ("state x : real; x' = -1 - x^2; init x = 0", "blow-up", math.pi / 2),
    ("x' = -1; init x = 2", "left domain", 2),
    ("x' = -1; init x = 0", "left domain", 0),
    ("x' = 1 - t; init x = 0", "left domain", 2),
    ("x' = y - 5; y' = 1; init x = 12.4999, y = 0", "left domain", 5 - math.sqrt(2e-4)),
    ("x' = -sqrt(x) - 1; init x = 1", "left domain", 2 - 2 * math.log(2)),
    ("x' = -x - 1e-60; init x = 1e-35", "left domain", 25 * math.log(10)),
    ("x' = -1/x; init x = 1", "undefined", 0.5),
    ("x' = 1/(1 - x); init x = 0", "undefined", 0.5),
    ("x' = 1; y' = sqrt(3 - x); init x = 0, y = 0", "undefined", 3),
    ("x' = sqrt(2 - t); init x = 0", "undefined", 2),
    ("x' = 1; y' = ln(x); init x = 0, y = 5", "undefined", 0),
    ("x(t+1) = 4.5 x (1 - x); init x = 0.5", "left domain", 2),
    ("x(t+1) = x^2; init x = 10", "blow-up", 9),
])
def test_a_run_stops_where_and_why_it_should(pop, model, reason, time):
    output = pop.json(f"{model}\nsimulate to 100 step 1")
    result = output["results"][0]
    assert result["stopped"] == {"reason": reason, "t": pytest.approx(time, rel=1e-6, abs=1e-12)}
    assert [d["severity"] for d in output["diagnostics"]] == ["warning"]
    assert time - 1.001 <= result["t"][-1] <= time and result["extinct"] == {}


@pytest.mark.parametrize("method", ADAPTIVE)
@pytest.mark.parametrize("rate, time", [("-sqrt(x)", 2), ("-x^0.1", 1 / 0.9), ("-x^0.99", 100), ("-sign(x)", 1),
                                        ("if x > 0 then -4 else 0", 0.25), ("-t sqrt(x)", 2)])
def test_extinction_in_finite_time(pop, method, rate, time):
    result = pop.result(f"x' = {rate}; y' = 1; init x = 1, y = 0\nsimulate to 200 using {method}")
    assert result["extinct"] == {"x": near(time, 1e-6)}
    assert result["final"] == {"x": 0, "y": near(200)} and result["stopped"] is None


def test_an_outbreak_between_two_deep_troughs_is_seen(pop):
    result = pop.result("x' = x (20 - y); y' = 1; z' = x; init x = exp(-200), y = 0, z = 1\nsimulate to 1e5")
    assert result["final"]["z"] == near(1 + math.sqrt(2 * math.pi), 1e-6)


@pytest.mark.parametrize("rate", ["0.3/(0.3 + x) - 1", "1 - (1 + x)^2", "0.7 - 0.7 cos(sqrt(x)) - x"])
def test_a_rate_that_is_lost_in_rounding_neither_stalls_nor_leaves_the_domain(pop, rate):
    result = pop.result(f"x' = {rate}; init x = 1\nsimulate to 1000")
    assert result["stopped"] is None and result["final"]["x"] < 1e-14


@pytest.mark.parametrize("method", ADAPTIVE)
def test_leaving_the_domain_at_a_switch(pop, method):
    result = pop.result(f"y' = -1 - (if y > 0 then 1 else 0); init y = 0\nsimulate to 1 using {method}")
    assert result["stopped"] == {"reason": "left domain", "t": pytest.approx(0, abs=1e-12)}


def test_decay_is_not_extinction(pop):
    script = "x' = -x; init x = 1\nsimulate to 1e4"
    result = pop.result(script)
    assert result["extinct"] == {} and result["log10"] == {"x": near(-1e4 / math.log(10), 1e-10)}
    assert "1.14e-4343" in pop.text(script)


def test_prey_recovers_from_a_trough_below_the_range_of_a_double(pop):
    def logarithmic(_t, u):
        prey, predator = np.exp(np.minimum(u, 20))
        return [1 - prey / 300 - predator / (1 + prey), prey / (1 + prey) - 0.3]

    result = pop.result("N' = N (1 - N/300) - N P/(1 + N); P' = P (N/(1 + N) - 0.3); init N = 1, P = 1\n"
                        "simulate to 1500 step 1")
    expected = solve_ivp(logarithmic, (0, 1500), [0, 0], "DOP853", result["t"], rtol=1e-13, atol=1e-13).y
    assert min(expected[0]) < -750 and expected[0][-1] > -700
    assert result["series"]["N"] == pytest.approx(np.exp(expected[0]), rel=1e-4, abs=1e-305)


def test_an_epidemic_whose_compartments_vanish_together_returns(pop):
    # Linear, so the factor exp(∫(t − 100)) is 1 at t = 200 and the rest is a matrix exponential.
    result = pop.result("E' = (t - 100) E + 0.03 I - 0.02 E; I' = (t - 100) I + 0.02 E - 0.01 I; init E = 0, I = 1\n"
                        "simulate to 200")
    assert list(result["final"].values()) == near(expm(200 * np.array([[-0.02, 0.03], [0.02, -0.01]]))[:, 1], 1e-6)


@pytest.mark.parametrize("method", ["auto", "rosenbrock"])
def test_stiff_dense_output_and_an_absent_species(pop, method):
    result = pop.result("x' = -1e8 (x - 2 - cos(t)) - sin(t) - x y; y' = y (5 x - y); init x = 3, y = 0\n"
                        f"simulate to 300 step 0.1 using {method}")
    assert result["series"]["x"] == near([2 + math.cos(t) for t in result["t"]], 1e-7)
    assert set(result["series"]["y"]) == {0}


def test_relaxation_oscillation(pop):
    script = "state x, y : real; x' = y; y' = 1000 (1 - x^2) y - x; init x = 2, y = 0\nsimulate to 2000"
    expected = reference(lambda _t, u: [u[1], 1000 * (1 - u[0] ** 2) * u[1] - u[0]], [2, 0], 2000, "LSODA")
    assert list(pop.result(script)["final"].values()) == near(expected)
    assert "stiff" in pop.text(script)


def test_a_stiff_ring_of_patches_that_starts_almost_empty(pop):
    n = 200
    result = pop.result(f"param n = {n}\nN[i in 1..n]' = 500 (N[mod(i, n) + 1] - 2 N[i] + N[mod(i - 2, n) + 1])\n"
                        "init N[i in 1..n] = if i == 1 then 1 else 0\nsimulate to 1000 step 1")
    ring = np.roll(np.eye(n), 1, 0) + np.roll(np.eye(n), -1, 0) - 2 * np.eye(n)
    assert [values[1] for values in result["series"].values()] == near(expm(500 * ring)[0])
    assert list(result["final"].values()) == near([1 / n] * n)


def test_each_patch_slides_along_its_own_threshold(pop):
    result = pop.result("N[i in 1..5]' = N[i] + sum(N[j] for j in 1..5)/10 - (if N[i] > i then 20 else 0)\n"
                        "init N[i in 1..5] = 0.1\nsimulate to 1000")
    assert list(result["final"].values()) == near([1, 2, 3, 4, 5], 1e-12)


def test_switches_inside_a_sum(pop):
    result = pop.result("N[i in 1..40]' = 1; x' = sum((if 10 j < N[j] < 10 j + 0.01 then j else 0) for j in 1..40)\n"
                        "init N[i in 1..40] = 0, x = 0\nsimulate to 1000")
    assert result["final"]["x"] == near(8.2)


def test_a_slide_ends_when_the_harvest_can_no_longer_hold_the_stock(pop):
    result = pop.result("x' = x t - (if x > 2 then 6 else 0); init x = 1\nsimulate to 4")
    taken = quad(lambda s: 6 * math.exp((16 - s * s) / 2), 3, 4)[0]
    assert result["final"]["x"] == near(2 * math.exp(3.5) - taken)


def test_a_relay_that_switches_infinitely_often_comes_to_rest(pop):
    result = pop.result("state x, y : real; x' = y; y' = -sign(x) - sign(y)/2; init x = 1, y = 0\nsimulate to 20")
    assert list(result["final"].values()) == pytest.approx([0, 0], abs=1e-4)


def test_backward_in_time(pop):
    result = pop.result("x' = min(x, 2); init x = 4\nsimulate from 3 to 0 step 1")
    assert result["t"] == [3, 2, 1, 0] and result["final"]["x"] == near(2 * math.exp(-2))


def test_a_long_run_uses_the_fused_step_and_keeps_its_first_integral(pop):
    final = pop.result("x' = x (1 - y); y' = y (x - 1); init x = 2, y = 1\nsimulate to 1e5 using tol = 1e-12")["final"]
    prey = brentq(lambda x: x - math.log(x) + final["y"] - math.log(final["y"]) - 3 + math.log(2),
                  *((1, 3) if final["x"] > 1 else (0.1, 1)))
    assert final["x"] == near(prey, 1e-6)


def test_csv_holds_the_series(pop):
    result = pop.result('x\' = -x; y\' = x; init x = 1, y = 0\nsimulate to 1 step 0.3 into "run.csv"')
    header, *rows = csv.reader((pop.folder / "run.csv").open())
    assert header == ["t", "x", "y"] and result["t"] == [0, 0.3, 0.6, 0.9, 1]
    assert [list(map(float, row)) for row in rows] == [*map(list, zip(result["t"], *result["series"].values()))]


@pytest.mark.parametrize("name", ["run.csv", "run.json"])
def test_memory_does_not_grow_with_a_run_written_to_a_file(pop, name):
    def peak(end):
        script = f'x\' = 1; y\' = 0; init x = 0, y = 3\nsimulate to {end} step 1 into "{name}"'
        process = subprocess.Popen([pop.binary, "--json", "-e", script], cwd=pop.folder, stdout=subprocess.DEVNULL)
        return os.wait4(process.pid, 0)[2].ru_maxrss

    assert peak(2e5) + 20_000 > peak(1.5e6)
    text = (pop.folder / name).read_text()
    if name.endswith(".csv"):
        assert text.count("\n") == 1_500_002
    else:
        assert json.loads(text)["series"]["y"] == [3] * 1_500_001


@pytest.mark.parametrize("command, code", [
    ("simulate", "bad-range"), ("simulate to 1 step 0", "bad-range"), ("simulate to 1 step 1e-30", "bad-range"),
    ("simulate to 1 using tol = 0", "bad-option"), ("simulate to 1 using euler, rk4", "bad-option"),
    ("simulate to 1 with x(0) = -1", "negative-start"), ("simulate to 1e9 step 1", "too-large"),
    ("param k; x' = k; simulate to 1", "needs-value"), ("y' = x; simulate to 1", "missing-start"),
])
def test_bad_requests(pop, command, code):
    diagnostics = pop.json(f"x' = -x; init x = 1\n{command}")["diagnostics"]
    assert [d["code"] for d in diagnostics if d["severity"] == "error"] == [code]
