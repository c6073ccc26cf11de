"""A real vibmond on a simulated X20CM4810 or X20CMR111, as the source `x20`."""

from contextlib import contextmanager

from harness.daemon import Daemon
from harness.programs import VIBMOND, run, wait_for
from harness.x20 import Simulator

# Every link with every function model.
CM4810_WAYS = [("socket", 1), ("socket", 2), ("modbus", 1), ("modbus", 2)]
CMR111_WAYS = [("socket", 0), ("socket", 254), ("modbus", 0), ("modbus", 254)]
USUAL_CM4810_WAYS = [("socket", 1), ("modbus", 2)]

# Without a Flatstream each cycle on the socket is a message of its own.
SLOW_CYCLE_US = 4000


def channel(number=1, settings="", settle=0):
    settling = "" if settle is None else f"settle = {settle};"
    return f'{{ name = "ch{number}"; source = "x20"; input = {number}; {settling} {settings} }}'


def config(bus, kind, settings="", channels=(), more=""):
    link = bus.address() if bus else 'host = "127.0.0.1";'
    return (
        f'sources = ({{ name = "x20"; type = "{kind}"; {link} {settings} }});\n'
        + "channels = (\n"
        + ",\n".join(channels)
        + f");\n{more}\n"
    )


def fast_bus(link, *modules, **options):
    """On a socket the driver keeps the bus's time, and over Modbus the clock's."""
    defaults = {"settle": 0, "lock_step": link == "socket", "pace": 10 if link == "socket" else 3}
    return Simulator(link, *modules, **{**defaults, **options})


@contextmanager
def running(way, kind, module=(), settings="", channels=(), more="", **options):
    link, model = way
    if link == "socket" and model in (2, 254):
        options["cycle"] = SLOW_CYCLE_US
    with fast_bus(link, kind, f"model={model}", *module, **options) as bus:
        with Daemon(config(bus, kind, settings, channels, more)) as daemon:
            yield bus, daemon


def check(folder, kind, settings="", channels=(), more=""):
    """The source is on line 1, and the channels begin on line 3."""
    file = folder / "vibmon.conf"
    file.write_text(config(None, kind, settings, channels, more))
    return run(VIBMOND, "--check", "--config", file)


def wait_for_message(daemon, text):
    wait_for(lambda: text in daemon.status()["sources"][0]["message"], f'"{text}" in the status')


def wait_until_running(daemon):
    wait_for(lambda: daemon.status()["sources"][0]["state"] == "running", "the source to run")


def wait_for_frame(daemon, group, is_wanted):
    def probe():
        frame = daemon.json("get", group)[0]
        return is_wanted(frame) and frame

    return wait_for(probe, f"the wanted frame of {group}")


def flags(frame, name):
    return frame["flags"].get(name, [])


def has(name):
    return lambda frame: frame["values"][name] is not None


def flagged(name, flag):
    return lambda frame: flag in flags(frame, name)


def command(daemon, *words):
    return daemon.json("device", "x20", *words)[0]["reply"]


def refusal(daemon, *words):
    result = daemon.ctl("device", "x20", "--", *words)
    assert result.returncode == 1, result.stdout
    return result.stderr
