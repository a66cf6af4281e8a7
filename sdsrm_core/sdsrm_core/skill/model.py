"""The four systems of a skill, on one shared progress."""

import numpy as np

from sdsrm_core.arrays import Array
from sdsrm_core.demos.demonstration import Demonstration
from sdsrm_core.dynamics.alignment import Alignment
from sdsrm_core.dynamics.blend import BlendMap
from sdsrm_core.dynamics.chart import Chart
from sdsrm_core.dynamics.curves import bend_to_origin, interpolate, phases
from sdsrm_core.dynamics.gmr import GmrMap
from sdsrm_core.dynamics.system import Map
from sdsrm_core.dynamics.weights import StartWeights
from sdsrm_core.errors import SdsrmError
from sdsrm_core.manifolds import SPD, Euclidean, UnitQuaternion
from sdsrm_core.manifolds.quaternion import continuous_signs
from sdsrm_core.motion.course import LARGEST_TURN, Course
from sdsrm_core.pose import LEVER, Pose
from sdsrm_core.skill import stiffness
from sdsrm_core.skill.options import Options

# In metres, half angles and logarithms of stiffness.
_POSITION_TOLERANCE, _ORIENTATION_TOLERANCE, _STIFFNESS_TOLERANCE = 1e-4, 3e-4, 1e-2
# Above the benchmark's, because narrow components meet in corners that an arm must crawl through.
_GMR_REGULARISER = 1e-4
# In metres. An arm does not find a start again more exactly, so less must not choose the path.
_SAME_START = 1e-3
_NODES_PER_SECOND = 50
_FEWEST_NODES, _MOST_STIFFNESS_NODES = 100, 2000


class Model:
    """Position, orientation and both stiffnesses, fitted to cleaned demonstrations."""

    def __init__(self, demos: tuple[Demonstration, ...], options: Options) -> None:
        self._method = options.method
        self.goal = Pose(
            np.mean([demo.positions[-1] for demo in demos], axis=0),
            UnitQuaternion().mean([demo.quaternions[-1] for demo in demos]),
        )
        self._turns = Chart(UnitQuaternion(), self.goal.quaternion)
        positions = [bend_to_origin(demo.positions - self.goal.position) for demo in demos]
        turns = [bend_to_origin(self._turn_coordinates(demo)) for demo in demos]
        features = [_features(*pair) for pair in zip(positions, turns, strict=True)]
        self._alignment = Alignment(features, np.array([demo.duration for demo in demos]))
        self._weights = StartWeights(np.array([samples[0] for samples in features]), _SAME_START)

        places = Chart(Euclidean(3), np.zeros(3))
        self._position = self._fit(places, positions, self._alignment, _POSITION_TOLERANCE)
        self._orientation = self._fit(self._turns, turns, self._alignment, _ORIENTATION_TOLERANCE)

        self._softness = np.zeros((2, 2, 3, 3))
        if options.stiffness == "variable" and len(demos) > 1:
            linear = stiffness.position_deviations(_aligned(positions, self._alignment))
            quaternions = self._turns.points(_aligned(turns, self._alignment))
            angular = stiffness.orientation_deviations(quaternions)
            self._softness = np.stack(
                [
                    self._fit_softness(linear, options.max_linear_stiffness),
                    self._fit_softness(angular, options.max_angular_stiffness),
                ],
                axis=1,
            )

    def course(self, position: Array, quaternion: Array) -> Course:
        """The blend that suits a start, whose `position` is relative to the goal."""
        turns = self._turns.coordinates(np.array([quaternion, -quaternion]))
        candidates = _features(np.array([position, position]), turns)
        weights = self._weights(candidates[self._weights.nearest(candidates)])
        duration = self._alignment.duration(weights)
        progress = self._alignment.progress(weights, phases(_node_count(duration)))
        positions = self._position.shape(weights, progress)
        quaternions = self._turns.points(self._orientation.shape(weights, progress))
        rows = self._softness.reshape(len(self._softness), -1)
        softness = interpolate(progress, phases(len(rows)), rows).reshape(-1, 2, 3, 3)
        softness[-1] = 0.0
        return Course(np.hstack([positions, quaternions]), softness, duration)

    def _turn_coordinates(self, demo: Demonstration) -> Array:
        coordinates = self._turns.coordinates(continuous_signs(demo.quaternions, self._turns.goal))
        if 2.0 * np.linalg.norm(coordinates, axis=1).max() > LARGEST_TURN:
            raise SdsrmError(
                f"{demo.source}: turns more than {np.degrees(LARGEST_TURN):.0f} degrees away "
                "from its end. Teach it as two skills, each with a part of the turn."
            )
        return coordinates

    def _fit(
        self, chart: Chart, trajectories: list[Array], alignment: Alignment, tolerance: float
    ) -> Map:
        if self._method == "blend":
            return BlendMap(trajectories, alignment, tolerance)
        aligned = list(_aligned(trajectories, alignment))
        return GmrMap(chart, aligned, alignment.durations, _GMR_REGULARISER, with_progress=True)

    def _fit_softness(self, deviations: Array, maximum: float) -> Array:
        """Learn a stiffness system. It has one start, so its whole motion can be kept."""
        chart = Chart(SPD(3), maximum * np.eye(3))
        profile = [chart.coordinates(stiffness.stiffness_profile(deviations, maximum))]
        alone = np.ones(1)
        learned = self._fit(chart, profile, Alignment(profile, alone), _STIFFNESS_TOLERANCE)
        matrices = chart.points(learned.shape(alone, phases(deviations.shape[1])))
        return stiffness.softness(matrices, maximum)


def _features(positions: Array, turns: Array) -> Array:
    return np.hstack([positions, LEVER * turns])


def _node_count(duration: float) -> int:
    return max(round(duration * _NODES_PER_SECOND), _FEWEST_NODES)


def _aligned(trajectories: list[Array], alignment: Alignment) -> Array:
    """The trajectories (demonstrations, nodes, dimension) at even steps of the shared progress."""
    count = min(_node_count(float(alignment.durations.mean())), _MOST_STIFFNESS_NODES)
    pairs = zip(alignment.phases(phases(count)), trajectories, strict=True)
    return np.array([interpolate(phase, phases(len(rows)), rows) for phase, rows in pairs])
