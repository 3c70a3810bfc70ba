"""What the report says, in order: a page to decide from, the orders, then the grounds for them."""

from collections.abc import Iterable, Sequence
from datetime import datetime

import numpy as np

from survsearch.allocation.allocation import Allocation
from survsearch.allocation.availability import Availability
from survsearch.analysis.results import Results
from survsearch.case.case import Case, ChartedCase
from survsearch.case.grid import ChartGrid
from survsearch.errors import Tick
from survsearch.notation.numbers import counted, figure, percent
from survsearch.reports import action_plan, graphs
from survsearch.reports.effort_table import effort_rows
from survsearch.reports.headline import headline, how_sure, manual_working, meaning_of_reward, tasking_figures
from survsearch.reports.inputs import SOURCES, model_lines, situation_lines, unit_lines
from survsearch.reports.remarks import Remark, remarks_on
from survsearch.sea.shorelines import COAST_NOTICE
from survsearch.sorties.order import Order, printed
from survsearch.sorties.tasking import Tasking
from survsearch_gui.drawing.heat import heat_of
from survsearch_gui.pdf import figures
from survsearch_gui.pdf.pages import Pages

_MOST_MAPS = 12
_MOST_TABLE_ROWS = 40
_PERIODS_ACROSS = 12
_MOST_WAYPOINTS_IN_FULL = 56


def report_pages(results: Results, paper: str, issued: datetime, tick: Tick) -> Pages:
    allocation, tasking = results.allocation, results.tasking
    case = allocation.case
    pages = Pages(case.name, action_plan.issue_line(issued), paper)
    _first_page(pages, results, issued)
    if tasking:
        pages.new_page()
        for number, (heading, lines) in enumerate(action_plan.sections(tasking).items(), 1):
            pages.heading(f"{number}. {heading}")
            has_short_labels = heading in ("SEARCH AREAS", "EXECUTION") and not tasking.left_out
            pages.pairs(lines or [("None", "")], 60 if has_short_labels else 165)
        for order in tasking.orders:
            tick(0.1)
            _sortie_page(pages, tasking.allocation.case, order)
        pages.new_page()
    _effort_maps(pages, allocation)
    pages.heading("The plan over time", 170)
    pages.figures(160, figures.plot(graphs.reward_graph(results)))
    for graph in (graphs.budget_graph(allocation), graphs.chances_graph(results)):
        pages.figures(160, figures.plot(graph))
    if results.outlook:
        pages.figures(160, figures.plot(graphs.outlook_graph(results.outlook)))
    if tasking:
        pages.figures(160, figures.plot(graphs.survival_graph(tasking.allocation.case)))
    else:
        _period_tables(pages, allocation)
    if tasking and tasking.orders:
        pages.heading("The manual method, for comparison")
        working = (manual_working(tasking.manual_areas[o.sortie][0], o.projection) for o in tasking.orders)
        pages.pairs(zip((order.name for order in tasking.orders), working, strict=True), 60)
    _inputs(pages, case)
    return pages


def _first_page(pages: Pages, results: Results, issued: datetime) -> None:
    case, tasking, leading = results.allocation.case, results.tasking, headline(results)
    pages.text(f"Search {'action ' if tasking else ''}plan: {case.name}", 20, bold=True)
    pages.text(
        action_plan.issue_line(issued) + (". All times are UTC, and bearings true." if tasking else ""), 11
    )
    pages.gap()
    pages.table([list(leading), list(leading.values())], 13)
    if tasking:
        pages.text(how_sure(tasking.allocation.case), 11)
    for remark in remarks_on(results, "stop"):
        pages.text(remark.text, bold=True)
    if tasking:
        pages.text(meaning_of_reward(case), 11)
        for label, text in situation_lines(tasking.allocation.case):
            if label in ("Last known", "Drift error", "Search object"):
                pages.text(f"{label}: {text}", 11)
    _remarks(pages, remarks_on(results, "log", "plan", "trust", "defaults", "advice"))
    if tasking and tasking.orders:
        _sorties_table(pages, tasking)
        _remarks(pages, remarks_on(results, "sorties"))
        areas = figures.areas_map(tasking.allocation.case, tasking.orders, with_route=False)
        pages.figures(min(pages.room - 2, 520) if pages.room > 200 else 480, areas)
    elif len(case.drawn):
        height = float(np.clip(pages.body.width() * case.grid.rows / case.grid.columns, 80, 330))
        pages.heading("Paths, with the periods spent in each cell", height)
        pages.figures(height, figures.paths_map(case.grid, case.drawn, case.cells.closed))


