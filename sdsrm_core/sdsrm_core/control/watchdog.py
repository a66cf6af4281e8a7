"""Bridges late commands, and notices when they have stopped."""

from sdsrm_core.rotations import Floats, moved


class Watchdog:
    """Keeps the last command for `timeout` seconds, and carries its pose on along its twist."""

    def __init__(self, timeout: float) -> None:
        self._timeout = timeout
        self._target: tuple[Floats, Floats] | None = None
        self._age = 0.0

    def feed(self, pose: Floats, twist: Floats) -> None:
        self._target = pose, twist
        self._age = 0.0

    def clear(self) -> None:
        self._target = None

    def advance(self, dt: float) -> tuple[Floats, Floats] | None:
        """This cycle's pose (7,) and twist (6,), or None once the sender is silent."""
        if self._target is None or self._age > self._timeout - 0.5 * dt:
            return None
        pose, twist = self._target
        if self._age > 0.0:
            pose = moved(pose, twist[:3], twist[3:], self._age)
        self._age += dt
        return pose, twist
