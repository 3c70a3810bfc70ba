"""The flags of `survsearch drift` that give the conditions, and what keeps the people afloat."""

from argparse import ArgumentParser, Namespace
from collections.abc import Mapping

from survsearch.case.case import ChartedCase
from survsearch.case.conditions import SomeConditions
from survsearch.case.objects import FLOTATIONS, SearchObject
from survsearch.case.usual_water import NO_USUAL_WATER, WATER, UsualWater, lacks_water, with_usual_water
from survsearch.reports.condition_sources import origin_of, supplied_in_words
from survsearch_gui.cli.console import amount, say, warn
from survsearch_gui.dialogs import ranges


def add_water_flag(parser: ArgumentParser) -> None:
    """Add the one flag that `survsearch import` has too."""
    parser.add_argument(
        "--water",
        metavar="°C",
        type=amount(ranges.WATER_TEMPERATURE_C, "°C"),
        help="else a forecast's, or what is usual for the place and month",
    )


def add_condition_flags(parser: ArgumentParser) -> None:
    """Add the flags."""
    add_water_flag(parser)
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
    case = with_conditions(case, given)

    if not arguments.flotation:
        return case
    if all(search_object.flotation == "craft" for search_object in case.objects):
        warn("--flotation changes nothing, since the people are in a raft or boat.")
    return case.changed(objects=[_with_flotation(own, arguments.flotation) for own in case.objects])


def with_conditions(case: ChartedCase, given: Mapping[str, float]) -> ChartedCase:
    """Enter some conditions in a new case, by the names of their fields. Water not given is the usual."""
    conditions = case.conditions
    still_defaults = [name for name in conditions.defaults if name not in given]
    # A lent change of the same condition belongs to another day, and would undo the flag.
    changes = [change.changed(**dict.fromkeys(given)) for change in conditions.changes]
    changes = [change for change in changes if change.given]
    case = case.changed(conditions=conditions.changed(**given, changes=changes, defaults=still_defaults))
    return with_usual_water(case)


def tell_of_conditions(case: ChartedCase) -> None:
    """Say which of a new case's conditions came from a file or the atlas, and warn of a doubtful water."""
    for title, text in supplied_in_words(case):
        say(f"{title}: {text}")

    conditions = case.logged_conditions
    water_c = conditions.water_temperature_c
    began_s = case.began.timestamp()
    if WATER not in conditions.defaults:
        warn_if_water_is_unusual(UsualWater.of_case(case), water_c)
    elif lacks_water(case):
        warn(f"{NO_USUAL_WATER} Give it with --water: {water_c:g} °C is assumed.")
    elif not conditions.is_given(WATER, began_s):
        say(f"Water temperature: {water_c:g} °C, {origin_of(conditions, WATER, began_s)}")


def warn_if_water_is_unusual(usual: UsualWater, water_c: float) -> None:
    """Warn of a temperature that is far from the usual one."""
    doubt = usual.doubt_about(water_c)
    if doubt:
        warn(f"{doubt} Check --water.")


def _with_flotation(search_object: SearchObject, flotation: str) -> SearchObject:
    """Return an object with its flotation entered, unless its people are in a raft or a boat."""
    if search_object.flotation == "craft":
        return search_object
    still_defaults = [name for name in search_object.defaults if name != "flotation"]
    return search_object.changed(flotation=flotation, defaults=still_defaults)
