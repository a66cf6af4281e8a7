"""The arm's side of the protocol: its modes, its settings, and the cycle of torque control."""

import time

import numpy as np

from control_unit import models
from control_unit.protocol import INVALID_ARGUMENT, NOT_POSSIBLE, PROTOCOLS, REFLEXES, SUCCESS, Mode

_CYCLE = 0.001  # s
_EXTERNAL_CONTROLLER = 2
# A real arm stops when 20 packets in a row are lost. A busy machine loses more, so this one
# waits for its command, makes up for some of that time, and stops only after a long silence.
_LONGEST_WAIT = 0.05  # s
_MOST_STEPS_AT_ONCE = 10
_LONGEST_SILENCE = 2.0  # s
# The controller's own limit is 0.95 Nm in a cycle.
_RATE_LIMITED_STEP = 0.949  # Nm


class Arm:
    """Attributes:
    push: Gives the outside wrench (6,) on the tool, in the base frame.
    user_stop: Whether it is pressed.
    load: The 13 numbers of the last load that was accepted: mass, centre and inertia.
    reflexes: The names of all that have come.
    commands, rate_limited: How many torque commands came, and how many of them at the rate limit.
    """

    port, formats = 1337, "IB"

    def __init__(self, plant, *, user_stop, refuses_load):
        self.plant, self.user_stop, self._refuses_load = plant, user_stop, refuses_load
        self.push = lambda: np.zeros(6)
        self.load, self.reflexes, self.commands, self.rate_limited = [0.0] * 13, [], 0, 0
        self._protocol = PROTOCOLS[plant.robot.name]
        self._state = np.zeros((), self._protocol.state)
        self._state["poses"], self._state["success_rate"] = np.eye(4).ravel(), 1.0
        self._link = self._move_request = None
        self._cycle_at = self._heard_at = 0.0

    @property
    def mode(self):
        if self.user_stop:
            return Mode.USER_STOPPED
        if self._move_request:
            return Mode.MOVE
        return Mode.REFLEX if self._state["errors"].any() else Mode.IDLE

    def cycle(self, link):
        """Answer requests, send a state, and move by the command that answers it."""
        self._link = link
        for request in link.requests():
            name = self._protocol.requests.get(request.command, "refuse")
            getattr(self, f"_{name}")(request)
        if self._move_request and self.user_stop:
            self._end_move("user_stop")
        self._send_state()
        command = self._await_command() if self._move_request else None
        steps = self._await_next_cycle()
        if command is not None:
            self._obey(command, steps)
        elif self._move_request and time.monotonic() > self._heard_at + _LONGEST_SILENCE:
            self._stop_by_reflex("communication_constraints_violation")

    def hang_up(self):
        self._link = None
        if self._move_request:
            self._stop_by_reflex("communication_constraints_violation")

    def _send_state(self):
        state, measured = self._state, self.plant.arm.state
        state["q"], state["dq"] = measured.positions, measured.velocities
        state["tau_J_d"] = self.plant.torques
        state["tau_J"] = self.plant.torques + measured.gravity
        state["robot_mode"] = self.mode
        state["message_id"] += 1
        self._link.send(state.tobytes())

    def _await_command(self):
        """As on a real arm, one that answers an older state is lost."""
        while packet := self._link.receive(_LONGEST_WAIT):
            command = np.frombuffer(packet, self._protocol.command)[0]
            if command["message_id"] == self._state["message_id"]:
                self._heard_at = time.monotonic()
                return command
        return None

    def _await_next_cycle(self):
        """Give the number of steps that the physics is to take."""
        time.sleep(max(self._cycle_at + _CYCLE - time.monotonic(), 0.0))
        steps = max(int((time.monotonic() - self._cycle_at) / _CYCLE), 1)
        self._cycle_at += steps * _CYCLE
        return min(steps, _MOST_STEPS_AT_ONCE)

    def _obey(self, command, steps):
        if any(command[name] for name in command.dtype.names if name.endswith("finished")):
            self._end_move("finished")
            return
        torques = command["tau_J_d"]
        self.commands += 1
        self.rate_limited += bool(np.abs(torques - self.plant.torques).max() > _RATE_LIMITED_STEP)
        if reflex := self.plant.advance(torques, self.push(), steps):
            self._stop_by_reflex(reflex)

    def _stop_by_reflex(self, name):
        self.reflexes.append(name)
        self._state["errors"][REFLEXES[name]] = True
        self._state["reflex_reason"] = self._state["errors"]
        self._end_move("reflex")

    def _end_move(self, status):
        request, self._move_request = self._move_request, None
        self._state["motion_generator_mode"] = self._state["controller_mode"] = 0
        self.plant.brake()
        if self._link:
            self._link.answer(request, self._protocol.move_statuses[status])

    # The requests, by their names in the protocol.

    def _connect(self, request):
        self._link.greet(request, self._protocol.version)

    def _library(self, request):
        self._link.answer(request, SUCCESS, models.library())

    def _urdf(self, request):
        self._link.answer(request, SUCCESS, models.urdf(self.plant.robot.limits))

    def _refuse(self, request):
        self._link.answer(request, NOT_POSSIBLE)

    def _move(self, request):
        controller, generator = np.frombuffer(request.body, "<u4", 2)
        possible = self.mode == Mode.IDLE and controller == _EXTERNAL_CONTROLLER
        if possible:
            self._move_request, self._heard_at = request, time.monotonic()
            self._state["controller_mode"] = controller
            self._state["motion_generator_mode"] = generator + 1  # In a state, 0 is idle.
        statuses = self._protocol.move_statuses
        self._link.answer(request, statuses["started" if possible else "not_possible"])

    def _stop(self, request):
        if self._move_request:
            self._end_move("preempted")
        self._link.answer(request, NOT_POSSIBLE if self.user_stop else SUCCESS)

    def _recover(self, request):
        if self.mode not in (Mode.IDLE, Mode.REFLEX):
            self._refuse(request)
            return
        self._state["errors"] = False
        self._link.answer(request, SUCCESS)

    def _set_thresholds(self, request):
        if self.mode != Mode.IDLE:
            self._refuse(request)
            return
        # Four rows for the joints and four for the tool. Each last is the nominal upper one.
        numbers = np.frombuffer(request.body, "<f8")
        self.plant.thresholds = numbers[21:28], numbers[46:52]
        self._link.answer(request, SUCCESS)

    def _set_load(self, request):
        load = np.frombuffer(request.body, "<f8")
        has_inertia = np.linalg.eigvalsh(load[4:].reshape(3, 3))[0] > 0.0
        if self.mode != Mode.IDLE:
            self._refuse(request)
        elif self._refuses_load or not (load[0] == 0.0 or (load[0] > 0.0 and has_inertia)):
            self._link.answer(request, INVALID_ARGUMENT)
        else:
            self.load = load.tolist()
            self._link.answer(request, SUCCESS)
