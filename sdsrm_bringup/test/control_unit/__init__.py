"""A simulated Franka control unit, which real drivers reach at 127.0.0.1. It is test equipment."""

from control_unit.unit import FAULTS, ControlUnit

__all__ = ["FAULTS", "ControlUnit"]
