"""What the inspector says of one cell in one period: its paths, its rates, and why it is searched or not.

The reason is Theorem 1 of Iida et al. (1998) in words. In the best plan a unit adds effort to a cell until
one more step would gain no more than it costs. If the unit reaches its limit first, one more unit of
that limit nets the same in every cell that it searches, and no more than that in any other. That net gain is
the multiplier, μ. So under a limit on cost, effort goes where each unit of cost gains most.

The gain looks ahead. A find now is worth less if a later search would probably make it anyway, which is why
a plan may wait for paths to meet. So the inspector also gives the gain as if there were no later search.

Every chance, gain and cost here supposes that nothing was found in an earlier period. Periods count from 0.
"""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from survsearch.allocation.allocation import Allocation
from survsearch.arrays import Floats, Ints
from survsearch.case.case import ChartedCase, PaperCase
from survsearch.case.marks import MarkKind
from survsearch.case.zones import CLOSED_TO, Zone
from survsearch.notation.numbers import chance, counted, figure, percent, significant
from survsearch.reports.cell_margins import (
    CellMargin,
    chances_on_entering,
    margins_at,
    paths_in,
    whole_step,
)
from survsearch.reports.paper import Line
from survsearch.reports.period_cells import ALREADY_SEARCHED

_MOST_PATHS_NAMED = 6  # about two lines of the inspector
# The later searches are mentioned if they change a gain by more than this share. Less would not show.
_NOTABLE_CHANGE_IN_GAIN = 0.01


class PathHere(NamedTuple):
    """A drawn path that is in the cell."""

    path: int  # its place in the case's paths
    name: str
    chance: str  # that it is the true one


@dataclass(frozen=True)
class CellReport:
    """All that is said of one cell in one period, in the order in which it is shown."""

    effort: str  # in a few words, for the heading
    reasons: list[str]  # one for each unit, or one for the whole cell
    chance_here: str = ""  # a sentence, or nothing if no path is here
    paths: list[PathHere] = field(default_factory=list)  # the likeliest few, likeliest first
    n_other_paths: int = 0
    rates: list[Line] = field(default_factory=list)


def why_here(allocation: Allocation, place: complex, period: int) -> CellReport:
    """Describe the cell at a place, which is column + i·row on the case's grid."""
    case = allocation.case
    cell = int(case.grid.cell_at(place))
    entry = _entry_at(allocation, place, period)
    rates = _rates(allocation, place, period)
    if isinstance(case, PaperCase) and period < case.last_searched:
        return _report_of_past_search(case, cell, period, rates)

    reasons = []
    if _is_closed(allocation, place, period):
        reasons = ["This cell is closed to search."]
    zones = _zones_at(allocation, place, period)
    in_zones = [f"This is in the zone {zone.name}, closed to {CLOSED_TO[zone.closed_to]}." for zone in zones]
    if any(zone.closed_to == "all" for zone in zones):
        reasons = in_zones
    if entry is None:
        no_path = "No path is in this cell in this period, so a search here could find nothing."
        return CellReport("not searched", reasons or [no_path], rates=rates)

    path_chances = chances_on_entering(allocation, period)
    paths_here = paths_in(allocation, entry, period)
    if not reasons:
        margins = margins_at(allocation, entry, period, path_chances)
        by_unit = [_reason(allocation, unit, entry, period, margin) for unit, margin in enumerate(margins)]
        reasons = [*in_zones, *by_unit]

    named_paths = _likeliest_drawn_paths(allocation, paths_here, path_chances)
    return CellReport(
        effort=_effort_text(allocation, entry),
        reasons=reasons,
        chance_here=_chance_here_text(allocation, period, paths_here, path_chances),
        paths=named_paths,
        n_other_paths=len(paths_here) - len(named_paths),
        rates=rates,
    )


