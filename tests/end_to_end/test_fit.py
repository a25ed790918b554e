"""Fits against closed-form solutions fitted by SciPy, and against data made from known values."""
import numpy as np
import pytest
from scipy import stats
from scipy.integrate import solve_ivp
from scipy.optimize import curve_fit

LOGISTIC = "param r = 0.3, K = 50\nN' = r N (1 - N/K)\ninit N = 5\n"
TIMES = np.arange(21.0)


def logistic(t, r, K, start):
    return K / (1 + (K / start - 1) * np.exp(-r * t))


COUNTS = np.round(logistic(TIMES, 0.45, 120, 3) * np.random.default_rng(2).lognormal(0, 0.05, TIMES.size), 2)


def save(pop, header, *columns):
    rows = [",".join(map(str, row)) for row in zip(*columns)]
    (pop.folder / "data.csv").write_text("\n".join([header, *rows]), encoding="utf-8")


def values(result, key="estimates"):
    return list(result[key].values())


@pytest.mark.parametrize("option, scale", [("", lambda x: x), ("using log", np.log)])
def test_estimates_errors_and_intervals_match_scipy(pop, option, scale):
    save(pop, "year,N", TIMES + 1990, COUNTS)
    result = pop.result(LOGISTIC + f'fit r, K, N(0) to "data.csv" {option}')
    best, covariance = curve_fit(lambda *x: scale(logistic(*x)), TIMES, scale(COUNTS), [0.45, 120, 3], ftol=1e-14)
    errors = np.sqrt(np.diag(covariance))
    assert values(result) == pytest.approx(best, rel=1e-6)
    assert values(result, "errors") == pytest.approx(errors, rel=1e-4)
    assert result["rss"] == pytest.approx(np.sum((scale(logistic(TIMES, *best)) - scale(COUNTS)) ** 2))
    assert result["intervals"]["K"] == pytest.approx(stats.t.interval(0.95, 18, best[1], errors[1]), rel=1e-5)


def test_a_map_is_fitted_with_no_starting_values(pop):
    counts = [20.0]
    for _ in range(15):
        counts.append(counts[-1] * np.exp(0.8 * (1 - counts[-1] / 5000)))
    save(pop, "generation,N", range(16), counts)
    result = pop.result('param r, K\nN(t+1) = N exp(r (1 - N/K))\nfit r, K, N(0) to "data.csv"')
    assert values(result) == pytest.approx([0.8, 5000, 20])


def test_restarts_escape_the_false_minima_of_an_oscillation(pop):
    times = np.linspace(0, 30, 61)
    orbit = solve_ivp(lambda t, u: [u[0] * (1.1 - 0.4 * u[1]), u[1] * (0.1 * u[0] - 0.9)], [0, 30], [15, 2],
                      t_eval=times, rtol=1e-11, atol=1e-11)
    save(pop, "t,x,y", times, *orbit.y)
    model = ("param a = 0.3, b = 0.1, c = 0.3, d = 0.05\nx' = x (a - b y)\ny' = y (d x - c)\ninit x = 15, y = 2\n"
             'fit a, b, c, d to "data.csv"')
    assert pop.result(model + " using restarts = 0")["rss"] > 1
    assert values(pop.result(model)) == pytest.approx([1.1, 0.4, 0.9, 0.1])


def test_a_column_may_be_an_expression_with_a_fitted_parameter(pop):
    save(pop, "t,Catch,N", TIMES, 0.2 * logistic(TIMES, 0.45, 120, 5), [logistic(t, 0.45, 120, 5) for t in TIMES])
    result = pop.result(LOGISTIC + 'param q = 1\nlet catch = q N\nfit r, K, q to "data.csv"')
    assert values(result) == pytest.approx([0.45, 120, 0.2])


def test_the_moment_of_a_jump_can_be_fitted(pop):
    save(pop, "t,N", TIMES, np.exp(0.3 * np.minimum(TIMES, 8.4) - 0.2 * np.maximum(TIMES - 8.4, 0)))
    result = pop.result("param τ = 6.5\nN' = (if t < τ then 0.3 else -0.2) N\ninit N = 1\nfit τ to \"data.csv\"")
    assert values(result) == pytest.approx([8.4], rel=1e-5)


