"""The JSON, the metrics, the captures, and what the server refuses."""

import http.client
import socket
from contextlib import ExitStack

import numpy as np
import pytest
from gateway_rig import LABEL, SINE_MM_PER_S, SINE_RMS_G, metric, running_plant

from harness.programs import wait_for


@pytest.fixture(scope="module")
def plant(tmp_path_factory):
    with running_plant(tmp_path_factory.mktemp("plant"), 'host_names = ["pumps.test"];') as plant:
        wait_for(lambda: plant[0].json("alarms", "--history"), "the alarm")
        yield plant


@pytest.fixture
def daemon(plant):
    return plant[0]


@pytest.fixture
def gateway(plant):
    return plant[1]


def test_a_group_has_the_values_of_the_sine(gateway):
    group = gateway.json("groups/sine")
    assert group["values"]["rms_raw"] == pytest.approx(SINE_RMS_G, rel=0.002)
    assert group["values"]["iso10816"] == pytest.approx(SINE_MM_PER_S, rel=0.002)
    assert group["points"]["iso10816"] == {"unit": "mm/s"}
    assert (group["kind"], group["source"]) == ("channel", "tape")
    assert [each["group"] for each in gateway.json("groups")] == ["motor_de", "sine", "silent"]


def test_a_value_that_is_missing_is_null_and_no_metric(daemon, gateway):
    daemon.wait_for_flag("silent.rms_raw", "no_data")
    group = gateway.json("groups/silent")
    assert set(group["values"].values()) == {None} and "no_data" in group["flags"]["rms_raw"]
    assert gateway.json("buffers/silent?signal=acc_raw")["values"] == []
    assert not metric(gateway, "velocity_meters_per_second", group="silent")
    assert metric(gateway, "point_flag", group="silent", point="rms_raw", flag="no_data") == [1]
    assert metric(gateway, "source_up", source="gone") == [0]


def test_buffers_show_the_sine(gateway):
    spectrum = gateway.json("buffers/sine?signal=vel_raw")
    peak_hz = np.argmax(spectrum["values"]) * spectrum["step"]
    assert peak_hz == pytest.approx(100, abs=spectrum["step"]) and spectrum["unit"] == "mm/s"
    waveform = gateway.json("buffers/sine?signal=waveform_raw")
    assert np.std(waveform["values"]) == pytest.approx(SINE_RMS_G, rel=0.002)


def test_metrics_are_in_base_units(gateway):
    sine = {"group": "sine", "simulated": "false"}
    velocity = metric(gateway, "velocity_meters_per_second", point="iso10816", **sine)
    assert velocity == pytest.approx([SINE_MM_PER_S / 1000], rel=0.002)
    rms = metric(gateway, "acceleration_meters_per_second_squared", point="rms_raw", **sine)
    assert rms == pytest.approx([SINE_RMS_G * 9.80665], rel=0.002)
    crest = metric(gateway, "value", point="crest_factor_raw", **sine)
    assert crest == pytest.approx([2**0.5], rel=0.002)
    assert metric(gateway, "shaft_speed_hertz") == [1797 / 60]
    assert metric(gateway, "alarm_state", alarm="wear", state="alarm", simulated="true") == [1]
    assert sorted(metric(gateway, "alarm_state", alarm="wear")) == [0, 0, 0, 1]


def test_the_json_has_the_members_that_vibmonctl_gives(daemon, gateway):
    statistics = gateway.json("statistics/motor_de")[0]
    group = gateway.json("groups/motor_de")
    status = gateway.json("status")
    pairs = [
        (daemon.status(), status),
        (daemon.status()["sources"][0], status["sources"][0]),
        (daemon.json("get", "motor_de")[0], group),
        (daemon.json("diagnosis", "motor_de")[0]["diagnosis"], group["diagnosis"]),
        (daemon.json("alarms")[0], gateway.json("alarms")[0]),
        (daemon.json("minmax", statistics["point"])[0], statistics),
        (daemon.json("histogram", statistics["point"])[0], statistics),
    ]
    for tools, gateways in pairs:
        assert tools.keys() <= gateways.keys()
    assert status["speeds"] == daemon.status()["speeds"]
    assert statistics["edges"] == pairs[-1][0]["edges"]
    first = daemon.json("alarms", "--history")[0]
    assert gateway.json("events")[0] == first
    assert first not in gateway.json(f"events?after={first['number']}")


