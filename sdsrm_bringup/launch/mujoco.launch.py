"""The stack on the Panda in MuJoCo."""

from launch import Action, LaunchContext, LaunchDescription
from launch.actions import OpaqueFunction

from sdsrm_bringup.description import stock_panda
from sdsrm_bringup.stack import Stack, essential, flag, is_set, shared_arguments


def generate_launch_description() -> LaunchDescription:
    return LaunchDescription(
        [
            flag("gui", False, "Open MuJoCo's window."),
            *shared_arguments(),
            OpaqueFunction(function=_processes),
        ]
    )


def _processes(context: LaunchContext) -> list[Action]:
    stack, arm = Stack.of(context), stock_panda()
    window = {"viewer": is_set(context, "gui")}
    return [
        stack.skill_nodes(arm),
        stack.publish_description(arm),
        stack.node("sdsrm_ros", "simulated_arm", window, on_exit=essential(lasting=True)),
    ]
