import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.linalg import sqrtm
from scipy.spatial.transform import Rotation

from sdsrm_core import SdsrmError
from sdsrm_core.manifolds import SPD, Euclidean, Sphere, UnitQuaternion

AXIS = np.array([2.0, -3.0, 6.0]) / 7.0
IDENTITY = [0.0, 0.0, 0.0, 1.0]


@pytest.mark.parametrize("angle", [1e-12, 1e-8, 1.0, np.pi - 1e-9, np.pi])
@pytest.mark.parametrize("sign", [1, -1])
def test_quaternion_distance_is_half_the_rotation_angle(angle, sign):
    turned = sign * Rotation.from_rotvec(angle * AXIS).as_quat()
    assert_allclose(UnitQuaternion().distance(IDENTITY, turned), angle / 2, rtol=1e-12)
    assert_allclose(np.linalg.norm(UnitQuaternion().log(IDENTITY, turned)), angle / 2, rtol=1e-12)


@pytest.mark.parametrize("gap", [0.0, 1e-13, 1e-8])
def test_sphere_reaches_the_antipode(gap):
    sphere = Sphere(2)
    target = sphere.exp(-AXIS, gap * sphere.basis(AXIS)[0])
    assert_allclose(sphere.distance(AXIS, target), np.pi - gap, atol=1e-14)
    assert_allclose(sphere.exp(AXIS, sphere.log(AXIS, target)), target, atol=1e-12)


def test_the_mean_of_rotations_ignores_their_signs():
    quaternions = Rotation.from_rotvec(np.outer([0.2, 0.4, 0.9], AXIS)).as_quat() * [[1], [-1], [1]]
    mean = Rotation.from_quat(UnitQuaternion().mean(quaternions))
    assert_allclose(mean.as_rotvec(), 0.5 * AXIS, atol=1e-12)


def test_spd_keeps_its_digits_when_badly_conditioned():
    axes = Rotation.from_rotvec(AXIS).as_matrix()
    first, second = np.array([1e5, 1.0, 1e-5]), np.array([1e-5, 3.0, 1e5])
    point, target = (axes * values @ axes.T for values in (first, second))
    assert_allclose(SPD(3).distance(point, target), np.linalg.norm(np.log(second / first)), 1e-6)


def test_spd_transport_is_the_closed_form():
    point, target = np.array([[2.0, 0.5], [0.5, 1.0]]), np.array([[1.0, -0.7], [-0.7, 3.0]])
    vector = np.array([[0.3, 1.0], [1.0, -2.0]])
    carrier = sqrtm(target @ np.linalg.inv(point))
    assert_allclose(SPD(2).transport(point, target, vector), carrier @ vector @ carrier.T)


def test_the_spd_mean_settles_for_points_far_apart():
    axes = Rotation.random(5, random_state=1).as_matrix()
    points = axes * [1e3, 1.0, 1e-3] @ axes.swapaxes(1, 2)
    assert_allclose(SPD(3).log(SPD(3).mean(points), points).sum(axis=0), 0.0, atol=1e-6)


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: UnitQuaternion().log(IDENTITY, [0, 0, 0, 0]), "not a rotation"),
        (lambda: Sphere(2).log([0, 0, 1], [0, 0, 2]), "not on the unit sphere"),
        (lambda: SPD(2).log(np.eye(2), [[1, 2], [2, 1]]), "not positive definite"),
        (lambda: SPD(2).log(np.eye(2), [[1, 0.5], [0, 1]]), "not symmetric"),
        (lambda: Euclidean(2).exp([0, 0], [np.nan, 0]), "not finite"),
        (lambda: Euclidean(2).distance([0, 0], [0, 0, 0]), "shape"),
        (lambda: Euclidean(2).log(np.zeros((2, 2)), np.zeros((3, 2))), "do not match"),
        (lambda: Euclidean(2).mean(np.zeros((0, 2))), "one or more"),
        (lambda: SPD(0), "above zero"),
    ],
)
def test_bad_input_is_named(call, cause):
    with pytest.raises(SdsrmError, match=cause):
        call()
