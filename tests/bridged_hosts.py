"""Hosts of their own on one machine: network namespaces on a bridge, with no route out of it.

Each is wired to the bridge through `wirefilter`, which delays and drops packets. This needs root, and
Debian's iproute2, vdeplug and vde-wirefilter.
"""

import fcntl
import os
import shutil
import subprocess
import sys

from tests.running import wait_for

TOOLS = ("nsenter", "vde_plug", "wirefilter")
_INSIDE = "BRIDGED_HOSTS_INSIDE"


def isolate(tools=TOOLS, packages="iproute2, vdeplug and vde-wirefilter"):
    """Run this program again with a network of its own, and so that all its processes end with it."""
    if missing := [tool for tool in ("ip", "unshare", *tools) if not shutil.which(tool)]:
        sys.exit(f"missing {', '.join(missing)}: install {packages}")
    if not os.environ.get(_INSIDE):
        namespaces = ["unshare", "--net", "--uts", "--pid", "--mount-proc", "--fork", "--kill-child"]
        os.execvpe("unshare", [*namespaces, sys.executable, *sys.argv], os.environ | {_INSIDE: "1"})
    _run("ip link set lo up", "ip link add switch type bridge", "ip link set switch up")


class Host:
    """`enter` is the start of a command that runs on it. It has its own name, and its own `private` folder.

    A packet between two hosts takes `delay` milliseconds, and is lost in `loss` percent of cases.
    """

    def __init__(self, number, private, delay, loss):
        self.address, self._port, name = f"10.77.0.{number + 1}", f"port{number}", f"host{number}"
        holder = subprocess.Popen(["unshare", "--net", "--mount", "--uts", "sleep", "infinity"])
        wait_for(lambda: os.readlink(f"/proc/{holder.pid}/ns/uts") != os.readlink("/proc/self/ns/uts"))
        self.enter = ["nsenter", f"--target={holder.pid}", "--net", "--mount", "--uts", "--wd=."]
        (names := private.with_name(f"{name}.hosts")).write_text(
            f"127.0.0.1 localhost\n{self.address} {name}\n"
        )
        _run(f"ip tuntap add {self._port} mode tap", f"ip link set {self._port} master switch up")
        _run(
            f"hostname {name}",
            f"mount --bind {names} /etc/hosts",
            f"mount -t tmpfs none {private}",
            "ip link set lo up",
            "ip tuntap add eth0 mode tap",
            f"ip address add {self.address}/24 dev eth0",
            "ip link set eth0 up",
            on=self.enter,
        )
        wire = ["wirefilter", "-d", str(delay / 2), "-l", str(loss / 2)]
        ring = [[*self.enter, "vde_plug", "tap://eth0"], wire, ["vde_plug", f"tap://{self._port}"], wire]
        pipes = [_large_pipe() for _ in ring]
        for index, command in enumerate(ring):
            subprocess.Popen(
                command, stdin=pipes[index - 1][0], stdout=pipes[index][1], stderr=subprocess.DEVNULL
            )

    def cut_off(self):
        """Packets vanish, and neither side is told."""
        _run(f"ip link set {self._port} nomaster")

    def reconnect(self):
        _run(f"ip link set {self._port} master switch")


def _run(*commands, on=()):
    for command in commands:
        subprocess.run([*on, *command.split()], check=True)


def _large_pipe():
    """A plug that cannot write reads nothing either, so full pipes would stop the wire for good."""
    ends = os.pipe()
    try:
        fcntl.fcntl(ends[1], fcntl.F_SETPIPE_SZ, 16 << 20)
    except PermissionError:
        fcntl.fcntl(ends[1], fcntl.F_SETPIPE_SZ, 1 << 20)
    return ends
