"""The stack on the imperfect Panda in MuJoCo."""

from launch import Action, LaunchContext, LaunchDescription
from launch.actions import DeclareLaunchArgument, GroupAction, OpaqueFunction
from launch_ros.actions import SetRemap

from sdsrm_bringup.description import stock_panda
from sdsrm_bringup.parameters import last_value
from sdsrm_bringup.stack import Stack, essential, flag, is_set, shared_arguments


def generate_launch_description() -> LaunchDescription:
    return LaunchDescription(
        [
            DeclareLaunchArgument(
                "scene",
                default_value="empty",
                choices=["empty", "bottles"],
                description="What stands around the arm, and what it can pick up.",
            ),
            flag("gui", False, "Open MuJoCo's window."),
            flag("use_sim_time", True, "Run on MuJoCo's clock, so that load only slows it."),
            *shared_arguments(),
            OpaqueFunction(function=_processes),
        ]
    )


def _processes(context: LaunchContext) -> list[Action]:
    stack = Stack.of(context)
    files = stack.parameter_files
    scene = last_value(files, "sdsrm_sim", "scene", context.launch_configurations["scene"])
    # Only where there is something to pick up does the node publish its fingers.
    arm = stock_panda() if scene == "empty" else stock_panda(grip=None)
    # The node's `friction` is for an otherwise ideal arm.
    is_imperfect = not last_value(files, "sdsrm_sim", "friction", 0.0)
    use_sim_time = is_set(context, "use_sim_time")
    settings = {
        "publish_clock": use_sim_time,
        "scene": scene,
        "viewer": is_set(context, "gui"),
        "imperfect": last_value(files, "sdsrm_sim", "imperfect", is_imperfect),
        "publish_description": False,
    }
    # The controller is inside that node, and takes a calibration's file as any other does.
    if friction := last_value(files, "sdsrm_controller", "friction", None):
        settings["compensated_friction"] = list(map(float, friction))
    processes = [
        stack.skill_nodes(arm, use_sim_time),
        stack.publish_description(arm),
        stack.node("sdsrm_ros", "simulated_arm", settings, on_exit=essential(lasting=True)),
    ]
    # The clock is in the arm's namespace, so that a second simulated arm has its own.
    return [GroupAction([SetRemap("/clock", "clock"), *processes])]
