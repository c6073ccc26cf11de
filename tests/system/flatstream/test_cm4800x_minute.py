"""Full rate against a bus that runs by the clock and waits for nobody."""

import time

from cm4800x_rig import RMS_OF_1G, channel, has_value, running

from harness.programs import wait_for

RATE = 25000
INPUTS = [1, 2, 3, 4]


def test_four_inputs_at_25_khz_lose_nothing_for_a_minute():
    module = [f"amplitude.{number}={number}" for number in INPUTS]
    channels = [channel(number, "cycle = 0.3;") for number in INPUTS]
    settings = f"rate = {RATE}; resolution = 16;"
    with running("socket", settings, module, channels, lock_step=False, queue=4) as rig:

        def is_over():
            time.sleep(1)
            return rig.status()["samples"] >= 61 * RATE

        wait_for(is_over, "a minute of samples", timeout=300)
        status = rig.status()
        assert (status["lost_samples"], status["failures"], status["message"]) == (0, 0, "")
        # One measurement ran throughout, so no sample that the module took is missing.
        taken = (rig.bus.cycle() * 400 - rig.bus.register(0, 788)) * RATE / 1e6
        assert 0 <= taken - status["samples"] < 5 * RATE
        for number in INPUTS:
            frames = [frame for frame in rig.frames(f"ch{number}") if frame["time"] > 2.5]
            assert len(frames) > 150 and all(map(has_value, frames))
            rig.assert_never_wrong(number * RMS_OF_1G, f"ch{number}")
