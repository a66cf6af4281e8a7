"""From matrices and angles to quaternions."""

import math
import re
from collections.abc import Sequence
from typing import NoReturn

import numpy as np
from numpy.typing import NDArray
from scipy.spatial.transform import Rotation

from sdsrm_core.arrays import Array
from sdsrm_core.demos.readers.columns import Columns
from sdsrm_core.demos.readers.names import Name
from sdsrm_core.demos.readers.options import ANGLE_OPTION, ROTATION_OPTION, Options
from sdsrm_core.demos.readers.pose_names import ANGLE_UNIT, without_angle_unit
from sdsrm_core.demos.readers.track import Track
from sdsrm_core.errors import SdsrmError
from sdsrm_core.pose import QUATERNION_LENGTH_TOLERANCE

ORTHOGONALITY_TOLERANCE = 5e-3  # of R Rᵀ - I. It allows entries rounded to three decimals.
UNIT_LENGTH_TOLERANCE = 5e-3  # Rounded quaternions are within it, and other numbers hardly ever.
FULL_TURN = 2.0 * np.pi + 0.01  # rad, with a margin for rounding
# Universal Robots' poses have rotation vectors.
_ROTATION_VECTOR = re.compile(
    r"rot(?:ation)?_?vec|axis_?angle|angle_?axis|(?:actual|target)_tcp_pose"
)


def rigid_layouts(entries: Array) -> dict[str, tuple[Array, NDArray[np.bool_]]]:
    """Each way to read flat matrices (samples, 9, 12 or 16) as 4x4 ones, and which are poses."""
    rows = np.tile(np.eye(4), (len(entries), 1, 1))
    height, width = {9: (3, 3), 12: (3, 4), 16: (4, 4)}[entries.shape[1]]
    rows[:, :height, :width] = entries.reshape(-1, height, width)
    layouts = {"column-major": rows.transpose(0, 2, 1)} if height == 4 else {}
    layouts["row-major"] = rows
    return {name: (matrices, _is_rigid(matrices)) for name, matrices in layouts.items()}


def length_error(values: Array) -> float:
    """How far rows usually are from unit length."""
    errors = np.abs(np.linalg.norm(values, axis=1) - 1.0)
    errors = errors[np.isfinite(errors)]
    return float(np.median(errors)) if len(errors) else math.inf


def check_quaternions(track: Track, is_placed: bool) -> str:
    """Refuse a wrong sample, or say why the columns seem wrong. `is_placed`: they are named."""
    track.require_finite("position", track.positions)
    track.require_finite("orientation", track.quaternions)
    lengths = np.linalg.norm(track.quaternions, axis=1)
    wrong = np.abs(lengths - 1.0) > QUATERNION_LENGTH_TOLERANCE
    if not is_placed:
        poses = np.hstack([track.positions, track.quaternions])
        errors = [length_error(poses[:, first : first + 4]) for first in range(4)]
        if min(errors) < 1e-3 and errors[-1] > 10.0 * min(errors) + 1e-4:
            return "the unit quaternion is not in the last four columns"
    problem = f"the quaternion has length {lengths[wrong.argmax()]:.3g}, so it is not a rotation"
    if 0.0 < wrong.mean() <= 0.5:
        track.refuse(wrong.argmax(), f"{problem}. Correct or delete it.")
    return problem if wrong.any() else ""


