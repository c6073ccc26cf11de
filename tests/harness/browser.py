"""Headless Chromium, driven through its DevTools pipe."""

import base64
import json
import os
import select
import shutil
import signal
import subprocess
import tempfile

from harness.programs import cannot_run, wait_for

OPTIONS = [
    "--headless",
    "--remote-debugging-pipe",
    "--no-sandbox",  # It needs a plain user, and the tests may run as root.
    "--disable-gpu",
    "--disable-dev-shm-usage",
    "--hide-scrollbars",
    # With these it talks to nothing but the page.
    "--disable-background-networking",
    "--disable-component-update",
    "--no-first-run",
    "--no-proxy-server",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
]


class Browser:
    """Use it in a `with`. `errors` gathers exceptions, and what the page's policy forbade."""

    def __enter__(self):
        if not shutil.which("chromium"):
            cannot_run("chromium is not installed")
        self.profile = tempfile.TemporaryDirectory(ignore_cleanup_errors=True)
        folder = self.profile.name
        self.process = subprocess.Popen(
            ["sh", "-c", 'exec chromium "$@" 3<&0 4>&1 </dev/null >/dev/null', "sh", *OPTIONS]
            + [f"--user-data-dir={folder}"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            bufsize=0,
            env={**os.environ, "HOME": folder, "TMPDIR": folder},
            start_new_session=True,
        )
        self.received = b""
        self.number = 0
        self.session = {}
        self.errors = []
        try:
            target = self.call("Target.createTarget", url="about:blank")
            self.session = self.call("Target.attachToTarget", flatten=True, **target)
            self.call("Runtime.enable")
            self.call("Log.enable")
            self.resize(1280, 900)
        except BaseException:
            self.__exit__()
            raise
        return self

    def __exit__(self, *_):
        os.killpg(self.process.pid, signal.SIGKILL)
        self.process.wait()
        self.process.stdin.close()
        self.process.stdout.close()
        self.profile.cleanup()

    def receive(self):
        while b"\0" not in self.received:
            assert select.select([self.process.stdout], [], [], 120)[0], "Chromium is silent"
            more = self.process.stdout.read(1 << 20)
            assert more, "Chromium has ended"
            self.received += more
        message, self.received = self.received.split(b"\0", 1)
        return json.loads(message)

    def note(self, event):
        details = event.get("params", {})
        if event.get("method") == "Runtime.exceptionThrown":
            self.errors.append(details["exceptionDetails"])
        elif details.get("entry", {}).get("source") == "security":
            self.errors.append(details["entry"]["text"])

    def call(self, method, **parameters):
        self.number += 1
        message = {"id": self.number, "method": method, "params": parameters, **self.session}
        self.process.stdin.write(json.dumps(message).encode() + b"\0")
        while (answer := self.receive()).get("id") != self.number:
            self.note(answer)
        assert "result" in answer, answer
        return answer["result"]

    def open(self, address):
        self.call("Page.navigate", url=address)

    def resize(self, width, height):
        size = {"width": width, "height": height, "deviceScaleFactor": 1, "mobile": False}
        self.call("Emulation.setDeviceMetricsOverride", **size)

    def evaluate(self, expression):
        answer = self.call("Runtime.evaluate", expression=expression, returnByValue=True)
        assert "exceptionDetails" not in answer, answer
        return answer["result"].get("value")

    def ask(self, selector, member):
        """A member of the first element that fits, or None."""
        return self.evaluate(f"document.querySelector({json.dumps(selector)})?.{member}")

    def text(self, selector):
        return self.ask(selector, "innerText") or ""

    def wait_for_text(self, selector, text):
        wait_for(lambda: text in self.text(selector), f"{text!r} in {selector}", 60)

    def place(self, selector, across=0.5):
        """Scrolls to an element, and gives a point in it."""
        wait_for(lambda: self.ask(selector, "tagName"), selector, 60)
        self.ask(selector, "scrollIntoView({block: 'center'})")
        box = self.ask(selector, "getBoundingClientRect().toJSON()")
        return {"x": box["x"] + across * box["width"], "y": box["y"] + box["height"] / 2}

    def drag(self, start, end):
        for kind, place in [("mousePressed", start), ("mouseMoved", end), ("mouseReleased", end)]:
            self.call("Input.dispatchMouseEvent", type=kind, button="left", clickCount=1, **place)

    def swipe(self, start, end):
        middle = {key: (start[key] + end[key]) / 2 for key in start}
        for kind, place in [("Start", start), ("Move", middle), ("Move", end), ("End", end)]:
            self.call("Input.dispatchTouchEvent", type=f"touch{kind}", touchPoints=[place])

    def click(self, selector, across=0.5):
        place = self.place(selector, across)
        self.drag(place, place)

    def screenshot(self):
        return base64.b64decode(self.call("Page.captureScreenshot")["data"])
