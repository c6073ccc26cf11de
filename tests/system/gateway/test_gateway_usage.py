"""The gateway's command line and file, and how it waits for vibmond."""

import re
import uuid

import pytest
from gateway_rig import metric

from harness.daemon import Daemon
from harness.gateway import GATEWAY, Gateway
from harness.programs import ROOT, run, wait_for

SHIPPED = (ROOT / "conf/gateway/vibmon-gateway.conf").read_text()


def check(tmp_path, content):
    (tmp_path / "gateway.conf").write_bytes(content)
    return run(GATEWAY, "--check", "--config", "gateway.conf", cwd=tmp_path)


@pytest.mark.parametrize(
    "words, told",
    [
        (["--port", "1"], "--port is not an option"),
        (["stray"], "stray is not an option"),
        (["--listen"], "--listen needs a value"),
        (["--listen", "9481"], "such as 127.0.0.1:9481"),
        (["--instance", "a/b"], "--instance takes up to 31"),
        (["--state-dir", ""], "--state-dir needs a folder"),
    ],
)
def test_wrong_usage_is_named(words, told):
    result = run(GATEWAY, "--check", *words)
    assert result.returncode == 2 and told in result.stderr


def test_the_manual_has_every_option_and_key():
    manual = (ROOT / "docs/gateway.md").read_text()
    options = set(re.findall(r"--[a-z-]+", run(GATEWAY, "--help").stdout))
    for word in options - {"--help", "--version"} | set(re.findall(r"^ *(\w+) =", SHIPPED, re.M)):
        assert word in manual


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_the_shipped_file_is_good_however_it_was_saved(tmp_path, encoding):
    result = check(tmp_path, SHIPPED.replace("\n", "\r\n").encode(encoding))
    assert (result.returncode, result.stderr) == (0, "")
    assert result.stdout == "gateway.conf is valid\n"


def test_all_errors_of_a_file_come_at_once(tmp_path):
    lines = ['listen = "pump";', 'host_names = ["a:80"];', "trends = { max_sise = 1;"]
    result = check(tmp_path, "\n".join([*lines, "save_interval = 0; };"]).encode())
    assert result.returncode == 1
    places = [line.split(": ")[:2] for line in result.stderr.splitlines()]
    keys = ["listen", "host_names", "max_sise", "save_interval"]
    assert places == [[f"gateway.conf:{line}", key] for line, key in enumerate(keys, 1)]
    assert 'did you mean "max_size"' in result.stderr


@pytest.mark.parametrize(
    "content, told",
    [(b"trends = true;", "trends = { ... }"), (b" " * 2**20 + b" ", "limit of 1 MiB")],
    ids=["no group", "too large"],
)
def test_a_bad_file_is_refused(tmp_path, content, told):
    result = check(tmp_path, content)
    assert result.returncode == 1 and told in result.stderr


def test_a_missing_file_is_named(tmp_path):
    result = run(GATEWAY, "--check", "--config", tmp_path / "none.conf")
    assert result.returncode == 1 and "none.conf: cannot read the file" in result.stderr


def test_a_port_or_a_folder_in_use_is_named(tmp_path):
    with Gateway(f"none-{uuid.uuid4().hex[:8]}") as gateway:
        result = run(*gateway.command(), "--state-dir", tmp_path)
        assert result.returncode == 1 and "Address already in use" in result.stderr
        result = run(*gateway.command(), "--listen", "127.0.0.1:0")
        assert result.returncode == 1 and "another gateway" in result.stderr


def test_it_waits_for_vibmond_and_follows_a_reload_a_kill_and_a_restart():
    def values(group):
        return metric(gateway, "acceleration_meters_per_second_squared", group=group)

    shipped = (ROOT / "conf/vibmon.conf").read_text()
    daemon = Daemon(shipped)
    with Gateway(daemon.instance, "trends = { save_interval = 0.1; };") as gateway:
        answer = gateway.request("/api/v1/groups")
        assert answer.status == 503 and b"not running" in answer.body
        assert metric(gateway, "up") == [0] and "<title>" in gateway.text("/")
        with daemon:
            daemon.reload(shipped.replace("motor_de", "renamed"))
            wait_for(lambda: values("renamed") and not values("motor_de"), "the new group")
            wait_for(lambda: gateway.json("trends/renamed.rms_raw")["rows"], "its trend")

            daemon.kill()
            wait_for(lambda: metric(gateway, "up") == [0] and not values("renamed"), "staleness")
            assert gateway.json("status")["flags"] == ["stale"]
            assert "stale" in gateway.json("groups/renamed")["flags"]["rms_raw"]
            assert not metric(gateway, "bearing_verdict")

            daemon.start()
            wait_for(lambda: values("renamed"), "values again")
