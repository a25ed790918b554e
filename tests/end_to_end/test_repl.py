"""The REPL and `pop watch`, through a pseudo-terminal and an emulator of its screen."""
import json
import os
import re
from pathlib import Path

import pexpect
import pyte
import pytest

LOGISTIC = "param r = 0.5, K = 10; N' = r N (1 - N/K); init N = 1"
OSCILLATOR = "state x, y : real; x' = y; y' = -x; init x = 1, y = 0"
UP = "\x1b[A"


class Terminal:
    def __init__(self, pop, *arguments, **variables):
        environment = pop.environment | {"TERM": "xterm", "NO_COLOR": "", "XDG_STATE_HOME": "", "POP_GRAPHICS": "text"}
        self.screen = pyte.Screen(100, 200)
        self.stream = pyte.Stream(self.screen)
        self.raw = ""
        self.child = pexpect.spawn(str(pop.binary), list(arguments), cwd=pop.folder, env=environment | variables,
                                   encoding="utf-8", dimensions=(200, 100), timeout=60)

    def until(self, condition):
        while not condition():
            text = self.child.read_nonblocking(65536, 60)
            self.raw += text
            self.stream.feed(text)

    def lines(self):
        return [line.rstrip() for line in self.screen.display[:self.screen.cursor.y + 1]]

    def type(self, keys, shown):
        """Waits until the keys have made the cursor's line read as `shown`."""
        self.child.send(keys)
        self.until(lambda: self.lines()[-1] == shown)

    def enter(self, keys, prompt="pop>"):
        """What is printed between this line and the next prompt."""
        row = self.screen.cursor.y
        self.child.send(keys + "\r")
        self.until(lambda: self.screen.cursor.y > row and self.lines()[-1] == prompt)
        return "\n".join(self.lines()[row + 1:-1]).strip()


@pytest.fixture
def start(pop):
    terminals = []

    def started(*arguments, **variables):
        terminals.append(terminal := Terminal(pop, *arguments, **variables))
        if "watch" not in arguments:
            terminal.type("", "pop>")
        return terminal

    yield started
    for terminal in terminals:
        terminal.child.close(force=True)


def test_declarations_come_in_any_order_and_a_formula_prints_its_value(start):
    repl = start()
    assert repl.enter("N' = r N (1 - N/K)") == "Still to be declared: `r` and `K`."
    assert repl.enter("r = 0.5; K = 10") == ""
    assert repl.enter("r K + 1") == "6"
    assert repl.enter("K = 20") == ""
    assert "20" in repl.enter("equilibria")
    assert "K = 20" in repl.enter("show")
    assert "rosenbrock" in repl.enter("help simulate")
    repl.child.sendeof()
    repl.child.expect(pexpect.EOF)
    assert repl.child.wait() == 0


def test_an_error_leaves_the_session_as_it_was(start):
    repl = start()
    repl.enter(LOGISTIC)
    for entry in "K = 3; print zz", "N = 5", "N' = r/K N", "use nothing", "K = )", 'load "missing.pop"':
        assert "error[" in repl.enter(entry)
        assert repl.enter("2 N'/N + N/10 + K") == "11"


def test_a_size_can_change_before_its_array(pop):
    entries = ["param n = 1, v[1..n] = [5]", "n = 2", "", "# a note", "param v[1..n] = [5, 6]", "v[2]", "equilibra"]
    run = pop.run(stdin="\n".join(entries))
    assert run.stdout.split() == ["6"]
    assert re.findall(r"\w+\[[a-z-]+\]:", run.stderr) == ["warning[wrong-size]:", "error[unknown-command]:"]


def test_an_unfinished_line_continues_and_ctrl_c_drops_it(start):
    repl = start()
    repl.enter("model m {", "...>")
    repl.enter("\tparam k = 2 +", "...>")
    repl.enter("1", "...>")
    repl.enter("}")
    repl.enter("k = (5", "...>")
    repl.type("\x03", "pop>")
    assert repl.enter("k") == "3"


@pytest.mark.parametrize("keys, shown", [
    ("equi\t", "equilibria"), ("use lotka\t", "use lotka_volterra"), ("plot pha\t", "plot phase"),
    ("simulate to 5 us\t ros\t", "simulate to 5 using rosenbrock"), ("print morta\t", "print mortality"),
    ("param \\sigma\t1 = \\Delta\t", "param σ1 = Δ"), ('load "sc\t', 'load "script.pop')])
def test_completion(pop, start, keys, shown):
    (pop.folder / "script.pop").touch()
    repl = start(LC_ALL="C")
    repl.enter("mortality = 1")
    repl.type(keys, "pop> " + shown)
    assert "error" not in repl.raw


