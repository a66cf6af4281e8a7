"""The spaces that systems evolve in. Subclass `Manifold` for one of your own."""

from sdsrm_core.manifolds.euclidean import Euclidean
from sdsrm_core.manifolds.manifold import Manifold
from sdsrm_core.manifolds.product import Product
from sdsrm_core.manifolds.quaternion import UnitQuaternion
from sdsrm_core.manifolds.spd import SPD
from sdsrm_core.manifolds.sphere import Sphere

__all__ = ["SPD", "Euclidean", "Manifold", "Product", "Sphere", "UnitQuaternion"]
