"""Add, change and remove a case's units.

A unit's *windows* are its times on scene. Its `craft.defaults` names the fields that nobody has entered.
Windows that are among those follow the incident, and windows that were typed stay as they are.
"""

from collections.abc import Collection, Mapping
from datetime import datetime, timedelta

import numpy as np

from survsearch.allocation.availability import Availability
from survsearch.case.case import Case, ChartedCase, PaperCase
from survsearch.case.either_case import C
from survsearch.case.searches import SortieKey
from survsearch.case.units import Craft, CraftUnit, PaperUnit, Unit, Window
from survsearch.errors import InputError
from survsearch.notation.times import HOUR, to_minute

# These are assumptions, which stand until the planner gives a unit's own times.
_USUAL_STAY_H = {"helicopter": 2.5, "fixed-wing": 4, "small-boat": 8, "shore-party": 4}
_USUAL_STAY_OF_SHIPS_H = 12
_READY_AT_BASE_IN = timedelta(minutes=30)


# Adding units.


def add_unit(case: Case) -> Case:
    """Add the usual unit for this kind of case: the paper's searcher, or a helicopter."""
    if isinstance(case, PaperCase):
        return add_searcher(case)
    return add_craft(case, CraftUnit.preset("helicopter"))


def add_searcher(case: PaperCase) -> PaperCase:
    """Add a searcher with a limit of 1 in each period."""
    # A budget would allow endless effort in a cell that costs nothing, so the effort is limited then.
    every_cell_costs = case.cells.cost.all()
    limit_on = "cost" if every_cell_costs else "effort"
    searcher = PaperUnit(name="Searcher", limit=np.ones(case.grid.n_periods), limit_on=limit_on)
    return _with_unit_added(case, searcher)


def add_craft(case: ChartedCase, unit: CraftUnit) -> ChartedCase:
    """Add a unit to a chart. If it has neither windows nor a base, it gets the usual windows as a default."""
    craft = unit.craft
    if not craft.windows and not craft.base:
        windows = Availability(case).usual_windows(craft)
        unit = unit.with_craft(windows=windows, defaults=sorted({*craft.defaults, "windows"}))
    return _with_unit_added(case, unit)


def add_from_station(case: ChartedCase, unit: CraftUnit) -> ChartedCase:
    """Add one of the station's units. If it has a base, it is taken to be ready there in half an hour."""
    craft = unit.craft.with_present_default_cost()
    unit = unit.changed(craft=craft)
    if craft.base:
        base = craft.base.changed(ready=case.planned_from + _READY_AT_BASE_IN)
        unit = unit.with_craft(base=base, defaults=sorted({*craft.defaults, "base"}))
    return add_craft(case, unit)


def with_default_units(case: ChartedCase) -> ChartedCase:
    """Add a helicopter and a patrol vessel, so that a new chart has something to plan with."""
    for platform in ("helicopter", "patrol-vessel"):
        case = add_craft(case, CraftUnit.preset(platform))
    return case


def _with_unit_added(case: C, unit: Unit) -> C:
    """Add a unit at the end of the list. If its name is taken, it is numbered: Helicopter 2."""
    taken = {other.name for other in case.units}
    name = unit.name
    number = 1
    while name in taken:
        number += 1
        name = f"{unit.name} {number}"
    return case.changed(units=(*case.units, unit.changed(name=name)))


# Their times on scene.


def arriving(unit: CraftUnit, now: datetime, minutes: float | None, hours: float | None) -> CraftUnit:
    """Return a unit that is on scene in so many `minutes`, for so many `hours` or else for its usual stay.

    That one window replaces any base. With neither figure, the unit is returned as it is.
    """
    if minutes is None and hours is None:
        return unit
    if minutes is None:
        raise InputError(f"say in how many minutes {unit.name} is on scene")
    start = to_minute(now + timedelta(minutes=minutes))
    stay_h = hours or usual_stay_h(unit)
    return unit.with_craft(
        base=None,
        windows=[Window(start=start, end=start + stay_h * HOUR)],
        defaults=[name for name in unit.craft.defaults if name not in ("windows", "base")],
    )


