"""Learn a letter N across both halves of a sphere, as the paper does, and draw the system.

Give a file's name to keep the picture: python letter_on_a_sphere.py letter.png
"""

import sys
from itertools import pairwise

import numpy as np
from scipy.ndimage import gaussian_filter1d

from sdsrm_core import learn
from sdsrm_core.manifolds import Sphere

CORNERS = [(-25, -35), (-25, 35), (25, -35), (25, 35)]  # longitude and latitude, in degrees


def written(slant: float) -> np.ndarray:
    """The letter with rounded corners, begun `slant` degrees to the side."""
    strokes = np.vstack([np.linspace(*ends, 50) for ends in pairwise(CORNERS)])
    strokes[:, 0] += np.linspace(slant, 0.0, len(strokes))
    longitude, latitude = np.radians(gaussian_filter1d(strokes, 6.0, axis=0, mode="nearest")).T
    ring = np.cos(latitude)
    return np.column_stack([ring * np.cos(longitude), ring * np.sin(longitude), np.sin(latitude)])


sphere = Sphere(2)
demos = [written(slant) for slant in (-6.0, 0.0, 6.0)]
system = learn(sphere, demos, dt=0.02, method="gmr", components=20)

starts = np.array([[0.6, 0.64, -0.48], [0.6, -0.48, 0.64]])
system.plot(sys.argv[1] if len(sys.argv) > 1 else None, starts)

errors = [sphere.distance(system.rollout(demo[0], 0.02, len(demo)), demo) for demo in demos]
print(f"mean distance from the demonstrations: {np.degrees(np.mean(errors)):.1f} deg")
