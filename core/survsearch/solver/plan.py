"""The solver's result."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from survsearch.arrays import Bools, Floats, Ints
from survsearch.solver.layout import Layout
from survsearch.solver.outcome import Outcome


@dataclass(frozen=True, eq=False)
class SparseEffort:
    """The searched (period, cell) pairs alone, in order of period and then cell."""

    shape: tuple[int, int, int]  # searchers, periods, cells
    period: Ints
    cell: Ints
    amount: Floats  # (searchers, pairs)

    @classmethod
    def of(cls, layout: Layout, effort: Floats) -> "SparseEffort":
        used = effort.any(axis=0)
        shape = (len(effort), layout.n_periods, layout.n_cells)
        return cls(shape, layout.period[used], layout.cell[used], effort[:, used])

    def in_period(self, period: int) -> tuple[Ints, Floats]:
        """Cells and (searchers, cells) effort in a 0-based period."""
        span = slice(*np.searchsorted(self.period, [period, period + 1]))
        return self.cell[span], self.amount[:, span]

    def at_entries(self, layout: Layout) -> Floats:
        """This effort in another layout's (searchers, entries); pairs that it lacks are dropped."""
        effort = layout.no_effort()
        if self.shape == (len(effort), layout.n_periods, layout.n_cells):
            theirs = layout.period * (layout.n_cells + 1) + layout.cell
            ours = self.period * (layout.n_cells + 1) + self.cell
            place = np.searchsorted(theirs, ours).clip(max=len(theirs) - 1)
            shared = theirs[place] == ours
            effort[:, place[shared]] = self.amount[:, shared]
        return effort


@dataclass(frozen=True, eq=False)
class Plan(Outcome):
    """The best allocation found, and what it is worth.

    stop_reason is "converged", "sweep-limit" or "cancelled"; with whole units of effort,
    "proven-optimal" or "best-found".
    """

    multiplier: Floats  # μ of Eq. (7), (searchers, periods)
    exhaustive: Bools  # (searchers, periods): the whole limit is used
    residual: float  # the worst breach of Theorem 1's conditions, as a share of the largest price
    stop_reason: str
    sweeps: int
    gap: float | None  # whole units only: no plan earns more than `expected_reward` + `gap`
    _sparse: SparseEffort = field(repr=False)

    @property
    def converged(self) -> bool:
        return self.stop_reason in ("converged", "proven-optimal")

    @cached_property
    def effort(self) -> Floats:
        """φ, (searchers, periods, cells)."""
        dense = np.zeros(self._sparse.shape)
        dense[:, self._sparse.period, self._sparse.cell] = self._sparse.amount
        return dense


def sparse_effort(plan: Plan) -> SparseEffort:
    """For the rest of SurvSearch, which must not build the dense array of a large grid."""
    return plan._sparse
