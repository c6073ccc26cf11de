"""Trends, from the daemon's frames to the file and back."""

import csv
import io
import random
import resource
import sqlite3
import time
from contextlib import closing
from datetime import datetime

import pytest
from gateway_rig import SINE_RMS_G, metric, write_sine

from harness.daemon import Daemon
from harness.gateway import Gateway
from harness.programs import run, wait_for

OFTEN = "trends = { save_interval = 0.1; };"
POINT = "pump.rms_raw"
SIMULATOR = 'type = "simulator";'


def config(source):
    return f"""
        sources = ( {{ name = "rig"; {source} }} );
        channels = ( {{ name = "pump"; source = "rig"; }} );
    """


def rows(gateway, query=""):
    return gateway.json(f"trends/{POINT}?{query}")["rows"]


def count(gateway, query="", key="count"):
    return sum(row[key] for row in rows(gateway, query))


def is_stale(frame):
    return "stale" in frame["flags"]["rms_raw"]


def ask(gateway, sql):
    with closing(sqlite3.connect(gateway.trends, timeout=30)) as database:
        return database.execute(sql).fetchall()


@pytest.fixture(scope="module")
def daemon():
    with Daemon(config(SIMULATOR + "pace = 3;")) as daemon:
        daemon.wait_for_value(POINT)
        yield daemon


def test_a_trend_has_every_frame_once_and_is_exported():
    missing = config('type = "file"; path = "missing.wav";')
    with Daemon(missing) as daemon, Gateway(daemon.instance) as gateway:
        with daemon.watch(POINT) as watcher:
            watcher.take(1)
            daemon.reload(config(SIMULATOR + "growth = 5; pace = 3;"))
            watcher.until(lambda frame: frame["values"]["rms_raw"] and frame["time"] > 5)
            daemon.kill()
            last = gateway.json("groups/pump")["sequence"]
            watcher.until(lambda frame: frame["sequence"] == last and is_stale(frame))
        gateway.stop()
        gateway.start()

        by_sequence = {frame["sequence"]: frame["values"]["rms_raw"] for frame in watcher.frames}
        values = [value for value in by_sequence.values() if value is not None]
        for query in ("simulated=1&rows=20000", "simulated=1&rows=1"):
            trend = [row for row in rows(gateway, query) if row["count"]]
            assert sum(row["count"] for row in trend) == len(values)
            assert min(row["min"] for row in trend) == min(values)
            assert max(row["max"] for row in trend) == max(values)
            assert sum(row["mean"] * row["count"] for row in trend) == pytest.approx(sum(values))

        export = gateway.text(f"/api/v1/trends/{POINT}?simulated=1&format=csv")
        lines = csv.DictReader(io.StringIO(export))
        for line, row in zip(lines, rows(gateway, "simulated=1&rows=20000"), strict=True):
            assert datetime.fromisoformat(line["time"]).timestamp() == row["timestamp"]
            assert (line["seconds"], line["unit"]) == ("10", "g")
            assert line["flags"].split() == row["flags"]
            for key in ("min", "mean", "max", "count", "invalid"):
                assert (float(line[key]) if line[key] else None) == row[key]


def test_simulated_and_missing_values_stay_out_of_a_real_trend(tmp_path):
    with Daemon(config(SIMULATOR + "pace = 3;")) as daemon:
        with Gateway(daemon.instance, OFTEN) as gateway:
            wait_for(lambda: count(gateway), "simulated values")
            daemon.reload(config(f'type = "file"; path = "{write_sine(tmp_path)}"; loop = true;'))
            wait_for(lambda: count(gateway, "simulated=0") > 1, "real values")

            assert not gateway.json(f"trends/{POINT}")["simulated"]
            assert count(gateway, key="invalid") > 0
            for row in (row for row in rows(gateway) if row["count"]):
                assert "simulated" not in row["flags"]
                figures = [row["min"], row["mean"], row["max"]]
                assert figures == pytest.approx([SINE_RMS_G] * 3, rel=0.002)
            assert max(row["max"] or 0 for row in rows(gateway, "simulated=1")) < SINE_RMS_G / 2


def test_a_kill_loses_nothing_that_was_saved(daemon):
    def saved():
        sql = "SELECT sum(count) FROM trends JOIN buckets ON bucket = id GROUP BY step"
        totals = {total for total, in ask(gateway, sql)}
        assert len(totals) <= 1, "the tiers disagree"
        return max(totals, default=0)

    chance = random.Random(1)
    with Gateway(daemon.instance, OFTEN) as gateway:
        for _ in range(5):
            earlier = saved()
            wait_for(lambda: saved() > earlier, "a save")
            time.sleep(chance.uniform(0, 0.25))
            before = saved()
            gateway.kill()
            gateway.start()
            assert saved() >= before and ask(gateway, "PRAGMA integrity_check") == [("ok",)]


def test_a_disk_that_takes_no_more_is_told_and_survived(daemon):
    def limit_files(size):
        resource.prlimit(gateway.process.pid, resource.RLIMIT_FSIZE, (size, resource.RLIM_INFINITY))

    with Gateway(daemon.instance, OFTEN) as gateway:
        wait_for(lambda: gateway.json("status")["trends"]["saved_rows"], "a save")
        limit_files(2000)
        wait_for(lambda: metric(gateway, "trends_up") == [0], "the problem")
        assert gateway.json("status")["trends"]["lost_rows"] > 0
        limit_files(resource.RLIM_INFINITY)
        wait_for(lambda: metric(gateway, "trends_up") == [1], "saving to work again")
        assert gateway.log().count("cannot save trends") == 1
        assert count(gateway) > 1 and ask(gateway, "PRAGMA integrity_check") == [("ok",)]


def test_a_damaged_file_is_set_aside_and_a_later_version_left_alone(daemon):
    with Gateway(daemon.instance, OFTEN) as gateway:
        gateway.stop()
        gateway.trends.write_bytes(b"damaged" * 1000)
        gateway.start()
        wait_for(lambda: count(gateway), "new values")
        assert gateway.trends.with_suffix(".trends.damaged").read_bytes() == b"damaged" * 1000

        gateway.stop()
        ask(gateway, "PRAGMA user_version = 2")
        content = gateway.trends.read_bytes()
        result = run(*gateway.command())
        assert result.returncode == 1 and "a later release wrote" in result.stderr
        assert gateway.trends.read_bytes() == content


def test_without_trends_nothing_is_written(daemon):
    with Gateway(daemon.instance, "trends = { enabled = false; };") as gateway:
        assert b"switched off" in gateway.request(f"/api/v1/trends/{POINT}").body
        assert gateway.json("status")["trends"] is None and not gateway.state_dir.exists()
