"""What the proof commands print, and how they treat facts that cannot hold."""
import pytest

PREDATION = "param r, K, a, c, d\nN' = r N (1 - N/K) - a N P\nP' = P (c N - d)\n"
# Positive, but beyond the algebraic steps.
NEEDS_SOLVER = "state x, y : real\nx' = 0; y' = 0\ncheck x^4 + y^4 - 3 x^2 y + x y^3 - x + 30 > 0\n"


def error_codes(pop, script):
    output = pop.json(script)
    assert not output["results"]
    return [d["code"] for d in output["diagnostics"] if d["severity"] == "error"]


@pytest.mark.parametrize("command", ["check N < 0", "dulac", "integral", "invariant", "bounded"])
@pytest.mark.parametrize("assumption", ["r > K, K > 2 r", "r < 0", "r^2 + K^2 < r K", "exp(r) < r"])
def test_contradictory_assumptions_prove_nothing(pop, command, assumption):
    assert error_codes(pop, f"{PREDATION}assume {assumption}\n{command}") == ["contradictory-assumptions"]


@pytest.mark.parametrize("region", ["N < 0", "N > 2 K and N < K", "N^2 + P^2 < 1 and N + P > 2", "ln(N) > N"])
def test_an_empty_region_proves_nothing(pop, region):
    assert error_codes(pop, f"{PREDATION}check P < 0 on {region}") == ["empty-region"]


def test_a_step_that_rests_on_the_solver_says_so(pop):
    assert "Z3" in pop.text(NEEDS_SOLVER)
    assert pop.result(NEEDS_SOLVER)["verdict"] == "proved"
    assert "Z3" not in pop.text(PREDATION + "dulac\nbounded")


def test_a_square_is_shown(pop):
    assert "r (K - 2 N)^2/(4 K)" in pop.text(PREDATION + "check r N (1 - N/K) <= r K/4")


def test_an_irrational_witness_is_exact(pop):
    assert pop.result("x' = 0\ncheck (x^2 - 2)^2 > 0")["exact_witness"] == {"x": "sqrt(2)"}


def test_a_failed_search_names_its_families(pop):
    result = pop.result("x' = x (1 - y)\ny' = y (x - 1)\ndulac")
    assert result["verdict"] == "unknown" and "powers of x, y" in result["reason"]


def test_both_witnesses_of_a_sign_change_share_their_parameters(pop):
    first, second = pop.result(PREDATION + "dulac 1")["witnesses"]
    assert all(first[name] == second[name] for name in "rKacd")


def test_the_argument_is_in_french(pop):
    text = pop.text(PREDATION + "dulac\nbounded\ninvariant", "--lang", "fr")
    assert "critère de Dulac" in text and "bornée" in text and "region" not in text


def test_time_has_no_place_in_a_theorem(pop):
    assert error_codes(pop, PREDATION + "dulac exp(t)") == ["not-autonomous"]
    assert error_codes(pop, "x' = sin(t) - x\ninvariant") == ["not-autonomous"]
