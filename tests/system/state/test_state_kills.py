"""SIGKILL at random moments, on a disk slow enough that many kills fall into a save."""

import os
import random
import statistics
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass

from harness.daemon import Daemon
from harness.programs import BUILD, wait_for
from state_file import PACE, SAVE_INTERVAL_S, config, read, shown_seconds

DAEMONS = 4
KILLS_EACH = 50
LONGEST_LIFE_S = 0.5
TICK_S = 0.1  # how often the daemon looks whether a save is due

SLOW_DISK = [
    "env",
    f"LD_PRELOAD={BUILD / 'tests/system/state/slow_disk.so'}",
    f"ASAN_OPTIONS={os.environ.get('ASAN_OPTIONS', '')}:verify_asan_link_order=0",
]


@dataclass
class Kill:
    during_save: bool
    between_renames: bool
    lost_s: float


def identity(path):
    return path.stat().st_ctime_ns if path.exists() else None


def kill_and_restart(daemon, life_s, leftover):
    current, unfinished = daemon.state_dir / "state", daemon.state_dir / "state.new"
    finished = wait_for(lambda: read(current), "a save")
    time.sleep(life_s)
    finished = read(current) or finished
    shown_s = shown_seconds(daemon)
    daemon.kill()

    saved = read(current) or read(unfinished)
    read(daemon.state_dir / "state.previous")  # whole too
    assert saved.operating_s >= finished.operating_s
    assert saved.point_s >= finished.point_s
    kill = Kill(
        during_save=identity(unfinished) not in (None, leftover),
        between_renames=not current.exists(),
        lost_s=max(0, shown_s - saved.point_s) / PACE,
    )
    leftover = identity(unfinished)

    daemon.start()
    status = daemon.status()
    assert status["warnings"] == []
    assert status["starts"] == saved.starts + 1
    assert status["operating_time"]["total"] >= saved.operating_s - 1e-6
    assert shown_seconds(daemon) >= saved.point_s - 1e-6
    return kill, leftover


def kill_often(seed):
    chance = random.Random(seed)
    kills, leftover = [], None
    with Daemon(config(), prefix=SLOW_DISK) as daemon:
        for _ in range(KILLS_EACH):
            kill, leftover = kill_and_restart(daemon, chance.uniform(0, LONGEST_LIFE_S), leftover)
            kills.append(kill)
        assert shown_seconds(daemon) > 0
        assert not list(daemon.state_dir.glob("state.*-*")), "a file was set aside"
    return kills


def test_200_kills_lose_no_finished_save_and_leave_files_that_load():
    with ThreadPoolExecutor(DAEMONS) as pool:
        kills = [kill for series in pool.map(kill_often, range(DAEMONS)) for kill in series]
    during_save = sum(kill.during_save for kill in kills)
    between_renames = sum(kill.between_renames for kill in kills)
    losses = [kill.lost_s for kill in kills]
    print(f"{len(kills)} kills, {during_save} in a save, {between_renames} between its renames")
    print(f"lost: median {statistics.median(losses):.2f} s, at most {max(losses):.2f} s")

    assert during_save >= 5
    # A busy machine can hold up any one save, but not most of them.
    assert statistics.median(losses) <= SAVE_INTERVAL_S + TICK_S
