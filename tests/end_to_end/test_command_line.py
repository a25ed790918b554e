"""Flags, exit statuses, languages and help."""
import json
import re
import subprocess

import pytest
from conftest import ROOT

LOGISTIC = "param r = 0.5, K = 10\nN' = r N (1 - N/K)\ninit N = 1\n"
ENDLESS = "state x, y : real\nx' = y\ny' = -x\ninit x = 1, y = 0\nsimulate to 1e13\n"


def test_a_file_a_text_and_standard_input_agree(pop):
    script = LOGISTIC + "equilibria"
    (pop.folder / "m.pop").write_text(script)
    runs = [pop.run("m.pop"), pop.run("run", "m.pop"), pop.run("-e", script), pop.run("run", "-", stdin=script)]
    assert {(run.returncode, run.stdout) for run in runs} == {(0, runs[0].stdout)}
    assert "asymptotically stable" in runs[0].stdout


@pytest.mark.parametrize("arguments, word", [
    (["--jsno", "m.pop"], "--json"), (["missing.pop"], "no such file"), (["run"], "needs an argument"),
    (["m.pop", "m.pop"], "too many"), (["m.pop", "--timeout"], "needs a value"),
    (["m.pop", "--timeout", "-1"], "positive"),
    (["m.pop", "--threads", "0"], "whole number"), (["m.pop", "--shard", "0/4"], "from 1"), (["."], "folder"),
    (["m.pop", "--lang", "de"], "`fr`"), (["m.pop", "--format", "doc"], "latex"), (["modls"], "pop models"),
    (["m.pop", "--set", "k=1"], "`K`"), (["m.pop", "--set", "K"], "--set"), (["m.pop", "--student"], "does not go"),
    (["help", "simulat"], "simulate"), (["explain", "sintax"], "syntax"), (["kernel", "remove"], "install"),
    (["watch", "missing.pop"], "no such file"), (["convert", "m.pop", "-o", "m.txt"], ".ode")])
def test_a_wrong_call_exits_with_2(pop, arguments, word):
    (pop.folder / "m.pop").write_text(LOGISTIC + "print K")
    run = pop.run(*arguments)
    assert (run.returncode, run.stdout) == (2, "")
    assert word in run.stderr


@pytest.mark.parametrize("arguments", [["missing.pop"], ["--bogus"], ["-e", "print ("], ["-e", ""], ["\udcff.pop"]])
def test_json_is_one_object_whatever_happens(pop, arguments):
    run = pop.run(*arguments, "--json")
    output = json.loads(run.stdout)
    assert (output["schema"], output["results"], run.stderr) == (1, [], "")
    assert {"severity", "code", "line", "column", "message", "help"} <= set(output["diagnostics"][0])


def test_a_diagnostic_marks_its_span_in_columns(pop):
    run = pop.run("-e", "param σ = 1\nN' = σ N - death N")
    assert run.returncode == 1
    assert run.stderr.splitlines()[:3] == ["-e:2:12: error[undeclared-name]: `death` is not declared",
                                           "  2 | N' = σ N - death N", "    |            ^^^^^"]


@pytest.mark.parametrize("command, status", [
    ("check N^2 + 1 > N", 0), ("check N < K", 3), ("check N + r > 1 for r in [2, 0.5]", 3), ("print K", 0)])
def test_strict(pop, command, status):
    assert pop.run("-e", LOGISTIC + command, "--strict").returncode == status
    assert pop.run("-e", LOGISTIC + command).returncode == 0


def test_set_outranks_declarations_but_not_with(pop):
    script = LOGISTIC + "print K\nK = 3\nprint K\nprint K with K = 4\nprint N(0) r"
    output = pop.json(script, "--set", "K=2^3", "--set", "N(0)=6, r=-1")
    assert [result["value"] for result in output["results"]] == [8, 8, 4, -6]


def test_timeout_keeps_the_earlier_results(pop):
    output = pop.json("print 7\n" + ENDLESS + "print 8", "--timeout", "1")
    assert [result["value"] for result in output["results"]] == [7]
    assert [(d["code"], d["line"]) for d in output["diagnostics"]] == [("out-of-time", 6)]


