"""The controller's modes (holding position, tracking and guiding), and one control cycle."""

import math
from enum import IntEnum

import numpy as np
from numpy.typing import ArrayLike

from sdsrm_core.arrays import Array
from sdsrm_core.control.arm import JOINT_COUNT, ArmState, JointLimits, is_plausible
from sdsrm_core.control.command import (
    GUIDING,
    LEFT_BEHIND,
    WRONG_FRAME,
    WRONG_SHAPE,
    find_fault,
    find_posture_fault,
    is_within,
    read_command,
)
from sdsrm_core.control.friction import FrictionCompensation
from sdsrm_core.control.joint_guard import JointGuard
from sdsrm_core.control.law import ImpedanceLaw
from sdsrm_core.control.load import load_warning
from sdsrm_core.control.parameters import ControlParameters
from sdsrm_core.control.posture import Posture
from sdsrm_core.control.ramps import Ramps
from sdsrm_core.control.reference import ReferenceLimiter
from sdsrm_core.control.torque_limiter import TorqueLimiter
from sdsrm_core.control.watchdog import Watchdog
from sdsrm_core.errors import SdsrmError, require_positive
from sdsrm_core.motion.setpoint import Setpoint
from sdsrm_core.pose import Pose, pose_values, trusted_pose
from sdsrm_core.rotations import Floats

# s. After a stall, one cycle must not make up for all the time that was lost.
MAX_PERIOD = 0.01


class ControlMode(IntEnum):
    """What the controller is doing. The values are those of the ImpedanceState message."""

    HOLDING = 0
    TRACKING = 1
    GUIDING = 2


