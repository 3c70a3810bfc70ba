"""Which variables of a NetCDF file give its places, its times, and its wind or current."""

import re
from collections.abc import Hashable, Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING

from survsearch.arrays import Floats
from survsearch.drift.forcing import KINDS, Kind
from survsearch.errors import InputError
from survsearch.notation.units import SIZES
from survsearch.notation.vocabulary import meaning, words_of
from survsearch.readers.convert.clocks import seconds_since
from survsearch.readers.decode.netcdf import attribute, values_of
from survsearch.readers.identify.headers import (
    USUAL_LEVEL,
    Header,
    header_of,
    off_level,
    role_of,
)
from survsearch.readers.inquiry import Inquiry, same

if TYPE_CHECKING:
    from xarray import DataArray, Dataset

_PARTNERS = {
    "eastward": "northward", "east": "north", "East": "North", "EW": "NS", "zonal": "meridional", "zo": "me",
    "u": "v", "U": "V", "x": "y", "X": "Y", "speed": "direction", "spd": "dir", "SP": "DIR",
}  # fmt: skip


def cf_names(dataset: "Dataset", key: str) -> list[Hashable]:
    """The variables that the CF conventions make a "latitude", a "longitude", or an "X" or "Y" axis."""
    conventions = dataset.set_coords(list(dataset.data_vars)).cf
    return list((conventions.axes if len(key) == 1 else conventions.coordinates).get(key, []))


def variables_of(dataset: "Dataset") -> dict[str, "DataArray"]:
    return {str(name): dataset[name] for name in dataset.variables}


def place_pairs(dataset: "Dataset") -> list[tuple["DataArray", "DataArray"]]:
    """Each latitude with its longitude, those that are plainly named first."""

    def named(axis: str) -> list["DataArray"]:
        by_rule = cf_names(dataset, axis)
        found = [
            variable
            for name, variable in variables_of(dataset).items()
            if (name in by_rule or (role_of(header_of(name)) == axis and len(name) > 1))
            and not re.search("bnds|bounds|vert", name)
            and not attribute(variable, "standard_name").endswith(f"grid_{axis}")
            and variable.dtype.kind in "fiu"
        ]
        return sorted(
            found, key=lambda variable: (not variable.ndim, len(header_of(str(variable.name)).unknown))
        )

    easts = named("longitude")
    pairs = []
    for north in named("latitude"):
        twin = str(north.name).lower().replace("latitude", "longitude").replace("lat", "lon")
        fitting = [east for east in easts if east.dims == north.dims or east.ndim == north.ndim == 1]
        pairs += [
            (north, east) for east in sorted(fitting, key=lambda east: str(east.name).lower() != twin)[:1]
        ]
    return pairs


def time_variable(dataset: "Dataset", dimensions: Iterable[Hashable], inquiry: Inquiry) -> "DataArray":
    """The time that varies along some of these dimensions, or else a single time."""
    held = {
        name: variable
        for name, variable in variables_of(dataset).items()
        if " since " in attribute(variable, "units").lower() and set(variable.dims) <= set(dimensions)
    }
    times = {name: variable for name, variable in held.items() if not is_run_time(variable)} or held
    if not times:
        raise InputError("it has no time variable with units like 'hours since 2026-01-01'")

    def merit(name: str) -> tuple[int, ...]:
        variable, header = times[name], header_of(name)
        is_time = attribute(variable, "standard_name") == "time"
        return (
            variable.size > 1,
            "valid" in name,
            is_time,
            name == "time",
            not header.said("second_best"),
            "position" in header.said("quantity"),
            "time" in header.said("quantity"),
            variable.ndim,
        )

    best = max(times, key=merit)
    if len(times) == 1:
        return times[best]
    is_tied = any(
        merit(name) == merit(best) and not times[name].variable.equals(times[best].variable) for name in times
    )
    return times[
        inquiry.decide(
            "time_variable", "Time", same(*times), None if is_tied else best, "it has several times"
        )
    ]


def is_run_time(variable: "DataArray") -> bool:
    return "reference" in attribute(variable, "standard_name") or variable.name in ("reftime", "time_run")


