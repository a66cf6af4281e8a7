import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from numpy.testing import assert_allclose

from sdsrm_core.manifolds import SPD, Euclidean, Product, Sphere, UnitQuaternion

pytestmark = pytest.mark.parametrize(
    ("manifold", "origin"),
    [
        (Euclidean(3), np.zeros(3)),
        (Sphere(2), np.array([0.0, 0.0, 1.0])),
        (UnitQuaternion(), np.array([0.0, 0.0, 0.0, 1.0])),
        (SPD(2), np.diag([100.0, 0.1])),
        (SPD(3), np.eye(3)),
        (Product(SPD(2), UnitQuaternion()), np.array([2.0, 0, 0, 1, 0, 0, 0, 1])),
    ],
    ids=["R3", "S2", "quaternion", "SPD2", "SPD3", "product"],
)

numbers = arrays(float, 6, elements=st.floats(-0.6, 0.6), fill=st.nothing())


def tangent(manifold, point, coordinates):
    basis = manifold.basis(point)
    return np.tensordot(coordinates[: len(basis)], basis, 1)


def place(manifold, origin, coordinates):
    return manifold.exp(origin, tangent(manifold, origin, 4 * coordinates))


def components(manifold, point, vector):
    basis = manifold.basis(point)
    return np.linalg.lstsq(basis.reshape(len(basis), -1).T, vector.ravel(), rcond=None)[0]


@given(numbers, numbers)
def test_log_undoes_exp(manifold, origin, where, step):
    point = place(manifold, origin, where)
    vector = tangent(manifold, point, step)
    assert_allclose(manifold.log(point, manifold.exp(point, vector)), vector, atol=1e-8)


@given(numbers, numbers)
def test_exp_undoes_log(manifold, origin, here, there):
    point, target = place(manifold, origin, here), place(manifold, origin, there)
    assert manifold.distance(manifold.exp(point, manifold.log(point, target)), target) < 1e-8


@given(numbers, numbers)
def test_distance_is_the_length_of_a_tangent_in_the_basis(manifold, origin, where, step):
    point = place(manifold, origin, where)
    length = np.linalg.norm(step[: len(manifold.basis(point))])
    target = manifold.exp(point, tangent(manifold, point, step))
    assert manifold.distance(point, target) == pytest.approx(length, abs=1e-9)


@given(numbers, numbers, numbers)
def test_distance_is_symmetric_and_has_no_short_cut(manifold, origin, one, two, three):
    a, b, c = (place(manifold, origin, where) for where in (one, two, three))
    assert manifold.distance(a, b) == pytest.approx(manifold.distance(b, a), abs=1e-9)
    assert manifold.distance(a, c) <= manifold.distance(a, b) + manifold.distance(b, c) + 1e-9


@given(numbers, numbers, numbers, numbers)
def test_transport_keeps_inner_products(manifold, origin, here, there, first, second):
    point, target = place(manifold, origin, here), place(manifold, origin, there)
    carried = [
        components(manifold, target, manifold.transport(point, target, tangent(manifold, point, v)))
        for v in (first, second)
    ]
    size = len(carried[0])
    assert carried[0] @ carried[1] == pytest.approx(first[:size] @ second[:size], abs=1e-8)


@given(numbers, numbers)
def test_a_geodesic_carries_its_own_velocity(manifold, origin, where, step):
    point = place(manifold, origin, where)
    vector = tangent(manifold, point, step)
    target = manifold.exp(point, vector)
    assert_allclose(
        manifold.transport(point, target, vector), -manifold.log(target, point), atol=1e-7
    )


@given(st.lists(numbers, min_size=1, max_size=4))
def test_the_pulls_cancel_at_the_mean(manifold, origin, places):
    points = np.array([place(manifold, origin, where / 6) for where in places])
    mean = manifold.mean(points)
    assert_allclose(manifold.log(mean, points).sum(axis=0), 0.0, atol=1e-8)


def test_a_batch_gives_what_its_points_give(manifold, origin):
    random = np.random.default_rng(0)
    points, targets = (
        np.array([place(manifold, origin, random.uniform(-0.6, 0.6, 6)) for _ in range(4)])
        for _ in range(2)
    )
    vectors = manifold.log(points, targets)
    for method, arguments in [
        (manifold.log, (points, targets)),
        (manifold.distance, (points, targets)),
        (manifold.exp, (points, vectors)),
        (manifold.transport, (points, targets, vectors)),
    ]:
        singles = [method(*row) for row in zip(*arguments, strict=True)]
        assert_allclose(method(*arguments), singles, atol=1e-10)
    assert_allclose(manifold.log(points[0], targets)[0], vectors[0], atol=1e-10)