class ImpedanceController:
    """Turns commands and the arm's state into joint torques. It is not thread-safe.

    Call `activate` once, then `update` every cycle, with `command` or `follow` in between.

    Attributes:
        mode: Holding, tracking or guiding.
        dropped_commands: How many commands were dropped since activation.
        last_drop_reason: Why the last of them was, or "".
    """

    def __init__(
        self,
        limits: JointLimits,
        parameters: ControlParameters | None = None,
        base_frame: str = "",
    ) -> None:
        self._limits = limits
        self._parameters = parameters or ControlParameters()
        self._base_frame = base_frame
        self._guard = JointGuard(limits, self._parameters.joint_limit_margin)
        self._active = False
        self._reset(np.zeros(JOINT_COUNT))

    @property
    def parameters(self) -> ControlParameters:
        return self._parameters

    def _reset(self, gravity: Array) -> None:
        parameters = self._parameters
        self.mode = ControlMode.HOLDING
        self.dropped_commands = 0
        self.last_drop_reason = ""
        self._watchdog = Watchdog(parameters)
        self._reference = ReferenceLimiter(parameters)
        self._ramps = Ramps(parameters)
        self._warning_when_freed = ""
        self._law = ImpedanceLaw(parameters)
        self._limiter = TorqueLimiter(self._limits, parameters, gravity)
        self._gravity = gravity.copy()
        self._tool: Floats = self._reference.pose
        self._joints: Array = np.zeros(JOINT_COUNT)
        self._levers: Array = np.zeros(JOINT_COUNT)
        self._posture = Posture(self._limits, parameters)
        self._friction = FrictionCompensation(parameters.friction)
        self._left_behind = self._must_reset_reference = False

    def activate(self, state: ArmState) -> None:
        """Forget everything, and hold the pose of `state`."""
        if not is_plausible(state):
            raise SdsrmError("The arm's state is not finite. Activate once the joints are read.")
        self._reset(state.gravity)
        self._measure(state)
        self._velocities: Array = state.velocities.copy()
        self._rest()
        self._active = True

    def command(
        self,
        position: ArrayLike,
        quaternion: ArrayLike,
        twist: ArrayLike,
        linear_stiffness: ArrayLike,
        angular_stiffness: ArrayLike,
        frame: str = "",
        age: float = 0.0,
        joints: ArrayLike | None = None,
        wrench: ArrayLike | None = None,
    ) -> bool:
        """Offer the next cycle's target, and return whether it was taken. A bad one is counted.

        Args:
            position: (3,), in m.
            quaternion: (4,), xyzw.
            twist: (6,), in m/s and rad/s.
            linear_stiffness: (3, 3) or (9,), in N/m.
            angular_stiffness: (3, 3) or (9,), in Nm/rad.
            frame: The base frame's name; "" stands for it too.
            age: How long before the next cycle the command was due, in s. It is carried
                forward by that much. A negative age counts as none.
            joints: (7,): the planned joints, in rad, for the null space to follow.
            wrench: (6,): what the tool exerts beyond its spring, in N and Nm. None is zero.
                It stays in force when the commands stop.
        """
        self._require_active()
        if self.mode is ControlMode.GUIDING:
            self._left_behind = True
            return self._drop(GUIDING)
        if frame and frame != self._base_frame:
            return self._drop(WRONG_FRAME)
        parts = position, quaternion, twist, linear_stiffness, angular_stiffness, age
        command = read_command(*parts, joints=joints, wrench=wrench)
        if command is None:
            return self._drop(WRONG_SHAPE)
        parameters = self._parameters
        fault = find_fault(command, self._tool, parameters)
        if not fault and command.joints is not None:
            fault = find_posture_fault(command.joints, self._joints, self._limits, parameters)
        if fault:
            return self._drop(fault)
        # A sender that kept running during guiding must not pull the arm away from the person.
        if self._left_behind and not self._is_near_tool(command.pose):
            return self._drop(LEFT_BEHIND)
        self._left_behind = False
        age = max(command.age, 0.0)
        if self._watchdog.feed(command.pose, command.twist, age):
            self._posture.feed(command.joints, age, self._joints)
            self._ramps.set_target(
                command.linear_stiffness, command.angular_stiffness, command.wrench
            )
        return True

    def follow(self, setpoint: Setpoint, age: float = 0.0) -> bool:
        """`command`, for a motion's setpoint."""
        pose = pose_values(setpoint.pose)
        parts = setpoint.twist, setpoint.linear_stiffness, setpoint.angular_stiffness
        return self.command(pose[:3], pose[3:], *parts, "", age, setpoint.joints, setpoint.wrench)

    def set_guiding(self, guiding: bool) -> None:
        """Fade the stiffness and the wrench to zero, or hold the arm where it was guided to."""
        self._require_active()
        if bool(guiding) == (self.mode is ControlMode.GUIDING):
            return
        if guiding:
            self._warning_when_freed, self.mode = self.load_warning, ControlMode.GUIDING
            self._ramps.fade()
        else:
            self.mode = ControlMode.HOLDING
            self._ramps.hold()
        self._watchdog.clear()
        self._reference.cancel_retreat()
        self._must_reset_reference = not guiding

    def update(self, state: ArmState, dt: float) -> Array:
        """The joint torques (7,) in Nm, for a cycle of `dt` seconds.

        They are finite and within the limits. While `state` is not finite they fade to none,
        or to the last known gravity if that is compensated.
        """
        self._require_active()
        dt = min(require_positive("dt", dt), MAX_PERIOD)
        target = self._watchdog.advance(dt)
        if is_plausible(state):
            self._measure(state)
            self._ramps.advance(dt)
            self._move_reference(target, dt)
            torques = self._wanted_torques(state, dt)
            if math.isfinite(torques.dot(torques)):
                return self._limiter.limit(torques, self._gravity, dt)
        self._law = ImpedanceLaw(self._parameters)
        self._friction.clear()
        self._must_reset_reference = True
        return self._limiter.limit(np.zeros(JOINT_COUNT), self._gravity, dt)

    def miss_cycle(self, dt: float) -> None:
        """Move the reference through a cycle of `dt` seconds that had no `update`.

        Call it before giving the commands that came meanwhile. Without it the reference would
        move slower than its twist says, and the damper would drive the tool ahead of it.
        """
        self._require_active()
        dt = min(require_positive("dt", dt), MAX_PERIOD)
        self._ramps.advance(dt)
        self._move_reference(self._watchdog.advance(dt), dt)
        self._posture.advance(self.mode is ControlMode.TRACKING, dt)
        self._law.miss_cycle(dt)

    @property
    def reference(self) -> Pose:
        """The pose that the spring pulls towards, after the limits."""
        return trusted_pose(tuple(self._reference.pose))

    @property
    def linear_stiffness(self) -> Array:
        """(3, 3) in N/m: the stiffness in force, after the limits."""
        return np.array(self._ramps.linear.value).reshape(3, 3)

    @property
    def angular_stiffness(self) -> Array:
        """(3, 3) in Nm/rad: the stiffness in force, after the limits."""
        return np.array(self._ramps.angular.value).reshape(3, 3)

    @property
    def wrench(self) -> Array:
        """(6,) in N and Nm: what the law asked for at the tool in the last cycle."""
        return self._law.wrench.copy()

    @property
    def commanded_wrench(self) -> Array:
        """(6,) in N and Nm: the commands' wrench in force, after the limits. `wrench` has it."""
        return np.array(self._ramps.wrench)

    @property
    def load_warning(self) -> str:
        """Why the arm may drift if it is freed now, or "". In guiding: why it might then."""
        if self.mode is ControlMode.GUIDING:
            return self._warning_when_freed
        commanded = self._ramps.wrench[2]
        # A moving arm's wrench also accelerates it, and so says nothing about its payload.
        if self.mode is ControlMode.TRACKING:
            return load_warning(commanded, 0.0)
        spring = self._law.wrench[2] - commanded
        return load_warning(commanded, self._friction.unexplained_lift(spring, self._levers))

    def _measure(self, state: ArmState) -> None:
        self._tool, self._levers = pose_values(state.pose), state.jacobian[2].copy()
        self._joints, self._gravity = state.positions.copy(), state.gravity.copy()

    def _wanted_torques(self, state: ArmState, dt: float) -> Array:
        share = dt / (dt + self._parameters.velocity_smoothing)
        self._velocities = share * state.velocities + (1.0 - share) * self._velocities
        state = state._replace(velocities=self._velocities)
        reference, ramps, posture = self._reference, self._ramps, self._posture
        tracking = self.mode is ControlMode.TRACKING
        posture.advance(tracking, dt)
        torques = self._law.torques(state, reference, ramps, posture.pull(state), tracking, dt)
        if self.mode is ControlMode.GUIDING:
            self._friction.clear()
        else:
            torques += self._friction.torques(state, reference, ramps, posture, dt)
        return self._guard.apply(torques, state) + state.coriolis

    def _move_reference(self, target: tuple[Floats, Floats] | None, dt: float) -> None:
        if self._must_reset_reference or self._ramps.is_limp:
            self._rest()
        if target is not None:
            self.mode = ControlMode.TRACKING
            self._reference.follow(*target, dt)
            return
        if self.mode is ControlMode.TRACKING:
            self.mode = ControlMode.HOLDING
            self._reference.retreat_to(self._tool)
        self._reference.come_to_rest(dt)

    def _rest(self) -> None:
        self._reference.rest_at(self._tool)
        self._posture.rest_at(self._joints)
        self._must_reset_reference = False

    def _is_near_tool(self, pose: Floats) -> bool:
        parameters = self._parameters
        return is_within(pose, self._tool, parameters.near_distance, parameters.near_angle)

    def _drop(self, reason: str) -> bool:
        self.dropped_commands += 1
        self.last_drop_reason = reason
        return False

    def _require_active(self) -> None:
        if not self._active:
            raise SdsrmError("The controller is not active. Call activate(state) first.")
