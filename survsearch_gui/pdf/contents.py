"""What the printed plan holds, in order.

On a chart that is a one-page briefing and then each unit's cards. On a plain grid it is the headline and
then the effort. Either may be followed by the appendix.
"""

from datetime import datetime

from survsearch import __version__
from survsearch.analysis.results import Results
from survsearch.errors import Tick
from survsearch.notation.times import format_group
from survsearch.reports import briefing
from survsearch.reports.exercise import is_exercise
from survsearch.sorties.tasking import Tasking
from survsearch_gui.pdf.appendix import add_appendix
from survsearch_gui.pdf.first_page import add_first_page, add_headline
from survsearch_gui.pdf.grid_plan import add_grid_plan
from survsearch_gui.pdf.order_maps import names_on_maps
from survsearch_gui.pdf.pages import Pages
from survsearch_gui.pdf.sizes import LARGE_GAP_PX
from survsearch_gui.pdf.unit_page import add_unit_pages

_SHARE_DONE_AT_UNIT_PAGES = 0.1  # for the progress bar


def report_pages(results: Results, paper: str, issued: datetime, with_appendix: bool, tick: Tick) -> Pages:
    """Lay out the whole plan. `paper` is "a4" or "letter", and `issued` goes in each page's footer."""
    case = results.allocation.case
    # The footer does not say "issued", which on a proposal's card would be taken for the order's state.
    footer = f"Printed {format_group(issued)} by SurvSearch {__version__}"
    pages = Pages(case.name, footer, paper, is_exercise=is_exercise(case))
    if results.tasking:
        _add_chart_plan(pages, results, results.tasking, with_appendix, tick)
    else:
        _add_plain_grid_plan(pages, results, with_appendix)
    return pages


def _add_chart_plan(
    pages: Pages, results: Results, tasking: Tasking, with_appendix: bool, tick: Tick
) -> None:
    """Add the first page, the units' pages and the appendix. Each begins a page, to be handed out alone."""
    pages.characters_used.update(*names_on_maps(tasking.allocation.case))
    add_first_page(pages, results, tasking)
    for unit_name, orders in briefing.orders_by_unit(tasking).items():
        tick(_SHARE_DONE_AT_UNIT_PAGES)
        add_unit_pages(pages, tasking, unit_name, orders)

    if with_appendix:
        story = pages.new_story()
        add_appendix(story, results)
        pages.add(story)


def _add_plain_grid_plan(pages: Pages, results: Results, with_appendix: bool) -> None:
    """Add a plain grid's plan, with its appendix running on after it."""
    story = pages.new_story()
    story.title(f"Search plan: {results.allocation.case.name}")
    add_headline(story, results)
    add_grid_plan(story, results)
    if with_appendix:
        story.gap(LARGE_GAP_PX)
        add_appendix(story, results)
    pages.add(story)
