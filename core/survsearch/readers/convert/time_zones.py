"""Finds the time zone of a table's rows.

A time may give its own zone. If it does not, the zone comes from a column of zones, or else from the
headers, or else from the remarks above and below the table. Where nothing names one, it is UTC, with a
note. Where anything hints at a zone that it does not fix, the planner is asked.

Where two of these places name zones that disagree, neither wins silently: the table is refused until the
planner says which holds.
"""

import re
from collections.abc import Sequence
from contextlib import suppress
from datetime import UTC, datetime, tzinfo
from typing import NamedTuple

from survsearch.errors import InputError
from survsearch.notation.zones import LOCAL, OFFSET, agrees_with_zone, parse_zone, zone_choices
from survsearch.readers.identify.columns import Columns
from survsearch.readers.identify.headers import Header
from survsearch.readers.identify.remarks import zone_in_cell, zones_in
from survsearch.readers.inquiry import Inquiry, same

# An offset with no "UTC" before it, at the end of a header or of a bracket: "time +2", "time (-3h)".
_BARE_OFFSET = re.compile(rf"(?<=[ (\[]){OFFSET}(?=h?[)\]]|$)")
# One capital in brackets, which may be a zone's letter: "time (B)". H and S are units, and Z is plainly UTC.
_ZONE_LETTER = re.compile(r"[(\[]([A-GI-RT-Y])[)\]]")


class _Hints(NamedTuple):
    """What the words of a table say about its time zone."""

    zones: list[str]  # each as `parse_zone` reads it, or `LOCAL` for one that fixes no offset
    odd_words: list[str]  # words in the headers that are not understood, and may be a zone


def zones_of_rows(
    moments: Sequence[datetime], columns: Columns, main_role: str, inquiry: Inquiry
) -> list[tzinfo | None]:
    """Return the zone of each row. It may be None only where the row's moment has a zone of its own.

    main_role: the role of the column that a question should point to, such as "time".
    """
    zones = _zones_in_column(columns)
    is_any_lacking = any(not (moment.tzinfo or zone) for moment, zone in zip(moments, zones, strict=True))
    if not is_any_lacking:
        return zones

    table_zone = _zone_of_table(moments, columns, main_role, inquiry)
    return [zone or table_zone for zone in zones]


def require_agreeing_zones(
    moments: Sequence[datetime], columns: Columns, main_role: str, inquiry: Inquiry
) -> None:
    """Ask the planner before reading rows whose own zone disagrees with another that the table names.

    A row's own zone is the one in its time, or else the one in a column of zones.
    """
    in_headers = _fixed_zones(_zones_in_headers(columns))
    in_remarks = _fixed_zones(zones_in(columns.remarks()))
    for row, (moment, in_column) in enumerate(zip(moments, _zones_in_column(columns), strict=True)):
        zoned = moment if moment.tzinfo else moment.replace(tzinfo=in_column)
        if not zoned.tzinfo:
            continue
        for named in ([in_column] if in_column else [], in_headers, in_remarks):
            if not named or any(agrees_with_zone(zoned, zone) for zone in named):
                continue
            place = columns.places[main_role]
            where = columns.sheet.where(row, place)
            doubt = f"{where}: it names two zones that disagree, {zoned.tzinfo} and {named[0]}"
            choices = {"rows": f"The zone that each row gives, such as {zoned.tzinfo}"}
            inquiry.decide("zone_of_rows", "Time zone", choices, likely=None, doubt=doubt, column=place)
            inquiry.note(f"The times were read in the zone that each row gives, and not as {named[0]}.")
            return


def _fixed_zones(names: list[str]) -> list[tzinfo]:
    """Return the zones of those names that fix an offset."""
    zones = []
    for name in names:
        with suppress(InputError):
            zones.append(parse_zone(name))
    return zones


def _keep_same_time(first: tzinfo, second: tzinfo, moments: Sequence[datetime]) -> bool:
    """Tell whether two zones, such as Europe/Oslo and CEST, have the same offset at all these times."""
    return all(first.utcoffset(moment) == second.utcoffset(moment) for moment in moments)


