"""CPU time for a second of one channel: vibmon, its floor and its peers."""

import subprocess
import time
import timeit

import scipy_peer
from harness.programs import BUILD
from table import row
from workload import CHANNELS, SECONDS, check_agreement, make_signal

COST_SAMPLES = 15000


def our_costs_ms(samples):
    """The name of the kernels, and each trial's time."""
    data = samples[:, :COST_SAMPLES].tobytes()
    output = subprocess.check_output(BUILD / "tests/bench/cost", input=data).decode()
    kernels, *lines = output.splitlines()
    return kernels, {name: float(cost) for cost, name in (line.split(" ", 1) for line in lines)}


def least_cpu_s(action):
    return min(timeit.repeat(action, timer=time.process_time, repeat=20, number=1))


def scipy_cost_ms(samples):
    signals = scipy_peer.filter_signals(samples)
    filters = least_cpu_s(lambda: scipy_peer.filter_signals(samples)) / SECONDS
    values = least_cpu_s(lambda: scipy_peer.evaluate(*signals)) / (0.3 * len(scipy_peer.CYCLES))
    return 1e3 * (filters + values) / CHANNELS


def measure(path):
    import gnuradio_peer  # only this part needs it

    samples = make_signal()
    kernels, costs = our_costs_ms(samples)
    ours, floor, banded = costs.pop("50 kHz"), costs.pop("floor"), costs.pop("32 bands")
    scipy = scipy_cost_ms(samples)
    gnuradio = floor + 1e3 * min(gnuradio_peer.filter_cost_s(samples, 60) for _ in range(7))

    row(f"vibmon, with the {kernels} kernels", ours, "ms")
    row("the floor", floor, "ms")
    for name, peer, cost, limit in (
        ("SciPy", scipy_peer, scipy, 15),
        ("GNU Radio", gnuradio_peer, gnuradio, 3),
    ):
        values = scipy_peer.evaluate(*peer.filter_signals(samples))
        worst = check_agreement(path, values, scipy_peer.CYCLES)
        row(name, cost, "ms")
        row(f"{name}: largest deviation from vibmon", 100 * worst, "%")
        row(f"{name} / vibmon", cost / ours, "×", "at least", limit)
    row("vibmon / the floor", ours / floor, "×", "at most", 6)
    row("32 bands add", 100 * (banded / ours - 1), "%", "under", 10)
    for name, cost in costs.items():
        row(f"vibmon, {name}", cost, "ms")
