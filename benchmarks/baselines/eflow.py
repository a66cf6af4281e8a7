"""Euclideanizing flows (Rana, Li, Fox, Boots, Ramos and Ratliff, 2020), for vectors that end at 0.

A learned diffeomorphism psi straightens the demonstrations. Its image y = psi(x) runs to psi(0) in
a straight line at unit speed, so with J the Jacobian of psi,

    dx/dt = -J(x)^-1 (psi(x) - psi(0)) / |psi(x) - psi(0)|

psi is a chain of coupling layers, fitted to the demonstrations' velocities. Small networks leave
a processor idle, so several are trained side by side. They share no weights.
"""

import math
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import torch
from torch import Tensor
from torch.nn.functional import normalize, pad

from sdsrm_core.arrays import Array

LAYERS = 10  # coupling layers
FEATURES = 100  # random Fourier features in each
# Of the features' Gaussian kernel, where the data's extent is 1.
LENGTH_SCALE = 0.25
EPOCHS = 1000
BATCH = 100  # samples
LEARNING_RATE = 5e-3  # at the schedule's peak
# Nearer to the goal than this, y slows down. At the goal its direction has no derivative.
_AT_GOAL = 1e-2

# The vectors (times, 3) that a start (3,) passes at the given seconds.
Flow = Callable[[Array, Array], Array]
PullBack = Callable[[Tensor], Tensor]


class _Waves(torch.autograd.Function):
    """Cosine and sine. They are most of the work, and each is the other's derivative."""

    @staticmethod
    def forward(context: Any, angles: Tensor) -> tuple[Tensor, Tensor]:
        waves = angles.cos(), angles.sin()
        context.save_for_backward(*waves)
        return waves

    @staticmethod
    def backward(context: Any, *gradients: Tensor) -> Tensor:
        cosines, sines = context.saved_tensors
        return (gradients[1] * cosines).addcmul_(gradients[0], sines, value=-1.0)


class Coupling(torch.nn.Module):
    """(a, b) -> (b exp(s(a)) + t(a), a), where s and t are sums of random Fourier features.

    Points are (models, 3, count), and a is their first `kept` coordinates. The halves change
    places, so that the next layer moves others. At first s and t are zero.
    """

    def __init__(self, models: int, kept: int) -> None:
        super().__init__()
        self._sizes = [kept, 3 - kept]
        self._frequencies = torch.randn(FEATURES, kept) / LENGTH_SCALE
        self._phases = 2.0 * math.pi * torch.rand(FEATURES, 1)
        self.weights = torch.nn.Parameter(torch.zeros(models, 2 * (3 - kept), FEATURES))

    def forward(self, points: Tensor) -> tuple[Tensor, PullBack]:
        """The images of `points`, and what takes velocities at the images back to the points."""
        kept, moved = points.split(self._sizes, dim=1)
        log_scale, shift, slopes = self._evaluate(kept)
        scale = log_scale.exp()

        def pull_back(velocities: Tensor) -> Tensor:
            of_moved, of_kept = velocities.split(self._sizes[::-1], dim=1)
            log_scale_rate, shift_rate = (slopes * of_kept[:, None]).sum(dim=2).chunk(2, dim=1)
            return torch.cat([of_kept, (of_moved - shift_rate) / scale - moved * log_scale_rate], 1)

        return torch.cat([moved * scale + shift, kept], dim=1), pull_back

    def inverse(self, images: Tensor) -> Tensor:
        moved, kept = images.split(self._sizes[::-1], dim=1)
        log_scale, shift, _ = self._evaluate(kept)
        return torch.cat([kept, (moved - shift) / log_scale.exp()], dim=1)

    def _evaluate(self, kept: Tensor) -> tuple[Tensor, Tensor, Tensor]:
        """s, t, and the derivatives (models, those of s and t, kept coordinates, count)."""
        frequencies = self._frequencies.expand(len(kept), -1, -1)
        cosines, sines = _Waves.apply(torch.baddbmm(self._phases, frequencies, kept))
        weights = math.sqrt(2.0 / FEATURES) * self.weights
        log_scale, shift = (weights @ cosines).chunk(2, dim=1)
        slopes = (weights[:, :, None] * -self._frequencies.T).flatten(1, 2) @ sines
        return log_scale, shift, slopes.unflatten(1, (-1, kept.shape[1]))


class Network(torch.nn.Module):
    """psi, for several models at once. Points are (models, 3, count)."""

    def __init__(self, models: int) -> None:
        super().__init__()
        self.layers = torch.nn.ModuleList(Coupling(models, 2 - n % 2) for n in range(LAYERS))

    def velocities(self, points: Tensor) -> Tensor:
        images, pull_backs = self._images(points)
        velocities = normalize(images[..., -1:] - images, dim=1, eps=_AT_GOAL)
        for pull_back in reversed(pull_backs):
            velocities = pull_back(velocities)
        return velocities[..., :-1]

    def motions(self, starts: Tensor, times: Tensor) -> Tensor:
        """From `starts` (models, 3, 1), at `times` (count,). It is exact: psi has an inverse."""
        start, goal = self._images(starts)[0].chunk(2, dim=2)
        left = (1.0 - times / (start - goal).norm(dim=1, keepdim=True)).clamp(min=0.0)
        points = goal + left * (start - goal)
        for layer in reversed(self.layers):
            points = layer.inverse(points)
        return points

    def _images(self, points: Tensor) -> tuple[Tensor, list[PullBack]]:
        """psi of the points and then of the goal, and each layer's way back for velocities."""
        images, pull_backs = pad(points, (0, 1)), []
        for layer in self.layers:
            images, pull_back = layer(images)
            pull_backs.append(pull_back)
        return images, pull_backs


def fit_flows(sets: Array, dt: float, epochs: int = EPOCHS) -> list[Flow]:
    """One flow for each set of demonstrations in `sets` (models, demonstrations, samples, 3)."""
    torch.manual_seed(0)
    # In these units each coordinate spans 1 and the mean speed is 1, as that of y is.
    extents = np.ptp(sets, axis=(1, 2), keepdims=True)
    rates = np.gradient(sets / extents, dt, axis=2)
    speeds = np.linalg.norm(rates, axis=3, keepdims=True).mean(axis=(1, 2), keepdims=True)
    points, velocities = (_tensor(x).flatten(1, 2).mT for x in (sets / extents, rates / speeds))
    network = Network(len(sets))
    _train(network, points, velocities, epochs)

    def flow(index: int, start: Array, seconds: Array) -> Array:
        starts = _tensor(start / extents[:, 0]).mT
        with torch.no_grad():
            motions = network.motions(starts, _tensor(seconds * speeds[index].item()))
        return motions[index].T.numpy() * extents[index, 0]

    return [partial(flow, index) for index in range(len(sets))]


def _train(network: Network, points: Tensor, velocities: Tensor, epochs: int) -> None:
    """Adam on the squared error of the velocities. The learning rate rises, then falls to zero."""
    count = points.shape[2]
    optimiser = torch.optim.Adam(network.parameters(), LEARNING_RATE, fused=True)
    schedule = torch.optim.lr_scheduler.OneCycleLR(
        optimiser, LEARNING_RATE, epochs * math.ceil(count / BATCH), cycle_momentum=False
    )
    for _ in range(epochs):
        for batch in torch.randperm(count).split(BATCH):
            errors = network.velocities(points[..., batch]) - velocities[..., batch]
            optimiser.zero_grad()
            errors.square().mean(dim=(1, 2)).sum().backward()
            optimiser.step()
            schedule.step()


def _tensor(values: Array) -> Tensor:
    return torch.tensor(values, dtype=torch.float32)
