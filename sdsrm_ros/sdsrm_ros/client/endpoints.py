"""The nodes' services and actions, without any waiting. `Client` and the pendant add their own."""

from collections.abc import Mapping
from typing import Any

from rclpy.action import ActionClient
from rclpy.node import Node
from std_msgs.msg import Float64
from std_srvs.srv import SetBool, Trigger

from sdsrm_core.errors import require_choice
from sdsrm_msgs import action, srv
from sdsrm_ros import names
from sdsrm_ros.client.arguments import make_request
from sdsrm_ros.heartbeat import Heartbeat
from sdsrm_ros.recording_flag import RecordingWatch

_SERVICES = {
    names.SET_GUIDING: SetBool,
    names.RECOVER: Trigger,
    names.FREE: srv.Free,
    names.START_RECORDING: srv.StartRecording,
    names.STOP_RECORDING: srv.StopRecording,
    names.DISCARD_LAST: Trigger,
    names.LIST_SKILLS: srv.ListSkills,
    names.DESCRIBE_SKILL: srv.DescribeSkill,
    names.SET_ASIDE: srv.SetAside,
    names.RENAME_SKILL: srv.RenameSkill,
    names.REMOVE_SKILL: srv.RemoveSkill,
    names.PLAN: srv.PlanSkill,
    names.PLAN_JOB: srv.PlanJob,
    names.SET_GOAL: srv.SetGoal,
    names.SET_SPEED_SCALE: srv.SetSpeedScale,
    names.SET_STIFFNESS_SCALE: srv.SetStiffnessScale,
    names.STOP: Trigger,
    names.HOLD: srv.Hold,
}
_ACTIONS = {
    names.TRAIN: action.TrainSkill,
    names.EXECUTE: action.ExecuteSkill,
    names.MOVE_TO: action.MoveTo,
    names.RUN_JOB: action.RunJob,
    names.CALIBRATE: action.Calibrate,
    names.MOVE_HAND: action.MoveHand,
}


def service_request(name: str, fields: Mapping[str, Any]) -> Any:
    return make_request(_SERVICES[require_choice("The name", name, _SERVICES)].Request, fields)


def action_goal(name: str, fields: Mapping[str, Any]) -> Any:
    return make_request(_ACTIONS[require_choice("The name", name, _ACTIONS)].Goal, fields)


class Endpoints:
    """A client for each service and action, by its name.

    Attributes:
        speed_scale: That of the run under way, as the executor has last published it.
    """

    def __init__(self, node: Node) -> None:
        self.services = {name: node.create_client(kind, name) for name, kind in _SERVICES.items()}
        self.actions = {name: ActionClient(node, kind, name) for name, kind in _ACTIONS.items()}
        self.heartbeat, self.recorder = Heartbeat(node), RecordingWatch(node)
        self.speed_scale = 1.0
        node.create_subscription(Float64, names.SPEED_SCALE, self._hear_scale, names.LATCHED)

    @property
    def is_paused(self) -> bool:
        return not self.speed_scale and self.is_served(names.SET_SPEED_SCALE)

    def close(self) -> None:
        self.heartbeat.close()
        for client in self.actions.values():
            client.destroy()

    def is_served(self, name: str) -> bool:
        if require_choice("The name", name, [*_SERVICES, *_ACTIONS]) in _ACTIONS:
            return self.actions[name].server_is_ready()
        return self.services[name].service_is_ready()

    def tell(self, name: str, /, **fields: Any) -> None:
        """Call a service, if it is there, and ignore its answer."""
        if self.is_served(name):
            service = self.services[name]
            service.remove_pending_request(service.call_async(service_request(name, fields)))

    def begin_hold(self) -> str:
        """Give the service to call for a hold. Its urgent parts go straight to their nodes.

        So a node that hangs, or a call that must wait its turn, leaves no arm moving or free.
        """
        self.tell(names.STOP)
        self.tell(names.SET_GUIDING, data=False)
        records_alone = self.recorder.name and not self.is_served(names.HOLD)
        return names.STOP_RECORDING if records_alone else names.HOLD

    def _hear_scale(self, message: Float64) -> None:
        self.speed_scale = message.data
