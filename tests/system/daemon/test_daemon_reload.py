"""SIGHUP, against the real daemon."""

import pytest

from harness.daemon import Daemon
from harness.programs import wait_for

KEPT = '{ name = "kept"; source = "tape"; }'
BAND = '{ name = "low"; signal = "acc_raw"; from = 80; to = 95; }'


def has_value(name):
    return lambda frame: frame["values"].get(name) is not None


def file_with(source, *channels, rest=""):
    return f'sources = ({source}); channels = ({", ".join(channels)}); {rest}'


def test_an_unchanged_channel_misses_no_sample_while_others_come_change_and_go(tape):
    other = '{{ name = "other"; source = "tape"; input = 2; {} }}'.format
    rig = '{ name = "rig"; type = "simulator"; }'
    files = [
        file_with(tape(), other(""), KEPT),
        file_with(tape(), KEPT, other("max_frequency = 5000;")),
        file_with(tape(), KEPT, other(f"bands = ({BAND});")),
        file_with(f"{rig}, {tape()}", '{ name = "other"; source = "rig"; }', KEPT),
        file_with(tape(), KEPT.replace("}", 'label = "Pump"; }')),
        file_with(tape(), KEPT),
    ]
    with Daemon(file_with(tape(), KEPT)) as daemon, daemon.watch("kept") as watcher:
        first = watcher.until(has_value("rms_raw"))
        for text in 2 * files:
            daemon.reload(text)
            assert daemon.status()["warnings"] == []
            newest = daemon.json("get", "kept")[0]["sequence"]
            watcher.until(lambda frame: frame["sequence"] > newest)
        source = daemon.status()["sources"][0]

    assert (source["lost_samples"], source["failures"]) == (0, 0)
    frames = watcher.frames[watcher.frames.index(first) :]
    for count, frame in enumerate(frames):
        assert frame["sequence"] == first["sequence"] + count
        assert frame["time"] == pytest.approx(first["time"] + 0.3 * count)
        assert frame["values"]["rms_raw"] == pytest.approx(0.7071, rel=0.002)
        assert "rms_raw" not in frame["flags"]


def test_a_changed_channel_takes_its_new_settings_and_keeps_its_statistics(tape):
    before = '{ name = "a"; source = "tape"; input = 1; }'
    after = f'{{ name = "a"; source = "tape"; input = 2; bands = ({BAND}); }}'
    with Daemon(file_with(tape(), before)) as daemon:
        daemon.wait_for_value("a.rms_raw")
        daemon.reload(file_with(tape(), after))
        assert daemon.wait_for_value("a.low") == pytest.approx(0.7071, rel=0.002)
        extremes = daemon.json("minmax", "a.rms_raw")[0]
        assert extremes["min"] == pytest.approx(0.5**0.5, rel=0.002)
        assert extremes["max"] == pytest.approx(0.625**0.5, rel=0.005)


def test_other_edges_set_the_histogram_aside_until_the_old_ones_return(tape):
    def with_edges(edges):
        histogram = f'histograms = ({{ point = "kept.rms_raw"; edges = {edges}; }});'
        return file_with(tape(50), KEPT, rest=histogram)

    def seconds():
        return daemon.json("histogram", "kept.rms_raw")[0]["seconds"]

    with Daemon(with_edges([0.5, 1])) as daemon:
        counted = wait_for(lambda: seconds()[1] > 30 and seconds()[1], "half a minute of signal")
        daemon.reload(with_edges([2]))
        assert len(seconds()) == 2
        daemon.reload(with_edges([0.5, 1]))
        assert seconds()[1] >= counted


def test_a_speed_that_a_client_set_outlives_a_reload(tape):
    speeds = 'speeds = ({ name = "motor"; rpm = 1000; });'
    with Daemon(file_with(tape(), KEPT, rest=speeds)) as daemon:
        daemon.ctl("speed", "motor", 1480)
        daemon.reload(file_with(tape(7), KEPT, rest=speeds))
        assert daemon.status()["speeds"][0]["rpm"] == 1480
        daemon.reload(file_with(tape(7), KEPT, rest=speeds.replace("1000", "990")))
        assert daemon.status()["speeds"][0]["rpm"] == 990


def test_time_and_sequence_run_on_when_the_source_changes(tape):
    with Daemon(file_with(tape(), KEPT)) as daemon, daemon.watch("kept") as watcher:
        watcher.until(has_value("rms_raw"))
        daemon.reload(file_with(tape(6), KEPT))
        watcher.until(lambda frame: "filling" in frame["flags"].get("rms_raw", []))
        watcher.until(has_value("rms_raw"))
    for earlier, later in zip(watcher.frames, watcher.frames[1:]):
        assert later["sequence"] == earlier["sequence"] + 1
        assert later["time"] >= earlier["time"]


@pytest.mark.parametrize(
    "text, cause",
    [
        ("channels = (", "never closed"),
        ('channels = ({ name = "kept"; source = "tap"; });', "tap"),
        ('@include "/tmp"\n', "@include"),
    ],
)
def test_a_bad_file_is_reported_and_changes_nothing(tape, text, cause):
    good = file_with(tape(), KEPT)
    with Daemon(good) as daemon:
        daemon.wait_for_value("kept.rms_raw")
        daemon.reload(text)
        (warning,) = daemon.status()["warnings"]
        assert "old configuration still runs" in warning and cause in warning
        assert daemon.read("kept.rms_raw")[0] == pytest.approx(0.7071, rel=0.002)
        daemon.reload(good)
        assert daemon.status()["warnings"] == []
