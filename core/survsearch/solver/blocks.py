"""The best effort for one searcher in one period, with everything else fixed: Eqs. (13) to (16).

A block maximises Σ_i Σ_objects mass · detection(a φ_i) − price · Σ_i c_i φ_i within its limit.
`mass` is Σ w(t,k) R_t(k) over a cell's paths, (objects, cells), and `price` is B(t).
"""

import math

import numpy as np

from survsearch.arrays import Floats, Ints
from survsearch.solver.laws import SMALLEST_MISS
from survsearch.solver.layout import Layout

# Far below any mass that matters, and keeps logarithms finite.
_NO_MASS = 1e-300
_LOG_NO_MASS = math.log(_NO_MASS) + 30
_COVERAGE_THAT_UNDERFLOWS = -math.log(SMALLEST_MISS)


class Block:
    """Any law, any mix of objects and costs: marginal gain = price, by safeguarded Newton steps."""

    def __init__(self, layout: Layout, searcher: int, period: int, local: slice | Ints) -> None:
        span = layout.spans[period]
        self.searcher = searcher
        self.local = local  # the period's entries where this searcher can detect anything
        self.law = layout.laws[searcher]
        self.rate = layout.rate[searcher, :, span][:, local]
        self.cost = layout.cost[searcher, span][local]
        self.use = layout.use[searcher, span][local]
        self.limit = float(layout.limit[searcher, period])
        self._log_multiplier = math.inf

    def best(self, mass: Floats, price: float) -> Floats:
        first_gain = mass * self.rate * self.law.ceiling
        floor = price * self.cost
        highest = ((first_gain.sum(axis=0) - floor) / self.use).max()
        if highest <= _NO_MASS:
            return np.zeros(len(floor))
        decay = self.law.scale * self.rate**self.law.power
        low, high = max(math.log(highest) - 200, _LOG_NO_MASS), math.log(highest)
        # The last sweep's multiplier is nearly right, so most blocks take two or three steps.
        log_mu = self._log_multiplier if low <= self._log_multiplier < high else high - 1
        partial_tried = False
        for _ in range(100):
            mu = math.exp(log_mu)
            prices = floor + mu * self.use
            effort, slope = self._demand(first_gain, decay, prices)
            excess = float(effort @ self.use) - self.limit
            if abs(excess) <= 1e-10 * self.limit:
                break
            low, high = (log_mu, high) if excess > 0 else (low, log_mu)
            if high - low < 1e-14:
                break
            partial_tried |= excess > 0
            descent = mu * float((slope * self.use**2 / prices).sum())
            log_mu = log_mu + excess / descent if descent > 0 else math.inf
            if not low < log_mu < high:
                log_mu = (low + high) / 2 if partial_tried else low
                partial_tried = True
        self._log_multiplier = math.log(mu)
        return effort * (self.limit / (self.limit + excess)) if excess > 0 else effort

    def _demand(self, first_gain: Floats, decay: Floats, prices: Floats) -> tuple[Floats, Floats]:
        """Effort at which each cell's marginal gain falls to its price, and −∂effort/∂ln(price).

        In z = φ^power the log of the marginal gain is convex and falling, so Newton's steps from
        the left never overshoot. With one object the starting point is already the answer.
        """
        effort, slope = np.zeros(len(prices)), np.zeros(len(prices))
        pays = (first_gain.sum(axis=0) > prices).nonzero()[0]
        log_gain = np.log(first_gain[:, pays] + _NO_MASS) - np.log(prices[pays])
        decay = decay[:, pays]
        z = np.maximum((log_gain / (decay + 1e-200)).max(axis=0), 0)
        steepness = decay[0]
        for _ in range(60 if len(decay) > 1 and len(pays) else 0):
            gains = np.exp(log_gain - decay * z)
            total = gains.sum(axis=0)
            steepness = (gains * decay).sum(axis=0) / total
            error = np.log(total)
            z += error / steepness
            if error.max() < 1e-7:
                break
        z = np.maximum(z, 0)
        effort[pays] = z if self.law.power == 1 else np.sqrt(z)
        slope[pays] = 1 / (steepness if self.law.power == 1 else 2 * steepness * effort[pays] + 1e-200)
        return effort, slope


class ClosedFormBlock(Block):
    """The paper's case: one object, the exponential law, and cost in proportion to use of the limit."""

    def __init__(self, layout: Layout, searcher: int, period: int, local: slice | Ints) -> None:
        super().__init__(layout, searcher, period, local)
        self._cost_per_use = float(self.cost[0] / self.use[0])
        self._width = self.use / self.rate[0]
        self._gain_per_mass = self.law.ceiling / self._width

    def best(self, mass: Floats, price: float) -> Floats:
        log_gain = np.log(mass[0] * self._gain_per_mass + _NO_MASS)
        # Eq. (15): were the best j cells searched, ln(B + μ) would be levels[j]. The largest is the true one.
        order = log_gain.argsort()[::-1]
        widths = self._width[order]
        levels = ((widths * log_gain[order]).cumsum() - self.limit) / widths.cumsum()
        partial_level = math.log(price * self._cost_per_use + _NO_MASS)  # Eq. (16)
        log_gain -= max(levels[levels.argmax()], partial_level, _LOG_NO_MASS)
        return np.maximum(log_gain, 0.0) / self.rate[0]


