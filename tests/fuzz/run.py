"""Runs one fuzz target on its seeds. Usage: run.py PROGRAM NAME [OPTION OF LIBFUZZER]...

The seeds are the files in seeds/NAME. One that ends in .hex holds bytes as hexadecimal digits,
with comments from # on. Without options the program only replays them.
"""

import os
import re
import subprocess
import sys
import tempfile
from pathlib import Path

HERE = Path(__file__).resolve().parent
ROOT = HERE.parents[1]
MORE_SEEDS = {"config": "conf/**/*.conf", "state": "tests/unit/state/*.state"}


def copy_seeds(name, corpus):
    seeds = sorted((HERE / "seeds" / name).iterdir())
    if name in MORE_SEEDS:
        seeds += sorted(ROOT.glob(MORE_SEEDS[name]))
    for seed in seeds:
        content = seed.read_bytes()
        if seed.suffix == ".hex":
            content = bytes.fromhex(re.sub("#.*", "", content.decode()))
        (corpus / seed.name).write_bytes(content)


def fuzzing_arguments(program, name, corpus, options):
    fixed = ["-seed=1", "-reload=0", "-timeout=60", "-close_fd_mask=2", "-print_final_stats=1"]
    # Leaks are still found at the end. Looking for them after single runs takes most of the time.
    fixed += ["-detect_leaks=0", "-len_control=0", f"-artifact_prefix={program}-"]
    dictionary = HERE / f"{name}.dict"
    if dictionary.exists():
        fixed.append(f"-dict={dictionary}")
    return [*fixed, *options, corpus]


def main(program, name, *options):
    with tempfile.TemporaryDirectory(prefix="vibmon-") as folder:
        corpus = Path(folder) / "corpus"
        corpus.mkdir()
        copy_seeds(name, corpus)
        if options:
            arguments = fuzzing_arguments(program, name, corpus, options)
        else:
            arguments = sorted(corpus.iterdir())

        # A target that crashes cannot remove its files, so it is told where to make them.
        instance = f"test-fuzz-{os.getpid()}"
        places = {"TMPDIR": folder, "VIBMON_INSTANCE": instance}
        places["FUZZ_CONFIG"] = str(HERE / "seeds/config/every-section.conf")
        try:
            return subprocess.run([program, *arguments], env=os.environ | places).returncode
        finally:
            (Path("/dev/shm") / instance).unlink(missing_ok=True)


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]) != 0)
