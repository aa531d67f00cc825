"""Whether the modes that a field leaves out would matter to pf.

Samples of them are added to the field at a few points, with both signs. In units of g's own scatter
they shift g by δ on average and scatter it by s, which turns β into (β + δ)/√(1 + s²).
"""

from dataclasses import replace
from typing import Any

import numpy as np
from scipy import special

from .._arrays import Array, norm
from ..probability.joint.karhunen_loeve import SPARES
from ..probability.joint.rosenblatt import Rosenblatt
from .batch import Batch

NOTE = "The modes that {} leaves out would matter"
_MATTERS = 1.05  # a factor on pf
_USUAL_BETA = 3.5


def reduced_fields(batch: Batch, slow: bool = False) -> list[str]:
    """The fields that leave something out; for a `slow` g, those that leave out more than is usual."""
    if not isinstance(joint := batch.transformation, Rosenblatt):
        return []
    least = 1 - (1.01e-4 if slow else 1e-8)
    return [name for name, modes in joint.fields.items() if np.min(modes.field.kept) < least]


def lost_variance(
    g: Any,
    batch: Batch,
    name: str,
    at: tuple[Array, Array, Array] | None = None,
    takes: list[str] | None = None,
) -> list[str]:
    """A note on a field, or none. `at` has design points (n, size), with β and |∇G| there.

    Without them it looks at typical points. A large family is judged by some of its members.
    `takes` names the scalars that g gets, if the batch has more.
    """
    chosen = np.unique(np.linspace(0, batch.size - 1, 16).astype(int))
    k = SPARES if g.vectorised else 8 if name in reduced_fields(batch, slow=True) else 4
    batch = batch.take(chosen)
    joint: Any = batch.transformation
    typical = np.random.default_rng(0).standard_normal((batch.n, k, 1))
    u = typical if at is None else at[0][:, None, chosen]

    def values(u: Array, spares: dict[str, Array]) -> Array:
        x = batch.arguments(replace(joint, spares=spares).physical(u))
        return g({key: x[key] for key in takes or x}, (u.shape[1], batch.size), strict=False)

    plain, one_each = values(u, {}), np.eye(SPARES, k)[..., None]
    u = np.broadcast_to(u, (len(u), k, u.shape[2]))
    up, down = (values(u, {name: sign * one_each}) for sign in (1, -1))
    beta, scale = (
        (_USUAL_BETA, _moments(plain)[1]) if at is None else (at[1][chosen], at[2][chosen])
    )
    with np.errstate(all="ignore"):
        shift, scatter = _moments(np.vstack([up - plain, down - plain]))
        true = (beta * scale + shift) / np.hypot(scale, scatter)
        factor = special.log_ndtr(-true) - special.log_ndtr(-beta)
    if not (np.abs(factor) > np.log(_MATTERS)).any():
        return []
    worst, field = np.nanargmax(np.abs(factor)), joint.fields[name].field
    ratio = np.exp(np.clip(factor[worst], -23, 23))
    about = f"a factor of about {ratio:.{3 if 0.5 < ratio < 2 else 2}g}"
    return [
        f"{NOTE.format(name)}: they change pf by {about}{f' at a β of {beta}' * (at is None)}. Give "
        f"the Field a larger variance= than {field.variance:g}; 1 keeps it all."
    ]


def _moments(values: Array) -> tuple[Array, Array]:
    """The mean and the std along the first axis, of those that are numbers."""
    with np.errstate(all="ignore"):
        known = np.isfinite(values)
        mean = np.where(known, values, 0).sum(0) / known.sum(0)
        return mean, norm(np.where(known, values - mean, 0)) / np.sqrt(known.sum(0))
