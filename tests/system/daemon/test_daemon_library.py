"""libvibmon as its users get it, and the proof that the stress test can fail."""

import os
import re
import shutil

import pytest

from harness.daemon import Daemon
from harness.programs import BUILD, ROOT, run

STRESS = BUILD / "tests/unit/segment/stress"
LIBRARY = BUILD / "lib/vibmon/libvibmon.so.1"
EXAMPLE = ROOT / "docs/examples/read-value.c"


def output(*command, **options):
    result = run(*command, **options)
    assert result.returncode == 0, result.stderr
    return result.stdout


@pytest.fixture(scope="module")
def installed(tmp_path_factory):
    """The environment in which pkg-config and the loader find the installed library."""
    root = tmp_path_factory.mktemp("root")
    output("meson", "install", "-C", BUILD, "--no-rebuild", "--destdir", root)
    found = next(root.rglob("vibmon.pc")).parent
    paths = {"PKG_CONFIG_SYSROOT_DIR": root, "PKG_CONFIG_PATH": found}
    return {**os.environ, **paths, "LD_LIBRARY_PATH": found.parent}


@pytest.mark.parametrize("compiler", [["cc", "-std=c99"], ["c++", "-std=c++11", "-x", "c++"]])
def test_the_example_builds_against_the_installed_library(installed, tape, tmp_path, compiler):
    flags = output("pkg-config", "--cflags", "--libs", "vibmon", env=installed).split()
    program = tmp_path / "read-value"
    output(*compiler, "-Wall", "-Wextra", "-pedantic", "-Werror", EXAMPLE, "-o", program, *flags)

    config = f'sources = ({tape()}); channels = ({{ name = "motor_de"; source = "tape"; }});'
    with Daemon(config) as daemon:
        daemon.wait_for_value("motor_de.iso10816")
        environment = {**installed, "VIBMON_INSTANCE": daemon.instance}
        assert output(program, env=environment) == "11.04 mm/s\n"


@pytest.mark.parametrize("page", ["README.md", "docs/library.md"])
def test_the_docs_show_the_example_that_is_tested(page):
    assert EXAMPLE.read_text() in (ROOT / page).read_text()


def test_it_needs_only_libc_and_exports_only_what_its_header_declares():
    needed = re.findall(r"NEEDED\s+(\S+)", output("objdump", "-p", LIBRARY))
    assert [name for name in needed if not name.startswith("ld-")] == ["libc.so.6"]

    exported = set(re.findall(r" T (\w+)@@VIBMON_", output("nm", "-D", LIBRARY)))
    everything = re.findall(r" [TDBR] ", output("nm", "-D", LIBRARY))
    code = re.sub(r"/\*.*?\*/", "", (ROOT / "lib/vibmon/vibmon.h").read_text(), flags=re.S)
    assert exported == set(re.findall(r"\b(vibmon_\w+)\(", code))
    assert len(everything) == len(exported)


def counts_of(result):
    print(result.stdout)
    return {name: int(count) for name, count in re.findall(r"(\w+)=(\d+)", result.stdout)}


def test_no_frame_is_torn_in_ten_million_reads():
    result = run(STRESS, 10**7, timeout=600)
    counts = counts_of(result)
    assert result.returncode == 0
    assert counts["frames"] >= 10**7 and counts["others"] > 0
    assert counts["torn_frames"] == counts["torn_others"] == 0


def test_frames_are_torn_without_the_sequence_check(tmp_path):
    shutil.copytree(ROOT / "lib", tmp_path / "lib")
    ring = tmp_path / "lib/segment/ring.h"
    check = "return atomic_load_explicit(&slot->lock, memory_order_relaxed) == 2 * number;"
    assert ring.read_text().count(check) == 1
    ring.write_text(ring.read_text().replace(check, "return true;"))

    folder = tmp_path / "lib/vibmon"
    options = ["-O2", "-shared", "-fPIC", "-D_GNU_SOURCE", '-DVIBMON_VERSION="0"']
    options += [f"-I{folder}", f"-I{folder.parent}", f"-Wl,--version-script={folder}/libvibmon.sym"]
    output("cc", *options, *folder.glob("*.c"), "-o", tmp_path / LIBRARY.name)

    result = run(STRESS, 10**8, timeout=600, env={**os.environ, "LD_LIBRARY_PATH": tmp_path})
    assert result.returncode == 1 and counts_of(result)["torn_frames"] > 0
