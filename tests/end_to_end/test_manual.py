"""Every example runs: the files in examples/, and the `pop` blocks of the README and the manual.

A block marked `pop fails` must fail. A `text` block straight after one is its output; a line `…` skips any lines.
"""
import re
import shutil
import subprocess

import pytest
from conftest import ROOT

BLOCK = re.compile(r"^(`{3,})([^\n]*)\n(.*?)^\1$(?:\n+```text\n(.*?)^```$)?", re.MULTILINE | re.DOTALL)
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks():
    for page in PAGES:
        text = page.read_text(encoding="utf-8")
        for block in BLOCK.finditer(text):
            if block[2] in ("pop", "pop fails"):
                line = text.count("\n", 0, block.start()) + 1
                yield pytest.param(block[3], block[2] == "pop fails", block[4], id=f"{page.name}:{line}")


def lines(text):
    return [" ".join(line.split()) for line in text.splitlines() if line.strip()]


@pytest.mark.parametrize("script, fails, shown", blocks())
def test_block(pop, script, fails, shown):
    shutil.copytree(ROOT / "examples", pop.folder, dirs_exist_ok=True)
    (pop.folder / "model.pop").write_text(script, encoding="utf-8")
    run = pop.run("model.pop")
    assert run.returncode == (1 if fails else 0), run.stderr
    if shown:
        pattern = "".join("(?:.*\n)*?" if line == "…" else re.escape(line) + "\n" for line in lines(shown))
        assert re.search(f"^{pattern}", "\n".join(lines(run.stdout + run.stderr)) + "\n", re.MULTILINE), run.stdout


@pytest.mark.parametrize("example", sorted((ROOT / "examples").rglob("*.pop")), ids=lambda path: path.stem)
def test_example(pop, example):
    shutil.copytree(ROOT / "examples", pop.folder, dirs_exist_ok=True)
    run = pop.run(example.relative_to(ROOT / "examples"))
    assert (run.returncode, run.stderr) == (0, "")
    assert run.stdout


@pytest.mark.parametrize("page", PAGES, ids=lambda path: path.name)
def test_links_lead_somewhere(page):
    prose = BLOCK.sub("", page.read_text(encoding="utf-8"))
    targets = re.findall(r"\]\((?!https?:|#)([^)#\s]+)", re.sub(r"`[^`\n]*`", "", prose))
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_every_sentence_has_its_french():
    run = subprocess.run([ROOT / "scripts/translations"], capture_output=True, encoding="utf-8", check=False)
    assert (run.returncode, run.stdout) == (0, "")
