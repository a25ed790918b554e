"""Short runs of the attacks in tests/soundness; scripts/soundness makes a long one."""
import sys
from collections import Counter

import numpy as np
import pytest
from conftest import BINARY, ROOT

sys.path.insert(0, str(ROOT / "tests" / "soundness"))
import attacks  # noqa: E402
import campaign  # noqa: E402
import claims  # noqa: E402
from models import Model  # noqa: E402
from orbits import Instance  # noqa: E402


def test_no_verdict_on_random_models_is_false():
    complaints = []
    _, _, tally = campaign.campaign(BINARY, range(20, 45), 20, complaints.append)
    assert not complaints, "\n".join(complaints)
    assert campaign.decided_share(tally) > 0.7
    assert all(tally[verb, "proved"] for verb in ("check", "dulac", "invariant", "bounded", "lyapunov", "global"))


def test_no_verdict_on_random_inequalities_is_false(pop):
    with np.errstate(all="ignore"):
        questions = [claims.question(seed) for seed in range(100)]
        script = "\n".join(claims.DECLARATIONS + [f"check {c} on {claims.written(region)}" for c, region in questions])
        results = pop.json(script)["results"]
        assert len(results) == len(questions)
        for (claim, region), result in zip(questions, results):
            claims.attack(claim, region, result)
    verdicts = Counter(result["verdict"] for result in results)
    assert verdicts["proved"] > 20 and verdicts["refuted"] > 20


def planted(rates):
    model = Model(0)
    model.rates, model.is_map, model.symbolic = rates, False, False
    return Instance(model, {})


CYCLING = {"x": "x*(1 - x/3) - x*y/(1 + x)", "y": "y*(x/(1 + x) - 0.3)"}
GROWING = {"x": "x*(1 - x + 2*y)", "y": "y*(1 + 2*x - y)"}
BISTABLE = {"x": "x*(1 - x - 2*y)", "y": "y*(1 - 2*x - y)"}
FOCUS = np.array([3 / 7, 60 / 49])


@pytest.mark.parametrize("rates, question, result", [
    (CYCLING, campaign.Question("check", "x < 1e6"), {}),
    (CYCLING, campaign.Question("dulac"), {"function": "1/(x*y)"}),
    (CYCLING, campaign.Question("integral"), {"function": "x + y"}),
    (CYCLING, campaign.Question("invariant", region="y <= 5"), {}),
    (CYCLING, campaign.Question("theorems"), {"cycles": "none"}),
    (CYCLING, campaign.Question("global", centre=FOCUS), {}),
    (CYCLING, campaign.Question("lyapunov", "V", centre=FOCUS), {"function": "(x - eq(x))^2", "conclusion": "stable"}),
    (CYCLING, campaign.Question("bounded"), {"region": "x + y <= 1"}),
    (GROWING, campaign.Question("bounded"), {}),
    (BISTABLE, campaign.Question("global", centre=np.array([1.0, 0.0])), {}),
    (BISTABLE, campaign.Question("theorems"), {"cycles": "at least one"}),
])
def test_the_attacks_catch_a_false_proof(rates, question, result):
    with np.errstate(all="ignore"), pytest.raises(attacks.FalseVerdict):
        getattr(attacks, f"proved_{question.verb}")(planted(rates), question, result)
