import numpy as np
import pytest
from numpy.testing import assert_allclose

from sdsrm_core.dynamics.curves import fit_curve, phases
from sdsrm_core.dynamics.field import CurveField
from sdsrm_core.dynamics.mixture import fit_mixture
from sdsrm_core.dynamics.regression import Regression


@pytest.fixture(scope="module")
def regression():
    inputs = np.random.default_rng(0).uniform(-1, 1, (600, 2))
    outputs = np.column_stack([np.sin(2 * inputs[:, 0]), inputs.prod(axis=1), inputs[:, 1] ** 2])
    mixture = fit_mixture(np.hstack([inputs, outputs]), 8, 1e-4)
    return Regression(mixture, slice(2), slice(2, None))


def test_the_regression_is_finite_far_from_the_data(regression):
    assert np.isfinite(regression(np.array([[1e4, -1e4]]))).all()


def test_a_mixture_finds_two_clusters():
    random = np.random.default_rng(0)
    samples = np.vstack([random.normal(0, 1, (3000, 2)), random.normal(8, 2, (1000, 2))])
    priors, means, covariances = fit_mixture(samples, 2, 1e-9)
    order = np.argsort(means[:, 0])
    assert_allclose(priors[order], [0.75, 0.25], atol=0.01)
    assert_allclose(covariances[order], [np.eye(2), 4 * np.eye(2)], atol=0.4)


@pytest.mark.parametrize("laps", [1, 60])
def test_a_long_curve_is_as_accurate_as_a_short_one(laps):
    samples = np.sin(2 * np.pi * laps * phases(60 * laps)[:, None] * [1, 2])
    assert np.abs(fit_curve(samples, 1e-3)(phases(len(samples))) - samples).max() < 4e-3


def test_the_lyapunov_function_falls_along_the_field_of_a_curve_that_crosses_itself():
    phase = phases(200)
    eight = np.column_stack([np.sin(6 * (1 - phase)), np.sin(12 * (1 - phase))])
    field = CurveField([fit_curve(eight, 1e-3)], np.array([3.0]))
    for point in np.random.default_rng(0).uniform(-1.5, 1.5, (200, 2)):
        value, rate = field.evaluate(point)
        assert field.evaluate(point + 1e-6 * rate)[0] < value
