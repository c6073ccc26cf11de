"""The man pages and the shell's completion keep up with the programs' help."""

import os
import re
from pathlib import Path

import pytest

from harness.daemon import Daemon
from harness.iio import find_program
from harness.programs import BUILD, ROOT, VIBMONCTL, VIBMOND, cannot_run, run

BASH_COMPLETION = Path("/usr/share/bash-completion/bash_completion")
COMPLETE = f"""
source {BASH_COMPLETION}
source "$0"
COMP_WORDS=("$@") COMP_CWORD=$(($# - 1)) COMP_LINE="$*" COMP_POINT=${{#COMP_LINE}}
_vibmon "$1"
printf '%s\\n' "${{COMPREPLY[@]}}"
"""


def help_of(*command):
    return run(*command, "--help").stdout


def commands():
    section = help_of(VIBMONCTL).split("Commands:\n")[1].split("\n\n")[0]
    return [line.split()[0] for line in section.splitlines()]


def rendered(page):
    environment = {"PATH": os.environ["PATH"], "MANWIDTH": "2000", "LC_ALL": "C.UTF-8"}
    result = run(find_program("man"), "--warnings", "-l", BUILD / "docs" / page, env=environment)
    assert (result.returncode, result.stderr) == (0, "")
    return " ".join(result.stdout.split())


def assert_has(page, help_text):
    for line in help_text.removeprefix("Usage: ").replace("`", "").splitlines():
        assert line == "Options:" or " ".join(line.split()) in page


def complete(*words):
    if not BASH_COMPLETION.exists():
        cannot_run("bash-completion is not installed")
    return set(run("bash", "-c", COMPLETE, ROOT / "conf/completion.bash", *words).stdout.split())


def test_the_daemons_page_has_every_line_of_its_help():
    assert_has(rendered("vibmond.8"), help_of(VIBMOND))


def test_the_tools_page_has_every_line_of_every_commands_help():
    page = rendered("vibmonctl.1")
    assert "analyze" in commands()
    for command in commands():
        assert_has(page, help_of(VIBMONCTL, command))


def test_commands_and_options_are_completed():
    assert complete(VIBMONCTL, "") == set(commands())
    assert complete(VIBMONCTL, "--instance", "get", "hist") == {"histogram"}
    assert complete(VIBMONCTL, "provib", "re") == {"read", "recall"}
    assert complete(VIBMONCTL, "analyze", "--high") == {"--highpass"}
    assert complete(VIBMONCTL, "analyze", "--highpass", "") == set()
    assert complete(VIBMONCTL, "analyze", f"{ROOT}/conf/vibmon.c") == {f"{ROOT}/conf/vibmon.conf"}
    assert complete(VIBMOND, "--") == set(re.findall(r"--[a-z0-9-]+", help_of(VIBMOND)))


@pytest.fixture(scope="module")
def daemon():
    config = """
        sources = ( { name = "rig"; type = "simulator"; } );
        speeds = ( { name = "motor"; rpm = 1797; } );
        channels = ( { name = "motor_de"; source = "rig"; } );
        alarms = ( { name = "rough"; point = "motor_de.iso10816"; alarm = 4.5; } );
    """
    with Daemon(config) as daemon:
        yield daemon


@pytest.mark.parametrize(
    "command, typed, offered",
    [
        ("get", "mo", {"motor_de"}),
        ("minmax", "motor_de.iso", {"motor_de.iso10816"}),
        ("spectrum", "mo", {"motor_de"}),
        ("speed", "", {"motor"}),
        ("device", "", {"rig"}),
        ("ack", "", {"rough"}),
        ("status", "", set()),
    ],
)
def test_names_come_from_the_running_daemon(daemon, command, typed, offered):
    assert complete(VIBMONCTL, "--instance", daemon.instance, command, typed) == offered
