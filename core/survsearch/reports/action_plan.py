"""The search action plan's standard sections (IAMSAR volume II), for the PDF and for a message."""

import textwrap
from collections.abc import Iterator
from datetime import datetime

from survsearch import __version__
from survsearch.analysis.results import Results
from survsearch.case.searches import FlownSearch
from survsearch.notation.positions import format_bearing
from survsearch.notation.times import format_group, format_span, from_unix, to_minute
from survsearch.reports.headline import headline, how_sure, tasking_figures
from survsearch.reports.inputs import Line, situation_lines
from survsearch.reports.remarks import remarks_on
from survsearch.sorties.order import Order, printed
from survsearch.sorties.tasking import Tasking

WAYPOINT_HEADER = ("No.", "Position", "Course", "NM", "UTC")
_NOT_GIVEN = "not given"
_EXECUTION = (
    "Pattern", "Creep", "Altitude", "CSP", "Major axis", "First leg", "First turn", "Track spacing", "Speed",
)  # fmt: skip
_MESSAGE_WIDTH = 69


def issue_line(issued: datetime) -> str:
    return f"Issued {format_group(issued)} by SurvSearch {__version__}"


def sections(tasking: Tasking) -> dict[str, list[Line]]:
    case, orders = tasking.allocation.case, tasking.orders
    briefing = {field: text or _NOT_GIVEN for field, text in vars(case.briefing).items()}
    searched = [(f"Searched {search.name}", _search_text(search)) for search in case.flown]
    left_out = [
        ("Not tasked", f"{sortie.unit.name}, {format_span(sortie.start, sortie.end)}: {reason}.")
        for sortie, reason in tasking.left_out
    ]
    return {
        "SITUATION": [
            ("Craft", briefing["craft"]),
            ("Persons", briefing["persons"]),
            *situation_lines(case),
            *searched,
        ],
        "SEARCH AREAS": [
            (o.name, f"{o.facts['Size']}: {', '.join(map(printed, o.corners))}") for o in orders
        ],
        "EXECUTION": [*((order.name, _execution(order)) for order in orders), *left_out],
        "COORDINATION": [
            ("Mission coordinator", briefing["coordinator"]),
            ("On-scene coordinator", briefing["on_scene_coordinator"]),
            *(
                (order.name, f"{order.sortie.unit.name} on scene {order.facts['On scene']}")
                for order in orders
            ),
        ],
        "COMMUNICATIONS": [("Channels", briefing["channels"])],
        "REPORTS": [("Reports", briefing["reports"])],
    }


def _search_text(search: FlownSearch) -> str:
    span = format_span(*map(from_unix, search.time_s[[0, -1]]))
    return f"{search.unit.name}, {span}, {search.note}. Nothing found."


def _execution(order: Order) -> str:
    facts = [f"{label} {order.facts[label]}" for label in _EXECUTION if label in order.facts]
    return " ".join([f"{order.sortie.unit.name}. {'; '.join(facts)}.", *order.warnings])


def waypoint_rows(order: Order) -> Iterator[tuple[str, ...]]:
    for number, point in enumerate(order.waypoints, 1):
        leg = ("CSP", "") if point.leg is None else (format_bearing(point.leg[0]), f"{point.leg[1]:.2f}")
        yield str(number), printed(point.position), *leg, f"{to_minute(point.time):%H:%M}"


def message_text(tasking: Tasking, issued: datetime) -> str:
    """In lines that fit a telex, with plain signs."""
    allocation, results = tasking.allocation, Results(tasking.allocation, tasking)
    stop = " ".join(remark.text for remark in remarks_on(results, "stop", "advice"))
    found_alive, found, reward, _ = headline(results).items()
    cautions = [
        ("Caution", remark.text) for remark in remarks_on(results, "plan", "sorties") if remark.is_warning
    ]
    advice = [found_alive, (found[0], f"{found[1]}. {how_sure(allocation.case)}"), reward]
    advice += [*tasking_figures(tasking).items(), *cautions, ("T*", stop)]
    lines = [f"SEARCH ACTION PLAN: {allocation.case.name}", issue_line(issued)]
    for number, (heading, entries) in enumerate([*sections(tasking).items(), ("ADVICE", advice)], 1):
        lines += ["", f"{number}. {heading}", *(f"{label}: {text}" for label, text in entries)]
    signs = str.maketrans({"×": "x", "±": "+/-", "°": "deg "})
    wrapped = (
        textwrap.fill(line.translate(signs), _MESSAGE_WIDTH, subsequent_indent="    ", break_on_hyphens=False)
        for line in lines
    )
    return "\n".join(wrapped) + "\n"
