"""The diagnosis in the daemon and in vibmonctl."""

import numpy as np
import pytest
from harness.daemon import Daemon
from harness.programs import ROOT, VIBMONCTL, json_lines, run, wait_for
from scipy import signal
from scipy.io import wavfile

RATE = 25600
ORDERS = "3.585,5.415,2.357,0.398"
GEOMETRY = "bearing_elements = 9; bearing_element_diameter = 7.94; bearing_pitch_diameter = 39.04;"


def motor(fault, bearing=GEOMETRY, more=""):
    return f"""
        sources = ({{ name = "rig"; type = "simulator"; fault = "{fault}"; growth = 0;
                      pace = 5; }});
        speeds = ({{ name = "motor"; rpm = 1797; }});
        channels = ({{ name = "plain"; source = "rig"; }},
                    {{ name = "de"; source = "rig"; speed = "motor"; {bearing} }});
        {more}"""


def wait_for_reason(daemon, reason):
    def probe():
        found = daemon.json("diagnosis")[0]["diagnosis"]
        return found["reason"] == reason and found

    return wait_for(probe, f"the reason {reason}")


@pytest.mark.parametrize("fault", ["outer", "inner", "ball", "cage"])
def test_the_simulated_motors_fault_is_named_and_an_alarm_can_watch_its_score(fault):
    alarm = f'alarms = ({{ name = "worn"; point = "de.score_{fault}"; alarm = 14; }});'
    with Daemon(motor(fault, more=alarm)) as daemon:
        found = wait_for_reason(daemon, "evidence")
        assert (found["bearing"], found["flags"]) == (fault, ["simulated"])
        assert found["expected"]["outer"] == pytest.approx(3.5848 * 1797 / 60, rel=0.002)
        first = next(line for line in found["lines"] if line["sideband"] == 0)
        assert first["frequency"] == pytest.approx(found["expected"][fault], rel=0.01)
        wait_for(lambda: daemon.json("alarms")[0]["state"] == "alarm", "the alarm")


def test_an_alarm_can_learn_the_baseline_of_a_fault_band():
    alarm = """alarms = ({ name = "balance"; point = "de.fault_imbalance"; limits = "baseline";
                           learn = 3; warning = 0.5; });"""
    with Daemon(motor("none", more=alarm)) as daemon:
        wait_for(lambda: daemon.json("alarms")[0]["state"] == "warning", "the warning")


def test_the_shipped_configuration_names_the_outer_race():
    config = (ROOT / "conf/vibmon.conf").read_text().replace("growth =", "pace = 10; growth =")
    with Daemon(config) as daemon:
        wait_for_reason(daemon, "evidence")
        assert "Bearing: outer race damaged" in daemon.ctl("diagnosis", "motor_de").stdout


def test_health_is_not_claimed_at_a_standstill_or_by_a_dead_daemon():
    with Daemon(motor("none")) as daemon:
        wait_for_reason(daemon, "no_evidence")
        daemon.json("speed", "motor", 0)
        assert wait_for_reason(daemon, "stopped")["scores"]["outer"] is None
        daemon.json("speed", "motor", 1797)
        wait_for_reason(daemon, "no_evidence")
        daemon.kill()
        assert "stale" in wait_for_reason(daemon, "inconclusive")["flags"]
        assert "no verdict" in daemon.ctl("diagnosis").stdout


def test_a_reload_adds_a_bearing_and_a_later_one_keeps_its_verdict():
    with Daemon(motor("outer", bearing="")) as daemon:
        result = daemon.ctl("diagnosis")
        assert result.returncode == 1 and "no channel has a bearing" in result.stderr
        daemon.reload(motor("outer"))
        wait_for_reason(daemon, "evidence")
        daemon.reload(motor("outer").replace('"plain"', '"other"'))
        assert daemon.json("diagnosis", "de")[0]["diagnosis"]["bearing"] == "outer"
        result = daemon.ctl("diagnosis", "other")
        assert result.returncode == 1 and "other has no bearing" in result.stderr


def write_bearing(path, *spells):
    """Spells of (seconds, g) at 1800 rpm, in which the outer race strikes that hard."""
    strength = np.concatenate([np.full(seconds * RATE, g) for seconds, g in spells])
    impacts = np.diff(np.floor(np.arange(len(strength)) * 3.585 * 30 / RATE), prepend=0)
    ringing = signal.lfilter([1], [1, -1.2, 0.9], strength * impacts)
    noise = np.random.default_rng(1).normal(0, 0.05, len(strength))
    wavfile.write(path, RATE, (ringing + noise).astype(np.float32))
    return path


def analyze(*words):
    return json_lines(run(VIBMONCTL, "analyze", "--json", *words))


def test_a_source_that_has_ended_leaves_no_verdict(tmp_path):
    path = write_bearing(tmp_path / "sound.wav", (4, 0))
    config = f"""sources = ({{ name = "tape"; type = "file"; path = "{path}"; pace = 10; }});
        speeds = ({{ name = "motor"; rpm = 1800; }});
        channels = ({{ name = "de"; source = "tape"; speed = "motor"; {GEOMETRY} }});"""
    with Daemon(config) as daemon:
        daemon.wait_for_flag("de.score_outer", "no_data")
        found = daemon.json("diagnosis")[0]["diagnosis"]
        assert (found["reason"], found["flags"]) == ("inconclusive", ["no_data"])


@pytest.mark.parametrize(
    "spells, bearing, reason",
    [
        ([(3, 0)], "none", "no_evidence"),
        ([(20, 0), (5, 0.3)], "outer", "evidence"),
        ([(60, 0.3), (40, 0)], "outer", "evidence"),
        ([(10, 0.3), (70, 0)], "none", "inconclusive"),
    ],
)
def test_analyze_gives_one_verdict_for_the_whole_recording(tmp_path, spells, bearing, reason):
    path = write_bearing(tmp_path / "long.wav", *spells)
    found = analyze(path, "--rpm", 1800, "--bearing-orders", ORDERS)[0]["diagnosis"]
    assert (found["bearing"], found["reason"]) == (bearing, reason)


def test_analyze_takes_the_machine_from_a_configuration(tmp_path):
    path = write_bearing(tmp_path / "worn.wav", (3, 0.3))
    belt = "belt_length = 1000; belt_pulley_diameter = 150; gear_teeth = 20; mains_frequency = 50;"
    (tmp_path / "motor.conf").write_text(motor("none", GEOMETRY + belt))
    plain, worn = analyze(path, "--config", tmp_path / "motor.conf")
    assert "diagnosis" not in plain and "fault_imbalance" not in plain["values"]
    assert worn["diagnosis"]["bearing"] == "outer"
    assert all(worn["values"][f"fault_{part}"] > 0 for part in ["belt", "gear_mesh", "mains"])


def test_analyze_without_a_speed_says_so(tmp_path):
    path = write_bearing(tmp_path / "worn.wav", (3, 0.3))
    found = analyze(path, "--bearing-orders", ORDERS)[0]["diagnosis"]
    assert (found["bearing"], found["reason"]) == ("none", "no_speed")


def test_orders_given_in_hz_are_refused():
    result = run(VIBMONCTL, "analyze", "x.wav", "--bearing-orders", "107,162,71,12")
    assert result.returncode == 2 and "multiple of the shaft's frequency" in result.stderr
