"""What the report says, in order: a page to decide from, the orders, then the grounds for them."""

from collections.abc import Iterable, Sequence
from datetime import datetime

import numpy as np

from survsearch.allocation.allocation import Allocation
from survsearch.analysis.results import Results
from survsearch.errors import Tick
from survsearch.notation.numbers import counted, figure, percent
from survsearch.notation.times import format_time
from survsearch.reports import action_plan, graphs
from survsearch.reports.effort_table import effort_rows
from survsearch.reports.inputs import SOURCES, defaults_in_use, model_lines, situation_lines, unit_lines
from survsearch.reports.remarks import (
    NOT_AN_ORDER,
    Remark,
    headline,
    meaning_of_reward,
    plan_remarks,
    tasking_figures,
    tasking_remarks,
    trust_remarks,
)
from survsearch.sea.coast import COAST_NOTICE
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
            pages.pairs(
                lines or [("None", "")],
                60 if heading in ("SEARCH AREAS", "EXECUTION") and not tasking.left_out else 165,
            )
        for order in tasking.orders:
            tick(0.1)
            _sortie_page(pages, allocation, order)
        pages.new_page()
    _effort_maps(pages, allocation)
    pages.heading("The plan over time", 170)
    for graph in (
        graphs.reward_graph(results),
        graphs.budget_graph(allocation),
        graphs.chances_graph(allocation),
    ):
        pages.figures(160, figures.plot(graph))
    _period_tables(pages, allocation)
    _inputs(pages, allocation)
    return pages


def _first_page(pages: Pages, results: Results, issued: datetime) -> None:
    allocation, tasking, checks = results.allocation, results.tasking, results.checks
    case = allocation.case
    pages.text(f"Search {'action ' if tasking else ''}plan: {case.name}", 20, bold=True)
    pages.text(
        action_plan.issue_line(issued) + (". All times are UTC, and bearings true." if tasking else ""), 11
    )
    pages.gap()
    figures_shown = headline(allocation)
    pages.table([list(figures_shown), list(figures_shown.values())], 13)
    remarks = [*plan_remarks(allocation), *(trust_remarks(allocation, checks) if checks else ())]
    pages.text(remarks[0].text, bold=True)
    if tasking:
        pages.text(meaning_of_reward(case), 11)
        for label, text in situation_lines(case):
            if label in ("Last known", "Search object"):
                pages.text(f"{label}: {text}", 11)
    _remarks(pages, remarks[1:])
    if defaults := defaults_in_use(case):
        pages.text(f"Caution: these are defaults that nobody entered: {', '.join(defaults)}.", 11)
    pages.text(NOT_AN_ORDER, 11)
    if tasking and tasking.orders:
        _sorties_table(pages, tasking)
        pages.figures(
            min(pages.room - 2, 520) if pages.room > 200 else 480,
            figures.areas_map(allocation, tasking.orders, with_route=False),
        )
    elif len(case.drawn):
        height = float(np.clip(pages.body.width() * case.grid.rows / case.grid.columns, 80, 330))
        pages.heading("Paths, with the periods spent in each cell", height)
        pages.figures(height, figures.paths_map(allocation))


def _sorties_table(pages: Pages, tasking: Tasking) -> None:
    pages.heading("Sorties")
    shown = ("Unit", "On scene", "POC", "POD", "POS")
    rows = [
        [
            o.name,
            *(o.facts[name].replace(" UTC", "") for name in shown),
            o.flight.rectangle.code,
            o.facts["Size"],
        ]
        for o in tasking.orders
    ]
    pages.table([["Area", *shown, "Pattern", "Size"], *rows], 10)
    pages.text(". ".join(f"{name}: {text}" for name, text in tasking_figures(tasking).items()) + ".", 11)
    _remarks(pages, tasking_remarks(tasking))


def _remarks(pages: Pages, remarks: Iterable[Remark]) -> None:
    for remark in remarks:
        pages.text("Caution: " * remark.is_warning + remark.text, 11)


