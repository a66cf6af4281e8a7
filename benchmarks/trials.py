"""Random requests of a skill, each run to its end and judged by its setpoints alone."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from math import inf

import numpy as np
from scipy.spatial.transform import Rotation

from benchmarks import motions
from sdsrm_core import Limits, Motion, Pose, SdsrmError, Setpoint, Skill, Workspace, train
from sdsrm_core.arrays import Array
from sdsrm_core.dynamics.curves import interpolate
from sdsrm_core.motion.geometry.transit import arc_lengths

# In metres and radians: how far a start or a goal is moved at most, usually and now and then.
USUAL_MOVE = (0.15, 0.5)
WILD_MOVE = (0.6, np.pi)
FLOOR_TOLERANCE = 0.003  # m that a setpoint may dip below the floor
WALL_TOLERANCE = 0.002  # m that it may leave the workspace
# These are the manual's values. They are not imported, so that a change in the planner shows.
DEPARTURE = 0.05  # m
APPROACH = 0.1  # m
_ROUNDING = 1.0 + 1e-6  # the factor by which a limit may seem to be passed
_SAMPLES = 500  # of each planned path


@dataclass(frozen=True)
class Trial:
    """One request. `switches` are new goals, each at a share of the planned duration."""

    skill: Skill
    start: Pose
    goal: Pose
    speed: float
    rotate_approach: bool
    resume: bool
    limits: Limits
    workspace: Workspace
    switches: tuple[tuple[float, Pose], ...]
    dt: float


def synthetic_skills() -> list[Skill]:
    """Reaches by both maps, an insertion, a slide along a table, a loop, and a turn on the spot."""
    along = motions.eased(300)[:, None]
    first, second = (
        motions.eased(150)[np.clip(np.arange(300) - n, 0, 149), None] for n in (0, 150)
    )
    angle, still = 2.0 * np.pi * along, np.zeros((300, 3))
    shapes = [
        (first * [0.2, 0.2, 0.0] + second * [0.0, 0.0, -0.2], still),
        (first * [0.0, 0.1, -0.25] + second * [0.2, 0.0, 0.0], along * [0.0, 0.0, 0.8]),
        (0.08 * np.hstack([np.sin(angle), np.cos(angle), 0.0 * angle]), still),
        (still, along * [0.0, 0.0, 4.0]),
    ]
    origin = np.array([0.35, -0.1, 0.35])
    skills = [train([motions.demonstration(3.0, origin + way, turn)]) for way, turn in shapes]
    return skills + [train(motions.reaches(3, 3.0, 100.0), method) for method in ("blend", "gmr")]


def draw(skills: Sequence[Skill], seed: int) -> Trial:
    """The trial with this `seed`."""
    random = np.random.default_rng(seed)
    skill = skills[int(random.integers(len(skills)))]
    demo = skill.demonstrations[random.integers(len(skill.demonstrations))]
    if random.random() < 0.25:
        start = moved(demo.pose(int(random.integers(len(demo.times)))), random, 0.02, 0.1)
    else:
        start = _anywhere_near(demo.pose(0), random)
    goal = skill.goal if random.random() < 0.25 else _anywhere_near(skill.goal, random)
    shares = np.sort(random.uniform(0.0, 1.1, random.integers(4)))
    limits, workspace = Limits(), skill.workspace
    if random.random() < 0.25:
        limits = Limits(*random.uniform(0.25, 1.0, 4) * [1.0, 5.0, 2.0, 15.0])
    if random.random() < 0.25:
        table = min(demo.positions[:, 2].min() for demo in skill.demonstrations)
        workspace = replace(workspace, lower=(-inf, -inf, table - random.uniform(0.0, 0.1)))
    return Trial(
        skill,
        start,
        goal,
        speed=float(np.exp(random.uniform(np.log(0.5), np.log(8.0)))),
        rotate_approach=bool(random.random() < 0.5),
        resume=bool(random.random() < 0.8),
        limits=limits,
        workspace=workspace,
        switches=tuple((share, _anywhere_near(skill.goal, random)) for share in shares),
        dt=float(random.choice([0.001, 0.01, 0.02], p=[0.02, 0.38, 0.6])),
    )


def moved(pose: Pose, random: np.random.Generator, distance: float, angle: float) -> Pose:
    """`pose`, shifted by up to `distance` and turned by up to `angle`, in any direction."""
    shift, turn = random.normal(size=(2, 3))
    shift *= random.uniform(0.0, distance) / np.linalg.norm(shift)
    turn *= random.uniform(0.0, angle) / np.linalg.norm(turn)
    turned = Rotation.from_rotvec(turn) * Rotation.from_quat(pose.quaternion)
    return Pose(pose.position + shift, turned.as_quat())


def leading(poses: Array, length: float) -> Array:
    """Positions (100, 3) at even steps along the first `length` metres of `poses`."""
    return interpolate(np.linspace(0.0, length, 100), arc_lengths(poses), poses[:, :3])


def faults(trial: Trial) -> list[str] | None:
    """What the run of `trial` did wrong, or None if it was refused before it moved."""
    try:
        motion = trial.skill.start(
            trial.start,
            trial.goal,
            trial.speed,
            rotate_approach=trial.rotate_approach,
            limits=trial.limits,
            workspace=trial.workspace,
            resume=trial.resume,
        )
    except SdsrmError:
        return None
    goals, plans = [trial.goal], [motion.planned_path(_SAMPLES)]
    setpoints = list(_run(trial, motion, goals, plans))
    poses = [trial.start, *(setpoint.pose for setpoint in setpoints)]
    positions = np.array([pose.position for pose in poses])
    rotations = Rotation.from_quat([pose.quaternion for pose in poses])
    limits, lowest = trial.limits, positions[:, 2].min()
    linear = _peaks(np.diff(positions, axis=0), trial.dt)
    angular = _peaks((rotations[1:] * rotations[:-1].inv()).as_rotvec(), trial.dt)
    miss = max(poses[-1].distance_to(goals[-1]), poses[-1].angle_to(goals[-1]))
    checks = {
        "arrival": motion.done and miss < 1e-9,
        "linear speed": linear[0] <= _ROUNDING * limits.linear_speed,
        "linear acceleration": linear[1] <= _ROUNDING * limits.linear_acceleration,
        "angular speed": angular[0] <= _ROUNDING * limits.angular_speed,
        "angular acceleration": angular[1] <= _ROUNDING * limits.angular_acceleration,
        "stiffness": _stiffness_is_bounded(trial.skill, setpoints),
        "workspace": lowest >= trial.workspace.lower[2] - WALL_TOLERANCE,
        "floor": lowest >= floor(trial.skill, plans) - FLOOR_TOLERANCE,
    }
    return [name for name, passed in checks.items() if not passed]


def _anywhere_near(pose: Pose, random: np.random.Generator) -> Pose:
    return moved(pose, random, *(WILD_MOVE if random.random() < 0.2 else USUAL_MOVE))


def _run(trial: Trial, motion: Motion, goals: list[Pose], plans: list[Array]) -> Iterator[Setpoint]:
    """The setpoints. Each new goal that is taken joins `goals`, and its path joins `plans`."""
    switches = list(trial.switches)
    for step in range(round(motions.MOTION_TIMEOUT / trial.dt)):
        if switches and step * trial.dt >= switches[0][0] * motion.duration:
            goal = switches.pop(0)[1]
            try:
                motion.set_goal(goal, trial.rotate_approach)
            except SdsrmError:
                pass
            else:
                goals.append(goal)
                plans.append(motion.planned_path(_SAMPLES))
        yield motion.step(trial.dt)
        if motion.done and not switches:
            return


def _peaks(steps: Array, dt: float) -> tuple[float, float]:
    """The highest speed and acceleration of `steps` (count, 3), from rest to rest."""
    changes = np.diff(np.pad(steps, [(1, 1), (0, 0)]), axis=0)
    return np.linalg.norm(steps, axis=1).max() / dt, np.linalg.norm(changes, axis=1).max() / dt**2


def _stiffness_is_bounded(skill: Skill, setpoints: list[Setpoint]) -> bool:
    matrices = [(point.linear_stiffness, point.angular_stiffness) for point in setpoints]
    maxima = [[skill.max_linear_stiffness], [skill.max_angular_stiffness]]
    shares = np.linalg.eigvalsh(matrices) / maxima
    return bool(shares.min() > 0.0 and shares.max() <= _ROUNDING)


def floor(skill: Skill, plans: list[Array]) -> float:
    """The lowest of the demonstrations, the first plan's departure and each plan's approach.

    Those two reach as far as the skill says that its work does.
    """
    departure, *_, approach = np.ptp(skill.work, axis=1)
    parts = [demo.positions for demo in skill.demonstrations]
    parts += [leading(plans[0], max(departure, DEPARTURE))]
    parts += [leading(plan[::-1], max(approach, APPROACH)) for plan in plans]
    return min(float(part[:, 2].min()) for part in parts)
