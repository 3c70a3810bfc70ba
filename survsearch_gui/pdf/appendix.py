"""The grounds for a plan: all its remarks, the chances of each sortie, its effort, inputs and sources."""

import numpy as np

from survsearch.allocation.allocation import ChartAllocation
from survsearch.allocation.availability import Availability
from survsearch.analysis.results import Results
from survsearch.case.case import Case, ChartedCase
from survsearch.reports import graphs
from survsearch.reports.action_plan import not_tasked_lines, situation_section
from survsearch.reports.headline import headline, manual_working, meaning_of_reward, tasking_figures
from survsearch.reports.inputs import METHOD_SOURCE, SOURCES, sweep_width_lines
from survsearch.reports.model_inputs import (
    PATH_NUMBER_COLUMNS,
    cell_rows,
    listed_paths,
    model_lines,
    path_rows,
)
from survsearch.reports.paper import Line
from survsearch.reports.remarks import remarks_on
from survsearch.sea.atlas import ATLAS_NOTICE
from survsearch.sea.places import PLACES_NOTICE
from survsearch.sea.shorelines import COAST_NOTICE
from survsearch.sorties.order_chances import BY_OBJECT, MEANING_OF_CHANCES
from survsearch.sorties.tasking import Tasking
from survsearch_gui.drawing.heat import heat_of
from survsearch_gui.pdf import maps
from survsearch_gui.pdf.columns import TableStyle
from survsearch_gui.pdf.plots import add_plots
from survsearch_gui.pdf.sizes import FINE_PX, SMALL_PX
from survsearch_gui.pdf.story import Story

_LABEL_WIDTH_PX = 105
_AREA_NAME_WIDTH_PX = 50
_CHANCE_FACTS = ("Sweep width", "Coverage", "POC", "POD", "POS", "Cumulative POS")
_MOST_TABLE_ROWS = 40  # most of a page

_MOST_EFFORT_MAPS = 6
_EFFORT_MAPS_ACROSS = 3
_EFFORT_MAP_HEIGHT_PX = 185
_COLOUR_KEY_HEIGHT_PX = 44


def add_appendix(story: Story, results: Results) -> None:
    """Add the appendix, under its title."""
    case = results.allocation.case
    story.title("Appendix")
    for remark in remarks_on(results):
        story.text(remark.text, SMALL_PX)
    story.text(meaning_of_reward(case), SMALL_PX)

    if tasking := results.tasking:
        _add_all_figures(story, results, tasking)
        _add_situation(story, tasking)
        _add_chances_of_orders(story, tasking)
        _add_chart_plots(story, results, tasking)
        _add_effort_maps(story, tasking.allocation)

    _add_inputs(story, case)
    if isinstance(case, ChartedCase):
        _add_sweep_widths(story, case)
    _add_sources(story, case)


def _add_all_figures(story: Story, results: Results, tasking: Tasking) -> None:
    """Add the whole headline as a paragraph, with the figures that the first page leaves out."""
    figures = headline(results) | tasking_figures(tasking)
    story.text(" ".join(f"{title}: {value}." for title, value in figures.items()), SMALL_PX)


def _add_situation(story: Story, tasking: Tasking) -> None:
    """Add the action plan's situation, and the reason for any sortie that has no order."""
    story.heading("Situation")
    story.labelled_lines(situation_section(tasking), _LABEL_WIDTH_PX)
    if tasking.left_out:
        story.heading("Not tasked")
        story.labelled_lines(not_tasked_lines(tasking), _LABEL_WIDTH_PX)