def _sortie_page(pages: Pages, allocation: Allocation, order: Order) -> None:
    pages.new_page()
    pages.text(f"Area {order.name}: {order.sortie.unit.name}", 18, bold=True)
    for warning in order.warnings:
        pages.text(f"Caution: {warning}", bold=True)
    facts = [(name, text) for name, text in order.facts.items() if name != "Unit"]
    facts += [(f"Corner C{number}", printed(each)) for number, each in enumerate(order.corners, 1)]
    pages.table(_side_by_side([list(each) for each in facts]), has_header=False)
    rows, note = _waypoint_table(order)
    room_for_map = pages.room - 16 * len(rows) - 60 - 32 * len(order.sortie.widths)
    pages.figures(
        float(np.clip(room_for_map, 200, 420)), figures.areas_map(allocation, [order], with_route=True)
    )
    pages.table(rows, 10 if len(order.route) <= _MOST_WAYPOINTS_IN_FULL else 9)
    pages.text(f"{note} Times allow for the turns.", 10)
    for search_object, width in zip(order.case.objects, order.sortie.widths, strict=True):
        pages.text(f"Look for: {search_object.name}. Sweep width {width.working}.", 10)


def _waypoint_table(order: Order) -> tuple[list[Sequence[str]], str]:
    """With its header, and how to read it. A long route is set four to a row, to stay on its page."""
    rows = [list(each) for each in action_plan.waypoint_rows(order)]
    if len(rows) <= _MOST_WAYPOINTS_IN_FULL:
        return [
            action_plan.WAYPOINT_HEADER * 2,
            *_side_by_side(rows),
        ], "Each course and distance leads to that waypoint."
    fours = [rows[first : first + 4] for first in range(0, len(rows), 4)]
    body = [
        [four[0][-1], *(f"{each[0]}: {each[1]}" for each in four), *[""] * (4 - len(four))] for four in fours
    ]
    legs = ", ".join(f"{each[2]} {each[3]} NM" for each in rows[1:5])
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
    height = 185 if grid.chart else float(np.clip(214 * grid.rows / grid.columns, 40, 185)) + 16
    pages.heading("Effort by period", height + 30)
    some = f"{len(shown)} of the {len(searched)} searched periods are shown; the CSV has them all. " * (
        len(shown) < len(searched)
    )
    pages.text(
        some + "This is the best spread of effort with no regard to flyable patterns. Darker is more.", 11
    )
    for first in range(0, len(shown), 3):
        pages.figures(
            height,
            *(figures.effort_map(allocation, layer, period) for period in shown[first : first + 3]),
            n_across=3,
        )
    pages.figures(44, figures.colour_key(allocation, layer))


def _period_tables(pages: Pages, allocation: Allocation) -> None:
    plan, chart = allocation.plan, allocation.case.grid.chart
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
            f"{t + 1}" + (f", from {format_time(chart.time_at(t))}" if chart else ""),
            *(figure(effort[t]), figure(allocation.multiplier[:, t].max()), figure(totals[0][t])),
            *(percent(totals[1][t]), percent(totals[2][t])),
        ]
        for t in np.flatnonzero(effort).tolist()
    ]:
        pages.heading("The searched periods")
        pages.table(
            [
                ["Period", "Hours" if chart else "Effort", "Largest μ", "G so far", "Found alive", "Found"],
                *lines,
            ],
            10,
        )


def _inputs(pages: Pages, allocation: Allocation) -> None:
    case, grid = allocation.case, allocation.case.grid
    pages.heading("Inputs and assumptions")
    pages.pairs([("Notes", case.notes)] * bool(case.notes))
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
        rows = [[str(cell + 1), *(f"{each[cell]:g}" for each in tables)] for cell in range(grid.n_cells)]
        pages.table([["Cell", "Detection (a)", "Death (q)", "Cost (c)"], *rows], 10)
    workings = [
        (unit.name, f"{label}: {text}")
        for unit in (case.units if grid.chart else ())
        for label, text in list(unit_lines(case, unit))[1:]
    ]
    if workings:
        pages.heading("Sweep widths, as each unit first comes on scene")
        pages.pairs(workings)
    pages.heading("Sources")
    for source in (*SOURCES, COAST_NOTICE) if grid.chart else SOURCES[:1]:
        pages.text(source, 11)
