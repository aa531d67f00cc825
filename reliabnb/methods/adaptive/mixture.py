"""Mixtures of normal laws in standard space, fitted to failing points."""

from typing import NamedTuple

import numpy as np

from ..._arrays import Array, dot


class Gaussian(NamedTuple):
    """A normal law with these `variances` along its `axes` (n, r), and `bulk` in all other directions."""

    mean: Array
    bulk: float
    axes: Array
    variances: Array

    @classmethod
    def round(cls, mean: Array, variance: float = 1.0) -> "Gaussian":
        return cls(mean, variance, np.empty((len(mean), 0)), np.empty(0))

    def shape(self, noise: Array) -> Array:
        """Standard normal points (n, points) made into points of this law."""
        u = self.mean[:, None] + np.sqrt(self.bulk) * noise
        if self.variances.size:
            stretch = (np.sqrt(self.variances) - np.sqrt(self.bulk))[:, None]
            u += self.axes @ (stretch * (self.axes.T @ noise))
        return u

    def log_ratio(self, u: Array, squares: Array) -> Array:
        """ln of its density over the standard normal one, where `squares` is |u|²."""
        distance = (squares - 2 * self.mean @ u + self.mean @ self.mean) / self.bulk
        volume = len(u) * np.log(self.bulk)
        if self.variances.size:
            along = self.axes.T @ u - (self.mean @ self.axes)[:, None]
            distance += (1 / self.variances - 1 / self.bulk) @ along**2
            volume += np.log(self.variances / self.bulk).sum()
        return (squares - distance - volume) / 2


class Mixture(NamedTuple):
    """Components with their shares, which add up to 1."""

    components: list[Gaussian]
    shares: Array

    def sample(self, rng: np.random.Generator, size: int) -> Array:
        u, choice = (
            rng.standard_normal((len(self.components[0].mean), size)),
            rng.choice(len(self.components), size, p=self.shares),
        )
        for k in np.flatnonzero(np.bincount(choice)):
            own = np.flatnonzero(choice == k)
            u[:, own] = self.components[k].shape(u[:, own])
        return u

    def log_ratio(self, u: Array) -> Array:
        """ln h(u)/φ(u); a point's importance weight is the exponential of minus this."""
        squares = dot(u, u)
        present = zip(self.shares, self.components, strict=True)
        terms = np.array([np.log(p) + normal.log_ratio(u, squares) for p, normal in present if p])
        # SciPy's logsumexp, in place: with hundreds of components it took most of a run.
        terms -= (largest := terms.max(0))
        return largest + np.log(np.exp(terms, out=terms).sum(0))


def blend(*parts: tuple[float, Mixture | None]) -> Mixture:
    """Mixtures in these proportions; a missing one leaves its part to the others."""
    present = [(share, mixture) for share, mixture in parts if mixture is not None]
    shares = np.concatenate([share * mixture.shares for share, mixture in present])
    return Mixture(
        [normal for _, mixture in present for normal in mixture.components], shares / shares.sum()
    )


def effective_size(weights: Array) -> float:
    """(Σw)²/Σw²."""
    return float(weights.sum() ** 2 / (weights @ weights)) if weights.any() else 0.0


def _fitted(u: Array, weights: Array, worth: float) -> Gaussian:
    """The weighted mean and covariance, with all that could be sampling noise smoothed away."""
    n, size, w = len(u), worth * effective_size(weights), weights / weights.sum()
    mean = u @ w
    if size < 8:
        return Gaussian.round(mean)
    centred = u - mean[:, None]
    variances, axes = np.linalg.eigh((centred * w) @ centred.T)
    axes *= np.where(axes.sum(0) < 0, -1, 1)  # so that every LAPACK splits a cluster alike
    variances = np.maximum(variances * size / (size - 1), 1e-6)
    # Marchenko and Pastur: noise alone spreads equal variances over this band.
    typical, reach = variances.mean() if n > 10 else 1.0, 1.2 * np.sqrt(n / size)
    noise = (variances >= typical * max(1 - reach, 0) ** 2) & (
        variances <= typical * (1 + reach) ** 2
    )
    bulk = max(variances[noise].mean(), 0.6) if noise.sum() > 5 else 1.0
    if (
        n > 10
    ):  # most variables matter little: keep a small mean only as far as the others bear it out
        small = mean**2 < 2 * np.log(n) * bulk / size
        if small.sum() > 5:
            common = mean[small].mean()
            trust = max(0, 1 - bulk / size / max(mean[small].var(), 1e-300))
            mean = np.where(small, common + trust * (mean - common), mean)
    return Gaussian(mean, bulk, axes[:, ~noise], variances[~noise])


def _clusters(u: Array, weights: Array, worth: float, room: int) -> list[tuple[float, Gaussian]]:
    """On a convex failure domain no variance exceeds 1, so a larger one calls for a split."""
    normal = _fitted(u, weights, worth)
    if room > 1 and normal.variances.size and normal.variances[-1] > 1.4:
        right = normal.axes[:, -1] @ u > normal.axes[:, -1] @ normal.mean
        for _ in range(6):
            if not (weights[right].any() and weights[~right].any()):
                break
            a, b = (
                np.average(u[:, side], axis=1, weights=weights[side]) for side in (right, ~right)
            )
            right = (a - b) @ u > (a @ a - b @ b) / 2
        else:
            sizes = [worth * effective_size(weights[side]) for side in (right, ~right)]
            if min(sizes) >= len(u) / 2:
                halves = (_clusters(u[:, s], weights[s], worth, room // 2) for s in (right, ~right))
                return [cluster for half in halves for cluster in half]
    return [(weights.sum(), normal)]


def fit_mixture(u: Array, weights: Array, worth: float = 1.0) -> Mixture | None:
    """A mixture for weighted points (n, points), each `worth` so much of an independent one.

    Every cluster gets its own shape, and a twin that is nowhere narrower than the standard
    normal law and so keeps the importance weights bounded.
    """
    if not weights.any():
        return None
    weights = weights / weights.max()
    keep = weights > 1e-8
    components, shares = [], []
    for share, normal in _clusters(u[:, keep], weights[keep], worth, room=32):
        components += [
            normal._replace(variances=1.3 * normal.variances),
            normal._replace(variances=np.maximum(1.3 * normal.variances, 1)),
        ]
        shares += [0.6 * share, 0.4 * share]
    return Mixture(components, np.array(shares) / sum(shares))
