"""The real daemon and tool on a CAN bus where things go wrong."""

from nva65_rig import LIMITS, wait_for_message, wait_for_no_data, wait_for_values


def test_it_comes_back_from_trouble_on_the_bus(bus):
    sensor = bus.add_sensor("x 0.125", "lose 20")
    with bus.daemon(tower="") as daemon:
        wait_for_values(daemon, "tower", filter_5=0.125)
        assert daemon.status()["sources"][0]["failures"] == 0

        sensor.tell("lose 0", "emergency 0x8140", "x 0.25")
        wait_for_message(daemon, "it came back from bus-off")
        wait_for_values(daemon, "tower", filter_5=0.25)

        for state, g in [(127, 0.375), (4, 0.5)]:
            sensor.tell(f"state {state}", f"x {g}")
            wait_for_values(daemon, "tower", filter_5=g)

        sensor.tell("bus-off", "x 0.125")
        wait_for_values(daemon, "tower", filter_5=0.125)
        daemon.wait_for(lambda: "the controller is bus-off" in daemon.log(), "the log")

        bus.machine.must(f"ip link set {bus.name} down")
        wait_for_message(daemon, "the interface is down")
        wait_for_no_data(daemon, "tower")
        bus.machine.must(f"ip link delete {bus.name}")
        wait_for_message(daemon, "there is no such interface")
        bus.machine.add_can(bus.name)
        bus.add_sensor("x 0.25")
        wait_for_values(daemon, "tower", filter_5=0.25)


def test_a_change_from_elsewhere_never_scales_a_value_wrongly(bus):
    sensor = bus.add_sensor("x 0.25")
    with bus.daemon(tower="") as daemon:
        wait_for_values(daemon, "tower", filter_1=0.25)
        frames = sensor.watch_during(daemon, "tower.filter_1", 6, "poke 0x6000 0 8192")
        assert {frame["values"]["filter_1"] for frame in frames} == {0.25, None}

        assert bus.tool("set", "filter_1_source", "y", "--no-save").returncode == 0
        wait_for_values(daemon, "tower", filter_1=0, filter_1_peak=0, filter_5=0.25)
        wait_for_message(daemon, "something else changed its settings")

        sensor.tell("fault 0x20")
        wait_for_message(daemon, "its EEPROM has a wrong checksum")
        wait_for_no_data(daemon, "tower")


def test_nothing_is_written_to_a_node_that_is_not_the_one_meant(bus):
    sensors = [
        bus.add_sensor("poke 0x1018 2 0x6000"),
        bus.add_sensor(node=2, serial=7),
        bus.add_sensor(node=3),
        bus.add_sensor(node=3, serial=8),
        bus.add_sensor(node=4),
    ]
    sources = dict(
        encoder=LIMITS,
        swapped=LIMITS + "node = 2; serial = 6;",
        twins=LIMITS + "node = 3;",
        too_high="node = 4; filters = ( { number = 2; warning = 1; alarm = 16; } );",
    )
    with bus.daemon(**sources) as daemon:
        found = wait_for_message(
            daemon,
            "it is not an NVA65, but product 0x6000 of vendor 0x10d",
            "its serial number is 7, and not 6",
            "two devices have this node id",
            "filter_2_alarm of 16 is not within 0 to 15.9998",
        )
        assert {source["state"] for source in found} == {"failed"}
    for report in (sensor.tell() for sensor in sensors):
        assert (report["state"], report["writes"]) == (127, 0)


def test_scan_notices_an_empty_bus_and_a_shared_id(bus):
    assert "no node answers" in bus.refusal("scan", "--timeout", 0.1)
    for node, serial in [(1, 5), (1, 6), (9, 7)]:
        bus.add_sensor(node=node, serial=serial)
    result = bus.tool("scan", "--timeout", 0.1)
    assert result.returncode == 1 and "node 1: two devices have this node id" in result.stderr
    assert result.stdout.splitlines()[1].split() == ["9", "nva65", "0x10d", "0x8800", "7"]
