"""The service `set_speed_scale`, and the topic that shows the scale in force."""

from std_msgs.msg import Float64

from sdsrm_core import SdsrmError
from sdsrm_msgs.srv import SetSpeedScale
from sdsrm_ros import names
from sdsrm_ros.executor.running.runner import Runner
from sdsrm_ros.node import SdsrmNode


class SpeedScaleService:
    """A scale belongs to the run under way, whoever has started it, and ends with that run."""

    def __init__(self, node: SdsrmNode, runner: Runner) -> None:
        self._node, self._runner = node, runner
        self._publisher = node.create_publisher(Float64, names.SPEED_SCALE, names.LATCHED)
        self.show(1.0)
        node.offer(SetSpeedScale, names.SET_SPEED_SCALE, self._set)

    def show(self, scale: float) -> None:
        self._publisher.publish(Float64(data=scale))

    async def _set(self, request: SetSpeedScale.Request) -> SetSpeedScale.Response:
        runner, scale = self._runner, request.scale
        # A pause that comes while a run is being planned is meant for that run.
        await self._node.until(lambda: runner.run or runner.is_idle)
        if runner.run is None or runner.run.is_ending:
            raise SdsrmError("No run is under way, so there is nothing to slow or pause.")
        with runner.run.between_cycles() as generator:
            generator.set_speed_scale(scale)
        self.show(scale)
        message = f"The run goes on at {scale:.0%} of its speed." if scale else "The run pauses."
        return SetSpeedScale.Response(success=True, message=message)
