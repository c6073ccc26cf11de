"""The built library keeps the baseline, and the comparison tells a break from an addition."""

import shutil
import subprocess

import pytest
from baseline import breaks
from harness.programs import BUILD, ROOT


def test_the_library_keeps_its_interface():
    report = breaks(BUILD / "lib/vibmon/libvibmon.so")
    assert not report, report


def breaks_after(folder, *edits):
    """Builds a copy of the library in which each edit replaced a text in a file."""
    for part in ("base", "segment", "vibmon"):
        shutil.copytree(ROOT / "lib" / part, folder / part)
    source = folder / "vibmon"
    for name, old, new in edits:
        text = (source / name).read_text()
        assert old in text
        (source / name).write_text(text.replace(old, new, 1))

    # The segment's assertions would refuse some of the edits before abidiff could.
    layout = folder / "segment/layout.h"
    layout.write_text(layout.read_text().replace("static_assert(", "static_assert(1 || "))
    options = ["-g", "-shared", "-fPIC", "-D_GNU_SOURCE", '-DVIBMON_VERSION=""', "-I..", "-I."]
    options.append("-Wl,--version-script=libvibmon.sym,-soname=libvibmon.so.1")
    files = sorted(file.name for file in source.glob("*.c"))
    subprocess.run(["gcc", *options, *files], cwd=source, check=True)
    return breaks(source / "a.out", source / "vibmon.h")


LAST_OF_STATISTICS = "uint64_t entries[VIBMON_MAX_BINS];"
APPENDED_MEMBER = ("vibmon.h", LAST_OF_STATISTICS, LAST_OF_STATISTICS + " double added;")
BREAKS = {
    "interval_min": [("vibmon.h", "float interval_min;", "int32_t interval_min;")],
    "interval_max": [("vibmon.h", "float interval_max;", "double interval_max;"), APPENDED_MEMBER],
    "vibmon_fault_line": [("vibmon.h", "int32_t sideband;", "int32_t sideband, added;")],
    "vibmon_frame_rpm": [("libvibmon.sym", "vibmon_frame_rpm;", "")],
    "VIBMON_CLIPPED": [("vibmon.h", "VIBMON_CLIPPED = 1 << 16", "VIBMON_CLIPPED = 1 << 30")],
}


@pytest.mark.parametrize("name", BREAKS)
def test_a_break_is_named(name, tmp_path):
    assert name in breaks_after(tmp_path, *BREAKS[name])


def test_additions_and_private_changes_pass(tmp_path):
    report = breaks_after(
        tmp_path,
        APPENDED_MEMBER,
        ("vibmon.h", "enum vibmon_flag {", "enum vibmon_flag { VIBMON_ADDED = 1 << 30,"),
        ("client.c", "int vibmon_wait(", "void vibmon_added(void) {}\nint vibmon_wait("),
        ("libvibmon.sym", "VIBMON_1 {", "VIBMON_ADDED { vibmon_added; };\nVIBMON_1 {"),
        ("client.h", "struct vibmon {", "struct vibmon { double added;"),
    )
    assert not report, report
