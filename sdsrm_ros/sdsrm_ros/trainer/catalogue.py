"""The trainer's services that list, rename and remove skills, and set recordings aside."""

from collections.abc import Awaitable, Callable

from sdsrm_core import SdsrmError
from sdsrm_msgs.msg import SkillInfo
from sdsrm_msgs.srv import ListSkills, RemoveSkill, RenameSkill, SetAside
from sdsrm_ros import names
from sdsrm_ros.conversions import stamped
from sdsrm_ros.library import Library
from sdsrm_ros.node import SdsrmNode


class Catalogue:
    """Deletes nothing. `require_unused` raises SdsrmError for a name whose files are in use."""

    def __init__(
        self, node: SdsrmNode, library: Library, require_unused: Callable[..., Awaitable[None]]
    ) -> None:
        self._library, self._require_unused = library, require_unused
        node.offer(ListSkills, names.LIST_SKILLS, self._list_skills)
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
        if not self._library.has_skill(name):
            return info
        info.path = str(self._library.skill_path(name))
        try:
            skill = self._library.load(name)
        except SdsrmError as error:
            info.problem = str(error)
            return info
        info.trained, info.method, info.stiffness = True, skill.method, skill.stiffness
        info.demonstrations, info.duration = len(skill.demonstrations), float(skill.duration)
        info.start = stamped(skill.demonstrations[0].pose(0), skill.base_frame)
        info.goal = stamped(skill.goal, skill.base_frame)
        info.tool_frame = skill.tool_frame
        info.outdated = self._library.is_outdated(name, skill)
        return info
