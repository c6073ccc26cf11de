"""top in a real terminal: a tmux server of the test's own."""

import os
import re
import shlex
import shutil
import signal
from contextlib import contextmanager
from pathlib import Path

import pytest
from tool_rig import refusal

from harness.programs import VIBMONCTL, cannot_run, run, wait_for


class Terminal:
    def __init__(self, socket):
        self.socket = socket

    def tmux(self, *words):
        result = run("tmux", "-u", "-f", "/dev/null", "-S", self.socket, *words)
        assert result.returncode == 0, result.stderr
        return result.stdout

    def screen(self):
        return self.tmux("capture-pane", "-p")

    def shows(self, pattern):
        def probe():
            screen = self.screen()
            return re.search(pattern, screen, re.M) and screen

        try:
            return wait_for(probe, pattern)
        except AssertionError:
            print(self.screen())
            raise

    def children(self):
        shell = self.tmux("display", "-p", "#{pane_pid}").strip()
        return [
            int(pid) for pid in Path(f"/proc/{shell}/task/{shell}/children").read_text().split()
        ]

    def top_pid(self):
        return self.children()[0]


@contextmanager
def top(daemon, *variables, groups=()):
    """Afterwards the terminal says how top ended, and whether its modes are as before."""
    if not shutil.which("tmux"):
        cannot_run("tmux is not installed")
    command = ["env", "LC_ALL=C.UTF-8", *variables, str(VIBMONCTL), "--instance", daemon.instance]
    command += ["top", *groups]
    script = f"""trap : INT; echo before; modes=$(stty -g); {shlex.join(command)}
        echo status $?; [ "$modes" = "$(stty -g)" ] && echo restored; read -r line"""
    terminal = Terminal(daemon.folder / f"tmux-{os.urandom(4).hex()}")
    terminal.tmux("new-session", "-d", "-x", 80, "-y", 24, "sh", "-c", script)
    try:
        terminal.shows("q quit")
        yield terminal
    finally:
        # The SIGCONT that comes with a hang-up can leave a sanitizer's leak check spinning.
        for pid in terminal.children():
            os.kill(pid, signal.SIGKILL)
        terminal.tmux("kill-server")


def test_it_shows_values_units_flags_and_trends_and_follows_the_keys(pump):
    with top(pump) as terminal:
        screen = terminal.shows(r"^ rms_raw +0\.72\d\d g +▄")
        assert "1 of 1 source running" in screen and 'Pumpe Süd "1" ?[2J' in screen
        assert "vanes" not in screen
        terminal.tmux("send-keys", "PageDown")
        assert re.search(r"kt_raw +- +unavailable", terminal.shows(r"^ vanes +0\.707\d g"))
        terminal.tmux("send-keys", "Down", "Down", "PageUp")
        assert ">fan" in terminal.shows(r"^ rms_raw +1\.41\d g")


@pytest.mark.parametrize("ending", ["q", "C-c", signal.SIGTERM])
def test_it_leaves_the_terminal_as_it_was(pump, ending):
    with top(pump) as terminal:
        if ending == signal.SIGTERM:
            os.kill(terminal.top_pid(), ending)
        else:
            terminal.tmux("send-keys", ending)
        assert terminal.shows("restored").split() == ["before", "status", "0", "restored"]
        assert terminal.tmux("display", "-p", "#{cursor_flag}#{alternate_on}") == "10\n"


def test_it_follows_the_size_of_the_window(pump):
    with top(pump) as terminal:
        for columns, rows, sign in [
            (1, 1, ""),
            (20, 5, "^>pump *$"),
            (140, 40, "MINUTE {50}FLAGS"),
        ]:
            terminal.tmux("resize-window", "-x", columns, "-y", rows)
            screen = terminal.shows(sign)
        assert "vanes" in screen and "q quit" in screen.splitlines()[39]


def test_it_does_with_ascii_and_an_unknown_terminal(pump):
    with top(pump, "LC_ALL=C", "TERM=unheard-of") as terminal:
        screen = terminal.shows(r"^ rms_raw +0\.72\d\d g +-")
        assert screen.isascii() and "Pumpe S?d" in screen


def test_it_says_when_the_daemon_is_gone_and_follows_the_next(own_pump):
    with top(own_pump) as terminal:
        own_pump.kill()
        terminal.shows("vibmond has stopped")
        terminal.shows(r"^ rms_raw .* stale")
        own_pump.config.write_text(own_pump.config.read_text().replace('"fan"', '"blower"'))
        own_pump.start()
        terminal.shows(r"^ blower +[\d.]+ +1\.41")
        screen = terminal.shows(r"^ rms_raw +0\.72\d\d g[ ▄]+$")
        assert "stopped" not in screen and " fan" not in screen


def test_it_says_when_a_reload_takes_its_group_away(own_pump):
    config = own_pump.config.read_text()
    with top(own_pump, groups=["fan"]) as terminal:
        for text, sign in [(config.replace('"fan"', '"x"'), "no longer"), (config, r" 1\.41")]:
            own_pump.config.write_text(text)
            own_pump.process.send_signal(signal.SIGHUP)
            terminal.shows(sign)


def test_it_needs_a_terminal(pump):
    assert "vibmonctl watch" in refusal(pump.ctl("top"))
