"""Installing, upgrading and removing, with the packages and with meson."""

import json

import pytest

from harness import debian
from harness.cache import must
from harness.container import Container
from harness.iio import find_program
from harness.programs import BUILD, ROOT
from harness.service import CONFIG, NOBODY, Service

SHIPPED = (ROOT / "conf/vibmon.conf").read_text()
EDITED = SHIPPED.replace("Motor, drive end", "Edited")
POINT = "motor_de.rms_raw"
APT = "apt-get --yes --no-install-recommends"

MAKE_NEXT_VERSION = """
set -e
mkdir /next
for package in /packages/*.deb; do
    dpkg-deb --raw-extract $package /tmp/tree
    version=$(dpkg-deb --field $package Version)
    sed -i "s/$version/$version.1/" /tmp/tree/DEBIAN/control
    dpkg-deb -Znone --build /tmp/tree /next
    rm -r /tmp/tree
done
"""


@pytest.fixture
def container():
    with Container() as container:
        yield container


@pytest.fixture
def service(container):
    container.must(f"{APT} install /packages/*.deb")
    return Service(container)


def test_lintian_has_nothing_to_say():
    lintian = [find_program("lintian"), "--allow-root", "--fail-on", "error,warning"]
    must(*lintian, *debian.packages().glob("*.deb"))


def test_after_the_install_any_user_reads_the_simulated_motor(container, service, tmp_path):
    assert (service.show("ActiveState"), service.show("UnitFileState")) == ("active", "enabled")
    assert service.wait_for_value(POINT) > 0
    assert "simulated" in service.read(POINT)[1]

    top = "stty rows 50 cols 120; TERM=xterm exec vibmonctl top"
    container.start(*NOBODY, "sh", "-c", f"sleep 600 | script -qfc '{top}' /tmp/screen")
    service.wait_for(lambda: "rms_raw" in container.run("cat /tmp/screen").stdout, "top's screen")

    for name in ("libvibmon1", "libvibmon-dev"):
        must("dpkg-deb", "--extract", *debian.packages().glob(f"{name}_*.deb"), tmp_path)
    paths = [f"-I{tmp_path}/usr/include", "-L", *tmp_path.glob("usr/lib/*")]
    must("cc", ROOT / "docs/examples/read-value.c", *paths, "-lvibmon", "-o", tmp_path / "read")
    container.copy(tmp_path / "read", "/srv")
    service.wait_for_value("motor_de.iso10816")
    assert "mm/s" in container.must(*NOBODY, "/srv/read")


def test_an_upgrade_keeps_configuration_state_and_clients(container, service):
    def fresh_frames():
        lines = container.read("/tmp/frames").split("\n")[:-1]
        return sum("stale" not in json.loads(line)["flags"]["rms_raw"] for line in lines)

    service.reload(EDITED)
    service.wait_for_value(POINT)
    watch = f"exec vibmonctl --json watch {POINT} >/tmp/frames"
    container.must(*NOBODY, "touch", "/tmp/frames")
    client = container.start(*NOBODY, "sh", "-c", watch)
    service.wait_for(fresh_frames, "the client's first frame")
    container.must(MAKE_NEXT_VERSION)
    before = service.status()

    container.must(f"{APT} install /next/*.deb")
    after = service.status()
    assert after["pid"] != before["pid"] and after["starts"] == before["starts"] + 1
    assert after["operating_time"]["total"] >= before["operating_time"]["total"]
    assert container.read(CONFIG) == EDITED
    seen = fresh_frames()
    service.wait_for(lambda: fresh_frames() > seen + 2, "frames of the new daemon")
    assert container.is_running(client)


def test_removing_keeps_the_data_and_purging_leaves_nothing(container, service):
    pid = service.show("MainPID")
    container.must(f"{APT} remove vibmon")
    assert not container.is_running(pid)
    assert container.read(CONFIG) == SHIPPED and container.must("ls /var/lib/vibmon")

    container.must(f"{APT} purge '*vibmon*'")
    assert container.must("find /etc /usr /var /run /dev/shm -name '*vibmon*'") == ""


def test_meson_installs_a_working_service_and_keeps_an_edited_file(container, tmp_path):
    """The container has no meson, so it gets the staged files and runs meson's last step."""
    must("meson", "install", "-C", BUILD, "--no-rebuild", "--destdir", tmp_path)
    assert (tmp_path / "etc/vibmon.conf").read_text() == SHIPPED
    container.copy(tmp_path / "usr/local", "/usr")
    container.copy(ROOT / "scripts/finish-install", "/srv")
    container.copy(ROOT / "conf/vibmon.conf", "/srv")
    finish = "MESON_INSTALL_PREFIX=/usr/local /srv/finish-install /srv/vibmon.conf"
    container.must(finish)
    container.must("systemctl enable --now vibmond")
    assert Service(container).wait_for_value(POINT) > 0

    container.write(CONFIG, EDITED)
    container.must(finish)
    assert container.read(CONFIG) == EDITED
