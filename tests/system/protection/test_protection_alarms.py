"""Meters, alarms, zones and outputs in the real daemon."""

import signal
import time

import numpy as np
import pytest

from harness.daemon import Daemon
from harness.programs import wait_for
from harness.x20 import Simulator
from protection_tools import CHANNEL, alarm, changes, level, sine, tape
from protection_tools import wait_for_reading, wait_for_state

MM_PER_S_AT_1_G = 11.037  # of a sine at 100 Hz


def test_a_shock_of_32_ms_trips_at_its_sample_and_one_of_27_does_not(tmp_path):
    quiet = level(0, 1)
    samples = np.concatenate([quiet, level(2.5, 0.0275), quiet, level(-2.5, 0.0325), quiet])
    config = f"""{tape(tmp_path, samples, keys="pace = 0.5;")} {CHANNEL}
        meters = ({{ name = "shock"; channel = "a"; interval = 10; }});
        alarms = ({{ name = "hit"; point = "shock.value"; alarm = 2; delay = 0.03; }});"""
    with Daemon(config) as daemon, daemon.watch("shock") as watcher:
        wait_for(lambda: changes(daemon, "hit"), "the trip")
        event = changes(daemon, "hit")[0]
        assert (event["state"], event["value"]) == ("alarm", pytest.approx(2.5, rel=0.02))
        assert event["time"] == pytest.approx(2.0275 + 0.03, abs=0.0005)

        # The meter's next regular frame would be 10 s away.
        assert watcher.until(lambda frame: frame["time"] > 1)["time"] == event["time"]
        assert "alarm hit: alarm after ok" in daemon.log()


def test_a_warning_clears_after_10_s_of_signal(tmp_path):
    samples = np.concatenate([sine(0.1, 3), sine(1, 3), sine(0.1, 20)])
    config = f"""{tape(tmp_path, samples, keys="pace = 20;")} {CHANNEL}
        meters = ({{ name = "m"; channel = "a"; measure = "rms"; length = 0.01; }});
        alarms = ({{ name = "loud"; point = "m.value"; warning = 0.5; }});"""
    with Daemon(config) as daemon:
        wait_for_state(daemon, "loud", "fault", "no_value")
        events = changes(daemon, "loud")
    assert [event["state"] for event in events] == ["warning", "ok", "fault"]
    assert [event["time"] for event in events[:2]] == pytest.approx([3, 16], abs=0.025)
    assert events[2]["flags"] == ["no_data"]


def test_an_alarm_stays_through_a_kill_until_it_is_acknowledged(tmp_path):
    rest = f"""{CHANNEL} save_interval = 86400;
        alarms = ({{ name = "rough"; point = "a.iso10816"; warning = 2.8; alarm = 4.5; }});
        outputs = ({{ name = "run"; alarms = ["rough"]; }});"""
    with Daemon(tape(tmp_path, sine(1)) + rest) as daemon:
        raised = wait_for_state(daemon, "rough", "alarm")
        wait_for((daemon.state_dir / "state.previous").exists, "a second save")
        daemon.kill()

        tape(tmp_path, sine(0.1))
        daemon.start()
        assert alarm(daemon, "rough")["state"] == "alarm"
        assert wait_for_state(daemon, "rough", "alarm")["since"] == raised["since"]
        assert daemon.read("run.energised") == (0, [])
        assert [each["name"] for each in daemon.status()["active_alarms"]] == ["rough"]

        assert daemon.ctl("ack", "rough").returncode == 0
        assert alarm(daemon, "rough")["state"] == "ok"
        assert daemon.read("run.energised") == (1, [])
        daemon.stop()
        daemon.start()
        wait_for_state(daemon, "rough", "ok")
        events = changes(daemon, "rough")
    assert [(each["number"], each["state"]) for each in events] == [(1, "alarm"), (2, "ok")]
    assert events[1]["reason"] == "acknowledged"


