"""Plots of a skill: its demonstrations against its reproductions, and its stiffness."""

from collections.abc import Sequence

import numpy as np

from sdsrm_core.arrays import Array
from sdsrm_core.demos.demonstration import Demonstration, stiffnesses_of
from sdsrm_core.demos.stiffness import HALVES
from sdsrm_core.dynamics.curves import interpolate
from sdsrm_core.motion.geometry.transit import arc_lengths
from sdsrm_core.report.drawing import COLOURS, INK, add_3d_axes, new_figure, to_svg
from sdsrm_core.sim.trajectory import Trajectory

_ELLIPSOIDS = 9  # along the path. More would overlap.
_DEMONSTRATION_STYLE = {"linewidth": 4.0, "alpha": 0.35, "solid_capstyle": "round"}
_PANELS = ("x (m)", "y (m)", "z (m)", "speed (m/s)", "qx", "qy", "qz", "qw")

Pairs = Sequence[tuple[Demonstration, Trajectory]]


def plot_paths(pairs: Pairs, colours: Sequence[str] = COLOURS) -> bytes:
    """Each demonstration and the reproduction from its start, in space and from above."""
    with new_figure(10, 4.4) as figure:
        points = np.vstack(
            [path for demo, replay in pairs for path in (demo.positions, replay.poses[:, :3])]
        )
        space = add_3d_axes(figure, 121, points, "In space")
        above = figure.add_subplot(122, title="From above", xlabel="x (m)", ylabel="y (m)")
        above.set_aspect("equal", adjustable="datalim")
        for axes, width in ((space, 3), (above, 2)):
            for (demo, replay), colour in zip(pairs, colours, strict=False):
                axes.plot(*demo.positions.T[:width], color=colour, **_DEMONSTRATION_STYLE)
                axes.plot(*replay.poses.T[:width], color=colour, marker="o", markevery=[0])
            goals = np.unique([replay.poses[-1, :width] for _, replay in pairs], axis=0)
            axes.plot(*goals.T, "*", color=INK, markersize=12)
        return to_svg(figure)


def plot_work(replay: Trajectory, work: Sequence[tuple[float, float]]) -> bytes:
    """A path with its `work`, given in metres along it, and the height along the same metres."""
    path, arc = replay.poses[:, :3], arc_lengths(replay.poses)
    with new_figure(10, 4.0) as figure:
        space = add_3d_axes(figure, 121, path, "In space")
        side = figure.add_subplot(122, xlabel="along the path (m)", ylabel="z (m)")
        for axes, columns in ((space, path.T), (side, np.array([arc, path[:, 2]]))):
            axes.plot(*columns, color=COLOURS[0], marker="o", markevery=[0])
            for begin, end in work:
                along = np.concatenate([[begin], arc[(arc > begin) & (arc < end)], [end]])
                axes.plot(*interpolate(along, arc, columns.T).T, color=COLOURS[1], linewidth=4.0)
        return to_svg(figure)


def plot_over_time(pairs: Pairs) -> bytes:
    """Position, speed and quaternion of each demonstration and its reproduction."""
    with new_figure(10, 4.2) as figure:
        panels = figure.subplots(2, 4, sharex=True).ravel()
        goal = pairs[0][1].poses[-1, 3:]
        for (demo, replay), colour in zip(pairs, COLOURS, strict=False):
            shown = _curves(demo.times, np.hstack([demo.positions, demo.quaternions]), goal)
            curves = zip(panels, shown, _curves(replay.times, replay.poses, goal), strict=True)
            for axes, demonstrated, reproduced in curves:
                axes.plot(
                    demo.times - demo.times[0], demonstrated, color=colour, **_DEMONSTRATION_STYLE
                )
                axes.plot(replay.times, reproduced, color=colour)
        for index, (axes, title) in enumerate(zip(panels, _PANELS, strict=True)):
            axes.set(title=title, xlabel="time (s)" if index >= 4 else "")
        return to_svg(figure)


def plot_stiffness(demo: Demonstration, motion: Trajectory) -> bytes:
    """Both stiffness matrices as ellipsoids along the path, and their eigenvalues over time.

    What `demo` has recorded is drawn as wire frames and thick lines.
    """
    path, recorded = motion.poses[:, :3], stiffnesses_of(demo)
    radius = min(0.4 * arc_lengths(path)[-1] / _ELLIPSOIDS, 0.1 * np.ptp(path, axis=0).max())
    radius = max(radius, 0.005)
    with new_figure(10, 6.2) as figure:
        grid = figure.add_gridspec(2, 2, height_ratios=(2.4, 1))
        for column, (half, colour) in enumerate(zip(HALVES, COLOURS, strict=False)):
            matrices = getattr(motion, half.name)
            maximum = np.linalg.eigvalsh(np.vstack([matrices, recorded.get(half, matrices)])).max()
            space = add_3d_axes(figure, grid[0, column], path, half.words.capitalize(), radius)
            space.plot(*path.T, color=INK, linewidth=0.8)
            axes = figure.add_subplot(grid[1, column], xlabel="time (s)")
            axes.set(ylabel=f"eigenvalues ({half.unit})", ylim=(0.0, 1.08 * maximum))
            axes.plot(motion.times, np.linalg.eigvalsh(matrices), color=colour)
            for surface in _ellipsoids(path, matrices * radius / maximum):
                space.plot_surface(
                    *surface, color=colour, linewidth=0, antialiased=False, rasterized=True
                )
            if half in recorded:
                eigenvalues = np.linalg.eigvalsh(recorded[half])
                axes.plot(demo.times, eigenvalues, color=INK, **_DEMONSTRATION_STYLE)
                for surface in _ellipsoids(demo.positions, recorded[half] * radius / maximum):
                    space.plot_wireframe(*surface, color=INK, linewidth=0.3, rstride=3, cstride=3)
        return to_svg(figure)


def _curves(times: Array, poses: Array, goal: Array) -> list[Array]:
    """The curves of the eight panels, with the quaternion's sign that ends at `goal`."""
    speeds = np.linalg.norm(np.gradient(poses[:, :3], times, axis=0), axis=1)
    quaternions = poses[:, 3:] * np.copysign(1.0, poses[-1, 3:] @ goal)
    return [*poses.T[:3], speeds, *quaternions.T]


def _ellipsoids(path: Array, matrices: Array) -> list[Array]:
    """Surfaces (3, rows, columns) at even steps along `path`, with `matrices` as their axes."""
    around, down = np.meshgrid(np.linspace(0, 2 * np.pi, 25), np.linspace(0, np.pi, 13))
    sphere = np.stack(
        [np.cos(around) * np.sin(down), np.sin(around) * np.sin(down), np.cos(down)], -1
    )
    lengths = arc_lengths(path)
    stops = np.searchsorted(lengths, np.linspace(0.0, lengths[-1], _ELLIPSOIDS)[:-1])
    return [np.moveaxis(path[row] + sphere @ matrices[row], -1, 0) for row in (*stops, -1)]
