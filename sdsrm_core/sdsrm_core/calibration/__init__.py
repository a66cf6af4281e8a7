"""Measuring an arm's friction, and a load that it was not told of."""

from sdsrm_core.calibration.fit import CalibrationResult
from sdsrm_core.calibration.routine import Calibration

__all__ = ["Calibration", "CalibrationResult"]
