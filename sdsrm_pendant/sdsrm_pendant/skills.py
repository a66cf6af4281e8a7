"""The skills and their recordings: listing, training and setting aside."""

import contextlib
from typing import Any

from sdsrm_core import SdsrmError
from sdsrm_core.skill.options import DEFAULT_SETTINGS
from sdsrm_msgs.msg import SkillInfo
from sdsrm_pendant import plain
from sdsrm_pendant.link import AwaitedGoal, Link
from sdsrm_pendant.news import News
from sdsrm_ros import names
from sdsrm_ros.client import require_success

_READING_TIME = 60.0  # s for the trainer to read a name's recordings


class Skills:
    """Each command raises SdsrmError if it is refused.

    Attributes:
        skills: As last listed. None while there is no trainer.
    """

    def __init__(self, link: Link, news: News) -> None:
        self._link, self._news = link, news
        self.skills: list[dict[str, Any]] | None = None
        self._training: AwaitedGoal | None = None

    @property
    def stage(self) -> str:
        """What the trainer is doing for a page, or ""."""
        if self._training is None:
            return ""
        return self._training.feedback.stage if self._training.feedback else "Training"

    async def refresh(self) -> None:
        if not self._link.is_served(names.LIST_SKILLS):
            self.skills = None
            return
        with contextlib.suppress(SdsrmError):
            listing = require_success(await self._link.call(names.LIST_SKILLS))
            self.skills = [_summary(info) for info in listing.skills]

    async def describe(self, name: str) -> dict[str, Any]:
        answer = await self._link.call(names.DESCRIBE_SKILL, _READING_TIME, name=name)
        require_success(answer)
        fits = zip(
            answer.demonstrations,
            plain.numbers(answer.position_errors, digits=5),
            plain.numbers(answer.orientation_errors),
            strict=True,
        )
        return {
            "paths": dict(zip(answer.recordings, map(plain.positions, answer.paths), strict=True)),
            "fits": [dict(zip(("source", "distance", "angle"), fit, strict=True)) for fit in fits],
            "warnings": list(answer.warnings),
        }

    async def set_aside(self, name: str, recording: str, restore: bool) -> None:
        fields = {"name": name, "recording": recording, "restore": restore}
        require_success(await self._link.call(names.SET_ASIDE, **fields))
        await self.refresh()
        self._news.tell(f"{'Took back' if restore else 'Set aside'} {recording}.")

    async def train(self, name: str, mass: float, settings: dict[str, Any] | None = None) -> bool:
        """It gives a job if the hand closes or opens in the recordings."""
        await self._link.discover(names.TRAIN)
        if self._training:
            raise SdsrmError("A training is under way. Wait for it.")
        options: dict[str, Any] = {"mass": mass}
        if isinstance(settings, dict):  # The page shows them all, so what it left empty is meant.
            options |= {key: settings[key] for key in DEFAULT_SETTINGS if key in settings}
            options["reset"] = True
        self._training = self._link.send(names.TRAIN, name=name, kind="auto", **options)
        try:
            result = await self._training.result()
            await self.refresh()
        finally:
            self._training = None
        self._news.report(result)
        return True


def _summary(info: SkillInfo) -> dict[str, Any]:
    goals = {each.step: each.goal for each in info.step_goals} if info.steps else {"": info.goal}
    return {
        "name": info.name,
        "recordings": list(info.recording_files),
        "set_aside": list(info.set_aside_files),
        "trained": info.trained,
        "outdated": info.outdated,
        "problem": info.problem,
        "duration": info.duration,
        "settings": {name: getattr(info, name) for name in DEFAULT_SETTINGS},
        "steps": list(info.steps),
        "start": plain.pose(info.start.pose),
        "goals": [{"step": step, "pose": plain.pose(goal.pose)} for step, goal in goals.items()],
    }
