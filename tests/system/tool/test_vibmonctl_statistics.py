"""minmax, histogram, latch and reset against the real daemon."""

from pytest import approx
from tool_rig import ASCII, UTF8

from harness.programs import wait_for

PUMP_RMS = ((1 + 0.25**2) / 2) ** 0.5


def test_minmax_of_a_steady_signal_is_its_value(pump):
    (extremes,) = pump.json("minmax", "pump.rms_raw")
    assert (extremes["point"], extremes["unit"]) == ("pump.rms_raw", "g")
    assert [extremes["min"], extremes["max"]] == approx([PUMP_RMS] * 2, rel=2e-3)
    assert extremes["interval"] is None
    assert len(pump.json("minmax")) == 16 + 15

    rows = [line.split() for line in pump.ctl("minmax", "pump.rms_raw").stdout.splitlines()]
    assert [(row[0], row[2]) for row in rows[1:]] == [("Min", "g"), ("Max", "g")]
    assert float(rows[2][1]) == approx(PUMP_RMS, rel=2e-3)


def test_a_steady_signal_fills_one_bin(pump):
    def histogram():
        return pump.json("histogram", "pump.rms_raw")[0]

    wait_for(lambda: histogram()["entries"] == [0, 1, 0], "one entry")
    below, inside, above = histogram()["seconds"]
    assert histogram()["edges"] == [0.5, 1]
    assert below == above == 0 and inside >= 0.5

    for environment, block in [(UTF8, "█"), (ASCII, "#")]:
        lines = pump.ctl("histogram", "pump.rms_raw", env=environment).stdout.splitlines()
        (bar,) = [line for line in lines if block in line]
        assert bar.split()[:3] == ["0.5", "to", "1"] and "100.0 %" in bar
        assert max(map(len, lines)) <= 80


def test_latch_touches_only_its_target(own_pump):
    own_pump.json("latch", "fan")
    fan, pump = own_pump.json("minmax", "fan.rms_raw", "pump.rms_raw")
    assert pump["interval"] is None
    assert fan["interval"]["max"] == approx(2**0.5, rel=2e-3)
    assert 0 < fan["interval"]["valid_cycles"] < fan["interval"]["cycles"]
    assert "Interval max" in own_pump.ctl("minmax", "fan.rms_raw").stdout

    own_pump.json("latch")
    assert all(point["interval"] for point in own_pump.json("minmax"))
    title, _, row = own_pump.ctl("minmax", "fan").stdout.splitlines()[:3]
    name, *numbers, unit = row.split()
    assert (title, name, unit) == ("fan", "rms_raw", "g")
    assert list(map(float, numbers)) == approx([2**0.5] * 4, rel=2e-3)


def test_reset_touches_only_its_target(own_pump):
    def begun():
        return {point["point"]: point["since"] for point in own_pump.json("minmax")}

    def reset_by(*words):
        before = begun()
        own_pump.json("reset", *words)
        return [point for point, since in begun().items() if since != before[point]]

    assert reset_by("pump.rms_raw") == ["pump.rms_raw"]
    assert reset_by("fan") == [point for point in begun() if point.startswith("fan.")]
    assert reset_by("--all") == list(begun())
