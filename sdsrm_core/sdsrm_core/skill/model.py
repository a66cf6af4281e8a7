"""The four systems of a skill, on one shared progress."""

from functools import partial
from typing import NamedTuple

import numpy as np

from sdsrm_core.arrays import Array
from sdsrm_core.demos.demonstration import Demonstration, stiffnesses_of
from sdsrm_core.demos.stiffness import ANGULAR, HALVES, LINEAR, Half
from sdsrm_core.dynamics.alignment import Alignment
from sdsrm_core.dynamics.blend import BlendMap
from sdsrm_core.dynamics.chart import Chart
from sdsrm_core.dynamics.curves import interpolate, phases
from sdsrm_core.dynamics.gmr import PAPER_COMPONENTS, GmrMap
from sdsrm_core.dynamics.map import Map
from sdsrm_core.dynamics.weights import StartWeights
from sdsrm_core.errors import SdsrmError
from sdsrm_core.manifolds import Euclidean, UnitQuaternion
from sdsrm_core.manifolds.quaternion import continuous_signs
from sdsrm_core.manifolds.spd import matrix_function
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
# The standard deviations, in m and in rad of half the angle, of a hand that means to repeat itself.
_TREMOR = {LINEAR: 0.002, ANGULAR: 0.005}
# The numbers of Gaussians that `gmr` tries in turn, where the paper's stray.
COMPONENTS = tuple(PAPER_COMPONENTS * factor for factor in (1, 2, 4, 8))
_RECORDED_TOLERANCE = 0.05  # the most that `gmr` may stray from a recorded stiffness: about 5%


class MapChoice(NamedTuple):
    """A `method`. For `gmr` also its Gaussians, and the `way` that it is fitted to, if only one."""

    method: str
    components: int = PAPER_COMPONENTS
    way: tuple[int, ...] = ()


class SkillModel:
    """Position, orientation and both stiffnesses, fitted to cleaned demonstrations.

    Its poses are seven numbers, with the position relative to `goal`.

    Attributes:
        shown_starts: (demonstrations, 7).
        lowest_shown: The minimum height of the demonstrations, in the base frame.
        stiffness: The profile of each half.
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
        self._maps = {MapChoice(self.method): self._fit_pose(MapChoice(self.method))}
        self.stiffness = {half: self._fit_stiffness(half, demos, options) for half in HALVES}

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

    def poses(self, weights: Array, progress: Array, choice: MapChoice) -> Array:
        """The poses (count, 7) of the chosen map at `progress` (count,), from 0 to 1."""
        if choice not in self._maps:
            self._maps[choice] = self._fit_pose(choice)
        weights = weights[list(choice.way)] if choice.way else weights
        positions, rotations = (each.shape(weights, progress) for each in self._maps[choice])
        return np.hstack([positions, self._chart.points(rotations)])

    def stiffness_deficits(self, progress: Array) -> Array:
        """K_max - K (count, 2, 3, 3) at `progress` (count,). The last is the goal's."""
        halves = [profile.deficits.reshape(-1, 9) for profile in self.stiffness.values()]
        wanted = np.append(progress[:-1], 1.0)
        rows = [interpolate(wanted, phases(len(each)), each) for each in halves]
        return np.stack(rows, axis=1).reshape(-1, 2, 3, 3)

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

    def _fit_pose(self, choice: MapChoice) -> tuple[Map, Map]:
        fit, flat = partial(_fit, choice, self.alignment), Chart(Euclidean(3), np.zeros(3))
        return (
            fit(flat, self._positions, _POSITION_TOLERANCE),
            fit(self._chart, self._rotations, _ORIENTATION_TOLERANCE),
        )

    def _fit_stiffness(
        self, half: Half, demos: tuple[Demonstration, ...], options: TrainingOptions
    ) -> stiffness.Profile:
        if half in stiffnesses_of(demos[0]):
            logarithms = [matrix_function(np.log, stiffnesses_of(demo)[half]) for demo in demos]
            aligned = _aligned([each.reshape(-1, 9) for each in logarithms], self.alignment)
            takes = matrix_function(np.exp, aligned.reshape(len(demos), -1, 3, 3))
            return stiffness.from_recordings(
                takes, partial(_learn_profile, self.method, COMPONENTS)
            )
        minimum, maximum = options.range_of(half)
        if options.stiffness == "constant" or len(demos) == 1:
            return stiffness.Profile.constant(maximum)
        if half is LINEAR:
            deviations = stiffness.position_deviations(_aligned(self._positions, self.alignment))
        else:
            quaternions = self._chart.points(_aligned(self._rotations, self.alignment))
            deviations = stiffness.orientation_deviations(quaternions)
        learn = partial(_learn_profile, self.method, COMPONENTS[:1])
        return stiffness.from_variability(deviations, minimum, maximum, _TREMOR[half], learn)


def _fit(
    choice: MapChoice, alignment: Alignment, chart: Chart, takes: list[Array], tolerance: float
) -> Map:
    if choice.method == "blend":
        return BlendMap(takes, alignment, tolerance)
    way = list(choice.way or range(len(takes)))
    aligned, durations = list(_aligned(takes, alignment)[way]), alignment.durations[way]
    # More Gaussians each cover less of the path, and must be allowed to be narrower.
    regulariser = _GMR_REGULARISER * (PAPER_COMPONENTS / choice.components) ** 2
    return GmrMap(chart, aligned, durations, regulariser, choice.components, with_progress=True)


def _learn_profile(method: str, components: tuple[int, ...], chart: Chart, shown: Array) -> Array:
    """A stiffness system has one start, so its whole motion can be kept in its place."""
    alone = np.ones(1)
    for count in components:
        choice, alignment = MapChoice(method, count), Alignment([shown], alone)
        learned = _fit(choice, alignment, chart, [shown], _STIFFNESS_TOLERANCE)
        motion = learned.shape(alone, phases(len(shown)))
        if method == "blend" or np.linalg.norm(motion - shown, axis=1).max() < _RECORDED_TOLERANCE:
            break
    return motion


def _features(positions: Array, rotations: Array) -> Array:
    return np.hstack([positions, LEVER * rotations])


def _aligned(trajectories: list[Array], alignment: Alignment, nodes: int | None = None) -> Array:
    """The trajectories (demonstrations, nodes, dimension) at even steps of the shared progress."""
    nodes = nodes or min(node_count(float(alignment.durations.mean())), _MAX_FITTED_NODES)
    pairs = zip(alignment.phases(phases(nodes)), trajectories, strict=True)
    return np.array([interpolate(phase, phases(len(rows)), rows) for phase, rows in pairs])
