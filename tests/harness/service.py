"""The installed service on a Container or a SystemdMachine."""

from harness.daemon import Daemon

CONFIG = "/etc/vibmon.conf"
NOBODY = ["setpriv", "--reuid=nobody", "--regid=nogroup", "--clear-groups"]


class Service(Daemon):
    """Has a Daemon's ways of reading values, as a user without any privilege."""

    def __init__(self, guest):
        self.guest = guest

    def ctl(self, *words, **options):
        return self.guest.run(*NOBODY, "vibmonctl", *words, **options)

    def log(self):
        return self.guest.must("journalctl --sync; journalctl --unit vibmond --output cat")

    def show(self, name):
        return self.guest.must("systemctl", "show", "--value", "-p", name, "vibmond").strip()

    def systemctl(self, verb):
        result = self.guest.run("systemctl", verb, "vibmond")
        assert result.returncode == 0, result.stderr + self.log()

    def restart(self, config):
        self.guest.write(CONFIG, config)
        self.systemctl("restart")

    def reload(self, config):
        before = self.log().count(f"reloaded {CONFIG}")
        self.guest.write(CONFIG, config)
        self.systemctl("reload")
        self.wait_for(lambda: self.log().count(f"reloaded {CONFIG}") > before, "the reload")

    def wait_for(self, probe, what):
        return self.guest.wait_for(probe, what)
