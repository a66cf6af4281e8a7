"""Plots of what the simulated arm did."""

from collections.abc import Sequence

import numpy as np

from sdsrm_core.report.drawing import COLOURS, new_figure, to_svg
from sdsrm_core.sim.run import Run

_PANELS = ("position error (mm)", "orientation error (°)", "speed (m/s)", "progress")


def plot_tracking(runs: Sequence[Run]) -> bytes:
    """The errors against the setpoint, the speed and the progress, with the runs' phases."""
    with new_figure(10, 4.4) as figure:
        panels = figure.subplots(2, 2, sharex=True).ravel()
        for run, colour in zip(runs, COLOURS, strict=False):
            errors = 1e3 * run.position_errors, np.degrees(run.orientation_errors)
            curves = (*errors, run.speeds, run.setpoints.progress)
            for axes, curve in zip(panels, curves, strict=True):
                axes.plot(run.setpoints.times, curve, color=colour)
                for name, begin, end in run.phases:
                    if end > begin:
                        axes.axvspan(begin, end, color=colour, alpha=0.1, linewidth=0)
                    else:
                        axes.axvline(begin, color=colour, linestyle=":")
                    top = axes.get_xaxis_transform()
                    axes.text((begin + end) / 2, 1.02, name, transform=top, ha="center", c=colour)
        for index, (axes, label) in enumerate(zip(panels, _PANELS, strict=True)):
            axes.set(ylabel=label, xlabel="time (s)" if index >= 2 else "", ylim=(0.0, None))
        return to_svg(figure)
