"""A Machine that runs Debian with systemd and udev, and has the project's packages installed."""

from harness import debian
from harness.cache import must
from harness.iio import find_program
from harness.machine import WAIT_FOR_PORT, Machine

# Nothing needs them, and the emulated processor would be busy for long.
MASKED = """
    dbus.service dbus.socket dev-hugepages.mount dev-mqueue.mount e2scrub_reap.service getty.target
    modprobe@configfs.service modprobe@dm_mod.service modprobe@efi_pstore.service
    modprobe@fuse.service modprobe@loop.service proc-sys-fs-binfmt_misc.automount
    sys-kernel-tracing.mount systemd-journal-flush.service systemd-logind.service
    systemd-modules-load.service systemd-random-seed.service systemd-remount-fs.service
    systemd-sysusers.service systemd-tmpfiles-setup-dev.service systemd-udev-trigger.service
    systemd-update-utmp-runlevel.service systemd-update-utmp.service timers.target
""".split()

MAKE_DISK = f"""
set -e
base=$1 packages=$2 kernel=$3
mount -t tmpfs rig mounts
mkdir mounts/upper mounts/work
mount -t overlay -o "lowerdir=$base,upperdir=mounts/upper,workdir=mounts/work" rig root
cp -R "$packages" root/packages
chroot root sh -c 'dpkg --install /packages/*.deb'
cp -R "$kernel/lib/modules" root/usr/lib
cp -R files/. root
for unit in {" ".join(MASKED)}; do ln -sf /dev/null root/etc/systemd/system/$unit; done
rm root/usr/lib/systemd/system-generators/*
mke2fs -q -t ext4 -O ^has_journal -d root disk 1G
"""

INIT = f"""
mkdir /debian
until [ -e /dev/vda ]; do sleep 0.05; done
mount -t ext4 /dev/vda /debian
mount -t tmpfs -o mode=755 run /debian/run
{WAIT_FOR_PORT}
mount --move /dev /debian/dev
exec switch_root /debian /bin/sh -c 'sh <>$(echo /dev/vport*p1) >&0 & exec /sbin/init'
"""


class SystemdMachine(Machine):
    """Use it in a `with`. `files` maps paths there to the files that are copied from here."""

    def __init__(self, files):
        super().__init__(modules=["virtio_blk", "crc32c_generic", "ext4"])
        self.shares = []
        self.files = files

    def boot(self):
        for name in ("mounts", "root", "files"):
            (self.folder / name).mkdir()
        for path, source in self.files.items():
            must("install", "-D", source, f"{self.folder}/files{path}")
        find_program("mke2fs")
        command = ["unshare", "--mount", "sh", "-c", MAKE_DISK, "sh"]
        command += [debian.root(), debian.packages(), self.kernel.folder]
        must(*command, cwd=self.folder, env={"PATH": "/usr/sbin:/usr/bin"})
        super().boot()
        self.wait_for_systemd()

    def options(self):
        disk = f"file={self.folder}/disk,format=raw,if=virtio,cache=unsafe"
        return [*super().options(), "-drive", disk, "-serial", "null"]

    def init(self):
        return INIT
