"""The models that libfranka downloads. The drivers load them, and SDS-RM's controller uses none."""

import subprocess
import tempfile
from pathlib import Path


def library():
    """For protocol 5: a shared library with the 30 functions, which do nothing."""
    names = [f"{kind}_J{frame}" for kind in ("O_T", "O_J", "Ji_J") for frame in range(1, 10)]
    source = "".join(f"void {name}(void) {{}}\n" for name in [*names, "M_NE", "c_NE", "g_NE"])
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "model.so")
        command = ["cc", "-shared", "-fPIC", "-o", file, "-x", "c", "-"]
        subprocess.run(command, input=source, text=True, check=True)
        return file.read_bytes()


def urdf(limits):
    """For protocol 10: a chain of the right names and limits, without lengths or masses."""
    parts = [f'<link name="link{number}"/>' for number in range(9)]
    for index in range(7):
        parts.append(
            f'<joint name="joint{index + 1}" type="revolute">'
            f'<parent link="link{index}"/><child link="link{index + 1}"/>'
            f'<limit lower="{limits.lower[index]}" upper="{limits.upper[index]}" '
            f'velocity="{limits.speed[index]}" effort="{limits.torque[index]}"/>'
            f'<position_based_velocity_limits velocity_offset="{limits.speed_offset[index]}" '
            f'deceleration_limit="{limits.deceleration[index]}"/></joint>'
        )
    parts.append(
        '<joint name="joint8" type="fixed"><parent link="link7"/><child link="link8"/></joint>'
    )
    return f'<robot name="fr3">{"".join(parts)}</robot>'.encode()
