"""What the words of a header say: which role its column has, at what level, and with which sign.

A `Header` holds the terms of any short text: a column's header, a clause of a title, or the names of a NetCDF
variable. Each term has a kind and a value. The kinds that matter most here are:

    quantity     what is measured: "time", "latitude", "speed", "east", …
    short        a quantity that is named by one letter: x, y or t
    subject      what it is measured of: "wind", "current", "craft" or "wave"
    aside        a word that makes it something else, such as "gust", "error" or "apparent"
    speed, length, angle, temperature
                 a unit of that kind
    level, deep  a height or a depth such as "850 hpa"; a word such as "seabed"
    side         a hemisphere or a point of the compass: "N", "S", "E", "W" or "either"
    convention   whether a direction is "from" or "toward"

A role is the part that a column plays in a table, such as "time", "latitude_minutes" or "direction". The role
"flow" is a direction and a speed in one cell, "stream" is a tidal stream's signed speed, and "half" is am or
pm. The empty string means no role.
"""

import re
from dataclasses import dataclass
from functools import lru_cache

from survsearch.notation.units import converted
from survsearch.notation.vocabulary import meaning, terms_of
from survsearch.readers.identify.terms import Term, wording_of

# The level at which each flow is needed: in words for messages, and as a height or a depth.
USUAL_LEVEL = {"wind": "at 10 m", "current": "at the surface"}
USUAL_LEVEL_M = {"wind": 10, "current": 0}

# An anemometer is seldom at just 10 m, and a model's top layer is seldom at 0. These bounds are assumptions:
# wider ones would ask fewer questions, and accept flows that are less like the one that is needed.
_LOWEST_USUAL_WIND_M = 2
FURTHEST_USUAL_LEVEL_M = {"wind": 20, "current": 3}

# A bare number in a header is taken for a level between these two, which are assumptions. A smaller number
# counts sensors, and a larger one names a station.
_LEAST_LEVEL_NUMBER = 4
_GREATEST_LEVEL_NUMBER = 1000

# A header that begins by naming a vessel: "Ship", "Vessel name".
_BEGINS_WITH_VESSEL = re.compile("ship|vessel|boat", re.I)
# A component that is counted the other way: "West (m/s)", "South velocity".
_BEGINS_WITH_WEST_OR_SOUTH = re.compile(r"\W*(west|south)\b", re.I)
# A last, lone M, for magnetic: "Direction (M)", "dir_M".
_ENDS_WITH_M = re.compile(r"[(\[ _]M[)\]]?$")
# The word after "from" or "to": "the" in "from the buoy". "From which" and "to where" are passed over.
_WORD_AFTER_FROM_OR_TO = re.compile(r"\b(?:from|to)[ _]+(?!which|where|in\b)([^\W\d_]+)", re.I)


@dataclass(frozen=True)
class Header:
    """A short text, with every word in it accounted for."""

    text: str
    terms: tuple[Term, ...]  # those of one kind are in the order written
    unknown: tuple[str, ...]  # words that are not in the vocabulary
    doubtful: tuple[str, ...]  # those unknown words that stand where a unit or a zone would: after the name

    def said(self, kind: str) -> list[str]:
        """Return the values that it gives for this kind of term, each once, in the order written."""
        values = []
        for term in self.terms:
            if term.kind == kind and term.value not in values:
                values.append(term.value)
        return values

    def first(self, kind: str) -> str:
        """Return the first value that it gives for this kind of term, or "" if it gives none."""
        for term in self.terms:
            if term.kind == kind:
                return term.value
        return ""


@lru_cache(maxsize=5000)
def header_of(text: str) -> Header:
    """Read a text as a header. Results are cached, because each header is consulted many times."""
    wording = wording_of(text)
    return Header(text, tuple(wording.terms), tuple(wording.unknown), tuple(wording.doubtful))


