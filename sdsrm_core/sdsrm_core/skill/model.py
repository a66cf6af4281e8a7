"""The four systems of a skill, on one shared progress."""

import numpy as np

from sdsrm_core.arrays import Array
from sdsrm_core.demos.demonstration import Demonstration
from sdsrm_core.dynamics.alignment import Alignment
from sdsrm_core.dynamics.blend import BlendMap
from sdsrm_core.dynamics.chart import Chart
from sdsrm_core.dynamics.curves import interpolate, phases
from sdsrm_core.dynamics.gmr import GmrMap
from sdsrm_core.dynamics.map import Map
from sdsrm_core.dynamics.weights import StartWeights
from sdsrm_core.errors import SdsrmError
from sdsrm_core.manifolds import SPD, Euclidean, UnitQuaternion
from sdsrm_core.manifolds.quaternion import continuous_signs
from sdsrm_core.motion.geometry.nominal import NominalPath, node_count
from sdsrm_core.motion.geometry.offset import MAX_ROTATION
from sdsrm_core.motion.geometry.offset_weights import led_to
from sdsrm_core.motion.geometry.placement import Placement
from sdsrm_core.pose import LEVER, Pose
from sdsrm_core.skill import stiffness
from sdsrm_core.skill.options import TrainingOptions

# The RMS errors that the splines may have.
_POSITION_TOLERANCE = 1e-4  # m: an arm's repeatability
_ORIENTATION_TOLERANCE = 3e-4  # rad, as a half angle
_STIFFNESS_TOLERANCE = 1e-2  # in the logarithm of the stiffness, so 1%
# Above the benchmark's, because narrow components meet in corners that an arm must crawl through.
_GMR_REGULARISER = 1e-4
_SAME_START = 1e-3  # m. Starts that differ by less are the same, and must not choose the path.
_MAX_FITTED_NODES = 2000  # bounds the training time of a long skill


