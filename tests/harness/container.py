"""Real systemd as process 1 of new namespaces, on a Debian that forgets every change.

    with Container() as container:
        container.must("apt-get install -y /packages/*.deb")

It needs root, and has no network but its loopback. It shares this machine's kernel, so limits on
resources and devices need not apply: test those on a SystemdMachine.
"""

import subprocess
import tempfile
import uuid
from pathlib import Path

from harness import debian
from harness.cache import must
from harness.guest import Guest
from harness.programs import cannot_run, run, wait_for

# They would change the kernel, which is this machine's.
MASKED = """
    dev-hugepages.mount proc-sys-fs-binfmt_misc.automount proc-sys-fs-binfmt_misc.mount
    sys-fs-fuse-connections.mount sys-kernel-config.mount sys-kernel-debug.mount
    sys-kernel-tracing.mount systemd-binfmt.service systemd-journald-audit.socket
    systemd-modules-load.service systemd-pstore.service systemd-random-seed.service
    systemd-sysctl.service systemd-udevd.service systemd-udev-trigger.service
    systemd-udevd-control.socket systemd-udevd-kernel.socket getty.target timers.target
""".split()
DROPPED = "-sys_time,-sys_module,-sys_rawio,-syslog,-audit_control,-audit_read,-audit_write"

BOOT = f"""
set -e
base=$1 packages=$2 inbox=$4
mount -t tmpfs rig "$3"
cd "$3"
mkdir upper work root
mount -t overlay -o "lowerdir=$base,upperdir=upper,workdir=work" rig root
cd root
cp -R "$packages" packages
mkdir inbox
mount --bind -o ro "$inbox" inbox
mount -t proc proc proc
mount --bind -o ro proc/sys proc/sys
mount -t sysfs -o ro sysfs sys
mount -t cgroup2 cgroup2 sys/fs/cgroup
mount -t tmpfs -o mode=755 run run
mount -t tmpfs -o mode=755 dev dev
for node in null zero urandom tty; do cp -a /dev/$node dev; done
mkdir dev/pts dev/shm old
mount -t devpts -o newinstance,ptmxmode=666 pts dev/pts
mount -t tmpfs shm dev/shm
ln -s pts/ptmx dev/ptmx
for unit in {" ".join(MASKED)}; do ln -sf /dev/null etc/systemd/system/$unit; done
pivot_root . old
umount -l /old
exec setpriv --bounding-set={DROPPED} sh -c 'exec 3<&0; sh <&3 & exec systemd >&2 <&- 3<&-'
"""
ENTER = 'echo $$ >"$0/cgroup.procs" && exec "$@"'
UNSHARE = "unshare --mount --pid --net --uts --ipc --cgroup --fork --kill-child".split()


def own_cgroup():
    mounts = run("findmnt", "--types", "cgroup2", "--noheadings", "--output", "TARGET").stdout
    if not mounts or run(*UNSHARE, "true").returncode != 0:
        cannot_run("this machine has no cgroup2, or allows no namespaces")
    own = Path("/proc/self/cgroup").read_text().split("0::/")[1].splitlines()[0]
    return Path(mounts.splitlines()[0]) / own


class Container(Guest):
    """Use it in a `with`."""

    def __enter__(self):
        debian.need_root()
        self.cgroup = own_cgroup() / f"vibmon-{uuid.uuid4().hex[:12]}"
        arguments = [debian.root(), debian.packages()]
        self.cgroup.mkdir()
        self.temporary = tempfile.TemporaryDirectory(prefix="vibmon-container-")
        self.folder = Path(self.temporary.name)
        try:
            self.boot(*arguments)
        except BaseException:
            self.__exit__()
            raise
        return self

    def boot(self, base, packages):
        folders = [self.folder / "mounts", self.folder / "inbox"]
        for folder in folders:
            folder.mkdir()
        command = ["sh", "-c", ENTER, self.cgroup, *UNSHARE, "sh", "-c", BOOT, "boot"]
        with (self.folder / "console").open("w") as console:
            self.shell = subprocess.Popen(
                [*command, base, packages, *folders],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=console,
                env={"container": "rig", "PATH": "/usr/sbin:/usr/bin"},
                start_new_session=True,
            )
        self.wait_for_systemd()

    def __exit__(self, *_):
        if self.shell:
            self.shell.kill()
            self.shell.communicate()
        events = self.cgroup / "cgroup.events"
        wait_for(lambda: "populated 0" in events.read_text(), "the container to end")
        for group in sorted(self.cgroup.glob("**"), reverse=True):
            group.rmdir()
        self.temporary.cleanup()

    def console(self):
        return (self.folder / "console").read_text(errors="replace")

    def copy(self, source, folder):
        """Copies a file or a tree from here into a folder there."""
        must("cp", "-a", source, self.folder / "inbox")
        self.must("cp", "-a", f"/inbox/{source.name}", folder)
