"""The wind or the current over a whole case: as first entered, and as each later report took over."""

from collections.abc import Iterator, Sequence
from datetime import datetime
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from survsearch.arrays import Floats, Points
from survsearch.drift.flows.flow import Flow, Velocity
from survsearch.drift.flows.readings import Reading
from survsearch.drift.forcing import Forcing
from survsearch.notation.positions import Position


class Shortfall(NamedTuple):
    """A table or a forecast that must serve outside its own hours, with the span that it must serve."""

    forcing: Forcing
    from_s: float
    until_s: float


class FirstAvailable(Flow):
    """At each time, the flow of the newest forcing that has begun and has not run out.

    A forcing is a wind or a current as it was entered: a constant, a table or a forecast.
    """

    def __init__(self, first: Forcing, later: Sequence[tuple[float, Forcing]] = ()) -> None:
        """Each of `later` comes after the Unix second from which it applies, and they are in that order."""
        self.kind = first.kind
        self._forcings = [first, *(forcing for _, forcing in later)]
        self._flows = [forcing.flow() for forcing in self._forcings]
        self._begins_s = np.array([-np.inf, *(begins_s for begins_s, _ in later)])
        # A constant never runs out.
        self._runs_out_s = [max(forcing.times_s(), default=np.inf) for forcing in self._forcings]

    def _number_in_force(self, time_s: float) -> int:
        """Return the place in the list of the forcing that applies at this time.

        Once the newest has run out, the newest table or forecast that still runs is used. If they have all
        run out, it is the one that ran longest. An older constant is never gone back to.
        """
        newest = int(np.searchsorted(self._begins_s, time_s, "right")) - 1
        if time_s <= self._runs_out_s[newest]:
            return newest

        newest_first = [number for number in range(newest, -1, -1) if np.isfinite(self._runs_out_s[number])]
        return max(newest_first, key=lambda number: min(self._runs_out_s[number], time_s))

    def at(self, time_s: float) -> Forcing:
        """Return the forcing that applies at this Unix second."""
        return self._forcings[self._number_in_force(time_s)]

    def sample(self, time_s: float, latitude: Floats, longitude: Floats) -> Velocity:
        flow = self._flows[self._number_in_force(time_s)]
        return flow.sample(time_s, latitude, longitude)

    def sample_with_error(
        self, time_s: float, latitude: Floats, longitude: Floats, error_m_s: Points
    ) -> Points:
        flow = self._flows[self._number_in_force(time_s)]
        return flow.sample_with_error(time_s, latitude, longitude, error_m_s)

    def reading_at(self, moment: datetime, latitude: float, longitude: float) -> Reading:
        """Return the direction and the speed at one time and place, as a planner would write them."""
        return self.at(moment.timestamp()).reading_at(moment, latitude, longitude)

    def spread_kn(self, time_s: float) -> float:
        """Return how far a wind that is not known may be from its mean, east and north. A known one has 0."""
        usual = self.at(time_s).usual
        if usual is None:
            return 0.0
        return usual.spreads_kn(np.array([time_s])).item()

    def times_s(self) -> Floats:
        """Return, in no order, the Unix seconds at which a forcing takes over or has a value of its own."""
        own_times_s = [forcing.times_s() for forcing in self._forcings]
        return np.concatenate([self._begins_s[1:], *own_times_s])

    def speeds_kn(self, times_s: Floats, position: Position) -> Floats:
        """Return a wind's speed at one place, at each of some Unix seconds, (times,)."""
        if len(self._forcings) == 1:
            return self._forcings[0].speeds_kn(times_s, position)

        # Many of the times repeat, so each is looked up only once.
        distinct_s, place_in_distinct = np.unique(times_s, return_inverse=True)
        in_force = np.array([self._number_in_force(time_s) for time_s in distinct_s])[place_in_distinct]

        speeds_kn = np.empty(len(times_s))
        for number in np.unique(in_force):
            is_its_time = in_force == number
            speeds_kn[is_its_time] = self._forcings[number].speeds_kn(times_s[is_its_time], position)
        return speeds_kn

    def shortfalls(self, start_s: float, end_s: float) -> Iterator[Shortfall]:
        """Find each table or forecast that begins too late or ends too early for its part of this span."""
        takeovers_s = np.clip(self._begins_s[1:], start_s, end_s)
        cuts_s = np.unique([start_s, *takeovers_s, end_s]).tolist()
        for from_s, until_s in pairwise(cuts_s):
            opening = self.at(from_s)
            closing = self.at(until_s - 1)  # at `until_s` itself, the next one has taken over
            if from_s < min(opening.times_s(), default=from_s):
                yield Shortfall(opening, from_s, until_s)
            elif max(closing.times_s(), default=until_s) < until_s:
                yield Shortfall(closing, from_s, until_s)
