"""A full and a read-only disk: a small tmpfs, in a mount namespace that only the test has."""

import errno
import subprocess
from pathlib import Path

import pytest
from harness.daemon import Daemon
from harness.programs import cannot_run, run, wait_for
from state_file import config, read, shown_seconds

UNSHARE = ["unshare", "--map-root-user", "--mount"]


class Disk:
    """The namespace lasts as long as `holder`, which ends with its input."""

    def __init__(self, holder, mount_point):
        self.mount_point = mount_point
        self.from_outside = Path(f"/proc/{holder.pid}/root{mount_point}")
        self.enter = ["nsenter", f"--target={holder.pid}", "--user", "--mount"]
        self.enter += ["--preserve-credentials"]

    def mount(self, *options):
        return run(*self.enter, "mount", "-t", "tmpfs", *options, "tmpfs", self.mount_point)

    def remount(self, mode):
        assert self.mount("-o", f"remount,bind,{mode}").returncode == 0

    def fill(self):
        """In small steps, up to the last page."""
        with open(self.from_outside / "filler", "ab", buffering=0) as filler:
            with pytest.raises(OSError) as refusal:
                while True:
                    filler.write(bytes(4096))
        assert refusal.value.errno == errno.ENOSPC

    def daemon(self):
        daemon = Daemon(config(), prefix=self.enter)
        daemon.state_dir = self.mount_point
        return daemon

    def saved(self):
        return wait_for(lambda: read(self.from_outside / "state"), "a save")


@pytest.fixture
def disk(tmp_path):
    if run(*UNSHARE, "true").returncode != 0:
        cannot_run("this user may not make a mount namespace")
    command = [*UNSHARE, "sh", "-c", "echo ready && exec cat"]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as holder:
        assert holder.stdout.readline() == b"ready\n"
        made = Disk(holder, tmp_path)
        assert made.mount("-o", "size=1m").returncode == 0
        yield made


def warns(daemon, text):
    return any(text in warning for warning in daemon.status()["warnings"])


def assert_goes_on_measuring(daemon):
    before_s = shown_seconds(daemon)
    wait_for(lambda: shown_seconds(daemon) > before_s + 3, "more values")


def assert_catches_up(daemon, disk):
    shown_s = shown_seconds(daemon)
    wait_for(lambda: daemon.status()["warnings"] == [], "the warning to clear")
    wait_for(lambda: disk.saved().point_s >= shown_s, "a new save")


def test_a_full_disk_is_a_warning_and_costs_nothing_once_there_is_room(disk):
    with disk.daemon() as daemon:
        wait_for(lambda: disk.saved().point_s > 0, "saved statistics")
        # A save that was under way gives back the room of the file it replaces.
        wait_for(lambda: disk.fill() or warns(daemon, "No space left on device"), "the warning")
        assert_goes_on_measuring(daemon)
        assert disk.saved().point_s > 0

        (disk.from_outside / "filler").unlink()
        assert_catches_up(daemon, disk)


def test_a_read_only_disk_is_a_warning_and_its_file_is_still_loaded(disk):
    with disk.daemon() as daemon:
        wait_for(lambda: disk.saved().point_s > 0, "saved statistics")
        daemon.stop()
        saved = disk.saved()
        disk.remount("ro")
        daemon.start()

        wait_for(lambda: warns(daemon, "Read-only file system"), "the warning")
        assert daemon.status()["starts"] == saved.starts + 1
        assert shown_seconds(daemon) >= saved.point_s - 1e-6
        assert_goes_on_measuring(daemon)

        disk.remount("rw")
        assert_catches_up(daemon, disk)


def test_a_damaged_file_on_a_read_only_disk_is_kept_when_saving_resumes(disk):
    (disk.from_outside / "state").write_bytes(b"what is left of years")
    disk.remount("ro")
    with disk.daemon() as daemon:
        wait_for(lambda: warns(daemon, "(damaged) and stays where it is"), "the warning")
        disk.remount("rw")
        kept = disk.from_outside / "state.damaged-1"
        wait_for(kept.exists, "the file to be set aside")
        assert kept.read_bytes() == b"what is left of years"
        assert disk.saved().starts == 1


def test_a_disk_that_is_full_from_the_start_stops_nothing(disk):
    disk.fill()
    with disk.daemon() as daemon:
        wait_for(lambda: warns(daemon, "No space left on device"), "the warning")
        assert_goes_on_measuring(daemon)
