"""Find the two variables of a NetCDF file that hold its wind or its current.

A flow is a pair: east and north components, or a speed and a direction. Pairs are found by their names, since
the second is usually called like the first with one word or letter changed: "u10" and "v10". A file may hold
many, such as winds at several heights, wind stress, the drift of waves and the tide alone. Those of the
wanted kind are ranked, and the planner is asked if two are equal or if the best is not at the surface.
"""

import re
from dataclasses import dataclass
from itertools import pairwise
from typing import TYPE_CHECKING, NamedTuple

from survsearch.drift.forcing import KINDS, Kind
from survsearch.errors import InputError
from survsearch.notation.units import SIZES
from survsearch.notation.vocabulary import meaning, words_of
from survsearch.readers.decode.netcdf import attribute
from survsearch.readers.identify.headers import USUAL_LEVEL, Header, header_of, names_unusual_level, role_of
from survsearch.readers.identify.named_pairs import VARIABLES, NamedPair, ask_for_pair
from survsearch.readers.identify.variables import is_numeric, variables_of
from survsearch.readers.inquiry import Inquiry, same

if TYPE_CHECKING:
    from xarray import DataArray, Dataset

# A part of the first variable's name, and what stands for it in the second's.
_COUNTERPARTS = {
    "eastward": "northward",
    "east": "north",
    "East": "North",
    "EW": "NS",
    "zonal": "meridional",
    "zo": "me",
    "u": "v",
    "U": "V",
    "x": "y",
    "X": "Y",
    "speed": "direction",
    "spd": "dir",
    "SP": "DIR",
}

# Prose in a long name whose words would mislead: a "stress-equivalent" wind is a wind, and no stress.
_MISLEADING_PROSE = re.compile(r"stress.equivalent|grid.relative|relative to.*|height above.*", re.I)
# Units that no flow has: a length ("m"), a position ("degrees_east"), none ("1"), or a stress ("N m-2").
_UNITS_OF_NO_FLOW = re.compile(r"m(eters?)?\b|deg.*(east|north)|1$|N\b")
_UNITS_OF_DIRECTION = re.compile(r"deg(rees?)?([ _]?t(rue)?)?|rad(ians?)?", re.I)
# Signs that a "velocity" is one component and no speed: "upward", or a word that begins with u, v, x or y.
_SIGN_OF_COMPONENT = re.compile(r"ward|\b[uvxy]")

_TEN = re.compile(r"(?<!\d)10(?!\d)")  # in "u10", but not in "u100"
_OTHER_NUMBER_THAN_TEN = re.compile(r"(?<!\d)(?!10\D|10$)\d{2,3}(?!\d)")  # in "u100" and "U850"
_HEIGHT_ABOVE = re.compile(r"height above \D*(?P<height>\d+ ?m)\b")  # "height above ground 80 m"
_LEVEL_TYPE_ALOFT = re.compile("isobaric|boundary|sigma", re.I)  # "isobaricInhPa"
# A component's letter, perhaps with a height. With one it is a wind's: "u10", "10u", "U_10M".
_LETTER_AND_HEIGHT = re.compile(r"[a-z]?(10)?[uv]_?(\d{2,3}m?)?", re.I)
# Dimensions that only an ocean model has: those of ROMS and FVCOM, or a depth.
_OCEAN_DIMENSION = re.compile("xi_u|s_rho|siglay|depth")


@dataclass(frozen=True, eq=False)
class Pair:
    """The two variables that give one flow."""

    first: "DataArray"  # the eastward component, or the speed
    second: "DataArray"  # the northward component, or the direction
    is_polar: bool  # they are a speed and a direction
    description: Header  # all the names of the first

    @property
    def name(self) -> str:
        """Return the name by which the planner chooses it, which is the first variable's."""
        return str(self.first.name)

    @property
    def is_staggered(self) -> bool:
        """Return whether the two lie at different points, as on the edges of a model's cells."""
        return self.first.dims != self.second.dims

    def __str__(self) -> str:
        """Return what a message calls it, such as "uo and vo, Eastward velocity"."""
        names = f"{self.first.name} and {self.second.name}"
        long_name = attribute(self.first, "long_name")
        if long_name:
            return f"{names}, {long_name:.50}"
        return names


