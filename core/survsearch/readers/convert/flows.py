"""Turns a speed and a direction into a velocity, and finds whether a direction means from or toward.

A velocity is complex: east + i·north, in m/s. By custom a wind is named for where it comes from, and a
current for where it goes. Some files do the opposite, and to miss that would reverse the drift.
"""

import numpy as np

from survsearch.arrays import Floats, Points
from survsearch.drift.forcing import CONVENTION, Kind
from survsearch.readers.identify.headers import Header, is_prose
from survsearch.readers.inquiry import Inquiry

_CONVENTIONS = {"from": "Where it comes from", "toward": "Where it goes"}


def velocity_of(speed_m_s: Floats, direction_deg: Floats, convention: str) -> Points:
    """Return velocities, in the shape of the speeds and their true directions.

    convention: "from" if a direction is where the flow comes from, or "toward" if it is where it goes.
    """
    northward_m_s = speed_m_s * 1j
    clockwise_turn = np.exp(-1j * np.radians(direction_deg))
    sign = -1 if convention == "from" else 1
    return northward_m_s * clockwise_turn * sign


def convention_of(
    header: Header, kind: Kind, inquiry: Inquiry, column: int | None = None, beside: Header | None = None
) -> str:
    """Decide whether directions are "from" or "toward": as the file says, or else by custom.

    header: the words that name the directions.
    column: their place in a table, from 0, if they are in one.
    beside: words elsewhere in the file, which count if the header says neither.
    """
    statement = header
    if beside and not header.said("convention"):
        statement = beside

    customary = CONVENTION[kind]
    doubt = _doubt_about_convention(header, statement, customary)
    likely = None if doubt else (statement.first("convention") or customary)
    stated = statement.said("convention")
    unfit = []
    if stated and not doubt:
        unfit = [choice for choice in _CONVENTIONS if choice not in stated]
    convention = inquiry.decide("convention", "The direction is", _CONVENTIONS, likely, doubt, column, unfit)
    if convention != customary:
        inquiry.note(f"The {kind}'s direction was read as {_CONVENTIONS[convention].lower()}.")
    return convention


def _doubt_about_convention(header: Header, statement: Header, customary: str) -> str:
    """Return why the planner must be asked which way the directions point, or "" if there is no need.

    statement: the words that may say "from" or "toward". They may be the header itself.
    """
    stated = statement.said("convention")
    if len(stated) > 1:
        return f"'{statement.text.strip():.60}' says both from and toward"

    if header.doubtful:
        return f"'{header.doubtful[0]}' in '{header.text}' is not understood, and may change its meaning"

    # A word that belongs to a craft, such as "heading", suggests "toward" even for a wind.
    if not stated and "craft" in header.said("subject"):
        return f"'{header.text}' may be where it goes, or where it comes from"

    # In prose such as "data from the buoy", the word may have nothing to do with the directions.
    is_against_custom = bool(stated) and customary not in stated
    if is_against_custom and is_prose(statement.text):
        return f"'{statement.text.strip():.60}' may or may not say which way the directions point"
    return ""