def _report_of_past_search(case: PaperCase, cell: int, period: int, rates: list[Line]) -> CellReport:
    """Describe a cell in a period that is recorded as searched, which the plan no longer covers."""
    searches = [search for search in case.searched if search.period == period + 1]
    effort = sum(search.effort[search.cells == cell].sum() for search in searches)
    heading = f"searched with effort {figure(effort)}" if effort else "not searched"
    return CellReport(heading, [ALREADY_SEARCHED], rates=rates)


# Finding the cell and its paths


def _entry_at(allocation: Allocation, place: complex, period: int) -> int | None:
    """Find the solver's entry for a place in a period. It has one only for a cell that holds a path."""
    frame = allocation.belief.frames[period]
    cell = frame.cell_at(allocation.case.grid, place)
    if cell < 0:
        return None
    span = allocation.layout.spans[period]
    matches = np.flatnonzero(allocation.layout.cell[span] == cell)
    return span.start + int(matches[0]) if len(matches) else None


def _likeliest_drawn_paths(allocation: Allocation, paths: Ints, path_chances: Floats) -> list[PathHere]:
    """Name the likeliest few of these paths. Only drawn paths have names, and they come first in a case."""
    drawn = allocation.case.drawn
    named = paths[paths < len(drawn)]
    likeliest_first = named[np.argsort(-path_chances[named], kind="stable")]
    return [
        PathHere(path, drawn.names[path], _share_text(allocation, path_chances[path]))
        for path in likeliest_first[:_MOST_PATHS_NAMED].tolist()
    ]


# The cell's figures in words


def _share_text(allocation: Allocation, share: float) -> str:
    """Print a chance. On a chart it is never known to better than a point."""
    return chance(share) if isinstance(allocation.case, ChartedCase) else percent(share)


def _effort_text(allocation: Allocation, entry: int) -> str:
    """Give the effort of all the units in a few words."""
    effort = allocation.entry_effort[:, entry].sum()
    if not effort:
        return "not searched"
    if allocation.case.effort_unit == "hours":
        return f"{figure(effort)} hours of search"
    return f"effort {figure(effort)}"


def _chance_here_text(allocation: Allocation, period: int, paths: Ints, path_chances: Floats) -> str:
    """Say how likely the survivor is to be on one of these paths, and if so, to be alive."""
    chances = path_chances[paths]
    chance_here = float(chances.sum())
    text = f"{_share_text(allocation, chance_here)} on {counted(len(paths), 'path')}"
    if period > 0:
        text += ", if not found earlier"
    if chance_here == 0:
        return f"{text}."

    alive = np.broadcast_to(allocation.layout.alive[period], path_chances.shape)[paths]
    alive_if_here = float(chances @ alive) / chance_here
    return f"{text}. Chance that they are alive: {_share_text(allocation, alive_if_here)}."


def _painted_at(allocation: Allocation, kind: MarkKind, place: complex, period: int) -> float:
    """Return a kind of mark's value as the solver had it: at the centre of the period's own cell."""
    case = allocation.case
    assert isinstance(case, ChartedCase)
    frame = allocation.belief.frames[period]
    cell = frame.cell_at(case.grid, place)
    if cell >= 0:
        place = frame.centres_on(case.grid, np.atleast_1d(cell)).item()
    point_nm = np.array([case.grid.chart.from_grid(place)])
    return float(case.ensemble.waters.values_at(kind, point_nm, case.grid.midpoints_s()[period])[0])


def _zones_at(allocation: Allocation, place: complex, period: int) -> list[Zone]:
    """Return the zones that hold a place on the grid at any moment of a period."""
    case = allocation.case
    if isinstance(case, PaperCase):
        return []
    point_nm = case.grid.chart.from_grid(place)
    start_s, end_s = case.grid.edges_s()[period : period + 2]
    holding = [each.zone for each in case.ensemble.waters.zones if each.holds(point_nm)]
    return [zone for zone in holding if zone.is_in_force(start_s, end_s)]


def _is_closed(allocation: Allocation, place: complex, period: int) -> bool:
    case = allocation.case
    if isinstance(case, PaperCase):
        return bool(case.cells.closed[case.grid.cell_at(place)])
    return _painted_at(allocation, "closed", place, period) > 0


