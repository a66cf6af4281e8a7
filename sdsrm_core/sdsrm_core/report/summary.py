"""Summaries of skills, jobs and recordings. Programs read them as JSON, so their keys must stay."""

import math
from collections.abc import Callable
from typing import Any

from sdsrm_core.demos.demonstration import Demonstration
from sdsrm_core.job import Job, Step
from sdsrm_core.pose import Pose, pose_values
from sdsrm_core.report.text import pose_text
from sdsrm_core.skill.skill import Skill

Summary = dict[str, Any]


def summarise(skill: Skill) -> Summary:
    return {
        "method": skill.method,
        "stiffness": skill.stiffness,
        "max_linear_stiffness": skill.max_linear_stiffness,
        "max_angular_stiffness": skill.max_angular_stiffness,
        "min_linear_stiffness": skill.min_linear_stiffness,
        "min_angular_stiffness": skill.min_angular_stiffness,
        "approach": skill.approach,
        "departure": skill.departure,
        "work": [list(stretch) for stretch in skill.work],
        "base_frame": skill.base_frame,
        "tool_frame": skill.tool_frame,
        "duration": skill.duration,
        "goal": _pose_fields(skill.goal),
        "demonstrations": summarise_demonstrations(skill),
        "warnings": list(skill.warnings),
    }


def summarise_demonstrations(skill: Skill) -> list[Summary]:
    """Each cleaned demonstration, with the mean errors of its replay in metres and radians."""
    return [
        _demonstration_fields(demo, position_error=float(distance), orientation_error=float(angle))
        for demo, (distance, angle) in zip(skill.demonstrations, skill.replay_errors(), strict=True)
    ]


def summarise_recording(demo: Demonstration) -> Summary:
    ends = {"start": pose_values(demo.pose(0)), "end": pose_values(demo.pose(-1))}
    return _demonstration_fields(
        demo, base_frame=demo.base_frame, tool_frame=demo.tool_frame, **ends
    )


def facts(skill: Skill, show_pose: Callable[[Pose], str] = pose_text) -> list[tuple[str, str]]:
    """Pairs of a heading and a value."""
    linear = _range_text(skill.min_linear_stiffness, skill.max_linear_stiffness)
    angular = _range_text(skill.min_angular_stiffness, skill.max_angular_stiffness)
    return [
        ("Method", skill.method),
        ("Stiffness", f"{skill.stiffness}, {linear} N/m and {angular} Nm/rad"),
        ("Base frame", skill.base_frame or "not stated"),
        ("Tool frame", skill.tool_frame or "not stated"),
        ("Duration", f"{skill.duration:.2f} s"),
        ("Work", work_text(skill)),
        ("Default start", show_pose(skill.demonstrations[0].pose(0))),
        ("Goal", show_pose(skill.goal)),
    ]


def work_text(skill: Skill) -> str:
    """The stretches that a new start or goal leaves as they are."""
    stretches = (f"{100 * begin:.0f} to {100 * end:.0f}" for begin, end in skill.work)
    return f"{' and '.join(stretches)} cm along the path"


def replay_error_text(demo: Summary) -> str:
    """Its fit, in millimetres and degrees."""
    return f"{1e3 * demo['position_error']:.1f} mm, {math.degrees(demo['orientation_error']):.1f}°"


def summarise_job(job: Job) -> Summary:
    return {"steps": [{"kind": step.KEY, **_step_fields(step)} for step in job.steps]}


def step_rows(job: Job) -> list[tuple[str, str]]:
    """Each step's name, and what it does."""
    return [(step.name, step.describe()) for step in job.steps]


def _demonstration_fields(demo: Demonstration, **others: Any) -> Summary:
    size = {"samples": len(demo.times), "duration": demo.duration}
    return {"source": demo.source, **size, **others, "notes": list(demo.notes)}


def _pose_fields(pose: Pose) -> Summary:
    return {"position": pose.position.tolist(), "quaternion": pose.quaternion.tolist()}


def _step_fields(step: Step) -> Summary:
    converters: dict[type, Callable[[Any], Any]] = {Skill: summarise, Pose: _pose_fields}
    return {
        name: converters[type(value)](value) if type(value) in converters else value
        for name, value in vars(step).items()
    }


def _range_text(minimum: float, maximum: float) -> str:
    return " to ".join(dict.fromkeys([f"{minimum:.0f}", f"{maximum:.0f}"]))
