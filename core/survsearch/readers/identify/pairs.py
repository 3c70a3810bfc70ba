"""Which two variables of a NetCDF file hold its wind or its current."""

import re
from dataclasses import dataclass
from typing import TYPE_CHECKING

from survsearch.drift.forcing import KINDS, Kind
from survsearch.errors import InputError
from survsearch.notation.units import SIZES
from survsearch.notation.vocabulary import meaning, words_of
from survsearch.readers.decode.netcdf import attribute
from survsearch.readers.identify.headers import (
    USUAL_LEVEL,
    Header,
    header_of,
    off_level,
    role_of,
)
from survsearch.readers.identify.variables import variables_of
from survsearch.readers.inquiry import Inquiry, same

if TYPE_CHECKING:
    from xarray import DataArray, Dataset


_PARTNERS = {
    "eastward": "northward", "east": "north", "East": "North", "EW": "NS", "zonal": "meridional", "zo": "me",
    "u": "v", "U": "V", "x": "y", "X": "Y", "speed": "direction", "spd": "dir", "SP": "DIR",
}  # fmt: skip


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
