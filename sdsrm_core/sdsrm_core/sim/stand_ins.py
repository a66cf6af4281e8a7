"""Simulating a job that has no scene, with a block in place of each object that it grasps.

Nothing is known of an object but its width and mass. So its block appears between the fingers as
they begin to close, floats until the arm compensates it, and is gone once they have opened.
"""

from collections.abc import Callable, Collection

from sdsrm_core.control import ImpedanceController
from sdsrm_core.errors import SdsrmError
from sdsrm_core.job import Grasp, Hand, Job, JobRun, Release, Step
from sdsrm_core.job.hand import EMPTY, millimetres
from sdsrm_core.job.order import carried_at, index_of
from sdsrm_core.pose import Pose
from sdsrm_core.robot.franka import GRAVITY, HAND_WIDTH
from sdsrm_core.sim.arm import SimulatedArm
from sdsrm_core.sim.model import OUT_OF_SIGHT
from sdsrm_core.sim.performance import JobSimulation
from sdsrm_core.sim.scene import NO_TURN, FreeObject, box
from sdsrm_core.sim.trajectory import OnProgress, ignore_progress

_SIDE = 0.016  # m. It lies within the fingertips, and so within whatever they really hold.
_DEFAULT_WIDTH = 0.03  # m, for a grasp that gives no width
_MIN_MASS = 0.02  # kg. A grasp may give no mass, but a free body needs one.
_ORANGE = (0.95, 0.45, 0.1, 1.0)


def blocks_for(job: Job, supports: Collection[str] = ()) -> tuple[FreeObject, ...]:
    """The objects for the scene. They wait out of sight, and may touch the `supports`."""
    blocks = []
    for number, grasp in enumerate(step for step in job.steps if isinstance(step, Grasp)):
        width = _DEFAULT_WIDTH if grasp.width is None else grasp.width
        if width >= HAND_WIDTH:
            raise SdsrmError(
                f"Step {grasp.name!r}: the object has {millimetres(width)}, and the simulated "
                f"Franka Hand opens to {millimetres(HAND_WIDTH)}. Simulate a smaller width."
            )
        if width >= 2 * EMPTY:  # Otherwise the fingers are meant to close fully.
            name, mass = _block_name(grasp), max(grasp.mass, _MIN_MASS)
            shape = box(name, (_SIDE, width, _SIDE), (0.0, 0.0, 0.0), _ORANGE, mass)
            away = Pose((number, *OUT_OF_SIGHT[1:]), NO_TURN)
            blocks.append(FreeObject(name, (shape,), away, tuple(supports)))
    return tuple(blocks)


class StandInSimulation(JobSimulation):
    """`job` from its step `first`, on an `arm` whose scene has the `blocks_for` it.

    `start` begins the run. It is called once the gripper holds the first step's object, if any.
    """

    def __init__(
        self,
        arm: SimulatedArm,
        job: Job,
        first: Step,
        start: Callable[[Hand], JobRun],
        on_progress: OnProgress = ignore_progress,
    ) -> None:
        assert isinstance(arm.controller, ImpedanceController)
        self.arm, self._controller, self._steps = arm, arm.controller, job.steps
        self._blocks = {block.name: block for block in arm.scene.objects}
        self._shown: FreeObject | None = None
        self._step: Step | None = None
        self._is_carrying = False
        for name in self._blocks:
            arm.support_object(name, 1.0)
        if carried := carried_at(job.steps, index_of(job.steps, first.name)):
            self._show(carried)
            arm.hand.grasp(carried.force)
            while arm.hand.busy:
                arm.step()
        super().__init__("Simulation", arm, start(arm.hand), on_progress)

    def step(self) -> None:
        super().step()
        if (step := self.job_run.current) is not self._step:
            carried = carried_at(self._steps, index_of(self._steps, step.name))
            self._show(step if isinstance(step, Grasp) else carried)
            self._step, self._is_carrying = step, bool(carried) and not isinstance(step, Release)
        if self._shown:
            # In a grasp or a release, the weight passes between the support and the arm.
            compensated = self._controller.commanded_wrench[2] / (GRAVITY * self._shown.mass)
            supported = 0.0 if self._is_carrying else max(1.0 - compensated, 0.0)
            self.arm.support_object(self._shown.name, supported)

    def _show(self, grasp: Grasp | None) -> None:
        block = self._blocks.get(_block_name(grasp)) if grasp else None
        if block is self._shown:
            return
        if self._shown:
            self.arm.place_object(self._shown.name, self._shown.pose)
        if block:
            self.arm.place_object(block.name, self.arm.pose)
        self._shown = block


def _block_name(grasp: Grasp) -> str:
    return f"the object of {grasp.name!r}"
