"""Reads a craft's intended route, or a ship's recorded track, from any file that holds one.

A route needs no times, so the formats that may lack them are read here. A recorded track is read like any
other track. If a file holds several routes or ships, the planner is asked which is meant.
"""

from collections.abc import Iterable
from contextlib import suppress
from itertools import pairwise

import numpy as np

from survsearch.disk import PathLike, naming
from survsearch.drift.starts.overboard import MOST_POINTS, turning_points
from survsearch.errors import InputError
from survsearch.notation.positions import Position, parse_position
from survsearch.readers.check.fixes import require_on_earth
from survsearch.readers.check.jumps import plausible_fixes
from survsearch.readers.convert.coordinates import positions
from survsearch.readers.decode.points import distinct_names
from survsearch.readers.decode.route_lines import Line, drawn_lines
from survsearch.readers.decode.sources import Source, unpacked
from survsearch.readers.decode.tables import tables_in
from survsearch.readers.identify.candidates import (
    POSITION_FORMS,
    TIME_FORMS,
    candidates_of,
    chosen_column,
    roles_offered,
)
from survsearch.readers.identify.columns import Columns
from survsearch.readers.identify.sheet import Layout, layouts_of, sheet_of
from survsearch.readers.inquiry import Inquiry, same
from survsearch.readers.tracks import choose_source, read_fixes
from survsearch.sea.passages import chart_for, distances_along_nm
from survsearch.sea.projection import wrap_longitude
from survsearch.sea.tracks import Fixes, tracks_from_fixes

_ALL_IN_TURN = "all"  # the answer that joins the pieces of one ship's log


def route_in(path: PathLike, inquiry: Inquiry) -> tuple[Position, ...]:
    """Read the waypoints of one route, in order. A long track is simplified to its turning points."""
    with unpacked([path]) as sources:
        source = choose_source(sources, path, inquiry)
        with naming(source.name):
            lines = drawn_lines(source, inquiry) or _untimed_lines(source, inquiry)
            if lines:
                waypoints = _chosen_line(lines, inquiry)
            else:
                fixes = _one_ship(source, inquiry)
                waypoints = list(zip(fixes.latitude.tolist(), fixes.longitude.tolist(), strict=True))
            return _as_route(waypoints, inquiry)


def ship_track_in(path: PathLike, inquiry: Inquiry) -> Fixes:
    """Read one ship's own fixes, in order of time."""
    with unpacked([path]) as sources:
        source = choose_source(sources, path, inquiry)
        with naming(source.name):
            return _one_ship(source, inquiry)


def _chosen_line(lines: list[Line], inquiry: Inquiry) -> list[Position]:
    """Return the positions of the only line, or of the one that the planner names."""
    if len(lines) == 1:
        return lines[0].positions
    by_name = dict(zip(distinct_names([line.name for line in lines]), lines, strict=True))
    name = inquiry.decide("route", "Route", same(*by_name), None, f"it holds {len(lines)} routes")
    return by_name[name].positions


def _as_route(waypoints: list[Position], inquiry: Inquiry) -> tuple[Position, ...]:
    """Refuse waypoints that are no route, and thin them if they are more than a start can hold."""
    for latitude, longitude in waypoints:
        if not (abs(latitude) <= 90 and abs(longitude) <= 360):
            raise InputError(f"{latitude:g}, {longitude:g} is not a position")
    waypoints = [(latitude, float(wrap_longitude(longitude))) for latitude, longitude in waypoints]
    if len(set(waypoints)) < 2:
        raise InputError("a route needs two or more positions")
    if len(waypoints) <= MOST_POINTS:
        return tuple(waypoints)

    points_nm = chart_for(waypoints).flatten(*np.transpose(waypoints))
    kept = turning_points(distances_along_nm(waypoints), points_nm)
    inquiry.note(f"Its {len(waypoints):,} positions were simplified to {len(kept)} waypoints.")
    return tuple(waypoints[index] for index in kept)


def _untimed_lines(source: Source, inquiry: Inquiry) -> list[Line]:
    """Read a table of positions that lacks some or all times. Return no lines for any other file."""
    if source.format in ("netcdf", "grib"):
        return []
    # If this is no such table, it is read again as a track, and would get each note twice.
    tables = tables_in(source, Inquiry())
    for rows in tables:
        for layout in layouts_of(rows):
            candidates = candidates_of(layout, "tracks")
            if not any(set(form) <= set(candidates) for form in POSITION_FORMS):
                continue
            for form in TIME_FORMS:
                if all(role in candidates and _is_filled(layout, candidates[role][0]) for role in form):
                    return []
            return _lines_in_table(layout, inquiry)

    # A bare list has one position on each line, and no header.
    with suppress(InputError):
        return [Line("", [parse_position(" ".join(cells)) for _, cells in tables[-1].read()])]
    return []


def _is_filled(layout: Layout, column: int) -> bool:
    """Return whether a column has a value in each of the table's first rows."""
    return len(layout.cells(column)) == len(layout.sample)


def _lines_in_table(layout: Layout, inquiry: Inquiry) -> list[Line]:
    """Read a table's positions in the order of its rows. Ids that repeat tell its routes apart."""
    candidates = candidates_of(layout, "tracks")
    places = {}
    for role in _roles_apart_from_time():
        if role in candidates:
            places[role] = chosen_column(layout, role, candidates[role], "tracks", inquiry)
    columns = Columns(sheet_of(layout, list(places.values()), inquiry), places, spare=[])
    latitude, longitude = positions(columns, inquiry)
    waypoints = list(zip(latitude.tolist(), longitude.tolist(), strict=True))

    by_id: dict[str, list[Position]] = {}
    if "id" in columns:
        for name, waypoint in zip(columns.texts("id"), waypoints, strict=True):
            by_id.setdefault(name, []).append(waypoint)
    if by_id and all(len(own) > 1 for own in by_id.values()):
        return [Line(name, own) for name, own in by_id.items()]
    return [Line("", waypoints)]


def _roles_apart_from_time() -> Iterable[str]:
    """Return the roles of the columns that give a position, or say which route it is of."""
    time_roles = {role for form in TIME_FORMS for role in form}
    return [role for role in roles_offered("tracks") if role not in time_roles]


def _one_ship(source: Source, inquiry: Inquiry) -> Fixes:
    """Read the fixes of the only track, or of the one that the planner names."""
    fixes = read_fixes(source, inquiry)
    require_on_earth(fixes)
    fixes = plausible_fixes(fixes, inquiry)

    numbers = np.unique(fixes.track).tolist()
    if len(numbers) > 1:
        names = distinct_names([fixes.names[number] if fixes.names else "" for number in numbers])
        choices = same(*names)
        times_s = sorted((fixes.time_s[fixes.track == number] for number in numbers), key=np.min)
        if all(earlier.max() <= later.min() for earlier, later in pairwise(times_s)):
            choices[_ALL_IN_TURN] = "All of them in turn, as one ship's"
        name = inquiry.decide("ship", "Ship", choices, None, f"it holds {len(numbers)} tracks")
        if name in names:
            fixes = fixes.select(fixes.track == numbers[names.index(name)])

    # This drops repeated fixes, and refuses a ship that is in two places at once. Its remarks on gaps are
    # left out, since only those between the times of the incident matter.
    one_track = np.zeros(len(fixes.track), int)
    return tracks_from_fixes(one_track, fixes.time_s, fixes.latitude, fixes.longitude, notes=[]).fixes(0)
