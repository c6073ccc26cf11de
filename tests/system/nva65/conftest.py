import itertools

import pytest
from nva65_rig import Bus

from harness.machine import Machine

BUS_NUMBERS = itertools.count()


@pytest.fixture(scope="session")
def machine():
    with Machine() as machine:
        yield machine


@pytest.fixture
def bus(machine):
    bus = Bus(machine, f"can{next(BUS_NUMBERS)}")
    yield bus
    bus.remove_sensors()