class _Merits(NamedTuple):
    """What speaks for a pair as the wanted flow. More is better, and earlier fields count most."""

    may_be_at_usual_level: bool  # nothing says that it is aloft or deep
    is_total: bool  # of all the parts of a current
    is_more_than_tide: bool
    names_usual_level: bool  # it says 10 m, or surface
    is_components: bool
    is_called_east: bool  # so it needs no turning from the grid's axes


def description_of(variable: "DataArray") -> Header:
    """Return a variable's standard name, its name and its long name, read together as one header."""
    long_name = _MISLEADING_PROSE.sub("", attribute(variable, "long_name"))
    return header_of(f"{attribute(variable, 'standard_name')} {variable.name} {long_name}")


def has_flow(dataset: "Dataset") -> bool:
    """Return whether the dataset holds both variables of any pair."""
    return bool(_pairs_in(dataset))


def flow_pair(dataset: "Dataset", kind: Kind, inquiry: Inquiry) -> Pair:
    """Return the pair that holds the wind or the current, and warn if it is only a part of that."""
    pairs = _pairs_in(dataset)
    flows = [pair for pair in pairs if _is_wind_or_current(pair)]
    of_this_kind = [pair for pair in flows if _kind_of(pair) == kind]
    candidates = of_this_kind or [pair for pair in flows if not _kind_of(pair)]
    if not candidates or inquiry.answer(VARIABLES):
        return _pair_named_by_planner(dataset, pairs, kind, inquiry)

    chosen = _chosen_pair(candidates, pairs, kind, inquiry)

    # Say which pair was read if another would have done, or if its names do not say what it is.
    at_usual_level = [pair for pair in candidates if not _is_at_unusual_level(pair, kind)]
    if len(at_usual_level) > 1 or not of_this_kind:
        inquiry.note(f"The {kind} was taken from {chosen}.")
    _warn_of_missing_parts(chosen, candidates, kind, inquiry)
    return chosen


def _pair_named_by_planner(dataset: "Dataset", pairs: list[Pair], kind: Kind, inquiry: Inquiry) -> Pair:
    """Ask which two variables hold the flow. The names of `pairs` show them to be of other things."""
    variables = {
        name: variable
        for name, variable in variables_of(dataset).items()
        if name not in dataset.coords and variable.ndim and is_numeric(variable)
    }
    held = ", ".join(variables)
    fault = (
        f"it has no east and north components of the {kind}, nor a speed and direction; it holds {held:.120}"
    )

    of_other_things = {str(variable.name) for pair in pairs for variable in (pair.first, pair.second)}
    unexplained = [variable for name, variable in variables.items() if name not in of_other_things]
    named = ask_for_pair(same(*variables), _likely_pairs(unexplained), kind, fault, inquiry)

    first = variables[named.first]
    second = variables[named.second]
    if first.ndim != second.ndim:
        raise InputError(f"{named.first} and {named.second} do not have the same dimensions")
    return Pair(first, second, named.is_polar, description_of(first))


def _likely_pairs(variables: list["DataArray"]) -> list[NamedPair]:
    """Return the pairs that neighbouring variables could make by their units. Stated units come first."""
    usable = [variable for variable in variables if _has_speed_or_no_unit(variable) or _has_angle(variable)]
    usable.sort(key=lambda variable: (not attribute(variable, "units"), -variable.ndim))
    pairs = []
    for one, following in pairwise(usable):
        if one.dims != following.dims or (_has_angle(one) and _has_angle(following)):
            continue
        if _has_angle(one):
            pairs.append(NamedPair(str(following.name), str(one.name), is_polar=True))
        else:
            pairs.append(NamedPair(str(one.name), str(following.name), is_polar=_has_angle(following)))
    return pairs


