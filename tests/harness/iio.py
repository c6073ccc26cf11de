"""Real libiio and iiod over a made-up sysfs, in namespaces of their own. It needs no root."""

import os
import shutil
import subprocess
import tempfile
from pathlib import Path

from harness.daemon import Daemon
from harness.programs import BUILD, cannot_run, run, wait_for

LOCAL = "local:"
NETWORK = "ip:127.0.0.1"
KERNEL_HABITS = BUILD / "tests/system/source/libkernel_habits.so"
UNSHARE = ["unshare", "--map-root-user", "--mount", "--net"]

# Hiding D-Bus keeps iiod from announcing itself through this machine's Avahi.
SET_UP = """
set -e
ip link set lo up
for node in null urandom shm; do mount --bind /dev/$node "$1/dev/$node"; done
mount --rbind "$1/dev" /dev
mount --bind "$1/bus" /sys/bus
for folder in /run/dbus /sys/class/hwmon; do
    [ ! -d $folder ] || mount -t tmpfs none $folder
done
echo ready
exec cat
"""


def find_program(name):
    path = shutil.which(name, path=f"{os.environ['PATH']}:/usr/sbin:/sbin")
    return path or cannot_run(f"{name} is not installed")


class Rig:
    """A machine with the given devices. Use it in a `with`, and run programs through `prefix`."""

    def __init__(self, *devices):
        self.first_devices = devices
        self.devices = []
        self.processes = []
        self.iiod = None

    def __enter__(self):
        if run(*UNSHARE, "mount", "-t", "tmpfs", "none", "/sys/bus").returncode != 0:
            cannot_run("this user cannot mount in a namespace of its own")
        self.temporary = tempfile.TemporaryDirectory(prefix="vibmon-iio-")
        self.folder = Path(self.temporary.name)
        try:
            self.make_namespaces()
            for device in self.first_devices:
                self.plug(device)
        except BaseException:
            self.__exit__()
            raise
        return self

    def __exit__(self, *_):
        for process in reversed(self.processes):
            process.kill()
            process.communicate()
        for device in list(self.devices):
            self.unplug(device)
        self.temporary.cleanup()

    def make_namespaces(self):
        nodes = self.folder / "dev"
        (self.folder / "bus").mkdir()
        (nodes / "shm").mkdir(parents=True)
        (nodes / "null").touch()
        (nodes / "urandom").touch()
        holder = subprocess.Popen(
            [*UNSHARE, "sh", "-c", SET_UP, "sh", self.folder],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env={"PATH": f"{os.environ['PATH']}:{Path(find_program('ip')).parent}"},
        )
        self.processes.append(holder)
        assert holder.stdout.readline() == b"ready\n"

        self.prefix = ["nsenter", f"--target={holder.pid}", "--user", "--mount", "--net"]
        self.prefix += ["--preserve-credentials", "env", f"LD_PRELOAD={KERNEL_HABITS}"]
        self.prefix += [f"ASAN_OPTIONS={os.environ.get('ASAN_OPTIONS', '')}"]
        self.prefix[-1] += ":verify_asan_link_order=0"

    def plug(self, device):
        """It gets the lowest free number, as from the kernel."""
        taken = {other.id for other in self.devices}
        ids = (f"{device.id_prefix}{number}" for number in range(len(taken) + 1))
        device.appear(self.folder, next(each for each in ids if each not in taken))
        self.devices.append(device)

    def unplug(self, device):
        self.devices.remove(device)
        device.disappear()

    def start(self, program, *arguments):
        """Runs a program on the machine, until the rig ends at the latest."""
        command = [*self.prefix, find_program(program), *arguments]
        process = subprocess.Popen(command, stdout=subprocess.DEVNULL)
        self.processes.append(process)
        return process

    def start_iiod(self):
        """It knows only the devices that are there now."""
        self.iiod = self.start("iiod")
        probe = [*self.prefix, find_program("iio_attr"), "--uri", NETWORK, "--context-attr"]
        wait_for(lambda: run(*probe).returncode == 0, "iiod to listen")

    def daemon(self, config):
        """Starts iiod too, if the configuration reads from it."""
        if NETWORK in config and not self.iiod:
            self.start_iiod()
        return Daemon(config, self.prefix)
