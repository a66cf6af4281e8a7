"""Closing and opening the hand."""

from sdsrm_core import SdsrmError
from sdsrm_msgs.action import MoveHand
from sdsrm_msgs.msg import ImpedanceState
from sdsrm_pendant.controls import Controls
from sdsrm_pendant.link import Link
from sdsrm_pendant.news import News
from sdsrm_pendant.watch import Watch
from sdsrm_ros import names
from sdsrm_ros.arm import compensates_payload


class HandControls:
    """Each command raises SdsrmError if it is refused."""

    def __init__(self, link: Link, watch: Watch, controls: Controls, news: News) -> None:
        self._link, self._watch, self._controls, self._news = link, watch, controls, news

    async def close(self) -> None:
        self._require_no_run()
        await self._move(MoveHand.Goal.CLOSE)

    async def open(self, is_sure: bool = False) -> str:
        """Gives "ask", and does nothing, if that may drop something and the person is not sure."""
        self._require_no_run()
        state = self._watch.arm.within()
        if is_sure is not True and (
            self._controls.may_carry or not state or compensates_payload(state)
        ):
            return "ask"
        await self._move(MoveHand.Goal.OPEN)
        self._controls.may_carry = False
        return "done"

    def _require_no_run(self) -> None:
        if self._controls.current or self._watch.mode == ImpedanceState.TRACKING:
            raise SdsrmError("The arm is moving, and may carry something. Stop it first.")

    async def _move(self, command: int) -> None:
        await self._link.discover(names.MOVE_HAND)
        if not (state := self._watch.hand.within()):
            raise SdsrmError("The hand does not answer.")
        goal = self._link.send(names.MOVE_HAND, command=command, state_stamp=state.stamp)
        self._news.report(await goal.result())