class SkillModel:
    """Position, orientation and both stiffnesses, fitted to cleaned demonstrations.

    Its poses are seven numbers, with the position relative to `goal`.

    Attributes:
        shown_starts: (demonstrations, 7).
        lowest_shown: The minimum height of the demonstrations, in the base frame.
    """

    def __init__(self, demos: tuple[Demonstration, ...], options: TrainingOptions) -> None:
        self.method = options.method
        self.goal = Pose(
            np.mean([demo.positions[-1] for demo in demos], axis=0),
            UnitQuaternion().mean([demo.quaternions[-1] for demo in demos]),
        )
        self.lowest_shown = min(float(demo.positions[:, 2].min()) for demo in demos)
        self._chart = Chart(UnitQuaternion(), self.goal.quaternion)
        self.declared_work = options.declared_work
        takes = [self._ending_at_goal(demo) for demo in demos]
        self._positions: list[Array] = [poses[:, :3] - self.goal.position for poses in takes]
        self._rotations = [
            self._rotation_coordinates(poses[:, 3:], demo.source)
            for poses, demo in zip(takes, demos, strict=True)
        ]
        features = [_features(*pair) for pair in zip(self._positions, self._rotations, strict=True)]
        self.alignment = Alignment(features, np.array([demo.duration for demo in demos]))
        self._start_features = np.array([samples[0] for samples in features])
        self._weights = StartWeights(self._start_features, _SAME_START)
        self.shown_starts = self.mean_start(np.eye(len(demos)))
        self._maps = {self.method: self._fit_pose(self.method)}
        varies = options.stiffness == "variable" and len(demos) > 1
        self._deficits = self._fit_stiffnesses(options) if varies else np.zeros((2, 2, 3, 3))

    def novelty(self, start: Array) -> float:
        """How far `start` is from the nearest shown start, in metres, with rotations as arcs."""
        return self._weights.distance(self._start_feature(start))

    def weights(self, start: Array) -> tuple[Array, Array]:
        """How much each demonstration counts for the path from `start`, and for where it begins."""
        feature = self._start_feature(start)
        return self._weights(feature), self._weights.interpolating(feature)

    def mean_start(self, weights: Array) -> Array:
        """The mean (..., 7) of the shown starts with `weights` (..., demonstrations)."""
        position, rotation = np.split(weights @ self._start_features, 2, axis=-1)
        return np.concatenate([position, self._chart.points(rotation / LEVER)], axis=-1)

    def poses(self, weights: Array, progress: Array, method: str) -> Array:
        """The poses (count, 7) of the map `method` at `progress` (count,), from 0 to 1."""
        if method not in self._maps:
            self._maps[method] = self._fit_pose(method)
        positions, rotations = (each.shape(weights, progress) for each in self._maps[method])
        return np.hstack([positions, self._chart.points(rotations)])

    def stiffness_deficits(self, progress: Array) -> Array:
        """K_max - K (count, 2, 3, 3) at `progress` (count,). The last is the goal's, so zero."""
        rows = self._deficits.reshape(len(self._deficits), -1)
        deficits = interpolate(progress, phases(len(rows)), rows).reshape(-1, 2, 3, 3)
        deficits[-1] = 0.0
        return deficits

    def aligned_takes(self) -> tuple[Array, Array]:
        """Positions and rotation vectors (demonstrations, nodes, 3) at even steps of progress."""
        nodes = node_count(float(self.alignment.durations.max()))
        half_rotations = _aligned(self._rotations, self.alignment, nodes)
        return _aligned(self._positions, self.alignment, nodes), 2.0 * half_rotations

    def _ending_at_goal(self, demo: Demonstration) -> Array:
        """Its poses (samples, 7), led to the common goal as a run would be, so its work is kept."""
        quaternions = continuous_signs(demo.quaternions, self.goal.quaternion)
        poses = np.hstack([demo.positions - demo.positions[-1], quaternions])
        nominal = NominalPath.taught(poses, np.empty(0), demo.duration, self.declared_work)
        return led_to(nominal, Placement(demo.pose(-1), self.goal))[1]

    def _start_feature(self, start: Array) -> Array:
        """The features of `start`, with the quaternion's sign that is nearer to a shown start."""
        rotations = self._chart.coordinates(np.array([start[3:], -start[3:]]))
        candidates = _features(np.array([start[:3], start[:3]]), rotations)
        return candidates[self._weights.nearest(candidates)]

    def _rotation_coordinates(self, quaternions: Array, source: str) -> Array:
        coordinates = self._chart.coordinates(quaternions)
        if 2.0 * np.linalg.norm(coordinates, axis=1).max() > MAX_ROTATION:
            raise SdsrmError(
                f"{source}: turns more than {np.degrees(MAX_ROTATION):.0f} degrees away "
                "from its end. Teach it as two skills, each with a part of the turn."
            )
        return coordinates

    def _fit_pose(self, method: str) -> tuple[Map, Map]:
        flat = Chart(Euclidean(3), np.zeros(3))
        return (
            _fit(method, flat, self._positions, self.alignment, _POSITION_TOLERANCE),
            _fit(method, self._chart, self._rotations, self.alignment, _ORIENTATION_TOLERANCE),
        )

    def _fit_stiffnesses(self, options: TrainingOptions) -> Array:
        """K_max - K (nodes, 2, 3, 3), at even steps of progress."""
        linear = stiffness.position_deviations(_aligned(self._positions, self.alignment))
        quaternions = self._chart.points(_aligned(self._rotations, self.alignment))
        angular = stiffness.orientation_deviations(quaternions)
        return np.stack(
            [
                _fit_deficit(self.method, linear, options.max_linear_stiffness),
                _fit_deficit(self.method, angular, options.max_angular_stiffness),
            ],
            axis=1,
        )


def _fit(
    method: str, chart: Chart, trajectories: list[Array], alignment: Alignment, tolerance: float
) -> Map:
    if method == "blend":
        return BlendMap(trajectories, alignment, tolerance)
    aligned = list(_aligned(trajectories, alignment))
    return GmrMap(chart, aligned, alignment.durations, _GMR_REGULARISER, with_progress=True)


def _fit_deficit(method: str, deviations: Array, maximum: float) -> Array:
    """Learn a stiffness system. It has one start, so its whole motion can be kept."""
    chart = Chart(SPD(3), maximum * np.eye(3))
    profile = [chart.components(stiffness.stiffness_tangents(deviations, maximum))]
    alone = np.ones(1)
    learned = _fit(method, chart, profile, Alignment(profile, alone), _STIFFNESS_TOLERANCE)
    tangents = chart.tangents(learned.shape(alone, phases(deviations.shape[1])))
    return stiffness.deficits(tangents, maximum)


def _features(positions: Array, rotations: Array) -> Array:
    return np.hstack([positions, LEVER * rotations])


def _aligned(trajectories: list[Array], alignment: Alignment, nodes: int | None = None) -> Array:
    """The trajectories (demonstrations, nodes, dimension) at even steps of the shared progress."""
    nodes = nodes or min(node_count(float(alignment.durations.mean())), _MAX_FITTED_NODES)
    pairs = zip(alignment.phases(phases(nodes)), trajectories, strict=True)
    return np.array([interpolate(phase, phases(len(rows)), rows) for phase, rows in pairs])
