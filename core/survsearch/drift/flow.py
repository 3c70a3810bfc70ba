"""The wind and the current over a whole case: as first entered, and as each later forecast took over."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime
from itertools import pairwise

import numpy as np

from survsearch.arrays import Floats, Points
from survsearch.drift.forcing import Forcing, Reading
from survsearch.notation.positions import Position


class ForcingSeries:
    def __init__(self, first: Forcing, later: Sequence[tuple[float, Forcing]] = ()) -> None:
        """later: each with the Unix second from which it applies, in that order."""
        self.kind = first.kind
        self._forcings = [first, *(forcing for _, forcing in later)]
        self._starts_s = np.array([-np.inf, *(start_s for start_s, _ in later)])
        self._ends_s = [max(forcing.times_s(), default=np.nan) for forcing in self._forcings]

    def _in_force(self, time_s: float) -> int:
        """The newest that has begun. Once it runs out, an older one that runs further is used."""
        newest = int(np.searchsorted(self._starts_s, time_s, "right")) - 1
        if not self._ends_s[newest] < time_s:
            return newest
        timed = [number for number in range(newest + 1) if np.isfinite(self._ends_s[number])]
        return max(timed, key=lambda number: (min(self._ends_s[number], time_s), number))

    def at(self, time_s: float) -> Forcing:
        return self._forcings[self._in_force(time_s)]

    def sample(self, time_s: float, latitude: Floats, longitude: Floats) -> complex | Points:
        return self.at(time_s).sample(time_s, latitude, longitude)

    def reading_at(self, moment: datetime, latitude: float, longitude: float) -> Reading:
        return self.at(moment.timestamp()).reading_at(moment, latitude, longitude)

    def times_s(self) -> Floats:
        """When it may change its course."""
        return np.concatenate([self._starts_s[1:], *(forcing.times_s() for forcing in self._forcings)])

    def speeds_kn(self, times_s: Floats, position: Position) -> Floats:
        if len(self._forcings) == 1:
            return self._forcings[0].speeds_kn(times_s, position)
        distinct_s, place = np.unique(times_s, return_inverse=True)
        in_force, speeds_kn = np.array([self._in_force(t) for t in distinct_s])[place], np.empty(len(times_s))
        for number in np.unique(in_force):
            own = in_force == number
            speeds_kn[own] = self._forcings[number].speeds_kn(times_s[own], position)
        return speeds_kn

    def shortfalls(self, start_s: float, end_s: float) -> Iterator[tuple[Forcing, float, float]]:
        """Each table or forecast that must serve beyond its own hours, with those that it must serve."""
        cuts_s = np.unique(np.clip([start_s, *self._starts_s[1:], end_s], start_s, end_s)).tolist()
        for from_s, until_s in pairwise(cuts_s):
            first, last = self.at(from_s), self.at(until_s - 1)
            if from_s < min(first.times_s(), default=from_s):
                yield first, from_s, until_s
            elif max(last.times_s(), default=until_s) < until_s:
                yield last, from_s, until_s


@dataclass(frozen=True)
class Flow:
    wind: ForcingSeries
    current: ForcingSeries

    def __iter__(self) -> Iterator[ForcingSeries]:
        return iter((self.wind, self.current))
