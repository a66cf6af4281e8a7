"""The Franka Hand's side of the protocol. Its fingers are one width, with no physics."""

import struct
import time

_VERSION = 3
_CONNECT, _HOMING, _GRASP, _MOVE, _STOP = range(5)
_SUCCESS, _FAILED, _UNSUCCESSFUL, _ABORTED = range(4)
_CYCLE = 1 / 15  # s
_WIDEST = 0.08  # m
_HOMING_SPEED = 0.1  # m/s


class Hand:
    """Attributes:
    width: Between the fingers, in m.
    object_width: Of what lies between them, or 0.
    is_grasped: Whether the last grasp succeeded, and still holds.
    """

    port, formats = 1338, "HH"

    def __init__(self):
        self.width, self.object_width, self.is_grasped = _WIDEST, 0.0, False
        self._running, self._cycles = None, 0

    def cycle(self, link):
        for request in link.requests():
            self._take(link, request)
        if self._running and (status := self._advance(self._running)) is not None:
            link.answer(self._running, status)
            self._running = None
        self._cycles += 1
        milliseconds, temperature = round(1000 * _CYCLE * self._cycles), 30
        state = milliseconds, self.width, _WIDEST, self.is_grasped, temperature
        link.send(struct.pack("<Idd?H", *state))
        time.sleep(_CYCLE)

    def hang_up(self):
        self._running = None

    def _take(self, link, request):
        if request.command == _CONNECT:
            link.greet(request, _VERSION)
        elif request.command == _STOP:
            if self._running:
                link.answer(self._running, _ABORTED)
            self._running, self.is_grasped = None, False
            link.answer(request, _SUCCESS)
        elif self._running:  # Nothing queues or preempts.
            link.answer(request, _FAILED)
        else:
            self._running, self.is_grasped = request, False

    def _advance(self, request):
        """Move for one cycle. Give the request's status once it has one."""
        if request.command == _GRASP:
            width, inner, outer, speed, _force = struct.unpack("<5d", request.body)
            if not self._reach(self.object_width, speed):
                return None
            self.is_grasped = width - inner < self.width < width + outer
            return _SUCCESS if self.is_grasped else _UNSUCCESSFUL
        is_homing = request.command == _HOMING
        width, speed = (_WIDEST, _HOMING_SPEED) if is_homing else struct.unpack("<2d", request.body)
        if not 0.0 <= width <= _WIDEST:
            return _UNSUCCESSFUL
        # A move that meets an object never ends.
        self._reach(max(width, self.object_width), speed)
        return _SUCCESS if self.width == width else None

    def _reach(self, width, speed):
        step = speed * _CYCLE
        self.width = min(max(width, self.width - step), self.width + step)
        return self.width == width