def _distinct_zones(zones: list[tzinfo], moments: Sequence[datetime]) -> dict[str, tzinfo]:
    """Return the zones by name, leaving out each that only repeats an earlier one at these times."""
    distinct: dict[str, tzinfo] = {}
    for zone in zones:
        if not any(_keep_same_time(zone, earlier, moments) for earlier in distinct.values()):
            distinct[str(zone)] = zone
    return distinct


def _zones_in_column(columns: Columns) -> list[tzinfo | None]:
    """Return each row's zone from a column of zones. It is None where no cell fixes an offset."""
    if "zone" not in columns:
        return [None] * len(columns.sheet.row_numbers)
    header = columns.header("zone")

    def parse(text: str) -> tzinfo | None:
        zone = zone_in_cell(text, header)
        return parse_zone(zone) if zone else None

    return columns.sheet.parsed(columns.places["zone"], parse)


def _zone_of_table(moments: Sequence[datetime], columns: Columns, main_role: str, inquiry: Inquiry) -> tzinfo:
    """Return the zone for all the rows that have none of their own, and note it unless it is a stated UTC."""
    hints = _find_hints(columns)
    stated = [parse_zone(text) for text in hints.zones if text != LOCAL]

    # The remarks may name several zones for several purposes. It is enough that one agrees with the headers.
    in_remarks = _fixed_zones(zones_in(columns.remarks()))
    if stated and not any(_keep_same_time(stated[0], zone, moments) for zone in in_remarks):
        stated += in_remarks
    zone_by_name = _distinct_zones(stated, moments)
    doubt = _doubt_about_zone(list(zone_by_name), hints, columns, main_role)

    # The planner may name any zone, such as Europe/Oslo, and not only one that is offered.
    answer = inquiry.answer("zone")
    if answer:
        zone_by_name = {answer: parse_zone(answer)}

    choices = zone_choices() | same(*zone_by_name)
    likely = None if doubt else next(iter(zone_by_name), "UTC")
    chosen = inquiry.decide("zone", "Time zone", choices, likely, doubt, columns.places[main_role])

    if not zone_by_name:
        inquiry.note("The times name no zone, and were read as UTC.")
        return UTC
    zone = zone_by_name[chosen]
    if str(zone) != "UTC":
        inquiry.note(f"The times were read as {zone}.")
    return zone


def _time_headers(columns: Columns) -> list[Header]:
    """Return the headers of the columns that hold the date and the time of day."""
    return [columns.header(role) for role in ("time", "date", "hour", "minute") if role in columns]


def _zones_in_headers(columns: Columns) -> list[str]:
    """Return the zones that the headers of the times name, or else the bare offsets in them."""
    headers = _time_headers(columns)
    named = [zone for header in headers for zone in header.said("zone")]
    return named or [offset for header in headers for offset in _BARE_OFFSET.findall(header.text)]


def _find_hints(columns: Columns) -> _Hints:
    """Gather the zones that the headers of the times name or, failing those, that the remarks name."""
    headers = _time_headers(columns)

    # Beside a zone that is plainly named, only an unknown word in the place of a zone is a worry.
    zones = [zone for header in headers for zone in header.said("zone")]
    if zones:
        return _Hints(zones, odd_words=[word for header in headers for word in header.doubtful])

    odd_words = [word for header in headers for word in header.unknown]
    for header in headers:
        zones += _BARE_OFFSET.findall(header.text)
        odd_words += _ZONE_LETTER.findall(header.text)
    return _Hints(zones or zones_in(columns.remarks()), odd_words)


def _doubt_about_zone(zone_names: list[str], hints: _Hints, columns: Columns, main_role: str) -> str:
    """Return why the planner must be asked for the zone, or "" if there is no need.

    zone_names: those of the hints' zones that fix an offset, each once.
    """
    if len(zone_names) > 1:
        return f"it names several zones: {', '.join(zone_names)}"

    # If there is a column of zones, then some of its cells have fixed no offset, or we would not be here.
    is_local = LOCAL in hints.zones or "zone" in columns
    if is_local and zone_names in ([], ["UTC"]):
        return "it says that its times are local, and not how far from UTC"

    if hints.odd_words:
        header = columns.name(main_role)
        return f"'{hints.odd_words[0]}' in the header '{header}' is not understood, and may be a time zone"

    if "stream" in columns and not zone_names:
        return "it names no zone, and tide tables are often in local time"
    return ""
