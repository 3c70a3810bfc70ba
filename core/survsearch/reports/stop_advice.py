"""When searching stops paying, and why there is none, in words."""

from datetime import datetime

from survsearch.allocation.allocation import Allocation, ChartAllocation
from survsearch.allocation.availability import Availability
from survsearch.analysis.checks import Checks
from survsearch.analysis.outlook import SURVIVAL_FACTOR, Outlook
from survsearch.case.grid import Grid
from survsearch.case.units import CraftUnit
from survsearch.notation.times import format_day


def outlook_text(outlook: Outlook) -> str:
    def until(stop: datetime | None) -> str:
        if stop is None:
            return "for over a week"
        return f"until {format_day(stop)}" if stop > outlook.start else "no further"

    usual, shorter, longer = map(until, (outlook.pays_until, outlook.if_shorter, outlook.if_longer))
    return (
        f"With the same units each day, searching pays {usual}. It pays {shorter} if survival is "
        f"{SURVIVAL_FACTOR} times shorter, and {longer} if it is that much longer."
    )


def stop_advice(allocation: Allocation) -> str:
    last = allocation.plan.stopping_time
    if not last:
        return why_no_search(allocation)
    text = f"Searching pays to the end of {_until(allocation.case.grid, last)}."
    if allocation.case.stop_after:
        return f"A stop is forced after period {allocation.case.stop_after}. {text}"
    if not allocation.layout.limit[:, last:].any():
        ends = "the plan's periods end" if last == allocation.layout.n_periods else "no unit can search later"
        text += f" It may pay for longer: {ends}."
    return text


def why_no_search(allocation: Allocation) -> str:
    layout = allocation.layout
    if not layout.limit.any():
        if not isinstance(allocation, ChartAllocation):
            return "No period is left with a limit above 0. Raise one under Periods."
        if allocation.case.log.found:
            return "The case is closed."
        for blind in allocation.sorties:
            width = blind.widths[0].working
            return f"Nothing can be detected: the sweep width of {blind.unit.name} is {width}."
        for unit in allocation.case.units:
            if unit.craft.base and not Availability(allocation.case).trips(unit):
                return out_of_range(unit)
        return "No unit is on scene in the time that is left. Give one a window under Units."
    if (layout.cell < 0).all():
        return "Every path lies outside the grid, where nothing can be found."
    if not (layout.rate.max(axis=1) * layout.limit[:, layout.period]).any():
        return (
            "Nothing can be detected: wherever the paths go, the cell is closed or its detection rate is 0."
        )
    return (
        "No search pays: anywhere and at any time, it would cost more than it could gain. "
        "That rests on the worth of a find, the costs and the survival time."
    )


def out_of_range(unit: CraftUnit) -> str:
    return (
        f"{unit.name} cannot get there and back with its reserve. It needs a nearer base, or more endurance."
    )


def _until(grid: Grid, period: int) -> str:
    return grid.period_end(period) if period else "no period"


def stop_range(grid: Grid, stop: int, checks: Checks) -> str:
    if checks.pessimistic_stop == stop == checks.optimistic_stop:
        return f"T* stays {stop} if survival is {SURVIVAL_FACTOR} times shorter, or that much longer."
    shorter, longer = _until(grid, checks.pessimistic_stop), _until(grid, checks.optimistic_stop)
    return (
        f"T* ranges from {shorter} if survival is {SURVIVAL_FACTOR} times shorter, "
        f"through {stop} as entered, to {longer} if it is {SURVIVAL_FACTOR} times longer."
    )
