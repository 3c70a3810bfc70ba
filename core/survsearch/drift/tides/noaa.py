"""NOAA's current stations, and the stream that each predicts.

A harmonic station has its own constituents, which give a rate that is positive on the flood and negative on
the ebb. A subordinate station has only offsets from a harmonic one: how much later its slacks and its
greatest streams come, and the ratios of their speeds. Between those events, its reference's curve is
stretched in time to fit them. Either kind runs along one direction on the flood and another on the ebb.

Predictions are made a day at a time and remembered, since a drift asks for the same day many times over.
"""

import cmath
import csv
import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache, lru_cache
from typing import NamedTuple

import numpy as np

from survsearch.arrays import Floats, Points
from survsearch.drift.flows.flow import velocity_toward
from survsearch.drift.tides.astronomy import CONSTITUENTS, equilibrium_tide
from survsearch.notation.positions import Position
from survsearch_resources import read_text

CURRENTS_NOTICE = "US tidal currents: NOAA, public domain, through the Neaps tide database."

_DAY_S = 86400
_STEP_S = 360  # a straight line between such steps is within 0.1 % of a twice-daily wave
_STEPS_IN_A_DAY = _DAY_S // _STEP_S
# A day is predicted with a day to each side, which holds the events that the longest offset brings into it.
_THREE_DAYS_S = _STEP_S * np.arange(-_STEPS_IN_A_DAY, 2 * _STEPS_IN_A_DAY + 1, dtype=float)
_MIDDLE_DAY = slice(_STEPS_IN_A_DAY, 2 * _STEPS_IN_A_DAY + 1)
_OTHER_BIN_MARK = "@"  # in the id of a further depth at a station, which serves only as a reference


class _Offsets(NamedTuple):
    """How a subordinate station differs from its reference. The names are the table's columns."""

    slack_before_flood_min: float
    flood_min: float
    slack_before_ebb_min: float
    ebb_min: float
    flood_ratio: float
    ebb_ratio: float


@dataclass(frozen=True, eq=False)
class CurrentStation:
    """One place for which NOAA predicts the stream."""

    id: str
    name: str
    position: Position
    flood_deg: float
    ebb_deg: float
    reference: str  # the id of the harmonic station that it follows, which may be its own
    offsets: _Offsets | None  # none if it is harmonic

    def __str__(self) -> str:
        return f"{self.name} ({self.id})"

    def rates_kn(self, day: int) -> Floats:
        """Return the rate at each step of a Unix day and at its end, (steps + 1,). An ebb is negative."""
        reference_kn = _harmonic_rates_kn(self.reference, day)
        if self.offsets is None:
            return reference_kn[_MIDDLE_DAY]
        return _offset_rates_kn(reference_kn, self.offsets)


def _rows_of(table: str) -> Iterator[dict[str, str]]:
    return csv.DictReader(read_text(f"tables/currents-{table}.csv").splitlines())


@cache
def _harmonic_rows() -> dict[str, dict[str, str]]:
    """Return the rows of the table of harmonic stations, by id."""
    return {row["id"]: row for row in _rows_of("harmonic")}


@cache
def current_stations() -> tuple[CurrentStation, ...]:
    """Return all the stations, each at one depth only."""
    stations = []
    for row in (*_harmonic_rows().values(), *_rows_of("offsets")):
        if _OTHER_BIN_MARK in row["id"]:
            continue
        offsets = None
        if "reference" in row:
            offsets = _Offsets(*(float(row[column]) for column in _Offsets._fields))
        station = CurrentStation(
            id=row["id"],
            name=row["name"],
            position=(float(row["latitude"]), float(row["longitude"])),
            flood_deg=float(row["flood_deg"]),
            ebb_deg=float(row["ebb_deg"]),
            reference=row.get("reference", row["id"]),
            offsets=offsets,
        )
        stations.append(station)
    return tuple(stations)


def velocities_m_s(stations: tuple[CurrentStation, ...], time_s: float) -> Points:
    """Return the stream at each of some stations at one Unix second, (stations,)."""
    day, since_midnight_s = divmod(time_s, _DAY_S)
    step, since_step_s = divmod(since_midnight_s, _STEP_S)
    through_day_m_s = _velocities_through_day_m_s(stations, int(day))
    before_m_s = through_day_m_s[int(step)]
    after_m_s = through_day_m_s[int(step) + 1]
    return before_m_s + (after_m_s - before_m_s) * (since_step_s / _STEP_S)


@lru_cache(maxsize=128)
def _velocities_through_day_m_s(stations: tuple[CurrentStation, ...], day: int) -> Points:
    """Return the stream at each step of a Unix day and at its end, (steps + 1, stations)."""
    columns = []
    for station in stations:
        rates_kn = station.rates_kn(day)
        flood_m_s = rates_kn.clip(min=0) * velocity_toward(station.flood_deg, 1)
        ebb_m_s = -rates_kn.clip(max=0) * velocity_toward(station.ebb_deg, 1)
        columns.append(flood_m_s + ebb_m_s)
    return np.column_stack(columns).astype(np.complex64)


@lru_cache(maxsize=32)
def _equilibrium_tide_around(day: int) -> Points:
    """Return each constituent's wave through a Unix day and the two beside it, (constituents, steps)."""
    return equilibrium_tide(day * _DAY_S + _THREE_DAYS_S)


@lru_cache(maxsize=512)
def _harmonic_rates_kn(station_id: str, day: int) -> Floats:
    """Return a harmonic station's rate through a Unix day and the two beside it, (steps,)."""
    row = _harmonic_rows()[station_id]
    constants_kn = np.zeros(len(CONSTITUENTS), complex)
    for place, name in enumerate(CONSTITUENTS):
        if row[name]:
            amplitude_kn, phase_deg = row[name].split()
            constants_kn[place] = cmath.rect(float(amplitude_kn), -math.radians(float(phase_deg)))
    waves_kn = np.einsum("c,ct->t", constants_kn, _equilibrium_tide_around(day))
    return float(row["mean_kn"]) + waves_kn.real


def _offset_rates_kn(reference_kn: Floats, offsets: _Offsets) -> Floats:
    """Return a subordinate station's rates through the middle one of its reference's three days."""
    # Each event at the reference, a slack or a greatest stream, has its own delay. Other steps have none.
    is_flood = reference_kn > 0
    was_flood = np.roll(is_flood, 1)
    speed_kn = np.abs(reference_kn)
    is_peak = (speed_kn > np.roll(speed_kn, 1)) & (speed_kn >= np.roll(speed_kn, -1))
    delays_min = np.full(len(reference_kn), np.nan)
    delays_min[is_peak & is_flood] = offsets.flood_min
    delays_min[is_peak & ~is_flood] = offsets.ebb_min
    delays_min[is_flood & ~was_flood] = offsets.slack_before_flood_min
    delays_min[~is_flood & was_flood] = offsets.slack_before_ebb_min

    # In a short, weak tide the delays can put one event before the last. It then waits for that one.
    is_event = np.isfinite(delays_min)
    at_reference_s = _THREE_DAYS_S[is_event]
    here_s = np.maximum.accumulate(at_reference_s + 60 * delays_min[is_event])

    matching_s = np.interp(_THREE_DAYS_S[_MIDDLE_DAY], here_s, at_reference_s)
    rates_kn = np.interp(matching_s, _THREE_DAYS_S, reference_kn)
    return rates_kn * np.where(rates_kn > 0, offsets.flood_ratio, offsets.ebb_ratio)
