"""What each plot shows, apart from how the screen or the PDF draws it."""

from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from survsearch.allocation.allocation import Allocation
from survsearch.analysis.outlook import Outlook
from survsearch.analysis.results import Results
from survsearch.analysis.studies import Study
from survsearch.arrays import Floats
from survsearch.case.case import ChartedCase
from survsearch.case.grid import ChartGrid
from survsearch.notation.numbers import shortened
from survsearch.notation.times import HOUR
from survsearch.search.survival import halvings


@dataclass(frozen=True, eq=False)
class Series:
    """Styles differ by more than colour, so that they read in black and white."""

    name: str
    x: Floats
    y: Floats
    style: Literal["solid", "dashed", "dotted", "bars"] = "solid"


@dataclass(frozen=True, eq=False)
class Graph:
    title: str
    x_name: str
    series: list[Series]
    mark: tuple[float, str] | None = None  # a vertical line, and its label
    right_scale: float | None = None  # the last series was divided by this, and has its own axis
    x_ticks: dict[float, str] = field(default_factory=dict)


def _periods(allocation: Allocation) -> Floats:
    return np.arange(1.0, allocation.layout.n_periods + 1)


def _over_time(
    title: str, allocation: Allocation, series: list[Series], right_scale: float | None = None
) -> Graph:
    grid = allocation.case.grid
    if isinstance(grid, ChartGrid):
        return Graph(title, "Time", series, None, right_scale, grid.clock_ticks(4))
    return Graph(title, "Period", series, _stop_mark(allocation.plan.stopping_time), right_scale)


def _stop_mark(period: int) -> tuple[float, str]:
    return period, f"T* = {period}"


def _on_the_right(name: str, x: Floats, y: Floats, top: float) -> tuple[Series, float]:
    scale = float(y.max() / top) if y.max() > 0 and top > 0 else 1.0
    return Series(f"{name} (right)", x, y / scale, "dashed"), scale


def reward_graph(results: Results, pinned: Results | None = None) -> Graph:
    allocation, plan = results.allocation, results.expected or results.allocation.plan
    series = [Series("G so far", _periods(allocation), plan.reward_by_period.cumsum())]
    if results.checks and not results.tasking:
        curve = results.checks.stop_curve
        series.append(
            Series("Best G, stopping here", curve.period.astype(float), curve.expected_reward, "dashed")
        )
    if pinned and pinned.expected:
        series.append(
            Series("Pinned", _periods(pinned.allocation), pinned.expected.reward_by_period.cumsum(), "dotted")
        )
    return _over_time("Reward", allocation, series)


def budget_graph(allocation: Allocation) -> Graph:
    """With several units: the mean share of those on scene, and the largest μ."""
    is_open, periods = allocation.layout.limit > 0, _periods(allocation)
    used = 100 * (allocation.limit_used * is_open).sum(axis=0) / np.maximum(is_open.sum(axis=0), 1)
    multiplier, scale = _on_the_right(
        "Worth of more, μ", periods, (allocation.multiplier * is_open).max(axis=0), 100
    )
    return _over_time("Limit", allocation, [Series("% used", periods, used, "bars"), multiplier], scale)


def chances_graph(results: Results) -> Graph:
    allocation = results.allocation
    plan, periods = results.expected or allocation.plan, _periods(allocation)
    series = [
        Series("Found alive", periods, 100 * plan.found_alive_by_period.cumsum()),
        Series("Found", periods, 100 * plan.found_by_period.cumsum(), "dashed"),
        Series("Still alive", periods, 100 * allocation.alive, "dotted"),
    ]
    return _over_time("Chance, %", allocation, series)


def survival_graph(case: ChartedCase) -> Graph:
    hours = np.linspace(0, case.grid.n_periods * case.grid.chart.period_minutes / 60, 40)
    start_s = case.grid.edges_s()[:1]
    styles: tuple[Literal["solid", "dashed", "dotted"], ...] = ("solid", "dashed", "dotted")
    series = [
        Series(
            shortened(adrift.name, 28 // len(case.objects)),
            hours,
            100 * 0.5 ** halvings(adrift, case.logged_conditions, start_s + 3600 * hours, start_s)[0],
            styles[n % 3],
        )
        for n, adrift in enumerate(case.objects)
    ]
    return Graph("Survival, %", "Hours adrift", series)


def outlook_graph(outlook: Outlook) -> Graph:
    """Of free effort, so each bar is the most that its day could add."""
    days = np.arange(1.0, len(outlook.found_alive_by_day) + 1)
    added = Series("% added to a live find", days, 100 * outlook.found_alive_by_day, "bars")
    stop = outlook.pays_until
    mark = (0.5 + (stop - outlook.start) / HOUR / 24, "T*") if stop else None
    return Graph("Outlook", "Day from now", [added], mark)


def _column(study: Study, place: int) -> Floats:
    return np.array([row[place] for row in study.rows], float)


def stopping_graph(study: Study) -> Graph:
    periods, reward = _column(study, 0), _column(study, 1)
    series = [
        Series("Best G", periods, reward),
        Series("Gain of period T", periods, _column(study, 3), "dashed"),
        Series("Its cost", periods, _column(study, 4), "dotted"),
    ]
    return Graph("Each stopping time", "Forced stop, T", series, _stop_mark(study.best_period))


def sweep_graph(study: Study) -> Graph:
    x, reward = np.log2(_column(study, 0)), _column(study, 1)
    stops, scale = _on_the_right("T*", x, _column(study, 2), reward.max())
    ticks = {float(np.log2(factor)): f"× {factor:g}" for factor in (0.25, 0.5, 1, 2, 4)}
    name = study.header[0].removesuffix(" ×")
    return Graph("Sensitivity", name, [Series("G", x, reward), stops], (0, "entered"), scale, ticks)


def ranking_graph(study: Study) -> Graph:
    places = np.arange(len(study.rows), dtype=float)
    swing = Series(
        "Change in G from half to double", places, np.abs(_column(study, 2) - _column(study, 1)), "bars"
    )
    names = [str(row[0]).split() for row in study.rows]
    ticks = {float(n): f"{name[0]} {name[-1]}" for n, name in enumerate(names)}
    return Graph("What matters most", "", [swing], x_ticks=ticks)


def refining_graph(study: Study) -> Graph:
    x = -np.log2(_column(study, 0))
    series = [Series("G", x, _column(study, 2)), Series("G on fresh paths", x, _column(study, 3), "dashed")]
    ticks = {float(at): f"{row[0]:g} NM" for at, row in zip(x, study.rows, strict=True)}
    return Graph("Finer and finer", "Cell side", series, x_ticks=ticks)