def _has_speed_or_no_unit(variable: "DataArray") -> bool:
    units = attribute(variable, "units")
    return not units or bool(meaning(units, "speed"))


def _has_angle(variable: "DataArray") -> bool:
    """Return whether a variable's units are those of a direction."""
    return bool(_UNITS_OF_DIRECTION.fullmatch(attribute(variable, "units")))


def _is_wind_or_current(pair: Pair) -> bool:
    """Return whether a pair is no gust, stress, error or drift of waves. A total may name these as parts."""
    description = pair.description
    if description.said("part") == ["total"]:
        return True
    return not description.said("aside") and "wave" not in description.said("subject")


def _kind_of(pair: Pair) -> str:
    """Return "wind" or "current", by the pair's names or else its dimensions; or "" if neither shows."""
    for subject in pair.description.said("subject"):
        if subject in KINDS:
            return subject
    if _LETTER_AND_HEIGHT.fullmatch(pair.name) and re.search(r"\d", pair.name):
        return "wind"
    if any(_OCEAN_DIMENSION.search(str(dimension)) for dimension in pair.first.dims):
        return "current"
    return ""


def _chosen_pair(candidates: list[Pair], all_pairs: list[Pair], kind: Kind, inquiry: Inquiry) -> Pair:
    """Return the best candidate, or ask. The planner may name any of the file's pairs, candidate or not."""
    merits = {pair.name: _merits(pair, kind) for pair in candidates}
    best_merits = max(merits.values())
    best_names = [name for name in merits if merits[name] == best_merits]

    likely = None
    if best_merits.may_be_at_usual_level:
        doubt = f"it is not clear which variables hold the {kind} {USUAL_LEVEL[kind]}"
        if len(best_names) == 1:
            likely = best_names[0]
    else:
        doubt = f"it has no {kind} {USUAL_LEVEL[kind]}"

    answered = [pair for pair in all_pairs if pair.name == inquiry.answer("variable")]
    by_name = {pair.name: pair for pair in candidates + answered}
    choices = {name: str(pair) for name, pair in by_name.items()}
    return by_name[inquiry.decide("variable", "Variables", choices, likely, doubt)]


def _merits(pair: Pair, kind: Kind) -> _Merits:
    """Return all that speaks for a pair as the wanted flow."""
    text = pair.description.text
    parts = pair.description.said("part")
    names_usual_level = bool(_TEN.search(text)) if kind == "wind" else "sur" in text
    return _Merits(
        may_be_at_usual_level=not _is_at_unusual_level(pair, kind),
        is_total="total" in parts,
        is_more_than_tide="tide" not in parts,
        names_usual_level=names_usual_level,
        is_components=not pair.is_polar,
        is_called_east="east" in pair.name,
    )


def _is_at_unusual_level(pair: Pair, kind: Kind) -> bool:
    """Return whether a pair's attributes or names put it far above or below the surface."""
    # Files that were converted from GRIB keep the level in an attribute, or at the end of the long name.
    stated = " ".join(attribute(pair.first, key) for key in ("level", "level_desc", "GRIB_typeOfLevel"))
    in_long_name = _HEIGHT_ABOVE.search(attribute(pair.first, "long_name"))
    height = in_long_name["height"] if in_long_name else ""
    if names_unusual_level(header_of(f"{stated} {height}"), kind) or _LEVEL_TYPE_ALOFT.search(stated):
        return True
    return names_unusual_level(pair.description, kind) or bool(_OTHER_NUMBER_THAN_TEN.search(pair.name))


def _warn_of_missing_parts(chosen: Pair, candidates: list[Pair], kind: Kind, inquiry: Inquiry) -> None:
    """Warn if the chosen pair leaves out the tide, or the current that the wind and the ocean drive."""
    has_tide_apart = any(map(_is_tide_alone, candidates))
    if kind == "current" and has_tide_apart and not chosen.description.said("part"):
        inquiry.warn(f"{chosen.name} leaves out the tidal stream, which the file gives apart.")

    if _is_tide_alone(chosen):
        inquiry.warn(f"{chosen.name} is the tidal stream alone, with no current from the wind or the ocean.")
    elif "geostrophic" in chosen.description.text.lower():
        inquiry.warn(f"{chosen.name} is geostrophic: it holds no tide, and no current from the wind.")


