"""A search simulated second by second, from positions and times alone. It imports nothing of SurvSearch.

The lookout has a rate of sighting at each range, the same all round, which adds up along a straight
track to the published lateral range curve. For the logistic curve it is found by Abel's inversion.
"""

import numpy as np
import shapely

_RANGES = np.geomspace(1e-3, 60, 600)
_TURNS = np.linspace(0, 14, 1400)[:, None]
_SLOPE = 2 * np.log(2)
_RATES = {
    "exponential": _SLOPE
    / np.pi
    * np.trapezoid((1 - np.tanh(_SLOPE * _RANGES * np.cosh(_TURNS) / 2)) / 2, _TURNS[:, 0], axis=0),
    "inverse-cube": 1 / (8 * np.pi * np.maximum(_RANGES, 0.02) ** 3),
}


def chance_of_sighting(route, tracks, width_nm, law="exponential", land=None):
    """For each track. route: Unix seconds, latitudes and longitudes of the turning points. tracks: Unix
    seconds, and (tracks, times) latitudes and longitudes. width_nm: a number, or a function of the time.
    land: a shapely geometry in degrees, which blocks the view. Every line of sight is tested against it."""
    route_s, north, east = map(np.asarray, route)
    track_s, latitude, longitude = tracks
    east = np.unwrap(east, period=360)
    longitude = east[0] + (longitude - east[0] + 180) % 360 - 180
    width_at = width_nm if callable(width_nm) else lambda time_s: width_nm
    sine = np.sin(np.radians(north.mean()))
    per_degree = 59.705 * (1 + 0.01 * sine**2), 60.108 * np.sqrt(1 - sine**2) * (1 + 0.0033 * sine**2)
    length_nm = np.hypot(np.diff(north) * per_degree[0], np.diff(east) * per_degree[1]).sum()
    n_steps = int(length_nm / (0.2 * min(map(width_at, route_s)))) + 200
    total, before = np.zeros(len(latitude)), None
    for time_s in np.linspace(route_s[0], route_s[-1], n_steps):
        fix = min(np.interp(time_s, track_s, np.arange(len(track_s))), len(track_s) - 1.000001)
        here = [
            (1 - fix % 1) * part[:, int(fix)] + fix % 1 * part[:, int(fix) + 1]
            for part in (latitude, longitude)
        ]
        offset = 1j * (here[0] - np.interp(time_s, route_s, north)) * per_degree[0]
        offset += (here[1] - np.interp(time_s, route_s, east)) * per_degree[1]
        if before is not None:
            ranges, run = (
                np.abs(offset + before) / 2 / width_at(time_s),
                np.abs(offset - before) / width_at(time_s),
            )
            earned = np.nan_to_num(np.interp(ranges, _RANGES, _RATES[law], right=0) * run)
            if land is not None:
                lookout = np.interp(time_s, route_s, east), np.interp(time_s, route_s, north)
                near = np.flatnonzero(earned > 1e-6)
                rays = np.stack(np.broadcast_arrays(lookout, np.transpose(here[::-1])[near]), axis=1)
                earned[near[shapely.intersects(land, shapely.linestrings(rays))]] = 0
            total += earned
        before = offset
    return 1 - np.exp(-total)
