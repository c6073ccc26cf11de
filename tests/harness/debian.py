"""The project's Debian packages, and a minimal Debian with systemd to install them on."""

import hashlib
import os

from harness.cache import CACHE, cached, must
from harness.iio import find_program
from harness.programs import ROOT, cannot_run

BASE_PACKAGES = "systemd,systemd-sysv,dbus,udev"
PACKAGED = ["conf", "daemon", "docs", "lib", "scripts", "systemd", "meson*", "README.md"]


def need_root():
    if os.geteuid() != 0:
        cannot_run("only root can set up a Debian to test on")


def fingerprint_of_sources():
    tops = [top for pattern in PACKAGED for top in ROOT.glob(pattern)]
    digest = hashlib.sha256()
    for path in sorted(path for top in tops for path in [top, *top.rglob("*")] if path.is_file()):
        digest.update(os.fsencode(path) + path.read_bytes())
    return digest.hexdigest()


def build_packages(folder):
    find_program("dh")
    output = CACHE / "packages"
    options = {"DEB_BUILD_OPTIONS": "noautodbgsym"}
    must(ROOT / "scripts/package", output, env=os.environ | options)
    must("cp", *output.glob("*.deb"), folder)


def packages():
    """The folder with what scripts/package makes of the present sources."""
    return cached("debs", build_packages, fingerprint_of_sources())


def mirror_and_release():
    """Those that this machine's apt uses."""
    fields = ["--format", "$(REPO_URI) $(CODENAME)", "Identifier: Packages", "Label: Debian"]
    lines = must(find_program("apt-get"), "indextargets", *fields).splitlines()
    releases = [line.split() for line in lines if "-" not in line.split()[1]]
    return releases[0] if releases else cannot_run("apt has no list of Debian's packages")


def bootstrap(folder):
    mirror, release = mirror_and_release()
    settings = folder / "etc/dpkg/dpkg.cfg.d/rig"
    settings.parent.mkdir(parents=True)
    settings.write_text("force-unsafe-io\n")
    options = ["--variant=minbase", f"--include={BASE_PACKAGES}", release, folder, mirror]
    must("unshare", "--mount", find_program("debootstrap"), *options)


def add_dependencies(folder, base, debs):
    """This machine's apt fetches what the packages lack on that Debian."""
    must("cp", "-aT", base, folder)
    must("rm", "-rf", folder / "var/cache/apt", folder / "var/lib/apt/lists")
    downloads = folder / "tmp/downloads"
    (downloads / "partial").mkdir(parents=True)
    options = ["-o", f"Dir::State::status={folder}/var/lib/dpkg/status", "-o", "Debug::NoLocking=1"]
    options += ["-o", f"Dir::Cache={downloads}", "-o", "Dir::Cache::archives=."]
    options += ["--download-only", "--no-install-recommends", "--yes"]
    must("apt-get", *options, "install", "kmod", *debs)
    script = "dpkg --install /tmp/downloads/*.deb && rm -r /tmp/downloads"
    must(find_program("chroot"), folder, "sh", "-c", script, env={"PATH": "/usr/sbin:/usr/bin"})


def root():
    """A Debian with all that the packages depend on, but without them. Never write to it."""
    need_root()
    base = cached("debian", bootstrap, BASE_PACKAGES)
    debs = sorted(packages().glob("*.deb"))
    fields = "".join(must("dpkg-deb", "--field", deb, "Depends") for deb in debs)
    needs = {each.strip() for each in fields.replace("\n", ",").split(",") if "vibmon" not in each}
    return cached("root", lambda folder: add_dependencies(folder, base, debs), str(sorted(needs)))
