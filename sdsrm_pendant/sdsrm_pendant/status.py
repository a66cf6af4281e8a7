"""The arm's state, in words."""

from typing import Any

from sdsrm_msgs.msg import ImpedanceState
from sdsrm_pendant import plain
from sdsrm_pendant.controls import Controls, PageRun
from sdsrm_pendant.watch import Watch
from sdsrm_ros import names


def status(watch: Watch, controls: Controls) -> dict[str, str]:
    """The page has a colour and a set of buttons for each `kind`."""
    kind, words = _kind_and_words(watch, controls)
    return {"kind": kind, "words": words}


def hand_status(watch: Watch) -> str:
    """Empty only if there has never been a hand, so that no button moves under a finger."""
    if hand := watch.hand.within():
        return "busy" if hand.busy else "ready"
    return "silent" if watch.hand.latest else ""


def run_view(run: PageRun | None) -> dict[str, Any] | None:
    if run is None:
        return None
    feedback = run.goal.feedback
    return {
        "skill": run.skill,
        "steerable": bool(feedback) and run.goal.name != names.MOVE_TO,
        "progress": round(feedback.progress, 2) if feedback else 0.0,
        "step": getattr(feedback, "step", ""),
        "goal": feedback and plain.pose(feedback.goal.pose),
    }


def _kind_and_words(watch: Watch, controls: Controls) -> tuple[str, str]:
    if watch.fault.text:
        return "fault", "The arm has stopped"
    if watch.mode is None:
        return "silent", "No state of the arm arrives"
    if controls.is_stopping:
        return "moving", "Stopping"
    if watch.recorder.name:
        return "recording", f"Recording {watch.recorder.name}"
    if controls.is_paused:
        return "moving", "Paused"
    if controls.current:
        return "moving", _run_words(controls.current)
    if watch.mode == ImpedanceState.GUIDING:
        return "free", "The arm is free"
    if watch.mode == ImpedanceState.TRACKING:
        return "moving", "The arm follows commands"
    return "holding", "The arm holds"


def _run_words(run: PageRun) -> str:
    feedback = run.goal.feedback
    if feedback is None:
        return "About to move"
    if feedback.waiting:
        return "Waiting, because something blocks the arm"
    if run.goal.name == names.MOVE_TO:
        return f"Going to the start of {run.skill}"
    if run.goal.name == names.RUN_JOB:
        return (
            f"Running {run.skill}: {feedback.step}, {feedback.step_number} of {feedback.step_count}"
        )
    return f"Running {run.skill}" if feedback.progress < 1.0 else f"At the goal of {run.skill}"
