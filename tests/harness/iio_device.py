"""The kernel's side of an IIO device: its sysfs folder, and a FIFO fed while its buffer is on."""

import fcntl
import os
import re
import select
import shutil
import stat
import struct
import termios
import threading
import time

import numpy as np

PIPE_BYTES = 1 << 20


class Scan:
    """A buffered channel. `codes` turns an array of times in seconds into the converter's codes."""

    def __init__(self, name, scan_format, codes):
        self.name = name
        self.format = scan_format
        self.codes = codes
        order, sign, *sizes = re.fullmatch(r"(.e):(.)(\d+)/(\d+)>>(\d+)", scan_format).groups()
        self.bits, storage, self.shift = map(int, sizes)
        self.least = -(1 << self.bits - 1) if sign in "sS" else 0
        self.word = np.dtype(f"{'>' if order == 'be' else '<'}u{storage // 8}")
        self.random = np.random.default_rng(1)

    def words(self, times):
        """The converter saturates, and the bits around its code are noise."""
        mask = (1 << self.bits) - 1
        codes = np.clip(np.rint(self.codes(times)), float(self.least), float(self.least + mask))
        place = np.uint64(mask << self.shift)
        words = codes.astype(np.int64).view(np.uint64) << np.uint64(self.shift)
        noise = self.random.integers(0, 1 << 64, len(times), np.uint64)
        return (words & place | noise & ~place).astype(self.word)


def timestamp():
    return Scan("timestamp", "le:s64/64>>0", lambda times: 1e12 + 1e9 * times)


def layout_of(scans):
    """Each word is aligned to its size, and the whole scan to its widest word."""
    offsets, end = [], 0
    for scan in scans:
        offsets.append(end + -end % scan.word.itemsize)
        end = offsets[-1] + scan.word.itemsize
    size = end + -end % max(scan.word.itemsize for scan in scans)
    names, words = [scan.name for scan in scans], [scan.word for scan in scans]
    return np.dtype({"names": names, "formats": words, "offsets": offsets, "itemsize": size})


class Device:
    """`attributes` maps the names of its sysfs files to their first values."""

    id_prefix = "iio:device"

    def __init__(self, name, attributes=()):
        self.attributes = {"name": name, **dict(attributes)}

    def appear(self, root, device_id):
        self.id = device_id
        self.folder = root / "unseen"
        for name, value in self.attributes.items():
            self.write(name, value)
        (root / "bus/iio/devices").mkdir(parents=True, exist_ok=True)
        self.folder = self.folder.rename(root / "bus/iio/devices" / device_id)

    def disappear(self):
        shutil.rmtree(self.folder.rename(self.folder.parents[3] / "unseen"))

    def write(self, name, value):
        (self.folder / name).parent.mkdir(parents=True, exist_ok=True)
        (self.folder / name).write_text(f"{value}\n")

    def read(self, name):
        return (self.folder / name).read_text().strip("\0\n")

    def ignore_writes(self, name):
        """As a driver does that rounds a request to what it has already."""
        (self.folder / name).chmod(0o644 | stat.S_ISVTX)


class Trigger(Device):
    id_prefix = "trigger"


class Converter(Device):
    """Samples in real time, and drops what its buffer has no room for."""

    def __init__(self, name, attributes, scans, rate="sampling_frequency", trigger=None):
        """`rate` is its attribute's name, or a function. It runs only on the `trigger` named."""
        super().__init__(name, attributes)
        self.scans = scans
        self.rate = rate if callable(rate) else lambda: float(self.read(rate))
        self.trigger = trigger
        self.attributes.update({"buffer/enable": 0, "buffer/length": 2, "buffer/watermark": 1})
        if trigger:
            self.attributes["trigger/current_trigger"] = ""
        for index, scan in enumerate(scans):
            for key, value in {"en": 0, "index": index, "type": scan.format}.items():
                self.attributes[f"scan_elements/in_{scan.name}_{key}"] = value

        self.stalled = False
        self.head_start_s = 0  # so much signal comes as fast as it is read, at each start
        self.to_drop = 0  # the next so many samples never reach the buffer
        self.dropped = 0
        self.starts = 0

    def appear(self, root, device_id):
        self.node = root / "dev" / device_id
        os.mkfifo(self.node)
        super().appear(root, device_id)
        self.gone = threading.Event()
        self.thread = threading.Thread(target=self.serve)
        self.thread.start()

    def disappear(self):
        self.gone.set()
        self.thread.join()
        super().disappear()
        self.node.unlink()

    def is_running(self):
        if self.stalled or self.read("buffer/enable") != "1":
            return False
        return not self.trigger or self.read("trigger/current_trigger") == self.trigger

    def enabled(self):
        return [scan for scan in self.scans if self.read(f"scan_elements/in_{scan.name}_en") == "1"]

    def serve(self):
        while not self.gone.wait(0.01):
            if not self.is_running():
                continue
            try:
                pipe = os.open(self.node, os.O_WRONLY | os.O_NONBLOCK)
            except OSError:
                continue  # its reader was killed, and left the buffer on
            try:
                self.stream(pipe)
            except BrokenPipeError:
                pass
            finally:
                os.close(pipe)

    def stream(self, pipe):
        scans = self.enabled()
        if not scans:
            return
        fcntl.fcntl(pipe, fcntl.F_SETPIPE_SZ, PIPE_BYTES)
        layout, rate = layout_of(scans), self.rate()
        capacity = min(int(self.read("buffer/length")), PIPE_BYTES * 3 // 4 // layout.itemsize)
        made, ahead, start = 0, int(self.head_start_s * rate), time.monotonic()
        self.starts += 1

        while not self.gone.wait(0.008) and self.is_running() and self.enabled() == scans:
            held = struct.unpack("i", fcntl.ioctl(pipe, termios.FIONREAD, bytes(4)))[0]
            room = max(capacity - held // layout.itemsize, 0)
            if made < ahead:
                due, start = min(room, ahead - made), time.monotonic()
            else:
                due = ahead + int((time.monotonic() - start) * rate) - made
            skipped = min(self.to_drop, due)
            self.to_drop -= skipped
            times = (made + np.arange(skipped, min(due, skipped + room))) / rate
            self.dropped += due - self.push(pipe, scans, layout, times)
            made += due

    @staticmethod
    def push(pipe, scans, layout, times):
        """Returns how many scans fitted. A short write is atomic, so none is ever torn."""
        frames = np.zeros(len(times), layout)
        for scan in scans:
            frames[scan.name] = scan.words(times)
        step = select.PIPE_BUF // layout.itemsize
        for first in range(0, len(frames), step):
            try:
                os.write(pipe, frames[first:][:step].tobytes())
            except BlockingIOError:
                return first
        return len(frames)