def role_of(header: Header) -> str:
    """Return the role of a column or a variable by its words alone, or "" if they give none.

    A header may name several quantities, as "position time" does. The order of the steps says which wins.
    """
    quantities = set(header.said("quantity"))
    if "status" in quantities and not quantities & {"time", "latitude", "longitude"}:
        return "status"
    if _is_aside(header, quantities):
        return ""
    if not quantities:
        quantities = _quantity_by_letter(header)

    return (
        _special_role(quantities)
        or _position_role(header, quantities)
        or _time_role(header, quantities)
        or _unit_role(header, quantities)
        or _flow_role(header, quantities)
        or _first_named(("hour", "position", "id", "label"), quantities)
        or _role_without_name(header, quantities)
    )


def names_a_flow(header: Header) -> bool:
    """Return whether it speaks of a wind or a current."""
    subjects = header.said("subject")
    return "wind" in subjects or "current" in subjects


def _is_aside(header: Header, quantities: set[str]) -> bool:
    """Return whether it holds something that is never read, such as a gust, an error or an elapsed time."""
    if "elapsed" in header.text.lower():
        return True
    return bool(header.said("aside")) and not quantities & {"time", "variation"}


def _quantity_by_letter(header: Header) -> set[str]:
    """Return the one quantity that a lone x, y or t stands for, or an empty set.

    In "wind x" the letter is a component, and in "x (m)" it is a distance. Neither is a longitude.
    """
    by_letter = set(header.said("short"))
    if len(by_letter) != 1 or header.unknown or names_a_flow(header) or header.said("length"):
        return set()
    return by_letter


def _first_named(roles: tuple[str, ...], quantities: set[str]) -> str:
    """Return the first of these roles that is among the quantities, or ""."""
    for role in roles:
        if role in quantities:
            return role
    return ""


def _special_role(quantities: set[str]) -> str:
    """Return a role that outranks the other words beside it: "flood direction" is no plain direction."""
    role = _first_named(("half", "variation", "stream", "flood", "ebb"), quantities)
    if role:
        return role
    if "zone" in quantities and not quantities & {"time", "date"}:
        return "zone"
    return ""


def _position_role(header: Header, quantities: set[str]) -> str:
    """Return the role of a whole position, of one axis, or of an axis's minutes or seconds; or ""."""
    if {"latitude", "longitude"} <= quantities:
        return "position"
    axis = _first_named(("latitude", "longitude"), quantities)
    if not axis:
        return ""

    # "Lat min" holds the minutes alone, and "Lat deg min" the whole latitude.
    angle_units = set(header.said("angle"))
    small_units = angle_units & {"minutes", "seconds"}
    if len(small_units) == 1 and "degrees" not in angle_units:
        return f"{axis}_{small_units.pop()}"
    return axis


def _time_role(header: Header, quantities: set[str]) -> str:
    """Return the role of a time, a date or a part of a date; or ""."""
    role = _first_named(("time", "date", "year", "month", "day"), quantities)
    if role:
        return role

    # "Hours since 2026-01-01" and a bare "UTC" are times, though neither says so.
    is_bare_zone = header.said("zone") and not quantities and not header.unknown
    if header.said("since") or is_bare_zone:
        return "time"
    return ""


def _unit_role(header: Header, quantities: set[str]) -> str:
    """Return "unit" for a column of units, or "". "Wind (unit: m/s)" is the wind itself."""
    if "unit" not in quantities:
        return ""
    if names_a_flow(header) and header.said("speed"):
        return ""
    return "unit"


def _flow_role(header: Header, quantities: set[str]) -> str:
    """Return the role of a direction, a speed, a component, or a direction and a speed together; or ""."""
    if "direction" in quantities:
        return "flow" if "speed" in quantities else "direction"

    is_speed = "speed" in quantities or bool(header.said("speed"))
    component = _component_role(header, quantities, is_speed)
    if component:
        return component
    if is_speed:
        return "speed"

    # No quantity of a flow is named, so go by the units. The degrees of "Air (°C)" are no direction.
    if header.said("temperature"):
        return ""
    is_flow = names_a_flow(header)
    if header.said("convention") or (is_flow and header.said("angle") == ["degrees"]):
        return "direction"
    if is_flow and not header.unknown and not header.said("length"):
        return "flow"
    return ""


