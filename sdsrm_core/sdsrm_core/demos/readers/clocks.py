"""From the columns of the time to clocks."""

import math
import re

import numpy as np

from sdsrm_core.arrays import Array
from sdsrm_core.demos.readers.columns import Columns
from sdsrm_core.demos.readers.containers.contents import Column, Values, as_texts
from sdsrm_core.demos.readers.track import SECONDS_PER_UNIT, Clock
from sdsrm_core.errors import SdsrmError, require_positive


def stated_unit(source: str, column: Column) -> str:
    """The unit in a clock's name. A table's name says nothing of its first column."""
    is_in_table = math.prod(column.array.shape) > 2 * math.prod(column.shape)
    unit = "" if is_in_table else column.name.unit
    if unit not in ("", *SECONDS_PER_UNIT):
        raise SdsrmError(
            f"{source}: the time {column.name.text!r} is in an unknown unit. "
            f"Convert it to one of: {', '.join(SECONDS_PER_UNIT)}."
        )
    return unit


def clock_of(source: str, parts: Columns, values: Values, unit: str) -> Clock:
    """From `values` (samples, 1) of numbers, dates or durations, or (samples, 2): s and ns."""
    first = parts[0]
    label = first.array.label or repr(first.array.name)
    if first.index is not None and len(parts) == 1:
        label = f"column {first.index + 1}"
    if values.dtype.kind not in "fiu":
        return Clock(label, _seconds_of_dates(source, label, values[:, 0]), "s")
    stamps, *nanoseconds = values.astype(np.float64).T
    if nanoseconds and not (stamps % 1.0 > 0.0).any():
        # Microseconds, or a counter, would stay this small for longer than a second.
        are_small = (
            nanoseconds[0].max() < 1e6 and np.ptp(stamps) > 0.0 and parts[1].name.unit != "ns"
        )
        if are_small or (nanoseconds[0] % 1.0 > 0.0).any():
            raise SdsrmError(
                f"{source}: the two columns of {label} are not seconds and nanoseconds. "
                "Name one column with --time-from."
            )
        stamps, unit = stamps + nanoseconds[0] % 1e9 * 1e-9, "s"
    return Clock(label, stamps, unit)


def even_clock(source: str, column: Column, value: float, is_rate: bool, rows: Values) -> Clock:
    """The stamps of the rows with these indices, from one number: a rate in Hz, or a `dt`."""
    value = require_positive(f"{source}: {column.name.text}", value)
    step = 1.0 / value if is_rate else value * SECONDS_PER_UNIT.get(column.name.unit, 1.0)
    return Clock(repr(column.name.text), rows * step, "s")


def _seconds_of_dates(source: str, label: str, dates: Values) -> Array:
    try:
        if dates.dtype.kind not in "Mm":
            zone = re.compile(r"(Z|[+-]\d\d:?\d\d)$")
            dates = np.array([zone.sub("", text) for text in as_texts(dates)], "M8[us]")
        return (dates - dates[0]) / np.timedelta64(1, "s")
    except (TypeError, ValueError, OverflowError, IndexError) as error:
        raise SdsrmError(
            f"{source}: the time {label} has neither numbers nor dates like "
            f"2024-03-01T14:05:09.125 ({str(error)[:100]}). Name another with --time-from."
        ) from error
