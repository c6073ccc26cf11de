"""PRO-VIB sensors on a pseudo-terminal, written from the data sheet.

Run it by hand as `python3 -m harness.provib FOLDER`, with PYTHONPATH=tests.
"""

import math
import os
import random
import select
import subprocess
import sys
import termios
import threading
import time
import tty
from pathlib import Path

# A vfork() halts every thread until the child gets a CPU, and the sensors would miss their replies.
subprocess._USE_VFORK = False

FACTORY = dict(
    node=0, axis=0, output=2, interrupt=0, behaviour=0, full_scale=1, threshold=20, duration=1
)
SET_TO_DATA = {0x70: "node", 0x36: "threshold", 0x37: "duration", 0x38: "full_scale"}
LIMITS = {"node": 126, "threshold": 127, "duration": 127, "full_scale": 3}
SET_BY_COMMAND = {
    "output": [0x83, 0x81, 0x80, 0x82, 0x84, 0x85],
    "behaviour": [0x46, 0x47, 0x48],
    "interrupt": [0x35, 0x34, 0x45, 0x44],
    "axis": [0x90, 0x91, 0x92],
}
GET = {
    0x30: "interrupt",
    0x31: "threshold",
    0x32: "duration",
    0x33: "full_scale",
    0x4A: "axis",
    0x4B: "output",
    0x4C: "behaviour",
}
ACK = b"\x40"
PEAKS_G = (1.0, 0.5, 0.25)


def machine(seconds):
    """Sines of 1, 0.5 and 0.25 g, with gravity on Z."""
    waves = [math.sin(2 * math.pi * hertz * seconds) for hertz in (51, 73, 37)]
    return [peak * wave + rest for peak, wave, rest in zip(PEAKS_G, waves, (0, 0, 1))]


class Sensor:
    """Keyword arguments change an attribute below, or else a saved setting."""

    signal = staticmethod(machine)
    mean = (0, 0, 1)
    celsius = 35
    baud = 57600
    rate = 400
    streams = False

    # What the data sheet leaves open.
    full_scale_counts = 32768
    burst_samples = 1000
    marks_frames = False
    repeats_command = False
    moves_at_once = True

    def __init__(self, **changes):
        self.saved = {name: changes.pop(name, value) for name, value in FACTORY.items()}
        self.commands = []
        self.powered = True
        self.power_cycle()
        for name, value in changes.items():
            assert hasattr(self, name), name
            setattr(self, name, value)

    def power_cycle(self):
        self.streams = False
        self.burst_left = 0
        self.settings = dict(self.saved)
        self.address = self.saved["node"]
        self.started = time.monotonic()
        self.taken = 0
        self.peaks = {0x39: None, 0x3A: None}

    def encode(self, values_g):
        limit = self.full_scale_counts
        counts = [round(g * limit / (2 << self.settings["full_scale"])) for g in values_g]
        counts = [max(-limit, min(limit - 1, each)) for each in counts]
        return b"".join(each.to_bytes(2, "big", signed=True) for each in counts)

    def measure(self):
        """Takes the samples that are due, and returns what it sends of them."""
        sent = b""
        while self.taken < (time.monotonic() - self.started) * self.rate:
            values = self.signal(self.taken / self.rate)
            self.taken += 1
            for command, extreme in (0x39, max), (0x3A, min):
                self.peaks[command] = list(map(extreme, self.peaks[command] or values, values))
            if self.streams or self.burst_left:
                self.burst_left = max(self.burst_left - 1, 0)
                sent += ACK * self.marks_frames + self.encode(values)
        return sent

    def alarm(self):
        return ACK + bytes([self.address, 0x3C]) if self.settings["interrupt"] & 1 else b""

    def data_for(self, command):
        now = self.signal(self.taken / self.rate)
        if command in GET:
            return bytes([self.settings[GET[command]]])
        if command in self.peaks:
            peaks, self.peaks[command] = self.peaks[command], None
            return self.encode(peaks or now)
        return {
            0x3B: self.encode(self.mean),
            0x4D: b"\x01",
            0x4E: b"\x07",
            0x51: self.encode(now),
            0x52: self.encode(now[0:1]),
            0x53: self.encode(now[1:2]),
            0x54: self.encode(now[2:3]),
            0x59: (self.celsius - 25).to_bytes(1, "big", signed=True),
        }.get(command)

    def obey(self, command, data):
        """Whether the command was successful. `data` is None in the short form."""
        if data is not None:
            name = SET_TO_DATA.get(command)
            if not name or data > LIMITS[name]:
                return False
            self.settings[name] = data
            return True
        for name, commands in SET_BY_COMMAND.items():
            if command in commands:
                self.settings[name] = commands.index(command)
                return True
        if command == 0xAA:
            self.saved = dict(self.settings)
        if command == 0xBC:
            self.saved = dict(FACTORY)
        if command in (0xBB, 0xBC):
            self.settings = dict(self.saved)
        return command in (0x28, 0xAA, 0xBB, 0xBC)

    def answer(self, node, command, data):
        if node != self.address or self.streams or self.burst_left:
            return b""
        self.commands.append(command)
        head = ACK + bytes([command]) * self.repeats_command
        if data is None and command in (0x50, 0x55):
            self.streams = command == 0x50
            self.burst_left = self.burst_samples * (command == 0x55)
            return b"" if self.marks_frames else head
        if data is None and (reply := self.data_for(command)):
            return head + reply
        done = self.obey(command, data)
        if self.moves_at_once:
            self.address = self.settings["node"]
        return ACK + bytes([command]) if done else b""


