"""Starts and steers x20sim, the simulated X20 bus of docs/x20-simulator.md."""

import select
import subprocess
import tempfile
from pathlib import Path

from harness.programs import BUILD

X20SIM = BUILD / "tests/sim/x20sim"


class Refused(Exception):
    """The simulator answered a command with an error."""


class Simulator:
    """Use it in a `with`. `link` is "modbus" (see `port`) or "socket" (see `path`).

    `modules` are the modules and their settings, word by word. Keyword arguments become options:
    `lock_step=True, settle=0` is `--lock-step --settle 0`.
    """

    def __init__(self, link, *modules, **options):
        self.link = link
        self.arguments = []
        for name, value in options.items():
            flag = "--" + name.replace("_", "-")
            if value is not False:
                self.arguments += [flag] if value is True else [flag, str(value)]
        self.arguments += [str(word) for word in modules]
        # A socket's path has to be short, which pytest's folders are not.
        self.temporary = tempfile.TemporaryDirectory(prefix="x20sim-")
        self.path = Path(self.temporary.name) / "bus"
        self.port = 0
        self.process = None

    def __enter__(self):
        try:
            self.start()
        except BaseException:
            self.clean_up()
            raise
        return self

    def __exit__(self, failure, *_):
        try:
            if self.process and not failure:
                self.stop()
        finally:
            self.clean_up()

    def clean_up(self):
        if self.process:
            self.process.kill()
            self.process.communicate()
            self.process = None
        self.temporary.cleanup()

    def start(self):
        """After a stop(), it comes back at the same address, like a bus that was switched off."""
        address = self.port if self.link == "modbus" else self.path
        command = [str(X20SIM), f"--{self.link}", str(address), *self.arguments]
        self.process = subprocess.Popen(
            command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True
        )
        word, address = self.read_line()
        assert word == "listening"
        if self.link == "modbus":
            self.port = int(address)

    def stop(self):
        """A sanitizer's finding shows as the exit status."""
        self.process.terminate()
        self.process.communicate(timeout=30)
        status = self.process.returncode
        self.process = None
        assert status == 0

    def address(self):
        """The keys with which a source reaches this bus."""
        if self.link == "socket":
            return f'socket = "{self.path}";'
        return f'host = "127.0.0.1"; port = {self.port};'

    def read_line(self):
        assert select.select([self.process.stdout], [], [], 120)[0], "x20sim does not answer"
        line = self.process.stdout.readline()
        assert line, "x20sim has ended"
        word, _, rest = line.rstrip("\n").partition(" ")
        return word, rest

    def command(self, *words):
        """Returns what follows the "ok"."""
        print(*words, file=self.process.stdin, flush=True)
        word, rest = self.read_line()
        if word != "ok":
            raise Refused(rest)
        return rest

    def set(self, slot, name, value):
        self.command("set", slot, name, value)

    def register(self, slot, number):
        return int(self.command("print", slot, number))

    def output(self, slot, number):
        return int(self.command("output", slot, number))

    def cycle(self):
        return int(self.command("cycle"))
