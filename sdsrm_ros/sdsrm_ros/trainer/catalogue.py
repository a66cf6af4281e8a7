"""The services that list, describe, rename and remove skills, and set recordings aside."""

from collections.abc import Awaitable, Callable

from sdsrm_core import Job, SdsrmError, Skill
from sdsrm_core.job.job import skills_of
from sdsrm_msgs.msg import SkillInfo, StepGoal
from sdsrm_msgs.srv import DescribeSkill, ListSkills, RemoveSkill, RenameSkill, SetAside
from sdsrm_ros import names
from sdsrm_ros.conversions import stamped
from sdsrm_ros.library import Library
from sdsrm_ros.node import SdsrmNode
from sdsrm_ros.trainer.display import recorded_path
from sdsrm_ros.trainer.fit import measure_fit


class Catalogue:
    """Deletes nothing. `require_unused` raises SdsrmError for a name whose files are in use."""

    def __init__(
        self, node: SdsrmNode, library: Library, require_unused: Callable[..., Awaitable[None]]
    ) -> None:
        self._library, self._require_unused = library, require_unused
        node.offer(ListSkills, names.LIST_SKILLS, self._list_skills)
        node.offer(DescribeSkill, names.DESCRIBE_SKILL, self._describe_skill)
        node.offer(SetAside, names.SET_ASIDE, self._set_aside)
        node.offer(RenameSkill, names.RENAME_SKILL, self._rename)
        node.offer(RemoveSkill, names.REMOVE_SKILL, self._remove)

    async def _set_aside(self, request: SetAside.Request) -> SetAside.Response:
        await self._require_unused(request.name)
        if request.restore:
            news = f"Took back {self._library.restore(request.name, request.recording)}."
        else:
            news = f"Set aside, as {self._library.set_aside(request.name, request.recording)}."
        return SetAside.Response(success=True, message=news)

    async def _rename(self, request: RenameSkill.Request) -> RenameSkill.Response:
        await self._require_unused(request.name, request.new_name)
        self._library.rename(request.name, request.new_name)
        message = f"{request.name!r} is now {request.new_name!r}."
        return RenameSkill.Response(success=True, message=message)

    async def _remove(self, request: RemoveSkill.Request) -> RemoveSkill.Response:
        await self._require_unused(request.name)
        folder = self._library.remove(request.name)
        message = f"Removed {request.name!r}. To undo that, move its files back from {folder}."
        return RemoveSkill.Response(success=True, message=message, path=str(folder))

    def _list_skills(self, request: ListSkills.Request) -> ListSkills.Response:
        skills = [self._describe(name) for name in self._library.names()]
        message = f"{len(skills)} in {self._library.folder}."
        return ListSkills.Response(success=True, message=message, skills=skills)

    def _describe(self, name: str) -> SkillInfo:
        files = [path.name for path in self._library.recordings(name)]
        info = SkillInfo(name=name, recordings=len(files), recording_files=files)
        info.set_aside_files = [path.name for path in self._library.set_aside_recordings(name)]
        library = self._library
        if not (library.has_skill(name) or library.has_job(name)):
            return info
        info.path = str(
            library.job_path(name) if library.is_job(name) else library.skill_path(name)
        )
        try:
            trained = library.load_either(name)
        except SdsrmError as error:
            info.problem = str(error)
            return info
        info.trained, info.outdated = True, library.is_outdated(name, trained)
        if skills := skills_of(trained):
            _add_skills(info, skills)
        if isinstance(trained, Job):
            frame = info.goal.header.frame_id
            if start := trained.start_pose:
                info.start = stamped(start, frame)
            info.steps = [step.name for step in trained.steps]
            goals = trained.goals.items()
            info.step_goals = [StepGoal(step=s, goal=stamped(goal, frame)) for s, goal in goals]
        return info

    def _describe_skill(self, request: DescribeSkill.Request) -> DescribeSkill.Response:
        library, name = self._library, request.name
        response = DescribeSkill.Response(success=True)
        if library.has_skill(name) or library.has_job(name):
            try:
                response = DescribeSkill.Response(
                    success=True, **measure_fit(library.load_either(name))._asdict()
                )
            except SdsrmError as error:
                response.warnings = [str(error)]
        for path in sorted(library.files(name)):
            response.recordings.append(path.name)
            response.paths.append(recorded_path(path, library.stored_as(path)))
        response.message = f"{name!r} has {len(response.recordings)} recording(s)."
        return response


def _add_skills(info: SkillInfo, skills: list[Skill]) -> None:
    first, last = skills[0], skills[-1]
    for name, value in first.settings.items():
        setattr(info, name, value or 0.0)
    info.tool_frame = first.tool_frame
    info.demonstrations = len(first.demonstrations)
    info.duration = float(sum(skill.duration for skill in skills))
    info.start = stamped(first.demonstrations[0].pose(0), first.base_frame)
    info.goal = stamped(last.goal, first.base_frame)