def test_history_lasts_and_can_be_searched(start):
    first = start()
    for entry in "1000 + 234", "σ = 2", "5 + 5":
        first.enter(entry)
    second = start()
    second.type(UP + UP, "pop> σ = 2")
    second.enter("")
    assert second.enter("\x121000").splitlines()[-1] == "1234"


def test_ctrl_c_stops_the_computation_and_its_progress_bar(start):
    repl = start()
    repl.enter(OSCILLATOR + "; k = 42")
    repl.child.send("simulate to 1e13\r")
    repl.until(lambda: "%" in repl.lines()[-1])
    repl.type("\x03", "pop>")
    assert "interrupted" in repl.raw and not any("%" in line for line in repl.lines())
    assert repl.enter("k") == "42"


def test_colour(pop, start):
    def coloured(text):
        return bool(re.search(r"\x1b\[[1-9]\d*m", text))

    plain, bright = start(NO_COLOR="1"), start()
    for repl in plain, bright:
        repl.enter(LOGISTIC + "; equilibria; plot rate; zz")
    piped = pop.run(stdin=LOGISTIC + "; equilibria; plot rate; zz", env={"TERM": "xterm"})
    assert [coloured(text) for text in (plain.raw, bright.raw, piped.stdout + piped.stderr)] == [False, True, False]


def test_a_saved_session_gives_the_same_results(pop):
    (pop.folder / "sub").mkdir()
    (pop.folder / "sub/m.pop").write_text('import "k.pop"\nx\' = -k x\nprint k')
    (pop.folder / "sub/k.pop").write_text("param k = 7")
    entries = [LOGISTIC, "K", "K = 20", "-K", "K = 30; r = 3", "undo", "r K", "undo", "K", "K = zz +* 1", "undo", "K",
               'load "sub/m.pop"', "2 k", "undo", "K + 1", "reset", "K = 5", "K", 'save "sub/saved.pop"']
    run = pop.run(stdin="\n".join(entries))
    expected = [10, -20, 15, 20, 10, 7, 14, 11, 5]
    assert [int(line) for line in run.stdout.splitlines() if re.fullmatch(r" *-?\d+", line)] == expected
    (pop.folder / "sub").rename(pop.folder / "moved")
    output = json.loads(pop.run("moved/saved.pop", "--json").stdout)
    assert [result["value"] for result in output["results"]] == expected


def test_save_asks_before_it_replaces_a_file(pop, start):
    (pop.folder / "old.pop").write_text("precious")
    repl = start()
    repl.enter("k = 1")
    for answer, text in ("n", "precious"), ("y", "k = 1\n"):
        repl.enter("save old.pop", "old.pop exists. Replace it? [y/N]")
        repl.enter(answer)
        assert (pop.folder / "old.pop").read_text() == text


@pytest.mark.skipif("POP_SANITIZED" in os.environ, reason="the sanitizer keeps freed memory")
def test_redefinitions_do_not_grow_memory(pop):
    os.mkfifo(pop.folder / "entries")
    child = pexpect.spawn("sh", ["-c", 'exec "$0" < entries', str(pop.binary)], cwd=pop.folder, env=pop.environment,
                          timeout=100)
    sizes = []
    with open(pop.folder / "entries", "w", buffering=1) as entries:
        entries.write(LOGISTIC + "\n")
        for first, last in (1, 1000), (1001, 11000):
            entries.write("".join(f"K = {k}\n" for k in range(first, last + 1)) + "K\n")
            child.expect(str(last))
            sizes.append(int(re.search(r"RssAnon:\s*(\d+)", Path(f"/proc/{child.pid}/status").read_text())[1]))
    child.close()
    assert sizes[1] - sizes[0] < 200


def test_watch_runs_again_at_each_save(pop, start):
    script, values = pop.folder / "m.pop", pop.folder / "values.pop"
    values.write_text("param k = 100")
    script.write_text('import "values.pop"\nprint k + 11')
    watcher = start("watch", "m.pop")

    def shows(text):
        watcher.until(lambda: any(text in line for line in watcher.lines()))

    shows("111")
    script.write_text("print (")
    shows("error[")
    script.write_text(f"print 555\n{OSCILLATOR}\nsimulate to 1e13")
    shows("555")
    (pop.folder / "new").write_text('import "values.pop"\nprint k + 22')
    (pop.folder / "new").replace(script)
    shows("122")
    values.write_text("param k = 300")
    shows("322")
    watcher.child.sendintr()
    watcher.child.expect(pexpect.EOF)
    assert watcher.child.wait() == 0
