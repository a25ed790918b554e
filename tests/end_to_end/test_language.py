"""The text of a script, its declarations, and what Pop says about mistakes in them."""
import math
import unicodedata

import pytest

MODEL = "param a = 2, b = 3, p = 2\nx' = a - x\ninit x = 5\n"


def errors(pop, script):
    return [d for d in pop.json(script)["diagnostics"] if d["severity"] == "error"]


def warnings(pop, script):
    return [d["code"] for d in pop.json(script)["diagnostics"] if d["severity"] == "warning"]


@pytest.mark.parametrize("formula, value", [
    ("-a^2", -4), ("a^b^a", 512), ("a**-1", 0.5), ("2a b", 12), ("a(b + 1)^2", 32), ("(a + b)(a - b)", -5),
    ("a^p (b - 1)^2", 16), ("a^2 b", 12), ("a²b", 12), ("a⁻¹", 0.5), ("a/b*a", 4 / 3), ("a b/a/b", 1), ("a * -b", -6),
    ("b/sqrt(a + 2)", 1.5), ("exp(1)^a", math.e**2), ("a^ln(e)", 2), ("log10(1000)", 3), ("max(a, 7, b)", 7),
    ("mod(-1, b)", 2), ("floor(-a/b)", -1), ("2.", 2), (".5e1", 5), ("1e−1", 0.1), ("a – b × a · a", -10),
    ("1 + if a < b <= 3 then 10 else 20", 11), ("if not a = 2 or b != 3 then 1 else if a ≥ 2 then 2 else 3", 2),
    ("sum(j^2 for j in 1..b)", 14), ("prod(j for j in 1..4)", 24), ("sum(i j for i in 1..3, j in 1..i)", 25),
    ("x(0)", 5), ("diff(x', x)", -1), ("diff(x, t) + x", 2), ("eq(x)^2", 4), ("holling2(1, 1, 1)", 0.5),
])
def test_value(pop, formula, value):
    assert pop.result(MODEL + f"print {formula}")["value"] == pytest.approx(value)


@pytest.mark.parametrize("formula, readings", [
    ("a/b x", ["(a/b) x", "a/(b x)"]), ("a/b(x)", ["(a/b) (x)", "a/(b (x))"]), ("1/2 x", ["(1/2) x", "1/(2 x)"]),
    ("e^2x", ["e^(2 x)", "e^2 x"]), ("e^-a x", ["e^(-a x)", "e^(-a) x"]), ("x^p(1 - x)", ["x^(p (1 - x))"]),
    ("a/b sin(x)", ["(a/b) sin(x)"]), ("ln x", ["ln(x)"]),
    ("ln a x", ["ln(a)", "ln(a x)"]), ("10 000", ["10000", "10*000"]),
    ("a(t)", ["a*(t)", "let a(t)"]), ("a(t - 1)", ["a*(t - 1)", "let a(t)"]), ("h(x)", ["h*(x)", "let h(x)"]),
])
def test_two_readings_are_both_shown(pop, formula, readings):
    [error] = errors(pop, f"param a = 1, b = 2, p = 3\nlet h = x/(1 + x)\nx' = {formula}")
    assert (error["code"], error["line"]) == ("ambiguous", 3)
    assert [reading for reading in readings if reading not in error["help"]] == []