def unix_seconds(clock: "DataArray") -> Floats:
    units, zone = attribute(clock, "units"), attribute(clock, "time_zone") or attribute(clock, "timezone")
    if zone and not re.search(r"(Z|UTC|GMT|:\d\d(\.\d*)? ?[+-]\d[\d:]*)$", units):
        units += f" {zone}"
    elif (
        not zone
        and re.search(r"\blocal\b", attribute(clock, "long_name"), re.I)
        and units[-1:].isdigit()
        and not re.search(r":\d\d ?[+-]", units)
    ):
        raise InputError(f"its {clock.name} is local, and it does not say how far from UTC")
    return seconds_since(values_of(clock, in_range=False), units, attribute(clock, "calendar"))


@dataclass(frozen=True, eq=False)
class Pair:
    """Two components, or with `is_polar` a speed and a direction."""

    first: "DataArray"
    second: "DataArray"
    is_polar: bool
    about: Header  # the first one's names

    def __str__(self) -> str:
        long_name = attribute(self.first, "long_name")
        return f"{self.first.name} and {self.second.name}" + (f", {long_name:.50}" if long_name else "")


def described(variable: "DataArray") -> Header:
    standard = attribute(variable, "standard_name")
    # The standard name says what it is. A long name may add prose, such as "stress-equivalent".
    long_name = re.sub(
        r"stress.equivalent|grid.relative|relative to.*|height above.*",
        "",
        attribute(variable, "long_name"),
        flags=re.I,
    )
    return header_of(f"{standard} {variable.name} {long_name}")


def has_flow(dataset: "Dataset") -> bool:
    return bool(_pairs(dataset))


def flow_pair(dataset: "Dataset", kind: Kind, inquiry: Inquiry) -> Pair:
    pairs = _pairs(dataset)
    flows = [
        pair
        for pair in pairs
        if (not pair.about.said("aside") and "wave" not in pair.about.said("subject"))
        or pair.about.said("part") == ["total"]
    ]
    named = [pair for pair in flows if _subject(pair) == kind]
    offered = named or [pair for pair in flows if not _subject(pair)]
    if not offered:
        held = ", ".join(name for name, variable in variables_of(dataset).items() if variable.ndim > 1)
        raise InputError(
            f"it has no east and north components of the {kind}, nor a speed and direction; it holds "
            f"{held:.120}"
        )

    def merit(pair: Pair) -> tuple[int, ...]:
        name = str(pair.first.name)
        is_at_level = (
            bool(re.search(r"(?<!\d)10(?!\d)", pair.about.text))
            if kind == "wind"
            else "sur" in pair.about.text
        )
        parts = pair.about.said("part")
        return (
            not _is_off_level(pair, kind),
            "total" in parts,
            "tide" not in parts,
            is_at_level,
            not pair.is_polar,
            "east" in name,
        )

    best = max(offered, key=merit)
    is_tied = sum(merit(pair) == merit(best) for pair in offered) > 1
    doubt = f"it is not clear which variables hold the {kind} {USUAL_LEVEL[kind]}"
    if _is_off_level(best, kind):
        doubt = f"it has no {kind} {USUAL_LEVEL[kind]}"
    by_name = {
        str(pair.first.name): pair
        for pair in [*offered, *(p for p in pairs if inquiry.answer("variable") == p.first.name)]
    }
    likely = None if is_tied or _is_off_level(best, kind) else str(best.first.name)
    pair = by_name[
        inquiry.decide(
            "variable", "Variables", {name: str(pair) for name, pair in by_name.items()}, likely, doubt
        )
    ]
    if sum(not _is_off_level(other, kind) for other in offered) > 1 or not named:
        inquiry.note(f"The {kind} was taken from {pair}.")
    if (
        kind == "current"
        and not pair.about.said("part")
        and any(other.about.said("part") == ["tide"] for other in offered)
    ):
        inquiry.warn(f"{pair.first.name} leaves out the tidal stream, which the file gives apart.")
    if pair.about.said("part") == ["tide"]:
        inquiry.warn(
            f"{pair.first.name} is the tidal stream alone, with no current from the wind or the ocean."
        )
    elif "geostrophic" in pair.about.text.lower():
        inquiry.warn(f"{pair.first.name} is geostrophic: it holds no tide, and no current from the wind.")
    return pair


