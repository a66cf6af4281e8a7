"""The stack on a real Panda or FR3, or on mock hardware."""

from launch import Action, LaunchContext, LaunchDescription
from launch.actions import DeclareLaunchArgument, LogInfo, OpaqueFunction
from launch.conditions import UnlessCondition
from launch.substitutions import LaunchConfiguration

from sdsrm_bringup import packages
from sdsrm_bringup.description import Arm, mocked, real_arm, stock_panda
from sdsrm_bringup.drivers import DRIVERS
from sdsrm_bringup.stack import Stack, essential, flag, is_set, shared_arguments
from sdsrm_core import SdsrmError


def generate_launch_description() -> LaunchDescription:
    return LaunchDescription(
        [
            flag("use_mock_hardware", False, "Run without an arm. The mock does not move."),
            DeclareLaunchArgument(
                "robot_ip",
                description="The address or host name of the arm's control unit.",
                condition=UnlessCondition(LaunchConfiguration("use_mock_hardware")),
            ),
            DeclareLaunchArgument(
                "arm", default_value="panda", choices=list(DRIVERS), description="The model."
            ),
            flag("hand", True, "The Franka Hand is mounted. Without it the tool is the flange."),
            *shared_arguments(),
            OpaqueFunction(function=_processes),
        ]
    )


def _processes(context: LaunchContext) -> list[Action]:
    model, hand = context.launch_configurations["arm"], is_set(context, "hand")
    if is_set(context, "use_mock_hardware"):
        return _on_mock(Stack.of(context, "controllers.yaml", "franka.yaml"), model, hand)
    if not (robot_ip := context.launch_configurations["robot_ip"].strip()):
        raise SdsrmError("robot_ip is empty. Give the address of the arm's control unit.")
    stack = Stack.of(context, "controllers.yaml", "franka.yaml", "real_time.yaml")
    return _on_arm(stack, model, hand, robot_ip)


def _on_arm(stack: Stack, model: str, hand: bool, robot_ip: str) -> list[Action]:
    driver = DRIVERS[model]
    arm = real_arm(driver, hand, robot_ip)
    starter = stack.node("sdsrm_bringup", "start_arm", {"arm": model}, on_exit=essential())
    processes = _under_control(stack, arm, starter)
    if hand:
        package = driver.package("gripper")
        fingers = [f"{arm.prefix}_finger_joint{number}" for number in (1, 2)]
        gripper = stack.node(
            package,
            f"{package}_node",
            {"robot_ip": robot_ip, "joint_names": fingers},
            remappings=[("~/joint_states", "joint_states")],
            name="franka_gripper",
        )
        processes.append(gripper)
    return processes


def _on_mock(stack: Stack, model: str, hand: bool) -> list[Action]:
    driver = DRIVERS[model]
    if model == "panda" and packages.missing(driver.packages(hand)):
        note = LogInfo(msg="No Panda driver is installed, so the mock's names begin with panda_.")
        return [note, *_under_control(stack, mocked(stock_panda(hand)))]
    return _under_control(stack, mocked(real_arm(driver, hand, robot_ip="")))


def _under_control(stack: Stack, arm: Arm, starter: Action | None = None) -> list[Action]:
    return [
        stack.skill_nodes(arm),
        stack.publish_description(arm),
        stack.node("controller_manager", "ros2_control_node", on_exit=essential(lasting=True)),
        stack.load_controllers(arm, starter),
    ]
