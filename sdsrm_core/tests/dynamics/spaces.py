"""Manifolds of every kind, with demonstrations on them."""

import numpy as np

from sdsrm_core.manifolds import SPD, Euclidean, Manifold, Product, Sphere, UnitQuaternion

DT = 0.03
METHODS = ["blend", "gmr"]


class PositiveNumbers:
    """Pairs of positive numbers that are compared by their ratios."""

    def exp(self, point, tangent):
        return point * np.exp(tangent / point)

    def log(self, point, target):
        return point * np.log(target / point)

    def distance(self, point, target):
        return np.linalg.norm(np.log(target / point), axis=-1)

    def transport(self, point, target, tangent):
        return tangent * target / point


class PositiveSubclass(PositiveNumbers, Manifold):
    shape = (2,)


SPACES = {
    "R3": (Euclidean(3), np.array([1.0, 2.0, 3.0])),
    "S2": (Sphere(2), np.array([0.6, 0.0, 0.8])),
    "quaternion": (UnitQuaternion(), np.array([0.5, 0.5, -0.5, 0.5])),
    "SPD": (SPD(2), np.array([[100.0, 20.0], [20.0, 10.0]])),
    "subclass": (PositiveSubclass(), np.array([1.0, 1.0])),
    "pose": (Product(Euclidean(3), UnitQuaternion()), np.array([1, 2, 3, 0.5, 0.5, -0.5, 0.5])),
    "nested": (
        Product(PositiveSubclass(), Product(SPD(2), Sphere(1))),
        np.array([1.0, 1.0, 100.0, 20.0, 20.0, 10.0, 0.6, 0.8]),
    ),
}


def points_at(manifold, goal, coordinates):
    """Three coordinates are spread over the dimensions, so that each factor of a product moves."""
    basis = manifold.basis(goal)
    spread = coordinates[..., np.arange(len(basis)) % 3] / np.sqrt(np.ceil(len(basis) / 3))
    return manifold.exp(goal, np.tensordot(spread, basis, 1))


def spiral(size, samples=100, sweep=4.0):
    left = np.cos(np.linspace(0, np.pi / 2, samples)) ** 2
    return (
        size * left[:, None] * np.column_stack([np.cos(sweep * left), np.sin(sweep * left), left])
    )


def taught(name):
    manifold, goal = SPACES[name]
    shapes = [spiral(0.5), spiral(0.6, 120, 3.6), spiral(0.7, 90, 4.4)]
    return manifold, goal, [points_at(manifold, goal, shape) for shape in shapes]
