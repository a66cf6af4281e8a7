import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.spatial.transform import Rotation

from sdsrm_core import Demonstration, Pose, SdsrmError, SdsrmWarning, load_demos, train
from sdsrm_core.demos.recording import RecordingWriter
from sdsrm_core.demos.stiffness import ANGULAR, LINEAR

TIMES = np.linspace(0.0, 2.0, 41)
POSITIONS = np.linspace([0.3, 0.0, 0.5], [0.5, 0.2, 0.3], 41)
QUATERNIONS = np.tile([1.0, 0.0, 0.0, 0.0], (41, 1))
TURNS = Rotation.from_rotvec(np.outer(TIMES, [0.1, 0.2, 0.5])).as_matrix()
MATRICES = TURNS @ np.diag([100.0, 900.0, 400.0]) @ TURNS.swapaxes(1, 2)


def table(path, names, values, edit=lambda lines: lines):
    rows = np.column_stack([TIMES, POSITIONS, QUATERNIONS, np.reshape(values, (41, -1))])
    lines = ["t,x,y,z,qx,qy,qz,qw," + ",".join(names), *(",".join(map(str, r)) for r in rows)]
    path.write_text("\n".join(edit(lines)) + "\n")
    return path


def test_nine_columns_in_any_order_are_a_matrix(tmp_path):
    order = [4, 0, 8, 1, 2, 3, 5, 6, 7]
    names = [f"{LINEAR.columns[index].upper()} [N/m]" for index in order]
    (demo,) = load_demos(table(tmp_path / "a.csv", names, MATRICES.reshape(-1, 9)[:, order]))
    assert_allclose(demo.linear_stiffness, MATRICES)
    assert demo.angular_stiffness is None


@pytest.mark.parametrize("ends", [("xx", "yy", "zz"), "xyz", "012"])
def test_three_columns_are_a_diagonal(tmp_path, ends):
    names = [f"angular_stiffness_{end}" for end in ends]
    (demo,) = load_demos(table(tmp_path / "a.csv", names, np.tile([10, 20, 30], (41, 1))))
    assert_allclose(demo.angular_stiffness[7], np.diag([10, 20, 30]))


@pytest.mark.parametrize("shape", [(41, 3, 3), (41, 9)])
def test_an_array_holds_it_too(tmp_path, shape):
    arrays = {"t": TIMES, "position": POSITIONS, "quaternion_xyzw": QUATERNIONS}
    np.savez(tmp_path / "a.npz", **arrays, linear_stiffness=MATRICES.reshape(shape))
    assert_allclose(load_demos(tmp_path / "a.npz")[0].linear_stiffness, MATRICES)


def test_the_recorders_file_gives_back_both_halves_and_the_width(tmp_path):
    with RecordingWriter(tmp_path / "a.csv", "base", "tool", True, [LINEAR, ANGULAR]) as writer:
        for time, position, matrix in zip(TIMES, POSITIONS, MATRICES, strict=True):
            writer.append(
                time,
                Pose(position, QUATERNIONS[0]),
                0.04,
                [*matrix.flat, *matrix.flat / np.float64(10)],
            )
        with pytest.raises(SdsrmError, match="nine numbers for each half"):
            writer.append(9.0, Pose(position, QUATERNIONS[0]), 0.04, matrix.flat)
    (demo,) = load_demos(tmp_path / "a.csv")
    assert_allclose(demo.linear_stiffness, MATRICES)
    assert_allclose(demo.angular_stiffness, MATRICES / 10)
    assert_allclose(demo.gripper_width, 0.04)


def test_it_turns_with_the_base_frame(tmp_path):
    quarter = Pose([0, 0, 0], Rotation.from_rotvec([0, 0, np.pi / 2]).as_quat())
    (demo,) = load_demos(
        table(tmp_path / "a.csv", LINEAR.columns, MATRICES), base_transform=quarter
    )
    assert_allclose(demo.linear_stiffness[0], np.diag([900, 100, 400]), atol=1e-9)


