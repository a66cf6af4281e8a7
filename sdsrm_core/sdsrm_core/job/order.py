"""What a list of steps must be like to be a job, and finding a step in it."""

import contextlib
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from sdsrm_core.errors import SdsrmError, require_choice
from sdsrm_core.job.steps import Grasp, MotionStep, Step
from sdsrm_core.typed import Text

MAX_STEPS = 200  # All are planned before the arm moves.
NAME = Text(r"\w[\w.-]{0,99}", "up to 100 letters, digits, _, - and '.'")


def check_steps(steps: Sequence[Step]) -> None:
    if not 0 < len(steps) <= MAX_STEPS or not all(isinstance(step, Step) for step in steps):
        raise SdsrmError(f"A job needs a list of 1 to {MAX_STEPS} steps.")
    for index, step in enumerate(steps):
        check_step(step, steps[:index])


def check_step(step: Step, earlier: Sequence[Step]) -> None:
    NAME.read("A step's name", step.name)
    if any(other.name == step.name for other in earlier):
        raise SdsrmError(f"Two steps are called {step.name!r}. Give each a name of its own.")
    step.check(carried_at(earlier, len(earlier)))


def carried_at(steps: Sequence[Step], index: int) -> Grasp | None:
    """The grasp whose object is in the hand when `steps[index]` begins."""
    carried = None
    for step in steps[:index]:
        carried = step.carried_after(carried)
    return carried


def first_of(kind: Any, steps: Iterable[Step]) -> Any:
    """The first of `steps` that is of `kind`, a class or a union of them, or None."""
    return next((step for step in steps if isinstance(step, kind)), None)


def index_of(steps: Sequence[Step], name: str) -> int:
    names = [step.name for step in steps]
    return names.index(require_choice("The step", name, names))


def motion_named(steps: Sequence[Step], name: str) -> MotionStep:
    """A step that can be given a goal."""
    motions = {step.name: step for step in steps if isinstance(step, MotionStep)}
    if not isinstance(name, str) or name not in motions:
        raise SdsrmError(
            f"No step that moves the arm is called {name!r:.60}. "
            f"Choose one of: {', '.join(motions) or 'none'}."
        )
    return motions[name]


@contextlib.contextmanager
def naming(step: Step) -> Iterator[None]:
    """Put the step's name before a refusal, which keeps its type and its attributes."""
    try:
        yield
    except SdsrmError as error:
        error.args = (f"Step {step.name!r}: {error}",)
        raise
