"""The real gateway and daemon against a real mosquitto on loopback."""

import getpass
import json
import shutil
import socket
import subprocess
from contextlib import contextmanager

import pytest

from harness.daemon import Daemon
from harness.gateway import GATEWAY, Gateway
from harness.programs import cannot_run, run, wait_for

LABEL = 'Pumpe "Süd" <b>/+#'
PLANT = f"""capture_quota = 0; speeds = ({{ name = "motor"; rpm = 0; }});
    sources = ({{ name = "rig"; type = "simulator"; pace = 5; }});
    channels = ({{ name = "a"; source = "rig"; label = {json.dumps(LABEL, ensure_ascii=False)}; }});
    alarms = ({{ name = "x"; point = "a.rms_raw"; warning = 1e-6; clear_after = 0;
                 speed = "motor"; min_rpm = 1; }});"""


class Broker:
    """With one subscriber, whose session outlives a restart. That has a plain port of its own."""

    def __init__(self, folder, gateway_listener="allow_anonymous true"):
        self.program = shutil.which("mosquitto", path="/usr/sbin:/usr/bin:/usr/local/sbin")
        if not self.program:
            cannot_run("mosquitto is not installed")
        with socket.socket() as first, socket.socket() as second:
            first.bind(("127.0.0.1", 0))
            second.bind(("127.0.0.1", 0))
            self.port, self.plain_port = first.getsockname()[1], second.getsockname()[1]
        self.folder = folder
        (folder / "mosquitto.conf").write_text(
            f"user {getpass.getuser()}\nper_listener_settings true\nmax_queued_messages 0\n"
            f"persistence true\npersistence_location {folder}/\nlog_dest none\n"
            f"listener {self.plain_port} 127.0.0.1\nallow_anonymous true\n"
            f"listener {self.port} 127.0.0.1\n{gateway_listener}\n"
        )

    def __enter__(self):
        self.start()
        assert run(*self.subscribe("#", "-c", "-i", "test", "-E")).returncode == 0
        with (self.folder / "received").open("w") as output:
            self.subscriber = subprocess.Popen(
                self.subscribe("#", "-c", "-i", "test"), stdout=output
            )
        return self

    def __exit__(self, *_):
        for process in [self.subscriber, self.process]:
            process.kill()
            process.wait()

    def subscribe(self, topic, *options):
        address = ["-h", "127.0.0.1", "-p", str(self.plain_port)]
        return ["mosquitto_sub", *address, "-q", "1", "-v", "-t", topic, *options]

    def start(self):
        self.process = subprocess.Popen([self.program, "-c", self.folder / "mosquitto.conf"])
        wait_for(lambda: run(*self.subscribe("none", "-E")).returncode == 0, "the broker")

    def stop(self):
        self.process.terminate()
        self.process.wait()

    def received(self, topic):
        lines = (self.folder / "received").read_text().split("\n")[:-1]
        messages = [line.split(" ", 1) for line in lines]
        return [json.loads(text) for name, text in messages if name == topic and text != "(null)"]

    def retained(self, topic):
        result = run(*self.subscribe(topic, "--retained-only", "-C", "1", "-W", "1"))
        return json.loads(result.stdout.split(" ", 1)[1]) if result.stdout else None

    def wait_for_retained(self, topic, state):
        def probe():
            message = self.retained(topic)
            return message and message["state"] == state and message

        return wait_for(probe, f"{topic} to be {state}")


@contextmanager
def publishing(broker, keys="", host="127.0.0.1"):
    config = f'mqtt = {{ host = "{host}"; port = {broker.port}; topic = "t"; {keys} }};'
    with Daemon(PLANT) as daemon, Gateway(daemon.instance, config) as gateway:
        yield daemon, gateway


def toggle_alarm(daemon):
    for rpm, state in [(1000, "warning"), (0, "ok")]:
        daemon.ctl("speed", "motor", rpm)
        wait_for(lambda: daemon.json("alarms")[0]["state"] == state, state)


def sequences_up_to_now(broker, daemon):
    def sequences():
        return [frame["sequence"] for frame in broker.received("t/frames/a")]

    newest = daemon.json("get", "a")[0]["sequence"]
    wait_for(lambda: max(sequences(), default=0) >= newest, "the newest frame")
    return sorted(set(sequences()))


def test_every_frame_and_alarm_arrives_across_a_restart_of_the_broker(tmp_path):
    with Broker(tmp_path) as broker, publishing(broker) as (daemon, gateway):
        broker.wait_for_retained("t/status", "online")
        toggle_alarm(daemon)
        broker.stop()
        stopped_at = daemon.json("get", "a")[0]["sequence"]
        toggle_alarm(daemon)
        wait_for(lambda: daemon.json("get", "a")[0]["sequence"] > stopped_at + 20, "frames")
        broker.start()
        toggle_alarm(daemon)

        sequences = sequences_up_to_now(broker, daemon)
        assert sequences == list(range(sequences[0], sequences[-1] + 1))
        assert sequences[0] < stopped_at
        history = {event["number"]: event for event in daemon.json("alarms", "--history")}
        assert len(history) == 6

        def events():
            return {event["number"]: event for event in broker.received("t/events/x")}

        wait_for(lambda: len(events()) == 6, "every event")
        assert events() == history
        assert broker.received("t/frames/a")[-1]["label"] == LABEL
        assert broker.wait_for_retained("t/status", "online")["dropped"] == 0
        assert gateway.log().count("no connection") <= 2


