"""What the rigs download or build once. Remove the folder to start anew."""

import fcntl
import os
import shutil
import subprocess
from pathlib import Path

from harness.iio import find_program
from harness.programs import BUILD, cannot_run, run

CACHE = Path(os.environ.get("VIBMON_RIG_CACHE", BUILD / "rigs")).resolve()


def must(*command, timeout=1800, **options):
    """The output of a command that has to succeed."""
    result = run(*command, timeout=timeout, **options)
    assert result.returncode == 0, f"{command}:\n{result.stdout}{result.stderr}"
    return result.stdout


def cached(name, make, version=""):
    """The folder that `make(folder)` has filled, for this version. Tests may ask side by side."""
    folder = CACHE / name
    stamp = CACHE / f"{name}.version"
    CACHE.mkdir(parents=True, exist_ok=True)
    with (CACHE / f"{name}.lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        if not stamp.exists() or stamp.read_text() != version:
            stamp.unlink(missing_ok=True)
            # Unlike shutil, rm stays out of anything that an interrupted run left mounted.
            must("rm", "-rf", "--one-file-system", folder)
            folder.mkdir()
            make(folder)
            stamp.write_text(version)
    return folder


def dependencies(package):
    """The names that a Debian package depends on."""
    lines = run(find_program("apt-cache"), "depends", package, env={"LC_ALL": "C"}).stdout
    names = [line.split()[-1] for line in lines.splitlines() if "Depends:" in line]
    return names or cannot_run(f"apt does not know {package}: run apt-get update")


def unpack(package, folder, patterns=()):
    """Downloads a Debian package and unpacks it, or the matching paths, without installing it."""
    downloads = folder / "downloads"
    downloads.mkdir()
    result = run(find_program("apt-get"), "download", package, cwd=downloads, timeout=1800)
    if result.returncode != 0:
        cannot_run(f"cannot download {package}; try apt-get update: {result.stderr}")
    command = ["dpkg-deb", "--fsys-tarfile", *downloads.iterdir()]
    with subprocess.Popen(command, stdout=subprocess.PIPE) as archive:
        must("tar", "-x", "-C", folder, "--wildcards", *patterns, stdin=archive.stdout)
    shutil.rmtree(downloads)
