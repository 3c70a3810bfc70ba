"""The search action plan in its standard sections (IAMSAR volume II), for a message and for the PDF."""

from datetime import datetime

from survsearch import __version__
from survsearch.analysis.results import Results
from survsearch.notation.times import format_group, format_span
from survsearch.reports.five_lines import BRIEFING_LABELS, five_lines, sent_in_writing
from survsearch.reports.headline import FOUND, FOUND_ALIVE, REWARD, headline, how_sure, tasking_figures
from survsearch.reports.inputs import situation_lines
from survsearch.reports.log_lines import search_text
from survsearch.reports.paper import NOT_GIVEN, Line, Paper, Sections, lines_of
from survsearch.reports.persons import persons_text
from survsearch.reports.remarks import remarks_on
from survsearch.reports.start_lines import moves_by_search, odds_lines
from survsearch.reports.whereabouts import stranding_text
from survsearch.sorties.order import Order
from survsearch.sorties.printed_positions import printed
from survsearch.sorties.tasking import Tasking

# The terms of an order that other sections give. The rest say how to fly it.
_NOT_IN_EXECUTION = ("Unit", "On scene", "Size", *BRIEFING_LABELS)


def message_text(results: Results, tasking: Tasking, issued: datetime) -> str:
    """Return the action plan as a plain-text message: the standard sections, the advice and five lines."""
    case = tasking.allocation.case
    sections: Sections = {
        "1. SITUATION": situation_section(tasking),
        "2. SEARCH AREAS": [_area_line(order) for order in tasking.orders],
        "3. EXECUTION": [*map(_execution_line, tasking.orders), *not_tasked_lines(tasking)],
        "4. COORDINATION": _coordination_section(tasking),
        "5. COMMUNICATIONS": [Line("Channels", case.briefing.channels or NOT_GIVEN)],
        "6. REPORTS": [Line("Reports", case.briefing.reports or NOT_GIVEN)],
        "7. ADVICE": _advice_section(results, tasking),
    }
    for order in tasking.orders:
        sections[f"TO READ ALOUD: {order.name}"] = five_lines(order)
        if in_writing := sent_in_writing(order):
            sections[f"TO SEND IN WRITING: {order.name}"] = in_writing
    paper = Paper(f"SEARCH ACTION PLAN: {case.name}", issue_line(issued), sections, case.is_exercise)
    return paper.as_text()


def issue_line(issued: datetime) -> str:
    """Say when the plan was issued, and by which release."""
    return f"Issued {format_group(issued)} by SurvSearch {__version__}"


def situation_section(tasking: Tasking) -> list[Line]:
    """Say who is missing, how they drift, and where they have been searched for."""
    case = tasking.allocation.case
    lines = [
        Line("Craft", case.briefing.craft or NOT_GIVEN),
        Line("Persons", persons_text(case) or NOT_GIVEN),
        *situation_lines(case),
    ]
    if stranding := stranding_text(tasking.allocation):
        lines.append(Line("Ashore", stranding))
    belief = tasking.allocation.belief
    for search, moves in zip(case.flown, moves_by_search(case, belief), strict=True):
        text = f"{search_text(search)}. Nothing found."
        if moves:
            text += f" {'; '.join(moves)}."
        lines.append(Line(f"Searched {search.name}", text))
    return [*lines, *odds_lines(case, belief)]


def not_tasked_lines(tasking: Tasking) -> list[Line]:
    """Give the reason for each sortie that has no order."""
    return [
        Line("Not tasked", f"{sortie.unit.name}, {format_span(sortie.start, sortie.end)}: {reason}.")
        for sortie, reason in tasking.left_out
    ]


def _area_line(order: Order) -> Line:
    """Give the size and the corners of an order's area."""
    corners = ", ".join(printed(corner) for corner in order.corners)
    # A search along a shore has no size.
    if "Size" not in order.facts:
        return Line(order.name, corners)
    return Line(order.name, f"{order.facts['Size']}: {corners}")


def _execution_line(order: Order) -> Line:
    """Say who flies an order and how, with its warnings and notes."""
    facts = "; ".join(
        f"{label} {text}" for label, text in order.terms.items() if label not in _NOT_IN_EXECUTION
    )
    sentences = [f"{order.sortie.unit.name}, {order.status}.", f"{facts}.", *order.warnings, *order.notes]
    return Line(order.name, " ".join(sentences))


def _coordination_section(tasking: Tasking) -> list[Line]:
    """Name the coordinators, and say when each unit is on scene."""
    briefing = tasking.allocation.case.briefing
    lines = [
        Line("Mission coordinator", briefing.coordinator or NOT_GIVEN),
        Line("On-scene coordinator", briefing.on_scene_coordinator or NOT_GIVEN),
    ]
    for order in tasking.orders:
        lines.append(Line(order.name, f"{order.sortie.unit.name} on scene {order.facts['On scene']}"))
    return lines


def _advice_section(results: Results, tasking: Tasking) -> list[Line]:
    """Give the plan's chances, the warnings on it, and how long searching pays (T*)."""
    figures = headline(results)
    lines = [
        Line(FOUND_ALIVE, figures[FOUND_ALIVE]),
        Line(FOUND, f"{figures[FOUND]}. {how_sure(tasking.allocation.case)}"),
        Line(REWARD, figures[REWARD]),
        *lines_of(tasking_figures(tasking).items()),
    ]
    for remark in remarks_on(results, "log", "plan", "sorties"):
        if remark.is_warning:
            lines.append(Line("Caution", remark.text))

    on_stopping = remarks_on(results, "stop", "advice")
    lines.append(Line("T*", " ".join(remark.text for remark in on_stopping)))
    return lines
