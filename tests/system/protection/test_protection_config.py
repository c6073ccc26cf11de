"""What `vibmond --check` says of meters, alarms, zones and outputs."""

import pytest

from harness.programs import VIBMOND, run

START = """sources = ({ name = "rig"; type = "simulator"; },
           { name = "tape"; type = "file"; path = "x"; });
speeds = ({ name = "motor"; });
channels = ({ name = "a"; source = "rig"; %s },
            { name = "b"; source = "rig"; max_frequency = 500; },
            { name = "real"; source = "tape"; });
"""


def meter(keys):
    return f'meters = ({{ name = "m"; {keys} }});'


def alarm(keys, point="a.iso10816"):
    return f'alarms = ({{ name = "x"; point = "{point}"; {keys} }});'


def output(keys):
    return f"""alarms = ({{ name = "x"; point = "a.rms_raw"; warning = 1; }},
                         {{ name = "y"; point = "real.rms_raw"; alarm = 1; }});
               outputs = ({{ name = "o"; {keys} }});"""


def check(tmp_path, text, channel_keys=""):
    (tmp_path / "vibmon.conf").write_text(START % channel_keys + text)
    return run(VIBMOND, "--check", "--config", tmp_path / "vibmon.conf")


@pytest.mark.parametrize(
    "text, cause",
    [
        (meter(""), "needs a channel"),
        (meter('channel = "aa";'), 'no channel is named "aa"'),
        (meter('channels = ["a", "a"];'), "named twice"),
        (meter('channels = ["a", "real"];'), "different sources"),
        (meter('channels = ["a", "b"]; signal = "raw";'), "differ in max_frequency"),
        (meter('channels = ["a", "b", "a", "b"];'), "3"),
        (meter('channel = "a"; from = 1;'), "needs both from and to"),
        (meter('channel = "a"; from = 0.01; to = 5;'), "0.05"),
        (meter('channel = "a"; signal = "raw"; poles = 2;'), "bandpass"),
        (meter('channel = "a"; length = 1;'), "has no length"),
        (meter('channel = "a"; measure = "rms"; length = 1; samples = 9;'), "keep one"),
        (meter('channel = "a"; measure = "peak"; sliding = true;'), "only a continuous RMS"),
        (meter('channel = "a"; measure = "rms"; sliding = true; length = 21;'), "20 s at most"),
        (meter('channel = "a"; measure = "rms"; hold = true;'), "can be held"),
        ('meters = ({ name = "b"; channel = "a"; });', 'the channel "b" publishes'),
        (alarm(""), "give a limit"),
        (alarm("alarm = 1;", "a.iso1081"), "iso10816"),
        (alarm("alarm = 1;", "iso10816"), "full name"),
        (alarm("warning = 5; alarm = 2;"), "swap them"),
        (alarm('direction = "below"; warning = 2; alarm = 5;'), "swap them"),
        (alarm('limits = "baseline"; alarm = 0;'), "multiple of the baseline"),
        (alarm("alarm = 2; learn = 60;"), "baseline"),
        (alarm('limits = "zones";'), "machine_group"),
        (alarm("alarm = 2; min_rpm = 100;"), "needs a speed"),
        (alarm('alarm = 2; speed = "motor";'), "needs min_rpm"),
        (alarm('alarm = 2; when = "b.rms_raw";'), "needs when_above"),
        (alarm("alarm = 2; when_above = 1;"), "needs when"),
        (output(""), "needs a list"),
        (output('warnings = ["z"];'), 'no alarm is named "z"'),
        (output('alarms = ["x"];'), "has no alarm limit"),
        (output('warnings = ["x", "y"];'), "mixes the simulator's"),
        (output('point = "a.rms_raw";'), "value for 20 mA"),
        (output('alarms = ["y"]; source = "tape";'), "has no switch"),
        (output('point = "o.current"; to = 1;'), "is an output"),
    ],
)
def test_a_mistake_is_named_once(tmp_path, text, cause):
    result = check(tmp_path, text)
    assert result.returncode == 1 and cause in result.stderr
    assert len(result.stderr.splitlines()) == 1


@pytest.mark.parametrize(
    "keys, text, cause",
    [
        ("machine_group = 3;", "", "15 to 300 kW"),
        ("machine_group = 2;", "", "needs support"),
        ('support = "rigid";', "", "needs machine_group"),
        ('machine_group = "small"; bands = ({ name = "zone"; });', "", "choose another name"),
        ('machine_group = "small";', alarm("alarm = 1;").replace('"x"', '"a"'), "zones"),
        ('machine_group = "small";', alarm('limits = "zones"; alarm = 3;'), "comes from the zones"),
    ],
)
def test_a_mistake_in_the_zones_is_named(tmp_path, keys, text, cause):
    result = check(tmp_path, text, keys)
    assert result.returncode == 1 and cause in result.stderr


def test_an_alarm_of_one_s_own_takes_the_place_of_the_zones_alarm(tmp_path):
    zones = 'machine_group = "SMALL";'
    uses_own_name = 'outputs = ({ name = "o"; alarms = ["a"]; });'
    assert check(tmp_path, uses_own_name, zones).returncode == 0
    replaced = check(tmp_path, uses_own_name + alarm('limits = "zones"; delay = 5;'), zones)
    assert 'no alarm is named "a"' in replaced.stderr
