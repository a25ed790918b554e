"""The kernel, installed by `pop kernel install` and driven by Jupyter's own client."""
import base64
import os
import subprocess

import pytest
from conftest import BINARY
from jupyter_client import KernelManager
from jupyter_client.kernelspec import KernelSpecManager


class Notebook:
    def __init__(self, folder, *flags):
        subprocess.run([BINARY, "kernel", "install", *flags], env=os.environ | {"JUPYTER_DATA_DIR": str(folder)},
                       check=True)
        self.manager = KernelManager(kernel_name="pop", connection_file=str(folder / "connection.json"),
                                     kernel_spec_manager=KernelSpecManager(kernel_dirs=[str(folder / "kernels")]))
        self.manager.start_kernel(cwd=folder)
        self.client = self.manager.blocking_client()

    def __enter__(self):
        self.client.start_channels()
        self.client.wait_for_ready(60)
        return self

    def __exit__(self, *_):
        self.client.stop_channels()
        self.manager.shutdown_kernel()

    def run(self, cell, on_display=lambda: None):
        """The reply, and the contents of the cell's outputs."""
        outputs = []

        def collect(message):
            if message["msg_type"] in ("display_data", "stream", "error"):
                outputs.append(message["content"])
            if message["msg_type"] == "display_data":
                on_display()

        reply = self.client.execute_interactive(cell, output_hook=collect, timeout=60, stop_on_error=False)
        return reply["content"], outputs

    def ask(self, request, *arguments):
        return getattr(self.client, request)(*arguments, reply=True, timeout=60)["content"]


@pytest.fixture(scope="module")
def notebook(tmp_path_factory):
    with Notebook(tmp_path_factory.mktemp("jupyter"), "--lang", "en") as opened:
        yield opened


def test_cells_share_a_model_and_results_are_typeset(notebook):
    notebook.run("reset")
    reply, (model,) = notebook.run("param σ = 0.5, K = 10\nN' = σ N\n  - σ N^2/K")
    assert reply["status"] == "ok" and "\\sigma" in model["data"]["text/markdown"]
    _, (result,) = notebook.run("symbolic print N'/N")
    assert "\\frac" in result["data"]["text/markdown"] and "σ" in result["data"]["text/plain"]
    assert notebook.run("σ K")[1][0]["data"]["text/plain"].strip() == "5"


def test_figures(notebook):
    figure = notebook.run("use lotka_volterra\nplot phase")[1][0]["data"]
    assert "<svg" in figure["image/svg+xml"] and base64.b64decode(figure["image/png"]).startswith(b"\x89PNG")


def test_errors_and_warnings(notebook):
    reply, outputs = notebook.run("k = 3\nprint kk")
    assert (reply["status"], reply["ename"]) == ("error", "undeclared-name")
    assert "^^" in "\n".join(outputs[-1]["traceback"])
    reply, outputs = notebook.run("q = 1\nq = 2\nprint k q")
    assert (reply["status"], outputs[0]["name"], outputs[1]["data"]["text/plain"].strip()) == ("ok", "stderr", "6")


def test_completion_and_help(notebook):
    found = notebook.ask("complete", "σ = 1; equil and more", 12)
    assert (found["matches"], found["cursor_start"], found["cursor_end"]) == (["equilibria"], 7, 12)
    assert notebook.ask("complete", "\\sigma", 6)["matches"] == ["σ"]
    assert "rosenbrock" in notebook.ask("inspect", "simulate to 5", 3)["data"]["text/plain"]
    assert not notebook.ask("inspect", "zzz", 3)["found"]
    assert "Gause" in notebook.run("help competition")[1][0]["data"]["text/markdown"]
    assert notebook.ask("kernel_info")["language_info"]["file_extension"] == ".pop"


def test_an_interrupt_stops_the_cell_and_keeps_the_session(notebook):
    notebook.run("model spring { state x, y : real; x' = y; y' = -x; init x = 1, y = 0; k = 42 }")
    reply, _ = notebook.run("print 1\nsimulate to 1e13", notebook.manager.interrupt_kernel)
    assert reply["ename"] == "interrupted"
    assert notebook.run("k")[1][0]["data"]["text/plain"].strip() == "42"


def test_french(tmp_path):
    with Notebook(tmp_path, "--lang", "fr") as french:
        assert "point selle" in french.run("use competition; equilibria")[1][0]["data"]["text/markdown"]
