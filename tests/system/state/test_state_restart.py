"""What the real daemon finds again after a restart."""

from harness.daemon import Daemon
from harness.programs import wait_for
from state_file import PACE, POINT, config, read, shown_seconds

NEVER = 86400


def restart(daemon, text):
    daemon.stop()
    daemon.config.write_text(text)
    daemon.start()


def stored_histogram(daemon, text):
    """With a source too slow to give the point a value, nothing is added to what was stored."""
    restart(daemon, text.replace(f"pace = {PACE}", "pace = 0.1; rate = 100"))
    return daemon.json("histogram", POINT)[0]


def gather(daemon):
    wait_for(lambda: shown_seconds(daemon) > 2, "some statistics")
    return shown_seconds(daemon)


def test_stopping_saves_whatever_the_interval():
    with Daemon(config(save_interval=NEVER)) as daemon:
        gathered_s = gather(daemon)
        before = daemon.json("minmax", POINT)[0]
        histogram = stored_histogram(daemon, config())
        after = daemon.json("minmax", POINT)[0]

        assert sum(histogram["seconds"]) >= gathered_s
        assert after["since"] == before["since"]
        assert after["min"] <= before["min"] <= before["max"] <= after["max"]
        assert daemon.status()["starts"] == 2


def test_a_channel_that_was_removed_and_comes_back_elsewhere_has_its_data():
    with Daemon(config(["pump", "fan"])) as daemon:
        gather(daemon)
        before = stored_histogram(daemon, config(["pump", "fan"]))
        restart(daemon, config(["fan"]))
        assert stored_histogram(daemon, config(["mixer", "fan", "pump"])) == before
        assert sum(before["seconds"]) > 2


def test_other_edges_start_empty_and_the_old_ones_come_back():
    other_edges = f'histograms = ( {{ point = "{POINT}"; edges = [1, 2]; }} );'
    with Daemon(config()) as daemon:
        gather(daemon)
        before = stored_histogram(daemon, config())
        assert stored_histogram(daemon, config(more=other_edges))["seconds"] == [0, 0, 0]
        assert stored_histogram(daemon, config()) == before
        assert sum(before["seconds"]) > 2


def test_a_damaged_file_is_kept_and_reported_and_the_previous_one_used():
    with Daemon(config()) as daemon:
        gather(daemon)
        restart(daemon, config())
        wait_for(lambda: read(daemon.state_dir / "state.previous"), "a second save")
        daemon.stop()
        previous = read(daemon.state_dir / "state.previous")
        damaged = (daemon.state_dir / "state").read_bytes()[:-1]
        (daemon.state_dir / "state").write_bytes(damaged)
        daemon.start()

        assert "kept as state.damaged-1; using state.previous" in str(daemon.status()["warnings"])
        assert (daemon.state_dir / "state.damaged-1").read_bytes() == damaged
        assert shown_seconds(daemon) >= previous.point_s - 1e-6 > 0
