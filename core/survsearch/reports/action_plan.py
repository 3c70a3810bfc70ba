"""The search action plan's standard sections (IAMSAR volume II), for the PDF and for a message."""

import textwrap
from collections.abc import Iterator
from datetime import datetime

from survsearch import __version__
from survsearch.notation.positions import format_bearing
from survsearch.notation.times import format_group, format_span, from_unix, to_minute
from survsearch.reports.inputs import Line, situation_lines
from survsearch.reports.remarks import NOT_AN_ORDER, stop_advice, tasking_figures
from survsearch.sorties.order import Order, printed
from survsearch.sorties.tasking import Tasking

WAYPOINT_HEADER = ("No.", "Position", "Course", "NM", "UTC")
_NOT_GIVEN = "not given"
_EXECUTION = (
    "Pattern",
    "Creep",
    "Altitude",
    "CSP",
    "Major axis",
    "First leg",
    "First turn",
    "Track spacing",
    "Speed",
)
_MESSAGE_WIDTH = 69


def issue_line(issued: datetime) -> str:
    return f"Issued {format_group(issued)} by SurvSearch {__version__}"


def sections(tasking: Tasking) -> dict[str, list[Line]]:
    case, orders = tasking.allocation.case, tasking.orders
    briefing = {field: text or _NOT_GIVEN for field, text in vars(case.briefing).items()}
    searched = [
        (
            f"Searched {each.name}",
            f"{each.unit.name}, {format_span(*map(from_unix, each.time_s[[0, -1]]))}, {each.note}. "
            "Nothing found.",
        )
        for each in case.flown
    ]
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


def _execution(order: Order) -> str:
    facts = [f"{label} {order.facts[label]}" for label in _EXECUTION if label in order.facts]
    return " ".join([f"{order.sortie.unit.name}. {'; '.join(facts)}.", *order.warnings])


def waypoint_rows(order: Order) -> Iterator[tuple[str, ...]]:
    for number, each in enumerate(order.waypoints, 1):
        leg = ("CSP", "") if each.leg is None else (format_bearing(each.leg[0]), f"{each.leg[1]:.2f}")
        yield str(number), printed(each.position), *leg, f"{to_minute(each.time):%H:%M}"


def message_text(tasking: Tasking, issued: datetime) -> str:
    """In lines that fit a telex, with plain signs."""
    allocation = tasking.allocation
    advice = [*tasking_figures(tasking).items(), ("T*", f"{stop_advice(allocation)} {NOT_AN_ORDER}")]
    lines = [f"SEARCH ACTION PLAN: {allocation.case.name}", issue_line(issued)]
    for number, (heading, entries) in enumerate([*sections(tasking).items(), ("ADVICE", advice)], 1):
        lines += ["", f"{number}. {heading}", *(f"{label}: {text}" for label, text in entries)]
    signs = str.maketrans({"×": "x", "±": "+/-", "°": "deg "})
    wrapped = (
        textwrap.fill(line.translate(signs), _MESSAGE_WIDTH, subsequent_indent="    ", break_on_hyphens=False)
        for line in lines
    )
    return "\n".join(wrapped) + "\n"
