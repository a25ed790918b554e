"""A folder includes only those before it."""
import re

from conftest import ROOT

LAYERS = ["support", "syntax", "symbolic", "model", "jit", "proof", "numeric", "analysis", "report", "interpreter",
          "frontend"]


def includes():
    for top in ("compiler", "runtime"):
        for path in (ROOT / top).rglob("*.[ch]pp"):
            for header in re.findall(r'^#include "(\w+/[^"]+)"', path.read_text(encoding="utf-8"), re.MULTILINE):
                yield path.relative_to(ROOT / top), header


def test_data_flows_one_way():
    assert [(str(path), header) for path, header in includes()
            if LAYERS.index(header.split("/")[0]) > LAYERS.index(path.parts[0])] == []


def test_only_the_provers_make_proofs():
    assert {path.parts[0] for path, header in includes() if header == "proof/certifier.hpp"} == {"proof"}