def fill_from_matrices(track: Track, entries: Array, columns: Columns) -> str:
    """Set the orientations of `track` from flat matrices, and its positions if it has none.

    If no sample is such a matrix, the result says so.
    The row 0 0 0 1 shows whether 16 entries are "row-major" or "column-major". Only where the
    position is zero throughout do both fit, and then only Franka's name `O_T_EE` decides.
    """
    layouts, size = rigid_layouts(entries), entries.shape[1]
    fitting = [name for name, (_, fits) in layouts.items() if fits.all()]
    if not fitting:
        shape = {9: "rotation", 12: "pose: three rows of rotation and position"}.get(
            size, "pose: a finite rotation and position above the row 0 0 0 1"
        )
        fits = max((fits for _, fits in layouts.values()), key=np.count_nonzero)
        if not fits.any():
            return f"its rows of {size} numbers are not a {shape}"
        track.refuse(fits.argmin(), f"the {size} numbers are not a {shape}. Correct or delete it.")
    if len(fitting) > 1 and "o_t_ee" not in columns[0].name.key:
        raise SdsrmError(
            f"{track.source}: its matrices have no translation, so they may be row-major or "
            "column-major. Name column-major entries O_T_EE0 to O_T_EE15, or save quaternions."
        )
    layout = fitting[0]
    matrices = layouts[layout][0]
    if size == 9 and len(columns[0].array.shape) < 3 and columns[-1].name.axis not in ("22", "33"):
        track.warnings.append(
            f"{track.source}: its nine numbers are assumed to be a rotation matrix row by row. "
            "If they go column by column, reorder them in --orientation-from."
        )
    if not track.positions.shape[1]:
        track.positions = matrices[:, :3, 3].copy()
    track.quaternions = Rotation.from_matrix(matrices[:, :3, :3]).as_quat()
    sides = {9: "3x3", 12: "3x4", 16: "4x4"}[size]
    track.notes.append(
        f"read the {'poses' if size > 9 else 'orientations'} from {layout} {sides} matrices"
    )
    return ""


def fill_from_angles(track: Track, angles: Array, names: Sequence[Name], options: Options) -> None:
    """Set the orientations of `track` from three angles (samples, 3), which `names` call so."""
    track.require_finite("orientation", angles)
    plain = [without_angle_unit(name) for name in names]
    rotation = options.rotation or _named_rotation(plain[0].stem)
    if not rotation:
        _ask_for_rotation(track, angles, plain)
    are_radians = np.abs(angles).max() <= FULL_TURN and (
        rotation == "rotvec" or _must_be_radians(angles)
    )
    radians = in_radians(track, angles, names, options, are_radians)
    track.quaternions = _as_rotations(radians, plain, rotation).as_quat()
    track.notes.append(f"read the orientations as {rotation}")


def in_radians(
    track: Track, angles: Array, names: Sequence[Name], options: Options, are_radians: bool
) -> Array:
    """Convert by the stated unit or the given one. `are_radians` if they can be nothing else."""
    texts = [f"{name.key}_{name.unit.replace('°', 'deg')}" for name in names]
    stated = {match.lastgroup for text in texts if (match := ANGLE_UNIT.search(text))}
    stated |= {"deg" for name in names if "°" in name.text}
    if len(stated) > 1:
        raise SdsrmError(f"{track.source}: its angles are in mixed units. Convert them to one.")
    largest = float(np.abs(angles).max())
    if stated and options.angle_unit not in (None, *stated):
        track.unused["angle_unit"] = f"it states its angles in {min(map(str, stated))}"
    unit = next(iter(stated), None) or options.angle_unit or ("rad" if are_radians else None)
    if unit is None:
        track.ask(
            f"its angles reach {largest:.4g}, in no stated unit: give {ANGLE_OPTION}.",
            angle_unit="deg" if largest > FULL_TURN else "rad",
        )
    if unit == "rad" and largest > 4.0 * FULL_TURN:
        track.warnings.append(
            f"{track.source}: its angles reach {largest:.4g} rad. Check their unit."
        )
    if not largest < 1e6:
        track.refuse(np.abs(angles).max(axis=1).argmax(), f"an angle is {largest:.3g}. Correct it.")
    if unit == "deg":
        track.notes.append("converted the angles from deg to rad")
    return np.radians(angles) if unit == "deg" else angles


