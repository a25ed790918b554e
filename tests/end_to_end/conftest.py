"""Runs the built program as a user would. POP names the binary; the default is build/pop."""
import json
import os
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
BINARY = Path(os.environ.get("POP", ROOT / "build" / "pop")).resolve()


class Pop:
    """The program, working in a scratch folder."""

    root = ROOT
    binary = BINARY

    def __init__(self, folder):
        self.folder = folder
        self.environment = os.environ | {"LC_ALL": "C.UTF-8", "LANGUAGE": "", "HOME": str(folder)}

    def run(self, *arguments, stdin="", env=None, timeout=120):
        return subprocess.run([BINARY, *map(str, arguments)], cwd=self.folder, input=stdin, capture_output=True,
                              encoding="utf-8", env=self.environment | (env or {}), timeout=timeout, check=False)

    def json(self, script, *arguments):
        return json.loads(self.run("run", "-", "--json", *arguments, stdin=script).stdout)

    def result(self, script, *arguments):
        """The last result of a script that must run without an error."""
        output = self.json(script, *arguments)
        assert not [d for d in output["diagnostics"] if d["severity"] == "error"]
        return output["results"][-1]

    def text(self, script, *arguments):
        run = self.run("run", "-", *arguments, stdin=script)
        assert run.returncode == 0, run.stderr
        return run.stdout


@pytest.fixture
def pop(tmp_path):
    return Pop(tmp_path)