def test_a_label_stays_text(gateway):
    group, status = gateway.json("groups/motor_de"), gateway.json("status")
    things = [group, group["points"]["outer_race"], gateway.json("alarms")[0]]
    things += [status["sources"][0], status["speeds"][0]]
    assert [each["label"] for each in things] == [LABEL] * 5
    escaped = LABEL.replace("\\", "\\\\").replace('"', '\\"')
    assert metric(gateway, "group_info", label=escaped) == [1]


def test_a_band_says_where_it_lies(gateway):
    band = gateway.json("groups/motor_de")["points"]["outer_race"]["band"]
    assert (band["signal"], band["order"], band["tolerance"]) == ("acc_envelope", 3.585, 1.5)
    assert band["harmonics"] and band["from"] is None


def test_captures_are_served_and_no_other_file(daemon, gateway):
    name = wait_for(lambda: gateway.json("captures"), "a capture", 60)[-1]["name"]
    sound = next(daemon.state_dir.rglob(name))
    for file in (sound, sound.with_suffix(".json")):
        wait_for(file.exists, file)
        answer = gateway.request(f"/api/v1/captures/{file.name}")
        assert answer.body == file.read_bytes()
        assert answer.headers["Content-Disposition"] == f'attachment; filename="{file.name}"'

    outside = sound.parent.parent / "outside.wav"
    for file in (outside, sound.with_name("notes.txt"), sound.with_name(".hidden.wav")):
        file.write_text("private")
    sound.with_name("link.wav").symlink_to(outside)
    sound.with_name("folder.wav").mkdir()
    others = ["../outside.wav", "..%2foutside.wav", str(outside), "notes.txt", ".hidden.wav"]
    for other in [*others, "link.wav", "folder.wav", ""]:
        assert gateway.request(f"/api/v1/captures/{other}").status == 404
    assert all("wear" in each["name"] for each in gateway.json("captures"))


@pytest.mark.parametrize(
    "path, status",
    [
        ("/meson.build", 404),
        ("/../gateway.conf", 404),
        ("/api/v2/status", 404),
        ("/api/v1/statusx", 404),
        ("/api/v1/groups/%ff%3cb%3e", 404),
        ("/api/v1/statistics/nobody", 404),
        ("/api/v1/buffers/sine", 400),
        ("/api/v1/events?after=-1", 400),
        ("/api/v1/trends/sine.nothing", 404),
        ("/api/v1/trends/a'b%22", 404),
        ("/api/v1/trends/sine.rms_raw?from=yesterday", 400),
        ("/api/v1/trends/sine.rms_raw?from=9&to=9", 400),
        ("/api/v1/trends/sine.rms_raw?rows=0", 400),
        ("/api/v1/trends/sine.rms_raw?format=xls", 400),
    ],
)
def test_a_bad_request_gets_an_error_in_json(gateway, path, status):
    answer = gateway.request(path)
    assert (answer.status, answer.headers["Content-Type"]) == (status, "application/json")
    assert answer.body.decode().startswith('{"error":"')


def test_it_only_reads(gateway):
    for method in ("POST", "PUT", "DELETE", "OPTIONS"):
        assert gateway.request("/api/v1/alarms", method).status == 405
    assert gateway.request("/", headers={"Content-Length": "1000000000"}).status == 400
    answer = gateway.request("/", "HEAD")
    assert (answer.status, answer.body) == (200, b"")
    policy = answer.headers["Content-Security-Policy"]
    assert "default-src 'none'" in policy and "unsafe" not in policy


def test_a_foreign_name_is_refused(gateway):
    for host, status in [("other.test", 403), ("pumps.test:80", 200), ("localhost", 200)]:
        assert gateway.request("/api/v1/status", headers={"Host": host}).status == status


def is_served(gateway, **options):
    try:
        return gateway.request("/api/v1/status", **options).status == 200
    except (OSError, http.client.HTTPException):
        return False


def test_requests_and_connections_are_bounded(gateway):
    assert not is_served(gateway, headers={"Padding": "x" * 40000})
    with ExitStack() as stack:

        def hold_connections(count, peer):
            for _ in range(count):
                address = ("127.0.0.1", gateway.port)
                stack.enter_context(socket.create_connection(address, 30, (peer, 0)))
            return True

        hold_connections(70, "127.0.0.2")
        assert is_served(gateway), "one peer must not keep the others out"
        hold_connections(32, "127.0.0.1")
        # A connection that has just ended may free its place late.
        assert any(hold_connections(1, "127.0.0.1") and not is_served(gateway) for _ in range(5))
    wait_for(lambda: is_served(gateway), "the server to take connections again")
