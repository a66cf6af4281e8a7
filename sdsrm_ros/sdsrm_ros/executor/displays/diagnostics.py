"""The stream's health, on /diagnostics."""

import time

from diagnostic_msgs.msg import DiagnosticArray, DiagnosticStatus, KeyValue

from sdsrm_ros.executor.running.arm_access import ArmAccess
from sdsrm_ros.executor.running.run import Run
from sdsrm_ros.node import SdsrmNode

_PERIOD = 1.0  # s: the usual one on /diagnostics
_WARNING_PERIOD = 30.0  # s, so that a lasting cause does not fill the log
_MAX_LATE_SHARE = 0.01  # of the commands. The controller bridges so few.


class Diagnostics:
    """Reports the rate over the last second, and the late cycles of the latest run."""

    def __init__(self, node: SdsrmNode, access: ArmAccess) -> None:
        self._node, self._access, self._arm = node, access, access.arm
        self._run: Run | None = None
        self._counted = 0, 0, time.monotonic()
        self._publisher = node.create_publisher(DiagnosticArray, "/diagnostics", 10)
        node.every(_PERIOD, self._report)

    def watch(self, run: Run) -> None:
        self._run, self._counted = run, (0, 0, time.monotonic())

    def _report(self) -> None:
        run, before = self._run, self._counted
        running = run is not None and run.thread.is_alive()
        if not running:
            self._arm.poll()
        commands, late_cycles = (run.commands, run.thread.late_cycles) if run else (0, 0)
        self._counted = now = commands, late_cycles, time.monotonic()
        sent, late, seconds = (new - old for new, old in zip(now, before, strict=True))
        reading = self._arm.latest

        level, message = DiagnosticStatus.OK, "Streaming" if running else "Idle"
        if self._arm.fault.text:
            level, message = DiagnosticStatus.ERROR, self._arm.fault.text
        elif others := self._access.other_publishers():
            level, message = DiagnosticStatus.ERROR, others
            self._node.get_logger().warning(others, throttle_duration_sec=_WARNING_PERIOD)
        elif reading is None or now[2] - reading.read_at > 0.5 * _PERIOD:
            level, message = DiagnosticStatus.WARN, "No state of the arm arrives"
        elif running and late > _MAX_LATE_SHARE * sent:
            level, message = DiagnosticStatus.WARN, "Cycles are late"
        values = {
            "rate_hz": f"{sent / seconds if running else 0.0:.1f}",
            "late_cycles": late_cycles,
            "longest_delay_ms": f"{1000 * run.thread.longest_delay if run else 0.0:.2f}",
            "dropped_commands": reading.state.dropped_commands if reading else 0,
        }
        status = DiagnosticStatus(
            level=level,
            name=f"{self._node.get_fully_qualified_name().lstrip('/')}: stream",
            message=message,
            hardware_id=self._node.get_namespace(),
            values=[KeyValue(key=key, value=str(value)) for key, value in values.items()],
        )
        report = DiagnosticArray(status=[status])
        report.header.stamp = self._node.get_clock().now().to_msg()
        self._publisher.publish(report)
