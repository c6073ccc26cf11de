"""Commands on another machine, emulated or in namespaces, through a shell that runs there."""

import os
import select
import shlex
import subprocess
import time
import uuid

from harness.programs import wait_for

PATH = "/usr/local/sbin:/usr/local/bin:/usr/sbin:/usr/bin"
PATIENCE = 300  # seconds


def command_line(words):
    """One word is a script for the shell. Several are a program and its arguments."""
    return str(words[0]) if len(words) == 1 else shlex.join(str(word) for word in words)


class Guest:
    """A subclass sets `shell`, a process whose input and output are those of the shell."""

    shell = None

    def console(self):
        """What the machine has printed, to explain a failure."""
        raise NotImplementedError

    def run(self, *words, timeout=PATIENCE):
        """Like subprocess.run, as root. The timeout only ends a test that has failed."""
        line = command_line(words)
        mark = uuid.uuid4().hex
        script = f"(PATH={PATH}; export PATH; eval {shlex.quote(line)})"
        script += " </dev/null >/run/rig.out 2>/run/rig.err; status=$?\n"
        script += f"printf {mark}%d{mark} $status; printf {mark} >>/run/rig.out\n"
        script += f"cat /run/rig.out /run/rig.err; printf {mark}\n"
        self.shell.stdin.write(script.encode())
        self.shell.stdin.flush()
        _, status, output, errors, _ = self.receive(mark, line, timeout).split(mark)
        return subprocess.CompletedProcess(line, int(status), output, errors)

    def receive(self, mark, line, timeout):
        deadline = time.monotonic() + timeout
        received = b""
        while received.count(mark.encode()) < 4:
            left = max(0, deadline - time.monotonic())
            ready, _, _ = select.select([self.shell.stdout], [], [], left)
            assert ready, f"no answer to: {line}\n{self.console()}"
            more = os.read(self.shell.stdout.fileno(), 65536)
            assert more, f"the machine ended during: {line}\n{self.console()}"
            received += more
        return received.decode(errors="replace")

    def must(self, *words, **options):
        """The output of a command that has to succeed."""
        result = self.run(*words, **options)
        assert result.returncode == 0, f"{result.args}:\n{result.stdout}{result.stderr}"
        return result.stdout

    def start(self, *words, log="/dev/null"):
        """Leaves a program running, and returns its process id on the machine."""
        line = shlex.join(str(word) for word in words)
        return int(self.must(f"{line} >>{shlex.quote(str(log))} 2>&1 & echo $!"))

    def is_running(self, pid):
        return self.run(f"grep -q '^State:.[^Z]' /proc/{pid}/status").returncode == 0

    def write(self, path, text):
        self.must(f"printf %s {shlex.quote(text)} >{shlex.quote(str(path))}")

    def read(self, path):
        return self.must("cat", path)

    def wait_for(self, probe, what):
        return wait_for(probe, what, PATIENCE)

    def wait_for_systemd(self):
        self.must("until [ -S /run/systemd/private ]; do sleep 0.1; done")
        self.must("systemctl start multi-user.target")
