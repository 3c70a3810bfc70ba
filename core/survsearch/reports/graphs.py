"""The plots of a plan, which the screen and the PDF share.

G is the expected reward, T* the best stopping time, and μ what one more unit of a limit would add to G.
A plot over the periods has a period's number, from 1, as its x. On a chart that stands for the period's end.
"""

from dataclasses import replace

import numpy as np

from survsearch.allocation.allocation import Allocation
from survsearch.analysis.outlook import Outlook
from survsearch.analysis.results import Results
from survsearch.analysis.stop_curve import StopCurve
from survsearch.arrays import Floats
from survsearch.case.case import ChartedCase
from survsearch.case.grid import ChartGrid, Grid
from survsearch.drift.resampling import thin_shuffled
from survsearch.notation.numbers import chance, figure, lives, percent, rough
from survsearch.notation.times import HOUR
from survsearch.reports.graph import HALF_STEP, Band, Graph, Series, Spread, Style, TimeAxis, VerticalLine
from survsearch.reports.stop_advice import SMALL_LOSS_TEXT, earliest_good_stop, loss_text, stopping_text
from survsearch.search.survival import Curve
from survsearch.search.survival_lives import Lives

_LINE_STYLES: tuple[Style, ...] = ("solid", "dashed", "dotted")
_MOST_CLOCK_TICKS = 4  # a time is a wide label
_EMPTY_DAYS_PLOTTED = 2  # the day of the latest T*, and one more
_SURVIVAL_POINTS = 80  # enough for a smooth curve
_SURVIVAL_PATHS = 400  # enough for a mean that is as exact as the plot
_LEAST_ALIVE_PLOTTED = 0.02  # the plot runs until the hopeful curve has fallen to this
_ROOM_AFTER_NOW = 1.2  # and for at least so many times the hours gone
_CURVE_NAMES: dict[Curve, str] = {"planned": "Plan", "likely": "Likely", "hopeful": "Hopeful"}


def stopping_graph(allocation: Allocation, curve: StopCurve, pinned: Results | None = None) -> Graph:
    """Plot the best G for each stopping time, and shade the stops that lose next to nothing."""
    grid = allocation.case.grid
    series = [_best_reward_series("Best G", curve, "solid")]
    if pinned and pinned.checks:
        pinned_curve = pinned.checks.stop_curve
        stops = _on_periods_of(grid, pinned, pinned_curve.period.astype(float))
        series.append(Series("Pinned", stops, pinned_curve.expected_reward, "pinned", in_steps=True))
    elif pinned:
        # It was pinned before its stopping times were worked out.
        series += [replace(line, name="Pinned, G so far") for line in _pinned_reward(grid, pinned)]

    # A step is drawn centred on its x. On a chart x is the clock, and a stop's step must begin at its time.
    shift = HALF_STEP if isinstance(grid, ChartGrid) else 0
    series = [replace(line, x=line.x + shift) if line.in_steps else line for line in series]

    graph = _over_time("G by stopping time", allocation, series)
    if graph.mark and allocation.case.stop_after:
        graph = replace(graph, mark=VerticalLine(curve.best_period, f"T* = {curve.best_period} if free"))
    return replace(
        graph,
        x_name="Time of the stop" if isinstance(grid, ChartGrid) else "Last period searched (T)",
        band=_band_of_good_stops(curve, shift),
        caption=stopping_text(allocation, curve),
        x_text=lambda x: f"Stop after {grid.period_end(round(x - shift))}",
    )


def _best_reward_series(name: str, curve: StopCurve, style: Style) -> Series:
    """Return the best G for each stop, in steps. Its readout also says what each stop loses."""

    def with_loss(reward: float) -> str:
        if reward >= curve.best_reward:
            return figure(reward)
        return f"{figure(reward)}, which loses {loss_text(reward, curve)}"

    stops = curve.period.astype(float)
    return Series(name, stops, curve.expected_reward, style, in_steps=True, y_text=with_loss)


