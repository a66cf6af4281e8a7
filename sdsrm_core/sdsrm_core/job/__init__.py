"""Jobs: skills in a row, with the hand closing and opening between them."""

from sdsrm_core.job.hand import Hand
from sdsrm_core.job.job import Job
from sdsrm_core.job.run import JobRun
from sdsrm_core.job.steps import Grasp, MoveStep, Release, SkillStep, Step, Wait
from sdsrm_core.job.training import train_job
from sdsrm_core.motion.fault import Fault, FaultKind
from sdsrm_core.motion.running.arrival import Arrival

__all__ = [
    "Arrival",
    "Fault",
    "FaultKind",
    "Grasp",
    "Hand",
    "Job",
    "JobRun",
    "MoveStep",
    "Release",
    "SkillStep",
    "Step",
    "Wait",
    "train_job",
]