def _sorties_table(pages: Pages, tasking: Tasking) -> None:
    pages.heading("Sorties")
    shown = ("Unit", "On scene", "POC", "POD", "POS")
    rows = [
        [
            o.name,
            *(o.facts[name].replace(" UTC", "") for name in shown),
            o.placement.rectangle.code,
            o.facts["Size"],
        ]
        for o in tasking.orders
    ]
    pages.table([["Area", *shown, "Pattern", "Size"], *rows], 10)
    pages.text("POC is for half-way through a sortie. POS also counts what drifts through the area.", 10)
    pages.text(". ".join(f"{name}: {text}" for name, text in tasking_figures(tasking).items()) + ".", 11)


def _remarks(pages: Pages, remarks: Iterable[Remark]) -> None:
    for remark in remarks:
        pages.text(f"Caution: {remark.text}" if remark.is_warning else remark.text, 11)


def _sortie_page(pages: Pages, case: ChartedCase, order: Order) -> None:
    pages.new_page()
    pages.text(f"Area {order.name}: {order.sortie.unit.name} ({order.status})", 18, bold=True)
    for warning in order.warnings:
        pages.text(f"Caution: {warning}", bold=True)
    for note in order.notes:
        pages.text(note)
    facts = [(name, text) for name, text in order.facts.items() if name != "Unit"]
    facts += [(f"Corner C{number}", printed(corner)) for number, corner in enumerate(order.corners, 1)]
    pages.table(_side_by_side(list(map(list, facts))), has_header=False)
    rows, note = _waypoint_table(order)
    room_for_map = pages.room - 16 * len(rows) - 60 - 32 * len(order.sortie.widths)
    pages.figures(float(np.clip(room_for_map, 200, 420)), figures.areas_map(case, [order], with_route=True))
    pages.table(rows, 10 if len(order.route) <= _MOST_WAYPOINTS_IN_FULL else 9)
    pages.text(f"{note} Times allow for the turns.", 10)
    for search_object, width in zip(case.objects, order.sortie.widths, strict=True):
        pages.text(f"Look for: {search_object.name}. Sweep width {width.working}.", 10)


def _waypoint_table(order: Order) -> tuple[list[Sequence[str]], str]:
    """With its header, and how to read it. A long route is set four to a row, to stay on its page."""
    rows = [list(cells) for cells in action_plan.waypoint_rows(order)]
    if len(rows) <= _MOST_WAYPOINTS_IN_FULL:
        note = "Each course and distance leads to that waypoint."
        return [action_plan.WAYPOINT_HEADER * 2, *_side_by_side(rows)], note
    fours = [rows[first : first + 4] for first in range(0, len(rows), 4)]
    body = [
        [four[0][-1], *(f"{point[0]}: {point[1]}" for point in four), *[""] * (4 - len(four))]
        for four in fours
    ]
    legs = ", ".join(f"{point[2]} {point[3]} NM" for point in rows[1:5])
    note = f"Read across; the time is that of each row's first waypoint. The first legs are {legs}."
    return [["UTC", "Waypoints", "", "", ""], *body], note


def _side_by_side(rows: list[list[str]]) -> list[list[str]]:
    half = (len(rows) + 1) // 2
    return [
        left + right for left, right in zip(rows[:half], [*rows[half:], [""] * len(rows[0])], strict=False)
    ]


def _effort_maps(pages: Pages, allocation: Allocation) -> None:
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


def _period_tables(pages: Pages, allocation: Allocation) -> None:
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


def _inputs(pages: Pages, case: Case) -> None:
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
    if grid.n_cells <= _MOST_TABLE_ROWS:
        tables = (case.cells.detection, case.cells.death, case.cells.cost)
        rows = [[str(cell + 1), *(f"{table[cell]:g}" for table in tables)] for cell in range(grid.n_cells)]
        pages.table([["Cell", "Detection (a)", "Death (q)", "Cost (c)"], *rows], 10)
    if isinstance(case, ChartedCase):
        sources = [*SOURCES, COAST_NOTICE]
        pages.heading("Sweep widths, as each unit first comes on scene")
        for unit in case.units:
            _, *workings = unit_lines(unit, case.objects, Availability(case))
            pages.pairs((unit.name, f"{label}: {text}") for label, text in workings)
    pages.heading("Sources")
    for source in sources:
        pages.text(source, 11)