def _band_of_good_stops(curve: StopCurve, shift: float) -> Band | None:
    """Return the range of the stops that lose next to nothing, or None if no search pays."""
    earliest = earliest_good_stop(curve)
    if earliest is None:
        return None
    return Band(
        earliest - HALF_STEP + shift,
        float(curve.period[-1]) + HALF_STEP - shift,
        f"Loses under {SMALL_LOSS_TEXT}",
    )


def reward_graph(results: Results, pinned: Results | None = None) -> Graph:
    """Plot G as it builds up, beside that of a plan that the planner pinned for comparison."""
    allocation = results.allocation
    plan = results.expected or allocation.plan
    so_far = Series("G so far", _period_numbers(allocation), plan.reward_by_period.cumsum())
    if results.tasking:
        series = [replace(so_far, y_text=lives)]
    else:
        series = [replace(so_far, in_steps=True)]
    series += _pinned_reward(allocation.case.grid, pinned)
    return _over_time("Reward", allocation, series)


def _pinned_reward(grid: Grid, pinned: Results | None) -> list[Series]:
    """Return a series of the pinned plan's G as it builds up, or none if there is no such plan."""
    if pinned is None or pinned.expected is None:
        return []
    periods = _on_periods_of(grid, pinned, _period_numbers(pinned.allocation))
    so_far = Series("Pinned", periods, pinned.expected.reward_by_period.cumsum(), "pinned")
    if pinned.tasking:
        return [replace(so_far, y_text=lives)]
    return [replace(so_far, in_steps=True)]


def _on_periods_of(grid: Grid, pinned: Results, numbers: Floats) -> Floats:
    """Return where some of a pinned plan's periods lie among those of `grid`: (points,) to (points,).

    On a chart, the pinned plan's periods may have another start or another length.
    """
    pinned_grid = pinned.allocation.case.grid
    if isinstance(grid, ChartGrid) and isinstance(pinned_grid, ChartGrid):
        return np.array([grid.chart.periods_to(pinned_grid.chart.time_at(number)) for number in numbers])
    return numbers


def budget_graph(allocation: Allocation) -> Graph:
    """Plot the share of the limit that is used in each period, and μ.

    With several units, those are the mean share and the largest μ of the units that can search then.
    """
    periods = _period_numbers(allocation)
    can_search = allocation.layout.limit > 0  # (units, periods)
    n_searching = np.maximum(can_search.sum(axis=0), 1)
    used_pct = 100 * (allocation.limit_used * can_search).sum(axis=0) / n_searching
    multiplier = allocation.multiplier.max(axis=0)

    scale = right_scale(multiplier, left_top=100)
    series = [
        Series("% used", periods, used_pct, "bars", y_text=lambda pct: f"{pct:.0f}"),
        Series("Worth of more, μ (right)", periods, multiplier / scale, "dashed", in_steps=True),
    ]
    return replace(_over_time("Limit", allocation, series), right_scale=scale)


def chances_graph(results: Results) -> Graph:
    """Plot the chances of a find and of a live find by each period, and that of being alive then."""
    allocation = results.allocation
    plan = results.expected or allocation.plan
    periods = _period_numbers(allocation)
    is_on_chart = isinstance(allocation.case, ChartedCase)
    y_text = _chance_at_sea_text if is_on_chart else _exact_chance_text

    shares = {
        "Found alive": plan.found_alive_by_period.cumsum(),
        "Found": plan.found_by_period.cumsum(),
        "Still alive": allocation.alive,
    }
    series = [
        Series(name, periods, 100 * share, style, in_steps=not is_on_chart, y_text=y_text)
        for (name, share), style in zip(shares.items(), _LINE_STYLES, strict=True)
    ]
    return _over_time("Chance, %", allocation, series)


def _chance_at_sea_text(chance_pct: float) -> str:
    return chance(chance_pct / 100)


def _exact_chance_text(chance_pct: float) -> str:
    return percent(chance_pct / 100)


def _period_numbers(allocation: Allocation) -> Floats:
    """Return the numbers of the periods from 1, (periods,)."""
    return np.arange(1.0, allocation.layout.n_periods + 1)


