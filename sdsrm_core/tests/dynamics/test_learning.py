import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.spatial.transform import Rotation
from spaces import DT, METHODS, SPACES, PositiveNumbers, spiral, taught

from sdsrm_core import SdsrmError, learn
from sdsrm_core.manifolds import SPD, Euclidean, Product, Sphere, UnitQuaternion


@pytest.fixture(params=SPACES)
def space(request):
    return taught(request.param)


@pytest.mark.parametrize(("method", "bound"), [("blend", 0.003), ("gmr", 0.06)])
def test_each_demonstration_is_reproduced_in_its_own_time(space, method, bound):
    manifold, goal, demos = space
    system = learn(manifold, demos, DT, method)
    assert manifold.distance(system.goal, goal) < 1e-9
    for demo in demos:
        rollout = system.rollout(demo[0], DT, len(demo))
        assert_allclose(rollout[0], demo[0], rtol=1e-14, atol=1e-15)
        assert np.sqrt(np.mean(manifold.distance(rollout, demo) ** 2)) < bound


@pytest.mark.parametrize(("method", "bound"), [("blend", 0.05), ("gmr", 0.5)])
def test_the_field_is_the_demonstrated_velocity(space, method, bound):
    manifold, _, demos = space
    system, demo = learn(manifold, demos, DT, method), demos[1]
    errors = [
        manifold.distance(manifold.exp(point, DT * system.velocity(point)), following)
        / manifold.distance(point, following)
        for point, following in zip(demo[30:90:5], demo[31:91:5], strict=True)
    ]
    assert np.median(errors) < bound


@pytest.mark.parametrize("method", METHODS)
def test_a_manifold_need_not_inherit(method):
    demo = np.exp(spiral(0.5)[:, :2])
    rollout = learn(PositiveNumbers(), [demo], DT, method).rollout(demo[0], DT, 100)
    assert_allclose(rollout, demo, atol=0.1)


@pytest.mark.parametrize("method", METHODS)
def test_a_loop_that_ends_where_it_began_is_followed(method):
    angles = np.linspace(0, 2 * np.pi, 200)
    loop = np.column_stack([1 - np.cos(angles), np.sin(angles)])
    rollout = learn(Euclidean(2), [loop], DT, method).rollout(loop[0], DT, 200)
    assert np.linalg.norm(rollout - loop, axis=1).mean() < 0.05


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("sign", [1, -1])
def test_a_long_turn_keeps_its_way_whatever_the_signs(method, sign):
    angles = np.radians(270) * np.sin(np.linspace(0, np.pi / 2, 100)) ** 2
    demo = Rotation.from_rotvec(np.outer(angles, [0, 0, 1])).as_quat()
    demo[30:50] *= -1
    system = learn(UnitQuaternion(), [demo], DT, method)
    turns = Rotation.from_quat(system.rollout(sign * demo[0], DT, 400))
    assert np.degrees((turns[1:] * turns[:-1].inv()).as_rotvec()[:, 2].sum()) == pytest.approx(270)
    assert_allclose(system.velocity(-demo[20]), -system.velocity(demo[20]), atol=1e-8)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("demo", [[[1.0], [0.0]], [[2.0]] * 30], ids=["two samples", "constant"])
def test_the_least_of_demonstrations_is_enough(method, demo):
    system = learn(Euclidean(1), [demo], DT, method)
    assert_allclose(system.rollout([5.0], DT, 500)[-1], demo[-1], atol=1e-6)
    assert np.isfinite(system.velocity([5.0])).all()


def test_gmr_leaves_a_start_without_a_jump_where_base_trajectories_overlap():
    demos = [spiral(size) for size in (0.5, 0.6, 0.7)]
    rollout = learn(Euclidean(3), demos, DT, "gmr").rollout(demos[0][0], DT, 2)
    assert np.linalg.norm(rollout[1] - rollout[0]) < 0.02


def test_more_gaussians_follow_a_winding_path_more_closely():
    demo = spiral(1.0, 400, sweep=20.0)

    def error(**options):
        rollout = learn(Euclidean(3), [demo], DT, "gmr", **options).rollout(demo[0], DT, 400)
        return np.linalg.norm(rollout - demo, axis=1).mean()

    assert error() == error(components=10)
    assert error(components=40) < 0.5 * error()


