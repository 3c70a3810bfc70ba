"""The grounds for a plan: its effort, plots, inputs and sources."""

import numpy as np

from survsearch.allocation.allocation import Allocation
from survsearch.allocation.availability import Availability
from survsearch.case.case import Case, ChartedCase
from survsearch.case.grid import ChartGrid
from survsearch.notation.numbers import counted, figure, percent
from survsearch.reports.effort_table import effort_rows
from survsearch.reports.inputs import SOURCES, model_lines, unit_lines
from survsearch.sea.places import PLACES_NOTICE
from survsearch.sea.shorelines import COAST_NOTICE
from survsearch_gui.drawing.heat import heat_of
from survsearch_gui.pdf import figures
from survsearch_gui.pdf.pages import Pages

_MOST_MAPS = 6
_MOST_TABLE_ROWS = 40
_PERIODS_ACROSS = 12


def add_effort_maps(pages: Pages, allocation: Allocation) -> None:
    grid, searched = allocation.case.grid, np.unique(allocation.effort.period)
    layer = heat_of("effort", allocation.case, allocation)
    if not len(searched) or not layer:
        return
    shown = searched[np.unique(np.linspace(0, len(searched) - 1, _MOST_MAPS).round().astype(int))].tolist()
    height = (
        185 if isinstance(grid, ChartGrid) else float(np.clip(214 * grid.rows / grid.columns, 40, 185)) + 16
    )
    pages.heading("Effort by period", height + 30)
    text = "This is the best spread of effort with no regard to flyable patterns. Darker is more."
    if len(shown) < len(searched):
        text = f"{len(shown)} of the {len(searched)} searched periods are shown; the CSV has them all. {text}"
    pages.text(text, 11)
    for first in range(0, len(shown), 3):
        maps = (figures.effort_map(allocation, layer, period) for period in shown[first : first + 3])
        pages.figures(height, *maps, n_across=3)
    pages.figures(44, figures.colour_key(layer))


def add_period_tables(pages: Pages, allocation: Allocation) -> None:
    plan = allocation.plan
    rows = effort_rows(allocation)
    if rows and len(rows) <= _MOST_TABLE_ROWS:
        pages.heading("Effort by cell and period")
        n_periods = (
            allocation.layout.n_periods
            if allocation.layout.n_periods <= _PERIODS_ACROSS
            else plan.stopping_time
        )
        for first in range(1, min(n_periods, 4 * _PERIODS_ACROSS) + 1, _PERIODS_ACROSS):
            pages.table([[texts[0], *texts[first : first + _PERIODS_ACROSS]] for texts in rows])
    totals = (
        plan.reward_by_period.cumsum(),
        plan.found_alive_by_period.cumsum(),
        plan.found_by_period.cumsum(),
    )
    effort = allocation.layout.per_period(allocation.entry_effort.sum(axis=0))
    if lines := [
        [
            f"{t + 1}",
            *(figure(effort[t]), figure(allocation.multiplier[:, t].max()), figure(totals[0][t])),
            *(percent(totals[1][t]), percent(totals[2][t])),
        ]
        for t in np.flatnonzero(effort).tolist()
    ]:
        pages.heading("The searched periods")
        header = [
            "Period",
            "Effort",
            "Largest μ",
            "G so far",
            "Found alive",
            "Found",
        ]
        pages.table([header, *lines], 10)


def add_inputs(pages: Pages, case: Case) -> None:
    grid, sources = case.grid, list(SOURCES[:1])
    pages.heading("Inputs and assumptions")
    if case.notes:
        pages.pairs([("Notes", case.notes)])
    pages.pairs(model_lines(case))
    pages.gap()
    if n_drawn := len(case.drawn):
        drawn, shares = case.drawn, case.shares()
        rows = [
            [
                drawn.names[k],
                percent(shares[k]),
                f"{drawn.initial_survival[k]:g}",
                " ".join(str(cell + 1 or "out") for cell in drawn.cells[k].tolist()),
            ]
            for k in range(min(n_drawn, _MOST_TABLE_ROWS))
        ]
        pages.table([["Path", "Share (p)", "Alive at first (Q0)", "Cell by period"], *rows], 10)
        if n_drawn > len(rows):
            pages.text(f"And {counted(n_drawn - len(rows), 'more path')}.", 10)
    # Effort can go only where a path does, so those cells are all that the plan rests on.
    cells = (
        np.arange(grid.n_cells) if grid.n_cells <= _MOST_TABLE_ROWS else np.setdiff1d(case.drawn.cells, [-1])
    )
    if not case.sampled and len(cells) <= 5 * _MOST_TABLE_ROWS:
        tables = (case.cells.detection, case.cells.death, case.cells.cost)
        rows = [[str(cell + 1), *(f"{table[cell]:g}" for table in tables)] for cell in cells]
        pages.table([["Cell", "Detection (a)", "Death (q)", "Cost (c)"], *rows], 10)
    if isinstance(case, ChartedCase):
        sources = [*SOURCES, COAST_NOTICE, PLACES_NOTICE]
        pages.heading("Sweep widths, as each unit first comes on scene")
        for unit in case.units:
            _, *workings = unit_lines(unit, case.objects, Availability(case))
            pages.pairs((unit.name, f"{label}: {text}") for label, text in workings)
    pages.heading("Sources")
    for source in sources:
        pages.text(source, 11)
