"""Checks that the rows of a table of wind or current are one sound series over time.

The evidence is in the spare columns, which hold neither the time nor the flow. They may flag bad rows,
show that the table mixes several stations or depths, give a forecast's lead time, or say where the
readings were taken.
"""

import re
from contextlib import suppress
from itertools import pairwise

import numpy as np

from survsearch.arrays import Floats
from survsearch.drift.forcing import Kind
from survsearch.errors import InputError
from survsearch.notation.numbers import parse_number
from survsearch.notation.positions import format_position, parse_coordinate, parse_position
from survsearch.readers.check.flags import flagged_bad
from survsearch.readers.decode.field import Region
from survsearch.readers.identify.columns import Columns
from survsearch.readers.identify.headers import USUAL_LEVEL, Header, is_usual_level, role_of
from survsearch.readers.inquiry import Inquiry, same
from survsearch.sea.projection import course_and_distance

STATION_REACH_NM = 100  # an assumption: how far away one station's readings may still stand for the weather

_HOUR_S = 3600
_MOST_CHOICES = 200  # of stations or levels: an assumption about the longest list that is of use
_FEWEST_ROWS_IN_A_SERIES = 2

_WANTED_LEVEL_M = {"wind": 10, "current": 0}
# A level up to this is used without asking. In metres or feet: a station's top bin is seldom at the surface.
_FURTHEST_LIKELY_LEVEL = 20
# An assumption: beside a wind, heights that never pass this are of the tide or the waves.
_HIGHEST_SEA_MEASUREMENT = 20
_PRESSURE_UNITS = {"hpa", "mb", "pa"}  # the vocabulary lacks them, but a level may be given in them
# By kind of flow, the words of a header that cannot give its level: a wind has no depth.
_NOT_ITS_LEVEL = {"wind": re.compile("depth", re.I), "current": re.compile("height|alt", re.I)}

# A header that plainly names a station, such as "Station", "site_name" or "buoy id".
_STATION_HEADER = re.compile("stat|site|buoy|id", re.I)


def one_series(columns: Columns, kind: Kind, inquiry: Inquiry) -> Columns:
    """Return the table without the rows that are flagged bad, or are of another station or level."""
    for place, header in columns.spare_headers().items():
        is_set_by_planner = inquiry.answer(f"column_{place + 1}")
        is_about_another_subject = any(subject != kind for subject in header.said("subject"))
        if is_set_by_planner or is_about_another_subject:
            continue

        texts = columns.sheet.columns[place]
        if _is_quality_flag(header):
            columns = columns.without(flagged_bad(texts, header.text), "flagged as bad", inquiry)
        elif _names_several_stations(texts, header):
            columns = _of_one_station(columns, texts, header, inquiry)
        elif _lists_levels(texts, header, kind):
            columns = _at_one_level(columns, texts, header, kind, inquiry)
    return columns


def _is_quality_flag(header: Header) -> bool:
    """Return whether a column holds flags, and its header names nothing else that they could be about."""
    return role_of(header) == "status" and not header.said("aside") and not header.unknown


def _names_several_stations(texts: list[str], header: Header) -> bool:
    """Return whether a column of names parts the rows among several places."""
    if role_of(header) not in ("id", "label"):
        return False
    n_names = len(set(texts))
    if not 1 < n_names <= _most_series(texts):
        return False

    # A name may also be a day's or a watch's. Such a name never comes back once it has changed.
    n_changes = sum(one != following for one, following in pairwise(texts))
    has_name_that_comes_back = n_changes >= n_names
    return has_name_that_comes_back or bool(_STATION_HEADER.search(header.text))


def _most_series(texts: list[str]) -> float:
    """Return the most stations or levels that a column of this length could part its rows among."""
    return min(len(texts) / _FEWEST_ROWS_IN_A_SERIES, _MOST_CHOICES)


def _of_one_station(columns: Columns, stations: list[str], header: Header, inquiry: Inquiry) -> Columns:
    """Ask the planner which station is wanted, and keep its rows. `stations` has each row's."""
    doubt = f"its rows are of several places, by '{header.text}'"
    wanted = inquiry.decide("station", header.text, same(*stations), likely=None, doubt=doubt)
    is_elsewhere = [station != wanted for station in stations]
    return columns.without(is_elsewhere, f"of another {header.text}", inquiry)


def _lists_levels(texts: list[str], header: Header, kind: Kind) -> bool:
    """Return whether a column gives the flow's own height or depth, and not a measurement like the tide's."""
    if header.first("beside") != "level" or role_of(header):
        return False
    has_other_words = set(header.unknown) - _PRESSURE_UNITS or header.said("subject")
    if has_other_words or _NOT_ITS_LEVEL[kind].search(header.text):
        return False

    # A level repeats down the column, where a measurement keeps changing.
    levels = list(set(texts))
    if len(levels) > max(_most_series(texts), 1):
        return False

    sizes = np.abs(_numbers_or_nan(levels))
    if np.isnan(sizes).any():
        return False
    return kind != "wind" or bool(sizes.max() > _HIGHEST_SEA_MEASUREMENT)


