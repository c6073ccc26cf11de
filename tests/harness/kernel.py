"""Debian's kernel and an initial file system for it, unpacked in the cache and not installed."""

import lzma
import platform
import shutil
from pathlib import Path

from harness.cache import cached, dependencies, must, unpack
from harness.iio import find_program
from harness.programs import cannot_run

# What a machine can load. Each is a pattern below the modules' kernel/.
MODULE_PATHS = """
    crypto/crc32c_generic.ko drivers/block/virtio_blk.ko drivers/char/virtio_console.ko
    drivers/iio drivers/net/can drivers/virtio fs/9p fs/ext4 fs/fscache fs/jbd2 fs/mbcache.ko
    fs/netfs lib/crc16.ko net/9p net/can
""".split()
XZ_MAGIC = b"\xfd7zXZ\0"


def fetch_kernel(folder):
    patterns = [f"*/kernel/{path}" for path in MODULE_PATHS] + ["*/vmlinuz-*", "*/modules.*"]
    unpack(dependencies("linux-image-amd64")[0], folder, patterns)
    unpack("busybox-static", folder, ["*/bin/busybox"])
    must(find_program("depmod"), "--basedir", folder, release_in(folder))

    # Unpacking itself would take the emulated processor seconds at every start.
    packed = next(folder.glob("boot/vmlinuz-*")).read_bytes()
    image = lzma.LZMADecompressor().decompress(packed[packed.index(XZ_MAGIC) :])
    (folder / "vmlinux").write_bytes(image)


def release_in(folder):
    return next(folder.glob("lib/modules/*")).name


class Kernel:
    def __init__(self):
        if platform.machine() != "x86_64":
            cannot_run("the emulated machine runs x86-64 programs only")
        self.folder = cached("kernel", fetch_kernel, " ".join(MODULE_PATHS))
        self.release = release_in(self.folder)
        self.image = self.folder / "vmlinux"
        self.busybox = self.folder / "bin/busybox"

    def module_files(self, names):
        """With those that they need, in the order of loading."""
        command = [find_program("modprobe"), "--dirname", self.folder, "--config", "/dev/null"]
        command += ["--set-version", self.release, "--show-depends", "--all", *names]
        lines = [line.split() for line in must(*command).splitlines()]
        return list(dict.fromkeys(Path(words[1]) for words in lines if words[0] == "insmod"))

    def write_initramfs(self, path, modules, script):
        """Its init loads the modules and goes on with the script, in BusyBox's shell."""
        tree = path.with_suffix(".tree")
        for name in ("dev", "proc", "sys", "modules"):
            (tree / name).mkdir(parents=True)
        shutil.copy(self.busybox, tree)
        lines = ["#!/busybox sh", "set -e", "/busybox mount -t proc proc /proc"]
        lines += ["mount -t sysfs sysfs /sys", "mount -t devtmpfs dev /dev"]
        for module in self.module_files(modules):
            shutil.copy(module, tree / "modules")
            lines.append(f"insmod /modules/{module.name}")
        (tree / "init").write_text("\n".join([*lines, script]))
        (tree / "init").chmod(0o755)
        names = "\n".join(str(each.relative_to(tree)) for each in sorted(tree.rglob("*")))
        must(self.busybox, "cpio", "-o", "-H", "newc", "-F", path, input=names, cwd=tree)

    def fetch_headers(self, folder):
        headers = f"linux-headers-{self.release}"
        for package in [headers, *dependencies(headers)]:
            if package.startswith(("linux-headers", "linux-kbuild")):
                unpack(package, folder)
        makefile = folder / "usr/src" / headers / "Makefile"
        makefile.write_text(makefile.read_text().replace(" /usr/src", f" {folder}/usr/src"))

    def build_module(self, source):
        """Builds the module whose sources and Kbuild file are in that folder."""
        headers = cached("headers", self.fetch_headers, self.release)

        def build(folder):
            shutil.copytree(source, folder, dirs_exist_ok=True)
            tree = headers / f"usr/src/linux-headers-{self.release}"
            must(find_program("make"), "-C", tree, f"M={folder}", "modules")

        version = "".join(path.read_text() for path in sorted(source.iterdir()))
        return next(cached(source.name, build, self.release + version).glob("*.ko"))
