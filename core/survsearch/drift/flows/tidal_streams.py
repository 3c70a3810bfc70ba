"""The tidal stream over an area, blended from a chart's diamonds or from NOAA's current stations.

A gauge is either of those: a place where the stream is known at any time.
"""

from abc import abstractmethod
from collections.abc import Sequence
from functools import cache, lru_cache

import numpy as np

from survsearch.arrays import Floats, Points
from survsearch.drift.flows.flow import Flow
from survsearch.drift.tides import noaa
from survsearch.drift.tides.blend import Blend, Reach
from survsearch.drift.tides.diamond import Diamond, DiamondStream
from survsearch.notation.positions import Position

# Both are assumptions. A diamond is chosen by the planner, and must serve for a whole tide's run to each side
# of it. Many of NOAA's stations are in narrows, whose stream says little of the open water beyond.
DIAMOND_REACH = Reach(full_nm=10, gone_nm=25, tile_deg=1.0)
NOAA_REACH = Reach(full_nm=3, gone_nm=10, tile_deg=0.5, most_widening=3)


class TidalStreams(Flow):
    """A stream that is a weighted mean of the nearest gauges', and nothing where none is near."""

    def __init__(self, blend: Blend) -> None:
        self.blend = blend

    @abstractmethod
    def _at_gauges_m_s(self, gauges: tuple[int, ...], time_s: float) -> Points:
        """Return the stream at the gauges with these numbers at one Unix second, (gauges,)."""

    def sample(self, time_s: float, latitude: Floats, longitude: Floats) -> Points:
        velocity_m_s = np.zeros(np.size(latitude), complex)
        for shares in self.blend.shares(np.ravel(latitude), np.ravel(longitude)):
            at_gauges_m_s = self._at_gauges_m_s(shares.gauges, time_s)
            blended_m_s = np.einsum("pg,pg->p", shares.weights, at_gauges_m_s[shares.nearest])
            through_shore_m_s = (blended_m_s * shares.across_shore.conj()).real * shares.across_shore
            velocity_m_s[shares.places] = blended_m_s - through_shore_m_s
        return velocity_m_s.reshape(np.shape(latitude))


class DiamondStreams(TidalStreams):
    """The stream around some diamonds, each of which has its high waters."""

    def __init__(self, diamonds: Sequence[Diamond]) -> None:
        super().__init__(diamond_blend(tuple(diamond.position for diamond in diamonds)))
        self._streams = [DiamondStream(diamond) for diamond in diamonds]

    def _at_gauges_m_s(self, gauges: tuple[int, ...], time_s: float) -> Points:
        return np.array([self._streams[gauge].velocity_m_s(time_s) for gauge in gauges])


class NoaaStreams(TidalStreams):
    """The stream around all of NOAA's current stations, so that a path meets new ones as it drifts."""

    def __init__(self) -> None:
        super().__init__(_noaa_blend())
        self._stations = noaa.current_stations()

    def _at_gauges_m_s(self, gauges: tuple[int, ...], time_s: float) -> Points:
        return noaa.velocities_m_s(tuple(self._stations[gauge] for gauge in gauges), time_s)

    def stations_at(self, position: Position) -> list[noaa.CurrentStation]:
        """Return the stations that count at a position, the nearest by water first."""
        return [self._stations[gauge] for gauge in self.blend.gauges_at(position)]


@lru_cache(maxsize=8)
def diamond_blend(positions: tuple[Position, ...]) -> Blend:
    """Return the weights of diamonds at these positions. They are reused, since they are slow to find."""
    return Blend(positions, DIAMOND_REACH)


@cache
def _noaa_blend() -> Blend:
    return Blend([station.position for station in noaa.current_stations()], NOAA_REACH)
