"""Finding out whether OpenGL works here, and saying what is missing where it does not."""

import importlib
import os
import subprocess
import sys
from types import ModuleType

from sdsrm_core.errors import SdsrmError

_OFFSCREEN_BACKENDS = ("cgl", "glfw") if sys.platform == "darwin" else ("egl", "osmesa", "glfw")
_PROBE = """
import importlib, mujoco, sys
context = importlib.import_module("mujoco." + sys.argv[1]).GLContext(16, 16)
context.make_current()
mujoco.MjrContext(mujoco.MjModel.from_xml_string("<mujoco/>"), 100).free()
context.free()
"""


def require_window() -> None:
    """Raise unless a window with OpenGL can be opened."""
    if sys.platform == "linux" and not {"DISPLAY", "WAYLAND_DISPLAY"} & set(os.environ):
        raise SdsrmError(
            "The viewer needs a display, and DISPLAY is not set. "
            "Run it on a desktop or through ssh -X, or go without the viewer."
        )
    if not _works("glfw"):
        raise SdsrmError(
            f"The viewer cannot open an OpenGL window on display {os.environ.get('DISPLAY')!r}. "
            "Check that the display is running and has OpenGL (on Debian and Ubuntu: "
            "apt install libgl1 libgl1-mesa-dri), or go without the viewer."
        )


def offscreen_backend() -> ModuleType:
    """The module whose `GLContext` draws here: the one in MUJOCO_GL, or the first that works."""
    chosen = os.environ.get("MUJOCO_GL", "").strip().lower().replace("glx", "glfw")
    backends = (chosen,) if chosen else _OFFSCREEN_BACKENDS
    for backend in backends:
        if _works(backend):
            return importlib.import_module(f"mujoco.{backend}")
    raise SdsrmError(
        f"A video needs OpenGL, and none was found (tried: {', '.join(backends)}). "
        + ("Unset MUJOCO_GL, or install" if chosen else "Install")
        + " a driver; on Debian and Ubuntu: apt install libegl1 libgl1-mesa-dri."
    )


def _works(backend: str) -> bool:
    # A missing driver can crash the process that loads it, so a child process tries.
    probe = subprocess.run([sys.executable, "-c", _PROBE, backend], capture_output=True)
    return probe.returncode == 0
