"""Markov chains that stay inside the failure domain.

The step is the preconditioned Crank–Nicolson one, √(1 − σ²)·u + σ·ξ. It leaves the normal law
unchanged, so a chain need only refuse the steps that leave the domain.
"""

import numpy as np

from .._arrays import Array
from .standard_space import SampledLimitState


def pcn_step(G: SampledLimitState, u: Array, sigma: Array, scale: float = 1.0) -> Array:
    """A proposal for each point (n, ...), under the law N(0, scale²)."""
    return np.sqrt(1 - sigma**2) * u + sigma * scale * G.rng.standard_normal(u.shape)


def anneal(G: SampledLimitState, u: Array, steps: int, scale: float = 1.0) -> Array:
    """Walk failing points, inside the failure domain, until they follow N(0, scale²) there."""
    sigma = np.full(u.shape[1:], 0.5)
    for now in np.geomspace(1, scale, steps):
        trial = pcn_step(G, u, sigma, now)
        accepted = G(trial) <= 0
        u, sigma = (
            np.where(accepted, trial, u),
            np.minimum(1, sigma * np.where(accepted, 1.25, 0.9)),
        )
    return u
