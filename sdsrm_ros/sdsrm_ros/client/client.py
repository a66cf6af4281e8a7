"""One method for each thing that the nodes can do. docs/client.md is the reference."""

import atexit
from collections.abc import Callable, Mapping
from typing import Any

from geometry_msgs.msg import PoseStamped
from std_srvs.srv import SetBool, Trigger

from sdsrm_core import Pose, SdsrmError
from sdsrm_core.job.hand import DEFAULT_FORCE
from sdsrm_msgs.action import MoveHand
from sdsrm_msgs.msg import HandState, ImpedanceState, SkillInfo
from sdsrm_msgs.srv import (
    DescribeSkill,
    Free,
    Hold,
    PlanJob,
    PlanSkill,
    RemoveSkill,
    RenameSkill,
    SetAside,
    SetGoal,
    SetSpeedScale,
    SetStiffnessScale,
    StartRecording,
    StopRecording,
)
from sdsrm_ros import names
from sdsrm_ros.client.active_goal import ActiveGoal
from sdsrm_ros.client.arguments import step_goals
from sdsrm_ros.client.connection import Connection
from sdsrm_ros.client.endpoints import action_goal
from sdsrm_ros.conversions import read_pose
from sdsrm_ros.hand.monitor import NO_HAND, HandMonitor
from sdsrm_ros.mailbox import Mailbox

StepGoals = Mapping[str, Pose | PoseStamped | str]

_HAND_TIMEOUT = 3.0  # s. A hand that answers sends 15 states a second.


def require_success(response: Any) -> Any:
    """Give back a response or result that reports success. Otherwise raise its message."""
    if not response.success:
        raise SdsrmError(response.message)
    return response


