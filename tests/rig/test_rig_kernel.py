"""The packaged service on Debian's own kernel, where the unit's limits and udev's rules apply."""

import json
import math
from pathlib import Path

import pytest

from harness.iio import find_program
from harness.kernel import Kernel
from harness.service import NOBODY, Service
from harness.systemd_machine import SystemdMachine

# The driver's sine has a peak of 100 mV, which is 1 g.
RMS_G = pytest.approx(math.sqrt(0.5), rel=0.005)
POINT = "pump.rms_raw"
SETTINGS = """
realtime_priority = 20; cpu_affinity = [0]; lock_memory = true;
sources = ( { name = "adc"; type = "iio"; device = "tone"; rate = 4000; } );
channels = ( { name = "pump"; source = "adc"; settle = 0; max_frequency = 1000; highpass = 500; } );
"""


@pytest.fixture(scope="module")
def machine(tmp_path_factory):
    kernel = Kernel()
    config = tmp_path_factory.mktemp("machine") / "vibmon.conf"
    config.write_text(SETTINGS)
    files = {
        "/etc/vibmon.conf": config,
        "/srv/tone.ko": kernel.build_module(Path(__file__).parent / "driver"),
        "/usr/local/bin/cansend": find_program("cansend"),
        "/usr/local/bin/ip": kernel.busybox,
    }
    with SystemdMachine(files) as machine:
        yield machine


@pytest.fixture(scope="module")
def service(machine):
    """The device comes only after the service has started, as on a slow bus."""
    service = Service(machine)
    service.wait_for(lambda: service.status()["sources"][0]["state"] == "failed", "the failure")
    machine.must("modprobe kfifo_buf && insmod /srv/tone.ko && udevadm settle")
    service.wait_for_value(POINT)
    return service


def test_it_streams_from_the_kernels_buffer_as_its_own_user(machine, service):
    status = service.status()
    assert machine.must(f"stat -c %U /proc/{status['pid']}") == "vibmon\n"
    assert (status["sources"][0]["rate"], status["sources"][0]["lost_samples"]) == (4000, 0)
    assert service.read(POINT) == (RMS_G, [])
    assert machine.run(*NOBODY, "test", "-r", "/dev/iio:device0").returncode == 1


def test_priority_affinity_and_locked_memory_are_allowed(machine, service):
    status = service.status()
    assert status["warnings"] == []
    scheduling = machine.must("chrt", "--pid", status["pid"])
    assert "SCHED_FIFO" in scheduling and "priority: 20" in scheduling
    assert int(machine.must("grep", "VmLck", f"/proc/{status['pid']}/status").split()[1]) > 0


def test_an_overrun_shows_as_gap_and_spoils_no_value(machine, service):
    def frames():
        lines = machine.read("/tmp/frames").split("\n")[:-1]
        return [json.loads(line) for line in lines]

    def has_recovered():
        flags = [frame["flags"].get("rms_raw", []) for frame in frames()]
        return any("gap" in each for each in flags) and not flags[-1]

    def dropped():
        return int(machine.read("/sys/module/tone/parameters/dropped"))

    pid = service.show("MainPID")
    machine.must("touch /tmp/frames")
    client = machine.start("sh", "-c", f"exec vibmonctl --json watch {POINT} >/tmp/frames")
    service.wait_for(frames, "the first frame")
    assert dropped() == 0

    machine.must(f"kill -STOP {pid}; sleep 2.5; kill -CONT {pid}")
    service.wait_for(has_recovered, "a gap, and a good value after it")
    machine.must("kill", client)
    assert service.status()["sources"][0]["lost_samples"] >= dropped() > 0
    values = [frame["values"]["rms_raw"] for frame in frames() if not frame["flags"]]
    assert values == [RMS_G] * len(values)
    assert service.show("MainPID") == pid


def run_in_the_sandbox(machine, script):
    """In a copy of the installed unit that has nothing else to run."""
    machine.write("/srv/probe", script)
    unit = machine.read("/lib/systemd/system/vibmond.service").splitlines()
    kept = [line for line in unit if not line.startswith(("Exec", "Type", "Restart", "Watchdog"))]
    own = ["[Service]", "Type=oneshot", "ExecStart=sh -ex /srv/probe\n"]
    machine.write("/run/systemd/system/probe.service", "\n".join(kept + own))
    assert machine.run("systemctl start probe").returncode == 0, machine.must("journalctl -u probe")


def test_the_sandbox_admits_serial_ports_and_can_but_no_other_device(machine):
    rule = 'KERNEL=="ttyS0", ENV{VIBMON_PORT}="line1"\n'
    machine.write("/etc/udev/rules.d/80-line1.rules", rule)
    machine.must("udevadm control --reload; udevadm trigger -c add --settle /dev/ttyS[01]")
    assert machine.must("stat -Lc %G /dev/vibmon/line1 /dev/ttyS1") == "vibmon\ndialout\n"
    machine.must("/usr/local/bin/ip link add can0 type vcan && /usr/local/bin/ip link set can0 up")
    machine.must("chmod 666 /dev/vda")
    machine.must(*NOBODY, "head", "-c0", "/dev/vda")
    script = """
        stty -F /dev/ttyS1 57600
        stty -F /dev/vibmon/line1
        /usr/local/bin/cansend can0 123#11
        ! head -c0 /dev/vda
    """
    run_in_the_sandbox(machine, script)