@pytest.mark.parametrize("script, code, words", [
    ("x' = 0,5 x", "decimal-comma", "0.5"), ("x' = exp(0,5 x)", "bad-call", "0.5"),
    ("x' = sin^2(x)", "ambiguous", "sin(x)^2"), ("param k_0; x' = k0", "undeclared-name", "`k_0`"),
    ("x' = x (1 - 0,5 x)", "decimal-comma", "0.5"), ("x' = -x; simulate to 2,5", "decimal-comma", "2.5"),
    ("param a = 1 b = 2", "syntax", "comma"), ("x' = if x > 1 then 0", "syntax", "else"),
    ("x'' = -x", "bad-definition", "v'"), ("f(x) = x", "bad-definition", "let f(x)"),
    ("x[t+1] = x", "bad-definition", "x(t+1)"), ("t = 1", "reserved-word", "time"), ("on' = 1", "reserved-word", "on"),
    ("x' = x [1 - x]", "bad-index", "round"), ("x' = sine(x)", "undeclared-name", "`sin`"),
    ("param r = 1; x' = rx2", "undeclared-name", "rx2"), ("x' = exp", "bad-call", "arguments"),
    ("parm r = 1", "unknown-command", "`param`"), ("x' = -x; simulat to 3", "unknown-command", "`simulate`"),
    ("N = 10; N' = -N", "state-given-value", "init N"), ("x' = -x; equilibria with x = 1", "state-given-value", "x(0)"),
    ("param a = b, b = a; x' = a", "circular", "`b`"), ("let f(u) = u f(u - 1); print 1", "circular", "itself"),
    ("x' = y'; y' = x'", "circular", "itself"), ("x' = -x; y' = x; init y = x", "not-constant", "x(0)"),
    ("x' = -x; assume x > 1", "not-constant", "on"), ("x' = eq(x) - x", "bad-call", "eq"),
    ("x' = -x(t + 1)", "delay", "delay"), ("let f(t) = x(t); x' = f(t - 1)", "delay", "delay"),
    ("x' = x % 2", "unexpected-character", "mod"), ("x' = x\U0001F600", "unexpected-character", "\U0001F600"),
    ("model m { x' = -x", "unmatched-bracket", "}"), ("let f(u) = u + zz; print 1", "undeclared-name", "zz"),
    ("N[i in 1..3]' = N[i - 1]", "bad-index", "0"), ("N[i in 1..3]' = N", "bad-index", "N[1]"),
    ("N[i in 1..3]' = N[i/2]", "bad-index", "0.5"), ("N[i in 2..3]' = 1", "no-equation", "N[1]"),
    ("N[i in 1..3]' = if N[1] > 0 then N[i + 1] else 0", "bad-index", "4"),
    ("param n; N[i in 1..n]' = 1", "needs-value", "size"), ("A[1..2, 1..2] = [1, 2]; print 1", "wrong-size", "list"),
])
def test_mistake(pop, script, code, words):
    [error] = errors(pop, script)
    assert error["code"] == code
    assert words in f"{error['message']} {error['help']}"


def test_every_syntax_error_is_reported_before_anything_runs(pop):
    output = pop.json("print 1\nx' = (1 - x\ny' = 2 * * y\nz' = z +\nw' = 1/2 w\nprint 2")
    assert output["results"] == []
    assert [(d["line"], d["column"]) for d in output["diagnostics"]] == [(2, 6), (3, 10), (4, 8), (5, 6)]


def test_every_undeclared_name_is_reported_once(pop):
    found = errors(pop, "x' = a x - b x y\ny' = b x y - c y\nequilibria")
    assert [(d["line"], d["column"]) for d in found] == [(1, 6), (1, 12), (2, 14)]


@pytest.mark.parametrize("script, value", [
    ("K = r/δ; r = 6; δ = 2; print K with r = 8", 4),
    ("K = r/δ; r = 6; δ = 2; print K with K = 5", 5),
    ("param r = 6, K = r/2; print K with r = 8", 4),
    ("param k = 3; print k with k = 2 k", 6),
    ("param u = 10; let f(u) = u^2; print f(3)", 9),
    ("param exp = 2; print exp(3) + ivlev(0, 1, 1)", 6),
    ("param state = 1, print = 2, model = 3; check = 4; print state + print + model + check", 10),
    ("symbolic = 5; use' = 1; init(0) = 2; init' = 0; print symbolic + use' + init(0)", 8),
    ("let sinc(u) = if u == 0 then 1 else sin(u)/u; print sinc(0)", 1),
    ("let f(u) = u^3; let g(u) = diff(f(u), u); print g(1 + 1)", 12),
    ("param r = (1 +\n# a comment\n 2)\n\n  * 2,\n s = 1\nprint r + s", 7),
    ("param r = [1, 2, 3]; r[2] = 10; print sum(r[i] for i in 1..3)", 14),
    ("param n = 2, r[1..n] = [1, 2]; print sum(r[i] for i in 1..n) with n = 3, r = [1, 2, 4]", 7),
    ("param i = 100; let c = i; print sum(i + c for i in 1..2)", 203),
    ("N[i in 1..3]' = i - N[i]; let V = sum(eq(N[j]) for j in 1..3); print V", 6),
    ("N[i in 1..3]' = -i N[i]; print sum(diff(N[i]', N[i]) for i in 1..3)", -6),
])
def test_declarations(pop, script, value):
    assert pop.result(script)["value"] == pytest.approx(value)


