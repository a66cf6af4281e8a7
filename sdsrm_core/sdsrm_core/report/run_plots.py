"""Plots of what the simulated arm did."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from sdsrm_core.report.drawing import COLOURS, new_figure, to_svg
from sdsrm_core.sim.run import Phase, RunLog

_PANELS = ("position error (mm)", "orientation error (°)", "speed (m/s)", "progress")


def plot_tracking(runs: Sequence[RunLog]) -> bytes:
    """The errors against the setpoint, the speed and the progress, with the runs' phases."""
    with new_figure(10, 4.4) as figure:
        panels = figure.subplots(2, 2, sharex=True).ravel()
        named: set[str] = set()
        for run, colour in zip(runs, COLOURS, strict=False):
            errors = 1e3 * run.position_errors, np.degrees(run.orientation_errors)
            curves = (*errors, run.speeds, run.setpoints.progress)
            for axes, curve in zip(panels, curves, strict=True):
                axes.plot(run.setpoints.times, curve, color=colour)
            # A job has the same steps in every run. Those of the first are marked.
            for phase in (phase for phase in run.phases if phase.name not in named):
                _mark(panels, phase, colour)
            named |= {phase.name for phase in run.phases}
        for index, (axes, label) in enumerate(zip(panels, _PANELS, strict=True)):
            axes.set(ylabel=label, xlabel="time (s)" if index >= 2 else "", ylim=(0.0, None))
        return to_svg(figure)


def _mark(panels: Sequence[Any], phase: Phase, colour: str) -> None:
    name, begin, end = phase
    for axes in panels:
        if end > begin:
            axes.axvspan(begin, end, color=colour, alpha=0.1, linewidth=0)
        for time in {begin, end}:
            axes.axvline(time, color=colour, linestyle=":", linewidth=0.8)
        top = axes.get_xaxis_transform()
        axes.text((begin + end) / 2, 1.02, name, transform=top, ha="center", c=colour)