def _over_time(title: str, allocation: Allocation, series: list[Series]) -> Graph:
    """Plot series over the periods: against clock times on a chart, and with a line at T* on a plain grid."""
    grid = allocation.case.grid
    if isinstance(grid, ChartGrid):
        return Graph(
            title,
            "Time",
            series,
            x_ticks=grid.clock_ticks(_MOST_CLOCK_TICKS),
            time_axis=TimeAxis(),
            x_text=lambda x: f"By {grid.period_end(round(x))}",
        )

    stop = allocation.plan.stopping_time
    return Graph(
        title,
        "Period",
        series,
        mark=VerticalLine(stop, f"T* = {stop}"),
        time_axis=TimeAxis(),
        x_text=lambda x: grid.period_name(round(x) - 1),
    )


def right_scale(values: Floats, left_top: float) -> float:
    """Return what to divide values by, so that the largest is as high as `left_top` on the left axis."""
    if values.max() > 0 and left_top > 0:
        return float(values.max() / left_top)
    return 1.0


def survival_graph(case: ChartedCase) -> Graph:
    """Plot the chance of life that is planned on, in a band from the likely to the hopeful curve."""
    period_h = case.grid.chart.period_minutes / 60
    now_h = (case.time_now() - case.began) / HOUR
    if not case.shares().any():
        nothing = Series("Plan", np.array([0.0, 1.0]), np.zeros(2))
        return Graph("Alive, %", "Hours adrift", [nothing])

    some = thin_shuffled(case.shares(), _SURVIVAL_PATHS)
    lives = Lives.of(case).taken(some.chosen)
    end_h = max(lives.hours_until(_LEAST_ALIVE_PLOTTED, "hopeful"), _ROOM_AFTER_NOW * now_h)
    hours = np.linspace(0, end_h, _SURVIVAL_POINTS)
    times_s = case.began.timestamp() + 3600 * hours

    lines: dict[Curve, Series] = {}
    for (curve, name), style in zip(_CURVE_NAMES.items(), _LINE_STYLES, strict=True):
        alive = np.average(lives.alive(times_s, curve), axis=1, weights=some.weight)
        lines[curve] = Series(name, hours, 100 * alive, style, y_text=_chance_at_sea_text)
    return Graph(
        "Alive, %",
        "Hours adrift",
        list(lines.values()),
        mark=VerticalLine(now_h, "Now"),
        spread=Spread(lines["likely"], lines["hopeful"]),
        time_axis=TimeAxis(periods_gone_at_zero=0, periods_per_x=1 / period_h),
        x_text=lambda x: f"After {rough(x)} hours adrift",
    )


def outlook_graph(outlook: Outlook, grid: ChartGrid | None = None) -> Graph:
    """Plot what each coming day adds to a live find. It is of free effort, so each bar is an upper limit.

    With the case's `grid`, its days are matched to the periods of the time line.
    """
    # The days after the latest T* add nothing, and would only crowd the rest.
    n_days = ((outlook.latest or outlook.end) - outlook.start).days + _EMPTY_DAYS_PLOTTED
    added_pct = 100 * outlook.found_alive_by_day[:n_days]
    days = np.arange(1.0, len(added_pct) + 1)
    added = Series("% added to a live find", days, added_pct, "bars", y_text=_chance_at_sea_text)
    now_x = 1 - HALF_STEP  # the first day's bar is centred on 1

    stop_line = None
    if outlook.pays_until:
        days_to_stop = (outlook.pays_until - outlook.start) / HOUR / 24
        stop_line = VerticalLine(now_x + days_to_stop, "T*")

    band = None
    if outlook.earliest and outlook.earliest != outlook.latest:
        days_to_earliest = (outlook.earliest - outlook.start) / HOUR / 24
        days_to_latest = ((outlook.latest or outlook.end) - outlook.start) / HOUR / 24
        band = Band(now_x + days_to_earliest, now_x + days_to_latest, "Range")

    time_axis = None
    if grid:
        periods_per_day = 24 * 60 / grid.chart.period_minutes
        periods_gone_now = grid.chart.periods_to(outlook.start)
        time_axis = TimeAxis(periods_gone_now - now_x * periods_per_day, periods_per_day)
    return Graph("Outlook", "Day from now", [added], mark=stop_line, band=band, time_axis=time_axis)
