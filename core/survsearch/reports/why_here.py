"""Why a cell is, or is not, searched in a period: Theorem 1 in words."""

import numpy as np

from survsearch.allocation.allocation import Allocation
from survsearch.notation.numbers import figure, percent
from survsearch.solver.margins import margins_of


def why_here(allocation: Allocation, place: complex, period: int) -> list[str]:
    """For a place on the case's grid, and a 0-based period.

    Gains and costs are given that nothing was found earlier.
    """
    case, layout = allocation.case, allocation.layout
    frame = allocation.belief.frames[period]
    cell = frame.cell_at(frame.places_of(case.grid, place))
    entries = np.flatnonzero((layout.period == period) & (layout.cell == cell) & (cell >= 0))
    if case.cells.closed[case.grid.cell_at(place)]:
        return ["This cell is closed to search."]
    if not len(entries):
        return ["No path is in this cell in this period, so a search here could find nothing."]
    entry, effort = int(entries[0]), allocation.entry_effort
    margins = margins_of(layout, effort, layout.spend(effort))
    unfound = max(float(margins.unfound[period]), 1e-300)
    step = "hour" if case.effort_unit == "hours" else "unit of effort"
    lines = [
        f"If nothing is found earlier, the survivor is here with a chance of "
        f"{percent(allocation.whereabouts[entry])}."
    ]
    for s, unit in enumerate(case.units):
        gain, cost = margins.gain[s, entry] / unfound, layout.cost[s, entry]
        elsewhere = allocation.plan.multiplier[s, period] * layout.use[s, entry] / unfound
        balance = f"one more {step} would gain {figure(gain)} and cost {figure(cost)}"
        if not layout.limit[s, period]:
            verdict = "cannot search in this period."
        elif not layout.rate[s, :, entry].any():
            verdict = "cannot detect anything here in this period."
        elif unit.effort_step:
            verdict = f"puts {figure(effort[s, entry])} here, in whole steps; at that point {balance}."
        elif effort[s, entry] > 0:
            end = (
                "the same net gain as in its other cells, and its limit is used up"
                if elsewhere
                else "so more would not pay"
            )
            verdict = f"puts {figure(effort[s, entry])} here. At that point {balance}: {end}."
        elif gain <= cost:
            verdict = f"stays away: {balance}, which does not pay."
        else:
            verdict = f"stays away: {balance}. That pays, but it nets {figure(elsewhere)} elsewhere."
        lines.append(f"{unit.name} {verdict}")
    return lines
