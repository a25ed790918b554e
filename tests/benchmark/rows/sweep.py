"""A map of 512 by 512 runs of Rosenzweig and MacArthur's model."""
import os
import sys
from collections.abc import Iterator

from grids import Grid
from harness import HERE, Bench, Line, processor, succeeds

ORDER = 10


def measure(bench: Bench) -> Iterator[Line]:
    grid = Grid(bench, "sweep")
    is_wide = "avx512dq" in processor("flags")
    pop = bench.pop("sweep.pop")
    yield grid.line("`sweep.pop`" + ", AVX-512" * is_wide, pop, 15 if is_wide else 6, 150)
    alone = (bench.folder / "sweep.csv").read_bytes()
    if is_wide:
        yield grid.line("`sweep.pop`, AVX2", bench.pop("sweep.pop", repeats=3, env={"POP_SIMD": "avx2"}), 6, 150)
    if len(os.sched_getaffinity(0)) > 1:
        shared = bench.pop("sweep.pop", threads=2)
        same = (bench.folder / "sweep.csv").read_bytes() == alone
        yield Line("`sweep.pop`, two threads", shared, "Pop, one thread", pop.seconds, "the same bytes", same, 1.7, 150)
    if succeeds(sys.executable, "-c", "import scipy"):
        yield grid.interpreted_line(pop, "SciPy DOP853", sys.executable, HERE / "baselines" / "scipy_sweep.py")
    if succeeds("Rscript", "-e", "library(deSolve)"):
        yield grid.interpreted_line(pop, "deSolve lsoda", "Rscript", HERE / "baselines" / "desolve_sweep.R")
