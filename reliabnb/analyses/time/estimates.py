"""pf, annual pf and out-crossings at the wanted times, from independent blocks of histories."""

import numpy as np
from scipy import special

from ..._arrays import Array
from .passage import CROSSINGS, FIRST, LOST, UNDEFINED
from .strata import FLOOR, Asked

_LEAST = 1000 * FLOOR  # a smaller pf may have lost a part to the floor, so it is only bounded


def estimates(
    blocks: Array, asked: Asked, edges: Array, scatter: float, unseen: Array
) -> dict[str, Array]:
    """The fields of a `Lifetime` at each wanted time. `blocks` has the shape (blocks, 4, bins + 1).

    `scatter` is the c.o.v. of the probability of the evidence, which all the blocks share.
    `unseen` is the probability, by bin, that could have escaped them.
    """
    bins = np.arange(len(edges) + 1)
    in_period, later = asked.periods(bins.size), bins > np.maximum(asked.bins, asked.since)[:, None]
    so_far = ~later & (bins > asked.since)
    first, crossings = blocks[:, FIRST], blocks[:, CROSSINGS]
    left, alive = first @ later.T, first[:, asked.since + 1 :].sum(1, keepdims=True)
    undefined = blocks[:, UNDEFINED].mean(0)
    found = {"undefined": so_far @ undefined / alive.mean(), "alive": alive.mean()}
    found["lost"] = so_far @ blocks[:, LOST].mean(0) / alive.mean()
    for prefix, own in (("", so_far), ("annual_", in_period)):
        failed = first @ own.T
        failed *= failed.mean(0) > _LEAST
        odds, spread = _ratio(failed, left, scatter)
        # Errors are relative in the odds, so the interval is as good near 1 as near 0.
        reach = special.stdtrit(len(blocks) - 1, 0.975) * np.sqrt(np.log1p(spread**2))
        low = np.where(odds < np.inf, odds * np.exp(-reach), 1 / max(unseen[-1], 1e-300))
        high = np.where(
            odds > 0, odds * np.exp(reach), (own @ unseen + _LEAST * own.any(1)) / left.mean(0)
        )
        high += own @ undefined / np.maximum(left.mean(0), 1e-300)
        if own is so_far:  # pf cannot fall
            high = np.where(odds > 0, high, np.minimum.accumulate(high[::-1])[::-1])
        else:  # with no survivor, there is no telling
            odds, low, high = np.where(left.any(0), [odds, low, high], np.nan)
        p, low_p, high_p = 1 / (1 + 1 / np.array([odds, low, high]))
        found |= {
            prefix.rstrip("_") or "pf": p,
            f"{prefix}beta": _beta(odds),
            f"{prefix}cov": np.where(own.any(1) & (p != 1), spread * (1 - p), 0),
            f"{prefix}interval": np.array([low_p, high_p]),
            f"{prefix}beta_interval": _beta(np.array([high, low])),
        }
    found["bound"], found["bound_cov"] = _ratio(crossings @ so_far.T, alive, scatter)
    found["bound"] = np.clip(found["bound"], found["pf"], 1)
    number, found["rate_cov"] = _ratio(crossings @ (in_period & (bins > 0)).T, alive, scatter)
    found["rate"] = number / (edges[asked.bins] - edges[np.maximum(asked.opens, 0)])
    del found["annual_beta_interval"]
    return found


def _ratio(above: Array, below: Array, scatter: float) -> tuple[Array, Array]:
    """The ratio of two means over the blocks, and its c.o.v."""
    a, b = above.mean(0), below.mean(0)
    variance = np.var(above / a - below / b, axis=0, ddof=1) / len(above) + scatter**2
    return a / b, np.where((a > 0) & (b > 0), np.sqrt(variance), np.inf)


def _beta(odds: Array) -> Array:
    return np.where(odds < 1, -special.ndtri(odds / (1 + odds)), special.ndtri(1 / (1 + odds)))
