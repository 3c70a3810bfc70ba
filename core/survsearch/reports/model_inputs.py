"""What the solver was given, in words and tables: the grid, the periods, the paths, the cells and the units.

The letters in brackets are the symbols of Iida et al. (1998), for checking a plan against the paper.
"""

from collections.abc import Iterator

import numpy as np

from survsearch.allocation.availability import Availability
from survsearch.arrays import Floats, Ints
from survsearch.case.case import Case, ChartedCase
from survsearch.case.units import PaperUnit
from survsearch.notation.numbers import common_decimals, counted, fixed, percent, significant
from survsearch.reports.inputs import craft_text, detection_law_text
from survsearch.reports.paper import Line

_MOST_VALUES_LISTED = 60  # a longer list would fill several lines, so only its range is given
_OUTSIDE = -1  # the cell of a path that has left the grid
_MOST_RUNS_LISTED = 30  # of cells in one row of a table: a few lines
_DIGITS_OF_AN_INPUT = 6  # significant digits, enough to enter the case again from the page

PATH_NUMBER_COLUMNS = (1, 2)
"""The columns of `path_rows` that hold numbers."""


def model_lines(case: Case) -> Iterator[Line]:
    """Yield the size of the problem, the values in its cells, and a line for each unit."""
    yield Line("Grid", _grid_text(case))
    yield Line("Periods", _periods_text(case))

    n_drawn = len(case.drawn)
    yield Line("Paths", f"{n_drawn:,} drawn, {case.n_paths - n_drawn:,} sampled")
    if isinstance(case, ChartedCase) and case.incident:
        incident = case.incident
        yield Line("Drift", f"seed {incident.seed}, {incident.jibes_per_hour:g} changes of side an hour")

    worth = _values_text(case.value)
    if isinstance(case, ChartedCase) and case.n_missing > 1:
        worth += f", times the {case.n_missing:,} persons who are missing"
    yield Line("Worth of a find (R)", worth)
    yield from _cell_lines(case)
    yield from _unit_lines(case)


def _grid_text(case: Case) -> str:
    """Give the number of cells and, on a chart, their size."""
    text = f"{case.grid.rows} × {case.grid.columns} cells"
    if isinstance(case, ChartedCase):
        text += f" of {case.grid.chart.cell_size_nm:g} NM"
        if case.grid.follows_cloud:
            text += ", and finer while the cloud is small"
    return text


def _periods_text(case: Case) -> str:
    """Give the number of periods, their length on a chart, and the first that may be searched."""
    text = str(case.grid.n_periods)
    if isinstance(case, ChartedCase):
        text += f" of {case.grid.chart.period_minutes} minutes"
    first = case.grid.period_name(case.first_period - 1).replace("Period", "period")
    return f"{text}; the first to be searched is {first}"


def _cell_lines(case: Case) -> Iterator[Line]:
    """Yield the range of the cells' rates on a plain grid. A chart has factors, given unless all are 1."""
    cells = case.cells
    if isinstance(case, ChartedCase):
        factors = {"Detection": cells.detection, "Death": cells.death, "Cost": cells.cost}
        for name, values in factors.items():
            if (values != 1).any():
                yield Line(f"{name} factor", _range_text(values))
    else:
        yield Line("Detection rate (a)", _range_text(cells.detection))
        yield Line("Death rate (q)", f"{_range_text(100 * cells.death)} % a period")
        yield Line("Cost rate (c)", _range_text(cells.cost))

    if cells.closed.any():
        yield Line("Closed to search", counted(int(cells.closed.sum()), "cell"))


def _unit_lines(case: Case) -> list[Line]:
    if isinstance(case, ChartedCase):
        available = Availability(case)
        return [Line(unit.name, craft_text(unit, available)) for unit in case.units]
    return [Line(unit.name, _paper_unit_text(unit)) for unit in case.units]


def _paper_unit_text(unit: PaperUnit) -> str:
    """Describe a unit on a plain grid: its limit, and its factors on detection (a) and on cost (c)."""
    limit = f"limit on {unit.limit_on} {_values_text(unit.limit)}"
    factors = f"a × {significant(unit.detection_factor)}, c × {significant(unit.cost_factor)}"
    return f"{limit}, {factors}, {detection_law_text(unit)}"


def _values_text(values: Floats) -> str:
    """Give one value if all are the same, each of them if they are few, and otherwise their range."""
    if values.min() == values.max() or len(values) > _MOST_VALUES_LISTED:
        return _range_text(values)
    return ", ".join(significant(value) for value in values)


