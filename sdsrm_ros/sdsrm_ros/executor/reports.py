"""What the caller of ExecuteSkill is told."""

import math

from sdsrm_msgs.action import ExecuteSkill
from sdsrm_ros.conversions import stamped
from sdsrm_ros.executor.run import Run


def feedback_of(run: Run) -> ExecuteSkill.Feedback:
    goal, measured = run.goal, run.measured
    return ExecuteSkill.Feedback(
        progress=float(run.setpoint.progress),
        goal=stamped(goal, run.base_frame),
        position_error=measured.distance_to(goal),
        orientation_error=measured.angle_to(goal),
        waiting=bool(run.waiting),
    )


def result_of(run: Run) -> ExecuteSkill.Result:
    ending = run.ending
    distance, angle = run.measured.distance_to(run.goal), run.measured.angle_to(run.goal)
    return ExecuteSkill.Result(
        success=ending.outcome == ExecuteSkill.Result.ARRIVED,
        message=(
            f"{ending.reason} The tool is {1000 * distance:.1f} mm and "
            f"{math.degrees(angle):.1f} degrees from the goal."
        ),
        outcome=ending.outcome,
        position_error=distance,
        orientation_error=angle,
    )


def result_without_run(outcome: int, message: str) -> ExecuteSkill.Result:
    return ExecuteSkill.Result(
        message=message, outcome=outcome, position_error=math.nan, orientation_error=math.nan
    )
