"""A real vibmond with an instance name and folders of its own."""

import json
import signal
import socket
import subprocess
import tempfile
import uuid
from pathlib import Path

from harness.programs import VIBMONCTL, VIBMOND, json_lines, run, wait_for


class Daemon:
    """Use it in a `with`. `prefix` is a command that the daemon is run through."""

    def __init__(self, config, prefix=(), program=VIBMOND):
        self.instance = f"test-{uuid.uuid4().hex[:12]}"
        self.segment = Path("/dev/shm") / self.instance
        # A socket's path has to be short, which pytest's folders are not.
        self.temporary = tempfile.TemporaryDirectory(prefix="vibmon-")
        self.folder = Path(self.temporary.name)
        self.folder.chmod(0o755)
        self.config = self.folder / "vibmon.conf"
        self.config.write_text(config)
        self.state_dir = self.folder / "state"
        self.runtime_dir = self.folder / "run"
        self.log_file = self.folder / "log"
        self.prefix = list(prefix)
        self.program = program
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
            if failure:
                print(self.log())
            elif self.process:
                self.stop()
        finally:
            self.clean_up()

    def clean_up(self):
        if self.process:
            self.kill()
        self.segment.unlink(missing_ok=True)
        self.temporary.cleanup()

    def command(self):
        options = ["--config", self.config, "--instance", self.instance]
        options += ["--state-dir", self.state_dir, "--runtime-dir", self.runtime_dir]
        return [str(word) for word in [*self.prefix, self.program, *options]]

    def start(self, **options):
        with self.log_file.open("a") as log:
            self.process = subprocess.Popen(self.command(), stderr=log, **options)
        wait_for(self.answers, "the daemon to start")

    def answers(self):
        assert self.process.poll() is None, self.log()
        return self.ctl("status").returncode == 0

    def stop(self):
        """A sanitizer's finding shows as the exit status."""
        self.process.send_signal(signal.SIGTERM)
        status = self.process.wait(timeout=30)
        self.process = None
        assert status == 0, self.log()

    def kill(self):
        self.process.kill()
        self.process.wait()
        self.process = None

    def reload(self, config):
        """Returns once the daemon has taken or refused the file."""
        self.config.write_text(config)
        self.process.send_signal(signal.SIGHUP)
        wait_for(lambda: not self.has_pending_signal(), "the daemon to take the signal")
        with self.connect() as connection:
            connection.send(b"answered only after the reload")
            connection.recv(4096)

    def has_pending_signal(self):
        status = Path(f"/proc/{self.process.pid}/status").read_text()
        return int(status.split("ShdPnd:")[1].split()[0], 16) != 0

    def connect(self):
        connection = socket.socket(socket.AF_UNIX, socket.SOCK_SEQPACKET)
        connection.settimeout(30)
        connection.connect(str(self.runtime_dir / f"{self.instance}.sock"))
        return connection

    def watch(self, *words):
        return Watcher(self, words)

    def log(self):
        return self.log_file.read_text()

    def ctl(self, *words, **options):
        return run(VIBMONCTL, "--instance", self.instance, *words, **options)

    def json(self, *words):
        return json_lines(self.ctl("--json", *words))

    def status(self):
        return self.json("status")[0]

    def read(self, point):
        """The point's newest value, or None, and its flags."""
        name = point.split(".")[1]
        frame = self.json("get", point)[0]
        return frame["values"][name], frame["flags"].get(name, [])

    def wait_for(self, probe, what):
        return wait_for(probe, what)

    def wait_for_value(self, point):
        def probe():
            value, flags = self.read(point)
            return value is not None and "stale" not in flags and [value]

        return self.wait_for(probe, f"a value of {point}")[0]

    def wait_for_flag(self, point, flag):
        self.wait_for(lambda: flag in self.read(point)[1], f"{flag} on {point}")


class Watcher:
    """`vibmonctl watch`, as a client that stays attached. Use it in a `with`."""

    def __init__(self, daemon, words):
        command = [VIBMONCTL, "--instance", daemon.instance, "--json", "watch", *words]
        self.process = subprocess.Popen(command, stdout=subprocess.PIPE, text=True)
        self.frames = []

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.process.kill()
        self.process.wait()
        self.process.stdout.close()

    def until(self, is_wanted, most=1000):
        """Reads on to the first frame that is wanted."""
        for _ in range(most):
            self.frames.append(json.loads(self.process.stdout.readline()))
            if is_wanted(self.frames[-1]):
                return self.frames[-1]
        raise AssertionError(f"no such frame; the last was {self.frames[-1]}")

    def take(self, count):
        return [self.until(lambda frame: True) for _ in range(count)]