def _at_one_level(
    columns: Columns, texts: list[str], header: Header, kind: Kind, inquiry: Inquiry
) -> Columns:
    """Keep the rows at the level nearest to where a survivor drifts, or ask if no level is near."""
    levels = list(dict.fromkeys(texts))
    sizes = np.abs(_numbers_or_nan(levels))
    nearest = int(np.abs(sizes - _WANTED_LEVEL_M[kind]).argmin())

    likely = None
    if sizes[nearest] <= _FURTHEST_LIKELY_LEVEL:
        likely = levels[nearest]
        if not is_usual_level(sizes[nearest], kind):
            inquiry.note(f"The {kind} is at {header.text} {likely}, and was used as if {USUAL_LEVEL[kind]}.")

    doubt = f"by '{header.text}', it has no {kind} {USUAL_LEVEL[kind]}"
    wanted = inquiry.decide("level", header.text, same(*levels), likely, doubt)
    return columns.without([text != wanted for text in texts], "at another level", inquiry)


def valid_times_s(time_s: Floats, columns: Columns, inquiry: Inquiry) -> Floats:
    """Return the time for which each row holds, (rows,).

    A forecast's table may give the time when the model was run, and in another column the lead: the
    hours ahead of that. The planner is asked whether the lead is still to be added.
    """
    for place, header in columns.spare_headers().items():
        if header.first("beside") != "lead":
            continue
        lead_s = _HOUR_S * _numbers_or_nan(columns.sheet.columns[place])
        if not _may_need_adding(lead_s, time_s):
            continue

        choices = {"add": "Hours to add to the time", "leave": "Already in the time"}
        doubt = f"'{header.text}' may be hours after its times"
        if inquiry.decide("lead", header.text, choices, likely=None, doubt=doubt) == "add":
            return time_s + lead_s
    return time_s


def _may_need_adding(lead_s: Floats, time_s: Floats) -> bool:
    """Return whether a column could be lead times that the rows' times do not include yet."""
    if not np.isfinite(lead_s).all() or not lead_s.any():
        return False

    # A "step" that rises by one in each row may only number the rows, if each has a time of its own.
    has_distinct_times = len(set(time_s)) == len(time_s)
    if has_distinct_times and (np.diff(lead_s) == _HOUR_S).all():
        return False

    # If the times include the lead, then taking it off leaves only the few times when the model was run.
    n_runs = len(set(time_s - lead_s))
    is_included = np.ptp(lead_s) > 0 and n_runs <= len(time_s) / _FEWEST_ROWS_IN_A_SERIES
    return not is_included


def warn_if_far_away(columns: Columns, kind: Kind, region: Region | None, inquiry: Inquiry) -> None:
    """Warn if the table gives its own position, and that is far from the middle of the region."""
    latitude = _first_coordinate(columns, "latitude")
    longitude = _first_coordinate(columns, "longitude")
    has_position = abs(latitude) <= 90 and abs(longitude) <= 360
    if not region or not has_position:
        return

    _, apart_nm = course_and_distance((region.latitude, region.longitude), (latitude, longitude))
    if apart_nm > STATION_REACH_NM:
        inquiry.warn(f"The {kind} is for {format_position(latitude, longitude)}, {apart_nm:,.0f} NM away.")


def _first_coordinate(columns: Columns, axis: str) -> float:
    """Return the first row's "latitude" or "longitude", or NaN if no spare column plainly gives it."""
    for place, header in reversed(columns.spare_headers().items()):
        text = columns.sheet.columns[place][0]
        # Under a header such as "lon (W)", the sign of a bare number is not sure.
        may_be_unsigned = "S" in header.said("side") or "W" in header.said("side")
        has_letter = any(character.isalpha() for character in text)
        if may_be_unsigned and not has_letter:
            continue

        with suppress(InputError):
            if role_of(header) == "position":
                latitude, longitude = parse_position(text)
                return latitude if axis == "latitude" else longitude
            if role_of(header) == axis and has_letter:
                return parse_coordinate(text, axis)
            if role_of(header) == axis:
                return parse_number(text, comma=True)
    return np.nan


def _numbers_or_nan(texts: list[str]) -> Floats:
    """Return the texts as numbers, (texts,). If any is not a number, all of them are NaN."""
    try:
        return np.array([parse_number(text, comma=True) for text in texts])
    except InputError:
        return np.full(len(texts), np.nan)
