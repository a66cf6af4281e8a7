"""Decides when a run is over, and why."""

import time
from typing import NamedTuple

from sdsrm_core.motion.fault import Fault
from sdsrm_core.motion.generator import MotionGenerator
from sdsrm_core.motion.running.arrival import Arrival, Settling
from sdsrm_msgs.action import RunJob
from sdsrm_msgs.msg import ImpedanceState
from sdsrm_ros.arm import ArmMonitor, Reading
from sdsrm_ros.executor.settings import Settings

Outcome = RunJob.Result  # The other actions have the same outcomes, but for those of the hand.


class Ending(NamedTuple):
    """An outcome and its reason.

    Without `brake`, the commands stop at once: the controller is not following them anyway.
    """

    outcome: int
    reason: str
    brake: bool = True


class Supervisor:
    """Watches the arm, the clock and the motion. Its time-outs run on the motion's clock.

    Attributes:
        reading: The arm's latest state.
    """

    def __init__(
        self,
        arm: ArmMonitor,
        reading: Reading,
        settings: Settings,
        arrival: Arrival,
        keep_following: bool = False,
    ) -> None:
        self.reading = reading
        self._arm, self._settings, self._keep_following = arm, settings, keep_following
        self._dropped_before = reading.state.dropped_commands
        self._ticked_at = time.monotonic()
        self._silent = self._ignored = self._blocked = self._time = 0.0
        self._arrival, self._judged = arrival, reading
        self._settling: Settling | None = None

    @property
    def is_paused(self) -> bool:
        """Whether simulated time has stood still for a while."""
        return time.monotonic() - self._ticked_at > self._settings.node_timeout

    @property
    def is_blind(self) -> bool:
        """Whether a simulated arm's state is overdue. No command goes out until it is back."""
        return self._settings.use_sim_time and self._silent > self._settings.state_timeout

    def read_state(self) -> None:
        if reading := self._arm.poll():
            self.reading, self._silent = reading, 0.0

    def check_link(self, elapsed: float) -> Ending | None:
        """Judge whether commands still reach an arm that follows them."""
        settings = self._settings
        state = self.reading.state
        if fault := self._arm.fault.text:
            return Ending(Outcome.ARM_LOST, fault, brake=False)
        if state.mode == ImpedanceState.GUIDING:
            return Ending(Outcome.INTERRUPTED, "Hand guiding was switched on.", brake=False)
        if not 0.0 <= elapsed <= settings.max_gap:
            reason = f"The clock jumped, or the executor stalled, by {elapsed:.3g} s."
            return Ending(Outcome.INTERRUPTED, reason, brake=False)
        if not elapsed:
            return self._check_pause()
        self._ticked_at = time.monotonic()
        if self._silent > settings.max_gap:
            return Ending(Outcome.ARM_LOST, "The arm's state stopped arriving. Check the driver.")
        self._silent += elapsed
        if state.mode == ImpedanceState.TRACKING:
            self._ignored = 0.0
        elif not self.is_blind:
            self._ignored += elapsed
        if self._ignored > settings.node_timeout:
            reason = "The controller does not follow the commands."
            if state.dropped_commands != self._dropped_before:
                reason += f" It dropped them: {state.last_drop_reason.rstrip('.')}."
            return Ending(Outcome.ARM_LOST, reason, brake=False)
        return None

    def check_motion(
        self, generator: MotionGenerator, elapsed: float, awaits_goal: bool
    ) -> Ending | None:
        """Judge whether the arm has arrived, or never will. Neither, while it `awaits_goal`."""
        if generator.fault:
            return ending_of(generator.fault)
        if not generator.speed_scale:  # A pause is no end, and no time-out runs in it.
            self._settling = None
            return None
        timeout = self._settings.hold_timeout
        # It counts down and is not reset, so that a person who trembles still ends the run.
        self._blocked = max(self._blocked + (elapsed if generator.waiting else -elapsed), 0.0)
        if self._blocked > timeout:
            return Ending(Outcome.HELD, f"The arm was held for over {timeout:g} s.")
        if not generator.done:
            self._settling = None
        elif not (awaits_goal or generator.pending_search):
            self._time += elapsed
            return self._check_arrival(generator)
        return None

    def _check_arrival(self, generator: MotionGenerator) -> Ending | None:
        if self.reading is self._judged:  # A state that is not renewed only seems to rest.
            return None
        self._judged = self.reading
        self._settling = self._settling or Settling(self._arrival, self._time)
        try:
            if not self._settling.has_arrived(self.reading.pose, generator.goal, self._time):
                return None
        except Fault as fault:
            return ending_of(fault)
        self._settling = None
        return None if self._keep_following else Ending(Outcome.ARRIVED, "Arrived.")

    def _check_pause(self) -> Ending | None:
        if not self.is_paused:
            return None
        if not self._arm.has_publisher:
            reason = "The arm's state stopped arriving. The simulator has ended."
            return Ending(Outcome.ARM_LOST, reason, brake=False)
        if self.reading.read_at - self._ticked_at > self._settings.node_timeout:
            reason = "The arm runs, but /clock does not. Publish it, or turn use_sim_time off."
            return Ending(Outcome.INTERRUPTED, reason, brake=False)
        return None


def ending_of(fault: Fault) -> Ending:
    return Ending(getattr(Outcome, fault.kind.name), str(fault))
