"""Scripts with their expected results in comments; tests/conformance/check.py describes the format."""
import importlib.util

import pytest
from conftest import BINARY, ROOT

specification = importlib.util.spec_from_file_location("check", ROOT / "tests/conformance/check.py")
check = importlib.util.module_from_spec(specification)
specification.loader.exec_module(check)

CASES = sorted([*(ROOT / "tests/conformance").rglob("*.pop"), *(ROOT / "tests/end_to_end/cases").rglob("*.pop")])


@pytest.mark.parametrize("case", CASES, ids=lambda case: f"{case.parent.name}/{case.stem}")
def test_case(case, monkeypatch):
    monkeypatch.setenv("LC_ALL", "C.UTF-8")
    monkeypatch.setenv("LANGUAGE", "")
    assert check.expectations(case.read_text(encoding="utf-8"))
    assert list(check.failures(BINARY, case)) == []
