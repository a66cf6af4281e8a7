"""Learn a stable system on 2x2 SPD matrices, and run it from a start that was never shown."""

import numpy as np

from sdsrm_core import learn
from sdsrm_core.manifolds import SPD

manifold = SPD(2)
goal = np.diag([100.0, 100.0])
left = np.linspace(1.0, 0.0, 100)[:, None, None] ** 2
stretch, shear = np.diag([80.0, -60.0]), np.array([[0.0, 30.0], [30.0, 0.0]])
demos = [
    manifold.exp(goal, size * left * stretch + np.sin(np.pi * left) * shear) for size in (0.8, 1.2)
]

system = learn(manifold, demos, dt=0.03)
path = system.rollout(np.diag([500.0, 5.0]), dt=0.03, steps=500)

print(f"smallest eigenvalue on the way: {np.linalg.eigvalsh(path).min():.1f}")
print(f"distance left: {manifold.distance(path[-1], system.goal):.6f}")
