"""Measures the parts that the arguments name, or all. scripts/bench runs it."""

import os
import sys
import tempfile
from pathlib import Path

# An idle thread of the BLAS spins, which would count against SciPy.
os.environ["OPENBLAS_NUM_THREADS"] = "1"

import bench_daemon  # noqa: E402
import bench_live  # noqa: E402
import bench_pipeline  # noqa: E402
from table import print_head  # noqa: E402
from workload import write_signal  # noqa: E402

PARTS = {
    "pipeline": bench_pipeline.measure,
    "live": bench_live.measure,
    "client": bench_daemon.measure_client,
    "scale": bench_daemon.measure_scale,
}


def main(names):
    if not set(names) <= set(PARTS):
        sys.exit(f"usage: scripts/bench [{'|'.join(PARTS)}]...")
    print(f"{len(os.sched_getaffinity(0))} CPUs, load {os.getloadavg()[0]:.1f}\n")
    print_head()
    with tempfile.TemporaryDirectory(prefix="vibmon-bench-") as folder:
        path = write_signal(Path(folder))
        for name in names or PARTS:
            PARTS[name](path)


main(sys.argv[1:])
