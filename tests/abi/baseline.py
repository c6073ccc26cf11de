"""libvibmon's binary interface: its functions and types as abidw sees them, and its constants.

Usage: baseline.py LIBRARY, which records that library's interface as the baseline.
"""

import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from xml.etree import ElementTree

HERE = Path(__file__).resolve().parent
HEADER = HERE.parents[1] / "lib/vibmon/vibmon.h"
INTERFACE = HERE / "libvibmon.abi"
CONSTANTS = HERE / "constants.txt"


def output_of(*command, **options):
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True, **options).stdout


def interface_of(library, header):
    options = ["--drop-private-types", "--drop-undefined-syms", "--exported-interfaces-only"]
    options += ["--no-architecture", "--no-corpus-path", "--no-comp-dir-path", "--no-show-locs"]
    options += ["--no-elf-needed", "--short-locs", "--type-id-style", "hash"]
    with tempfile.TemporaryDirectory() as public:
        shutil.copy(header, public)
        return output_of("abidw", *options, "--headers-dir", public, library)


def constants_of(header):
    """Flags and states travel as plain integers, so abidw does not see their values."""
    code = re.sub(r"/\*.*?\*/", "", header.read_text(), flags=re.S)
    names = sorted(set(re.findall(r"\bVIBMON_\w+", code)) - {"VIBMON_H"})
    prints = "".join(f'printf("{name} %lld\\n", (long long){name});' for name in names)
    with tempfile.TemporaryDirectory() as folder:
        command = ["gcc", "-include", "stdio.h", "-include", header, "-xc", "-"]
        output_of(*command, input=f"int main(void) {{ {prints} }}", cwd=folder)
        return output_of(Path(folder) / "a.out")


def drop_appended_members(interface, header):
    """A structure that callers pass along with its size may grow at its end."""
    sized = re.findall(r"struct (\w+) \*ret,\s+size_t size", header.read_text())
    baseline = ElementTree.parse(INTERFACE)
    for name in sized:
        definition = f".//class-decl[@name='{name}'][@size-in-bits]"
        if (old := baseline.find(definition)) is None:
            continue
        old_size = int(old.get("size-in-bits"))
        for new in interface.findall(definition):
            for member in new.findall("data-member")[len(old.findall("data-member")) :]:
                if int(member.get("layout-offset-in-bits")) >= old_size:
                    new.remove(member)
                    new.set("size-in-bits", str(old_size))


def breaks(library, header=HEADER):
    """A report of all that a program built against the baseline would miss, or else ""."""
    interface = ElementTree.fromstring(interface_of(library, header))
    drop_appended_members(interface, header)
    with tempfile.NamedTemporaryFile() as file:
        ElementTree.ElementTree(interface).write(file.name)
        command = ["abidiff", "--no-default-suppression", "--no-added-syms", INTERFACE, file.name]
        result = subprocess.run(command, capture_output=True, text=True)
    report = f"abidiff: {result.stdout}{result.stderr}" if result.returncode else ""
    lost = set(CONSTANTS.read_text().splitlines()) - set(constants_of(header).splitlines())
    return report + "".join(f"no longer holds: {constant}\n" for constant in sorted(lost))


if __name__ == "__main__":
    INTERFACE.write_text(interface_of(sys.argv[1], HEADER))
    CONSTANTS.write_text(constants_of(HEADER))