def usual_stay_h(unit: CraftUnit) -> float:
    """Return how long a unit is taken to stay on scene, if the planner does not say."""
    return _USUAL_STAY_H.get(unit.craft.platform, _USUAL_STAY_OF_SHIPS_H)


def with_fresh_default_windows(case: ChartedCase) -> ChartedCase:
    """Fit the windows that nobody typed to the incident's time and light, unless the log has begun."""
    units = []
    for unit in case.units:
        craft = unit.craft
        if "windows" in craft.defaults and not case.log.entries:
            windows = Availability(case).usual_windows(craft)
            unit = unit.with_craft(windows=windows, defaults=craft.defaults)
        units.append(unit)
    return case.changed(units=units)


# Changing and removing them.


def replace_units(case: Case, units: Mapping[int, Unit]) -> Case:
    """Replace some units, each by its place in the list.

    If a unit's name changes, its areas follow it, and the log still knows it by its old name.
    """
    new_names = {case.units[index].name: unit.name for index, unit in units.items()}
    case = case.changed(units=[units.get(index, unit) for index, unit in enumerate(case.units)])
    if isinstance(case, PaperCase):
        return case

    def renamed(key: SortieKey) -> SortieKey:
        return key.changed(unit=new_names.get(key.unit, key.unit))

    return case.changed(
        areas=[area.changed(sortie=renamed(area.sortie)) for area in case.areas],
        required=[renamed(key) for key in case.required],
        timing=case.timing.changed(kept_departures=[renamed(key) for key in case.timing.kept_departures]),
        units=[_with_former_names(unit, case, new_names) for unit in case.units],
    )


def _with_former_names(unit: CraftUnit, case: ChartedCase, new_names: Mapping[str, str]) -> CraftUnit:
    """Have a unit remember a name that it has just lost. `new_names` gives each new name by the old."""
    former_names = list(unit.former_names)
    # Only the log can know a unit by an old name.
    if case.log.entries:
        former_names += [old for old, new in new_names.items() if new == unit.name]

    # A name that is in use belongs to the unit that has it.
    in_use = {other.name for other in case.units}
    return unit.changed(former_names=[name for name in former_names if name not in in_use])


def remove_units(case: C, indices: Collection[int]) -> C:
    """Remove some units, with their areas. Searches that they have already made still count."""
    kept = [unit for index, unit in enumerate(case.units) if index not in indices]
    changes: dict[str, object] = {"units": kept}
    if isinstance(case, ChartedCase):
        _require_no_open_orders(case, [case.units[index] for index in indices])
        kept_names = {unit.name for unit in kept}
        changes["areas"] = [area for area in case.areas if area.sortie.unit in kept_names]
        changes["required"] = [key for key in case.required if key.unit in kept_names]
    return case.changed(**changes)


def _require_no_open_orders(case: ChartedCase, units: Collection[CraftUnit]) -> None:
    for order in case.log.open_orders.values():
        if any(unit.answers_to(order.unit.name) for unit in units):
            raise InputError(f"{order.unit.name} has the order {order.name}: report or retract that first")


# Borrowing them from another case.


def with_units_of(case: ChartedCase, like: ChartedCase) -> ChartedCase:
    """Take another case's units and conditions, with its times kept relative to the incident."""
    shift = case.began - like.began
    its_own = [unit for unit in like.units if not unit.craft.passing]
    units = [unit.changed(craft=_shifted(unit.craft, shift), former_names=()) for unit in its_own]
    changes = [change.changed(time=change.time + shift) for change in like.conditions.changes]
    return case.changed(units=units, conditions=like.conditions.changed(changes=changes))


def _shifted(craft: Craft, shift: timedelta) -> Craft:
    """Return a craft with all its times moved by `shift`. Those that were defaults still are."""
    windows = [Window(start=window.start + shift, end=window.end + shift) for window in craft.windows]
    base = craft.base
    if base:
        base = base.changed(ready=base.ready + shift)
    return craft.changed(windows=windows, base=base, defaults=craft.defaults)


def as_lender(like: Case) -> ChartedCase:
    """Return a case that is to lend its units to a chart, or refuse it if it is a plain grid."""
    if isinstance(like, PaperCase):
        raise InputError(
            f"the case '{like.name}' is a plain grid, with no units or conditions to lend to a chart"
        )
    return like