class Client(Connection):
    """Calls one arm's nodes. A run that it starts ends when it leaves or gives up.

    Calls give the server's response, whether it reports success or not. A bad argument raises
    SdsrmError before anything is sent. So does a call that gets no answer in `timeout` seconds.

    Args:
        namespace: The arm's.
        ros_arguments: A command line with `--ros-args`, such as remappings.
    """

    def __init__(
        self, namespace: str = "", timeout: float = 60.0, ros_arguments: list[str] | None = None
    ) -> None:
        super().__init__(namespace, timeout, ros_arguments)
        self._states = Mailbox.open(self.node, ImpedanceState, names.STATE, names.best_effort())
        self._hand = HandMonitor(self.node)
        self._goals: list[ActiveGoal] = []
        atexit.register(self.close)

    def close(self) -> None:
        """Stop the run that this client has started, and leave. Python's exit does it too."""
        if self._is_open:
            atexit.unregister(self.close)
            try:
                self._give_up()
            finally:
                super().close()

    def __enter__(self) -> "Client":
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def wait_for(
        self, condition: Callable[[], Any], what: str, timeout: float | None = None
    ) -> Any:
        """Spin until `condition` gives something true. Ctrl-C meanwhile stops this client's run."""
        try:
            return super().wait_for(condition, what, timeout)
        except KeyboardInterrupt:
            self._give_up()
            raise

    def send(self, action: str, /, **fields: Any) -> ActiveGoal:
        """Start one of the actions with a goal made of `fields`."""
        request = action_goal(action, fields)
        self._await_server(action)
        goal = ActiveGoal(self, self._endpoints, action, request)
        self._goals = [*(earlier for earlier in self._goals if not earlier.done), goal]
        return goal

    def state(self) -> ImpedanceState:
        """The arm's next state."""
        if self._is_open:
            self._states.take()
        return self.wait_for(self._states.take, names.STATE)

    def pose(self) -> Pose:
        return read_pose(self.state().pose)

    def set_guiding(self, guiding: bool) -> SetBool.Response:
        return self.call(names.SET_GUIDING, data=guiding)

    def free(self) -> Free.Response:
        """Free the arm, unless it follows commands."""
        return self.call(names.FREE)

    def hold(self, discard: bool = False) -> Hold.Response:
        """End any run, hand guiding and recording. The answer comes when the arm rests."""
        self._require_open()
        return self.call(self._endpoints.begin_hold(), discard=discard)

    def recover(self) -> Trigger.Response:
        """Bring a real arm back after a reflex."""
        self._connected.clear()  # The controller comes back in a new process.
        return self.call(names.RECOVER)

    def start_recording(self, name: str) -> StartRecording.Response:
        return self.call(names.START_RECORDING, name=name)

    def stop_recording(self, discard: bool = False) -> StopRecording.Response:
        return self.call(names.STOP_RECORDING, discard=discard)

    def train(self, name: str, **options: Any) -> ActiveGoal:
        """`options` are the fields of TrainSkill."""
        return self.send(names.TRAIN, name=name, **options)

    def plan(
        self, name: str, goal: Pose | PoseStamped | None = None, **options: Any
    ) -> PlanSkill.Response:
        """What `execute` would do, without moving. `options` are the fields of PlanSkill."""
        return self.call(names.PLAN, name=name, **_with_goal(goal, options))

    def execute(
        self, name: str, goal: Pose | PoseStamped | None = None, **options: Any
    ) -> ActiveGoal:
        """Run a skill. `options` are the fields of ExecuteSkill."""
        return self.send(names.EXECUTE, name=name, **_with_goal(goal, options))

    def move_to(
        self, goal: Pose | PoseStamped | str, speed: float = 1.0, **options: Any
    ) -> ActiveGoal:
        """Move slowly and straight to a pose, or to the start of the skill or job of that name.

        `options`: linear_stiffness, angular_stiffness, stiffness_scale.
        """
        options["name" if isinstance(goal, str) else "goal"] = goal
        return self.send(names.MOVE_TO, speed=speed, **options)

    def plan_job(
        self, name: str, goals: StepGoals | None = None, **options: Any
    ) -> PlanJob.Response:
        """What `run_job` would do, without moving."""
        return self.call(names.PLAN_JOB, name=name, goals=step_goals(goals), **options)

    def run_job(self, name: str, goals: StepGoals | None = None, **options: Any) -> ActiveGoal:
        """`goals` go by step, each a pose or a TF frame. `options`: speed, from_step, go_on."""
        return self.send(names.RUN_JOB, name=name, goals=step_goals(goals), **options)

    def hand_state(self) -> HandState:
        """The hand's next state."""
        self.wait_for(lambda: not self._hand.poll(), "the hand")  # What waits may be old.
        try:
            return self.wait_for(self._hand.poll, "the hand", min(self.timeout, _HAND_TIMEOUT))
        except SdsrmError as error:
            raise SdsrmError(NO_HAND) from error

    def hand_width(self) -> float:
        """Between the fingers, in m."""
        return self.hand_state().width

    def move_hand(self, command: int, **fields: Any) -> ActiveGoal:
        """Start a goal of MoveHand, which the hand refuses if it comes late."""
        if not self.is_served(names.MOVE_HAND):
            self.hand_state()  # Without a hand, this says so sooner.
        self._await_server(names.MOVE_HAND)
        return self.send(
            names.MOVE_HAND, command=command, state_stamp=self.hand_state().stamp, **fields
        )

    def close_hand(self, force: float = DEFAULT_FORCE) -> MoveHand.Result:
        """Close until something stops the fingers, which then press with `force` N."""
        return self.move_hand(MoveHand.Goal.CLOSE, force=force).result()

    def open_hand(self, width: float = 0.0) -> MoveHand.Result:
        """Open to `width` in m, by default all the way."""
        return self.move_hand(MoveHand.Goal.OPEN, width=width).result()

    def home_hand(self) -> MoveHand.Result:
        """Find the fingers' range. Take out what they hold first."""
        return self.move_hand(MoveHand.Goal.HOME).result()

    def calibrate(self) -> ActiveGoal:
        """Swing each joint about where it is, for a minute, to measure friction and payload."""
        return self.send(names.CALIBRATE)

    def set_goal(
        self, goal: Pose | PoseStamped, rotate_approach: bool = False, step: str = ""
    ) -> SetGoal.Response:
        """In a job, name the `step`."""
        return self.call(names.SET_GOAL, goal=goal, rotate_approach=rotate_approach, step=step)

    def set_speed_scale(self, scale: float) -> SetSpeedScale.Response:
        """Slow the run under way to `scale`, from 0 to 1. 0 pauses it, and 1 lets it go on."""
        return self.call(names.SET_SPEED_SCALE, scale=scale)

    def set_stiffness_scale(self, scale: float) -> SetStiffnessScale.Response:
        """Let the run under way go on at `scale`, over 0 and up to 1, of its stiffness."""
        return self.call(names.SET_STIFFNESS_SCALE, scale=scale)

    @property
    def speed_scale(self) -> float:
        """That of the run under way, whoever has set it."""
        return self._endpoints.speed_scale

    def brake(self) -> None:
        """Ask the executor to stop, if there is one, without waiting for anything."""
        if self._is_open:
            self._endpoints.tell(names.STOP)

    def stop(self) -> Trigger.Response:
        """Brake whatever runs, whoever started it. The answer comes when the arm rests."""
        self.brake()  # The call below may first have to connect.
        return self.call(names.STOP)

    def skills(self) -> dict[str, SkillInfo]:
        """What is stored, by name."""
        return {info.name: info for info in require_success(self.call(names.LIST_SKILLS)).skills}

    def describe(self, name: str) -> DescribeSkill.Response:
        """The paths of a name's recordings, and the fit and warnings of what was trained."""
        return self.call(names.DESCRIBE_SKILL, name=name)

    def set_aside(self, name: str, recording: str) -> SetAside.Response:
        return self.call(names.SET_ASIDE, name=name, recording=recording)

    def restore(self, name: str, recording: str) -> SetAside.Response:
        return self.call(names.SET_ASIDE, name=name, recording=recording, restore=True)

    def rename_skill(self, name: str, new_name: str) -> RenameSkill.Response:
        return self.call(names.RENAME_SKILL, name=name, new_name=new_name)

    def remove_skill(self, name: str) -> RemoveSkill.Response:
        return self.call(names.REMOVE_SKILL, name=name)

    def _give_up(self) -> None:
        for goal in self._goals:
            goal.give_up()


def _with_goal(goal: Pose | PoseStamped | None, options: dict[str, Any]) -> dict[str, Any]:
    return options if goal is None else options | {"goal": goal}
