"""The daemon with looping files: its clients, its start, and many channels."""

import os
import socket
import statistics
import subprocess
import time

from gauges import client, cpu_s, memory_mb, rates
from harness.daemon import Daemon
from table import row
from workload import CHANNELS, RATE

SCALE_SECONDS = 6
FAST_PACE = 100


def config(path, count, source="", channel=""):
    """A source for every four channels."""
    sources = [
        f'{{ name = "s{number}"; type = "file"; path = "{path}"; loop = true; {source} }}'
        for number in range(-(-count // CHANNELS))
    ]
    channels = [
        f'{{ name = "ch{number + 1}"; source = "s{number // CHANNELS}";'
        f" input = {number % CHANNELS + 1}; {channel} }}"
        for number in range(count)
    ]
    return f"sources = ({', '.join(sources)});\nchannels = ({', '.join(channels)});\n"


def restart_ms(daemon):
    """From starting the program, which finds a saved state, to its READY=1."""
    daemon.stop()
    with socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as manager:
        address = daemon.folder / "notify"
        address.unlink(missing_ok=True)
        manager.bind(str(address))
        manager.settimeout(60)
        environment = os.environ | {"NOTIFY_SOCKET": str(address)}
        start = time.monotonic()
        daemon.process = subprocess.Popen(
            daemon.command(), env=environment, stderr=subprocess.DEVNULL
        )
        while b"READY=1" not in manager.recv(4096):
            pass
        return 1e3 * (time.monotonic() - start)


def reader_effect(path):
    """The other CPU reads all the while: this daemon's frames, or for comparison another's."""
    first, second = (["taskset", "-c", str(cpu)] for cpu in sorted(os.sched_getaffinity(0))[:2])

    def cost(writer, read):
        with client(read, "spin", second):
            cpu, samples = rates(writer, 1, cpu_s, lambda _: sources_of(writer)[0]["samples"])
        return cpu / samples

    with Daemon(config(path, 1, f"pace = {FAST_PACE};"), first) as writer:
        with Daemon(config(path, 1)) as other:
            return statistics.median(cost(writer, writer) / cost(writer, other) for _ in range(5))


def sources_of(daemon):
    return daemon.status()["sources"]


def measure_client(path):
    with Daemon(config(path, CHANNELS)) as daemon:
        daemon.wait_for_value("ch1.rms_raw")
        with client(daemon, "reads") as figures:
            value, frame, round_trip = figures
        start = statistics.median(restart_ms(daemon) for _ in range(9))
    row("reading a value", value, "ns", "under", 20)
    row("reading a frame", frame, "ns", "under", 100)
    row("a round trip on a Unix socket / reading a frame", round_trip / frame, "×", "at least", 10)
    row("the daemon's CPU time with a spinning reader / without", reader_effect(path), "×")

    with Daemon(config(path, 1, channel="cycle = 0.02;")) as daemon:
        with client(daemon, "wakes") as figures:
            row("waking a client: median", statistics.median(figures) / 1e3, "µs", "under", 100)
    row("start to ready", start, "ms", "under", 200)


def lag_s(daemon):
    """The clock less the signal time of the channel that is furthest behind."""
    now = time.monotonic()
    return now - min(frame["time"] for frame in daemon.json("get"))


def measure_channels(path, count):
    with Daemon(config(path, count)) as daemon:
        daemon.wait_for_value(f"ch{count}.rms_raw")
        lag_before = lag_s(daemon)
        (cpu,) = rates(daemon, SCALE_SECONDS, cpu_s)
        fallen_behind = lag_s(daemon) - lag_before
        sources = sources_of(daemon)
        assert all(source["rate"] == RATE and source["failures"] == 0 for source in sources)
        row(f"{count} channels: CPU for each", 1e3 * cpu / count, "ms")
        row(f"{count} channels: memory for each", memory_mb(daemon) / count, "MB", "at most", 1.5)
        if count < 1024:
            return
        lost = sum(source["lost_samples"] for source in sources)
        row(f"{count} channels: lost samples", lost, "", "at most", 0)
        # A file waits for the analysis, so overload shows as lag. Frames come in steps of 0.3 s.
        row(f"{count} channels: fallen behind", max(fallen_behind, 0), "s", "at most", 0.3)
        row(f"{count} channels: start to ready", restart_ms(daemon), "ms")


def measure_scale(path):
    for count in (40, 400, 1024):
        measure_channels(path, count)