def test_a_dead_daemon_s_alarms_are_faults_and_its_outputs_stale(tmp_path):
    config = f"""{tape(tmp_path, sine(0.1))} {CHANNEL}
        alarms = ({{ name = "rough"; point = "a.iso10816"; alarm = 4.5; }});
        outputs = ({{ name = "run"; alarms = ["rough"]; }});"""
    with Daemon(config) as daemon:
        wait_for_reading(daemon, "run.energised", 1)
        daemon.process.send_signal(signal.SIGSTOP)
        try:
            wait_for_state(daemon, "rough", "fault", "stale")
            daemon.wait_for_flag("run.energised", "stale")
        finally:
            daemon.process.send_signal(signal.SIGCONT)
        wait_for_state(daemon, "rough", "ok")


def test_outputs_are_the_or_of_their_alarms_and_off_without_a_valid_input(tmp_path):
    config = f"""{tape(tmp_path, sine(0.3))}
        channels = ({{ name = "a"; source = "tape"; }},
                    {{ name = "gone"; source = "tape"; input = 2; }},
                    {{ name = "new"; source = "tape"; settle = 3600; }});
        alarms = ({{ name = "rough"; point = "a.iso10816"; warning = 2.8; alarm = 4.5; }},
                  {{ name = "calm"; point = "a.rms_raw"; warning = 5; alarm = 9; }},
                  {{ name = "blind"; point = "gone.rms_raw"; alarm = 9; }},
                  {{ name = "early"; point = "new.rms_raw"; alarm = 9; }});
        outputs = ({{ name = "lamp"; warnings = ["calm", "rough"]; }},
                   {{ name = "stop"; alarms = ["calm", "rough"]; }},
                   {{ name = "healthy"; faults = ["rough"]; }},
                   {{ name = "unsure"; alarms = ["calm", "blind"]; }},
                   {{ name = "waiting"; alarms = ["early"]; }},
                   {{ name = "loop"; point = "a.iso10816"; to = 10; }},
                   {{ name = "centred"; point = "a.kurtosis_raw"; from = -3; to = 3; }},
                   {{ name = "over"; point = "a.iso10816"; to = 1; }},
                   {{ name = "open"; point = "gone.rms_raw"; to = 1; }});"""
    with Daemon(config) as daemon:
        wait_for_state(daemon, "rough", "warning")
        wait_for_reading(daemon, "stop.energised", 1)
        switches = ["lamp", "healthy", "unsure", "waiting"]
        assert [daemon.read(f"{name}.energised")[0] for name in switches] == [0, 1, 0, 0]
        wait_for_reading(daemon, "loop.current", 4 + 16 * 0.3 * MM_PER_S_AT_1_G / 10)
        wait_for_reading(daemon, "centred.current", 8)
        assert daemon.read("over.current") == (20, ["clipped"])
        assert daemon.read("open.current") == (None, ["no_data"])


@pytest.mark.parametrize(
    "machine, limits",
    [
        ('machine_group = 1; support = "rigid";', [2.3, 4.5, 7.1]),
        ('machine_group = 1; support = "flexible";', [3.5, 7.1, 11.0]),
        ('machine_group = 2; support = "rigid";', [1.4, 2.8, 4.5]),
        ('machine_group = 2; support = "flexible";', [2.3, 4.5, 7.1]),
        ('machine_group = "small";', [0.71, 1.8, 4.5]),
    ],
)
def test_two_settings_give_a_zone_and_its_alarm(tmp_path, machine, limits):
    levels = [limit * factor for limit in limits for factor in (0.99, 1.01)]
    channels = [
        f'{{ name = "c{i}"; source = "tape"; input = {i + 1}; {machine} }}' for i in range(6)
    ]
    source = tape(tmp_path, *[sine(value / MM_PER_S_AT_1_G) for value in levels])
    with Daemon(f'{source} channels = ({", ".join(channels)});') as daemon:
        assert [daemon.wait_for_value(f"c{i}.zone") for i in range(6)] == [1, 2, 2, 3, 3, 4]
        for i, state in enumerate(["ok", "ok", "ok", "warning", "warning", "alarm"]):
            wait_for_state(daemon, f"c{i}", state)