def test_a_slower_source_holds_its_last_value(tmp_path):
    def thinned(lines):
        return [
            x if i % 2 or not i else ",".join(x.split(",")[:8]) + "," * 9
            for i, x in enumerate(lines)
        ]

    (demo,) = load_demos(table(tmp_path / "a.csv", LINEAR.columns, MATRICES, thinned))
    assert_allclose(demo.linear_stiffness, MATRICES[np.arange(41) // 2 * 2])


FAULTS = [
    (np.diag([100.0, -5.0, 100.0]), "is not positive definite"),
    (np.zeros((3, 3)), "is not positive definite"),
    (np.triu(np.full((3, 3), 100.0)), "is not symmetric"),
    (np.diag([100.0, 2500.0, 100.0]), "reaches 2500 N/m, and the controller drops"),
]


@pytest.mark.parametrize(("matrix", "cause"), [*FAULTS, (np.diag([1, np.nan, 1]), "has an entry")])
def test_a_bad_matrix_is_refused_with_its_file_and_line_but_costs_no_pose(tmp_path, matrix, cause):
    matrices = np.concatenate([MATRICES[:10], [matrix], MATRICES[11:]])
    names = [*LINEAR.columns, *ANGULAR.columns]
    demos = load_demos(table(tmp_path / "a.csv", names, np.hstack([matrices, MATRICES / 10])))
    with pytest.raises(SdsrmError, match=f"a.csv: .*at line 12 the linear stiffness {cause}"):
        train(demos, stiffness="recorded")
    with pytest.warns(SdsrmWarning, match="left out"):
        assert train(demos).stiffness == "variable"


@pytest.mark.parametrize(
    ("names", "cause"),
    [
        ([f"linear_stiffness_{end} [N/mm]" for end in "xyz"], "'n/mm', and not in N/m"),
        (["linear_stiffness_xx", "linear_stiffness_xy", "linear_stiffness_yy"], "neither the nine"),
    ],
)
def test_columns_that_are_not_understood_are_not_guessed(tmp_path, names, cause):
    demos = load_demos(table(tmp_path / "a.csv", names, np.ones((41, 3))))
    with pytest.raises(SdsrmError, match=cause):
        train(demos, stiffness="recorded")


@pytest.mark.parametrize(("matrix", "cause"), FAULTS)
def test_a_bad_matrix_from_python_is_refused_with_its_sample(matrix, cause):
    matrices = np.concatenate([MATRICES[:10], [matrix], MATRICES[11:]])
    with pytest.raises(SdsrmError, match=f"take, sample 11: the linear stiffness {cause}"):
        Demonstration(TIMES, POSITIONS, QUATERNIONS, "take", linear_stiffness=matrices)


def test_one_matrix_stands_for_all_samples():
    demo = Demonstration(TIMES, POSITIONS, QUATERNIONS, angular_stiffness=20 * np.eye(3))
    assert demo.angular_stiffness.shape == (41, 3, 3)
    with pytest.raises(SdsrmError, match=r"Give \(41, 3, 3\), or \(3, 3\)"):
        Demonstration(TIMES, POSITIONS, QUATERNIONS, angular_stiffness=np.ones(3))


def test_one_column_is_a_stiffness_alike_in_all_directions(tmp_path):
    (demo,) = load_demos(table(tmp_path / "a.csv", ["linear_stiffness"], 100.0 + TIMES))
    assert_allclose(demo.linear_stiffness[-1], 102.0 * np.eye(3))


@pytest.mark.parametrize("values", [MATRICES[0], MATRICES[:30], np.full((41, 3), "soft")])
def test_an_array_that_does_not_fit_the_poses_is_not_dropped_in_silence(tmp_path, values):
    arrays = {"t": TIMES, "position": POSITIONS, "quaternion_xyzw": QUATERNIONS}
    np.savez(tmp_path / "a.npz", **arrays, linear_stiffness=values)
    demos = load_demos(tmp_path / "a.npz")
    with pytest.warns(SdsrmWarning, match="left out"):
        train(demos)
    with pytest.raises(SdsrmError, match="numbers for each pose are not in 'linear_stiffness'"):
        train(demos, stiffness="recorded")


def test_a_table_rounded_at_the_controllers_limit_gives_a_skill_that_may_run(tmp_path):
    at_limit = np.round(MATRICES * 2000.0 / 900.0, 4)
    demos = load_demos(table(tmp_path / "a.csv", LINEAR.columns, at_limit))
    skill = train(demos, stiffness="recorded")
    skill.check_stiffness()
    assert not skill.warnings
    with pytest.raises(SdsrmError, match="controller drops"):
        skill.check_stiffness(1999.99)
