"""The services that scale a run's speed and stiffness, and the topic that shows the speed's."""

from std_msgs.msg import Float64

from sdsrm_core import SdsrmError
from sdsrm_msgs.srv import SetSpeedScale, SetStiffnessScale
from sdsrm_ros import names
from sdsrm_ros.executor.running.run import Run
from sdsrm_ros.executor.running.runner import Runner
from sdsrm_ros.node import SdsrmNode


class ScaleServices:
    """A scale belongs to the run under way, whoever has started it, and ends with that run."""

    def __init__(self, node: SdsrmNode, runner: Runner) -> None:
        self._node, self._runner = node, runner
        self._publisher = node.create_publisher(Float64, names.SPEED_SCALE, names.LATCHED)
        self.show_speed(1.0)
        node.offer(SetSpeedScale, names.SET_SPEED_SCALE, self._set_speed)
        node.offer(SetStiffnessScale, names.SET_STIFFNESS_SCALE, self._set_stiffness)

    def show_speed(self, scale: float) -> None:
        self._publisher.publish(Float64(data=scale))

    async def _set_speed(self, request: SetSpeedScale.Request) -> SetSpeedScale.Response:
        scale = request.scale
        with (await self._run("slow or pause")).between_cycles() as generator:
            generator.set_speed_scale(scale)
        self.show_speed(scale)
        message = f"The run goes on at {scale:.0%} of its speed." if scale else "The run pauses."
        return SetSpeedScale.Response(success=True, message=message)

    async def _set_stiffness(
        self, request: SetStiffnessScale.Request
    ) -> SetStiffnessScale.Response:
        with (await self._run("soften")).between_cycles() as generator:
            generator.set_stiffness_scale(request.scale)
        message = f"The run goes on at {request.scale:.0%} of its stiffness."
        return SetStiffnessScale.Response(success=True, message=message)

    async def _run(self, verb: str) -> Run:
        runner = self._runner
        # A scale that comes while a run is being planned is meant for that run.
        await self._node.until(lambda: runner.run or runner.is_idle)
        if runner.run is None or runner.run.is_ending:
            raise SdsrmError(f"No run is under way, so there is nothing to {verb}.")
        return runner.run
