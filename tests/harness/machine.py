"""Debian's kernel in QEMU, for what needs a real one: SocketCAN, and IIO's buffer.

    with Machine() as machine:
        machine.add_can("can0")
        node = machine.start(BUILD / "tests/sim/node", "can0", log="/tmp/node.log")
        with machine.daemon(config) as daemon:
            daemon.wait_for_value("sensor.rms")
            machine.must("ip link set can0 down")
            daemon.wait_for_flag("sensor.rms", "no_data")

The machine sees this one's /usr, the project and the build folder at their usual paths, read-only,
so that it runs whatever is built or installed here. Its /tmp and /run are its own, and it has no
network but its loopback. `run`, `must`, `start`, `read` and `write` are described in guest.py.

Its clock counts a nanosecond for each instruction, and real time only while it idles. A load on
this machine therefore slows it down, but makes nothing on it late. To let time pass there, use
`machine.must("sleep 1")`, and wait with `machine.wait_for`.

It needs neither root nor KVM. The emulation is slow, so share one machine among a file's tests with
a fixture of scope "module", and put the file in the suites `rig` and `plain`. The first use
downloads the kernel.
"""

import shlex
import subprocess
import tempfile
from pathlib import Path

from harness.daemon import Daemon
from harness.guest import Guest
from harness.iio import find_program
from harness.kernel import Kernel
from harness.programs import BUILD, ROOT, VIBMONCTL

KERNEL_OPTIONS = "console=ttyS0 quiet panic=-1 mitigations=off cryptomgr.notests no_timer_check"
BASE_MODULES = ["virtio_pci", "virtio_console", "9pnet_virtio", "9p"]
MOUNT_OPTIONS = "ro,trans=virtio,version=9p2000.L,cache=loose,msize=262144"

WAIT_FOR_PORT = "until [ -e /dev/vport*p1 ]; do sleep 0.05; done"
SERVE = f"""
for name in bin sbin lib lib64; do ln -s usr/$name /$name; done
mkdir -p /run /tmp /dev/shm /dev/pts
chmod 1777 /tmp
mount -t tmpfs shm /dev/shm
mount -t devpts pts /dev/pts
ln -s /proc/self/fd /dev/fd
ip link set lo up
{WAIT_FOR_PORT}
exec /usr/bin/sh <>$(echo /dev/vport*p1) >&0
"""


class Machine(Guest):
    """Use it in a `with`. `modules` are loaded at the start; kernel.py lists those there are."""

    def __init__(self, modules=("vcan", "can-raw")):
        self.modules = [*BASE_MODULES, *modules]
        self.shares = [Path("/usr"), Path("/etc/alternatives"), ROOT, BUILD.resolve()]

    def __enter__(self):
        self.qemu = find_program("qemu-system-x86_64")
        self.kernel = Kernel()
        self.temporary = tempfile.TemporaryDirectory(prefix="vibmon-machine-")
        self.folder = Path(self.temporary.name)
        try:
            self.boot()
        except BaseException:
            self.__exit__()
            raise
        return self

    def boot(self):
        self.kernel.write_initramfs(self.folder / "initramfs", self.modules, self.init())
        with (self.folder / "console").open("a") as console:
            pipes = dict(stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=console)
            self.shell = subprocess.Popen([self.qemu, *self.options()], **pipes)
        self.must("true")

    def __exit__(self, *_):
        if self.shell:
            self.shell.kill()
            self.shell.communicate()
        self.temporary.cleanup()

    def options(self):
        words = "-accel tcg -cpu qemu64 -m 768 -nodefaults -nic none -display none".split()
        words += ["-icount", "shift=0,sleep=on"]
        words += ["-no-reboot", "-kernel", self.kernel.image, "-append", KERNEL_OPTIONS]
        words += ["-initrd", self.folder / "initramfs"]
        words += ["-chardev", f"file,id=console,append=on,path={self.folder}/console"]
        words += ["-serial", "chardev:console", "-chardev", "stdio,id=shell,signal=off"]
        words += ["-device", "virtio-serial", "-device", "virtserialport,chardev=shell"]
        for number, path in enumerate(self.shares):
            share = f"local,path={str(path).replace(',', ',,')},mount_tag=share{number}"
            words += ["-virtfs", f"{share},security_model=none,readonly=on,multidevs=remap"]
        return words

    def mount_shares(self, below=""):
        lines = []
        for number, path in enumerate(self.shares):
            place = shlex.quote(f"{below}{path}")
            lines += [f"mkdir -p {place}", f"mount -t 9p -o {MOUNT_OPTIONS} share{number} {place}"]
        return "\n".join(lines)

    def init(self):
        return self.mount_shares() + SERVE

    def console(self):
        return (self.folder / "console").read_text(errors="replace")

    def wait_for(self, probe, what):
        """Probing without a pause would keep the machine busy, and its clock nearly still."""

        def probe_or_pause():
            result = probe()
            if not result:
                self.must("sleep 0.3")
            return result

        return super().wait_for(probe_or_pause, what)

    def add_can(self, name):
        self.must(f"ip link add {name} type vcan && ip link set {name} up")

    def daemon(self, config):
        return GuestDaemon(self, config)


class GuestDaemon(Daemon):
    """A Daemon on a Machine. It lacks `connect` and `watch`: use `json("watch", "--count", …)`."""

    def __init__(self, machine, config):
        super().__init__(config)
        self.machine = machine
        self.status_file = self.folder / "status"
        machine.must("mkdir", self.folder)
        machine.write(self.config, config)

    def start(self):
        pid_file = self.folder / "pid"
        script = f"{shlex.join(self.command())} & echo $! >{pid_file}"
        script += f"; wait $!; echo $? >{self.status_file}"
        self.machine.must("rm", "-f", pid_file, self.status_file)
        self.machine.start("sh", "-c", script, log=self.log_file)
        self.process = self.number_in(pid_file)
        self.wait_for(self.answers, "the daemon to start")

    def number_in(self, path):
        return int(self.wait_for(lambda: self.machine.run("cat", path).stdout, path))

    def wait_for(self, probe, what):
        return self.machine.wait_for(probe, what)

    def answers(self):
        assert self.machine.is_running(self.process), self.log()
        return self.ctl("status").returncode == 0

    def end(self, signal):
        pid, self.process = self.process, None
        self.machine.run("kill", f"-{signal}", pid)
        return self.number_in(self.status_file)

    def stop(self):
        assert self.end("TERM") == 0, self.log()

    def kill(self):
        self.end("KILL")

    def reload(self, config):
        def reloads():
            return self.log().count("reload")

        before = reloads()
        self.machine.write(self.config, config)
        self.machine.must("kill", "-HUP", self.process)
        self.wait_for(lambda: reloads() > before, "the reload")

    def log(self):
        return self.machine.read(self.log_file)

    def ctl(self, *words, **options):
        return self.machine.run(VIBMONCTL, "--instance", self.instance, *words, **options)
