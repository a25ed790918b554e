"""Sweeps: the batches against closed forms and single runs, and whatever must not change their results."""
import csv
import json
import math

import pexpect
import pytest

PREDATION = """param k = 3, d = 0.3, p = 1.2
x' = x (1 - x/k) - y x^p/(1 + x^p)
y' = y (x^p/(1 + x^p) - d) exp(sin(t)/10)
init x = 1, y = 1
simulate to 60 for d in linspace(0.1, 0.7, 19), k in linspace(0.5, 6, 23)"""


def finals(result):
    return [value for run in result["runs"] for value in run["final"].values()]


def test_scalar_avx2_and_avx512_kernels_agree(pop):
    def with_width(width):
        return finals(json.loads(pop.run("-e", PREDATION, "--json", env={"POP_SIMD": width}).stdout)["results"][0])

    expected = finals(pop.result(PREDATION + " using fehlberg78, tol = 1e-12"))
    scalar = with_width("scalar")
    assert scalar == pytest.approx(expected, rel=1e-6, abs=0)
    for width in ("avx2", "avx512"):
        assert with_width(width) == pytest.approx(scalar, rel=1e-9, abs=0)


@pytest.mark.parametrize("width", ["scalar", "avx2", "avx512"])
def test_a_swept_map_equals_a_plain_loop_to_the_last_bit(pop, width):
    script = "param r = 3; v(t+1) = r v (1 - v); init v = 0.1\nsimulate to 1000 for r in linspace(0.2, 4, 77)"
    for run in json.loads(pop.run("-e", script, "--json", env={"POP_SIMD": width}).stdout)["results"][0]["runs"]:
        v = 0.1
        for _ in range(1000):
            v = run["with"]["r"] * v * (1 - v)
        assert run["final"]["v"] == (v if v > 1e-280 else pytest.approx(v, abs=1e-290))


def test_threads_and_shards_do_not_change_a_byte(pop):
    script = PREDATION + ', p in [0.5, 1.2] into "grid.csv"'
    pop.text(script, "--threads", 1)
    whole = (pop.folder / "grid.csv").read_text().splitlines()
    assert whole[0] == "d,k,p,x,y" and len(whole) == 1 + 19 * 23 * 2
    pop.text(script, "--threads", 3)
    assert (pop.folder / "grid.csv").read_text().splitlines() == whole
    joined = whole[:1]
    for shard in (1, 2, 3):
        pop.text(script, "--shard", f"{shard}/3")
        header, *rows = (pop.folder / f"grid.{shard}-of-3.csv").read_text().splitlines()
        assert header == whole[0]
        joined += rows
    assert joined == whole


def test_runs_that_fail_leave_their_neighbours_alone(pop):
    output = pop.json('N\' = N (N - 49)\nsimulate to 20 for N(0) in linspace(0, 70, 71) into "runs.csv"')
    rows = list(csv.reader((pop.folder / "runs.csv").open()))
    assert rows[0] == ["N(0)", "N"] and rows[50] == ["49", "49"] and rows[51] == ["50", ""]
    for start, run in enumerate(output["results"][0]["runs"]):
        blow_up = start > 49 and {"reason": "blow-up", "t": pytest.approx(math.log(start / (start - 49)) / 49)}
        assert run["stopped"] == (blow_up or None) and run["extinct"] == {}
    assert [d["code"] for d in output["diagnostics"]] == ["blow-up"]


def test_runs_that_turn_stiff_or_leave_the_domain(pop):
    stiff = pop.result("param k = 1; x' = k (2 + cos(t) - x) - sin(t); init x = 3\n"
                       "simulate to 100 for k in logspace(1, 1e9, 19)")
    assert finals(stiff) == pytest.approx([2 + math.cos(100)] * 19, rel=1e-7)
    dips = pop.result("x' = y - 5; y' = 1; init y = 0\nsimulate to 100 for x(0) in linspace(12.405, 12.595, 20)")
    assert [run["stopped"] is not None for run in dips["runs"]] == [True] * 10 + [False] * 10


def test_values_that_depend_on_a_swept_one_follow_it(pop):
    result = pop.result("param r = 1; param K = 2 r; param c[i in 1..3] = K i\nN[i in 1..3]' = c[i] - N[i]\n"
                        "init N[i in 1..3] = r\nsimulate to 2 step 1 for r in linspace(1, 2, 21)")
    for run in result["runs"]:
        r = run["with"]["r"]
        assert run["t"] == [0, 1, 2]
        assert run["series"]["N[3]"] == pytest.approx([6 * r - 5 * r * math.exp(-t) for t in run["t"]], rel=1e-8)


def test_progress_shows_on_a_terminal_and_an_interrupt_leaves_no_file(pop):
    script = PREDATION.replace("to 60", "to 1e9") + ' into "grid.csv"'
    terminal = pexpect.spawn(str(pop.binary), ["--threads", "2", "-e", script], cwd=pop.folder, timeout=60,
                             env=pop.environment | {"TERM": "xterm"})
    terminal.expect("%")
    terminal.sendintr()
    terminal.expect(pexpect.EOF)
    assert not list(pop.folder.glob("*grid*"))


def test_a_swept_community_agrees_with_its_single_runs(pop):
    script = """param s = 1; param A[i in 1..9, j in 1..9] = if i == j then 1 else s (1 + sin(i j + i))/2
N[i in 1..9]' = N[i] (1 + cos(t) - sum(A[i, j] N[j] for j in 1..9)); init N[i in 1..9] = 0.1
simulate to 30 for s in linspace(0.1, 0.9, 150)"""
    assert finals(pop.result(script)) == pytest.approx(finals(pop.result(script + " using dopri5")), rel=1e-7, abs=0)


def test_a_sweep_with_switches(pop):
    result = pop.result("param T = 1; x' = x - (if x > T then 100 else 0); init x = 1\n"
                        "simulate to 3 for T in linspace(2, 40, 20)")
    assert finals(result) == pytest.approx([min(T, math.exp(3)) for T in range(2, 41, 2)], rel=1e-8)
