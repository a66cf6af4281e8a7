"""Writing a motion as CSV."""

import numpy as np
from numpy.typing import ArrayLike

from sdsrm_core.arrays import Array
from sdsrm_core.demos.recording import POSE_COLUMNS
from sdsrm_core.demos.stiffness import ANGULAR, LINEAR
from sdsrm_core.files import PathLike, write_atomically
from sdsrm_core.job import Job
from sdsrm_core.job.order import carried_at, index_of
from sdsrm_core.sim.run import RunLog
from sdsrm_core.sim.trajectory import Trajectory


def write_run(path: PathLike, run: RunLog, job: Job | None = None) -> None:
    """Write what the simulated arm did. The phases of a `job`'s run are its steps."""
    columns = {}
    if job:
        indices = np.array([index_of(job.steps, phase.name) for phase in run.phases])
        begins = [phase.begin for phase in run.phases[1:]]
        columns = step_columns(job, indices[np.searchsorted(begins, run.setpoints.times)])
    write_trajectory(path, run.setpoints, run.measured, **columns)


def step_columns(job: Job, indices: ArrayLike) -> dict[str, Array]:
    """What a job adds to the table, from the index of each row's step."""
    # A grasp or a release counts from its beginning.
    closed = [carried_at(job.steps, index + 1) is not None for index in range(len(job.steps))]
    return {"step": np.add(indices, 1.0), "hand_closed": np.array(closed)[np.asarray(indices)]}


def write_trajectory(
    path: PathLike, setpoints: Trajectory, measured: Array | None = None, **others: Array
) -> None:
    """Write one row for each setpoint, with any `measured` poses (samples, 7) and `others`."""
    names = [*POSE_COLUMNS, "progress", *LINEAR.columns, *ANGULAR.columns]
    stiffness = setpoints.linear_stiffness, setpoints.angular_stiffness
    columns = [setpoints.times, setpoints.poses, setpoints.progress]
    columns += [matrices.reshape(-1, 9) for matrices in stiffness]
    if measured is not None:
        names += [f"measured_{name}" for name in POSE_COLUMNS[1:]]
        columns.append(measured)
    names, columns = [*names, *others], [*columns, *others.values()]
    with write_atomically(path) as file:
        # Twelve digits keep rounding out of the second differences at 1 kHz.
        np.savetxt(
            file, np.column_stack(columns), "%.12g", ",", header=",".join(names), comments=""
        )
