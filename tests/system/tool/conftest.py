import pytest
from tool_rig import pump_config

from harness.daemon import Daemon


def running_pump(folder):
    with Daemon(pump_config(folder)) as daemon:
        daemon.wait_for_value("pump.vanes")
        daemon.wait_for_value("fan.rms_raw")
        yield daemon


@pytest.fixture(scope="module")
def pump(tmp_path_factory):
    """For the tests that change nothing."""
    yield from running_pump(tmp_path_factory.mktemp("pump"))


@pytest.fixture
def own_pump(tmp_path):
    yield from running_pump(tmp_path)
