"""The packaged gateway under real systemd."""

import json

import pytest

from harness.container import Container
from harness.programs import ROOT
from harness.service import Service

POINT = "motor_de.rms_raw"
ALARM = f'alarms = ( {{ name = "early"; point = "{POINT}"; alarm = 0.0001; }} );'
ONE_CHANNEL = """
sources = ( { name = "rig"; type = "simulator"; pace = 5; } );
channels = ( { name = "motor_de"; source = "rig"; } );
"""
GET = 'exec 3<>/dev/tcp/127.0.0.1/9481 && printf "GET $0 HTTP/1.0\\r\\n\\r\\n" >&3 && cat <&3'


@pytest.fixture(scope="module")
def container():
    with Container() as container:
        container.must("dpkg --install /packages/*.deb")
        yield container


def get(container, path):
    """The body of a good answer, or an empty text. The container has no HTTP client."""
    answer = container.run("bash", "-c", GET + " | tr -cd '\\n -~'", path).stdout
    head, _, body = answer.partition("\n\n")
    return body if " 200 " in head.split("\n")[0] else ""


def show(container, name):
    return container.must("systemctl", "show", "--value", "-p", name, "vibmon-gateway").strip()


def test_after_the_install_it_serves_the_page_and_the_values(container):
    assert show(container, "ActiveState") == "active"
    assert show(container, "UnitFileState") == "enabled"
    shipped = (ROOT / "conf/gateway/vibmon-gateway.conf").read_text()
    assert container.read("/etc/vibmon-gateway.conf") == shipped
    assert "<title>vibmon</title>" in get(container, "/")
    assert "Dygraph" in get(container, "/dygraph.js")
    container.wait_for(lambda: 'point="rms_raw"' in get(container, "/metrics"), "a value")


def test_it_has_no_privileges_and_cannot_send_commands(container):
    status = container.read(f"/proc/{show(container, 'MainPID')}/status")
    assert f"Uid:\t{int(container.must('id -u vibmon-gateway'))}\t" in status
    assert "CapBnd:\t0000000000000000\n" in status and "Seccomp:\t2\n" in status
    user = ["setpriv", "--reuid=vibmon-gateway", "--regid=vibmon-gateway", "--init-groups"]
    assert container.run(*user, "vibmonctl", "status").returncode == 0
    assert container.run(*user, "vibmonctl", "reset").returncode != 0
    assert container.run("systemd-analyze verify --man=no vibmon-gateway.service").stderr == ""
    container.must("systemd-analyze security --threshold=15 vibmon-gateway.service")


def test_from_its_sandbox_it_follows_a_restart_serves_captures_and_saves_trends(container):
    Service(container).restart(ONE_CHANNEL + ALARM)
    captures = container.wait_for(
        lambda: json.loads(get(container, "/api/v1/captures")), "a capture"
    )
    assert get(container, f"/api/v1/captures/{captures[0]['name']}").startswith("RIFF")

    container.must("systemctl restart vibmon-gateway")
    trend = json.loads(get(container, f"/api/v1/trends/{POINT}"))
    assert any(row["count"] for row in trend["rows"])
    assert container.must("ls /var/lib/vibmon-gateway/vibmon.trends")