def test_a_machine_that_is_too_slow_has_no_zone_and_raises_nothing(tmp_path):
    config = f"""{tape(tmp_path, sine(1))} speeds = ({{ name = "motor"; rpm = 599; }});
        channels = ({{ name = "a"; source = "tape"; speed = "motor";
                       machine_group = "small"; }});"""
    with Daemon(config) as daemon:
        wait_for_state(daemon, "a", "ok", "suspended")
        assert daemon.read("a.zone") == (None, ["unavailable"])
        assert "at 599 rpm there is no zone" in daemon.log()
        daemon.ctl("speed", "motor", 601)
        wait_for_state(daemon, "a", "alarm")
        assert daemon.read("a.zone") == (4, [])


def test_an_alarm_is_confined_to_a_speed_range_or_a_condition(tmp_path):
    config = f"""{tape(tmp_path, sine(1), sine(0.01))} speeds = ({{ name = "motor"; }});
        channels = ({{ name = "a"; source = "tape"; }},
                    {{ name = "b"; source = "tape"; input = 2; }});
        alarms = ({{ name = "ranged"; point = "a.rms_raw"; warning = 0.5; clear_after = 0;
                     speed = "motor"; min_rpm = 1000; max_rpm = 2000; }},
                  {{ name = "idle"; point = "a.rms_raw"; warning = 0.5;
                     when = "b.rms_raw"; when_above = 0.1; }},
                  {{ name = "loaded"; point = "a.rms_raw"; warning = 0.5;
                     when = "b.rms_raw"; when_below = 0.1; }});"""
    with Daemon(config) as daemon:
        wait_for_state(daemon, "ranged", "fault", "no_condition")
        for rpm, state in [
            (999, ("ok", "suspended")),
            (1500, ("warning",)),
            (2001, ("ok", "suspended")),
        ]:
            daemon.ctl("speed", "motor", rpm)
            wait_for_state(daemon, "ranged", *state)
        wait_for_state(daemon, "loaded", "warning")
        wait_for_state(daemon, "idle", "ok", "suspended")
        assert changes(daemon, "idle") == []


def test_a_baseline_is_learned_kept_and_used(tmp_path):
    rest = f"""{CHANNEL} alarms = ({{ name = "grown"; point = "a.rms_raw"; limits = "baseline";
                                       warning = 2; alarm = 4; }});"""
    with Daemon(tape(tmp_path, sine(0.1)) + rest) as daemon:
        wait_for_state(daemon, "grown", "fault", "no_baseline")
        assert daemon.ctl("learn", "nobody", "--seconds", 3).returncode == 1
        assert daemon.ctl("learn", "a", "--seconds", 3).returncode == 0
        learned = wait_for_state(daemon, "grown", "ok")
        assert learned["warning_limit"] == pytest.approx(0.2 / np.sqrt(2), rel=0.002)
        daemon.stop()
        tape(tmp_path, sine(0.21))
        daemon.start()
        assert wait_for_state(daemon, "grown", "warning")["baseline"] == learned["baseline"]


def test_a_reload_changes_a_limit_and_disturbs_neither_state_nor_output(tmp_path):
    def config(warning, more=""):
        return f"""{source} channels = ({{ name = "a"; source = "tape"; }} {more});
            meters = ({{ name = "m"; channel = "a"; measure = "rms"; }});
            alarms = ({{ name = "loud"; point = "m.value"; warning = {warning}; alarm = 9; }});
            outputs = ({{ name = "run"; alarms = ["loud"]; }});"""

    source = tape(tmp_path, sine(1))
    with Daemon(config(1)) as daemon:
        wait_for_reading(daemon, "run.energised", 1)
        with daemon.watch("run") as watcher:
            watcher.take(1)
            daemon.reload(config(0.5))
            wait_for_state(daemon, "loud", "warning")
            daemon.reload(config(0.6, ', { name = "b"; source = "tape"; }'))
            newest = daemon.json("get", "run")[0]["sequence"]
            watcher.until(lambda frame: frame["sequence"] > newest)
        assert {frame["values"]["energised"] for frame in watcher.frames} == {1}
        assert [event["state"] for event in changes(daemon, "loud")] == ["warning"]


