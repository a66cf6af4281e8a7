"""The paper's two tasks in MuJoCo, with the C++ law and its own Pinocchio model in the loop."""

import pytest
from cpp_law import CppController, CppModel

from sdsrm_core.sim import joint_limits
from sdsrm_core.sim.tasks.drilling import run_drilling
from sdsrm_core.sim.tasks.plate import DRILLING
from sdsrm_core.sim.tasks.rack import STACKING
from sdsrm_core.sim.tasks.stacking import run_stacking


def model_holding(scene):
    """The model, told of what the arm holds as a user would tell it: a mass and its centre."""
    mass = sum(shape.mass for shape in scene.held)
    return CppModel(mass, sum(shape.mass * shape.pose.position for shape in scene.held) / mass)


@pytest.mark.parametrize(("run_task", "task"), [(run_stacking, STACKING), (run_drilling, DRILLING)])
def test_the_cpp_law_does_the_task_as_well_as_the_python_law(run_task, task):
    python = run_task()
    cpp = run_task(controller=CppController(joint_limits(), model=model_holding(task.scene)))
    for ours, theirs in zip(cpp.figures, python.figures, strict=True):
        print(f"{ours.case}: {ours.name}: {ours.shown(ours.value)}, {ours.shown(theirs.value)}")
    assert cpp.met
    for ours, theirs in zip(cpp.figures, python.figures, strict=True):
        slack = 0.05 * (theirs.limit or theirs.value)
        assert ours.value == pytest.approx(theirs.value, abs=slack), ours
    assert not any(run.dropped_commands for run in cpp.runs)
