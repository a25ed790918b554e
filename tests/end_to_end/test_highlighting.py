"""The TextMate grammar knows the words of Pop.g4 and the commands of the program, and colours nothing else as one."""
import json
import re

import pytest
from conftest import ROOT

GRAMMAR = json.loads((ROOT / "grammar/pop.tmLanguage.json").read_text(encoding="utf-8"))
RULES = [GRAMMAR["repository"][pattern["include"][1:]] for pattern in GRAMMAR["patterns"]]
KEYWORDS = re.findall(r"^[A-Z]+ : '([a-z]+)' ;", (ROOT / "grammar/Pop.g4").read_text(encoding="utf-8"), re.MULTILINE)


def scopes(line):
    """Each coloured piece and its scope. As in an editor, the earliest match wins, and then the first rule."""
    found, position = {}, 0
    while matches := [(m, rule) for rule in RULES if (m := re.compile(rule["match"]).search(line, position))]:
        match, rule = min(matches, key=lambda pair: pair[0].start())
        for group, capture in rule.get("captures", {"0": rule}).items():
            found[match[int(group)]] = capture["name"]
        position = match.end()
    return found


def is_keyword(scope):
    return scope.startswith(("keyword.", "storage."))


def test_the_keywords_are_those_of_the_grammar():
    listed = {word for name in ("declaration", "clause", "logic")
              for word in re.findall(r"(?<!\\)\b[a-z]{2,}", GRAMMAR["repository"][name]["match"])}
    assert listed | {"symbolic"} == set(KEYWORDS)
    assert all(is_keyword(scopes(f"{word} print")[word]) for word in KEYWORDS)


def test_every_command_is_a_keyword():
    source = "".join(path.read_text(encoding="utf-8") for path in (ROOT / "runtime/interpreter/commands").glob("*.cpp"))
    verbs = re.findall(r'\.verb = "([a-z ]+)"', source)
    assert "equilibria" in verbs
    assert [verb for verb in verbs if not is_keyword(scopes(f"symbolic {verb} x").get(verb, ""))] == []


@pytest.mark.parametrize("line, piece, scope", [
    ("state = 1", "state", "variable.other"), ("orbit' = 1", "orbit'", "entity.name"),
    ("x' = total + model", "model", "variable.other"), ("x' = total", "total", "variable.other"),
    ("σ1 = 2e-3 # to do", "2e-3", "constant.numeric"), ("σ1 = 1 # to do", "# to do", "comment"),
    ('print 1 into "a # b"', '"a # b"', "string"), ("x' = 2exp(t)", "exp", "support.function"),
    ("a = 1; param b : real", "param", "storage"), ("param r[1..n]", "..", "keyword.operator"),
])
def test_scope(line, piece, scope):
    assert scopes(line)[piece].startswith(scope)
