"""Whether a table's rows are one sound series of wind or current, by the columns beside them."""

import re
from itertools import pairwise

import numpy as np

from survsearch.arrays import Floats
from survsearch.drift.forcing import Kind
from survsearch.errors import InputError
from survsearch.notation.numbers import parse_number
from survsearch.notation.positions import format_position
from survsearch.readers.check.flags import flagged
from survsearch.readers.decode.field import Region
from survsearch.readers.identify.columns import Columns
from survsearch.readers.identify.headers import USUAL_LEVEL, Header, is_usual_level, role_of
from survsearch.readers.inquiry import Inquiry, same
from survsearch.sea.projection import course_and_distance

STATION_REACH_NM = 100
_MOST_CHOICES = 200
_DEEPEST_USED = 20  # metres or feet: a station's top bin is seldom at the surface


def one_series(columns: Columns, kind: Kind, inquiry: Inquiry) -> Columns:
    """Without rows that are flagged bad, or are of another station or level."""
    for place, header in columns.spare_headers().items():
        texts, role = columns.sheet.columns[place], role_of(header)
        if inquiry.answer(f"column_{place + 1}") or set(header.said("subject")) - {kind}:
            continue
        if role == "status" and not (header.said("aside") or header.unknown):
            columns = columns.without(flagged(texts, header.text, "bad"), "flagged as bad", inquiry)
        elif (
            role in ("id", "label")
            and 1 < len(set(texts)) <= min(len(texts) / 2, _MOST_CHOICES)
            and _is_mixed(texts, header)
        ):
            doubt = f"its rows are of several places, by '{header.text}'"
            kept = inquiry.decide("station", header.text, same(*texts), None, doubt)
            columns = columns.without([text != kept for text in texts], f"of another {header.text}", inquiry)
        elif (
            header.first("beside") == "level" and not role and (kept := _level(texts, header, kind, inquiry))
        ):
            columns = columns.without([text != kept for text in texts], "at another level", inquiry)
    return columns


def _is_mixed(texts: list[str], header: Header) -> bool:
    """A name may be a day's or a watch's, which never comes back."""
    n_changes = sum(one != other for one, other in pairwise(texts))
    return n_changes >= len(set(texts)) or bool(re.search("stat|site|buoy|id", header.text, re.I))


def _numbers(texts: list[str]) -> Floats:
    try:
        return np.array([parse_number(text, comma=True) for text in texts])
    except InputError:
        return np.full(len(texts), np.nan)


def _level(texts: list[str], header: Header, kind: Kind, inquiry: Inquiry) -> str:
    """Nothing if the column is a measurement, such as the height of the tide."""
    levels = list(dict.fromkeys(texts))
    others = "depth" if kind == "wind" else "height|alt"
    is_own = not (
        {*header.unknown} - {"hpa", "mb", "pa"}
        or header.said("subject")
        or re.search(others, header.text, re.I)
    )
    values = np.abs(_numbers(levels))
    if not is_own or len(levels) > min(max(len(texts) / 2, 1), _MOST_CHOICES) or np.isnan(values).any():
        return ""
    if kind == "wind" and values.max() <= 20:
        return ""
    nearest = int(np.abs(values - (10 if kind == "wind" else 0)).argmin())
    likely = levels[nearest] if values[nearest] <= _DEEPEST_USED else None
    if likely and not is_usual_level(values[nearest], kind):
        inquiry.note(f"The {kind} is at {header.text} {likely}, and was used as if {USUAL_LEVEL[kind]}.")
    doubt = f"by '{header.text}', it has no {kind} {USUAL_LEVEL[kind]}"
    return inquiry.decide("level", header.text, same(*levels), likely, doubt)


def valid_times_s(time_s: Floats, columns: Columns, inquiry: Inquiry) -> Floats:
    """A table may give each run's time, and the hours ahead of it."""
    for place, header in columns.spare_headers().items():
        if header.first("beside") != "lead":
            continue
        lead_s = 3600 * _numbers(columns.sheet.columns[place])
        is_included = np.ptp(lead_s) > 0 and len(set(time_s - lead_s)) <= len(time_s) / 2
        if (
            np.isfinite(lead_s).all()
            and lead_s.any()
            and not is_included
            and np.diff(lead_s).tolist() != [3600] * (len(lead_s) - 1)
        ):
            choices = {"add": "Hours to add to the time", "leave": "Already in the time"}
            doubt = f"'{header.text}' may be hours after its times"
            if inquiry.decide("lead", header.text, choices, None, doubt) == "add":
                return time_s + lead_s
    return time_s


def check_place(columns: Columns, kind: Kind, region: Region | None, inquiry: Inquiry) -> None:
    first = {
        role_of(header): _numbers(columns.sheet.columns[place][:1])[0]
        for place, header in columns.spare_headers().items()
        if not {"S", "W"} & set(header.said("side"))
    }
    where = first.get("latitude", np.nan), first.get("longitude", np.nan)
    if region and abs(where[0]) <= 90 and abs(where[1]) <= 360:
        apart_nm = course_and_distance((region.latitude, region.longitude), where)[1]
        if apart_nm > STATION_REACH_NM:
            inquiry.warn(f"The {kind} is for {format_position(*where)}, {apart_nm:,.0f} NM away.")
