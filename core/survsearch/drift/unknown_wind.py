"""Looks up the usual winds for a wind that is not known. The case then keeps the figures that were found."""

from collections.abc import Sequence
from datetime import datetime

import numpy as np

from survsearch.drift.flows.first_available import FirstAvailable
from survsearch.drift.flows.usual_winds import LastKnownWind, UsualWinds
from survsearch.drift.forcing import Forcing
from survsearch.drift.starts.start import Start
from survsearch.errors import InputError
from survsearch.notation.positions import Position
from survsearch.sea.climate import usual_wind
from survsearch.sea.projection import M_S_PER_KN

NO_USUAL_WINDS = "the usual winds of this place and month are not on record: enter the wind, even as a guess"

_MOST_POINTS_OF_A_START = 10  # an assumption: the atlas is too coarse to gain from more
_DECIMALS = 2  # of a knot, so that the saved figures can be read


def wind_for_starts(wind: Forcing, starts: Sequence[Start]) -> Forcing:
    """Return an incident's wind ready to drift in. One that is not known gets its starts' usual winds."""
    if not wind.is_unknown:
        return wind
    positions: list[Position] = []
    for start in starts:
        stride = 1 + len(start.points) // _MOST_POINTS_OF_A_START
        positions += start.points[::stride]

    usual = usual_winds_at(positions, min(start.earliest for start in starts))
    if usual is None:
        raise InputError(NO_USUAL_WINDS)
    return Forcing(kind="wind", usual=usual)


def wind_unknown_from(moment: datetime, wind: FirstAvailable, position: Position) -> Forcing | None:
    """Return a wind that relaxes from that of this moment to the usual ones, or None if there are no data."""
    in_force = wind.at(moment.timestamp())
    if in_force.is_unknown:
        return in_force
    usual = usual_winds_at([position], moment)
    if usual is None:
        return None
    last_known = LastKnownWind(time=moment, reading=in_force.reading_at(moment, *position))
    return Forcing(kind="wind", usual=usual.changed(last_known=last_known))


def usual_winds_at(positions: Sequence[Position], moment: datetime) -> UsualWinds | None:
    """Return the mean of the usual winds at those positions that have any on record, or None if none has."""
    looked_up = [usual_wind(position, moment) for position in positions]
    found = [wind for wind in looked_up if wind is not None]
    if not found:
        return None
    return UsualWinds(
        east_kn=_mean_kn([wind.east_m_s for wind in found]),
        north_kn=_mean_kn([wind.north_m_s for wind in found]),
        speed_kn=_mean_kn([wind.speed_m_s for wind in found]),
    )


def _mean_kn(values_m_s: Sequence[float]) -> float:
    return round(float(np.mean(values_m_s)) / M_S_PER_KN, _DECIMALS)
