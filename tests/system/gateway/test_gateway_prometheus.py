"""promtool and a real Prometheus, with the shipped examples."""

import http.client
import json
import re
import shutil
import subprocess
from urllib.parse import urlencode

import pytest
from gateway_rig import LABEL, SINE_MM_PER_S, running_plant

from harness.programs import ROOT, cannot_run, run, wait_for

EXAMPLES = ROOT / "conf/gateway"


@pytest.fixture(scope="module")
def plant(tmp_path_factory):
    if not shutil.which("prometheus"):
        cannot_run("prometheus is not installed")
    with running_plant(tmp_path_factory.mktemp("plant")) as plant:
        yield plant


@pytest.fixture
def query(plant, tmp_path):
    """Starts a Prometheus, and gives a function that asks it."""
    example = (EXAMPLES / "prometheus.yml").read_text()
    config = example.replace("9481", str(plant[1].port)).replace("15s", "1s")
    (tmp_path / "prometheus.yml").write_text(config)
    shutil.copy(EXAMPLES / "vibmon-rules.yml", tmp_path)
    command = ["prometheus", "--config.file=prometheus.yml", "--storage.tsdb.path=data"]
    command.append("--web.listen-address=127.0.0.1:0")
    log = tmp_path / "log"

    def ask(expression):
        connection = http.client.HTTPConnection("127.0.0.1", int(port), timeout=30)
        connection.request("GET", "/api/v1/query?" + urlencode({"query": expression}))
        answer = json.load(connection.getresponse())
        connection.close()
        return answer["data"]["result"]

    with log.open("w") as output, subprocess.Popen(command, cwd=tmp_path, stderr=output) as process:
        try:
            wait_for(lambda: "Server is ready" in log.read_text(), "Prometheus", 120)
            port = re.search(r'"Listening on" address=127.0.0.1:(\d+)', log.read_text())[1]
            yield ask
        finally:
            process.kill()


def test_promtool_accepts_the_metrics_and_the_examples(plant):
    metrics = plant[1].text("/metrics")
    result = run("promtool", "check", "metrics", input=metrics)
    assert (result.returncode, result.stdout, result.stderr) == (0, "", "")
    result = run("promtool", "check", "config", EXAMPLES / "prometheus.yml")
    assert result.returncode == 0 and "8 rules found" in result.stdout

    used = re.findall(r"vibmon_\w+", (EXAMPLES / "vibmon-rules.yml").read_text())
    assert set(used) <= set(re.findall(r"^# TYPE (\w+)", metrics, re.M))


def test_the_manual_has_every_metric(plant):
    manual = (ROOT / "docs/gateway.md").read_text()
    for name in re.findall(r"^# TYPE vibmon_(\w+)", plant[1].text("/metrics"), re.M):
        assert f"`{name}`" in manual


def test_prometheus_scrapes_raises_the_alerts_and_drops_stale_values(plant, query):
    def alerts():
        return {each["metric"]["alertname"] for each in query("ALERTS")}

    velocity = 'vibmon_velocity_meters_per_second{group="sine",point="iso10816"}'
    sample = wait_for(lambda: query(velocity), "a scrape", 120)[0]
    assert float(sample["value"][1]) == pytest.approx(SINE_MM_PER_S / 1000, rel=0.002)
    assert query('vibmon_group_info{group="motor_de"}')[0]["metric"]["label"] == LABEL
    expected = {"VibrationAlarm", "BearingDamaged", "VibmonSensorLost"}
    wait_for(lambda: alerts() == expected, expected, 120)

    plant[0].kill()
    wait_for(lambda: "VibmonDown" in alerts() and not query(velocity), "the values to go", 120)
