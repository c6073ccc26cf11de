"""What vibmond and vibmonctl say of an NVA65 where there is no CAN bus."""

import pytest

from harness.daemon import Daemon
from harness.programs import ROOT, VIBMONCTL, VIBMOND, run

ABSENT = "vibmon-no-can"


def source(keys="", name="tower"):
    return f'{{ name = "{name}"; type = "nva65"; interface = "{ABSENT}"; {keys} }}'


def config(keys="", rest=""):
    return f"sources = ( {source(keys)} ); {rest}"


def test_the_example_is_valid():
    result = run(VIBMOND, "--check", "--config", ROOT / "conf/examples/nva65.conf")
    assert (result.returncode, result.stderr) == (0, "")


@pytest.mark.parametrize(
    "text, message",
    [
        (config("node = 128;"), "127"),
        (config("filters = ( { number = 7; } );"), "number"),
        (config("filters = ( { number = 2; }, { number = 2; } );"), "in the list twice"),
        (config("filters = ( { number = 1; warning = 2; alarm = 1; } );"), "above the alarm"),
        (config('filters = ( { number = 1; source = "z"; } );'), "raw_y"),
        (config('relay_1 = ["filter_7_alarm"];'), "what activates the relay"),
        (config("relay_4 = [];"), "what activates the relay"),
        (config(rest='channels = ( { name = "a"; source = "tower"; } );'), "tower.filter_1_rms"),
        (config(rest='speeds = ( { name = "a"; source = "tower"; } );'), "for a tachometer"),
        (f"sources = ( {source()}, {source(name='mast')} );", "is the source tower already"),
    ],
)
def test_a_wrong_configuration_is_explained(tmp_path, text, message):
    path = tmp_path / "vibmon.conf"
    path.write_text(text)
    result = run(VIBMOND, "--check", "--config", path)
    assert result.returncode == 1
    assert f"{path}:1" in result.stderr and message in result.stderr


@pytest.mark.parametrize(
    "words, status, message",
    [
        ("dance", 2, "factory-reset"),
        ("show more", 2, "one argument too many"),
        ("set node", 2, "settings with their values"),
        ("set node 0", 2, "127"),
        ("set bit_rate 800", 2, "1000"),
        ("set node 5 --no-save", 2, "only once saved"),
        ("set filter_1_alram 1", 2, "did you mean filter_1_alarm?"),
        ("set filter_1_rate 100", 2, "120"),
        ("set filter_1_alarm nan", 2, "filter_1_alarm"),
        ("set relay_1 filter_1_alarm,", 2, "relay_1 takes none"),
        ("scan", 1, f"{ABSENT}: there is no such interface"),
        ("set relay_1 none", 1, f"{ABSENT}: there is no such interface"),
    ],
)
def test_wrong_usage_is_refused_before_the_bus_is_touched(words, status, message):
    result = run(VIBMONCTL, "nva65", "--interface", ABSENT, *words.split())
    assert (result.returncode, result.stdout) == (status, "")
    assert message in result.stderr


def test_without_its_interface_the_source_has_no_data():
    with Daemon(config()) as daemon:
        daemon.wait_for_flag("tower.relay_1", "no_data")
        assert set(daemon.json("get", "tower")[0]["values"].values()) == {None}
        assert "node 1: there is no such interface" in daemon.status()["sources"][0]["message"]
