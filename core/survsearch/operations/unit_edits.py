"""Add, change and remove units."""

from collections.abc import Mapping
from itertools import count

import numpy as np

from survsearch.allocation.schedule import default_windows
from survsearch.case.case import Case
from survsearch.case.searches import SortieKey
from survsearch.case.units import Unit
from survsearch.notation.times import HOUR


def add_unit(case: Case, unit: Unit | None = None) -> Case:
    """It gets a name of its own and, on a chart, default windows if it has none."""
    if unit is None:
        on_grid = Unit(name="Searcher", limit=np.ones(case.grid.n_periods), limit_on=_usual_limit(case))
        unit = Unit.preset("helicopter") if case.grid.chart else on_grid
    if unit.craft and not (unit.craft.windows or unit.craft.base):
        defaults = tuple({*unit.craft.defaults, "windows"})
        craft = unit.craft.changed(
            windows=default_windows(unit.craft, case), defaults=tuple(sorted(defaults))
        )
        unit = unit.changed(craft=craft)
    taken = {each.name for each in case.units}
    names = (unit.name if number == 1 else f"{unit.name} {number}" for number in count(1))
    return case.changed(units=(*case.units, unit.changed(name=next(n for n in names if n not in taken))))


def add_from_station(case: Case, unit: Unit) -> Case:
    """A unit with a base is taken to be ready half an hour into the incident, or from now."""
    craft = unit.vehicle
    if craft.base:
        ready = case.now or case.grid.placed.start + HOUR / 2
        craft = craft.changed(
            base=craft.base.changed(ready=ready), defaults=tuple(sorted({*craft.defaults, "base"}))
        )
    return add_unit(case, unit.changed(craft=craft))


def _usual_limit(case: Case) -> str:
    return "cost" if case.cells.cost.all() else "effort"


def replace_units(case: Case, units: Mapping[int, Unit]) -> Case:
    """By their place in the list. Areas and flown searches follow a new name."""
    names = {case.units[index].name: unit.name for index, unit in units.items()}

    def renamed(key: SortieKey) -> SortieKey:
        return key.changed(unit=names.get(key.unit, key.unit))

    return case.changed(
        units=tuple(units.get(index, unit) for index, unit in enumerate(case.units)),
        areas=tuple(area.changed(sortie=renamed(area.sortie)) for area in case.areas),
        required=tuple(map(renamed, case.required)),
        flown=tuple(
            each.changed(unit=each.unit.changed(name=names.get(each.unit.name, each.unit.name)))
            for each in case.flown
        ),
    )


def remove_units(case: Case, indices: list[int]) -> Case:
    """Searches that they have already made still count."""
    units = tuple(unit for index, unit in enumerate(case.units) if index not in indices)
    names = {unit.name for unit in units}
    return case.changed(
        units=units,
        areas=tuple(area for area in case.areas if area.sortie.unit in names),
        required=tuple(key for key in case.required if key.unit in names),
    )
