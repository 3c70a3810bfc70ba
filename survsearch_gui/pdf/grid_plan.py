"""A plain grid's plan on paper, after its headline: where to search, the paths, tables and plots."""

import numpy as np

from survsearch.allocation.allocation import Allocation
from survsearch.analysis.results import Results
from survsearch.case.case import Case
from survsearch.case.paths import PATH_COLOURS
from survsearch.reports import graphs
from survsearch.reports.effort_table import EffortTable, effort_table, period_rows
from survsearch.reports.model_inputs import PATH_NUMBER_COLUMNS, listed_paths, path_rows
from survsearch.reports.remarks import cautions, remarks_on
from survsearch_gui.drawing.effort_shade import effort_shade
from survsearch_gui.pdf import maps
from survsearch_gui.pdf.columns import TableStyle
from survsearch_gui.pdf.effort_maps import add_effort_maps
from survsearch_gui.pdf.ink import INK
from survsearch_gui.pdf.plots import add_plots
from survsearch_gui.pdf.sizes import SMALL_PX
from survsearch_gui.pdf.story import Story

_EVERY_PATH_UP_TO = 12  # a map with more than these in full is a tangle
_OTHER_PATHS_RGB = 0x808080
_LEAST_PATHS_MAP_HEIGHT_PX = 110
_MOST_PATHS_MAP_HEIGHT_PX = 520  # which gives a cell of an 8 × 8 grid room for several steps' tags

# The effort table is cut into blocks of periods, each as wide as a page.
_MOST_EFFORT_ROWS = 50  # a page
_PERIODS_IN_A_BLOCK = 12
_MOST_BLOCKS = 4


def add_grid_plan(story: Story, results: Results) -> None:
    """Add all of a plain grid's plan that follows its headline."""
    allocation = results.allocation

    # The advice on stopping may be among the cautions too, and is printed once.
    remarks = [*remarks_on(results, "stop"), *cautions(results)]
    for remark in dict.fromkeys(remarks):
        story.text(remark.text)

    add_effort_maps(story, allocation)
    _add_paths(story, allocation.case)
    if allocation.entry_effort.any():
        _add_effort_table(story, allocation)
        _add_periods(story, allocation)

    plots = [graphs.reward_graph(results), graphs.budget_graph(allocation), graphs.chances_graph(results)]
    if results.checks:
        plots.insert(0, graphs.stopping_graph(allocation, results.checks.stop_curve))
    add_plots(story, plots)


def _add_paths(story: Story, case: Case) -> None:
    """Add a map of the drawn paths, and under it their key. Of many paths, the key has only the likeliest."""
    has_few = len(case.drawn) <= _EVERY_PATH_UP_TO
    paths = listed_paths(case, _EVERY_PATH_UP_TO if has_few else len(PATH_COLOURS))
    case = _as_printed(case, paths)

    full_height_px = story.width_px * case.grid.rows / case.grid.columns
    height_px = float(np.clip(full_height_px, _LEAST_PATHS_MAP_HEIGHT_PX, _MOST_PATHS_MAP_HEIGHT_PX))
    if has_few:
        heading = "The paths, and the periods spent in each cell"
    else:
        heading = f"The paths, with the {len(paths)} likeliest in colour"
    story.heading(heading)
    story.figures(height_px, maps.paths_map(case, bold_paths=[] if has_few else paths))
    story.keep_with_next()

    colours = {row: INK.shade(int(case.drawn.colour[path])) for row, path in enumerate(paths)}
    story.table(path_rows(case, paths), SMALL_PX, style=TableStyle(PATH_NUMBER_COLUMNS, swatches=colours))


def _as_printed(case: Case, paths_in_key: list[int]) -> Case:
    """Return the case with no path hidden, since every one counts in the plan.

    If the key leaves some out, those are grey, and each path in the key gets a colour of its own.
    """
    drawn = case.drawn.changed(hidden=np.zeros(len(case.drawn), bool))
    if len(paths_in_key) < len(drawn):
        colour = np.full(len(drawn), _OTHER_PATHS_RGB)
        colour[paths_in_key] = PATH_COLOURS
        drawn = drawn.changed(colour=colour)
    return case.with_drawn(drawn)


def _add_effort_table(story: Story, allocation: Allocation) -> None:
    """Add the effort by cell and period, unless it has too many rows. A long one ends with the search."""
    table = effort_table(allocation)
    if not table or len(table.rows) > _MOST_EFFORT_ROWS:
        return

    n_periods = allocation.layout.n_periods
    if n_periods > _PERIODS_IN_A_BLOCK:
        n_periods = min(allocation.plan.stopping_time, _MOST_BLOCKS * _PERIODS_IN_A_BLOCK)

    story.heading("Effort by cell and period")
    for first in range(0, n_periods, _PERIODS_IN_A_BLOCK):
        _add_effort_block(story, table, range(first, min(first + _PERIODS_IN_A_BLOCK, n_periods)))

    key = "μ is what one more unit of the limit would add to G."
    if n_periods < allocation.plan.stopping_time:
        key += f" The table stops at period {n_periods}: the CSV has them all."
    story.text(key, SMALL_PX)


def _add_effort_block(story: Story, table: EffortTable, periods: range) -> None:
    """Add the columns of some periods, with each effort on its shade."""
    rows = [["Period", *(str(period + 1) for period in periods)]]
    shades = {}
    for row_index, row in enumerate(table.rows):
        rows.append([row.label, *(row.text(period) for period in periods)])
        for column_index, period in enumerate(periods, start=1):
            shades[row_index, column_index] = effort_shade(INK, table.shade(row_index, period))

    number_columns = range(1, len(periods) + 1)
    story.table(rows, SMALL_PX, style=TableStyle(number_columns, shades=shades, has_equal_numbers=True))


def _add_periods(story: Story, allocation: Allocation) -> None:
    """Add the table of what each searched period earns."""
    rows = period_rows(allocation)
    story.heading("The searched periods")
    story.table(rows, SMALL_PX, style=TableStyle(number_columns=range(len(rows[0]))))
