"""The control unit as the node sdsrm_sim, through which a test pushes the arm and reads counts."""

import contextlib
import json
import os
import sys
import threading

import numpy as np
from geometry_msgs.msg import WrenchStamped
from std_srvs.srv import SetBool, Trigger

from control_unit import FAULTS, ControlUnit
from sdsrm_ros import names
from sdsrm_ros.conversions import read_wrench
from sdsrm_ros.mailbox import Mailbox
from sdsrm_ros.node import SdsrmNode, serve
from sdsrm_ros.programs import catch_stop_signals

_PRIORITY = 90  # A real unit has a computer to itself.


class ControlUnitNode(SdsrmNode):
    def __init__(self):
        super().__init__("sdsrm_sim")
        self._pushes, self._push = Mailbox.open(self, WrenchStamped, names.PUSH, 1), np.zeros(6)
        self._unit = ControlUnit(
            self.setting("arm", "panda", "panda or fr3."),
            self.setting("fault", "none", f"One of: {', '.join(FAULTS)}."),
        )
        self._unit.arm.push = self._latest_push
        self.create_service(SetBool, "~/user_stop", self._set_user_stop)
        self.create_service(Trigger, "~/report", self._report)
        # The main thread needs it too, since the others wait while it holds the interpreter.
        with contextlib.suppress(PermissionError):
            for thread in (*self._unit.threads, threading.main_thread()):
                os.sched_setscheduler(thread.native_id, os.SCHED_FIFO, os.sched_param(_PRIORITY))

    async def wind_down(self):
        self._unit.close()

    def _latest_push(self):
        if (push := self._pushes.take()) and np.isfinite(wrench := read_wrench(push.wrench)).all():
            self._push = wrench
        return self._push

    def _set_user_stop(self, request, _):
        self._unit.arm.user_stop = request.data
        return SetBool.Response(success=True)

    def _report(self, *_):
        facts = ("mode", "load", "reflexes", "commands", "rate_limited")
        report = {name: getattr(self._unit.arm, name) for name in facts}
        return Trigger.Response(success=True, message=json.dumps(report))


sys.exit(serve(ControlUnitNode, catch_stop_signals()))
