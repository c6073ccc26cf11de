"""Starting, stopping, and what the machine does to a daemon that runs."""

import os
import signal
import socket
import time
from pathlib import Path

import pytest

from harness.daemon import Daemon
from harness.programs import VIBMOND, run, wait_for


def has_value(frame):
    return frame["values"]["rms_raw"] is not None and "rms_raw" not in frame["flags"]


def is_stale(frame):
    return "stale" in frame["flags"].get("rms_raw", [])


def assert_unbroken(frames):
    for earlier, later in zip(frames, frames[1:]):
        assert later["sequence"] == earlier["sequence"] + 1
        assert later["time"] == pytest.approx(earlier["time"] + 0.3)
        assert later["values"]["rms_raw"] == pytest.approx(0.7071, rel=0.002)


@pytest.mark.parametrize(
    "words, cause",
    [
        (["--colour"], "--colour is not an option"),
        (["--vers"], "--vers is not an option"),
        (["--config"], "--config needs a value"),
        (["pump.conf"], "--config"),
        (["--instance", "a/b"], "31 ASCII letters"),
        (["--state-dir", ""], "empty"),
    ],
)
def test_wrong_usage_is_named(words, cause):
    result = run(VIBMOND, *words)
    assert result.returncode == 2 and cause in result.stderr


def test_it_stops_cleanly_and_counts_its_starts_and_time(one_channel):
    with Daemon(one_channel) as daemon:
        daemon.wait_for_value("a.rms_raw")
        before = wait_for(lambda: daemon.status()["operating_time"]["with_source"], "a tick")
        daemon.stop()
        assert not daemon.segment.exists() and not list(daemon.runtime_dir.glob("*.sock"))
        daemon.start()
        status = daemon.status()
        assert status["starts"] == 2
        assert status["operating_time"]["with_source"] >= before


def test_time_without_a_working_source_is_counted_apart():
    config = """sources = ({ name = "s"; type = "file"; path = "later.wav"; });
                channels = ({ name = "a"; source = "s"; });"""
    with Daemon(config) as daemon:
        daemon.wait_for_flag("a.rms_raw", "no_data")
        wait_for(lambda: daemon.status()["operating_time"]["without_source"] > 0.3, "ticks")
        assert daemon.status()["operating_time"]["with_source"] == 0


def test_a_killed_daemon_s_values_turn_stale_and_a_client_follows_its_successor(one_channel):
    with Daemon(one_channel) as daemon, daemon.watch("a") as watcher:
        watcher.until(has_value)
        daemon.kill()
        time.sleep(3)
        assert "stale" in daemon.read("a.rms_raw")[1]
        assert daemon.ctl("status").returncode == 1
        watcher.until(is_stale)
        daemon.start()
        watcher.until(has_value)


def test_a_daemon_stopped_for_five_seconds_is_stale_and_then_goes_on(one_channel):
    with Daemon(one_channel) as daemon:
        daemon.wait_for_value("a.rms_raw")
        daemon.process.send_signal(signal.SIGSTOP)
        time.sleep(5)
        flags = daemon.read("a.rms_raw")[1]
        daemon.process.send_signal(signal.SIGCONT)
        assert "stale" in flags
        assert daemon.wait_for_value("a.rms_raw") == pytest.approx(0.7071, rel=0.002)
        wait_for(lambda: daemon.status()["operating_time"]["without_source"] >= 5, "a tick")
        assert daemon.status()["sources"][0]["failures"] == 0
        assert len(daemon.log().splitlines()) < 5


@pytest.mark.parametrize(
    "own, cause",
    [
        ([], "already running"),
        (["--runtime-dir", "{}/run", "--state-dir", "{}/state"], "already running"),
        (["--instance", "test-second-daemon"], "another vibmond keeps its state"),
    ],
)
def test_a_second_daemon_says_why_it_cannot_run_and_harms_nothing(
    one_channel, tmp_path, own, cause
):
    with Daemon(one_channel) as daemon:
        second = run(*daemon.command(), *[word.format(tmp_path) for word in own])
        assert second.returncode == 1 and cause in second.stderr
        daemon.wait_for_value("a.rms_raw")
        assert daemon.ctl("latch", "a").returncode == 0


def test_a_stopped_client_holds_nobody_up_and_is_told_what_it_missed(tape):
    config = f'sources = ({tape(100)}); channels = ({{ name = "a"; source = "tape"; }});'
    with Daemon(config) as daemon, daemon.watch("a") as watcher:
        watcher.until(has_value)
        watcher.process.send_signal(signal.SIGSTOP)
        stopped_at = daemon.json("get", "a")[0]["sequence"]
        wait_for(lambda: daemon.json("get", "a")[0]["sequence"] > stopped_at + 200, "frames")
        watcher.process.send_signal(signal.SIGCONT)
        resumed = watcher.until(lambda frame: frame.get("missed"))
        assert resumed["missed"] == resumed["sequence"] - watcher.frames[-2]["sequence"] - 1
        assert has_value(resumed)


