"""Leading paths along the timed points that a planner gave, in place of the weather.

Each such path aims for the planner's line plus an offset of its own. The offset is the spread at that time,
times a circular normal vector, so the spread is always the radius that holds half of the paths.

An offset that never changed would let one sighting fix the whole future. One that was drawn afresh at each
step would let a survivor jump into water just searched. So the vector wanders smoothly, as a critically
damped oscillator driven by noise. At each step it is mixed with a second vector, its trend, by a rotation,
and the trend is an Ornstein–Uhlenbeck process. Both moves leave the normal law exactly as it was.

A path is given the velocity of its aim, and is never put in place. So the integrator tests each step against
the coast as it does any other, and a path that a sighting has pulled aside stays aside.
"""

import math
from collections.abc import Sequence

import numpy as np

from survsearch.arrays import Floats, Ints, Points
from survsearch.drift.particles import Fix
from survsearch.drift.starts.start import SIGMAS_TO_HALF, Releases, Start
from survsearch.drift.starts.timed_path import TimedPathStart, Waypoints
from survsearch.sea.projection import METRES_PER_NM, degrees_per_metre, moved, wrap_longitude

# After so long, a path's offset has a correlation of a half with what it was. It is an assumption: a longer
# time trusts a sighting for longer, and a shorter one sends units back sooner to water already searched.
_OFFSET_HALF_LIFE_H = 24
# The oscillator's correlation is (1 + x)·exp(−x), where x is its rate times the lag. This x gives a half.
_LAG_OF_HALF_CORRELATION = 1.678
_TURN_RAD_PER_S = _LAG_OF_HALF_CORRELATION / (3600 * _OFFSET_HALF_LIFE_H)


class Steering:
    """The aims of the paths whose start is a timed path. Each array is (paths,), over all the paths."""

    def __init__(
        self, starts: Sequence[Start], start_of_path: Ints, releases: Releases, rng: np.random.Generator
    ) -> None:
        """`rng` must serve nothing else, so that no change in the weather changes what it gives."""
        self._lines = {
            index: start.waypoints()
            for index, start in enumerate(starts)
            if isinstance(start, TimedPathStart)
        }
        self._rng = rng
        self._start = start_of_path
        self._released_s = releases.time_s
        self._aim = Fix(releases.latitude.copy(), releases.longitude.copy())

        # The offset and its trend are east + i·north, in standard deviations.
        self._offset = np.zeros(len(start_of_path), complex)
        self._trend = self._draw_normal(len(start_of_path))
        for index, line in self._lines.items():
            self._begin_at_release(np.flatnonzero(start_of_path == index), line)

    def _draw_normal(self, count: int) -> Points:
        """Draw vectors, (count,), with a standard deviation of 1 in each of east and north."""
        return self._rng.standard_normal(count) + 1j * self._rng.standard_normal(count)

    def _begin_at_release(self, paths: Ints, line: Waypoints) -> None:
        """Give some paths the offsets at which they were released from their line's first point."""
        self._aim.longitude[paths] = wrap_longitude(self._aim.longitude[paths], line.longitude[0])
        first_point = Fix(line.latitude[:1], line.longitude[:1])
        offset_m = _step_m(first_point, Fix(self._aim.latitude[paths], self._aim.longitude[paths]))
        self._offset[paths] = offset_m / (line.spread_nm[0] * METRES_PER_NM / SIGMAS_TO_HALF)

    def step(self, middle_s: float, step_s: float) -> Points | None:
        """Move the aims on by the step whose middle is this Unix second, and return their velocities in m/s.

        The array is (paths,), and NaN for a path that is left to the weather. It is None if all are.
        """
        unfinished = {index: line for index, line in self._lines.items() if middle_s < line.time_s[-1]}
        if not unfinished:
            return None

        velocity_m_s = np.full(len(self._start), complex(np.nan, np.nan))
        for index, line in unfinished.items():
            paths = np.flatnonzero((self._start == index) & (self._released_s <= middle_s))
            self._wander(paths, step_s)
            old_aim = Fix(self._aim.latitude[paths], self._aim.longitude[paths])
            new_aim = self._aim_at(paths, line, middle_s + step_s / 2)
            velocity_m_s[paths] = _step_m(old_aim, new_aim) / step_s
            self._aim.latitude[paths] = new_aim.latitude
            self._aim.longitude[paths] = new_aim.longitude
        return velocity_m_s

    def _wander(self, paths: Ints, step_s: float) -> None:
        """Move some paths' offsets on by one step."""
        angle_rad = _TURN_RAD_PER_S * step_s
        offset = self._offset[paths]
        trend = self._trend[paths]
        self._offset[paths] = math.cos(angle_rad) * offset + math.sin(angle_rad) * trend
        trend = math.cos(angle_rad) * trend - math.sin(angle_rad) * offset

        # The damping is critical when the trend is forgotten at twice the rate of turn.
        remembered = math.exp(-2 * angle_rad)
        fresh = math.sqrt(1 - remembered**2) * self._draw_normal(len(paths))
        self._trend[paths] = remembered * trend + fresh

    def _aim_at(self, paths: Ints, line: Waypoints, time_s: float) -> Fix:
        """Return where some released paths should be at a time."""
        line_time_s = _time_on_line_s(line, self._released_s[paths], time_s)
        latitude = np.interp(line_time_s, line.time_s, line.latitude)
        longitude = np.interp(line_time_s, line.time_s, line.longitude)
        sigma_m = np.interp(line_time_s, line.time_s, line.spread_nm) * METRES_PER_NM / SIGMAS_TO_HALF
        offset_m = np.asarray(sigma_m * self._offset[paths], complex)
        return Fix(*moved(latitude, longitude, offset_m))

    def keep(self, paths: Ints) -> None:
        """Keep only these paths, some perhaps several times."""
        self._start = self._start[paths]
        self._released_s = self._released_s[paths]
        self._aim = Fix(self._aim.latitude[paths], self._aim.longitude[paths])
        self._offset = self._offset[paths]
        self._trend = self._trend[paths]


def steering_for(
    starts: Sequence[Start], start_of_path: Ints, releases: Releases, rng: np.random.Generator
) -> Steering | None:
    """Return the steering that these starts need, or None if none is a timed path. Refuse one over land."""
    timed_paths = [start for start in starts if isinstance(start, TimedPathStart)]
    if not timed_paths:
        return None
    for start in timed_paths:
        start.require_afloat()
    return Steering(starts, start_of_path, releases, rng)


def _time_on_line_s(line: Waypoints, released_s: Floats, time_s: float) -> Floats:
    """Return the time at which to read the line for each path, (paths,), given when each was released.

    A path that leaves late covers the first leg faster, so that all reach the second point on time.
    """
    first_s, second_s = line.time_s[:2]
    if time_s >= second_s:
        return np.full(len(released_s), time_s)
    share_of_leg = (time_s - released_s) / (second_s - released_s)
    return first_s + share_of_leg * (second_s - first_s)


def _step_m(start: Fix, end: Fix) -> Points:
    """Return the steps, east + i·north, by which `moved` takes each start to its end."""
    north_deg_per_m, east_deg_per_m = degrees_per_metre(start.latitude)
    east_m = (end.longitude - start.longitude) / east_deg_per_m
    north_m = (end.latitude - start.latitude) / north_deg_per_m
    return east_m + 1j * north_m
