"""The plan's first page: what is missing, the three figures, the chart, who goes where, and the cautions."""

from collections.abc import Sequence

from survsearch.analysis.results import Results
from survsearch.reports import briefing
from survsearch.reports.headline import LEADING, STOP_RANGE, headline
from survsearch.reports.remarks import Remark, cautions
from survsearch.sorties.order import Order
from survsearch.sorties.tasking import Tasking
from survsearch_gui.pdf.columns import TableStyle
from survsearch_gui.pdf.order_maps import briefing_key, briefing_maps
from survsearch_gui.pdf.pages import Pages
from survsearch_gui.pdf.sizes import BODY_PX, FINE_PX, MEDIUM_PX, SMALL_PX, TITLE_PX
from survsearch_gui.pdf.story import Story

# These are assumptions, which trade a full list for a chart that can be read.
_MOST_ORDERS = 12
_LEAST_MAP_HEIGHT_PX = 340
_MOST_MAP_HEIGHT_TO_WIDTH = 1.5

_FIGURE_SHARES = (0.29, 0.31, 0.4)  # of the page's width; on a chart the last figure is a day and a time
_LABEL_WIDTH_PX = 68
_MEANING_OF_FIGURES = (
    "G is the expected gain from the search, less its cost. Until T*, searching is worth its cost."
)
ORDERS_TABLE = TableStyle(bold_columns=(0,), is_full_width=True)


def add_first_page(pages: Pages, results: Results, tasking: Tasking) -> None:
    """Add one page, with as many of the orders as leave the chart its room."""
    remarks = cautions(results)
    n_listed = min(len(tasking.orders), _MOST_ORDERS)
    while True:
        story = pages.new_story()
        _add_briefing(story, results, tasking, tasking.orders[:n_listed], remarks)
        if story.height_px <= pages.body.height() or n_listed <= 1:
            break
        n_listed -= 1
    pages.add(story)


def _add_briefing(
    story: Story, results: Results, tasking: Tasking, listed: Sequence[Order], remarks: Sequence[Remark]
) -> None:
    """Add the whole page. The chart and the table have the same orders: the `listed` ones."""
    case = tasking.allocation.case
    story.title(f"Search plan: {case.name}")
    story.labelled_lines(briefing.what_is_missing(case), _LABEL_WIDTH_PX, BODY_PX)
    story.gap()
    add_headline(story, results)

    paints = briefing_maps(tasking, listed)
    most_height_px = _MOST_MAP_HEIGHT_TO_WIDTH * story.figure_width_px(len(paints))
    story.figures(_LEAST_MAP_HEIGHT_PX, *paints, most_height_px=most_height_px)
    story.text(briefing_key(listed), SMALL_PX)
    story.gap()

    if listed:
        story.table(briefing.who_goes_where(listed), style=ORDERS_TABLE)
    elif not case.log.found:
        story.text("No sortie is tasked.", bold=True)
    n_later = len(tasking.orders) - len(listed)
    if n_later:
        story.text(f"Later sorties, on the units' pages: {n_later}.", MEDIUM_PX)

    for remark in remarks:
        story.warning(f"Caution: {remark.gist}" if remark.is_warning else remark.text)
    story.gap()
    story.text(_small_print(results, tasking), FINE_PX)


def _small_print(results: Results, tasking: Tasking) -> str:
    """Say what the three figures cover, and how sure they are."""
    text = briefing.progress(tasking)
    if not tasking.allocation.case.log.found:
        text = f"{_MEANING_OF_FIGURES} {text}"
    figures = headline(results)
    if STOP_RANGE in figures:
        text += f" With likely to hopeful survival times, T* is {figures[STOP_RANGE]}."
    return text


def add_headline(story: Story, results: Results) -> None:
    """Add the three leading figures, large and side by side, each under its title."""
    figures = headline(results)
    is_on_chart = results.tasking is not None
    titles = LEADING[is_on_chart]

    cells = []
    room_px = len(titles) * story.figure_width_px(len(titles))
    for title, share in zip(titles, _FIGURE_SHARES, strict=True):
        cell = story.narrower(share * room_px)
        cell.text(title, MEDIUM_PX)
        cell.blocks[-1].gap_after_px = 0  # a figure sits close under its title
        cell.text(figures[title], TITLE_PX, bold=True)
        cells.append(cell)
    story.side_by_side(cells)
