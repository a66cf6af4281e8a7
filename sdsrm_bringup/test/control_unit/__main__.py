"""The control unit as the node sdsrm_sim, through which a test upsets it and reads counts."""

import contextlib
import json
import os
import sys
import threading

import numpy as np
from geometry_msgs.msg import WrenchStamped
from std_srvs.srv import SetBool, Trigger

from control_unit import FAULTS, ControlUnit
from sdsrm_bringup.drivers import DRIVERS
from sdsrm_core.typed import Choice
from sdsrm_ros import names
from sdsrm_ros.conversions import read_wrench
from sdsrm_ros.mailbox import Mailbox
from sdsrm_ros.node import SdsrmNode, serve
from sdsrm_ros.parameters import NODES
from sdsrm_ros.programs import catch_stop_signals
from sdsrm_ros.simulated_scene import SceneLink, chosen_scene

_PRIORITY = 90  # A real unit has a computer to itself.
_DRAWING_PERIOD = 0.1  # s


class ControlUnitNode(SdsrmNode):
    def __init__(self):
        own = {"arm": Choice(DRIVERS, default="panda"), "fault": Choice(FAULTS, default="none")}
        super().__init__("sdsrm_sim", NODES["sdsrm_sim"] | own)
        self._pushes, self._push = Mailbox.open(self, WrenchStamped, names.PUSH, 1), np.zeros(6)
        model, scene = self.setting("arm"), chosen_scene(self)
        fault = self.setting("fault")
        self._unit = ControlUnit(model, fault, scene=scene)
        if scene.objects:
            base_frame = f"{DRIVERS[model].prefix}_link0"
            self._scene = SceneLink(self, self._unit.arm.plant.arm, base_frame)
            self.every(_DRAWING_PERIOD, self._update_scene)
        self._unit.arm.push = self._latest_push
        self.create_service(SetBool, "~/user_stop", self._set_user_stop)
        self.create_service(SetBool, "~/plug_hand", self._plug_hand)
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

    def _plug_hand(self, request, _):
        self._unit.hand.is_plugged = request.data
        return SetBool.Response(success=True)

    def _update_scene(self):
        with self._unit.arm.plant.lock:
            self._scene.update()

    def _report(self, *_):
        facts = ("mode", "load", "reflexes", "commands", "rate_limited")
        report = {name: getattr(self._unit.arm, name) for name in facts}
        report["hand_requests"] = self._unit.hand.requests
        report["strikes"] = list(self._unit.arm.plant.arm.strikes)
        return Trigger.Response(success=True, message=json.dumps(report))


sys.exit(serve(ControlUnitNode, catch_stop_signals()))
