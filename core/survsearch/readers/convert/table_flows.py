"""Converts a table's wind or current to velocities: east + i·north, in m/s.

A table gives a flow in one of four ways: direction and speed in one cell, eastward and northward
components, a tidal stream along its line of flood and ebb, or direction and speed in two columns.
"""

import numpy as np

from survsearch.arrays import Floats, Points
from survsearch.drift.forcing import CONVENTION, Kind, parse_reading
from survsearch.errors import InputError
from survsearch.notation.directions import stated_convention
from survsearch.notation.units import converted
from survsearch.notation.vocabulary import meaning
from survsearch.readers.convert.directions import are_magnetic, true_directions_deg
from survsearch.readers.convert.flows import convention_of, velocity_of
from survsearch.readers.convert.qualifiers import words_in_rows
from survsearch.readers.convert.speeds import SPEED_UNITS, speeds_m_s
from survsearch.readers.identify.columns import Columns
from survsearch.readers.identify.headers import Header, component_sign, header_of
from survsearch.readers.identify.remarks import convention_in, units_in
from survsearch.readers.identify.roles import is_missing
from survsearch.readers.inquiry import Inquiry

# An assumption: where the direction says "calm", a speed above this contradicts it, and the row is unknown.
_FASTEST_CALM_M_S = 1


def table_velocities(columns: Columns, kind: Kind, inquiry: Inquiry) -> Points:
    """Return each row's velocity, (rows,). It is NaN where the row gives no speed or no direction."""
    if "flow" in columns and "speed" not in columns:
        return _from_one_column(columns, kind, inquiry)
    if "east" in columns and "north" in columns:
        east_m_s = _component_m_s(columns, "east", kind, inquiry)
        north_m_s = _component_m_s(columns, "north", kind, inquiry)
        return east_m_s + 1j * north_m_s
    if "stream" in columns:
        return _from_tidal_stream(columns, kind, inquiry)
    return _from_speed_and_direction(columns, kind, inquiry)


def _from_one_column(columns: Columns, kind: Kind, inquiry: Inquiry) -> Points:
    """Return the velocities in cells that give a direction and a speed together, such as "270/15"."""
    header = columns.header("flow")
    if are_magnetic(columns, "flow"):
        raise InputError(f"'{header.text}' is magnetic: give it in degrees true")
    bare_unit = _unit_of_one_column(columns, kind, inquiry)

    def speed_and_direction(text: str) -> tuple[float, float]:
        is_variable = text.upper().startswith("VRB")
        if is_missing(text) or is_variable:
            return np.nan, np.nan
        reading = parse_reading(text, kind, bare_unit)
        return converted(reading.speed_kn, "knots", "m/s"), reading.direction_deg

    rows = columns.sheet.parsed(columns.places["flow"], speed_and_direction)
    speed_m_s, direction_deg = np.transpose(rows)
    convention = convention_of(header, kind, inquiry, beside=_words_on_convention(columns, kind))

    # A cell that says "from" or "toward" itself has been turned to the customary way already.
    says_its_own = [bool(stated_convention(text)) for text in columns.texts("flow")]
    by_custom_m_s = velocity_of(speed_m_s, direction_deg, CONVENTION[kind])
    return np.where(says_its_own, by_custom_m_s, velocity_of(speed_m_s, direction_deg, convention))


def _unit_of_one_column(columns: Columns, kind: Kind, inquiry: Inquiry) -> str:
    """Decide the unit of the bare speeds in cells such as "270/15": by the header, or else the remarks."""
    in_header = columns.header("flow").said("speed")
    stated = in_header or units_in(columns.remarks(), "speed", kind)
    if not stated:
        return "knots"

    likely = stated[0] if len(stated) == 1 else None
    doubt = f"it names several units of speed: {', '.join(stated)}"
    unit = inquiry.decide("units", "Unit of speed", SPEED_UNITS, likely, doubt, columns.places["flow"])
    if not in_header:
        inquiry.note(f"Speeds that name no unit were read as {unit}.")
    return unit


def _component_m_s(columns: Columns, role: str, kind: Kind, inquiry: Inquiry) -> Floats:
    """Return the "east" or "north" component, (rows,), even if its column counts toward the west or south."""
    sign = component_sign(columns.name(role), role)
    return sign * speeds_m_s(columns, role, kind, inquiry)


def _from_tidal_stream(columns: Columns, kind: Kind, inquiry: Inquiry) -> Points:
    """Return the velocities of a tide table, whose speed is positive on the flood and negative on the ebb."""
    stream_m_s = speeds_m_s(columns, "stream", kind, inquiry)
    flood_deg = true_directions_deg(columns, "flood", inquiry)
    ebb_deg = true_directions_deg(columns, "ebb", inquiry)
    direction_deg = np.where(stream_m_s >= 0, flood_deg, ebb_deg)
    return velocity_of(np.abs(stream_m_s), direction_deg, "toward")


def _from_speed_and_direction(columns: Columns, kind: Kind, inquiry: Inquiry) -> Points:
    """Return the velocities of a table that has a column of speeds and a column of directions."""
    speed_m_s = speeds_m_s(columns, "speed", kind, inquiry)
    convention = convention_of(
        columns.header("direction"),
        kind,
        inquiry,
        column=columns.places["direction"],
        beside=_words_on_convention(columns, kind),
    )
    direction_deg = true_directions_deg(columns, "direction", inquiry)

    # A calm has no direction, and needs none.
    is_called_calm = np.array([meaning(text, "cell") == "calm" for text in columns.texts("direction")])
    is_too_fast_for_calm = speed_m_s > _FASTEST_CALM_M_S
    is_calm = (speed_m_s == 0) | (is_called_calm & ~is_too_fast_for_calm)
    return np.where(is_calm, 0, velocity_of(speed_m_s, direction_deg, convention))


def _words_on_convention(columns: Columns, kind: Kind) -> Header | None:
    """Return the words outside the header that say "from" or "toward": the rows', or else a remark's."""
    in_rows = [word for word in words_in_rows(columns) if meaning(word, "convention")]
    if in_rows:
        return header_of(", ".join(in_rows))
    return convention_in(columns.remarks(), kind)