def _rates(allocation: Allocation, place: complex, period: int) -> list[Line]:
    """Give the cell's rates as they were entered. On a chart they are factors, and only those painted."""
    case = allocation.case
    if isinstance(case, PaperCase):
        cells = case.cells
        cell = int(case.grid.cell_at(place))
        return [
            Line("Detection (a)", significant(cells.detection[cell])),
            Line("Death (q)", f"{significant(100 * cells.death[cell])} %"),
            Line("Cost (c)", significant(cells.cost[cell])),
            Line("Worth (R)", significant(case.value[period])),
        ]
    kinds: tuple[MarkKind, ...] = ("detection", "death", "cost")
    factors = {kind.capitalize(): _painted_at(allocation, kind, place, period) for kind in kinds}
    return [Line(name, f"× {significant(factor)}") for name, factor in factors.items() if factor != 1]


# The reason


def _reason(allocation: Allocation, unit: int, entry: int, period: int, margin: CellMargin) -> str:
    """Say why the unit that has this index does or does not search at an entry."""
    case = allocation.case
    is_whole_plan = isinstance(case, PaperCase) and len(case.units) == 1
    name = "The plan" if is_whole_plan else case.units[unit].name
    if not allocation.layout.limit[unit, period]:
        if is_whole_plan:
            return "No search can be made in this period."
        return f"{name} cannot search in this period."
    if not allocation.layout.rate[unit, :, entry].any():
        if is_whole_plan:
            return "Nothing can be detected here in this period."
        return f"{name} cannot detect anything here in this period."

    effort = allocation.entry_effort[unit, entry]
    step = "hour" if case.effort_unit == "hours" else "unit of effort"
    amount = f"{figure(effort)} hours" if case.effort_unit == "hours" else f"an effort of {figure(effort)}"
    if not effort:
        amount = "no effort"
    balance = f"more {step} would gain {figure(margin.gain)} and cost {figure(margin.cost)}"
    if case.units[unit].effort_step:
        gain, cost = whole_step(allocation, unit, entry, period)
        outcome = "That pays, but the limit has no room for it." if gain > cost else "That does not pay."
        return (
            f"{name} puts {amount} here. "
            f"One more whole step would gain {figure(gain)} and cost {figure(cost)}. {outcome}"
        )

    if effort > 0 and margin.net_elsewhere:
        verdict = f"puts {amount} here. One {balance}. That pays, but the limit is used up."
    elif effort > 0:
        verdict = f"puts {amount} here. One {balance}, so more would not pay."
    elif margin.gain <= margin.cost or not margin.net_elsewhere:
        verdict = f"puts {amount} here. One {balance}, which does not pay."
    else:
        better = _better_elsewhere_text(
            margin, has_budget=allocation.problem.searchers[unit].budget is not None
        )
        verdict = f"puts {amount} here. One {balance}. That pays, but the limit is used up, and {better}."
    return f"{name} {verdict}{_later_searches_text(margin)}"


def _better_elsewhere_text(margin: CellMargin, *, has_budget: bool) -> str:
    """Compare a cell with those that the unit does search, by what its limit is on: cost, or effort."""
    if has_budget:
        here = figure(margin.gain / margin.cost)
        elsewhere = figure(1 + margin.net_elsewhere / margin.cost)
        return f"each unit of cost gains {here} here and {elsewhere} where it does search"
    return f"it nets {figure(margin.gain - margin.cost)} here and {figure(margin.net_elsewhere)} elsewhere"


def _later_searches_text(margin: CellMargin) -> str:
    """Return a further sentence on how the later searches change the gain, or nothing if they hardly do."""
    change = margin.gain - margin.gain_if_last
    if abs(change) <= _NOTABLE_CHANGE_IN_GAIN * margin.gain_if_last or figure(change) == "0":
        return ""
    alone = f" By itself it would gain {figure(margin.gain_if_last)}"
    if change < 0:
        return f"{alone}, but later searches would earn {figure(-change)} of that anyway."
    return f"{alone}, and a find now also saves {figure(change)} of later cost."
