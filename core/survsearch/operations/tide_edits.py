"""Settle the tidal stream of a current that has just been entered."""

from collections.abc import Sequence
from datetime import datetime

from survsearch.drift.flows.tidal_streams import DIAMOND_REACH, NOAA_REACH, DiamondStreams, NoaaStreams
from survsearch.drift.forcing import Forcing
from survsearch.drift.incident import Incident
from survsearch.errors import InputError
from survsearch.notation.positions import Position

_MOST_STATIONS_NAMED = 3  # enough to check the stream against, and few enough for one line


def with_tide_settled(incident: Incident) -> Incident:
    """Return the incident with NOAA's stations if they apply, or refuse diamonds that cannot serve it."""
    places = places_of(incident)
    require_diamonds_to_serve(incident.current, places, incident.start)
    return incident.changed(current=with_noaa_stations(incident.current, places))


def places_of(incident: Incident) -> list[Position]:
    """Return the positions at which a tidal stream is looked for: every point of every start."""
    return [point for start in incident.starts for point in start.points]


def with_noaa_stations(current: Forcing, places: Sequence[Position]) -> Forcing:
    """Return a current with the names of NOAA's stations at the first of some places that has any.

    It has none if the planner entered another tide, or entered a current and did not ask for them.
    """
    is_left_to_noaa = current.noaa == "if_unknown" and current.is_unknown
    if current.tide or current.diamonds or not (is_left_to_noaa or current.noaa == "always"):
        return current.changed(noaa_stations=())

    streams = NoaaStreams()
    for place in places:
        stations = streams.stations_at(place)[:_MOST_STATIONS_NAMED]
        if stations:
            return current.changed(noaa_stations=[str(station) for station in stations])
    if current.noaa == "always":
        raise InputError(f"no NOAA current station is within {NOAA_REACH.gone_nm:g} NM of a start, by water")
    return current.changed(noaa_stations=())


def require_diamonds_to_serve(current: Forcing, places: Sequence[Position], start: datetime) -> None:
    """Raise `InputError` if a diamond's high waters are for other days, or if every diamond is far off."""
    for diamond in current.diamonds:
        diamond.require_high_waters(start)
    if current.diamonds and not any(map(DiamondStreams(current.diamonds).blend.gauges_at, places)):
        raise InputError(
            f"no tidal diamond is within {DIAMOND_REACH.gone_nm:g} NM of a start, by water: "
            "check their positions"
        )
