"""Asks Pop every proof command about random models, and attacks each verdict."""
import argparse
import contextlib
import json
import os
import subprocess
import sys
from collections import Counter
from dataclasses import dataclass

import attacks
import numpy as np
from models import Model
from orbits import Instance

# A model need not have the equilibrium that was guessed.
EXPECTED_ERRORS = {"no-equilibrium", "ambiguous-equilibrium", "not-applicable", "out-of-time"}


@dataclass
class Question:
    verb: str
    subject: str = ""
    region: str = ""
    centre: np.ndarray | None = None

    def text(self, model):
        pairs = [] if self.centre is None else [f"{x} = {value:.9g}" for x, value in zip(model.rates, self.centre)]
        at = " at " * bool(pairs) + ", ".join(pairs)
        return f"{'symbolic ' * model.symbolic}{self.verb} {self.subject}{' on ' * bool(self.region)}{self.region}{at}"


def questions_about(model, instance):
    questions = [*(Question("check", claim) for claim in model.claims), Question("invariant"),
                 Question("invariant", region=model.box), Question("bounded"), Question("integral")]
    if model.random.random() < 0.3:
        questions.append(Question("integral", "x + y - ln(x*y)"))
    if len(model.rates) == 2 and not model.is_map:
        given = model.random.choice(["1/(x*y)", "1/y", "(1 + x)/(x*y^2)", "x - y"])
        questions += [Question("dulac"), Question("dulac", given), Question("theorems")]
    ends = instance.orbit(instance.starts[0]).part(0.8, 1)
    guesses = [ends.mean(axis=0), instance.starts[0]] if len(ends) else [instance.starts[0]]
    found = [instance.equilibrium_near(guess) for guess in guesses[::model.random.choice([1, 1, -1])]]
    if (centre := next((point for point in found if point is not None), None)) is not None:
        questions += [Question("lyapunov", centre=centre), Question("global", centre=centre)]
        if model.random.random() < 0.3:
            wells = (f"{x} - eq({x}) - eq({x})*ln({x}/eq({x}))" if v else x for x, v in zip(model.rates, centre))
            questions.append(Question("lyapunov", " + ".join(wells), centre=centre))
    return questions


def answers(binary, model, questions, seconds):
    """A result or None for each question. An error ends a script, so the rest go into another."""
    results = []
    while len(results) < len(questions):
        script = "\n".join(model.declarations() + [q.text(model) for q in questions[len(results):]])
        run = subprocess.run([binary, "run", "-", "--json", "--timeout", str(seconds)], input=script, text=True,
                             capture_output=True, timeout=10 * seconds + 30, check=False)
        attacks.expect(run.returncode in (0, 1), f"exit status {run.returncode}: {run.stderr}\n{script}")
        output = json.loads(run.stdout)
        results += output["results"]
        for error in (d for d in output["diagnostics"] if d["severity"] == "error"):
            attacks.expect(error["code"] in EXPECTED_ERRORS, f"{error['message']}\n{script}")
            results.append(None)
    return results


def instances_of(model):
    """A symbolic verdict is attacked at other values of the parameters too."""
    others = [{name: f"{float(value) * 10 ** model.random.uniform(-spread, spread):.3g}"
               for name, value in model.values.items()} for spread in (0.3, 1) if model.symbolic]
    return [Instance(model, values) for values in (model.values, *others)]


def verdict_of(result):
    if result is None:
        return "unknown"
    return result.get("verdict") or ("unknown" if result["cycles"] == "unknown" else "proved")


def examine(binary, seed, seconds, tally):
    """Yields a complaint for each false verdict about the model with this seed."""
    model = Model(seed)
    instances = instances_of(model)
    questions = questions_about(model, instances[0])
    try:
        results = answers(binary, model, questions, seconds)
    except (attacks.FalseVerdict, subprocess.TimeoutExpired) as failure:
        yield f"seed {seed}: {failure}"
        return
    for question, result in zip(questions, results):
        verdict = verdict_of(result)
        tally[question.verb, verdict] += 1
        try:
            if verdict == "proved":
                for instance in instances:
                    getattr(attacks, f"proved_{question.verb}")(instance, question, result)
            elif verdict == "refuted":
                getattr(attacks, f"refuted_{question.verb}")(model, question, result)
        except (attacks.FalseVerdict, ArithmeticError, KeyError, NameError, SyntaxError) as failure:
            yield "\n".join([f"seed {seed}: {verdict}, but {failure!r}", *model.declarations(), question.text(model)])


def campaign(binary, seeds, seconds, report=print):
    """Returns the number of models, of complaints, and of each verdict of each command. Ctrl-C ends it early."""
    tally, models, complaints = Counter(), 0, 0
    with np.errstate(all="ignore"), contextlib.suppress(KeyboardInterrupt):
        for seed in seeds:
            own = Counter()
            for complaint in examine(binary, seed, seconds, own):
                complaints += 1
                report(complaint)
            tally += own
            models += 1
    return models, complaints, tally


def decided_share(tally):
    return sum(count for (_, verdict), count in tally.items() if verdict != "unknown") / max(1, sum(tally.values()))


def main():
    parser = argparse.ArgumentParser(prog="scripts/soundness", description=__doc__)
    parser.add_argument("binary", help=argparse.SUPPRESS)
    parser.add_argument("--models", type=int, default=2000, help="how many (default: 2000)")
    parser.add_argument("--seed", type=int, default=0, help="of the first model (default: 0)")
    parser.add_argument("--timeout", type=float, default=10, help="seconds for one model's commands (default: 10)")
    options = parser.parse_args()
    # LSODA writes its warnings to the first file descriptor, and has no switch to stop it.
    sys.stdout = os.fdopen(os.dup(1), "w")
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
    seeds = range(options.seed, options.seed + options.models)
    models, complaints, tally = campaign(options.binary, seeds, options.timeout, lambda text: print(text, flush=True))
    verdicts = ("proved", "refuted", "unknown")
    print(f"{'':10}" + "".join(f"{verdict:>9}" for verdict in verdicts))
    for verb in sorted({verb for verb, _ in tally}):
        print(f"{verb:10}" + "".join(f"{tally[verb, verdict]:9}" for verdict in verdicts))
    print(f"{models} models, {sum(tally.values())} questions, {decided_share(tally):.1%} decided, {complaints} false")
    return 1 if complaints else 0


if __name__ == "__main__":
    sys.exit(main())
