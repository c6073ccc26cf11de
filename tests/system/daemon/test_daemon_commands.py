"""Commands, against the real daemon."""

import errno
import random
import time

import numpy as np
import pytest

from harness.daemon import Daemon
from harness.programs import wait_for

SINE_RMS = 0.5**0.5


def ask(connection, command):
    connection.send(command if isinstance(command, bytes) else command.encode())
    return connection.recv(4096).decode()


def wait_until_it_reads(daemon, point, expected):
    def reads_so():
        value = daemon.read(point)[0]
        return value is not None and value == pytest.approx(expected, rel=0.002, abs=1e-4)

    wait_for(reads_so, f"{point} to read {expected}")


@pytest.fixture
def geared(tape):
    """The band lies at 3 times the motor's frequency: 90 Hz at 1800 rpm and 150 Hz at 3000."""
    return f"""
        sources = ({tape()});
        speeds = ({{ name = "motor"; }}, {{ name = "fan"; follows = "motor"; ratio = 0.5; }},
                  {{ name = "wheel"; source = "tape"; input = 3; pulses_per_revolution = 2;
                     level = 2.5; hysteresis = 1; }});
        channels = (
          {{ name = "m"; source = "tape"; input = 2; speed = "motor";
             bands = ({{ name = "third"; signal = "acc_raw"; order = 3; tolerance = 3; }}); }},
          {{ name = "f"; source = "tape"; input = 2; speed = "fan";
             bands = ({{ name = "sixth"; signal = "acc_raw"; order = 6; tolerance = 3; }}); }},
          {{ name = "w"; source = "tape"; input = 2; speed = "wheel";
             bands = ({{ name = "fifth"; signal = "acc_raw"; order = 5; tolerance = 3; }}); }},
          {{ name = "k"; source = "tape"; input = 4; }});
    """


def test_a_band_moves_with_the_speed_that_a_client_sets(geared):
    with Daemon(geared) as daemon:
        daemon.wait_for_value("m.rms_raw")
        assert daemon.read("m.third") == (None, ["unavailable"])
        for rpm, amplitude in [(1800, 1), (3000, 0.5), (2400, 0)]:
            assert daemon.ctl("speed", "motor", rpm).returncode == 0
            wait_until_it_reads(daemon, "m.third", amplitude * SINE_RMS)
            wait_until_it_reads(daemon, "f.sixth", amplitude * SINE_RMS)
        daemon.ctl("speed", "motor", 0)
        daemon.wait_for_flag("m.third", "unavailable")


def test_a_speed_that_is_not_renewed_expires(geared):
    with Daemon(geared) as daemon, daemon.connect() as connection:

        def renew_and_read():
            assert ask(connection, "speed motor 1800 1").startswith("ok ")
            return daemon.read("m.third")[0]

        wait_for(renew_and_read, "the band to have a value")
        daemon.wait_for_flag("m.third", "unavailable")
        wait_for(
            lambda: [speed["rpm"] for speed in daemon.status()["speeds"][:2]] == [None, None],
            "the status to follow at the next tick",
        )


def test_a_tachometer_gives_the_speed(geared):
    with Daemon(geared) as daemon:
        wait_until_it_reads(daemon, "w.fifth", 0.5 * SINE_RMS)
        wheel = daemon.status()["speeds"][2]
        assert wheel["origin"] == "tachometer"
        assert wheel["rpm"] == pytest.approx(1800, rel=1e-3)


REFUSALS = [
    ("speed pump 100", errno.ENXIO, "no speed pump"),
    ("speed fan 100", errno.EPERM, "follows motor"),
    ("speed wheel 100", errno.EPERM, "tachometer"),
    ("speed motor nan", errno.ERANGE, "from 0 to"),
    ("speed motor -1", errno.ERANGE, "from 0 to"),
    ("speed motor 1e999", errno.ERANGE, "from 0 to"),
    ("speed motor 14,5", errno.ERANGE, "14,5"),
    ("speed motor 100 1e300", errno.ERANGE, "not a time"),
    ("speed motor", errno.EINVAL, "NAME RPM"),
    ("reference k 0 1 1 1", errno.ERANGE, "0 is not a value"),
    ("reference k 1 inf 1 1", errno.ERANGE, "inf is not a value"),
    ("learn nobody", errno.ENXIO, "no channel nobody"),
    ("latch m.nothing", errno.ENXIO, "m has no point nothing"),
    ("reset nobody", errno.ENXIO, "no group nobody"),
    ("device tape start", errno.EOPNOTSUPP, "takes no commands"),
    ("dance", errno.EOPNOTSUPP, "speed"),
    (" \n", errno.EINVAL, "empty"),
    (b"reset *\0m", errno.EINVAL, "ASCII"),
    (b"reset \xff", errno.EINVAL, "ASCII"),
    ("reset * " + " " * 5000, errno.EMSGSIZE, "at most 4095"),
]


def test_a_wrong_command_is_refused_with_its_cause_and_changes_nothing(geared):
    with Daemon(geared) as daemon, daemon.connect() as connection:
        assert ask(connection, "speed motor 1234").startswith("ok ")
        for command, number, cause in REFUSALS:
            reply = ask(connection, command)
            assert reply.startswith(f"error {number} ") and cause in reply, (command, reply)
        assert daemon.status()["speeds"][0]["rpm"] == 1234


