"""The kinds of step in a job. Each reads, writes, plans, checks and performs itself."""

from sdsrm_core.job.steps.grasp import Grasp
from sdsrm_core.job.steps.move import MoveStep
from sdsrm_core.job.steps.release import Release
from sdsrm_core.job.steps.skill import SkillStep
from sdsrm_core.job.steps.step import HandStep, MotionStep, Step
from sdsrm_core.job.steps.wait import Wait

KINDS = {kind.KEY: kind for kind in (SkillStep, MoveStep, Grasp, Release, Wait)}

__all__ = ["Grasp", "HandStep", "MotionStep", "MoveStep", "Release", "SkillStep", "Step", "Wait"]
