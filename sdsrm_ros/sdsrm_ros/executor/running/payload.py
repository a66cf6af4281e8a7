"""Ends the compensation of a payload that has left the hand between runs."""

from sdsrm_msgs.msg import ImpedanceCommand, ImpedanceState
from sdsrm_ros.arm import compensates_payload
from sdsrm_ros.executor.running.arm_access import ArmAccess
from sdsrm_ros.hand.monitor import HandMonitor

_LET_GO = 0.005  # m. Fingers that have moved this far no longer hold what they did.


class PayloadWatch:
    """After a stopped job the controller goes on compensating its payload, so the arm stays put.

    Once the hand lets go, that force would lift the arm instead.
    """

    def __init__(self, access: ArmAccess, hand: HandMonitor) -> None:
        self._access, self._hand = access, hand
        self._held_width: float | None = None  # None until the hand is first seen with the payload.
        self._is_gone = False

    def note_job(self, has_payload: bool) -> None:
        """A job has ended. Its last command, without the payload, may have been lost."""
        self._held_width = self._hand.latest.width if self._hand.latest else None
        self._is_gone = not has_payload

    def is_in_hand(self, state: ImpedanceState) -> bool:
        """Whether the controller compensates a payload that is still in the hand."""
        return compensates_payload(state) and not self._has_let_go()

    def check(self) -> None:
        """Call it now and then while no run is under way."""
        reading, hand = self._access.arm.poll(), self._hand.poll()
        if reading is None or reading.state.mode != ImpedanceState.HOLDING:
            return
        if not compensates_payload(reading.state):
            self._held_width, self._is_gone = None, False
        elif hand and self._held_width is None:
            self._held_width = hand.width  # An earlier executor has left the payload.
        elif self._has_let_go() and not self._access.other_publishers():
            self._access.commands.publish(_standing_still(reading.state))

    def _has_let_go(self) -> bool:
        hand, held = self._hand.latest, self._held_width
        has_moved = hand is not None and held is not None and abs(hand.width - held) > _LET_GO
        return self._is_gone or has_moved


def _standing_still(state: ImpedanceState) -> ImpedanceCommand:
    """A command for just what the controller does already, without the wrench."""
    command = ImpedanceCommand(
        pose=state.reference,
        linear_stiffness=state.linear_stiffness,
        angular_stiffness=state.angular_stiffness,
    )
    command.header.frame_id = state.header.frame_id
    return command