@pytest.mark.parametrize("arguments, environment, french", [
    (["--lang", "fr"], {}, True), ([], {"LC_ALL": "fr_CA.UTF-8"}, True), (["--lang", "en"], {"LC_ALL": "fr_FR"}, False),
    ([], {"LC_ALL": "", "LC_MESSAGES": "", "LANG": "fr_FR.UTF-8"}, True), ([], {"LC_ALL": "de_DE.UTF-8"}, False),
    ([], {"LC_ALL": "de_DE.UTF-8", "LANGUAGE": "de:fr"}, True)])
def test_language(pop, arguments, environment, french):
    script = LOGISTIC + "equilibria\nsimulate to 1\nuse nothing"
    run = pop.run("-e", script, *arguments, env=environment)
    assert ("asymptotiquement" in run.stdout, "erreur" in run.stderr) == (french, french)
    output = json.loads(pop.run("-e", script, "--json", *arguments, env=environment).stdout)
    assert output["results"] == pop.json(script)["results"]


def test_text_cannot_drive_the_terminal(pop):
    run = pop.run("-e", "print zz # \x1b[2J " + "and so on " * 100)
    assert run.returncode == 1 and "\x1b" not in run.stderr and len(run.stderr) < 500


@pytest.mark.parametrize("form, start", [("html", "<!doctype html"), ("latex", "\\documentclass"), ("markdown", "#")])
def test_formats(pop, form, start):
    (pop.folder / "m.pop").write_text(LOGISTIC + "equilibria\nplot rate")
    text = pop.run("m.pop", "--format", form).stdout
    assert start in text[:200].lower()
    assert form == "html" or (pop.folder / re.search(r"m-figures/1\.\w+", text)[0]).exists()


def test_help_on_every_topic(pop):
    topics = pop.run("complete", "help", "").stdout.split()
    assert {"simulate", "param", "for", "lotka_volterra", "logistic", "exp"} <= set(topics)
    run = pop.run(stdin="".join(f"help {topic}\n" for topic in topics))
    assert run.stderr == ""
    assert max(map(len, pop.run("help").stdout.splitlines())) <= 100


def test_help_on_a_model(pop):
    english, french = (pop.run("help", "competition", "--lang", language).stdout for language in ("en", "fr"))
    assert "N1' = r1 N1" in english and "carrying capacity of species 1" in english and "Gause (1934)" in english
    assert "capacité limite" in french and "carrying" not in french and "Gause (1934)" in french
    models = json.loads(pop.run("models", "--json").stdout)["models"]
    library = "".join(path.read_text() for path in (ROOT / "stdlib/models").iterdir())
    assert len(models) == library.count("\nmodel ")


def test_the_manuals_name_every_call_and_flag(pop):
    words = re.findall(r"--[a-z]+|(?<=^  )pop [a-z]+", pop.run("help").stdout, re.MULTILINE)
    manual = subprocess.run(["groff", "-man", "-ww", "-Tascii", "-P-cbou", ROOT / "docs/pop.1"], capture_output=True,
                            text=True, check=True)
    assert len(words) > 20 and manual.stderr == ""
    for page in manual.stdout, (ROOT / "docs/command-line.md").read_text():
        assert [word for word in words if word not in page] == []


@pytest.mark.parametrize("typed, expected", [
    ("mo", ["models"]), ("m.pop --s", ["--set", "--strict", "--shard", "--sandbox"]), ("m.pop --lang f", ["fr"]),
    ("help lotka", ["lotka_volterra"]), ("watch m", [])])
def test_completion_in_bash(pop, typed, expected):
    script = 'source "$1"; COMP_WORDS=("${@:2}"); COMP_CWORD=$(($# - 2)); _pop "$2" "${@: -1}"; echo "${COMPREPLY[@]}"'
    run = subprocess.run(["bash", "-c", script, "-", ROOT / "runtime/frontend/shell/pop.bash", pop.binary,
                          *typed.split()],
                         cwd=pop.folder, capture_output=True, text=True, check=True)
    assert run.stdout.split() == expected


def test_version(pop):
    assert re.fullmatch(r"pop \d+\.\d+\.\d+\n", pop.run("--version").stdout)


def test_the_command_reference_follows_the_table(pop):
    run = subprocess.run([ROOT / "scripts/command-reference", "--check"], capture_output=True, text=True, check=False)
    assert (run.returncode, run.stdout) == (0, "")
    answers = (ROOT / "docs/commands.md").read_text().partition("<!--")[0]
    for command in json.loads(pop.run("help", "--json").stdout)["commands"]:
        assert command["verb"] in command["example"]
        assert f"`{command['verb'].split()[0]}`" in answers
