"""`survsearch log FILE start`: another account of how the drift began, with the flags that `drift` takes."""

from argparse import ArgumentParser, Namespace
from datetime import datetime

from survsearch.case.case import ChartedCase
from survsearch.notation.times import parse_near
from survsearch.notation.weights import parse_weight
from survsearch.operations.start_edits import with_starts
from survsearch_gui.cli.console import answers_of
from survsearch_gui.cli.starts.kinds import add_start_flags, given_starts


def add_start_arguments(parser: ArgumentParser) -> None:
    """Add the flags of every kind of start, and its weight, name and objects."""
    add_start_flags(parser)
    parser.add_argument(
        "--weight",
        metavar="W",
        default="1",
        help="a number, a word such as unlikely, or a percentage; the first start has weight 1",
    )
    parser.add_argument("--name", metavar="TEXT", default="")
    parser.add_argument(
        "--object",
        metavar="KEY",
        action="append",
        default=[],
        help="a key of the leeway table, if not the incident's objects; may be repeated",
    )


def enter_start(case: ChartedCase, arguments: Namespace) -> ChartedCase:
    """Enter the start. If the flags give several, as a beacon's two positions do, they share the weight."""

    def read_time(text: str) -> datetime:
        return parse_near(text, case.time_now(), None, answers_of(arguments).get("date_order"))

    given = given_starts(arguments, read_time)
    incident = case.known_incident
    weight_of_others = sum(start.weight for start in incident.starts) if incident else 1.0
    stated_weight = parse_weight(arguments.weight, beside=weight_of_others)

    total_weight = sum(start.weight for start in given)
    starts = []
    for number, start in enumerate(given, 1):
        name = arguments.name.strip()
        if name and len(given) > 1:
            name += f", {start.name or number}"
        weight = stated_weight * (start.weight / total_weight)
        starts.append(start.changed(name=name or start.name, weight=weight))
    return with_starts(case, starts, arguments.object)
