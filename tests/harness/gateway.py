"""A real vibmon-gateway on a free port of loopback."""

import http.client
import json
import re
import signal
import subprocess
import tempfile
from pathlib import Path

from harness.programs import BUILD, wait_for

GATEWAY = BUILD / "daemon/gateway/vibmon-gateway"


class Gateway:
    """Use it in a `with`. A restart keeps the port."""

    def __init__(self, instance, config="", prefix=()):
        self.instance = instance
        self.temporary = tempfile.TemporaryDirectory(prefix="vibmon-gateway-")
        self.folder = Path(self.temporary.name)
        self.config = self.folder / "gateway.conf"
        self.config.write_text(config)
        self.state_dir = self.folder / "state"
        self.trends = self.state_dir / f"{instance}.trends"
        self.log_file = self.folder / "log"
        self.prefix = list(prefix)
        self.port = 0
        self.process = None

    def __enter__(self):
        try:
            self.start()
        except BaseException as failure:
            self.__exit__(failure)
            raise
        return self

    def __exit__(self, failure, *_):
        try:
            if failure:
                print(self.log())
            elif self.process:
                self.stop()
        finally:
            if self.process:
                self.kill()
            self.temporary.cleanup()

    def command(self):
        options = ["--instance", self.instance, "--listen", f"127.0.0.1:{self.port}"]
        options += ["--state-dir", self.state_dir, "--config", self.config]
        return [str(word) for word in [*self.prefix, GATEWAY, *options]]

    def start(self):
        with self.log_file.open("w") as log:
            self.process = subprocess.Popen(self.command(), stderr=log)
        self.port = int(wait_for(self.logged_port, "the gateway to start")[1])
        self.address = f"http://127.0.0.1:{self.port}/"

    def logged_port(self):
        assert self.process.poll() is None, self.log()
        return re.search(r"serving http://127.0.0.1:(\d+)/", self.log())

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

    def log(self):
        return self.log_file.read_text()

    def request(self, path, method="GET", **options):
        """The response, with its content in `body`."""
        connection = http.client.HTTPConnection("127.0.0.1", self.port, timeout=30)
        try:
            connection.request(method, path, **options)
            response = connection.getresponse()
            response.body = response.read()
            return response
        finally:
            connection.close()

    def text(self, path):
        response = self.request(path)
        assert response.status == 200, response.body
        return response.body.decode()

    def json(self, path):
        return json.loads(self.text(f"/api/v1/{path}"))
