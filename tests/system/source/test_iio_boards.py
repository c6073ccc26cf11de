"""The example configurations, unchanged, each on an imitation of its board."""

from harness.iio import Rig
from harness.iio_device import Converter, Device, Scan, Trigger, timestamp
from harness.programs import ROOT
from source_checks import MV_PER_COUNT, RMS_OF_SINE, expect_no_value, expect_value, sine
from source_checks import wait_for_source


def example(name):
    return (ROOT / "conf/examples" / name).read_text()


class IepeInput:
    """A sensor of 100 mV/g that needs its current, and a level shift that a DAC sets."""

    def __init__(self, peak_g, gain, shift_mv, has_current):
        self.vibration_mv = sine(100 * peak_g, 100)
        self.gain = gain
        self.shift_mv = shift_mv
        self.has_current = has_current
        self.bias_mv = 11300

    def __call__(self, times):
        sensor_mv = (self.bias_mv + self.vibration_mv(times)) * self.has_current()
        nulled_mv = (1.3 * self.shift_mv() - 2500) / 0.3
        return (sensor_mv - nulled_mv) * self.gain / MV_PER_COUNT


def test_cn0540_powers_its_sensor_reads_it_and_sees_an_open_wire():
    dac = Device("ltc2606", {"out_voltage0_raw": 0, "out_voltage0_scale": 0.0625})
    lines = {"in_voltage0_label": "cn0540_sw_ff_gpio", "in_voltage0_raw": 0}
    lines |= {"out_voltage0_label": "cn0540_blue_led", "out_voltage0_raw": 0}
    lines |= {"out_voltage1_label": "cn0540_yellow_led", "out_voltage1_raw": 0}
    gpio = Device("one-bit-adc-dac", lines)
    sensor = IepeInput(
        peak_g=1,
        gain=0.8,
        shift_mv=lambda: int(dac.read("out_voltage0_raw") or 0) * 0.0625 * 1.22,
        has_current=lambda: gpio.read("out_voltage0_raw") == "1",
    )
    attributes = {"sampling_frequency": 256000, "in_voltage_scale": MV_PER_COUNT}
    adc = Converter("ad7768-1", attributes, [Scan("voltage0", "le:s24/32>>8", sensor)])
    adc.head_start_s = 32

    with Rig(adc, dac, gpio) as rig, rig.daemon(example("cn0540.conf")) as daemon:
        expect_value(daemon, "motor_de.iso10816", 11.037)
        assert wait_for_source(daemon, "running")["rate"] == 64000
        assert gpio.read("out_voltage1_raw") == gpio.read("in_voltage0_raw") == "0"

        sensor.bias_mv = 24000
        expect_no_value(daemon, "motor_de.iso10816", "broken_wire")
        wait_for_source(daemon, "running", "the bias of voltage0 is above 14 V")
        sensor.bias_mv = 11300
        expect_no_value(daemon, "motor_de.iso10816", "settling")


def test_cn0579_keeps_its_four_sensors_apart():
    outputs = {f"out_voltage{number}_raw": 0 for number in range(4)}
    dac, control = Device("ad5696", outputs), Device("cn0579_control", outputs)

    def scan(number):
        output = f"out_voltage{number}_raw"
        sensor = IepeInput(
            peak_g=number + 1,
            gain=1,
            shift_mv=lambda: int(dac.read(output) or 0) * 5000 / 65536,
            has_current=lambda: control.read(output) == "1",
        )
        return Scan(f"voltage{number}", "le:s24/32>>0", sensor)

    attributes = {"sampling_frequency": 256000, "in_voltage_scale": MV_PER_COUNT}
    attributes["filter_type"] = "SINC5"
    adc = Converter("cf_axi_adc", attributes, [scan(number) for number in range(4)])
    adc.head_start_s = 32

    with Rig(adc, dac, control) as rig, rig.daemon(example("cn0579.conf")) as daemon:
        for peak_g, name in enumerate(["motor_nde", "motor_de", "pump_de", "pump_nde"], 1):
            expect_value(daemon, f"{name}.iso10816", 11.037 * peak_g)
        assert adc.read("filter_type") == "WIDEBAND"


def test_adxl355_runs_on_its_own_trigger_and_gravity_changes_nothing():
    counts_per_g = 9.80665 / 0.000038245
    axes = {"x": (0.1, 0), "y": (0.2, 0), "z": (0.3, 1)}
    scans = [
        Scan(f"accel_{axis}", "be:s20/32>>4", sine(peak * counts_per_g, 100, mean * counts_per_g))
        for axis, (peak, mean) in axes.items()
    ]
    attributes = {f"in_accel_{axis}_raw": 0 for axis in axes}
    attributes |= {"in_accel_scale": "0.000038245", "in_accel_sampling_frequency": "125.000000"}
    attributes |= {"in_temp_raw": 1838, "current_timestamp_clock": "realtime"}
    rate = "in_accel_sampling_frequency"
    sensor = Converter("adxl355", attributes, [*scans, timestamp()], rate, "adxl355-dev0")
    sensor.head_start_s = 4

    with Rig(sensor, Trigger("other"), Trigger("adxl355-dev0")) as rig:
        with rig.daemon(example("adxl355.conf")) as daemon:
            for axis, (peak, _) in axes.items():
                expect_value(daemon, f"fan_{axis}.rms_raw", peak * RMS_OF_SINE)
            assert wait_for_source(daemon, "running")["rate"] == 4000
            assert sensor.read("current_timestamp_clock") == "monotonic"
