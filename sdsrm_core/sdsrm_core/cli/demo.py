"""sdsrm demo."""

from argparse import ArgumentParser, Namespace
from collections.abc import Callable
from pathlib import Path

from sdsrm_core.cli.console import Console
from sdsrm_core.cli.simulation import add_arm_arguments, add_video_argument, open_video
from sdsrm_core.cli.tables import write_run
from sdsrm_core.demos.demonstration import Demonstration
from sdsrm_core.demos.recording import RecordingWriter
from sdsrm_core.errors import SdsrmError, import_extra
from sdsrm_core.job import Job
from sdsrm_core.job.reading import SUFFIX
from sdsrm_core.report.pages import write_demo_report
from sdsrm_core.report.text import figure_rows
from sdsrm_core.sim.figures import problems
from sdsrm_core.sim.tasks.drilling import run_drilling
from sdsrm_core.sim.tasks.lesson import TaskResult
from sdsrm_core.sim.tasks.pick_and_place import run_pick_and_place
from sdsrm_core.sim.tasks.stacking import run_stacking

SUMMARY = "Teach the simulated Panda by hand, train, and perform a job and the paper's two tasks."

_TASKS: dict[str, Callable[..., TaskResult]] = {
    "pick-and-place": run_pick_and_place,
    "stacking": run_stacking,
    "drilling": run_drilling,
}


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("task", nargs="?", choices=tuple(_TASKS), help="default: all")
    parser.add_argument(
        "--out",
        type=Path,
        default=Path("out/demo"),
        metavar="DIR",
        help="for the report, the recordings, the skills and the runs (default: out/demo)",
    )
    add_arm_arguments(parser)
    add_video_argument(parser)


def run(arguments: Namespace, console: Console) -> int:
    import_extra("matplotlib", "report")
    names = [arguments.task] if arguments.task else list(_TASKS)
    for name in names:
        _make_folder(arguments.out / name / "recordings")
    video = open_video(arguments.video, [])

    results = []
    for name in names:
        console.say(name.capitalize())
        result = _TASKS[name](on_progress=console.progress, arm=arguments.arm, seed=arguments.seed)
        _save(result, arguments.out / name)
        console.table(figure_rows(result.figures))
        for log in result.runs:
            for problem in problems(log):
                console.warn(f"{log.clip.title}: {problem}")
        console.say()
        results.append(result)

    report = arguments.out / "report.html"
    console.progress("Drawing the report")
    write_demo_report(report, results)
    console.say(f"Wrote {report}. Open it in a browser to watch the arm.")
    if video:
        pairs = [(result.lesson.clips[0], result.runs[-1].clip) for result in results]
        video.write([clip for pair in pairs for clip in pair], console.progress)
        console.say(f"Wrote {arguments.video}")
    if all(result.met for result in results):
        return 0
    console.fail("A figure is past its limit.")
    return 1


def _make_folder(folder: Path) -> None:
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise SdsrmError(
            f"{folder}: cannot be created ({error.strerror}). Give --out a writable folder."
        ) from error


def _save(result: TaskResult, folder: Path) -> None:
    trained = result.lesson.trained
    job = trained if isinstance(trained, Job) else None
    trained.save(folder / f"{result.name}{SUFFIX if job else '.skill'}")
    for demo in result.lesson.recordings:
        _save_recording(demo, folder / "recordings" / f"{demo.source}.csv")
    for log in result.runs:
        name = log.clip.title.lower().replace(" ", "_")
        write_run(folder / f"{name}.csv", log, job)


def _save_recording(demo: Demonstration, path: Path) -> None:
    if path.is_file():  # It is from the last demo. Nothing else ever replaces a recording.
        path.unlink()
    widths = demo.gripper_width
    with RecordingWriter(path, demo.base_frame, demo.tool_frame, widths is not None) as writer:
        for index, time in enumerate(demo.times):
            writer.append(
                round(time, 6), demo.pose(index), None if widths is None else widths[index]
            )
