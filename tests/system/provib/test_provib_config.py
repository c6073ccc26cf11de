"""What `vibmond --check` refuses of a provib source."""

import pytest

from harness.programs import VIBMOND, run


def check(folder, *sources, channel=None):
    lines = [
        f'{{ name = "s{number}"; type = "provib"; port = "ttyUSB0"; {keys} }}'
        for number, keys in enumerate(sources)
    ]
    text = f"sources = ({', '.join(lines)});\n"
    if channel is not None:
        text += f'channels = ({{ name = "c"; source = "s0"; {channel} }});\n'
    (folder / "vibmon.conf").write_text(text)
    return run(VIBMOND, "--check", "--config", folder / "vibmon.conf")


@pytest.mark.parametrize(
    "sources, channel, message",
    [
        (["node = 127;"], None, "126"),
        (["baud = 56000;"], None, "57600"),
        (["", ""], None, "s0 is node 0 on this port too"),
        (["", "node = 1; baud = 921600;"], None, "must be 57600, as for s0"),
        (["", 'node = 1; mode = "continuous";'], None, "takes the whole bus"),
        (["full_scale = 2; shock_threshold = 2;"], None, "from 0.015625 to 1.98438 g"),
        (["burst_interval = 5;"], None, 'only with mode = "burst"'),
        (['mode = "continuous"; rate = 1250;'], None, "at most 960 Hz"),
        ([""], "", "points such as s0.x"),
        (['mode = "burst";'], "input = 4;", "inputs x, y and z"),
    ],
)
def test_a_mistake_is_named(tmp_path, sources, channel, message):
    result = check(tmp_path, *sources, channel=channel)
    assert result.returncode != 0
    assert message in result.stderr


def test_nodes_of_both_other_modes_share_a_port(tmp_path):
    result = check(tmp_path, 'mode = "burst";', "node = 1;", "node = 2;", channel='input = "Z";')
    assert result.returncode == 0, result.stderr