def test_a_segment_that_is_removed_comes_back_and_no_frame_is_lost(one_channel):
    with Daemon(one_channel) as daemon, daemon.watch("a") as watcher:
        first = watcher.until(has_value)
        daemon.segment.unlink()
        wait_for(daemon.segment.exists, "the segment")
        newest = daemon.json("get", "a")[0]["sequence"]
        watcher.until(lambda frame: frame["sequence"] > newest + 2)
        assert_unbroken(watcher.frames[watcher.frames.index(first) :])
        assert "was removed" in daemon.log()


@pytest.mark.parametrize("step_s", [86400, -86400])
def test_a_step_of_the_wall_clock_moves_only_the_timestamps(one_channel, levers, step_s):
    with levers.daemon(one_channel) as daemon, daemon.watch("a") as watcher:
        first = watcher.until(has_value)
        levers.pull(wall_clock_step_s=step_s)
        watcher.until(lambda frame: abs(frame["timestamp"] - time.time() - step_s) < 60)
        watcher.take(3)
        assert_unbroken(watcher.frames[watcher.frames.index(first) :])
        assert daemon.status()["operating_time"]["total"] < 600


@pytest.mark.parametrize("edge", [2**31, 2**32])
def test_the_frame_counter_passes_32_bits(one_channel, levers, edge):
    levers.pull(first_sequence=edge - 40)
    with levers.daemon(one_channel) as daemon, daemon.watch("a") as watcher:
        first = watcher.until(has_value)
        watcher.until(lambda frame: frame["sequence"] > edge + 3)
        assert first["sequence"] < edge
        assert_unbroken(watcher.frames[watcher.frames.index(first) :])


class Manager:
    """The socket on which systemd hears from a service."""

    def __init__(self):
        self.name = f"vibmon-test-{os.getpid()}-{time.monotonic_ns()}"
        self.socket = socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM)
        self.socket.bind("\0" + self.name)
        self.variables = [f"NOTIFY_SOCKET=@{self.name}", "WATCHDOG_USEC=1000000"]

    def hears(self, start, within_s=30):
        deadline = time.monotonic() + within_s
        while (left_s := deadline - time.monotonic()) > 0:
            self.socket.settimeout(left_s)
            try:
                if self.socket.recv(4096).decode().startswith(start):
                    return True
            except TimeoutError:
                break
        return False


def test_the_watchdog_is_fed_with_a_source_missing_and_not_while_analysis_hangs(tape, levers):
    config = f"""sources = ({tape()}, {{ name = "gone"; type = "file"; path = "gone.wav"; }});
                 channels = ({{ name = "a"; source = "tape"; }});"""
    manager = Manager()
    with manager.socket, levers.daemon(config, *manager.variables) as daemon:
        assert manager.hears("READY=1")
        assert manager.hears("STATUS=1 of 2 sources running")
        assert manager.hears("WATCHDOG=1") and manager.hears("WATCHDOG=1")

        levers.pull(analysis_hangs=1)
        wait_for(lambda: not manager.hears("WATCHDOG=1", within_s=2), "the feeding to end")
        assert "stale" in daemon.read("a.rms_raw")[1]
        levers.pull()
        assert manager.hears("WATCHDOG=1")
        daemon.wait_for_value("a.rms_raw")


def test_affinity_reaches_every_thread_and_a_reload_takes_it_back(one_channel):
    def affinities():
        threads = Path(f"/proc/{daemon.process.pid}/task").iterdir()
        return {frozenset(os.sched_getaffinity(int(thread.name))) for thread in threads}

    allowed = frozenset(os.sched_getaffinity(0))
    with Daemon(f"{one_channel} cpu_affinity = [{max(allowed)}];") as daemon:
        assert affinities() == {frozenset([max(allowed)])}
        daemon.reload(one_channel)
        assert affinities() == {allowed}
        daemon.reload(f"{one_channel} cpu_affinity = [1023];")
        assert "cpu_affinity has no effect" in daemon.status()["warnings"][0]


def test_memory_that_cannot_be_locked_is_a_warning(one_channel):
    with Daemon(f"{one_channel} lock_memory = true;", ["prlimit", "--memlock=65536"]) as daemon:
        assert "LimitMEMLOCK" in daemon.status()["warnings"][0]
        daemon.wait_for_value("a.rms_raw")
