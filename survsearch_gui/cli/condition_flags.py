"""The flags of `survsearch drift` that give the conditions, and what keeps the people afloat."""

from argparse import ArgumentParser, Namespace

from survsearch.case.case import ChartedCase
from survsearch.case.conditions import SomeConditions
from survsearch.case.objects import FLOTATIONS, SearchObject
from survsearch_gui.cli.console import amount, warn
from survsearch_gui.dialogs import ranges


def add_condition_flags(parser: ArgumentParser) -> None:
    """Add the flags."""
    parser.add_argument("--water", metavar="°C", type=amount(ranges.WATER_TEMPERATURE_C, "°C"))
    parser.add_argument("--visibility", metavar="NM", type=amount(ranges.VISIBILITY_NM, "NM"))
    parser.add_argument(
        "--sea", metavar="M", type=amount(ranges.SEA_HEIGHT_M, "m"), help="else it follows the wind"
    )
    in_the_water = [flotation for flotation in FLOTATIONS if flotation != "craft"]
    parser.add_argument("--flotation", choices=in_the_water, help="of people who are not in a raft or boat")


def with_condition_flags(case: ChartedCase, arguments: Namespace) -> ChartedCase:
    """Enter whichever of the flags were given. They win over what --like has lent."""
    given = SomeConditions(
        water_temperature_c=arguments.water, visibility_nm=arguments.visibility, sea_height_m=arguments.sea
    ).given
    conditions = case.conditions
    still_defaults = [name for name in conditions.defaults if name not in given]
    # A lent change of the same condition belongs to another day, and would undo the flag.
    changes = [change.changed(**dict.fromkeys(given)) for change in conditions.changes]
    changes = [change for change in changes if change.given]
    case = case.changed(conditions=conditions.changed(**given, changes=changes, defaults=still_defaults))

    if not arguments.flotation:
        return case
    if all(search_object.flotation == "craft" for search_object in case.objects):
        warn("--flotation changes nothing, since the people are in a raft or boat.")
    return case.changed(objects=[_with_flotation(own, arguments.flotation) for own in case.objects])


def _with_flotation(search_object: SearchObject, flotation: str) -> SearchObject:
    """Return an object with its flotation entered, unless its people are in a raft or a boat."""
    if search_object.flotation == "craft":
        return search_object
    still_defaults = [name for name in search_object.defaults if name != "flotation"]
    return search_object.changed(flotation=flotation, defaults=still_defaults)
