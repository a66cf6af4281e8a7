"""Matplotlib figures in the report's style.

No name from a user is given to Matplotlib, which would read `$` as mathematics and lacks most
scripts' letters. The legends are HTML.
"""

import io
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np

from sdsrm_core.arrays import Array
from sdsrm_core.errors import import_extra

# Paul Tol's "vibrant" colours, which colour-blind readers can tell apart.
COLOURS = ("#0077bb", "#ee7733", "#009988", "#ee3377", "#33bbee", "#cc3311")
INK = "#1d2733"  # the report's text colour

_STYLE = {
    "font.family": "sans-serif",
    "font.size": 9,
    "svg.fonttype": "none",
    "svg.hashsalt": "sdsrm",
    "text.color": INK,
    "axes.edgecolor": "#8994a1",
    "axes.grid": True,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.titlesize": 10,
    "axes.formatter.useoffset": False,
    "grid.color": "#d9dee4",
    "grid.linewidth": 0.5,
    "lines.linewidth": 1.3,
    "legend.frameon": False,
}


@contextmanager
def new_figure(width: float, height: float) -> Iterator[Any]:
    """A figure of this many inches. Draw it and call `to_svg` inside the block."""
    with import_extra("matplotlib.style", "report").context(["default", _STYLE]):
        yield import_extra("matplotlib.figure", "report").Figure(
            figsize=(width, height), layout="constrained"
        )


def to_svg(figure: Any) -> bytes:
    file = io.BytesIO()
    figure.savefig(file, format="svg", dpi=150, metadata={"Date": None})
    return file.getvalue()


def add_3d_axes(figure: Any, subplot: Any, points: Array, title: str, margin: float = 0.02) -> Any:
    """3D axes at `subplot` that contain `points` (n, 3), with one scale in all directions."""
    axes = figure.add_subplot(subplot, projection="3d", title=title)
    lower, upper = points.min(axis=0), points.max(axis=0)
    spans = np.maximum(upper - lower, 0.5 * (upper - lower).max()) + 2 * margin
    axes.set_box_aspect(tuple(spans), zoom=0.86)
    for name, middle, span in zip("xyz", (lower + upper) / 2, spans, strict=True):
        axes.set(**{f"{name}lim": (middle - span / 2, middle + span / 2)})
        axis = getattr(axes, f"{name}axis")
        axis.set_label_text(f"{name} (m)")
        axis.set_pane_color((0.97, 0.975, 0.98))
        axis.get_major_locator().set_params(nbins=4)
    axes.view_init(elev=22, azim=-35)
    return axes
