"""What a running daemon uses, and the benchmark's client of it."""

import contextlib
import os
import subprocess
import time
from pathlib import Path

from harness.programs import BUILD

MB = 1e6


def status_field(path, name):
    return int(path.read_text().split(f"\n{name}:")[1].split()[0])


def cpu_s(daemon):
    """Of all its threads. The number is what clock_getcpuclockid() gives."""
    return time.clock_gettime(~daemon.process.pid << 3 | 2)


def wake_ups(daemon):
    threads = Path(f"/proc/{daemon.process.pid}/task").glob("*/status")
    return sum(status_field(path, "voluntary_ctxt_switches") for path in threads)


def rates(daemon, seconds, *gauges):
    """How much each gauge rises in a second."""
    start, before = time.monotonic(), [gauge(daemon) for gauge in gauges]
    time.sleep(seconds)
    rises = [gauge(daemon) - value for gauge, value in zip(gauges, before)]
    return [rise / (time.monotonic() - start) for rise in rises]


def memory_mb(daemon):
    """What is resident but for the files of shared libraries, with all of the segment."""
    total, counts = daemon.segment.stat().st_size, False
    for line in Path(f"/proc/{daemon.process.pid}/smaps").read_text().splitlines():
        key, value, *_ = line.split() + [""]
        if not key.endswith(":"):
            counts = "Anonymous:" if ".so" in line or "/dev/shm/" in line else "Rss:"
        elif key == counts:
            total += 1024 * int(value)
    return total / MB


@contextlib.contextmanager
def client(daemon, mode, prefix=()):
    """The figures that it prints, as they come."""
    command = [*prefix, BUILD / "tests/bench/client", mode]
    environment = os.environ | {"VIBMON_INSTANCE": daemon.instance}
    with subprocess.Popen(command, env=environment, stdout=subprocess.PIPE) as process:
        try:
            yield map(float, process.stdout)
        finally:
            process.kill()
