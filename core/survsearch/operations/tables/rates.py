"""The table of cells, with their rates, and the table of periods, with their worth and limits.

The letters in brackets are the symbols of Iida et al. (1998). On a plain grid a cell holds the paper's own
rates. On a chart it holds factors, which multiply the rates that follow from the units and the weather.
"""

from collections.abc import Sequence
from functools import partial

import numpy as np

from survsearch.case.case import Case, ChartedCase, PaperCase
from survsearch.case.units import PaperUnit
from survsearch.errors import InputError
from survsearch.notation.times import format_time
from survsearch.operations.path_edits import paint, with_values
from survsearch.operations.tables.cell_parsers import amount, parse_yes_or_no, share
from survsearch.operations.tables.table import Column, Table, Write
from survsearch.operations.unit_edits import replace_units

# Cells


def cells_table(case: Case) -> Table:
    """Return the table with a row for each cell of the grid."""
    n_across = case.grid.columns
    closed = Column(
        title="Closed",
        unit="to search",
        tip="No unit may search this cell.",
        read=case.cells.closed.item,
        parse=parse_yes_or_no,
        write=_write_closed,
    )
    grid_row = Column("Row", "", "Counted from the top.", read=lambda cell: cell // n_across + 1)
    grid_column = Column("Column", "", "Counted from the left.", read=lambda cell: cell % n_across + 1)

    rates = [_detection_column(case), _death_column(case), _cost_column(case)]
    return Table("Cell", case.grid.n_cells, [*rates, closed, grid_row, grid_column])


def _write_closed(case: Case, cells: list[int], values: list[float]) -> Case:
    """Close or open some cells. On a chart they can only be opened, since zones close its water."""
    if not isinstance(case, ChartedCase):
        return _cell_writer("closed")(case, cells, values)
    is_closed = np.array(values, bool)
    if (is_closed & ~case.cells.closed[cells]).any():
        raise InputError("on a chart, water is closed with a zone: choose Edit, Draw a zone")
    return case.with_cells("closed", np.asarray(cells)[~is_closed], False)


def _detection_column(case: Case) -> Column:
    if isinstance(case, ChartedCase):
        unit = "factor"
        tip = "Multiplies every sweep width in this cell: under 1 for a fog bank."
    else:
        unit = "per effort"
        tip = "Effort φ finds a survivor in this cell with the chance 1 − exp(−aφ)."
    return Column(
        title="Detection (a)",
        unit=unit,
        tip=tip,
        read=case.cells.detection.item,
        parse=amount(),
        write=_cell_writer("detection"),
        synonyms=("a", "detection rate"),
        numbers=case.cells.detection,
    )


def _death_column(case: Case) -> Column:
    if isinstance(case, ChartedCase):
        unit = "factor"
        tip = "Multiplies the death rate in this cell: 2 halves the survival time."
    else:
        unit = "per period"
        tip = "The chance of dying in one period spent in this cell."
    return Column(
        title="Death (q)",
        unit=unit,
        tip=tip,
        read=case.cells.death.item,
        parse=share(case.most_death),
        write=_cell_writer("death"),
        synonyms=("q", "death rate"),
        measure="of 1",
        numbers=case.cells.death,
        is_chance=isinstance(case, PaperCase),
    )


def _cost_column(case: Case) -> Column:
    if isinstance(case, ChartedCase):
        unit = "factor"
        tip = "Multiplies every unit's risk in this cell: over 1 for a dangerous shoal."
    else:
        unit = "per effort"
        tip = "The cost of one unit of effort in this cell."
    return Column(
        title="Cost (c)",
        unit=unit,
        tip=tip,
        read=case.cells.cost.item,
        parse=amount(),
        write=_cell_writer("cost"),
        synonyms=("c", "cost rate"),
        numbers=case.cells.cost,
    )


def _cell_writer(field: str) -> Write:
    """Make the function that writes "detection", "death", "cost" or "closed" in some cells."""

    def write(case: Case, cells: list[int], values: list[float]) -> Case:
        return paint(case, field, cells, values)

    return write


# Periods


def periods_table(case: Case) -> Table:
    """Return the table with a row for each period. A plain grid's has limits, and a chart's has times."""
    worth = Column(
        title="Worth (R)",
        unit="of a find" if isinstance(case, PaperCase) else "lives",
        tip="The worth of finding the survivor alive in this period. It must never rise.",
        read=case.value.item,
        parse=amount(),
        write=_set_worth,
        synonyms=("r", "value", "reward"),
        numbers=case.value,
    )
    start = Column(
        title="Search starts",
        unit="here",
        tip="The first period that may be searched. Death runs from period 1 all the same.",
        read=lambda period: period + 1 == case.first_period,
        parse=parse_yes_or_no,
        write=_set_start,
        heading="Start\nhere",
    )

    if isinstance(case, PaperCase):
        columns = [worth, *_limit_columns(case.units), start]
    else:
        columns = [worth, start, _time_column(case)]
    return Table("Period", case.grid.n_periods, columns)


def _time_column(case: ChartedCase) -> Column:
    """Return the column of the times at which the periods begin."""
    chart = case.grid.chart
    return Column(
        "Begins",
        "",
        "When the period begins.",
        read=lambda period: format_time(chart.time_at(period)),
        is_text=True,
    )


def _limit_columns(units: Sequence[PaperUnit]) -> list[Column]:
    """Return a column for each unit's limit. They are numbered only if there are several."""
    has_one_unit = len(units) == 1
    return [
        Column(
            title="Limit (C0)" if has_one_unit else f"Limit {index + 1} (C0)",
            unit=unit.limit_on,
            tip=f"The most {unit.limit_on} that {unit.name} may use in this period.",
            read=unit.limit.item,
            parse=amount(),
            write=partial(_set_limit, index),
            synonyms=("c0", "budget") if has_one_unit else (),
            numbers=unit.limit,
        )
        for index, unit in enumerate(units)
    ]


def _set_worth(case: Case, periods: list[int], values: list[float]) -> Case:
    """Set the worth of a find in some periods. It must never rise, so the later periods come down with it."""
    worth = case.value.copy()
    worth[periods] = values

    last_typed = max(periods)
    worth[last_typed:] = np.minimum(worth[last_typed:], worth[last_typed])
    return case.with_value(worth)


def _set_limit(unit_index: int, case: Case, periods: list[int], values: list[float]) -> Case:
    """Set one unit's limit in some periods."""
    changed_unit = with_values(case.units[unit_index], "limit", periods, values)
    return replace_units(case, {unit_index: changed_unit})


def _set_start(case: Case, periods: list[int], are_ticked: list[bool]) -> Case:
    """Start the search in the earliest period that is ticked. Taking a tick away changes nothing."""
    ticked = [period for period, is_ticked in zip(periods, are_ticked, strict=True) if is_ticked]
    if not ticked:
        return case
    return case.with_first_period(min(ticked) + 1)