class Bus:
    """Use it in a `with`. `port` is a link that comes and goes as a USB adapter's name does.

    `line` gets all that the sensors send, and returns what arrives. With `echoes` the adapter hears
    itself. With `shreds` it cuts a stream at random places, so that pauses tell nothing.
    """

    def __init__(self, folder, *sensors, echoes=False, shreds=False):
        self.port = Path(folder) / "ttyUSB0"
        self.sensors = sensors
        self.echoes = echoes
        self.shreds = shreds
        self.line = lambda sent: sent
        self.lock = threading.Lock()
        self.random = random.Random(1)
        self.thread = None

    def __enter__(self):
        self.plug_in()
        return self

    def __exit__(self, *_):
        if self.thread:
            self.unplug()

    def plug_in(self):
        self.master, self.slave = os.openpty()
        tty.setraw(self.slave)
        os.set_blocking(self.master, False)
        self.port.symlink_to(os.ttyname(self.slave))
        self.heard = self.held = b""
        self.is_plugged_in = True
        self.thread = threading.Thread(target=self.run)
        self.thread.start()

    def unplug(self):
        self.is_plugged_in = False
        self.thread.join()
        self.thread = None
        self.port.unlink()
        os.close(self.master)
        os.close(self.slave)

    def once(self, damage, when=lambda sent: True):
        """Applies `damage` to the next bytes that `when` accepts, and waits for that."""
        done = threading.Event()

        def line(sent):
            if done.is_set() or not when(sent):
                return sent
            done.set()
            return damage(sent)

        self.line = line
        assert done.wait(30), "the sensors sent nothing of the kind"

    def shock(self, sensor):
        with self.lock:
            self.write(sensor.alarm())

    def write(self, data):
        try:
            os.write(self.master, data)
        except BlockingIOError:
            pass  # Nobody reads, and a line keeps nothing.

    def send(self, sent):
        if sent:
            self.write(self.line(sent))

    def listeners(self):
        speed = termios.tcgetattr(self.slave)[5]
        powered = [sensor for sensor in self.sensors if sensor.powered]
        return [sensor for sensor in powered if getattr(termios, f"B{sensor.baud}") == speed]

    def packets(self):
        while (start := self.heard.find(b"\x25\x76")) >= 0 and len(self.heard) >= start + 5:
            size = 8 if self.heard[start + 2] & 0x80 else 5
            packet = self.heard[start:][:size]
            if len(packet) < size:
                return
            self.heard = self.heard[start:][size:]
            if size == 5 and packet[4] == 0x65:
                yield packet[2], packet[3], None
            elif size == 8 and packet[7] == 0x65 and packet[6] == sum(packet[:6]) % 256:
                yield packet[2] & 0x7F, packet[3], packet[4] << 8 | packet[5]

    def serve(self, heard):
        self.heard += heard
        if self.echoes:
            self.write(heard)
        for packet in self.packets():
            self.send(b"".join(sensor.answer(*packet) for sensor in self.listeners()))

    def stream(self):
        samples = [(sensor, sensor.measure()) for sensor in self.sensors]
        sent = self.held + b"".join(sent for sensor, sent in samples if sensor in self.listeners())
        cut = max(len(sent) - self.random.randrange(6), 0) if self.shreds else len(sent)
        self.held = sent[cut:]
        self.send(sent[:cut])

    def run(self):
        while self.is_plugged_in:
            readable = select.select([self.master], [], [], 0.01)[0]
            with self.lock:
                self.stream()
                if readable:
                    self.serve(os.read(self.master, 4096))


if __name__ == "__main__":
    with Bus(sys.argv[1], Sensor()) as bus:
        input(f"A PRO-VIB-01 is node 0 on {bus.port}. Enter ends it.")
