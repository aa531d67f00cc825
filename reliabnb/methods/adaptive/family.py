"""`estimate` on a family, whose neighbours share a mixture and the points drawn from it.

Members need not be neighbours, nor in order. Each is searched as it would be alone, by a plain
sample, wide samples and subset simulation, but all at once. One is solved alone. Groups of the
others inherit its mixture h and refit it to their own failures. With the weight w = φ/h,

    1 + (c.o.v. of one sample)² = E[w | failure] / pf,

so the failing points that a member's search found tell how many samples of h it needs. One that
would need too many, as for a region that h lacks, waits for another mixture or is solved alone.
"""

from collections.abc import Callable
from copy import copy

import numpy as np
from scipy import special

from ..._arrays import Array, norm
from ..._feedback import Progress
from ..._random import stream_of
from ...model.batch import Batch
from ...model.evaluator import Evaluator
from ..approximate.design_points import SCALES
from ..random_walk import anneal
from ..samplers.tally import Tally
from ..standard_space import SampledLimitState
from .members import Members, descend, design_points_from
from .mixture import Gaussian, Mixture, blend, fit_mixture
from .proposal import about, dips
from .routes import Effort, Run, draws, lopsided, rarer_event, shortfall


def share(family: "Family", index: Array, solve: Callable[[Run], None]) -> None:
    """Count the common failures. Then `solve` one member alone, lend its mixture, and repeat."""
    todo, tries = family.explore(index), 0.0
    while todo.size > 1 and tries < _TRIES:
        lender = todo[np.argsort(family.rough[todo])[todo.size // 2]]
        solve(run := family.run_of(lender))
        family.runs[lender], todo = run, todo[todo != lender]
        if run.mixture:
            family.lend(run, run.mixture, todo)
        tries += 1 if 4 * np.count_nonzero(family.n[todo]) > todo.size else _TRIES / 2
        todo = todo[(family.n[todo] == 0) & (family.spent[todo] < family.effort.limit / 2)]


_TRIES = 6  # lenders, or two that serve few, before the other members are left to themselves
_WALKS, _KNOWN = 10, 12  # walks of each kind, and the lender's design points that FORM starts from


class Family:
    """The members of a batch, with the `runs` of the lenders and the evaluations `spent` on each.

    Those that shared n samples have their `event` (4, members), and the `beta` of their design points.
    """

    def __init__(
        self, g: Evaluator, batch: Batch, entropy: int, effort: Effort, progress: Progress
    ) -> None:
        self.g, self.batch, self.effort, self.progress = g, batch, effort, progress
        self.entropy, size = entropy, batch.size
        self.runs: dict[int, Run] = {}
        self.spent, self.n = np.zeros((2, size), dtype=int)
        self.spent[0] = g.evaluations
        self.G = Members(g, batch, stream_of(entropy, 1), np.arange(size), self.spent)
        self.survival, self.weighted = self.G.survival, np.zeros(size, dtype=bool)
        self.rough = np.zeros(size)  # pf, or 1 − pf, well enough to put the members in order
        self._place = np.zeros(size, dtype=int)  # of each member, in the arrays of its search
        self.event, self.beta = np.full((4, size), np.nan), np.full((_KNOWN + 3, size), np.inf)

    def run_of(self, i: int) -> Run:
        """A run of member i, with its own count of evaluations and the stream that it has alone."""
        g = copy(self.g)
        g.evaluations, g.limit, g.notes = int(self.spent[i]), self.effort.limit, list(g.notes)
        G = SampledLimitState(g, self.batch.take(np.array([i])), stream_of(self.entropy))
        return Run(G, self.effort, self.progress)

    def explore(self, index: Array) -> Array:
        """Count the members whose failure is common, and search the others. Gives those that can borrow."""
        G = self.G.only(index)
        self._pilot = stream_of(self.entropy).standard_normal((G.n, self.effort.pilot(G.n)))
        values = rarer_event(G, self._pilot)
        self.survival[index] = G.survival
        common = (hits := np.mean(values <= 0, axis=0)) >= self.effort.common
        self.sample(index[common], None, 1 / hits[common] / self.effort.aim**2, np.inf)
        if not (rare := index[~common]).size:
            return rare
        G, self._values, self._place[rare] = G.only(~common), values[:, ~common], range(rare.size)
        self._wide = np.hstack([scale * G.normal(1000) for scale in SCALES])
        with self.g.probing():
            self._fails = G(self._wide) <= 0
            rough, self._reached = descend(G, self._pilot, self._values)
            # Where g is flat, as at a step, only the wide samples lead to failure.
            if (flat := (rough == 0) & self._fails.any(0)).any():
                fails, chains = self._fails[:, flat], self._reached.shape[1]
                picks = [np.resize(np.flatnonzero(own), chains) for own in fails.T]
                G, starts = G.only(flat), self._wide[:, np.transpose(picks)]
                with G.allowance(0.1 * self.effort.limit * flat.sum()):
                    self._reached[:, :, flat] = anneal(G, starts, 50 + G.n)
                    rough[flat] = special.ndtr(SCALES[1] * special.ndtri(fails.mean(0)))
        self.rough[rare] = rough
        return rare[rough > 0]

    def lend(self, lender: Run, inherited: Mixture, index: Array) -> None:
        """Refit a mixture to each group of these members, and sample those that it is seen to serve."""
        # Where a curve has passed pf = ½, survival lies opposite to where failure did.
        sign = np.where(self.survival[index] == lender.G.survival, 1, -1)
        points = self._locate(index, lender.points[:_KNOWN].T[:, :, None] * sign)
        self.beta[:, index] = np.inf
        self.beta[: points.shape[1], index] = np.nan_to_num(norm(points), nan=np.inf)
        # A known design point may weigh much, as the tip of a narrow region does. A new one may not.
        ways = lender.points / norm(lender.points.T)[:, None]
        novel = np.tensordot(ways, sign * points, 1).max(0, initial=0) < 0.95 * norm(points)
        # The harder the lender's shape was to learn, the more its mixture is worth.
        last = lender.steps[-1]
        kept = np.clip(last.n * last.moments()[1].item() ** 2 / 10, 0.15, 0.7)
        G, groups = self.G.only(index), []
        walks = [np.empty((G.n, 2 * _WALKS, index.size))]
        for side in np.unique(sign):
            normals = [normal._replace(mean=side * normal.mean) for normal in inherited.components]
            for part in self._alike(index, np.flatnonzero(sign == side)):
                own = self._fitted(index[part], points[:, :, part])
                mixture = blend((kept, Mixture(normals, inherited.shares)), (1, own))
                groups.append((part, mixture))
                walks[0][:, :, part] = self._worst(index[part], mixture)
        with self.g.probing():
            for _ in range(3):
                walks.append(anneal(G, walks[-1], 8 + G.n // 4))
        # A region that only some members' walks found may hold a part of the others' pf too.
        tips = np.hstack(walks[1:])[:, ::_WALKS, :: 1 + index.size // 100].reshape(G.n, -1)
        evidence = np.hstack(walks), np.where(novel, points, np.nan)
        most = max(3 * last.n + 4000, 20 / self.effort.aim**2)
        for part, mixture in groups:
            need = self._need(index[part], mixture, tips, *(u[:, :, part] for u in evidence))
            self.sample(index[part], mixture, need, most)

    def _fitted(self, index: Array, points: Array) -> Mixture:
        """A mixture at these members' failing points, and at the design points of one."""
        points = np.roll(points, -(index.size // 2), 2)  # the middle one, unless another has more
        own = points[:, :, np.isfinite(points[0]).sum(0).argmax()]
        # The members' chains took the same steps, so all of them are worth little more than one.
        pooled = self._reached[:, :, self._place[index]].reshape(len(points), -1)
        fitted = fit_mixture(pooled, np.ones(pooled.shape[1]), worth=0.6 / index.size)
        return blend((1, about(own[:, np.isfinite(own[0])])), (2, fitted))

    def _need(
        self, index: Array, mixture: Mixture, tips: Array, walks: Array, novel: Array
    ) -> Array:
        """The samples that the aim takes, by the weights where each member is known to fail."""
        G, trial = self.G.only(index), Tally(index.size, weighted=True)
        next(draws(G, mixture, trial, lambda _: 500))
        reached = self._reached[:, :, self._place[index]]
        u = np.hstack([reached, walks, novel])
        w = np.nan_to_num(np.exp(-mixture.log_ratio(u.reshape(G.n, -1)))).reshape(u.shape[1:])
        at_levels, at_walks, at_novel = np.split(w, np.cumsum([reached.shape[1], walks.shape[1]]))
        with self.g.probing():  # the heaviest tip that fails counts as a point of the walks
            at_walks[0] += np.where(G(tips).T <= 0, np.exp(-mixture.log_ratio(tips)), 0).max(1)
        # The walks start at the worst points and a design point is the heaviest, so both overstate.
        mean = np.max([at_levels.mean(0), at_walks.mean(0) / 2, at_novel.max(0) / 6], axis=0)
        return mean / trial.moments()[0] / self.effort.aim**2

    def _alike(self, index: Array, places: Array) -> list[Array]:
        """These places of `index`, in parts whose failing points lie close together."""
        index = index[places]
        centres = self._reached[:, :, self._place[index]].mean(1)
        centres -= centres.mean(1, keepdims=True)
        along = np.linalg.svd(centres, full_matrices=False)[0][:, 0] @ centres
        spread = np.ptp(np.log10(self.rough[index]))
        key = self.rough[index] if spread > 1.5 else along * np.sign(along[0] or 1)
        # A part should have eight members to pay its way, but cannot span many decades of pf.
        parts = min(max((spread + 1) / 2, np.ptp(along) / 1.2), index.size / 8)
        parts = int(max(parts, min(spread / 3, index.size / 3), 1))
        return np.array_split(places[np.argsort(key)], parts)

    def _worst(self, index: Array, mixture: Mixture) -> Array:
        """The wide samples' failures that the mixture explains worst, (n, points, members).

        In few variables those are the heaviest. In many, they lie farthest from its means.
        """
        places = self._place[index]
        failing = self._fails[:, places].any(1)
        wide, fails = self._wide[:, failing], self._fails[failing][:, places]
        means = [Gaussian.round(c.mean) for c in mixture.components if c.mean.any()]
        starts = np.tile(self._reached[:, :_WALKS, places], (1, 2, 1))
        for k, judge in enumerate([mixture, Mixture(means, np.ones(len(means)))]):
            order = np.argsort(judge.log_ratio(wide))
            for m, own in enumerate(fails[order].T):
                worst = order[own][:_WALKS]
                starts[:, k * _WALKS : k * _WALKS + worst.size, m] = wide[:, worst]
        return starts

    def _locate(self, index: Array, known: Array) -> Array:
        """Design points (n, k, members), padded with NaN: by FORM from those `known`, and from dips."""
        G, most = self.G.only(index), 0.02 * self.effort.limit
        found = design_points_from(G, known, most)
        starts = np.full((G.n, 3, index.size), np.nan)
        for k, place in enumerate(self._place[index]):
            if (points := found[:, ~np.isnan(found[0, :, k]), k]).size:
                u = dips(self._pilot, self._values[:, place], points.T)
                starts[:, : u.shape[1], k] = u
        found = np.hstack([found, design_points_from(G, starts, most)])
        for k in range(1, found.shape[1]):
            found[:, k, (norm(found[:, :k] - found[:, k, None]) < 0.2).any(0)] = np.nan
        return found

    def sample(self, index: Array, mixture: Mixture | None, need: Array, most: float) -> None:
        """Fresh points for the members that `need` less than the `most`, until each has the aim.

        None stops before a third of its need. One that meets anything odd is left unsolved.
        """
        most = int(min(most, self.effort.limit / 2 - self.spent[index].max(initial=0)))
        index, need, aim = index[need < most], need[need < most], self.effort.aim
        least = np.maximum(need // 3, self.effort.least(plain=True) if mixture else 500).astype(int)
        tally = Tally(index.size, weighted=mixture is not None)

        def wanted(tally: Tally) -> Array:
            return np.minimum(shortfall(tally, aim, least) if tally.n else least, most - tally.n)

        while index.size and tally.n < most:
            for _, values, _ in draws(self.G.only(index), mixture, tally, wanted):
                self.progress.advance(values.size)
            done, odd = shortfall(tally, aim, least) == 0, tally.outside[0] > 0
            odd |= lopsided(tally) & tally.weighted
            solved = index[done & ~odd]
            self.event[:, solved] = tally.of_some(done & ~odd).event()
            self.weighted[solved], self.n[solved] = tally.weighted, tally.n
            going = ~(done | odd)
            index, tally, least = index[going], tally.of_some(going), least[going]