def test_only_a_real_parameter_changes_sign(pop):
    save(pop, "t,N", TIMES, 10 * np.exp(-0.1 * TIMES))
    model = "N' = r N\ninit N = 10\nfit r to \"data.csv\""
    assert values(pop.result("param r : real = 0.2\n" + model)) == pytest.approx([-0.1])
    assert 0 < values(pop.result("param r = 0.2\n" + model))[0] < 1e-5


def test_parameters_that_act_as_a_product_get_a_warning_and_no_error(pop):
    save(pop, "t,N", TIMES, COUNTS)
    output = pop.json("param a = 1, b = 0.3, K = 50\nN' = a b N (1 - N/K)\ninit N = 3\nfit a, b, K to \"data.csv\"")
    warning, = output["diagnostics"]
    assert warning["code"] == "not-identifiable" and "a and b" in warning["message"]
    errors = output["results"][0]["errors"]
    assert errors["a"] is None and errors["b"] is None and errors["K"] > 0


def test_the_estimates_become_current_and_are_drawn(pop):
    save(pop, "t,N", TIMES, COUNTS)
    fit, _, shown = pop.json(LOGISTIC + 'fit r, K to "data.csv"\nplot fit into "fit.svg"\nprint K')["results"]
    assert shown["value"] == pytest.approx(fit["estimates"]["K"], rel=1e-11)
    drawing = (pop.folder / "fit.svg").read_text(encoding="utf-8")
    assert all(f'class="{role}"' in drawing for role in ("data", "model", "residual"))


ROWS = [f"{t:.0f},{count}" for t, count in zip(TIMES, COUNTS)]
SPREADSHEETS = {
    "French": "\r\n".join(["Année;n", *(row.replace(",", ";").replace(".", ",") for row in ROWS)]).encode("cp1252"),
    "tabs": "\n".join(["t\tN (thousands)", *(row.replace(",", "\t") for row in ROWS)]).encode("utf-16"),
    "untidy": "\n".join(["Yearly counts", "# by hand", "t,N", "", *reversed(ROWS), "7,NA", "8,", ","]).encode(),
    "no header": "\n".join(ROWS).encode(),
}


@pytest.mark.parametrize("kind", SPREADSHEETS)
def test_a_spreadsheet_gives_the_clean_file_s_fit(pop, kind):
    save(pop, "t,N", TIMES, COUNTS)
    (pop.folder / "saved.csv").write_bytes(SPREADSHEETS[kind])
    clean, saved = (pop.result(LOGISTIC + f'fit r, K to "{name}.csv" using restarts = 0') for name in ("data", "saved"))
    assert saved["estimates"] == clean["estimates"]


@pytest.mark.parametrize("table, command, words", [
    ("t,N\n0,1\n,2\n2,3", 'fit r to "data.csv"', "row 3"),
    ("t,N\n0,1\n1,0\n2,3", 'fit r to "data.csv" using log', "row 3"),
    ("t,hares\n0,1\n1,2", 'fit r to "data.csv"', "hares"),
    ("t,N\n0,1", 'fit r, K to "data.csv"', "2 values"),
    ("t,N\n0,1\n1,2", 'fit N to "data.csv"', "is a state"),
    ("t,N\n0,1\n1,2", 'fit r, r to "data.csv"', "twice"),
    ("t,N\n0,1\n1,2", "plot fit", "data file"),
])
def test_a_mistake_is_named(pop, table, command, words):
    (pop.folder / "data.csv").write_text(table, encoding="utf-8")
    error, = pop.json(LOGISTIC + command)["diagnostics"]
    assert error["severity"] == "error" and words in error["message"]


def test_a_chaotic_map_is_fitted_from_a_poor_start(pop):
    counts = [3.0]
    for _ in range(24):
        counts.append(counts[-1] * np.exp(2.9 * (1 - counts[-1] / 40)))
    save(pop, "t,N", range(25), counts)
    result = pop.result('param r = 1, K = 20\nN(t+1) = N exp(r (1 - N/K))\ninit N = 3\nfit r, K to "data.csv"')
    assert values(result) == pytest.approx([2.9, 40])
