"""Other users, and a /dev/shm of the test's own. Both need root."""

import os
import shutil
import subprocess
import tempfile
from pathlib import Path

import pytest

from harness.daemon import Daemon
from harness.programs import BUILD, VIBMONCTL, VIBMOND, cannot_run, run, wait_for

SERVICE, MEMBER, STRANGER = 61001, 61002, 61003


class Machine:
    """A mount namespace with the account vibmon, a small /dev/shm, and programs all can run."""

    def __init__(self, folder):
        self.folder = folder
        for program in [VIBMOND, VIBMONCTL, BUILD / "lib/vibmon/libvibmon.so.1"]:
            shutil.copy(program, folder)
        (folder / "passwd").write_text(
            f"root:x:0:0::/:\nvibmon:x:{SERVICE}:{SERVICE}::/:\nguest:x:{STRANGER}:{STRANGER}::/:\n"
        )
        (folder / "group").write_text(f"root:x:0:\nvibmon:x:{SERVICE}:\n")
        script = f"""mount --bind {folder}/passwd /etc/passwd &&
                     mount --bind {folder}/group /etc/group &&
                     mount -t tmpfs -o size=2M tmpfs /dev/shm && echo ready && read _"""
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
        self.holder = subprocess.Popen(["unshare", "--mount", "sh", "-c", script], **pipes)
        if not self.holder.stdout.readline():
            cannot_run("cannot make a mount namespace")
        self.shm = Path(f"/proc/{self.holder.pid}/root/dev/shm")

    def user(self, uid, groups=()):
        listed = ["--groups", ",".join(map(str, groups))] if groups else ["--clear-groups"]
        enter = ["nsenter", "--mount", "--target", self.holder.pid]
        become = ["setpriv", "--reuid", uid, "--regid", uid, *listed]
        return [*enter, *become, "env", f"LD_LIBRARY_PATH={self.folder}"]

    def daemon(self, config):
        daemon = Daemon(config, self.user(SERVICE), self.folder / "vibmond")
        os.chown(daemon.folder, SERVICE, SERVICE)
        daemon.ctl = lambda *words: self.ctl(self.user(0), daemon, *words)
        return daemon

    def ctl(self, user, daemon, *words):
        return run(*user, self.folder / "vibmonctl", "--instance", daemon.instance, *words)

    def fill_shm(self):
        with pytest.raises(OSError, match="No space"):
            (self.shm / "filler").write_bytes(bytes(3 << 20))


@pytest.fixture
def machine():
    if os.geteuid() != 0:
        cannot_run("only root can act as other users")
    with tempfile.TemporaryDirectory(prefix="vibmon-") as folder:
        os.chmod(folder, 0o755)
        made = Machine(Path(folder))
        yield made
        made.holder.communicate()


def rig(*names):
    channels = ", ".join(f'{{ name = "{name}"; source = "rig"; }}' for name in names)
    return f"""sources = ({{ name = "rig"; type = "simulator"; pace = 5; }});
               speeds = ({{ name = "motor"; rpm = 1000; }}); channels = ({channels});"""


def test_anyone_reads_and_only_root_and_the_group_command(machine):
    stranger, member = machine.user(STRANGER), machine.user(MEMBER, [SERVICE])
    with machine.daemon(rig("a")) as daemon:
        daemon.wait_for_value("a.rms_raw")
        for words in [["status"], ["get"], ["histogram", "a.rms_raw"], ["spectrum", "a"]]:
            assert machine.ctl(stranger, daemon, *words).returncode == 0

        refused = machine.ctl(stranger, daemon, "speed", "motor", 1)
        assert refused.returncode == 1 and "group vibmon" in refused.stderr
        assert daemon.status()["speeds"][0]["rpm"] == 1000
        assert machine.ctl(member, daemon, "speed", "motor", 2).returncode == 0
        assert daemon.ctl("speed", "motor", 3).returncode == 0
        assert run(*stranger, "test", "-w", daemon.segment).returncode == 1


def test_a_name_taken_by_another_user_is_named_and_no_client_trusts_it(machine):
    daemon = machine.daemon(rig("a"))
    with daemon:
        image = (machine.shm / daemon.instance).read_bytes()
        daemon.stop()
        (machine.shm / daemon.instance).write_bytes(image)
        os.chown(machine.shm / daemon.instance, STRANGER, STRANGER)

        refused = run(*daemon.command())
        assert refused.returncode == 1 and "belongs to the user guest" in refused.stderr
        read = daemon.ctl("get")
        assert read.returncode == 1 and read.stdout == ""


def test_a_name_taken_while_it_runs_is_won_back_when_it_is_free(machine):
    with machine.daemon(rig("a")) as daemon:
        squatter = machine.shm / "squatter"
        squatter.touch()
        os.chown(squatter, STRANGER, STRANGER)
        squatter.rename(machine.shm / daemon.instance)
        wait_for(lambda: "belongs to the user guest" in daemon.log(), "the warning")
        (machine.shm / daemon.instance).unlink()
        wait_for(daemon.answers, "the segment")
        assert daemon.log().count("lost its name") <= 2


def test_a_full_shm_is_named_at_the_start(machine):
    daemon = machine.daemon(rig("a"))
    machine.fill_shm()
    refused = run(*daemon.command())
    daemon.clean_up()
    assert refused.returncode == 1 and "/dev/shm: No space left" in refused.stderr


def test_a_full_shm_refuses_a_reload_and_does_not_harm_what_runs(machine):
    with machine.daemon(rig("a")) as daemon:
        machine.fill_shm()
        daemon.reload(rig("a", "b"))
        assert "No space left" in daemon.status()["warnings"][0]
        wait_for(lambda: daemon.json("get", "a")[0]["sequence"] > 70, "every slot to be written")
        (machine.shm / "filler").unlink()
        daemon.reload(rig("a", "b"))
        daemon.wait_for_value("b.rms_raw")