def _add_chances_of_orders(story: Story, tasking: Tasking) -> None:
    """Add what each order should achieve, and the area that the manual method would give its sortie."""
    if not tasking.orders:
        return
    story.heading("Chances, and the manual method's area for each sortie")

    rows = [["Area", *_CHANCE_FACTS]]
    for order in tasking.orders:
        facts = [order.facts.get(label, "") for label in _CHANCE_FACTS]
        rows.append([order.name, *facts])
    story.table(rows, SMALL_PX)
    story.text(MEANING_OF_CHANCES, FINE_PX)

    by_object = [
        Line(order.name, f"POS {order.facts[BY_OBJECT]}")
        for order in tasking.orders
        if BY_OBJECT in order.facts
    ]
    story.labelled_lines(by_object, _AREA_NAME_WIDTH_PX)

    workings = [Line(order.name, manual_working(tasking, order)) for order in tasking.orders]
    story.labelled_lines(workings, _AREA_NAME_WIDTH_PX)


def _add_chart_plots(story: Story, results: Results, tasking: Tasking) -> None:
    """Add the plots of the chances, the outlook if it is ready, and survival."""
    plots = [graphs.chances_graph(results)]
    if results.outlook:
        plots.append(graphs.outlook_graph(results.outlook))
    plots.append(graphs.survival_graph(tasking.allocation.case))
    add_plots(story, plots)


def _add_effort_maps(story: Story, allocation: ChartAllocation) -> None:
    """Add small maps of the best spread of free effort, for a few of the periods that are searched."""
    searched = np.unique(allocation.effort.period).tolist()
    layer = heat_of("effort", allocation.case, allocation)
    if not searched or not layer:
        return
    shown = _evenly_spread(searched, _MOST_EFFORT_MAPS)
    height_px = _EFFORT_MAP_HEIGHT_PX

    story.heading("Effort by period")
    text = "This is the ideal spread of effort, before it is made into patterns. Darker cells get more time."
    if len(shown) < len(searched):
        text = f"{len(shown)} of the {len(searched)} searched periods are shown; the CSV has them all. {text}"
    story.text(text, SMALL_PX)
    story.keep_with_next()

    paints = [paint for period in shown for paint in maps.effort_maps(allocation, layer, period)]
    for first in range(0, len(paints), _EFFORT_MAPS_ACROSS):
        story.figures(height_px, *paints[first : first + _EFFORT_MAPS_ACROSS], n_across=_EFFORT_MAPS_ACROSS)
    story.keep_with_next()
    story.figures(_COLOUR_KEY_HEIGHT_PX, maps.colour_key(layer))


def _evenly_spread(periods: list[int], most: int) -> list[int]:
    """Choose at most so many of some periods, evenly from the first to the last."""
    indices = np.linspace(0, len(periods) - 1, most).round().astype(int)
    return [periods[index] for index in np.unique(indices)]


def _add_inputs(story: Story, case: Case) -> None:
    """Add the planner's notes and what the solver was given."""
    story.heading("Inputs and assumptions")
    if case.notes:
        story.labelled_lines([Line("Notes", case.notes)])
    story.labelled_lines(model_lines(case))
    story.gap()

    # A plain grid's paths are listed earlier, as the key to their map.
    if isinstance(case, ChartedCase) and len(case.drawn):
        rows = path_rows(case, listed_paths(case, _MOST_TABLE_ROWS))
        story.table(rows, SMALL_PX, style=TableStyle(PATH_NUMBER_COLUMNS))

    rows = cell_rows(case, _MOST_TABLE_ROWS)
    if rows:
        story.table(rows, SMALL_PX, style=TableStyle(number_columns=range(1, len(rows[0]))))


def _add_sweep_widths(story: Story, case: ChartedCase) -> None:
    """Add the working of each unit's sweep widths."""
    story.heading("Sweep widths, as each unit first comes on scene")
    available = Availability(case)
    for unit in case.units:
        workings = sweep_width_lines(unit, case.objects, available)
        story.labelled_lines(Line(unit.name, f"{line.label}: {line.text}") for line in workings)


def _add_sources(story: Story, case: Case) -> None:
    """Credit the method and, on a chart, the published tables, the coast and the towns."""
    story.heading("Sources")
    if isinstance(case, ChartedCase):
        story.text(" ".join([*SOURCES, COAST_NOTICE, PLACES_NOTICE, ATLAS_NOTICE]), FINE_PX)
    else:
        story.text(METHOD_SOURCE, FINE_PX)