def _range_text(values: Floats) -> str:
    """Give the lowest and the highest of some values, or the one value that they all have."""
    lowest = significant(values.min())
    highest = significant(values.max())
    return lowest if lowest == highest else f"{lowest} to {highest}"


def listed_paths(case: Case, most: int) -> list[int]:
    """Choose the drawn paths to list: all in their own order, or if there are too many, the likeliest."""
    n_drawn = len(case.drawn)
    if n_drawn <= most:
        return list(range(n_drawn))
    likeliest_first = np.argsort(-case.shares()[:n_drawn], kind="stable")
    return likeliest_first[:most].tolist()


def path_rows(case: Case, paths: list[int]) -> list[list[str]]:
    """Return a table of some drawn paths. The header comes first, and a last row sums up any other paths."""
    drawn = case.drawn
    shares = case.shares()[: len(drawn)]
    alive_texts = _aligned(100 * drawn.initial_survival[paths], " %")

    rows = [["Path", "Share (p)", "Alive at first (Q0)", "Cell in each period"]]
    for path, alive in zip(paths, alive_texts, strict=True):
        cells = ", ".join(_cell_name(cell) for cell in drawn.cells[path].tolist())
        rows.append([drawn.names[path], percent(shares[path]), alive, cells])

    other_shares = np.delete(shares, paths)
    if len(other_shares):
        rows.append([f"{len(other_shares):,} more", percent(other_shares.sum()), "", ""])
    return rows


def cell_rows(case: Case, most: int) -> list[list[str]]:
    """Return a table of the cells that differ from the rest, or no rows if none does. The header comes first.

    Cells that have the same values share a row, and the last row is for the commonest values. There are about
    `most` rows at most. A case with sampled paths gets none, since its grid is only a view of the chart.
    """
    if case.sampled:
        return []
    cells = case.cells
    values_by_cell = np.column_stack([cells.detection, cells.death, cells.cost, cells.closed])
    kinds, first_cells, kind_of_cell, counts = np.unique(
        values_by_cell, axis=0, return_index=True, return_inverse=True, return_counts=True
    )
    if len(kinds) == 1:
        return []

    usual_kind = int(counts.argmax())
    other_kinds = [kind for kind in first_cells.argsort().tolist() if kind != usual_kind]
    listed_kinds = other_kinds[:most]
    names = [_cells_text(np.flatnonzero(kind_of_cell == kind)) for kind in listed_kinds]

    columns = _value_columns(case, kinds[[*listed_kinds, usual_kind]])
    *listed_texts, usual_texts = zip(*columns.values(), strict=True)
    rows = [["Cells that differ", *columns]]
    rows += [[name, *texts] for name, texts in zip(names, listed_texts, strict=True)]

    n_unlisted = int(counts[other_kinds[most:]].sum())
    if n_unlisted:
        rows.append([f"{n_unlisted:,} more, each in the table of cells", *[""] * len(columns)])
    rows.append(["Every other cell", *usual_texts])
    return rows


def _value_columns(case: Case, values: Floats) -> dict[str, list[str]]:
    """Write some cells' values as columns, by title. values: (rows, 4), with a, q, c, and 1 if closed."""
    detection, death, cost, closed = values.T
    is_death_a_chance = not isinstance(case, ChartedCase)
    columns = {
        "Detection (a)": _aligned(detection),
        "Death (q)": _aligned(100 * death, " %") if is_death_a_chance else _aligned(death),
        "Cost (c)": _aligned(cost),
    }
    if closed.any():
        columns["Closed"] = ["closed" if is_closed else "" for is_closed in closed]
    return columns


def _aligned(values: Floats, sign: str = "") -> list[str]:
    """Write a column of inputs, (rows,), with the same decimals and a sign after each."""
    decimals = common_decimals(values, _DIGITS_OF_AN_INPUT)
    return [fixed(value, decimals) + sign for value in values.tolist()]


def _cells_text(cells: Ints) -> str:
    """List some cells in order, (cells,), with each unbroken run as its two ends: "3, 7–9"."""
    runs = np.split(cells + 1, np.flatnonzero(np.diff(cells) > 1) + 1)
    texts = [str(run[0]) if len(run) == 1 else f"{run[0]}–{run[-1]}" for run in runs[:_MOST_RUNS_LISTED]]
    n_unlisted = sum(len(run) for run in runs[_MOST_RUNS_LISTED:])
    if n_unlisted:
        texts.append(f"and {n_unlisted:,} more")
    return ", ".join(texts)


def _cell_name(cell: int) -> str:
    """Return a 0-based cell's number from 1, or "out" if it is outside the grid."""
    return "out" if cell == _OUTSIDE else str(cell + 1)
