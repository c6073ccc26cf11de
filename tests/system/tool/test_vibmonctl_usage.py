"""The command line, with no daemon."""

import os
import re
import subprocess
import uuid

import pytest
from tool_rig import ctl, refusal

from harness.programs import ROOT, VIBMONCTL

ABSENT = f"test-{uuid.uuid4().hex[:12]}"


def commands():
    listing = ctl("--help").stdout.split("Commands:\n")[1].split("\n\n")[0]
    return [line.split()[0] for line in listing.splitlines()]


def test_every_help_fits_80_columns_and_the_manual_has_every_command_and_option():
    manual = (ROOT / "docs/vibmonctl.md").read_text()
    assert {"status", "get", "watch", "analyze", "top"} <= set(commands())
    for command in commands():
        text = ctl(command, "--help").stdout
        assert text.startswith(f"Usage: vibmonctl {command}")
        assert text == ctl("help", command).stdout
        assert max(map(len, text.splitlines())) <= 80, command
        own_page = ROOT / f"docs/{command}.md"
        pages = manual + (own_page.read_text() if command in ("nva65", "provib") else "")
        for word in [f"`{command}", *re.findall(r"^  (--[a-z-]+)", text, re.M)]:
            assert word in pages, command


@pytest.mark.parametrize(
    "line, message",
    [
        ("", "name a command"),
        ("staus", "did you mean status?"),
        ("get --jsn", "did you mean --json?"),
        ("get --json=1", "takes no value"),
        ("status now", '"now" is one argument too many'),
        ("histogram", "an argument is missing"),
        ("watch --count", "needs a value"),
        ("watch --count 0", "not between 1 and"),
        ("watch --count 1.5", "not a whole number"),
        ("speed motor 1480,5", "write decimals with a point"),
        ("speed motor -5", "not between 0 and"),
        ("speed motor nan", "not a number"),
        ("speed motor", "give both"),
        ("reset", "or give --all"),
        ("reset pump --all", "or give --all"),
        ("reference pump", "at least one reference"),
        ("spectrum pump --signal raw", "not one of acc_raw, vel_raw"),
        ("spectrum pump --from 50 --to 50", "above --from"),
        ("spectrum pump --csv --json", "either"),
        ("waveform pump --csv --wav x.wav", "only one of"),
        ("top --json", "watch --json"),
        ("analyze x.wav --highpass 800", "not one of 500, 1000, 2000"),
        ("analyze x.wav --rate 50", "not between 100 and 1000000"),
        ("analyze x.wav --bearing-orders 3,5,2", "four numbers"),
        ("status --instance a/b", "not a name"),
    ],
)
def test_wrong_usage_is_named_and_exits_with_2(line, message):
    error = refusal(ctl("--instance", ABSENT, *line.split()), 2)
    assert message in error
    assert "--help" in error


@pytest.mark.parametrize("line", ["status", "get", "watch", "latch", "spectrum a", "speed a 1"])
def test_without_a_daemon_the_error_says_how_to_start_one(line):
    error = refusal(ctl(*line.split(), env={**os.environ, "VIBMON_INSTANCE": ABSENT}))
    assert ABSENT in error
    assert "systemctl start" in error


def test_control_codes_in_an_argument_do_not_reach_the_terminal():
    assert '"?[2Jx"' in refusal(ctl("\x1b[2Jx"), 2)


def test_output_that_is_lost_is_a_failure():
    with open("/dev/full", "w") as full:
        result = subprocess.run([VIBMONCTL, "--help"], stdout=full, stderr=subprocess.PIPE)
    assert result.returncode == 1
    assert b"No space left" in result.stderr
