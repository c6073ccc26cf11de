"""vibmond --check on an x20cm4800x source."""

import pytest

from harness.programs import ROOT, VIBMOND, run

HOST = 'host = "127.0.0.1";'
SOCKET = 'socket = "/run/bus";'


@pytest.fixture
def check(tmp_path):
    def run_check(*sources, rest=""):
        file = tmp_path / "vibmon.conf"
        groups = (f'{{ name = "m{i}"; type = "x20cm4800x"; {s} }}' for i, s in enumerate(sources))
        file.write_text(f"sources = ({', '.join(groups)});\n{rest}")
        return run(VIBMOND, "--check", "--config", file)

    return run_check


@pytest.mark.parametrize(
    "settings",
    [
        HOST,
        SOCKET,
        HOST + 'mode = "burst"; rate = 50000; resolution = 32;',
        HOST + "rate = 2500; bus_cycle = 0.0005;",
        SOCKET + "rate = 50000; bus_cycle = 0.0002;",
        SOCKET + 'mode = "burst"; burst_length = 0.9;',
    ],
)
def test_what_the_link_carries_passes(check, settings):
    result = check(settings)
    assert result.returncode == 0, result.stderr
    assert "reserve" not in result.stderr


@pytest.mark.parametrize(
    "settings, complaint",
    [
        (
            HOST + "rate = 25000;",
            "rate: 25000 Hz x 2 bytes is 50000 bytes/s an input, and the link carries 24 bytes "
            'every 6 ms, or 4000 bytes/s: set rate = 1000 or mode = "burst"',
        ),
        (SOCKET + "resolution = 24;", "75000 bytes/s an input, and the link carries 24 bytes"),
        (SOCKET + "forward = 1;", "24 bytes every 2 ms"),
        # Data sheet 3.2.2: an MTU of 9 just matches 2 kHz at 2 ms, and leaves no reserve.
        (SOCKET + "rate = 2000; bus_cycle = 0.002; mtu = 9;", "8 bytes every 2 ms, or 4000"),
        (HOST + "mtu = 2;", 'or 167 bytes/s: set mode = "burst"'),
        (HOST + "forward = 2;", "must be 1 over Modbus"),
        (HOST + 'mode = "burst"; burst_length = 1;', "at most 0.9 s"),
        (HOST + 'mode = "burst"; rate = 200; burst_length = 0.1;', "at least 0.32 s"),
        (HOST + "burst_interval = 60;", 'only with mode = "burst"'),
        (HOST + 'mode = "burst"; max_delay = 5;', 'only with mode = "continuous"'),
        (HOST + "rate = 3000;", "3000 is not one of"),
        (HOST + "resolution = 12;", "12 is not one of"),
        (HOST + "supply_off = [5];", "supply_off"),
        (HOST + "supply_off = [1.5];", "1.5 is not one of 1, 2, 3, 4"),
        ("", "give either host"),
        (HOST + SOCKET, "give either host"),
        ('host = "";', "must be a name or address"),
        (SOCKET + "port = 502;", "port: applies to a host"),
        (f'socket = "/{"x" * 107}";', "a socket's may have 107"),
    ],
)
def test_refusal_says_why(check, settings, complaint):
    result = check(settings)
    assert result.returncode == 1
    assert complaint in result.stderr


def test_little_reserve_is_a_warning(check):
    result = check(SOCKET + "mtu = 22;")
    assert result.returncode == 0
    assert "little reserve" in result.stderr


def test_two_sources_need_two_modules(check):
    assert "source m0 may mean the same module" in check(HOST, HOST + "slot = 1;").stderr
    assert "source m0 may mean the same module" in check(*[SOCKET + "slot = 1;"] * 2).stderr
    assert check(HOST + "slot = 0;", HOST + "slot = 1;", HOST + "port = 503;").returncode == 0


@pytest.mark.parametrize("name, status", [("4", 0), ('"Input2"', 0), ("5", 1), ('"x"', 1)])
def test_input_has_to_exist(check, name, status):
    result = check(HOST, rest=f'channels = ({{ name = "a"; source = "m0"; input = {name}; }});')
    assert result.returncode == status


@pytest.mark.parametrize("name", ["modbus", "socket"])
def test_example_passes(name):
    result = run(VIBMOND, "--check", "--config", ROOT / f"conf/examples/x20cm4800x-{name}.conf")
    assert result.returncode == 0, result.stderr
