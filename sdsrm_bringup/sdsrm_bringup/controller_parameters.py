"""The controller's parameters, so that a launch refuses a slip by its line, before it starts."""

from sdsrm_bringup.load import KEYS as LOAD_KEYS
from sdsrm_core.control.parameters import MAX_FRICTION, PARAMETER_RANGES
from sdsrm_core.robot import JOINT_COUNT
from sdsrm_core.typed import Field, Flag, Items, Number, Text

_FRAME = Text(".*")

PARAMETERS: dict[str, Field] = {
    "joints": Items(Text()),
    "tool_frame": _FRAME,
    "base_frame": _FRAME,
    "compensate_gravity": Flag(),
    "rotor_inertia": Items(Number(0.0, 1.0, "kg m²"), JOINT_COUNT),
    "friction": Items(Number(0.0, MAX_FRICTION, "Nm"), JOINT_COUNT),
    "payload.frame": _FRAME,
    **{f"payload.{key}": field for key, field in LOAD_KEYS.items()},
    "state_publish_rate": Number(1.0, 1000.0, "Hz"),
    **{name: Number(*bounds) for name, bounds in PARAMETER_RANGES.items()},
}
# What ros2_control and its spawner take for any controller.
OF_EVERY_CONTROLLER = (
    *("type", "update_rate", "is_async", "async_parameters", "thread_priority", "cpu_affinity"),
    *("fallback_controllers", "node_options_args", "robot_description"),
)
