"""Files are written whole or not at all, never over an input, and in a sandbox only inside it."""
import csv
import os
import resource
import signal
import subprocess
import time

import pytest

MODEL = "param r = 1\nN' = r N (1 - N/10)\ninit N = 1\n"
LONG = 'state x, y : real\nx\' = y\ny\' = -x\ninit x = 1, y = 0\nsimulate to 1e6 step 0.1 into "out.csv"'
COUNTS = "t,N\n0,1\n1,2.3\n2,4.5\n"


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir() if path.is_file()}


@pytest.mark.parametrize("sent, status", [(signal.SIGINT, 130), (signal.SIGTERM, -signal.SIGTERM)])
def test_a_signal_leaves_the_old_file(pop, sent, status):
    (pop.folder / "out.csv").write_text("old")
    with subprocess.Popen([pop.binary, "-e", LONG], cwd=pop.folder, stderr=subprocess.DEVNULL) as process:
        while process.poll() is None and not any(path.stat().st_size for path in pop.folder.glob(".pop-*")):
            time.sleep(0.01)
        process.send_signal(sent)
        assert process.wait(30) == status
    assert contents(pop.folder) == {"out.csv": b"old"}


@pytest.mark.parametrize("script, name", [
    (LONG, "out.csv"), (MODEL + 'simulate to 5 into "out.json"', "out.json"),
    (MODEL + 'plot time into "out.png"', "out.png")])
def test_a_write_that_fails_half_way_leaves_the_old_file(pop, script, name):
    (pop.folder / name).write_text("old")
    run = subprocess.run([pop.binary, "-e", script], cwd=pop.folder, capture_output=True, text=True, check=False,
                         preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (2000, 2000)))
    assert run.returncode == 1 and "cannot-write" in run.stderr
    assert contents(pop.folder) == {name: b"old"}


def test_a_full_standard_output_is_an_error(pop):
    with open("/dev/full", "w") as full:
        for flags in [], ["--json"]:
            run = subprocess.run([pop.binary, "-e", "print 1", *flags], stdout=full, stderr=subprocess.PIPE, text=True,
                                 check=False)
            assert run.returncode == 1 and "cannot-write" in run.stderr


@pytest.mark.parametrize("target", ["data.csv", "./sub/../data.csv", "soft.csv", "hard.csv"])
@pytest.mark.parametrize("reader",
                         ['fit r to "data.csv"', 'param A[1..3, 1..2] = read("data.csv")', 'import "sub/reader.pop"'])
def test_an_input_is_never_overwritten_even_if_it_is_read_later(pop, target, reader):
    (pop.folder / "sub").mkdir()
    (pop.folder / "sub/reader.pop").write_text('model m { param A[1..3, 1..2] = read("../data.csv") }')
    (pop.folder / "data.csv").write_text(COUNTS)
    (pop.folder / "soft.csv").symlink_to("data.csv")
    os.link(pop.folder / "data.csv", pop.folder / "hard.csv")
    error, = pop.json(f'{MODEL}simulate to 1 into "{target}"\n{reader}')["diagnostics"]
    assert (error["code"], error["line"]) == ("cannot-write", 4)
    assert (pop.folder / "data.csv").read_text() == COUNTS


def test_the_script_is_never_overwritten(pop):
    script = MODEL + 'simulate to 1 into "out.csv"'
    (pop.folder / "m.pop").write_text(script)
    (pop.folder / "out.csv").symlink_to("m.pop")
    assert pop.run("m.pop").returncode == 1
    assert pop.run("m.pop", "--format", "html", "-o", "m.pop").returncode == 1
    assert (pop.folder / "m.pop").read_text() == script


def test_a_link_and_the_permissions_survive(pop):
    (pop.folder / "real.csv").touch(0o600)
    (pop.folder / "out.csv").symlink_to("real.csv")
    pop.text(MODEL + 'simulate to 1 into "out.csv"')
    assert (pop.folder / "real.csv").read_text().startswith("t,N\n0,1\n")
    assert (pop.folder / "real.csv").stat().st_mode & 0o777 == 0o600


@pytest.fixture
def homework(pop):
    """A student's folder, beside one whose name starts alike."""
    inside, outside = pop.folder / "work", pop.folder / "work2"
    inside.mkdir()
    outside.mkdir()
    (outside / "marks.csv").write_text(COUNTS)
    (outside / "answers.pop").write_text("param secret = 42")
    (inside / "door").symlink_to(outside)
    for name in "marks.csv", "new.csv", "answers.pop":
        (inside / name).symlink_to(outside / name)
    return inside, outside


@pytest.mark.parametrize("statement", [
    'print 1 into "../work2/x.csv"', 'print 1 into "{outside}/x.csv"', 'print 1 into "door/x.csv"',
    'print 1 into "new.csv"',
    'print 1 into "missing/../door/x.csv"', 'print 1 into "door/../x.csv"', 'plot time into "door/x.svg"',
    'fit r to "marks.csv"',
    'import "answers.pop"', 'param A[1..3, 1..2] = read("door/marks.csv")'])
def test_the_sandbox_refuses_the_outside(pop, homework, statement):
    inside, outside = homework
    before = contents(outside)
    (inside / "m.pop").write_text(MODEL + statement.format(outside=outside))
    run = pop.run("work/m.pop", "--sandbox")
    assert run.returncode == 1 and "outside-sandbox" in run.stderr
    assert contents(outside) == before


def test_the_sandbox_allows_the_inside_and_checks_the_script_itself(pop, homework):
    inside, _ = homework
    (inside / "m.pop").write_text(MODEL + 'simulate to 1 into "out.csv"')
    assert pop.run("work/m.pop", "--sandbox").returncode == 0 and (inside / "out.csv").exists()
    assert "outside-sandbox" in pop.run("work/answers.pop", "--sandbox").stderr


def test_timeout_ends_a_call_that_never_returns(pop):
    os.mkfifo(pop.folder / "silent.csv")
    output = pop.json(MODEL + 'print 1\nfit r to "silent.csv"', "--timeout", "0.5")
    assert (len(output["results"]), output["diagnostics"][0]["code"]) == (1, "out-of-time")


def test_text_never_becomes_a_spreadsheet_formula(pop):
    pop.text('param cmd\nprint -cmd into "a.csv"\nprint -2.5 into "b.csv"')
    first, second = (next(csv.DictReader((pop.folder / f"{name}.csv").read_text().splitlines())) for name in "ab")
    assert (first["formula"], second["value"]) == ("'-cmd", "-2.5")


def test_the_sandbox_caps_the_size_of_files(pop):
    with subprocess.Popen([pop.binary, "--sandbox"], stdin=subprocess.PIPE, stdout=subprocess.PIPE,
                          cwd=pop.folder) as process:
        process.stdin.write(b"1\n")
        process.stdin.flush()
        process.stdout.readline()
        assert resource.prlimit(process.pid, resource.RLIMIT_FSIZE)[0] == 10**9