def test_retained_states_tell_of_a_removed_alarm_a_dead_daemon_and_a_dead_gateway(tmp_path):
    with Broker(tmp_path) as broker, publishing(broker) as (daemon, gateway):
        broker.wait_for_retained("t/alarms/x", "ok")
        daemon.reload(PLANT.replace('name = "x"', 'name = "y"'))
        broker.wait_for_retained("t/alarms/y", "ok")
        assert broker.retained("t/alarms/x") is None

        daemon.kill()
        assert broker.wait_for_retained("t/alarms/y", "fault")["reason"] == "stale"
        broker.wait_for_retained("t/status", "no_daemon")
        wait_for(lambda: "stale" in broker.received("t/frames/a")[-1]["flags"]["rms_raw"], "stale")
        gateway.kill()
        broker.wait_for_retained("t/status", "offline")


def test_a_full_backlog_drops_the_oldest_frames_and_keeps_the_alarms(tmp_path):
    with Broker(tmp_path) as broker:
        broker.stop()
        with publishing(broker, "backlog = 0.05;") as (daemon, gateway):
            wait_for(lambda: "reading the instance" in gateway.log(), "the gateway to attach")
            toggle_alarm(daemon)
            wait_for(lambda: "backlog is full" in gateway.log(), "the backlog to fill")
            broker.start()
            sequences = sequences_up_to_now(broker, daemon)
            assert broker.wait_for_retained("t/status", "online")["dropped"] > 0
            assert [event["state"] for event in broker.received("t/events/x")] == ["warning", "ok"]
            assert sequences[0] > 1
        broker.wait_for_retained("t/status", "offline")


def make_certificate(folder, name):
    key = ["-newkey", "ec", "-pkeyopt", "ec_paramgen_curve:prime256v1", "-nodes"]
    files = ["-keyout", folder / f"{name}.key", "-out", folder / f"{name}.pem"]
    subject = ["-subj", f"/CN={name}", "-addext", "subjectAltName=IP:127.0.0.1"]
    assert run("openssl", "req", "-x509", *key, *files, *subject).returncode == 0


@pytest.fixture
def secure_broker(tmp_path):
    for name in ["broker", "gateway"]:
        make_certificate(tmp_path, name)
    assert run("mosquitto_passwd", "-c", "-b", tmp_path / "users", "pump", "pä ss").returncode == 0
    listener = f"""certfile {tmp_path}/broker.pem\nkeyfile {tmp_path}/broker.key
        cafile {tmp_path}/gateway.pem\nrequire_certificate true\npassword_file {tmp_path}/users"""
    with Broker(tmp_path, listener.replace("\n        ", "\n")) as broker:
        yield broker


def secure_keys(folder, authority="broker"):
    return f"""ca_file = "{folder}/{authority}.pem"; credentials_file = "{folder}/credentials";
               certificate_file = "{folder}/gateway.pem"; key_file = "{folder}/gateway.key";"""


def test_tls_and_credentials_are_used_and_each_mistake_is_named(secure_broker, tmp_path):
    with publishing(secure_broker, secure_keys(tmp_path)) as (daemon, gateway):
        wait_for(lambda: "credentials: No such file" in gateway.log(), "the cause")
        (tmp_path / "credentials").write_text("pump\nwrong\n")
        wait_for(lambda: "not authorised" in gateway.log(), "the cause")
        (tmp_path / "credentials").write_bytes("\ufeffpump\r\npä ss".encode())
        secure_broker.wait_for_retained("t/status", "online")
        assert sequences_up_to_now(secure_broker, daemon)
        assert "wrong" not in gateway.log()


@pytest.mark.parametrize("authority, host", [("gateway", "127.0.0.1"), ("broker", "localhost")])
def test_a_broker_with_another_certificate_or_name_gets_nothing(
    secure_broker, tmp_path, authority, host
):
    (tmp_path / "credentials").write_text("pump\npä ss\n")
    with publishing(secure_broker, secure_keys(tmp_path, authority), host) as (_, gateway):
        wait_for(lambda: "verif" in gateway.log(), "the cause")
        assert secure_broker.retained("t/status") is None


@pytest.mark.parametrize(
    "keys, cause",
    [
        ("", "host"),
        ('host = "mqtt://127.0.0.1";', "name or address alone"),
        ('host = "127.0.0.1:1883";', "its port has the key port"),
        ('host = "127.0.0.1"; topic = "plant/#";', "without + and #"),
        ('host = "127.0.0.1"; key_file = "k";', "go together"),
        ('host = "127.0.0.1"; tls = false; ca_file = "c";', "does not go with"),
    ],
)
def test_a_mistake_in_the_file_is_named(tmp_path, keys, cause):
    (tmp_path / "gateway.conf").write_text(f"mqtt = {{ {keys} }};")
    result = run(GATEWAY, "--check", "--config", tmp_path / "gateway.conf")
    assert result.returncode == 1 and cause in result.stderr
