"""The run of a job: a stream like any other, which also hears the hand."""

from rclpy.publisher import Publisher

from sdsrm_core import Pose
from sdsrm_core.arrays import Array
from sdsrm_core.job import JobRun
from sdsrm_core.motion.running.replanning import Search
from sdsrm_msgs.action import RunJob
from sdsrm_ros.executor.clocks import RealClock
from sdsrm_ros.executor.run import Run
from sdsrm_ros.executor.supervisor import Ending, Supervisor
from sdsrm_ros.hand.remote import RemoteHand


class JobStream(Run):
    """A fault of the job ends the run.

    Attributes:
        job: Only to be read, since the stream's thread steps it.
    """

    def __init__(
        self,
        job: JobRun,
        hand: RemoteHand,
        supervisor: Supervisor,
        clock: RealClock,
        publisher: Publisher,
    ) -> None:
        super().__init__(job, supervisor, clock, publisher)
        self.job, self._hand = job, hand

    def planned_path(self, samples: int) -> Array:
        """Only of the motion under way, since a whole job's would hold up the stream."""
        with self._between_cycles():
            return self.job.motion.planned_path(samples)

    def planned_joints(self, samples: int) -> Array:
        with self._between_cycles():
            return self.job.motion.planned_joints(samples)

    def command_hand(self) -> None:
        """On the node's thread. A command that a stop has overtaken is never sent."""
        self.await_lull()
        if not self.is_ending:
            self._hand.send()

    def forget_search(self) -> None:
        super().forget_search()
        self.job.forget_search()

    def _request(self, goal: Pose, rotate_approach: bool, step: str) -> Search | None:
        return self.job.request_goal(step, goal)

    def _observe(self, elapsed: float) -> None:
        self._hand.listen(elapsed)
        if fault := self.job.fault:
            self._end(Ending(getattr(RunJob.Result, fault.kind.name), str(fault)))