def test_signs_of_parameters(pop):
    script = "param a, b : real, c = 1, d : real = 1, f = -1, g\nx' = -x\n"
    script += "".join(f"symbolic check {name} > 0\n" for name in "abcdfg")
    verdicts = [result["verdict"] for result in pop.json(script)["results"]]
    assert verdicts == ["refuted", "refuted", "proved", "refuted", "refuted", "proved"]


def test_an_equation_follows_a_swept_initial_value(pop):
    runs = pop.result("x' = x(0)\ninit x = 1\nsimulate to 1 for x(0) in [2, 3]")["runs"]
    assert [run["final"]["x"] for run in runs] == pytest.approx([4, 6])


def test_age_classes_have_their_own_equations(pop):
    script = """param n = 3, f[1..n] = [0, 2, 3], s = 0.5
        N[1](t+1) = sum(f[j] N[j] for j in 1..n)
        N[i in 2..n](t+1) = s N[i - 1]
        init N = [8, 4, 2]
        simulate to 2"""
    assert pop.result(script)["final"] == pytest.approx({"N[1]": 14, "N[2]": 7, "N[3]": 2})


def test_warnings(pop):
    assert warnings(pop, "r = 1; r = 2; print r") == ["replaced"]
    assert warnings(pop, "r = 1; print r; r = 2; print r") == []
    assert warnings(pop, "param E = 1; x' = 2E-1 - x; print x'; print x'") == ["number-or-name"]
    assert warnings(pop, "param E = 1, s = 2E-1; x' = 2e-1 - x; print x'") == []
    assert warnings(pop, "param c = 2, d = 1; assume c > d; print c with d = 3") == ["broken-assumption"]


CLEAN = "# Modèle – lièvres\nparam é = 2\nlièvres' = é - lièvres\nequilibria\n"


@pytest.mark.parametrize("content", [
    CLEAN.encode("utf-8-sig"), CLEAN.encode("utf-16"), CLEAN.encode("utf-16-le"), CLEAN.encode("utf-16-be"),
    CLEAN.encode("utf-32"), CLEAN.replace("'", "’").encode("cp1252"), CLEAN.replace("\n", "\r\n").encode(),
    CLEAN.replace("\n", "\r").encode(), CLEAN.replace(" ", "\t").encode(), CLEAN.replace(" ", "\u00a0").encode(),
    unicodedata.normalize("NFD", CLEAN).encode(), CLEAN.rstrip().encode(),
], ids=range(12))
def test_files_as_people_save_them(pop, content):
    (pop.folder / "clean.pop").write_text(CLEAN, encoding="utf-8")
    (pop.folder / "saved.pop").write_bytes(content)
    run = pop.run("saved.pop", "--json")
    assert (run.returncode, run.stdout) == (0, pop.run("clean.pop", "--json").stdout)


def test_a_binary_file_is_named_as_one(pop):
    (pop.folder / "model.pop").write_bytes(bytes(range(256)))
    run = pop.run("model.pop")
    assert run.returncode != 0 and "binary" in run.stderr


def test_functions_that_call_each_other_are_both_named(pop):
    found = errors(pop, "let f(u) = g(u)\nlet g(u) = f(u)\nprint 1")
    assert [(d["code"], d["line"]) for d in found] == [("circular", 1), ("circular", 2)]


@pytest.mark.parametrize("claim", [
    "x/x > 0", "exp(ln(x)) + 1 > x", "sqrt(x)^2 = x", "1/x = 1/x", "q > 0", "holds", "f(x) > 0", "x^-1*x > 0",
    "0 asin(x - 1) < 1", "(if x < 1 then x/x else 1) > 0", "sum(x^j/x^j for j in 1..2) > 0", "x'/x < 0",
])
def test_a_gap_that_cancels_still_counts_in_a_claim(pop, claim):
    model = "state x : real\nx' = -x\nlet q = x/x, holds = x/x > 0, f(u) = u/u\n"
    assert pop.result(model + f"check {claim}")["verdict"] == "refuted"
    assert pop.result(model + f"check {claim} on 0 < x < 2")["verdict"] == "proved"
