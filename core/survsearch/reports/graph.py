"""The records that say what a plot shows, apart from how the screen or the PDF draws it."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

import numpy as np

from survsearch.arrays import Floats
from survsearch.notation.numbers import figure, significant

Style = Literal["solid", "dashed", "dotted", "bars", "pinned"]
"""Series differ by more than colour, so that they can be told apart in black and white.

"pinned" is kept for the plan that is pinned for comparison, which only the screen shows.
"""

HALF_STEP = 0.5  # periods and days are 1 apart in x, so each has this much room on either side

_ROUND_MULTIPLES = (1, 2, 5, 10)
_ROUNDING_ERROR = 1e-9


class Outline(NamedTuple):
    """The corners of a line, in order."""

    x: Floats  # (corners,)
    y: Floats  # (corners,)


@dataclass(frozen=True, eq=False)
class Series:
    """One line, or one set of bars."""

    name: str
    x: Floats  # (points,), rising
    y: Floats  # (points,)
    style: Style = "solid"
    in_steps: bool = False  # for a value that exists only at each x, with nothing in between
    y_text: Callable[[float], str] = figure  # prints one of its values for the readout
    half_step: float = HALF_STEP  # how far a step or a bar has room on either side of its x

    def outline(self) -> Outline:
        """Return the line to draw. A step is centred on its x, and is held until the next one begins.

        >>> steps = Series("G", np.array([1.0, 2.0]), np.array([3.0, 5.0]), in_steps=True).outline()
        >>> steps.x.tolist(), steps.y.tolist()
        ([0.5, 1.5, 1.5, 2.5], [3.0, 3.0, 5.0, 5.0])
        """
        if not self.in_steps:
            return Outline(self.x, self.y)
        starts = self.x - self.half_step
        ends = np.append(starts[1:], self.x[-1] + self.half_step)
        return Outline(np.column_stack([starts, ends]).ravel(), self.y.repeat(2))


class VerticalLine(NamedTuple):
    """A labelled line across a plot, such as the one at T*."""

    x: float
    label: str


class Band(NamedTuple):
    """A shaded range of x, with its name in the key."""

    left: float
    right: float
    name: str


class Spread(NamedTuple):
    """The shaded room between two lines of a plot, within which a value is expected to lie."""

    low: Series
    high: Series

    def outline(self) -> Outline:
        """Return the corners of the shading: out along the low line, and back along the high one."""
        low = self.low.outline()
        high = self.high.outline()
        return Outline(np.append(low.x, high.x[::-1]), np.append(low.y, high.y[::-1]))


class TimeAxis(NamedTuple):
    """How the x of a plot matches the case's periods. By default, x is a period's number from 1."""

    periods_gone_at_zero: float = -HALF_STEP
    periods_per_x: float = 1.0

    def period_at(self, x: float) -> int:
        """Return the period, counted from 0, that holds this x. It may lie beyond the case's periods."""
        return math.floor(self.periods_gone_at_zero + self.periods_per_x * x)

    def x_of(self, period: int) -> float:
        """Return the x of the middle of a period that is counted from 0."""
        return (period + HALF_STEP - self.periods_gone_at_zero) / self.periods_per_x


@dataclass(frozen=True, eq=False)
class Graph:
    """One plot. Its first series is the main one."""

    title: str
    x_name: str
    series: list[Series]
    mark: VerticalLine | None = None
    right_scale: float | None = None  # the last series was divided by this, and has its own axis on the right
    x_ticks: dict[float, str] = field(default_factory=dict)  # labels by their x; if empty, round numbers
    band: Band | None = None
    spread: Spread | None = None
    caption: str = ""  # what the plot says, in a sentence or two
    time_axis: TimeAxis | None = None  # None if x is not a time
    x_text: Callable[[float], str] | None = None  # names one x for the readout; if None, `x_name` does

    def nearest_x(self, x: float) -> float:
        """Return the x of the main series' point that is nearest to this one."""
        known_x = self.series[0].x
        return float(known_x[np.abs(known_x - x).argmin()])

    def readout(self, x: float) -> list[str]:
        """Name one x, and then give the value of each series that has a point there."""
        lines = [self.x_text(x) if self.x_text else f"{self.x_name}: {significant(x)}"]
        for series in self.series:
            values = series.y[np.isclose(series.x, x) & np.isfinite(series.y)]
            if len(values) == 0:
                continue
            value = float(values[0])
            if self.right_scale and series is self.series[-1]:
                value *= self.right_scale
            lines.append(f"{series.name.removesuffix(' (right)')}: {series.y_text(value)}")
        return lines


class Swing(NamedTuple):
    """One row of a tornado: how G changes if one input is halved, and if it is doubled."""

    name: str
    if_halved: float
    if_doubled: float


@dataclass(frozen=True, eq=False)
class Tornado:
    """A tornado diagram: signed bars on either side of the plan's own G, with the widest swing on top."""

    title: str
    reward: float  # G with every input as it was entered
    swings: list[Swing]

    def readout(self, row: int) -> list[str]:
        """Name the input of one row, and give G with that input halved and doubled."""
        swing = self.swings[row]
        return [
            swing.name,
            f"Halved: G is {figure(self.reward + swing.if_halved)} ({signed(swing.if_halved)})",
            f"Doubled: G is {figure(self.reward + swing.if_doubled)} ({signed(swing.if_doubled)})",
        ]


def signed(change: float) -> str:
    """Print a change with its sign.

    >>> signed(0.25), signed(-1.5), signed(0)
    ('+0.250', '−1.50', '0')
    """
    size = figure(abs(change))
    if size == "0":
        return size
    return f"+{size}" if change > 0 else f"−{size}"


def round_ticks(low: float, high: float, most_steps: int, least_step: float = 0) -> dict[float, str]:
    """Return labels by their value, for a range cut in steps of 1, 2 or 5 times a power of ten.

    All the labels have the same decimals, and none has an exponent.

    >>> list(round_ticks(0, 0.00011, most_steps=3).values())
    ['0', '0.00005', '0.00010']
    """
    span = high - low
    power = 10.0 ** math.floor(math.log10(span / most_steps))
    round_steps = [multiple * power for multiple in _ROUND_MULTIPLES]
    step = min(step for step in round_steps if span / step <= most_steps + _ROUNDING_ERROR)
    step = max(step, least_step)
    n_decimals = max(-math.floor(math.log10(step) + _ROUNDING_ERROR), 0)

    ticks = {}
    for n_steps in range(math.ceil(low / step), math.floor(high / step) + 1):
        value = n_steps * step
        ticks[value] = f"{value:.{n_decimals}f}" if n_steps else "0"
    return ticks
