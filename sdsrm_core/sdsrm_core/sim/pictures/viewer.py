"""A window that shows the simulated arm."""

import threading

from sdsrm_core.errors import SdsrmError, import_extra
from sdsrm_core.sim.pictures.clip import Frame
from sdsrm_core.sim.pictures.graphics import require_window
from sdsrm_core.sim.pictures.stage import Stage
from sdsrm_core.sim.scene import Scene

_FRAME_TIME = 1 / 30  # s


class Viewer:
    """MuJoCo's viewer. It is fed from a thread, so that slow drawing never delays a step."""

    def __init__(self, scene: Scene, frame: Frame) -> None:
        require_window()
        self._stage = Stage(scene)
        self._stage.pose(frame)
        self._latest = frame
        self._closing = threading.Event()
        others = set(threading.enumerate())
        try:
            self._window = import_extra("mujoco.viewer", "sim").launch_passive(
                self._stage.model, self._stage.data, show_left_ui=False, show_right_ui=False
            )
        except RuntimeError as error:  # macOS needs MuJoCo's own launcher, and this says so.
            raise SdsrmError(f"The viewer cannot be opened: {error}") from error
        with self._window.lock():
            self._stage.aim(self._window.cam, frame.tool)
        threading.Thread(target=self._feed, daemon=True).start()
        self._threads = set(threading.enumerate()) - others

    def show(self, frame: Frame) -> None:
        """Give what is drawn next."""
        self._latest = frame

    def close(self) -> None:
        self._closing.set()
        # Python must not exit while the window's thread still uses OpenGL.
        for thread in self._threads:
            thread.join(timeout=5.0)

    def _feed(self) -> None:
        while self._window.is_running() and not self._closing.wait(_FRAME_TIME):
            with self._window.lock():
                self._stage.pose(self._latest)
            self._window.sync()
        self._window.close()
