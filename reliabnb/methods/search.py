"""The search for a design point: min |u| subject to G(u) = 0, for many members at once.

Steps are Hasofer–Lind–Rackwitz–Fiessler's while those work, and turn into sequential quadratic
programming (BFGS) for a member where they do not. A line search guards every step.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from .._arrays import Array
from .derivatives import dot, norm, second_differences, slopes, tangents
from .evaluator import Evaluator
from .line_search import line_search
from .members import Members

# By level of roughness: the step of the differences, and how much the tolerance is relaxed.
STEPS = np.array([1e-6, 0.02, 0.2])
_RELAXED = np.array([1, 20, 1000])
_CONFIRM = np.array([[0.01, 0.2, 0.2], [0.02, 0.1, np.inf]])  # a wider step, and the gap allowed
_PLAIN_ITERATIONS, _LEVEL_ITERATIONS, _RESTARTS = 10, 40, 4

CONVERGED, CAPPED, FLAT, ROUGH, NOT_NEAREST = range(5)
CAUSES = {
    CAPPED: "it reached max_iterations",
    FLAT: "g has no slope where it looked, so failure may be impossible or g a step",
    ROUGH: "no step brought it nearer, so g has a corner, a jump or much noise, or never reaches 0",
    NOT_NEAREST: "the points that it found on g = 0 have nearer ones beside them",
}


class Iterate(NamedTuple):
    """One iteration of the members `ids`: the point, G there, and what its tangent plane gives."""

    ids: Array
    u: Array
    value: Array
    alpha: Array
    beta: Array


@dataclass
class Found:
    """The outcome for each member; NaN unless its `status` is CONVERGED."""

    beta: Array
    slope: Array  # ∂G/∂z at the design point, shape (n, size)
    status: Array
    iterations: Array
    level: Array
    undefined: Array  # the last u at which g gave NaN, if any
    history: list[Iterate]

    @classmethod
    def blank(cls, n: int, size: int) -> "Found":
        slope, undefined = np.full((2, n, size), np.nan)
        iterations, level = np.zeros((2, size), dtype=int)
        return cls(np.full(size, np.nan), slope, level + CAPPED, iterations, level, undefined, [])


@dataclass
class _Walkers:
    """The members that are still searching. Each array has them on its last axis."""

    ids: Array
    u: Array
    value: Array
    side: Array  # the sign that β must have: that of G(0)
    level: Array
    restarts: Array
    age: Array  # iterations since the last change of level or restart
    curved: Array  # whether plain steps have proved too poor
    first_alpha: Array
    last_u: Array
    last_gradient: Array
    multiplier: Array
    inverse: Array | None = None  # BFGS inverse Hessian of the Lagrangian, (n, n, size)

    def take(self, index: Array) -> "_Walkers":
        parts = {name: v[..., index] for name, v in vars(self).items() if v is not None}
        return _Walkers(**parts)


def search(
    g: Evaluator, members: Members, start: Array | None, max_iterations: int, tolerance: float
) -> Found:
    """Search from `start` (n, size), or from the origin."""
    n, size = members.n, members.size
    u = np.zeros((n, size))
    level, restarts, age = np.zeros((3, size), dtype=int)
    value = at_origin = g.at(members, u[:, None])[0]
    if start is not None:
        u, value = start.copy(), g.at(members, start[:, None])[0]
    side = np.where(at_origin > 0, 1.0, -1.0)
    found = Found.blank(n, size)
    w = _Walkers(np.arange(size), u, value, side, level, restarts, age, age > 0, u, u, u, value)
    with np.errstate(all="ignore"):
        for iteration in range(max_iterations + 1):
            slope, kink = _gradient(g, members, w, w.level)
            gradient = members.pull_back(slope)
            length = norm(gradient)
            alpha = gradient / -length
            beta = dot(alpha, w.u) + w.value / length
            step = beta * alpha - w.u
            found.history.append(Iterate(w.ids, w.u, w.value, alpha, beta))
            if iteration == 0:
                w.first_alpha = alpha
            distance = norm(step)
            trouble = np.where(np.isfinite(distance), 0, FLAT)
            done = distance <= tolerance * _RELAXED[w.level]
            escape = None
            if done.any():
                escape = np.zeros(w.u.shape)
                i = np.flatnonzero(done)
                trouble[i], escape[:, i] = _examine(
                    g, members.take(i), w.take(i), slope[:, i], beta[i], kink[i]
                )
                i = i[trouble[i] == 0]
                ids = w.ids[i]
                found.beta[ids], found.slope[:, ids] = beta[i], slope[:, i]
                found.status[ids], found.level[ids] = CONVERGED, w.level[i]
            found.iterations[w.ids] = iteration
            if iteration == max_iterations:
                break
            moving = ~done & (trouble == 0)
            if moving.any():
                stuck = _advance(g, members, w, gradient, length, step, beta, moving, found)
                trouble[stuck] = ROUGH
            leaving = done & (trouble == 0)
            if trouble.any():
                hopeless = _recover(g, members, w, trouble, escape)
                found.status[w.ids[hopeless]] = trouble[hopeless]
                leaving |= hopeless
            if leaving.all():
                break
            if leaving.any():
                i = np.flatnonzero(~leaving)
                w, members = w.take(i), members.take(i)
    return found


def _gradient(g: Evaluator, members: Members, w: _Walkers, level: Array) -> tuple[Array, Array]:
    """∂G/∂z, central where g is rough; and the relative gap between its two one-sided values."""
    slope, kink = slopes(g, members, w.u, w.value, STEPS[level]), np.zeros(members.size)
    if level.any():
        i = np.flatnonzero(level)
        behind = slopes(g, members.take(i), w.u[:, i], w.value[i], -STEPS[level[i]])
        kink[i] = 2 * norm(slope[:, i] - behind) / norm(slope[:, i] + behind)
        slope[:, i] = (slope[:, i] + behind) / 2
    return slope, kink


def _examine(
    g: Evaluator, members: Members, w: _Walkers, slope: Array, beta: Array, kink: Array
) -> tuple[Array, Array]:
    """Is a stationary point a design point? Gives the trouble (0 for none), and a way out."""
    gradient = members.pull_back(slope)
    length = norm(gradient)
    alpha = gradient / -length
    trouble = np.where(_unconfirmed(g, members, w, slope) | (kink > 0.25), ROUGH, 0)
    far_side = beta * w.side < -1e-6
    trouble[far_side] = NOT_NEAREST
    escape = np.where(far_side, -w.u / 2, 0)
    # The iteration only settles on a saddle by symmetry, so only then are curvatures paid for.
    sizes = np.sort(np.abs(alpha), axis=0)
    symmetric = (sizes[0] < 1e-4) | (sizes[1:] - sizes[:-1] < 1e-5).any(0)
    symmetric |= norm(alpha - w.first_alpha) < 1e-4
    i = np.flatnonzero(symmetric & (trouble == 0))
    if i.size and members.n > 1:
        axes = tangents(alpha[:, i])
        hessian = second_differences(g, members.take(i), w.u[:, i], axes, 0.1, members.n <= 16)
        growth, directions = np.linalg.eigh(np.nan_to_num(hessian * (beta / length)[i, None, None]))
        trouble[i] = np.where(growth[:, 0] < -1.01, NOT_NEAREST, 0)  # 1 + β·κ < 0
        escape[:, i] = np.einsum("nkm,mk->nm", axes, directions[:, :, 0])
    return trouble, escape


def _unconfirmed(g: Evaluator, members: Members, w: _Walkers, slope: Array) -> Array:
    """Rounding or ripples in g can fake a slope, or hide one: does a wider step give another?"""
    step, allowed = _CONFIRM[:, np.maximum(w.level, (slope == 0).any(0))]
    wide = slopes(g, members, w.u, w.value, step, audit=True)
    doubt = norm(wide - slope) > allowed * norm(slope)
    if doubt.any():  # it may be mere curvature, which a central difference cancels
        wide = (wide + slopes(g, members, w.u, w.value, -step)) / 2
        doubt &= norm(wide - slope) > allowed * norm(slope)
    return doubt


def _advance(
    g: Evaluator,
    members: Members,
    w: _Walkers,
    gradient: Array,
    length: Array,
    step: Array,
    beta: Array,
    moving: Array,
    found: Found,
) -> Array:
    """Take one step. Gives the members that are getting nowhere."""
    multiplier = beta / length
    if w.curved.any():
        step, multiplier = _quasi_newton(w, gradient)
    w.last_u, w.last_gradient, w.multiplier = w.u, gradient, multiplier
    i: Array | slice = slice(0, members.size) if moving.all() else np.flatnonzero(moving)
    u, value, share, undefined = line_search(
        g, members.take(i), w.u[:, i], w.value[i], gradient[:, i], step[:, i], multiplier[i]
    )
    w.u, w.value = w.u.copy(), w.value.copy()
    w.u[:, i], w.value[i] = u, value
    if undefined is not None:
        seen = ~np.isnan(undefined[0])
        found.undefined[:, w.ids[i][seen]] = undefined[:, seen]
    w.age += 1
    w.curved[i] |= (share < 1) | (w.age[i] >= _PLAIN_ITERATIONS)
    stuck = np.zeros(members.size, dtype=bool)
    stuck[i] = (share == 0) | (w.age[i] >= _LEVEL_ITERATIONS) & (w.level[i] == 0)
    return stuck


def _quasi_newton(w: _Walkers, gradient: Array) -> tuple[Array, Array]:
    """The step and multiplier of SQP. With the identity for the Hessian, it is HL-RF's step."""
    identity = np.eye(len(gradient))[..., None]
    H = np.where(w.age == 0, identity, identity if w.inverse is None else w.inverse)
    s = w.u - w.last_u
    y = s + w.multiplier * (gradient - w.last_gradient)
    y += s * np.maximum(0.1 - dot(s, y) / dot(s, s), 0)  # damping keeps H positive definite
    Hy, sy = dot(H, y[:, None]), dot(s, y)
    change = ((1 + dot(y, Hy) / sy) * s[:, None] * s - s[:, None] * Hy - Hy[:, None] * s) / sy
    w.inverse = H = H + np.where(w.curved & np.isfinite(change).all((0, 1)), change, 0)
    Hu, Hg = dot(H, w.u[:, None]), dot(H, gradient[:, None])
    multiplier = (w.value - dot(gradient, Hu)) / dot(gradient, Hg)
    return -Hu - multiplier * Hg, multiplier


