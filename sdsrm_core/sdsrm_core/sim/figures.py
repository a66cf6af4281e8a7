"""The measured results of a run, and what went wrong in it."""

import math
from typing import NamedTuple

from sdsrm_core.sim import panda
from sdsrm_core.sim.run import RunLog
from sdsrm_core.skill.skill import Skill

ARRIVAL_DISTANCE = 5.0  # mm: the executor's default position tolerance
ARRIVAL_ANGLE = 1.0  # degrees: a tilt that moves a point 30 cm away by as much


class Figure(NamedTuple):
    """Something that was measured in the run `case`, and the `limit` that it should not pass."""

    case: str
    name: str
    value: float
    unit: str = ""
    limit: float | None = None

    @property
    def met(self) -> bool:
        return self.limit is None or self.value <= self.limit

    def shown(self, number: float) -> str:
        """`number`, which is the value or the limit, with its unit."""
        digits = f"{number:.0f}" if number >= 100 else f"{round(number, 2):.3g}"
        return f"{digits}{'' if self.unit in ('', '°') else ' '}{self.unit}"


def arrival_figures(
    case: str, name: str, distance: float, angle: float, limits: tuple[float, float] | None = None
) -> list[Figure]:
    """The figures for ending `distance` metres and `angle` radians from a goal.

    `limits` are in millimetres and degrees.
    """
    millimetres, degrees = limits or (ARRIVAL_DISTANCE, ARRIVAL_ANGLE)
    return [
        Figure(case, f"{name}, position", 1e3 * distance, "mm", millimetres),
        Figure(case, f"{name}, orientation", math.degrees(angle), "°", degrees),
    ]


def safety_figures(run: RunLog) -> list[Figure]:
    """How many strikes and reflexes there were, of which there must be none."""
    return [
        Figure(run.clip.title, "Strikes", len(run.strikes), limit=0),
        Figure(run.clip.title, "Reflexes", len(run.reflexes), limit=0),
    ]


def tracking_figures(run: RunLog) -> list[Figure]:
    """How closely the arm followed, and how far from the goal it ended."""
    case, moving = run.clip.title, run.moving
    angle_rms = math.sqrt((run.orientation_errors[moving] ** 2).mean())
    return [
        Figure(case, "Tracking error, RMS", 1e3 * run.tracking_rms, "mm"),
        Figure(case, "Tracking error, largest", 1e3 * run.position_errors[moving].max(), "mm"),
        Figure(case, "Orientation error, RMS", math.degrees(angle_rms), "°"),
        Figure(
            case, "Distance from the goal at the end", 1e3 * run.end.distance_to(run.goal), "mm"
        ),
        Figure(
            case, "Angle from the goal at the end", math.degrees(run.end.angle_to(run.goal)), "°"
        ),
    ]


def frame_warnings(*skills: Skill) -> list[str]:
    """A sentence for each frame of the `skills` that is known, and is not the simulated Panda's."""
    return [
        f"The skill's frame {theirs} is simulated as {ours}."
        for skill in skills
        for theirs, ours in (
            (skill.base_frame, panda.BASE_FRAME),
            (skill.tool_frame, panda.TOOL_FRAME),
        )
        if theirs not in ("", ours)
    ]


def problems(run: RunLog) -> list[str]:
    """What went wrong in a run, in sentences."""
    found = [
        f"{first} struck {second} at {time:.2f} s." for (first, second), time in run.strikes.items()
    ]
    found += [
        f"A real arm would have stopped by reflex at {time:.2f} s: {cause}."
        for cause, time in run.reflexes.items()
    ]
    if run.dropped_commands:
        found.append(
            f"The controller dropped {run.dropped_commands} commands, "
            f"the last because {run.last_drop_reason}."
        )
    distance, angle = 1e3 * run.end.distance_to(run.goal), math.degrees(run.end.angle_to(run.goal))
    causes = "The path may leave the arm's reach or meet a joint limit, or friction may stop it."
    if run.fault:
        found.append(run.fault)
    elif run.arrival is None:
        found.append(f"The arm got stuck at {run.setpoints.progress[-1]:.0%} of the way. {causes}")
    elif distance > 2 * ARRIVAL_DISTANCE or angle > 2 * ARRIVAL_ANGLE:
        found.append(f"The arm ended {distance:.0f} mm and {angle:.1f}° from the goal. {causes}")
    return found
