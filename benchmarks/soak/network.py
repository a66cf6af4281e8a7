"""Two network namespaces and a lossy link between them. They vanish with their processes."""

import contextlib
import json
import os
import shutil
import subprocess
import sys
import time
from collections.abc import Iterator
from pathlib import Path

from sdsrm_core import SdsrmError

LOSS_PERCENT = 5
_ADDRESSES = {"near": "192.0.2.1", "far": "192.0.2.2"}
_INSIDE = "SDSRM_SOAK_NAMESPACE"

_RULES = f"""
table ip soak {{
  chain cut {{ }}
  chain input {{
    type filter hook input priority 0;
    iifname != "lo" counter jump cut
    iifname != "lo" numgen random mod 100 < {LOSS_PERCENT} counter drop
  }}
}}"""

# Without the built-in transports there is no shared memory, which would go round the link.
_PROFILE = """<dds xmlns="http://www.eprosima.com/XMLSchemas/fastRTPS_Profiles"><profiles>
  <transport_descriptors>
    <transport_descriptor><transport_id>udp</transport_id><type>UDPv4</type></transport_descriptor>
  </transport_descriptors>
  <participant profile_name="soak" is_default_profile="true"><rtps>
    <useBuiltinTransports>false</useBuiltinTransports>
    <userTransports><transport_id>udp</transport_id></userTransports>
  </rtps></participant>
</profiles></dds>"""


def enter_own_namespace() -> None:
    """Start this program again in a namespace with no way out, unless that has been done."""
    if missing := [tool for tool in ("unshare", "nsenter", "ip", "nft") if not shutil.which(tool)]:
        raise SdsrmError(f"{missing[0]} is missing. Install util-linux, iproute2 and nftables.")
    if os.environ.get(_INSIDE) != os.readlink("/proc/self/ns/net"):
        as_root = [] if os.geteuid() == 0 else ["--map-root-user"]
        mark = f'{_INSIDE}=$(readlink /proc/self/ns/net) exec "$@"'
        os.execvp("unshare", ["unshare", "--net", *as_root, "sh", "-c", mark, "-", *sys.orig_argv])


class LossyLink:
    """Joins this process's namespace, the near one, to a far one.

    Attributes:
        far: What to put before a command to run it there.
    """

    def __init__(self, far_process: int) -> None:
        self.far = ["nsenter", "--net", f"--target={far_process}"]
        self._sides = {"near": [], "far": self.far}
        _run(f"ip link add near type veth peer name far netns {far_process}")
        for name, side in self._sides.items():
            _run(f"ip address add {_ADDRESSES[name]}/24 dev {name}", side)
            _run("ip link set lo up", side)
            _run(f"ip link set {name} up", side)
            _run(f"ip route add 224.0.0.0/4 dev {name}", side)
            _run("nft --file -", side, _RULES)

    def set_cut(self, cut: bool) -> None:
        for side in self._sides.values():
            _run("nft add rule soak cut drop" if cut else "nft flush chain soak cut", side)

    def packets_to_far(self) -> tuple[int, int]:
        """How many were sent, and how many of them were lost outside the cuts."""
        listing = json.loads(_run("nft --json list chain soak input", self.far))["nftables"]
        parts = (part for entry in listing for part in entry.get("rule", {}).get("expr", []))
        sent, lost = (part["counter"]["packets"] for part in parts if "counter" in part)
        return sent, lost


@contextlib.contextmanager
def lossy_link(folder: Path) -> Iterator[LossyLink]:
    """Call it after `enter_own_namespace`. ROS programs started meanwhile talk over the link."""
    profile = folder / "fastdds.xml"
    profile.write_text(_PROFILE)
    os.environ.update(
        RMW_IMPLEMENTATION="rmw_fastrtps_cpp",
        ROS_AUTOMATIC_DISCOVERY_RANGE="SYSTEM_DEFAULT",
        FASTRTPS_DEFAULT_PROFILES_FILE=str(profile),
    )
    # It holds the far namespace open until its input ends.
    with subprocess.Popen(["unshare", "--net", "cat"], stdin=subprocess.PIPE) as holder:
        while os.readlink(f"/proc/{holder.pid}/ns/net") == os.readlink("/proc/self/ns/net"):
            time.sleep(0.01)
        yield LossyLink(holder.pid)


def _run(command: str, side: list[str] | None = None, text: str = "") -> str:
    words = [*(side or []), *command.split()]
    done = subprocess.run(words, input=text, capture_output=True, text=True, check=False)
    if done.returncode:
        raise SdsrmError(f"`{command}` failed: {done.stderr.strip()}")
    return done.stdout
