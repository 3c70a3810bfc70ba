"""A table of the case's own parameters: of paths, cells, periods or units."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import UTC
from itertools import islice

from survsearch.disk import PathLike, naming
from survsearch.errors import InputError
from survsearch.notation.numbers import plain
from survsearch.notation.times import format_iso, parse_as_written
from survsearch.notation.units import SIZES, kind_of, unit_named
from survsearch.notation.vocabulary import words_of
from survsearch.notation.zones import LOCAL, in_zone, parse_zone, zone_choices
from survsearch.readers.decode.rows import Rows
from survsearch.readers.decode.sources import unpacked
from survsearch.readers.decode.tables import tables_in
from survsearch.readers.identify.columns import UNREAD
from survsearch.readers.identify.headers import Header, header_of
from survsearch.readers.identify.remarks import Remarks, units_in, zones_in
from survsearch.readers.identify.sheet import (
    Layout,
    Sheet,
    guessed_layout,
    layouts_of,
    sheet_of,
    with_units_row,
)
from survsearch.readers.inquiry import Inquiry, same


@dataclass(frozen=True)
class Parameter:
    names: Sequence[str]  # its title first
    unit: str = ""  # one of `SIZES`, or "UTC"
    caption: str = ""  # the words that we ourselves show under the title


def header_key(text: str) -> str:
    """A header without its case, spacing, punctuation or brackets."""
    text = plain(text[:200]).casefold()
    return re.sub(r"[\W_]+", "", re.sub(r"\(.*?\)|\[.*?\]", "", text)) or re.sub(r"[\W_]+", "", text)


class Headings:
    """Finds the parameter that a header names, with or without a unit after it."""

    def __init__(self, parameters: Mapping[str, Parameter]) -> None:
        self._keys = {
            header_key(name): key for key, own in parameters.items() for name in reversed(own.names)
        }

    def key_of(self, header: str) -> str | None:
        if header_key(header) in self._keys:
            return self._keys[header_key(header)]
        words = re.split(r"[\s_,]+", header.strip())
        for cut in range(len(words) - 1, 0, -1):
            rest = header_of(" ".join(words[cut:]))
            if (
                not rest.unknown
                and any(map(rest.said, (*SIZES, "zone")))
                and header_key(" ".join(words[:cut])) in self._keys
            ):
                return self._keys[header_key(" ".join(words[:cut]))]
        return None


def in_own_unit(
    texts: Sequence[str],
    header: str,
    parameter: Parameter,
    inquiry: Inquiry,
    column: int,
    remarks: Remarks | None = None,
) -> list[str]:
    """Each bare value is given the unit or the zone that its header names, for its cell to convert."""
    own = set(words_of(" ".join((*parameter.names, parameter.caption))))
    if parameter.unit == "UTC":
        return _in_zone(texts, header_of(header), own, inquiry, column, zones_in(remarks or []))
    if set(words_of(header)) <= own:
        rest = header_of("")
    else:
        rest = header_of(
            " ".join(word for word in re.findall(r"[^\s()\[\]_,]+", header) if not set(words_of(word)) <= own)
        )
    kind = kind_of(parameter.unit)
    said = rest.said(kind)
    if parameter.unit == "NM" and re.search(r"\bM\b", header):  # on a chart, M is a nautical mile
        said = ["NM"] if not header.isupper() else []
    odd = [*rest.unknown, *(unit for other in SIZES if not said for unit in rest.said(other))]
    doubt = f"'{odd[0]}' in the header '{header}' is not understood here" if odd else ""
    if not kind:
        if doubt:
            inquiry.decide(
                f"units_{column + 1}", header, {"own": f"As {parameter.names[0]}"}, None, doubt, column
            )
        return list(texts)
    has_bare = any(text[-1:].isdigit() for text in texts)
    elsewhere = [unit for unit in units_in(remarks or [], kind) if unit != parameter.unit]
    if elsewhere and has_bare and not (said or doubt or header_of(header).said(kind)):
        doubt = f"'{header}' names no unit, and the table speaks of {elsewhere[0]}"
    unit = inquiry.decide(
        f"units_{column + 1}",
        header,
        same(*SIZES[kind]),
        None if doubt else next(iter(said), parameter.unit),
        doubt,
        column,
    )
    if unit == parameter.unit:
        return list(texts)
    inquiry.note(f"'{header}' was converted from {unit}.")
    return [f"{text} {unit}" if text[-1:].isdigit() else text for text in texts]


def _in_zone(
    texts: Sequence[str], header: Header, own: set[str], inquiry: Inquiry, column: int, elsewhere: list[str]
) -> list[str]:
    odd = [word for word in header.unknown if word not in own]
    said = header.said("zone") or elsewhere or ["Z"]
    named = "" if odd or LOCAL in said else str(parse_zone(said[0]))
    answer = inquiry.answer("zone")
    doubt = f"'{header.text}' may be in local time, and does not say how far from UTC"
    choices = zone_choices() | same(*filter(None, (named, answer)))
    zone = parse_zone(inquiry.decide("zone", "Time zone", choices, named or None, doubt, column))

    def in_utc(text: str) -> str:
        try:
            moment = parse_as_written(text.strip())
        except InputError:
            return text  # its cell will say what is wrong
        return format_iso((moment if moment.tzinfo else in_zone(moment, zone)).astimezone(UTC))

    return [
        "".join(part if at % 2 else in_utc(part) for at, part in enumerate(re.split("( to |;)", text)))
        for text in texts
    ]


def read_parameters(
    path: PathLike, parameters: Mapping[str, Parameter], inquiry: Inquiry
) -> tuple[Sheet, dict[str, int]]:
    """Also each parameter's column. One keyed "key" numbers the rows, and is not enough alone."""
    headings = Headings(parameters)
    with unpacked([path]) as sources, naming(path):
        if len(sources) > 1:
            raise InputError("it holds several files: unpack it")
        tables = tables_in(sources[0], inquiry)
    with naming(path):
        layout = _layout(tables, headings, inquiry)
        inquiry.first_rows = [layout.headers, *layout.sample[:8]]
        choices = {UNREAD: "Not read"} | {key: own.names[0] for key, own in parameters.items()}
        places: dict[str, int] = {}
        for place, header in enumerate(layout.headers):
            key = inquiry.decide(
                f"column_{place + 1}", header, choices, headings.key_of(header) or UNREAD, column=place
            )
            if key in places:
                raise InputError(f"two columns are headed '{header}': remove or rename one")
            if key != UNREAD:
                places[key] = place
        if places.keys() <= {"key"}:
            wanted = ", ".join(own.names[0] for own in islice(parameters.values(), 3))
            raise InputError(
                f"no header row names the columns {wanted}; its columns are '{', '.join(layout.headers):.80}'"
            )
        sheet = sheet_of(layout, places.values(), inquiry)
        unit_cells = [
            [cell]
            for place in range(len(layout.headers))
            if all(map(unit_named, layout.cells(place))) and place != places.get("name")
            for cell in layout.cells(place)
        ]
        remarks = [*layout.titles, *sheet.footers, *unit_cells]
        for key, place in places.items():
            sheet.columns[place] = in_own_unit(
                sheet.columns[place], layout.headers[place], parameters[key], inquiry, place, remarks
            )
    return sheet, places


def _layout(tables: Sequence[Rows], headings: Headings, inquiry: Inquiry) -> Layout:
    found: dict[str, Layout] = {}
    for rows in tables:
        fitting = (
            one
            for one in layouts_of(rows, may_merge=False)
            if {*map(headings.key_of, one.headers)} - {None, "key"}
        )
        for layout in islice(fitting, int(rows.sheet not in found)):
            found[rows.sheet] = with_units_row(layout)
    if len(found) > 1:
        return found[
            inquiry.decide(
                "sheet", "Sheet", same(*found), None, "several of its sheets could hold this table"
            )
        ]
    return found.popitem()[1] if found else guessed_layout(tables)