def test_a_long_turn_in_a_product_keeps_its_way_whatever_the_signs():
    share = np.linspace(0, 1, 100)
    turns = Rotation.from_rotvec(np.outer(np.radians(270) * share, [0, 0, 1])).as_quat()
    turns[30:50] *= -1
    demo, flip = np.column_stack([share, turns]), np.array([1, -1, -1, -1, -1])
    manifold = Product(Euclidean(1), UnitQuaternion())
    system = learn(manifold, [demo], DT)
    assert manifold.distance(system.rollout(flip * demo[0], DT, 100), demo).max() < 0.005
    assert_allclose(system.velocity(flip * demo[20]), flip * system.velocity(demo[20]), atol=1e-8)


def test_learning_is_repeatable():
    first, second = (learn(Euclidean(3), [spiral(1.0)], DT, "gmr") for _ in range(2))
    assert_array_equal(first.rollout([1, 0, 0], DT, 50), second.rollout([1, 0, 0], DT, 50))


def test_a_blend_keeps_a_feature_that_was_shown_at_different_times():
    def bump(pace, side):
        way = np.linspace(0, 1, 300) ** pace
        return np.column_stack([1 - way, np.exp(-(((way - 0.5) / 0.08) ** 2)), side * (1 - way)])

    system = learn(Euclidean(3), [bump(0.7, 0.05), bump(1.6, -0.05)], DT)
    assert system.rollout([1, 0, 0], DT, 300)[:, 1].max() > 0.93


LINE = np.linspace([1.0, 1.0], [0.0, 0.0], 10)


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: learn(Euclidean(2), [], DT), "no demonstrations"),
        (lambda: learn(Euclidean(2), [LINE[:1]], DT), "two samples"),
        (lambda: learn(Euclidean(2), LINE, DT), "list of arrays"),
        (lambda: learn(Euclidean(3), [LINE], DT), "shape"),
        (lambda: learn(Euclidean(2), [LINE, LINE * np.nan], DT), "Demonstration 2 is not finite"),
        (lambda: learn(UnitQuaternion(), [np.zeros((5, 4))], DT), "not a rotation"),
        (lambda: learn(SPD(2), [-np.ones((5, 1, 1)) * np.eye(2)], DT), "positive definite"),
        (lambda: learn(Euclidean(2), [LINE], 0.0), "dt is 0"),
        (lambda: learn(Euclidean(2), [LINE], DT, "flow"), "blend, gmr"),
        (lambda: learn(Euclidean(2), [LINE], DT, components=5), "blend has no Gaussians"),
        (lambda: learn(Euclidean(2), [LINE], DT, "gmr", components=0), "components is 0"),
        (lambda: learn(Euclidean(2), [LINE], DT).with_goal(LINE), "The goal has shape"),
        (lambda: learn(PositiveNumbers(), [LINE + 1], DT).velocity([1, 2, 3]), "shape"),
        (lambda: Product(), "no factors"),
        (lambda: Product(Euclidean(1), PositiveNumbers()), "Factor 2 .* `shape`"),
        (lambda: Product(Euclidean(1), UnitQuaternion()).validate(np.zeros(5)), "not a rotation"),
        (lambda: learn(UnitQuaternion, [LINE], DT), "not a manifold"),
        (lambda: learn(Euclidean(2), [LINE], DT).rollout(LINE, DT, 5), "one point"),
        (lambda: learn(Euclidean(2), [LINE], DT).rollout(LINE[0], -1.0, 5), "dt is -1"),
        (lambda: learn(Euclidean(2), [LINE], DT).rollout(LINE[0], DT, 0), "steps is 0"),
    ],
)
def test_bad_input_is_named(call, cause):
    with pytest.raises(SdsrmError, match=cause):
        call()


def test_a_path_through_the_point_opposite_to_the_goal_is_refused():
    angles = np.linspace(4.5, 0.0, 100)
    circle = np.column_stack([np.sin(angles), np.zeros(100), np.cos(angles)])
    with pytest.raises(SdsrmError, match="Demonstration 1 passes the point opposite"):
        learn(Sphere(2), [circle], dt=0.03)