class LoneBlock:
    """`ClosedFormBlock` where every open cell is alike and nobody else searches. Most blocks are, and
    NumPy's cost for each call outweighs their arithmetic, so this makes as few calls as it can."""

    def __init__(self, layout: Layout, searcher: int, period: int) -> None:
        span = layout.spans[period]
        rates = layout.rate[searcher, 0, span]
        sample = span.start + rates.argmax()
        rate, use = float(rates.max()), float(layout.use[searcher, sample])
        self.searcher = searcher
        self._closed = None if rates[1:].all() else rates[1:] == 0
        self._effort_per_log_miss = -1 / rate
        self._coverage = float(layout.limit[searcher, period]) * rate / use
        self._cost_per_coverage = float(layout.cost[searcher, sample]) / rate
        self._counts = np.arange(1.0, len(rates) + 1)

    def fill(self, mass: Floats, price: float, effort: Floats) -> Floats:
        """Write the best effort, (entries,), and return the miss. `mass`, (1, entries), is overwritten."""
        values = mass[0]
        values[0] = 0
        if self._closed is not None:
            values[1:][self._closed] = 0
        values += _NO_MASS
        np.log(values, values)
        levels = values.copy()
        levels.sort()
        levels = np.add.accumulate(levels[::-1])
        levels -= self._coverage
        levels /= self._counts
        partial_level = math.log(price * self._cost_per_coverage + _NO_MASS)
        level = max(levels[levels.argmax()], partial_level, _LOG_NO_MASS)
        np.subtract(level, np.maximum(values, level, out=values), values)
        np.multiply(values, self._effort_per_log_miss, effort)
        np.exp(values, values)
        if self._coverage > _COVERAGE_THAT_UNDERFLOWS:
            values += SMALLEST_MISS
        return mass


class WholeUnitBlock(Block):
    """Whole steps of effort: round the continuous answer down, then add the best step while one pays."""

    def __init__(self, layout: Layout, searcher: int, period: int, local: slice | Ints) -> None:
        super().__init__(layout, searcher, period, local)
        self.step = layout.steps[searcher] or 1.0

    def best(self, mass: Floats, price: float) -> Floats:
        # One step below the rounded answer, since rounding down alone can keep a step that is not the best.
        steps = np.maximum(np.floor(super().best(mass, price) / self.step) - 1, 0)
        step_use = self.step * self.use
        room = self.limit * (1 + 1e-9) - steps @ step_use
        while True:
            coverage = self.rate * (steps * self.step)
            found = self.law.miss(coverage) - self.law.miss(coverage + self.rate * self.step)
            gain = ((mass * found).sum(axis=0) - price * self.cost * self.step) / step_use
            gain[step_use > room] = 0
            cell = gain.argmax()
            if gain[cell] <= 0:
                return steps * self.step
            steps[cell] += 1
            room -= step_use[cell]


def blocks_by_period(layout: Layout) -> dict[int, list[Block] | LoneBlock]:
    """The blocks of each period in which anyone can search."""
    detects = layout.rate.max(axis=1) > 0
    n_open = layout.per_period(detects.astype(float))

    def is_uniform(values: Floats) -> np.ndarray:
        lowest = layout.per_period(np.where(detects, values, np.inf), np.minimum)
        return lowest == layout.per_period(values * detects, np.maximum)

    is_active = (layout.limit > 0) & (n_open > 0)
    is_simple = [
        [layout.rate.shape[1] == 1 and law.power == 1 and not step]
        for law, step in zip(layout.laws, layout.steps, strict=True)
    ]
    has_closed_form = is_uniform(layout.cost / layout.use) & is_simple
    is_lone = has_closed_form & (is_active.sum(axis=0) == 1) & [[law.ceiling == 1] for law in layout.laws]
    is_lone &= is_uniform(layout.rate[:, 0]) & is_uniform(layout.use)

    def block(searcher: int, period: int) -> Block:
        span = layout.spans[period]
        all_open = n_open[searcher, period] == span.stop - span.start - 1
        local = slice(1, None) if all_open else detects[searcher, span].nonzero()[0]
        if layout.steps[searcher]:
            return WholeUnitBlock(layout, searcher, period, local)
        kind = ClosedFormBlock if has_closed_form[searcher, period] else Block
        return kind(layout, searcher, period, local)

    blocks: dict[int, list[Block] | LoneBlock] = {}
    for period, flags in enumerate(is_active.T.tolist()):
        searchers = [searcher for searcher, flag in enumerate(flags) if flag]
        if searchers and is_lone[searchers[0], period]:
            blocks[period] = LoneBlock(layout, searchers[0], period)
        elif searchers:
            blocks[period] = [block(searcher, period) for searcher in searchers]
    return blocks
