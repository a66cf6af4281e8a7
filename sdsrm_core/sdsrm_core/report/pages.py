"""The two reports: of the demo, and of one skill."""

import os
from collections.abc import Sequence

from sdsrm_core.errors import SdsrmError, import_extra
from sdsrm_core.files import PathLike
from sdsrm_core.job import Job
from sdsrm_core.pose import Pose
from sdsrm_core.report.animation import animation
from sdsrm_core.report.drawing import COLOURS
from sdsrm_core.report.figure_table import figure_table, verdict
from sdsrm_core.report.markup import Html, asset, joined, plot, table, tag, write_page
from sdsrm_core.report.run_plots import plot_tracking
from sdsrm_core.report.skill_plots import (
    Pairs,
    plot_over_time,
    plot_paths,
    plot_stiffness,
    plot_work,
)
from sdsrm_core.report.summary import facts, replay_error_text, step_rows, summarise_demonstrations
from sdsrm_core.report.text import pose_in_words, pose_text
from sdsrm_core.sim.arm import SimulatedArm
from sdsrm_core.sim.figures import Figure, frame_warnings, problems, tracking_figures
from sdsrm_core.sim.kinematics import starting_joints
from sdsrm_core.sim.performance import perform, planned
from sdsrm_core.sim.run import RunLog
from sdsrm_core.sim.tasks.lesson import TaskResult
from sdsrm_core.sim.trajectory import OnProgress, ignore_progress, roll_out
from sdsrm_core.skill.skill import Skill

_PLOT_STEP = 0.02  # s. A plot shows no finer detail.
_CAPTION = "Wide and pale: the demonstration. Thin: the skill, from the same start."
_PATH_CAPTION = "A dot is a start, and a star a goal."


def write_demo_report(path: PathLike, results: Sequence[TaskResult]) -> None:
    """Write how each task was taught, what was learned, and how the arm did."""
    lead = tag(
        "p",
        "A simulated Franka arm is taught by hand, learns pose and stiffness, and performs under "
        "torque control at 1 kHz, with friction, noise, delay and errors in its model.",
        class_="lead",
    )
    verdicts = (
        tag(
            "li",
            tag("a", result.name.capitalize(), href=f"#{result.name}"),
            ": ",
            verdict(result.figures),
        )
        for result in results
    )
    head = tag("ul", *verdicts, class_="verdicts"), lead
    sections = map(_task_section, results)
    write_page(path, "SDS-RM demo", *head, *sections, tag("script", asset("player.js")))


def write_skill_report(
    path: PathLike, name: str, skill: Skill, on_progress: OnProgress = ignore_progress
) -> None:
    """Write what the skill `name` has learned and, where that can be simulated, how it tracks."""
    import_extra("matplotlib", "report")
    start = skill.demonstrations[0].pose(0)
    try:
        joints = starting_joints(start, skill.start(start).planned_path())
        arm = SimulatedArm.imperfect(joints=joints)
        run = perform(arm, planned(skill, arm), on_progress=on_progress)
    except SdsrmError as error:
        tracking = joined([tag("h3", "Tracking"), tag("p", f"It was not simulated. {error}")])
    else:
        how = tag("p", "An imperfect Panda begins at the default start, with joints that suit.")
        warnings = _warnings(frame_warnings(skill) + problems(run))
        tracking = joined([_tracking([run], tracking_figures(run)), how, warnings])
    on_progress("Drawing the report", 0.0)
    section = tag("section", _warnings(skill.warnings), _learning(skill), tracking)
    write_page(path, os.path.basename(name), section)


def _task_section(result: TaskResult) -> Html:
    learned = result.lesson.trained
    return tag(
        "section",
        tag("h2", result.name.capitalize()),
        tag("p", result.summary),
        animation([*result.lesson.clips, *(run.clip for run in result.runs)]),
        _warnings([*learned.warnings, *(each for run in result.runs for each in problems(run))]),
        _tracking(result.runs, result.figures),
        _job(learned) if isinstance(learned, Job) else _learning(learned),
        id=result.name,
    )


def _pose(pose: Pose) -> Html:
    numbers = tag("small", "x y z qx qy qz qw: ", tag("code", pose_text(pose)))
    return joined([tag("div", pose_in_words(pose)), numbers])


def _warnings(messages: Sequence[str]) -> Html:
    items = (tag("li", message) for message in messages)
    return tag("ul", *items, class_="warnings") if messages else Html()


def _tracking(runs: Sequence[RunLog], figures: Sequence[Figure]) -> Html:
    caption = (
        "The measured pose of the simulated arm against its setpoint. That ends at the goal which "
        "the run was given, or else at the learned one."
    )
    legend = zip((run.clip.title for run in runs), COLOURS, strict=False)
    return joined(
        [
            tag("h3", "Figures"),
            figure_table(figures),
            tag("h3", "Tracking error"),
            plot(plot_tracking(runs), caption, legend),
        ]
    )


def _job(job: Job) -> Html:
    """Its steps, and the paths of all its skills in one picture."""
    skills = job.skills
    pairs = {name: _reproductions(skill) for name, skill in skills.items()}
    colours = [colour for own, colour in zip(pairs.values(), COLOURS, strict=False) for _ in own]
    paths = plot_paths([pair for own in pairs.values() for pair in own], colours)
    return joined(
        [
            tag("h3", "The job"),
            table((), step_rows(job), "facts"),
            _warnings([warning for skill in skills.values() for warning in skill.warnings]),
            tag("h3", "Demonstrations and reproduction"),
            plot(paths, f"{_CAPTION} {_PATH_CAPTION}", zip(skills, COLOURS, strict=False)),
        ]
    )


def _reproductions(skill: Skill) -> Pairs:
    """The first demonstrations, each with a run from its start."""
    starts = ((demo, demo.pose(0)) for demo in skill.demonstrations[: len(COLOURS)])
    return [(demo, roll_out(skill.start(start), start, dt=_PLOT_STEP)) for demo, start in starts]


def _learning(skill: Skill) -> Html:
    pairs, caption = _reproductions(skill), _CAPTION
    legend = list(zip((demo.source for demo, _ in pairs), COLOURS, strict=False))
    if len(pairs) < len(skill.demonstrations):
        caption += f" These are the first {len(pairs)} of {len(skill.demonstrations)}."
    rows = [
        (
            demo["source"],
            f"{demo['duration']:.2f} s",
            replay_error_text(demo),
            tag("ul", *(tag("li", note) for note in demo["notes"])),
        )
        for demo in summarise_demonstrations(skill)
    ]
    headings = ("Demonstration", "Duration", "Mean replay error", "Reading and cleaning")
    return joined(
        [
            tag("h3", "The skill"),
            table((), facts(skill, _pose), "facts"),
            tag("h3", "Demonstrations and reproduction"),
            plot(plot_paths(pairs), f"{caption} {_PATH_CAPTION}", legend),
            plot(plot_over_time(pairs), caption, legend),
            table(headings, rows, "demonstrations"),
            tag("h3", "Work and transit"),
            plot(
                plot_work(pairs[0][1], skill.work),
                "A new start or goal stretches only transit. If more of the path must keep its "
                "shape, train with a longer approach or departure.",
                zip(("transit", "work"), COLOURS, strict=False),
            ),
            tag("h3", "Stiffness ellipsoids"),
            plot(
                plot_stiffness(*pairs[0]),
                "Along the first reproduction. An ellipsoid is long where the arm is stiff, and "
                "the largest ball is the skill's maximum."
                + " The wire frames and the grey lines are as recorded."
                * (skill.stiffness == "recorded"),
            ),
        ]
    )