def _component_role(header: Header, quantities: set[str], is_speed: bool) -> str:
    """Return "east" or "north" for a component of a velocity, or ""."""
    components = quantities & {"east", "north"}
    if len(components) > 1:
        return ""  # "u northward" contradicts itself
    if components:
        return components.pop()

    # A point of the compass makes a component of a flow or a speed: "Current E", "Velocity north".
    sides = header.said("side")
    if sides and (names_a_flow(header) or "speed" in quantities):
        if "E" in sides:
            return "east"
        if "N" in sides:
            return "north"

    if is_speed and _BEGINS_WITH_WEST_OR_SOUTH.match(header.text):
        return "east" if "W" in sides else "north"
    return ""


def _role_without_name(header: Header, quantities: set[str]) -> str:
    """Return the role of a header that is only a unit, such as "min", or only a word for a vessel; or ""."""
    if not header.unknown and not quantities:
        if header.said("angle") == ["minutes"]:
            return "minute"
        if header.said("angle") == ["seconds"]:
            return "second"
    if header.said("subject") == ["craft"] and _BEGINS_WITH_VESSEL.match(header.text):
        return "label"
    return ""


def names_only_a_medium(header: Header) -> bool:
    """Return whether its only subjects are words such as "air" or "tide".

    Such a word can stand for a wind or a current. But over plain numbers it is a temperature or a height.
    """
    kinds = [term.kind for term in header.terms]
    return "medium" in kinds and kinds.count("medium") == kinds.count("subject")


def is_usual_level(metres: float, subject: str) -> bool:
    """Return whether a wind at this height, or a current at this depth, will do for the usual one."""
    if subject == "wind":
        return _LOWEST_USUAL_WIND_M <= metres <= FURTHEST_USUAL_LEVEL_M["wind"]
    return abs(metres) <= FURTHEST_USUAL_LEVEL_M["current"]


def names_unusual_level(header: Header, subject: str) -> bool:
    """Return whether it names a height or a depth at which nobody drifts, such as "850 hPa" or "seabed"."""
    if subject not in USUAL_LEVEL:
        return False
    level = header.first("level")
    if not level:
        return bool(header.said("deep"))

    number, unit = level.split(" ", 1)
    length_unit = meaning(unit, "length")
    if not length_unit:  # a pressure level
        return True
    return not is_usual_level(converted(int(number), length_unit, "m"), subject)


def numbers_unusual_level(header: Header, subject: str) -> bool:
    """Return whether it has a bare number that looks like an unusual level, as "speed_850" has."""
    if subject not in USUAL_LEVEL:
        return False
    numbers = [int(digits) for digits in header.said("number") if digits.isascii()]
    levels = [number for number in numbers if _LEAST_LEVEL_NUMBER <= number <= _GREATEST_LEVEL_NUMBER]
    return not all(is_usual_level(level, subject) for level in levels)


def is_magnetic(text: str) -> bool:
    """Return whether a header says that its directions are magnetic, in a word or with a last M."""
    return "magnetic" in header_of(text).said("north") or bool(_ENDS_WITH_M.search(text))


def component_sign(text: str, role: str) -> int:
    """Return −1 for a component that is counted toward the west or the south, and otherwise 1.

    The role is "east" or "north".
    """
    own = "east" if role == "east" else "north"
    opposite = "west" if role == "east" else "south"
    folded = text.casefold()
    # "East-west" names both ways, and a westerly wind blows toward the east.
    if opposite not in folded or own in folded or "erly" in folded:
        return 1

    # "Negative west" and "from the west" also count toward the east.
    header = header_of(text)
    if "-" in header.said("sign") or "from" in header.said("convention"):
        return 1
    return -1


def is_prose(text: str) -> bool:
    """Return whether a "from" or a "to" in the text leads on to something else, as in "from the buoy".

    Such a word may not be about the convention for directions at all.
    """
    for word in _WORD_AFTER_FROM_OR_TO.findall(text):
        meanings = terms_of(word.casefold())
        is_about_bearings = meanings.keys() & {"angle", "north", "side"}
        if not is_about_bearings and meanings.get("quantity") != "direction":
            return True
    return False
