"""The MuJoCo Panda and the Python control law, behind the controller's topics and service."""

import math
import time
from array import array

from geometry_msgs.msg import WrenchStamped
from rclpy.callback_groups import MutuallyExclusiveCallbackGroup
from rosgraph_msgs.msg import Clock
from sensor_msgs.msg import JointState
from std_srvs.srv import SetBool

from sdsrm_core import Robot, SdsrmError
from sdsrm_core.control import ControlMode, ControlParameters, ImpedanceController
from sdsrm_core.control.command_clock import CommandClock
from sdsrm_core.sim import BASE_FRAME, JOINT_NAMES, TOOL_FRAME, Imperfections, SimulatedArm
from sdsrm_core.sim.arm import VELOCITY_SMOOTHING
from sdsrm_core.sim.panda import FINGER_JOINTS
from sdsrm_msgs.msg import ImpedanceCommand, ImpedanceState
from sdsrm_ros import conversions, names
from sdsrm_ros.deadline_thread import PERIOD, DeadlineThread
from sdsrm_ros.description_publisher import DescriptionPublisher
from sdsrm_ros.hand.server import HandServer
from sdsrm_ros.hand.simulated import SimulatedGripper
from sdsrm_ros.mailbox import Mailbox, SharedMailbox
from sdsrm_ros.node import SdsrmNode
from sdsrm_ros.simulated_scene import SceneLink, chosen_scene

_STEPS_PER_STATE = 5  # 200 Hz
_STEPS_PER_JOINT_STATE = 20  # 50 Hz
_STEPS_PER_REFLEX_CHECK = 200  # 5 Hz
_HAND_STATE_PERIOD = 0.06  # s of real time, so that the hand of a slow world does not seem silent
_HAND_TIMEOUT = 30.0  # s of the world's time: many times a full stroke
# A busy machine makes up for this many steps. Beyond that, the arm falls behind real time.
_MAX_STEPS_AT_ONCE = 10
_OVERDUE_COMMAND = 0.05  # s without a command: half of what the controller bridges
_SLOW_STEP = 0.05  # s of real time for a step, while a command is overdue


