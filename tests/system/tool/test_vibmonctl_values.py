"""status, get, watch and the commands that change a value, against the real daemon."""

import json
import subprocess
import time
from contextlib import contextmanager

from pytest import approx
from tool_rig import LABEL, refusal

from harness.daemon import Daemon
from harness.programs import ROOT, VIBMONCTL, wait_for

PUMP_RMS = ((1 + 0.25**2) / 2) ** 0.5


@contextmanager
def watching(daemon, *words):
    command = [VIBMONCTL, "--instance", daemon.instance, "watch", "--json", *words]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        try:
            yield process
        finally:
            process.kill()


def test_status_tells_of_the_daemon_its_sources_and_speeds(pump):
    status = pump.status()
    assert (status["instance"], status["pid"]) == (pump.instance, pump.process.pid)
    assert (status["starts"], status["warnings"]) == (1, [])
    assert set(status["operating_time"]) == {"total", "with_source", "without_source"}
    (source,) = status["sources"]
    assert (source["name"], source["state"], source["rate"]) == ("tape", "running", 25600)
    shaft = {"name": "shaft", "label": "", "rpm": 1500, "origin": "configuration"}
    assert status["speeds"] == pump.json("speed") == [shaft]

    rows = [line.split() for line in pump.ctl("status").stdout.splitlines()]
    assert ["tape", "file", "running", "25600", "Hz"] in [row[:5] for row in rows]
    assert ["shaft", "1500", "configuration"] in rows


def test_with_a_failed_source_status_and_get_succeed_and_a_plot_says_why_not():
    config = """sources = ({ name = "tape"; type = "file"; path = "absent.wav"; });
        channels = ({ name = "pump"; source = "tape"; });"""
    with Daemon(config) as daemon:
        daemon.wait_for_flag("pump.rms_raw", "no_data")
        wait_for(lambda: "No such file" in daemon.ctl("status").stdout, "the source's message")
        assert daemon.read("pump.rms_raw")[0] is None
        assert "no_data" in refusal(daemon.ctl("spectrum", "pump"))
        assert "No value has been counted" in daemon.ctl("histogram", "pump.rms_raw").stdout
        assert daemon.json("minmax", "pump.rms_raw")[0]["min"] is None


def test_get_gives_one_object_for_each_group_named(pump):
    assert [frame["group"] for frame in pump.json("get")] == ["pump", "fan"]
    fan, other = pump.json("get", "fan.peak_raw", "pump", "fan.rms_raw")
    assert fan["values"] == approx({"peak_raw": 2, "rms_raw": 2**0.5}, rel=5e-3)
    assert len(other["values"]) == 16 and other["rpm"] == 1500
    assert other["values"]["rms_raw"] == approx(PUMP_RMS, rel=2e-3)
    assert other["timestamp"] == approx(time.time(), abs=60)


def test_a_label_stays_text(pump):
    assert pump.json("get", "pump")[0]["label"] == LABEL
    assert pump.ctl("get", "pump").stdout.startswith('pump (Pumpe Süd "1" ?[2J)')


def test_a_mistyped_name_gets_the_nearest(pump):
    assert "did you mean pump?" in refusal(pump.ctl("get", "pmup"))
    assert "did you mean fan.rms_raw?" in refusal(pump.ctl("minmax", "fan.rms_row"))
    assert "did you mean shaft?" in refusal(pump.ctl("speed", "shaf", 1))
    assert "did you mean tape?" in refusal(pump.ctl("device", "tap", "x"))
    assert "name its channel, pump" in refusal(pump.ctl("spectrum", "pump.rms_raw"))


def test_a_name_of_the_wrong_kind_is_explained():
    with Daemon((ROOT / "conf/vibmon.conf").read_text()) as daemon:
        assert "did you mean bearing?" in daemon.ctl("ack", "baering").stderr
        assert "`vibmonctl alarms` lists" in daemon.ctl("ack", "motor_de.outer_race").stderr
        assert "is a channel, not a meter" in daemon.ctl("trigger", "motor_de").stderr
        assert "add --seconds" in daemon.ctl("learn", "bearing").stderr
        assert "no alarm has limits" in daemon.ctl("learn", "--seconds", 5).stderr


def test_the_daemons_refusal_is_passed_on(pump):
    assert "no commands" in refusal(pump.ctl("device", "tape", "rewind"))


def test_watch_gives_every_new_frame(pump):
    before = pump.json("get", "pump")[0]["sequence"]
    sequences = [frame["sequence"] for frame in pump.json("watch", "pump", "--count", 6)]
    assert sequences[0] > before
    assert sequences == list(range(sequences[0], sequences[0] + 6))


def test_watch_gives_a_few_points_as_rows(pump):
    heading, *rows = pump.ctl("watch", "--count=2", "pump.vanes").stdout.splitlines()
    assert heading.split() == ["TIME", "vanes", "(g)", "FLAGS"]
    assert [float(row.split()[2]) for row in rows] == approx([0.7071] * 2, rel=2e-3)


def test_watch_ends_when_its_reader_leaves(pump):
    with watching(pump) as watch:
        watch.stdout.readline()
        watch.stdout.close()
        assert watch.wait(timeout=30) == 0


def test_a_killed_daemon_is_stale_and_watch_goes_on_with_the_next(own_pump):
    with watching(own_pump, "fan.rms_raw") as watch:
        flags = (json.loads(line)["flags"].get("rms_raw", []) for line in watch.stdout)
        assert next(flags) == []
        own_pump.kill()
        assert "stopped or hangs" in refusal(own_pump.ctl("status"))
        assert ["stale"] in flags
        assert own_pump.read("fan.rms_raw")[1] == ["stale"]
        assert "stale" in own_pump.ctl("waveform", "fan", "--csv").stderr
        own_pump.start()
        assert [] in flags


def test_a_speed_moves_its_band_and_expires(own_pump):
    def reads(value):
        return lambda: own_pump.read("pump.vanes")[0] == approx(value, rel=5e-3)

    own_pump.json("speed", "shaft", 730 / 4 * 60)
    wait_for(reads(0.25 * 0.5**0.5), "the band to reach 730 Hz")
    own_pump.json("speed", "shaft", 1500, "--valid", 0.1)
    own_pump.wait_for_flag("pump.vanes", "unavailable")


def test_references_are_set_or_learned(own_pump):
    def kt_is(value):
        return lambda: own_pump.read("fan.vdi3832_kt_raw")[0] == approx(value, rel=0.01)

    own_pump.json("reference", "fan", "--rms-raw", 0.5**0.5, "--peak-raw", 1)
    wait_for(kt_is(0.25), "K(t) of twice the reference")
    wait_for(lambda: own_pump.ctl("learn", "fan").returncode == 0, "enough frames to learn from")
    wait_for(kt_is(1), "K(t) of the learned reference")