def test_a_meter_is_triggered_disabled_and_reset_by_commands(tmp_path):
    samples = np.concatenate([sine(3, 0.5), sine(1, 300)])
    config = f"""{tape(tmp_path, samples, np.roll(samples, 64) * (np.arange(len(samples)) > 64))}
        channels = ({{ name = "x"; source = "tape"; }},
                    {{ name = "y"; source = "tape"; input = 2; }});
        meters = ({{ name = "once"; channels = ["x", "y"]; measure = "mean"; mode = "trigger"; }},
                  {{ name = "held"; channel = "x"; measure = "peak"; hold = true; }});"""
    with Daemon(config) as daemon:
        daemon.wait_for_value("x.rms_raw")
        assert daemon.read("once.value") == (None, ["unavailable"])
        assert daemon.ctl("trigger", "once").returncode == 0
        wait_for_reading(daemon, "once.value", 1)

        # Its frame stays fresh for as long as nobody asks for another.
        before = daemon.json("get", "once")
        time.sleep(3.5)
        assert daemon.json("get", "once") == before

        assert "continuously" in daemon.ctl("trigger", "held").stderr
        wait_for_reading(daemon, "held.value", 3)
        daemon.ctl("reset", "held")
        wait_for_reading(daemon, "held.value", 1)
        daemon.ctl("disable", "held")
        daemon.wait_for_flag("held.value", "unavailable")
        daemon.ctl("enable", "held")
        wait_for_reading(daemon, "held.value", 1)


def test_an_alarm_that_flutters_floods_neither_log_nor_history(tmp_path):
    config = f"""{tape(tmp_path, sine(1))} {CHANNEL} meters = ({{ name = "m"; channel = "a"; }});
        alarms = ({{ name = "nervous"; point = "m.value"; warning = 0.5; clear_after = 0; }});"""
    with Daemon(config) as daemon:
        wait_for(
            lambda: (changes(daemon, "nervous") or [{}])[-1].get("number", 0) > 2000, "changes"
        )
        daemon.stop()
        assert daemon.log().count("alarm nervous") < 20
        daemon.start()
        daemon.reload(config.replace("0.5", "5"))
        wait_for_state(daemon, "nervous", "ok")
        numbers = [event["number"] for event in changes(daemon, "nervous")]
    assert numbers == list(range(numbers[0], numbers[0] + 128)) and numbers[0] > 1800


def test_a_cut_wire_is_a_fault_on_a_channel_and_on_a_meter():
    with Simulator("socket", "x20cm4800x", lock_step=True, pace=5) as bus:
        config = f"""sources = ({{ name = "x20"; type = "x20cm4800x"; {bus.address()} }});
            channels = ({{ name = "a"; source = "x20"; settle = 1; }});
            meters = ({{ name = "m"; channel = "a"; }});
            alarms = ({{ name = "slow"; point = "a.rms_raw"; alarm = 99; }},
                      {{ name = "quick"; point = "m.value"; alarm = 99; }});"""
        with Daemon(config) as daemon:
            for wire, state in [("whole", ["ok"]), ("broken", ["fault", "no_value"])] * 2:
                bus.set(0, "wire.1", wire)
                for name in ["slow", "quick"]:
                    found = wait_for_state(daemon, name, *state)
                    assert ("broken_wire" in found["flags"]) == (wire == "broken")