class SimulatedArmNode(SdsrmNode):
    """Only the stepping thread touches the arm."""

    def __init__(self) -> None:
        super().__init__("sdsrm_sim")
        viewer = self.setting("viewer")
        friction = self.setting("friction")
        publish_clock = self.setting("publish_clock")
        imperfect = self.setting("imperfect")
        seed = self.setting("seed")
        describes = self.setting("publish_description")
        robot = Robot.named("panda")
        nominal = list(robot.friction) if imperfect else [0.0] * len(JOINT_NAMES)
        compensated = self.setting("compensated_friction", default=nominal)
        self.setting("hand_connected", fixed=False)
        scene = chosen_scene(self)
        self.claim_name()
        parameters = ControlParameters(
            friction=tuple(compensated), velocity_smoothing=VELOCITY_SMOOTHING if imperfect else 0.0
        )
        self._controller = ImpedanceController(robot.limits, parameters, BASE_FRAME)
        self._arm = SimulatedArm(
            scene,
            friction=friction,
            viewer=viewer,
            controller=self._controller,
            imperfections=Imperfections.drawn(robot, seed) if imperfect else None,
        )
        if describes:
            DescriptionPublisher(self)
        self._gripper = SimulatedGripper(self._arm.hand)
        self._hand = HandServer(self, self._gripper, _HAND_TIMEOUT, lambda: self._arm.time)
        self._scene = SceneLink(self, self._arm) if scene.objects else None
        self._command_clock = CommandClock(self._controller.parameters.command_timeout)
        self._steps = 0
        self._hand_state_due = self._slow_step_due = 0.0  # s of real time
        self._command_due = math.inf  # s of the world's time
        self._reported_reflexes: set[str] = set()
        self._guiding_request: bool | None = None

        self._commands = Mailbox.open(self, ImpedanceCommand, names.COMMAND, names.best_effort())
        self._pushes = SharedMailbox(self, WrenchStamped, names.PUSH)
        self._states = self.create_publisher(ImpedanceState, names.STATE, names.best_effort())
        self._joint_states = self.create_publisher(JointState, "joint_states", 10)
        self._ticks = self.create_publisher(Clock, "/clock", 1) if publish_clock else None
        self.offer(SetBool, names.SET_GUIDING, self._set_guiding, MutuallyExclusiveCallbackGroup())

        self._tick = Clock()
        limits = self._controller.parameters
        self._state = ImpedanceState(
            tool_frame=TOOL_FRAME,
            max_linear_stiffness=limits.max_linear_stiffness,
            max_angular_stiffness=limits.max_angular_stiffness,
            max_linear_speed=limits.max_linear_speed,
            max_angular_speed=limits.max_angular_speed,
        )
        self._state.header.frame_id = BASE_FRAME
        self._joint_state = JointState(name=list(JOINT_NAMES))
        self._fingers = JointState(name=list(FINGER_JOINTS))
        self._thread = DeadlineThread(self._cycle)
        self._thread.start()

    async def wind_down(self) -> None:
        await self.until(lambda: not self._thread.is_alive())
        self._arm.close()

    async def _set_guiding(self, request: SetBool.Request) -> SetBool.Response:
        was_free = self._controller.mode is ControlMode.GUIDING
        warning = "" if was_free else self._controller.load_warning
        self._guiding_request = request.data
        await self.until(lambda: self._guiding_request is None or not self._thread.is_alive())
        if self._guiding_request is not None:
            return SetBool.Response(message="The simulation has ended.")
        message = f"The arm is free to be guided. {warning}" if request.data else "Guiding is off."
        return SetBool.Response(success=True, message=message.strip())

    def _cycle(self, periods: int) -> bool:
        # Steps that are made up for lie in the past, before the input that waits.
        for _ in range(0 if self._awaits_command else min(periods, _MAX_STEPS_AT_ONCE) - 1):
            self._step()
        self._take_input()
        now = time.monotonic()
        if not self._awaits_command or now >= self._slow_step_due:
            self._slow_step_due = now + _SLOW_STEP
            self._step()
        if now >= self._hand_state_due:
            self._hand_state_due = now + _HAND_STATE_PERIOD
            self._publish_hand()
        return not self.closing

    @property
    def _awaits_command(self) -> bool:
        """Whether the sender of a motion has fallen behind this clock, so that the world slows.

        It never stops, because the sender may be waiting for the next tick, or may have died.
        """
        return self._arm.time > self._command_due and self._controller.mode is ControlMode.TRACKING

    def _step(self) -> None:
        self._arm.step()
        self._command_clock.advance(PERIOD)
        self._steps += 1
        self._publish()
        if self._steps % _STEPS_PER_REFLEX_CHECK == 0:
            for cause in self._arm.reflexes.keys() - self._reported_reflexes:
                self._reported_reflexes.add(cause)
                self.get_logger().error(f"A real arm would have stopped by reflex: {cause}.")

    def _take_input(self) -> None:
        if self._guiding_request is not None:
            self._controller.set_guiding(self._guiding_request)
            self._guiding_request = None
        if command := self._commands.take():
            stamp, twist = command.header.stamp, conversions.read_twist(command.twist)
            sent_at = conversions.read_seconds(stamp)
            follows_clock = self._ticks and 0.0 < sent_at < self._arm.time + PERIOD
            is_awaited = follows_clock and any(twist)  # A motion ends at rest.
            self._command_due = self._arm.time + _OVERDUE_COMMAND if is_awaited else math.inf
            self._controller.command(
                *conversions.pose_parts(command.pose),
                twist,
                command.linear_stiffness,
                command.angular_stiffness,
                command.header.frame_id,
                self._command_clock.age(stamp.sec * 10**9 + stamp.nanosec),
                command.joints or None,
                conversions.read_wrench(command.wrench),
            )
        self._gripper.take_input()
        if push := self._pushes.take():
            try:
                if push.header.frame_id not in ("", BASE_FRAME):
                    raise SdsrmError(f"Its frame is {push.header.frame_id!r}. Use {BASE_FRAME}.")
                self._arm.push(conversions.read_wrench(push.wrench))
            except SdsrmError as error:
                self.get_logger().warning(f"A push was ignored. {error}", throttle_duration_sec=1)

    def _publish(self) -> None:
        if self._ticks:
            conversions.fill_stamp(self._tick.clock, self._now())
            self._ticks.publish(self._tick)
        if self._steps % _STEPS_PER_STATE:
            return
        now = self._now()
        self._publish_state(now)
        if self._steps % _STEPS_PER_JOINT_STATE == 0:
            self._publish_joints(now)

    def _now(self) -> int:
        """The stamp for a message, in ns."""
        return round(self._arm.time * 1e9) if self._ticks else self.get_clock().now().nanoseconds

    def _publish_hand(self) -> None:
        self._gripper.connect(self.get_parameter("hand_connected").value)
        if not self._gripper.fault:
            self._hand.report()
        if self._scene:
            self._scene.update()
            # As on a real hand, each finger has half of the width, in a message of their own.
            conversions.fill_stamp(self._fingers.header.stamp, self._now())
            self._fingers.position = [self._arm.hand.width / 2.0] * 2
            self._joint_states.publish(self._fingers)

    def _publish_state(self, now: int) -> None:
        state, controller = self._state, self._controller
        conversions.fill_stamp(state.header.stamp, now)
        conversions.fill_pose(state.pose, self._arm.pose)
        conversions.fill_pose(state.reference, controller.reference)
        conversions.fill_vectors(state.twist.linear, state.twist.angular, self._arm.twist)
        conversions.fill_vectors(state.wrench.force, state.wrench.torque, controller.wrench)
        commanded = state.commanded_wrench
        conversions.fill_vectors(commanded.force, commanded.torque, controller.commanded_wrench)
        state.linear_stiffness[:] = controller.linear_stiffness.flat
        state.angular_stiffness[:] = controller.angular_stiffness.flat
        state.mode = int(controller.mode)
        state.dropped_commands = controller.dropped_commands
        state.last_drop_reason = controller.last_drop_reason
        state.joint_positions = array("d", self._arm.state.positions)
        state.joint_torques = array("d", self._arm.torques)
        self._states.publish(state)

    def _publish_joints(self, now: int) -> None:
        message, measured = self._joint_state, self._arm.state
        conversions.fill_stamp(message.header.stamp, now)
        message.position = measured.positions.tolist()
        message.velocity = measured.velocities.tolist()
        message.effort = (self._arm.torques + measured.gravity).tolist()
        self._joint_states.publish(message)
