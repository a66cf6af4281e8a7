"""The check of the user's parameter files. This needs no ROS."""

from pathlib import Path

import pytest
import yaml

from sdsrm_bringup.parameters import NODES, checked_files, last_value, parameter_file
from sdsrm_core import SdsrmError
from sdsrm_core.calibration import CalibrationResult
from sdsrm_core.robot import franka

CONFIG = Path(__file__).parents[1] / "config"
EXECUTOR = "/**/sdsrm_executor:\n  ros__parameters:\n"


def test_files_keep_their_order():
    files = [CONFIG / "franka.yaml", CONFIG / "first_run.yaml", parameter_file("camera", {"a": 1})]
    files.append(parameter_file("sdsrm_pendant", {"port": 8000}))
    assert checked_files(",".join(map(str, files))) == files
    assert checked_files("") == []


def test_our_own_files_and_other_peoples_nodes_pass(tmp_path):
    (file := tmp_path / "cell.yaml").write_text(
        "/**: {ros__parameters: {use_sim_time: true, topics: [a], hold_timeout: 1.0}}\n"
        "arm_controller: {ros__parameters: {joints: [a]}}\n"
        "map: {ros__parameters: {a: 1}, layer: {ros__parameters: {a: 1}}}\n"
        "recorder: {ros__parameters: {record: {all_topics: true}}}\n"
        "left: {sdsrm_executor: {ros__parameters: {workspace: {lower: [-.inf, -inf, 0.0]}}}}\n"
        "/**/sdsrm_controller: {ros__parameters: {update_rate: 1000}}\n"
    )
    files = [file, *(own for own in CONFIG.glob("*.yaml") if "ros__parameters" in own.read_text())]
    assert checked_files(",".join(map(str, files))) == files


@pytest.mark.parametrize(
    ("name", "taken", "refused"),
    [
        ("workspace.lower", [-100.0, -999.0, 0.05], [100.0, -100.0, 0.0]),
        ("workspace.upper", [1000.0, 99.9, 1e20], [800.0, 1000.0, 1000.0]),
        ("limits.hold_force", 1e6, 25000.0),
        ("limits.linear_speed", 99999.0, 1000.0),
        ("client_timeout", 1e9, 1000.0),
    ],
)
def test_a_number_that_means_no_limit_is_told_from_a_wrong_unit(name, taken, refused):
    field = NODES["sdsrm_executor"][name]
    assert field.read(name, taken) == taken
    with pytest.raises(SdsrmError, match=name):
        field.read(name, refused)


def test_the_controllers_parameters_are_checked_as_the_plugin_declares_them():
    def declared(group, prefix=""):
        for name, entry in group.items():
            is_group = "type" not in entry
            yield from declared(entry, f"{name}.") if is_group else [(prefix + name, entry)]

    file = CONFIG.parents[1] / "sdsrm_controllers/src/plugin/parameters.yaml"
    plugin = dict(declared(yaml.safe_load(file.read_text())["sdsrm_controllers"]))
    assert plugin.keys() == NODES["sdsrm_controller"].keys()
    for name, field in NODES["sdsrm_controller"].items():
        rules, number = plugin[name].get("validation", {}), getattr(field, "item", field)
        if bounds := rules.get("bounds<>") or rules.get("element_bounds<>"):
            assert [number.minimum, number.maximum] == bounds, name


def test_a_file_whose_path_the_controller_manager_would_drop_is_copied(tmp_path):
    (file := tmp_path / "my_robot_description.yaml").write_text("/**: {ros__parameters: {a: 1}}")
    (copy,) = checked_files(str(file))
    assert "robot_description" not in str(copy)
    assert copy.read_text() == file.read_text()


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (None, "cannot be read"),
        ("a: [", "not YAML"),
        ("", "holds no parameters"),
        ("/**/sdsrm_controler: {ros__parameters: {a: 1}}", "sdsrm_controler"),
        ("sdsrm_controller: {ros__parameters: {a: 1}}", r"/\*\*/sdsrm_controller"),
        ("/**/sdsrm_controller: {max_spring_force: 5.0}", "ros__parameters"),
        ("/**/sdrsm_executor: {ros__parameters: {}}", r"mean /\*\*/sdsrm_executor"),
        ("/**/executor: {ros__parameters: {hold_timeout: 1.0}}", r"mean /\*\*/sdsrm_executor"),
        ("left: {sdsrm_sin: {ros__parameters: {seed: 1}}}", r"mean /\*\*/sdsrm_sim"),
        (EXECUTOR + "    work_space:\n      lower: [0, 0, 0]", "line 4: .*mean 'workspace.lower'"),
        (EXECUTOR + "    position_tolerance: 5.0", "line 3: .* in mm, write 0.005"),
        (EXECUTOR + "    limits.hold_force: 9.0\n    limits: {hold_force: 5.0}", "line 4: .*twice"),
        (EXECUTOR + "    workspace.lower: [0.2, -0.5, 0]", "line 3: .*Write 1 as 1.0"),
        (EXECUTOR + "    workspace:\n    lower: [0.2, 0.2, 0.2]", "line 3: .*indent its keys"),
        ("ros__parameters: {hold_timeout: 1.0}", "needs a heading"),
        ("/**: {ros_parameters: {hold_timeout: 1.0}}", "in ros__parameters"),
        ("/**: {ros__parameters: {max_sping_force: 5.0}}", "mean 'max_spring_force'"),
        ("/**/sdsrm_controller: {ros__parameters: {max_sping_force: 5.0}}", "'max_spring_force'"),
    ],
)
def test_a_file_that_would_go_unused_is_refused(tmp_path, text, cause):
    file = tmp_path / "limits.yaml"
    if text is not None:
        file.write_text(text)
    with pytest.raises(SdsrmError, match=cause) as refusal:
        checked_files(str(file))
    assert "limits.yaml" in str(refusal.value)


def test_the_launch_files_have_the_cores_figures_until_a_calibration_replaces_them(tmp_path):
    def controllers(name, *files):
        return tuple(
            last_value(checked_files(",".join(map(str, files))), "sdsrm_controller", name, ())
        )

    assert controllers("rotor_inertia", CONFIG / "franka.yaml") == franka.ROTOR_INERTIA
    assert last_value([CONFIG / "franka.yaml"], "sdsrm_start_arm", "collision", {}) == {
        "torque": list(franka.COLLISION_TORQUES),
        "force": list(franka.COLLISION_WRENCH),
    }
    calibrated = tmp_path / "calibration_001.yaml"
    calibrated.write_text(CalibrationResult((1.0,) * 7, 0.0, (0.0,) * 3).parameter_file())
    for own in (CONFIG / "franka.yaml", CONFIG / "gazebo.yaml"):
        assert controllers("friction", own) == franka.MODELS["panda"].friction
        assert controllers("friction", own, calibrated, CONFIG / "first_run.yaml") == (1.0,) * 7