def test_references_are_set_or_learned_and_outlive_a_restart(geared):
    with Daemon(geared) as daemon:
        daemon.wait_for_value("k.rms_raw")
        assert daemon.read("k.vdi3832_kt_raw") == (None, ["unavailable"])
        assert daemon.ctl("learn", "k").returncode == 0
        wait_until_it_reads(daemon, "k.vdi3832_kt_raw", 1)
        wait_until_it_reads(daemon, "k.vdi3832_kt_high_frequency", 1)

        result = daemon.ctl("reference", "k", "--rms-raw", 0.25, "--peak-raw", 0.5)
        assert result.returncode == 0
        daemon.stop()
        daemon.start()
        wait_until_it_reads(daemon, "k.vdi3832_kt_raw", 0.25 * 0.5 / SINE_RMS)
        wait_until_it_reads(daemon, "k.vdi3832_kt_high_frequency", 1)


def test_nothing_is_learned_from_a_source_that_is_down():
    config = """sources = ({ name = "s"; type = "simulator"; });
                channels = ({ name = "a"; source = "s"; settle = 3600; });"""
    with Daemon(config) as daemon:
        result = daemon.ctl("learn", "a")
        assert result.returncode == 1 and "nothing was learned" in result.stderr


def test_no_cycle_falls_between_latched_intervals(tones):
    """The recording is played once, so `analyze` can tell how many valid cycles it has."""
    config = f"""sources = ({{ name = "tape"; type = "file"; path = "{tones}"; pace = 0.5; }});
                 channels = ({{ name = "a"; source = "tape"; cycle = 0.02; }});"""
    point = "a.rms_high_frequency"
    with Daemon(config) as daemon:
        counted = 0
        ended = False
        while not ended:
            ended = "no_data" in daemon.read(point)[1]
            assert daemon.ctl("latch", "a").returncode == 0
            counted += daemon.json("minmax", point)[0]["interval"]["valid_cycles"]
        seconds = sum(daemon.json("histogram", point)[0]["seconds"])
        frames = daemon.json(
            "analyze", "--cycles", "--columns", 1, "--config", daemon.config, tones
        )

    valid = [frame["time"] for frame in frames if frame["values"]["rms_high_frequency"] is not None]
    assert counted == len(valid) > 30
    assert seconds == pytest.approx(valid[-1] - valid[0] + 0.02)


def test_reset_erases_only_what_it_names(geared):
    with Daemon(geared) as daemon:
        daemon.wait_for_value("m.rms_raw")

        def since(point):
            return daemon.json("minmax", point)[0]["since"]

        before = {point: since(point) for point in ["m.rms_raw", "m.peak_raw", "f.rms_raw"]}
        assert daemon.ctl("reset", "m.rms_raw").returncode == 0
        assert [since(point) != before[point] for point in before] == [True, False, False]
        assert daemon.ctl("reset", "m").returncode == 0
        assert [since(point) != before[point] for point in before] == [True, True, False]


def test_silent_deaf_and_garbled_clients_hold_nobody_up(geared):
    chance = random.Random(1)
    with Daemon(geared) as daemon:
        silent = [daemon.connect() for _ in range(200)]
        deaf = daemon.connect()
        with pytest.raises((BrokenPipeError, ConnectionResetError)):
            for _ in range(100000):
                deaf.send(b"latch m")
        with daemon.connect() as garbled:
            for _ in range(500):
                reply = ask(garbled, chance.randbytes(chance.randint(1, 6000)))
                assert reply.startswith("error ")

        assert daemon.ctl("speed", "motor", 1800).returncode == 0
        wait_until_it_reads(daemon, "m.third", SINE_RMS)
        assert daemon.status()["sources"][0]["lost_samples"] == 0
        for connection in [deaf, *silent]:
            connection.close()


def test_a_speed_every_10_ms_writes_no_log_and_no_state(geared):
    with Daemon(geared) as daemon, daemon.connect() as connection:
        daemon.wait_for_value("m.rms_raw")
        state = wait_for(lambda: list(daemon.state_dir.glob("state")), "the first save")[0]
        before = daemon.log(), state.stat().st_mtime_ns
        for step in range(150):
            assert ask(connection, f"speed motor {1800 + step}").startswith("ok ")
            time.sleep(0.01)
        assert (daemon.log(), state.stat().st_mtime_ns) == before


def test_a_waveform_fetched_under_load_gives_the_values_of_its_frame():
    """Every frame of the simulated motor differs, and they come as fast as they can be made."""
    config = """sources = ({ name = "s"; type = "simulator"; pace = 1000; });
                channels = ({ name = "a"; source = "s"; cycle = 0.02; });"""
    with Daemon(config) as daemon:
        daemon.wait_for_value("a.rms_raw")
        frames = [daemon.json("waveform", "a")[0] for _ in range(30)]
    assert len({frame["sequence"] for frame in frames}) > 5
    for frame in frames:
        samples = np.array(frame["waveform"]["values"])
        assert len(samples) == 8192
        assert np.sqrt(np.mean(samples**2)) == pytest.approx(frame["values"]["rms_raw"], rel=1e-5)
        assert np.abs(samples).max() == pytest.approx(frame["values"]["peak_raw"], rel=1e-5)
