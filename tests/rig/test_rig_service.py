"""The packaged service under real systemd."""

import json

import pytest

from harness.container import Container
from harness.programs import ROOT
from harness.service import CONFIG, NOBODY, Service
from harness.x20 import X20SIM

SHIPPED = (ROOT / "conf/vibmon.conf").read_text()
POINT = "motor_de.rms_raw"


@pytest.fixture(scope="module")
def container():
    with Container() as container:
        container.must("dpkg --install /packages/*.deb")
        container.copy(X20SIM, "/usr/local/bin")
        yield container


@pytest.fixture
def service(container):
    service = Service(container)
    service.restart(SHIPPED)
    return service


def test_it_runs_without_privileges_and_tells_its_status(container, service):
    status = container.read(f"/proc/{service.show('MainPID')}/status")
    user = int(container.must("id -u vibmon"))
    assert user != 0 and f"Uid:\t{user}\t{user}\t{user}\t{user}\n" in status
    assert "CapBnd:\t0000000000000000\n" in status and "Seccomp:\t2\n" in status
    service.wait_for(lambda: "1 of 1 sources running" in service.show("StatusText"), "the status")


def test_the_unit_is_valid_and_its_exposure_at_most_2(container):
    assert container.run("systemd-analyze verify --man=no vibmond.service").stderr == ""
    container.must("systemd-analyze security --threshold=20 vibmond.service")


def test_commands_need_the_group_and_the_state_can_be_read_without(container, service):
    assert service.ctl("speed", "motor", 1480).returncode == 1
    container.must(*NOBODY[:-1], "--groups=vibmon", "vibmonctl", "speed", "motor", 1480)
    service.wait_for(lambda: service.status()["speeds"][0]["rpm"] == 1480, "the new speed")

    service.systemctl("stop")
    assert service.show("Result") == "success"
    find = [*NOBODY, "find", "/var/lib/vibmon", "-type", "f", "!", "-name", "*.lock"]
    assert container.must(*find) == container.must(*find, "-readable") != ""


def test_another_user_can_read_a_capture(container, service):
    service.reload(f'{SHIPPED} capture_channels = ["motor_de"]; capture_after = 1;')
    service.wait_for_value(POINT)
    path = container.must("vibmonctl capture motor_de").strip()
    assert path.startswith("/var/lib/vibmon/captures/")
    service.wait_for(lambda: container.run("test", "-e", path).returncode == 0, "the file")
    assert container.must(*NOBODY, "head", "-c4", path) == "RIFF"


def test_a_reload_takes_a_good_file_and_fails_on_a_bad_one(container, service):
    pid = service.show("MainPID")
    service.reload(SHIPPED.replace('"imbalance"', '"first_order"'))
    service.wait_for_value("motor_de.first_order")

    container.write(CONFIG, SHIPPED.replace("highpass", "hihgpass"))
    assert container.run("systemctl reload vibmond").returncode != 0
    service.wait_for(lambda: "hihgpass" in service.log(), "the error in the journal")
    assert (service.show("ActiveState"), service.show("MainPID")) == ("active", pid)
    service.wait_for_value("motor_de.first_order")


def test_the_watchdog_replaces_a_daemon_that_stands_still(container, service):
    pid = service.show("MainPID")
    container.must("kill", "-STOP", pid)
    service.wait_for_flag(POINT, "stale")
    service.wait_for(lambda: service.show("MainPID") not in (pid, "0"), "a new daemon")
    service.systemctl("start")
    assert "Watchdog timeout" in service.log() and service.show("NRestarts") == "1"
    service.wait_for_value(POINT)


def test_a_missing_sensor_is_no_hang(service):
    service.restart('sources = ( { name = "adc"; type = "iio"; device = "absent"; } );')
    service.wait_for(lambda: service.status()["sources"][0]["state"] == "failed", "the failure")
    fed = service.show("WatchdogTimestampMonotonic")
    service.wait_for(lambda: service.show("WatchdogTimestampMonotonic") != fed, "the next feed")
    assert service.show("NRestarts") == "0"


@pytest.mark.parametrize(
    "take",
    [
        "echo text >/dev/shm/vibmon",
        "mkfifo /dev/shm/vibmon",
        "ln -s /srv/kept /dev/shm/vibmon",
        "mkdir -p /dev/shm/vibmon/inner && ln -s /srv/kept /dev/shm/vibmon/inner",
    ],
)
def test_a_name_that_another_user_took_is_taken_back(container, service, take):
    service.systemctl("stop")
    container.must("mkdir -p /srv/kept && echo kept >/srv/kept/file")
    container.must(*NOBODY, "sh", "-c", take)
    service.systemctl("start")
    assert service.status()["pid"] == int(service.show("MainPID"))
    assert container.must("ls -A /dev/shm") == "vibmon\n"
    assert container.must("stat -c %U /srv/kept; cat /srv/kept/file") == "root\nkept\n"


def test_a_daemon_that_root_runs_by_hand_keeps_its_name_until_it_dies(container, service):
    service.systemctl("stop")
    pid = container.start("vibmond", "--state-dir", "/srv/own", "--runtime-dir", "/srv/own")
    service.wait_for(lambda: service.ctl("status").returncode == 0, "the daemon")
    assert container.run("systemctl start vibmond").returncode != 0
    assert service.status()["pid"] == pid

    container.must("kill", "-KILL", pid)
    service.wait_for(lambda: not container.is_running(pid), "its end")
    service.systemctl("restart")
    assert service.status()["pid"] == int(service.show("MainPID"))


@pytest.mark.parametrize(
    "listen, setting",
    [
        ("--modbus 1502", 'host = "localhost"; port = 1502;'),
        ("--socket /run/x20/bus", 'socket = "/run/x20/bus";'),
    ],
)
def test_the_sandbox_lets_it_reach_an_x20_bus(container, service, listen, setting):
    container.must("mkdir -p /run/x20; echo 127.0.0.1 localhost >/etc/hosts")
    master = f"systemd-run --unit=master -p Group=vibmon -p UMask=007 x20sim {listen} x20cm4800x"
    container.must(master)
    try:
        source = f'name = "x20"; type = "x20cm4800x"; rate = 500; {setting}'
        channel = 'name = "pump"; source = "x20"; max_frequency = 200;'
        service.restart(f"sources = ( {{ {source} }} ); channels = ( {{ {channel} }} );")
        service.wait_for(lambda: service.status()["sources"][0]["samples"] > 0, "samples")
    finally:
        container.must("systemctl stop master")


def test_an_alarm_s_change_is_in_the_journal_with_its_fields(container, service):
    service.restart(SHIPPED.replace("warning = 0.02; alarm = 0.1; delay = 3;", "warning = 1e-9;"))
    query = "journalctl --sync; journalctl --output json VIBMON_ALARM=bearing VIBMON_STATE=warning"
    entry = json.loads(service.wait_for(lambda: container.must(query), "the entry").split("\n")[0])
    assert entry["MESSAGE_ID"] in (ROOT / "docs/alarms.md").read_text()
    assert (entry["VIBMON_POINT"], entry["PRIORITY"]) == ("motor_de.outer_race", "4")
    assert float(entry["VIBMON_VALUE"]) > 0 and entry["VIBMON_SIMULATED"] == "1"
