"""The error index covers the source, its examples are true, and the manual's page is written from it."""
import re
import subprocess

import pytest
from conftest import ROOT

SECTIONS = [section for file in sorted((ROOT / "runtime/report/errors").glob("*.md"))
            for section in re.split(r"^## ", file.read_text(encoding="utf-8"), flags=re.MULTILINE)[1:]]
CODES = [section.split("\n")[0] for section in SECTIONS]
EXAMPLES = {code: example for code, section in zip(CODES, SECTIONS)
            for example in re.findall(r"```pop\n(.*?)```", section, re.DOTALL)}
SOURCE = "".join(path.read_text(encoding="utf-8") for folder in ("compiler", "runtime")
                 for path in (ROOT / folder).rglob("*.[ch]pp"))


def test_the_page_is_current():
    page = subprocess.run([ROOT / "scripts/error-index"], capture_output=True, encoding="utf-8", check=True).stdout
    assert (ROOT / "docs/errors.md").read_text(encoding="utf-8") == page, "run scripts/error-index > docs/errors.md"


def test_every_code_in_the_source_has_one_entry():
    used = set(re.findall(r'(?:\b(?:fail|warning)\(|\{(?=\s*"[a-z-]+",\s*phrase\(.*span))\s*"([a-z-]+)",', SOURCE))
    assert {"syntax", "replaced"} <= used
    assert {code: CODES.count(code) for code in used | set(CODES) if CODES.count(code) != 1} == {}


def test_every_entry_is_used():
    assert [code for code in CODES if f'"{code}"' not in SOURCE] == []


@pytest.mark.parametrize("code", EXAMPLES)
def test_example_gets_its_code(pop, code):
    assert code in [diagnostic["code"] for diagnostic in pop.json(EXAMPLES[code])["diagnostics"]]


def test_explain_shows_every_entry(pop):
    for code, section in zip(CODES, SECTIONS):
        run = pop.run("explain", code)
        opening = re.findall(r"\w+", section.split("\n")[2])[:5]
        assert run.returncode == 0 and " ".join(opening) in " ".join(re.findall(r"\w+", run.stdout))