def _recover(
    g: Evaluator, members: Members, w: _Walkers, trouble: Array, escape: Array | None
) -> Array:
    """Widen the differences or move the point, as the trouble asks. Gives who is past help."""
    w.level = w.level + ((trouble == ROUGH) | (trouble == FLAT) & (w.restarts > 0))
    moved = (trouble == FLAT) | (trouble == NOT_NEAREST)
    w.restarts = w.restarts + moved
    hopeless = (w.level >= len(STEPS)) & (trouble == ROUGH) | (w.restarts > _RESTARTS)
    w.level = np.minimum(w.level, len(STEPS) - 1)
    w.age, w.curved = np.where(trouble, 0, w.age), w.curved & (trouble == 0)
    i = np.flatnonzero(moved & ~hopeless)
    if i.size:
        # A direction without symmetry, another and longer one at each restart.
        turn = np.sin(np.arange(1, members.n + 1)[:, None] * (0.9 + 3.3 * (w.restarts[i] - 1)))
        w.u, w.value = w.u.copy(), w.value.copy()
        nearby = w.u[:, i] + (0 if escape is None else escape[:, i])
        w.u[:, i] = np.where(trouble[i] == FLAT, w.restarts[i] * turn / norm(turn), nearby)
        w.value[i] = g.at(members.take(i), w.u[:, None, i])[0]
    return hopeless
