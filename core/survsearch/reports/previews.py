"""What was read from a file, for the planner to see before accepting it."""

from dataclasses import dataclass

import numpy as np

from survsearch.arrays import Floats
from survsearch.drift.forcing import CONVENTION, Forcing
from survsearch.notation.numbers import counted
from survsearch.notation.positions import Position, format_bearing, format_position
from survsearch.notation.times import format_span, format_time, from_unix
from survsearch.reports.graphs import Graph, Series
from survsearch.sea.tracks import Tracks, to_seconds

_ROWS = 8
_MOST_PLOTTED = 200


@dataclass(frozen=True, eq=False)
class Preview:
    summary: str
    header: list[str]
    rows: list[list[str]]
    graph: Graph | None = None
    tracks: Tracks | None = None


def _span(time_s: Floats) -> str:
    first, last = from_unix(time_s[0]), from_unix(time_s[-1])
    return f"{format_span(first, last)}, {first.year}"


def tracks_preview(tracks: Tracks) -> Preview:
    n_tracks, rows = len(tracks.latitude), []
    for track in range(min(n_tracks, _ROWS // 2)):
        name = (tracks.names[track] if tracks.names else "") or str(track + 1)
        for time_s, *place in np.transpose(tracks.fixes(track))[: max(_ROWS // n_tracks, 2)]:
            rows.append([name, format_time(from_unix(time_s)), format_position(place[0], place[1], 2)])
    summary = f"{counted(n_tracks, 'track')}, {_span(to_seconds(tracks.time))}"
    return Preview(summary, ["Track", "Time", "Position"], rows, tracks=tracks)


def forcing_preview(forcing: Forcing, place: Position | None) -> Preview:
    """A forecast is shown at the place, or else where it has values."""
    time_s, where = forcing.times_s(), ""
    if forecast := forcing.forecast:
        row, column = (
            np.argwhere(forecast.covered)[forecast.covered.sum() // 2] if forecast.covered.any() else (0, 0)
        )
        place = place or (float(forecast.latitude[row]), float(forecast.longitude[column]))
        where = f" at {format_position(*place)}"
    plotted_s = time_s[:: -(-len(time_s) // _MOST_PLOTTED)]
    readings = [forcing.reading_at(from_unix(moment_s), *place or (0, 0)) for moment_s in plotted_s]
    rows = []
    for moment in map(from_unix, time_s[:_ROWS]):
        reading = forcing.reading_at(moment, *place or (0, 0))
        rows.append([format_time(moment), format_bearing(reading.direction_deg), f"{reading.speed_kn:g}"])
    speeds = Series(
        "Knots", (plotted_s - time_s[0]) / 3600, np.array([reading.speed_kn for reading in readings])
    )
    graph = Graph(f"The {forcing.kind}", f"Hours from {rows[0][0]}", [speeds])
    summary = f"The {forcing.kind}{where}, {_span(time_s)}"
    return Preview(summary, ["Time", CONVENTION[forcing.kind].title(), "Knots"], rows, graph)