def _is_tide_alone(pair: Pair) -> bool:
    return pair.description.said("part") == ["tide"]


def _pairs_in(dataset: "Dataset") -> list[Pair]:
    """Return every pair in the dataset, whatever it is a flow of."""
    variables = {
        name: variable
        for name, variable in variables_of(dataset).items()
        if name not in dataset.dims and _could_be_part_of_flow(variable)
    }
    pairs = []
    for name, first in variables.items():
        description = description_of(first)
        role = role_of(header_of(name)) or role_of(description)
        if role in ("latitude", "longitude") or _is_direction(description):
            continue

        others = [other for other in variables.values() if other is not first and other.ndim == first.ndim]
        second = _counterpart(first, description, others)
        if second is None and role == "speed":
            second = _direction_of_speed(description, others)
        if second is not None:
            is_polar = _is_direction(description_of(second))
            pairs.append(Pair(first, second, is_polar, description))
    return pairs


def _could_be_part_of_flow(variable: "DataArray") -> bool:
    """Return whether a variable is an array of numbers, is no flag, and has no units that rule it out."""
    if variable.ndim == 0 or not is_numeric(variable):
        return False
    if attribute(variable, "flag_meanings") or " status_flag" in attribute(variable, "standard_name"):
        return False
    units = attribute(variable, "units")
    return bool(meaning(units, "speed")) or not _UNITS_OF_NO_FLOW.match(units)


def _is_direction(description: Header) -> bool:
    return "direction" in description.said("quantity")


def _counterpart(first: "DataArray", description: Header, others: list["DataArray"]) -> "DataArray | None":
    """Find the variable that is called like the first: by name, else by standard name, else by long name."""
    names = _counterpart_names(str(first.name))
    for other in others:
        if other.name in names:
            return other

    standard_names = _counterpart_names(attribute(first, "standard_name"))
    for other in others:
        if attribute(other, "standard_name") in standard_names:
            return other

    # A long name is prose, so it is trusted only where the first is plainly an eastward component.
    if description.said("quantity") == ["east"]:
        long_names = _counterpart_names(attribute(first, "long_name").lower())
        for other in others:
            if attribute(other, "long_name").lower() in long_names:
                return other
    return None


def _counterpart_names(name: str) -> set[str]:
    """Return all that the second of a pair could be called, if the first has this name."""
    names = set()
    for part, counterpart in _COUNTERPARTS.items():
        names.add(name.replace(part, counterpart))
        # Each occurrence is also changed alone: "u_surface" goes with "v_surface", not "v_svrface".
        for found in re.finditer(part, name):
            names.add(name[: found.start()] + counterpart + name[found.end() :])

    # A name may say it twice, as "u_eastward" does.
    names |= {changed.replace("eastward", "northward") for changed in names}
    return names - {name}


def _direction_of_speed(speed: Header, others: list["DataArray"]) -> "DataArray | None":
    """Find a direction with the same subject as a speed, however the two are named."""
    if _SIGN_OF_COMPONENT.search(" ".join(words_of(speed.text))):
        return None
    for other in others:
        description = description_of(other)
        if _is_direction(description) and description.said("subject") == speed.said("subject"):
            return other
    return None


def speed_unit(variable: "DataArray", inquiry: Inquiry) -> str:
    """Return a variable's unit of speed: from its units, or its long name if it has none, or the planner."""
    written = attribute(variable, "units")
    if written:
        unit = meaning(written, "speed")
        doubt = f"the units of {variable.name} are '{written:.30}', which is not known"
    else:
        unit = header_of(attribute(variable, "long_name")).first("speed")
        doubt = f"the units of {variable.name} are not given"
    likely = unit if unit in SIZES["speed"] else None
    return inquiry.decide("units", "Unit of speed", same(*SIZES["speed"]), likely, doubt)
