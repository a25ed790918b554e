"""XPPAUT's files, in both directions. XPPAUT itself supplies the expected trajectories."""
import json
import math
import shutil
import subprocess

import pytest
from conftest import ROOT

needs_xppaut = pytest.mark.skipif(not shutil.which("xppaut"), reason="xppaut is not installed")

FLOW = r"""# A predator and its prey
" in a season
p R=1.2, k=3 on=.5
num half=.5
!rk=r/K
Eat(x,B)=X/(b+x)
loss=eat(N,1)*P
dN/dt=r*n-rk*N**2-\
  LOSS+heav(t-1.003)*half/4*2
P'=p*(eat(n,1)-on)+if((n>1.2)&(not(p>=2))|(t<.503))then(.1)else(atan2(p,-n)/100)
aux P.E.=n+p
init n=1
p(0)=.5
@ total=5, dt=.01, xp=n, yp=p
done
"""
ARRAYS = """u[0..3]'=-u[j]+sum(0,3)of(shift(u0,i')*cos(i'-[j]))/8+flr(t+.013)*mod(-[j+1],3)
%[1..2]
v[j]'=u[j-1]-v[j]*(t-1)
%
init u[0..3]=1
@ meth=modeuler,t0=1,total=2
"""
MAP = "x'=a*x*(1-x)+0*t\npar a=3.2\ninit x=.1\n@ meth=disc,total=30,nout=2\nd\n"
PRECEDENCE = "x'=2^3^2/100-1>0+x*0\n@ meth=qualrk\n"


def write(pop, name, text):
    (pop.folder / name).write_text(text, encoding="utf-8")
    return name


@needs_xppaut
def test_trajectories_agree_in_both_directions(pop):
    files = [write(pop, f"{i}.ode", text) for i, text in enumerate([FLOW, ARRAYS, MAP, PRECEDENCE])]
    run = subprocess.run([ROOT / "scripts/compare-xppaut", *files], cwd=pop.folder, capture_output=True,
                         encoding="utf-8", env=pop.environment | {"POP": str(pop.binary)}, check=False)
    assert run.stdout.splitlines()[-1] == "agrees: 4", run.stdout + run.stderr


def test_conversion_is_tidy_and_keeps_comments(pop):
    lines = pop.run("convert", write(pop, "a.ode", FLOW)).stdout.splitlines()
    for line in ["# A predator and its prey", "# in a season", "param R = 1.2, k = 3, on_ = 0.5", "state N, P : real",
                 "let Eat(x, B) = x/(B + x)", "let loss = Eat(N, 1) P", "let P_E = N + P", "init N = 1, P = 0.5",
                 "# @ xp=n, yp=p", "simulate to 5 step 0.01 using rk4"]:
        assert line in lines


def test_states_are_real_and_start_at_zero(pop):
    output = json.loads(pop.run(write(pop, "a.ode", "x'=-1-x\n@ total=1,meth=cvode"), "--json").stdout)
    assert output["diagnostics"] == []
    assert output["results"][0]["final"]["x"] == pytest.approx(math.exp(-1) - 1)


def test_surprising_precedence_gets_a_warning(pop):
    output = json.loads(pop.run(write(pop, "a.ode", PRECEDENCE), "--json").stdout)
    assert [(d["code"], d["line"]) for d in output["diagnostics"]] == [("ode-reading", 1)]


@pytest.mark.parametrize("line, word", [
    ("y'=delay(x,1)", "delay"), ("wiener w", "noise"), ("y'=normal(0,1)", "noise"), ("markov z 2", "markov"),
    ("table w % 3 0 1 t", "table"), ("global 1 x-1 {x=0}", "reset"), ("y(t)=int{exp(-t)#x}", "Volterra"),
    ("0=x-1", "algebraic"), ("@ fold=x", "fold"), ("#include more.ode", "include"), ("a=b\nb=x", "before"),
    ("par a=1/2", "1/2"), ("y'=x+", "not finished"), ("y'=q", "`q`"),
])
def test_refusal_gives_the_name_and_the_line(pop, line, word):
    write(pop, "a.ode", f"# model\nx'=-x\n{line}\ndone\n")
    [error] = json.loads(pop.run("a.ode", "--json").stdout)["diagnostics"]
    assert error["line"] == 3 and word in error["message"]
    assert pop.run("convert", "a.ode", "-o", "a.pop").returncode == 1
    assert not (pop.folder / "a.pop").exists()


@needs_xppaut
@pytest.mark.parametrize("script", [
    """# Names that XPPAUT would confuse, in N[1..2] \\
    param k = 2, K = 3, σ1 = -0.1, delay = 1/3, carrying_capacity = 4, carrying_capacity2 = k K
    state lièvres : real
    let yield = k lièvres
    lièvres' = σ1 yield + delay/carrying_capacity - mod(t, -K)/9 + (if t != 1 and -t < -k then asinh(t) else -1)/k^-2
    x' = -x/carrying_capacity2 + floor(k/K) + holling2(x, 1, K)
    init lièvres = k, x = 1
    simulate to 0.9 step 0.1 using rk4 with k = 2.5""",
    """param n = 30, A[i in 1..n, j in 1..n] = if i == j then 1 else 1/(20 + i + 2 j)
    N[i in 1..n]' = N[i] (1 - sum(A[i, j] N[j] for j in 1..n))
    init N[i in 1..n] = i/n
    simulate from 1 to 3""",
    "param r = 2.2\nN(t+1) = N exp(r (1 - N))\ninit N = 0.1\nsimulate to 20",
], ids=["names", "community", "map"])
def test_xppaut_runs_what_pop_writes(pop, script):
    assert pop.run("convert", write(pop, "a.pop", script), "-o", "a.ode").returncode == 0
    subprocess.run(["xppaut", "-silent", "a.ode"], cwd=pop.folder, stdin=subprocess.DEVNULL, capture_output=True,
                   timeout=60, check=False)
    final = list(pop.result(script)["final"].values())
    last_row = [float(cell) for cell in (pop.folder / "output.dat").read_text().splitlines()[-1].split()]
    assert last_row[1:len(final) + 1] == pytest.approx(final, rel=1e-5)
