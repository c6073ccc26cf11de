"""Simulated NVA65 sensors on a virtual CAN bus of the emulated machine."""

import json

from harness.programs import BUILD, VIBMONCTL, json_lines

SIMULATOR = BUILD / "tests/sim/nva65/nva65sim"
SERIAL = 0x91D3A
LIMITS = """
    filters = ( { number = 1; warning = 1; alarm = 2; },
                { number = 4; source = "y"; measure = "rms"; } );
    relay_1 = ["filter_1_warning"]; relay_2 = ["filter_1_alarm"];
    relay_3 = ["filter_1_alarm", "filter_3_warning"]; relay_4 = ["none"];
"""


class Sensor:
    def __init__(self, bus, node, serial):
        self.machine = bus.machine
        self.fifo = f"/tmp/{bus.name}-{len(bus.sensors)}"
        self.log = f"{self.fifo}.log"
        self.machine.must("mkfifo", self.fifo)
        self.pid = self.machine.start(SIMULATOR, bus.name, node, serial, self.fifo, log=self.log)

    def tell(self, *commands):
        """Returns the sensor's own view of itself once it has done them."""
        lines = "".join(f"{command}\\n" for command in [*commands, "report"])
        script = f": >{self.log}; printf '{lines}' >{self.fifo}"
        script += (
            f"; until grep '}}}}$' {self.log}; do kill -0 {self.pid} || exit; sleep 0.02; done"
        )
        return json.loads(self.machine.must(script))

    def watch_during(self, daemon, target, count, *commands):
        """`count` frames, of which the first is from before the commands."""
        words = f"--instance {daemon.instance} --json watch --count {count} {target}"
        lines = "".join(f"{command}\\n" for command in commands)
        relay = f"""read -r first; printf '{lines}' >{self.fifo}; printf '%s\\n' "$first"; cat"""
        return json_lines(self.machine.run(f"{VIBMONCTL} {words} | {{ {relay}; }}"))


class Bus:
    def __init__(self, machine, name):
        self.machine = machine
        self.name = name
        self.sensors = []
        machine.add_can(name)

    def add_sensor(self, *commands, node=1, serial=SERIAL):
        self.sensors.append(Sensor(self, node, serial))
        self.sensors[-1].tell(*commands)
        return self.sensors[-1]

    def remove_sensors(self):
        for sensor in self.sensors:
            self.machine.must("kill", sensor.pid)

    def tool(self, *words):
        return self.machine.run(VIBMONCTL, "nva65", "--interface", self.name, *words)

    def json(self, *words):
        return json_lines(self.tool("--json", *words))

    def refusal(self, *words):
        result = self.tool(*words)
        assert (result.returncode, result.stdout) == (1, "")
        return result.stderr

    def daemon(self, **sources):
        """Each source is its name and its further keys."""
        common = f'type = "nva65"; interface = "{self.name}"; cycle = 0.2; timeout = 0.1;'
        groups = []
        for name, keys in sources.items():
            settle = "" if "settle" in keys else "settle = 0;"
            groups.append(f'{{ name = "{name}"; {common} {settle} {keys} }}')
        return self.machine.daemon(f"sources = ( {', '.join(groups)} );")


def pause_and_wait(daemon, probe, what):
    """A probe costs the emulator more than a pause that spares one."""
    daemon.machine.must("sleep 0.4")
    return daemon.wait_for(probe, what)


def wait_for_values(daemon, group, **wanted):
    """Returns the first frame that has them all."""
    seen = {}

    def probe():
        frame = daemon.json("get", group)[0]
        seen.update({name: frame["values"][name] for name in wanted})
        return seen == wanted and frame

    try:
        return pause_and_wait(daemon, probe, wanted)
    except AssertionError as error:
        raise AssertionError(f"{error}, having {seen}") from None


def wait_for_message(daemon, *texts):
    """Returns the sources once each one's message has its text."""

    def probe():
        sources = daemon.status()["sources"]
        return all(text in each["message"] for text, each in zip(texts, sources)) and sources

    return pause_and_wait(daemon, probe, texts)


def wait_for_no_data(daemon, group):
    def probe():
        frame = daemon.json("get", group)[0]
        flags = [frame["flags"].get(name) for name in frame["values"]]
        return set(frame["values"].values()) == {None} and flags == [["no_data"]] * len(flags)

    pause_and_wait(daemon, probe, "no_data")