def _is_off_level(pair: Pair, kind: Kind) -> bool:
    levels = " ".join(attribute(pair.first, key) for key in ("level", "level_desc", "GRIB_typeOfLevel"))
    height = re.search(r"height above \D*(\d+ ?m)\b", attribute(pair.first, "long_name"))
    if off_level(header_of(f"{levels} {height[1] if height else ''}"), kind) or re.search(
        "isobaric|boundary|sigma", levels, re.I
    ):
        return True
    return off_level(pair.about, kind) or bool(
        re.search(r"(?<!\d)(?!10\D|10$)\d{2,3}(?!\d)", str(pair.first.name))
    )


def _subject(pair: Pair) -> str:
    subjects = [subject for subject in pair.about.said("subject") if subject in KINDS]
    if subjects:
        return subjects[0]
    if re.fullmatch(r"[a-z]?(10)?[uv]_?(\d{2,3}m?)?", str(pair.first.name), re.I) and re.search(
        r"\d", str(pair.first.name)
    ):
        return "wind"
    is_ocean_model = re.search("xi_u|s_rho|siglay|depth", " ".join(map(str, pair.first.dims)))
    return "current" if is_ocean_model else ""


def _pairs(dataset: "Dataset") -> list[Pair]:
    fields = {
        name: variable
        for name, variable in variables_of(dataset).items()
        if variable.ndim
        and name not in dataset.dims
        and variable.dtype.kind in "fiu"
        and not attribute(variable, "flag_meanings")
        and " status_flag" not in attribute(variable, "standard_name")
        and (
            meaning(units := attribute(variable, "units"), "speed")
            or not re.match(r"m(eters?)?\b|deg.*(east|north)|1$|N\b", units)
        )
    }
    pairs = []
    for name, first in fields.items():
        about = described(first)
        role = role_of(header_of(name)) or role_of(about)
        if role in ("latitude", "longitude") or "direction" in about.said("quantity"):
            continue
        by_name, by_standard = _partners(name), _partners(attribute(first, "standard_name"))
        others = [other for key, other in fields.items() if key != name and other.ndim == first.ndim]
        twins = [other for other in others if other.name in by_name]
        twins = twins or [other for other in others if attribute(other, "standard_name") in by_standard]
        by_long = (
            _partners(attribute(first, "long_name").lower()) if about.said("quantity") == ["east"] else set()
        )
        twins = twins or [other for other in others if attribute(other, "long_name").lower() in by_long]
        if not twins and role == "speed" and not re.search(r"ward|\b[uvxy]", " ".join(words_of(about.text))):
            twins = [
                other
                for other in others
                if "direction" in described(other).said("quantity")
                and described(other).said("subject") == about.said("subject")
            ]
        pairs += [
            Pair(first, twin, "direction" in described(twin).said("quantity"), about) for twin in twins[:1]
        ]
    return pairs


def _partners(name: str) -> set[str]:
    """What the second of a pair could be called."""
    partners = {name.replace(x, y) for x, y in _PARTNERS.items()}
    for x, y in _PARTNERS.items():
        partners |= {name[: at.start()] + y + name[at.end() :] for at in re.finditer(x, name)}
    partners |= {name.replace("eastward", "northward") for name in partners}
    return partners - {name}


def speed_unit(variable: "DataArray", inquiry: Inquiry) -> str:
    written = attribute(variable, "units")
    unit = (
        meaning(written, "speed") if written else header_of(attribute(variable, "long_name")).first("speed")
    )
    fault = f"'{written:.30}', which is not known" if written else "not given"
    likely = unit if unit in SIZES["speed"] else None
    return inquiry.decide(
        "units", "Unit of speed", same(*SIZES["speed"]), likely, f"the units of {variable.name} are {fault}"
    )
