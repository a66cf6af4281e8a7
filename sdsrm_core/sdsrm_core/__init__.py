"""Stable skills for position, orientation and stiffness, learned from demonstrations."""

from sdsrm_core.cell.cell import Cell
from sdsrm_core.cell.obstacle_file import load_obstacles
from sdsrm_core.cell.obstacles import Obstacle
from sdsrm_core.demos.demonstration import Demonstration
from sdsrm_core.demos.loading import load_demos
from sdsrm_core.demos.matlab import load_riemannian_lasa
from sdsrm_core.dynamics.system import System, learn
from sdsrm_core.errors import SdsrmError, SdsrmWarning
from sdsrm_core.job import Job, train_job
from sdsrm_core.motion.limits import Limits
from sdsrm_core.motion.measurement import Measurement
from sdsrm_core.motion.motion import Motion
from sdsrm_core.motion.refusal import Refusal
from sdsrm_core.motion.setpoint import Setpoint
from sdsrm_core.motion.straight import move_to
from sdsrm_core.motion.workspace import Workspace
from sdsrm_core.pose import Pose
from sdsrm_core.robot import Robot
from sdsrm_core.skill.skill import Skill
from sdsrm_core.skill.training import train

__all__ = [
    "Cell",
    "Demonstration",
    "Job",
    "Limits",
    "Measurement",
    "Motion",
    "Obstacle",
    "Pose",
    "Refusal",
    "Robot",
    "SdsrmError",
    "SdsrmWarning",
    "Setpoint",
    "Skill",
    "System",
    "Workspace",
    "learn",
    "load_demos",
    "load_obstacles",
    "load_riemannian_lasa",
    "move_to",
    "train",
    "train_job",
]
