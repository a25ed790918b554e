"""A whole diagram. AUTO-07p compiles the model, follows the equilibria, and restarts at the Hopf point."""
import json
import shlex
import shutil
from collections.abc import Iterator
from pathlib import Path

from harness import HERE, Bench, Line

ORDER = 55
LIBRARY = Path("/usr/lib/auto-07p/lib")
PERIOD = 35.8339179
# With 100 mesh intervals AUTO's period is right to 1e-7; with 75 it is not.
COMMON = """NDIM=2, ILP=1, ISP=2, ISW=1, NTST=100, NCOL=4, IAD=3, IADS=1, JAC=0, NPAR=11, NMX=1000, NPR=1000, IID=0
ITMX=9, ITNW=7, NWTN=3, EPSL=1e-8, EPSU=1e-8, EPSS=1e-6, DS=0.01, DSMIN=1e-6, DSMAX=0.2
UZSTOP={1: [0.19, 6.0]}, THL={11: 0.0}
"""


def measure(bench: Bench) -> Iterator[Line]:
    if not LIBRARY.is_dir() or not shutil.which("gfortran"):
        return
    (bench.folder / "c.equilibria").write_text(COMMON + "IPS=1, IRS=0, ICP=[1], MXBF=2\n")
    (bench.folder / "c.cycles").write_text(COMMON + "IPS=2, IRS='HB1', ICP=[1, 11]\n")
    source = shlex.quote(str(HERE / "baselines" / "enrichment.f90"))
    steps = (f"gfortran -O2 -fopenmp {source} {LIBRARY}/*.o -o auto && ./auto < c.equilibria 2>notes"
             " && cp fort.8 fort.3 && ./auto < c.cycles 2>notes")
    auto = bench.time(["sh", "-c", steps], repeats=5, env={"OMP_NUM_THREADS": "1"})
    theirs = float((bench.folder / "fort.7").read_text().split()[-1])
    pop = bench.pop("bifurcation.pop", "--json")
    branches = json.loads(pop.output)["results"][0]["branches"]
    ours = next(branch["points"][-1]["period"] for branch in branches if branch["kind"] == "cycle")
    yield Line("`bifurcation.pop`", pop, "AUTO-07p, with its compile step", auto.seconds,
               f"period {ours:.7f} against {theirs:.7f}", abs(ours - PERIOD) < 1e-7, 2)
