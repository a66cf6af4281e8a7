"""Demonstrations to train on, and the motion of a skill."""

import warnings
from collections.abc import Sequence
from pathlib import Path

import numpy as np
from scipy.spatial.transform import Rotation

from sdsrm_core import Demonstration, Pose, SdsrmWarning, Skill, load_demos, train
from sdsrm_core.arrays import Array
from sdsrm_core.demos.recording import FRAME_COLUMNS, POSE_COLUMNS
from sdsrm_core.dynamics.curves import phases, smoothstep

# Of a real task's demonstrations, this many are trained on.
SEEN = 3
STEP = 0.01  # s, as in the recordings
MOTION_TIMEOUT = 300.0  # s. A motion that runs this long has stalled.
TOOL_DOWN = Rotation.from_quat([1.0, 0.0, 0.0, 0.0])


def robotasks(folder: Path) -> dict[str, list[Demonstration]]:
    """The nine demonstrations of each task."""
    return {
        path.stem: load_demos(path, rate=100.0, position_unit="cm", quaternion_order="wxyz")
        for path in sorted(folder.glob("*.npy"))
    }


def real_tasks(data: Path) -> dict[str, list[Demonstration]]:
    """The robotasks and the hammer recordings."""
    return {**robotasks(data / "robotasks"), "hammer": load_demos(data / "hammer")}


def train_quietly(demos: Sequence[Demonstration], method: str = "blend") -> Skill:
    """People end the real tasks centimetres apart, which `train` would rightly point out."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", SdsrmWarning)
        return train(demos, method)


def eased(samples: int) -> Array:
    """From 0 to 1 with minimum jerk, as a person moves."""
    return smoothstep(phases(samples))


def demonstration(seconds: float, positions: Array, rotations: Array) -> Demonstration:
    """From positions and rotation vectors (samples, 3), which turn a tool that points down."""
    times = np.linspace(0.0, seconds, len(positions))
    return Demonstration(times, positions, (Rotation.from_rotvec(rotations) * TOOL_DOWN).as_quat())


def write_csv(
    folder: Path, demos: list[Demonstration], number: str = "%.17g", frames: tuple[str, ...] = ()
) -> list[Path]:
    """Write files as the recorder does, but with the format `number`, into a new `folder`."""
    folder.mkdir()
    files = [folder / f"{index}.csv" for index in range(len(demos))]
    header = ",".join(POSE_COLUMNS + FRAME_COLUMNS[: len(frames)])
    row = ",".join([number] * len(POSE_COLUMNS) + list(frames))
    for file, demo in zip(files, demos, strict=True):
        numbers = np.column_stack([demo.times, demo.positions, demo.quaternions])
        np.savetxt(file, numbers, row, header=header, comments="")
    return files


def reaches(count: int, seconds: float, rate: float) -> list[Demonstration]:
    """Arcs to one goal that differ by centimetres in start, shape and timing, with sensor noise."""
    random, demos = np.random.default_rng(0), []
    for _ in range(count):
        along = eased(round(seconds * rate))[:, None] ** random.uniform(0.8, 1.25)
        bumps = np.hstack([1.0 - along, np.sin(np.pi * along), np.sin(3.0 * np.pi * along)])
        shape = random.normal([[-0.2, -0.4, 0.1], [0.0, 0.0, 0.2], [0.03, 0.0, 0.0]], 0.015)
        twist = random.normal([[0.3, -0.5, 1.0], [0.2, 0.2, 0.0], [0.0, 0.0, 0.05]], 0.04)
        noise = random.normal(0.0, 1e-4, (2, len(along), 3))
        positions = np.array([0.55, 0.2, 0.25]) + bumps @ shape + noise[0]
        demos.append(demonstration(seconds, positions, bumps @ twist + noise[1]))
    return demos


def perform(skill: Skill, start: Pose, goal: Pose | None = None) -> Array:
    """The poses (samples, 7) that `Motion` gives from `start` until it is done."""
    motion, poses = skill.start(start, goal), [start]
    while not motion.done:
        poses.append(motion.step(STEP).pose)
        if len(poses) * STEP > MOTION_TIMEOUT:
            raise RuntimeError(f"The motion has not ended after {MOTION_TIMEOUT} s.")
    return np.array([[*pose.position, *pose.quaternion] for pose in poses])