def roll_pitch_yaw_text(quaternion: Array) -> str:
    """In whole degrees. SciPy would warn where the pitch is a right angle."""
    rotation = Rotation.from_quat(quaternion).as_matrix()
    pitch = np.arctan2(-rotation[2, 0], np.hypot(rotation[0, 0], rotation[1, 0]))
    angles = (
        np.arctan2(rotation[2, 1], rotation[2, 2]),
        pitch,
        np.arctan2(rotation[1, 0], rotation[0, 0]),
    )
    return " ".join(str(round(np.degrees(angle))) for angle in angles) + " deg"


def are_kuka_angles(names: Sequence[Name]) -> bool:
    """KUKA's A, B and C turn about the moving z, y and x."""
    return [name.key.rpartition("_")[2] for name in names] == ["a", "b", "c"]


def _as_rotations(radians: Array, names: Sequence[Name], rotation: str) -> Rotation:
    """Columns that name their axes may come in any order."""
    sequence = "xyz" if rotation in ("rpy", "rotvec") else rotation
    axes = "".join(name.axis for name in names)
    if sorted(axes) == sorted(sequence.lower()) == list("xyz"):
        radians = radians[:, [axes.index(axis) for axis in sequence.lower()]]
    if rotation == "rotvec":
        return Rotation.from_rotvec(radians)
    return Rotation.from_euler(sequence, radians)


def _ask_for_rotation(track: Track, angles: Array, names: Sequence[Name]) -> NoReturn:
    """Suggest the kind by which the tool does not jump, and points most nearly down."""
    kinds = ["rpy", "ZYX"] if "euler" in names[0].stem else ["rotvec", "rpy", "ZYX"]
    radians = np.radians(angles.clip(-1e6, 1e6)) if np.abs(angles).max() > FULL_TURN else angles
    readings = {kind: _as_rotations(radians, names, kind) for kind in kinds}

    def implausibility(kind: str) -> tuple[bool, float]:
        rotations = readings[kind]
        jumps = (rotations[1:] * rotations[:-1].inv()).magnitude().max() > 1.0
        return bool(jumps), round(float(rotations.as_matrix()[:, 2, 2].mean()), 6)

    # With the tool straight down and not turned, the readings agree and would tell nothing.
    sample = int((readings[kinds[0]] * readings[kinds[1]].inv()).magnitude().argmax())
    shown = [f"{roll_pitch_yaw_text(readings[kind].as_quat()[sample])} as {kind}" for kind in kinds]
    track.ask(
        f"does not say what its three angles mean: give {ROTATION_OPTION}. At sample {sample + 1}, "
        f"the tool has the roll, pitch and yaw {', '.join(shown)}.",
        rotation="ZYX" if are_kuka_angles(names) else min(kinds, key=implausibility),
    )


def _named_rotation(stem: str) -> str:
    return "rotvec" if _ROTATION_VECTOR.search(stem) else "rpy" if "rpy" in stem.split("_") else ""


def _must_be_radians(angles: Array) -> bool:
    """Small degrees look like radians, but they do not rest at pi or wrap around by two pi."""
    rests = np.abs(np.median(np.abs(angles), axis=0) - np.pi) < 0.005
    wraps = np.abs(np.abs(np.diff(angles, axis=0)) - 2.0 * np.pi) < 0.1
    return bool(rests.any() or wraps.any() or not angles.any())


def _is_rigid(matrices: Array) -> NDArray[np.bool_]:
    rotations = matrices[:, :3, :3]
    skew = np.abs(rotations @ rotations.transpose(0, 2, 1) - np.eye(3)).max(axis=(1, 2))
    # A program that fills in a matrix of zeros often leaves out the 1 of the last row.
    corner = np.minimum(np.abs(matrices[:, 3, 3]), np.abs(matrices[:, 3, 3] - 1.0))
    bottom = np.maximum(np.abs(matrices[:, 3, :3]).max(axis=1), corner)
    return (skew < ORTHOGONALITY_TOLERANCE) & (bottom < 1e-6) & (np.linalg.det(rotations) > 0.0)
