"""Wind and current. A velocity is complex: east + i·north, in m/s."""

import math
import re
from datetime import datetime
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from survsearch import limits
from survsearch.arrays import Bools, Floats, Points
from survsearch.errors import InputError
from survsearch.notation.numbers import parse_number, plain
from survsearch.notation.positions import format_bearing
from survsearch.notation.times import format_span, from_unix
from survsearch.record import Bearing, Moment, Name, Packed, Record, UnixSeconds, require_rising
from survsearch.sea.projection import M_S_PER_KN, wrap_longitude

Kind = Literal["wind", "current"]
FASTEST_KN = {"wind": 150, "current": 20}
TIDAL_PERIOD_H = 12.42

_COMPASS = ("N", "NNE", "NE", "ENE", "E", "ESE", "SE", "SSE",
            "S", "SSW", "SW", "WSW", "W", "WNW", "NW", "NNW")  # fmt: skip
_Sample = tuple[complex | Points, Literal[True] | Bools]
_Axis = Annotated[np.ndarray, Packed("<f8", least=-360, most=360)]
_Component = Annotated[np.ndarray, Packed("<f4", 3, -150, 150, limits.MAX_PATH_STEPS)]


class Reading(Record):
    """Wind is named for where it comes from, current for where it sets."""

    direction_deg: Bearing
    speed_kn: float = Field(ge=0, le=150)
    time: Moment | None = None  # None when it is the only reading, and holds throughout

    def __str__(self) -> str:
        return f"{format_bearing(self.direction_deg)}/{self.speed_kn:g}KTS"


class Tide(Record):
    """A stream that floods and ebbs along one line."""

    flood_toward_deg: Bearing
    peak_kn: float = Field(ge=0, le=20)
    peak_flood: Moment


class Forecast(Record):
    """The part of a forecast file that an incident needs, turned to east and north."""

    source: Name
    time_s: UnixSeconds
    latitude: _Axis
    longitude: _Axis  # continuous, so it may run past ±180
    east_m_s: _Component  # (times, latitudes, longitudes); gaps hold the nearest value
    north_m_s: _Component
    covered: Annotated[np.ndarray, Packed("|b1", 2, most=1, max_items=limits.MAX_PATH_STEPS)]

    @model_validator(mode="after")
    def _fits(self) -> Self:
        for axis in ("time_s", "latitude", "longitude"):
            require_rising(getattr(self, axis), axis)
        shape = (len(self.time_s), len(self.latitude), len(self.longitude))
        shapes = {self.east_m_s.shape, self.north_m_s.shape, (shape[0], *self.covered.shape)}
        if shapes != {shape} or min(shape[1:]) < 2:
            raise ValueError("the forecast's arrays do not match its axes")
        return self

    def sample(self, time_s: float, latitude: Floats, longitude: Floats) -> tuple[Points, Bools]:
        """Velocity, linear in time and space and held beyond the edges; and whether each point is covered."""
        place = float(np.interp(time_s, self.time_s, np.arange(len(self.time_s))))
        earlier, later, blend = math.floor(place), math.ceil(place), place % 1
        longitude = wrap_longitude(longitude, self.longitude[len(self.longitude) // 2])
        n_rows, n_columns = self.covered.shape
        y = np.interp(latitude, self.latitude, np.arange(n_rows))
        x = np.interp(longitude, self.longitude, np.arange(n_columns))
        row, column = np.minimum(y.astype(np.intp), n_rows - 2), np.minimum(x.astype(np.intp), n_columns - 2)
        south_west = row * n_columns + column
        # Blend in time only the rows that the points are in.
        rows = slice(row.min(), row.max() + 2)
        east = (1 - blend) * self.east_m_s[earlier, rows] + blend * self.east_m_s[later, rows]
        north = (1 - blend) * self.north_m_s[earlier, rows] + blend * self.north_m_s[later, rows]
        field, corner = (east + 1j * north).ravel(), south_west - rows.start * n_columns
        across, up = (x - column).astype(np.float32), (y - row).astype(np.float32)
        low = field[corner] + across * (field[corner + 1] - field[corner])
        above = corner + n_columns
        high = field[above] + across * (field[above + 1] - field[above])
        inside = (latitude >= self.latitude[0]) & (latitude <= self.latitude[-1])
        inside &= (longitude >= self.longitude[0]) & (longitude <= self.longitude[-1])
        return low + up * (high - low), inside & self.covered.take(south_west)


class Forcing(Record):
    """Typed readings or a forecast, and perhaps a tidal stream on top."""

    kind: Kind
    readings: tuple[Reading, ...] = ()
    forecast: Forecast | None = None
    tide: Tide | None = None
    hold_beyond: bool = False  # the planner chose to use the nearest value where there is none

    @model_validator(mode="after")
    def _one_source(self) -> Self:
        if bool(self.readings) == bool(self.forecast):
            raise ValueError(f"the {self.kind} needs either readings or a forecast")
        if len(self.readings) > 1:
            if not all(reading.time for reading in self.readings):
                raise ValueError(f"every row of the {self.kind} table needs a time")
            require_rising(self.times_s(), f"the {self.kind} table's times")
        return self

    def times_s(self) -> Floats:
        """When there is data; empty for a constant."""
        if self.forecast:
            return self.forecast.time_s
        return np.array([reading.time.timestamp() for reading in self.readings if reading.time])

    def sample(self, time_s: float, latitude: Floats, longitude: Floats) -> _Sample:
        """Velocity and coverage: each one value for all the points, or one for each."""
        velocity, covered = self._without_tide(time_s, latitude, longitude)
        if self.tide:
            phase = 2 * math.pi * (time_s - self.tide.peak_flood.timestamp()) / (TIDAL_PERIOD_H * 3600)
            velocity = velocity + math.cos(phase) * _toward(self.tide.flood_toward_deg, self.tide.peak_kn)
        return velocity, covered

    def _without_tide(self, time_s: float, latitude: Floats, longitude: Floats) -> _Sample:
        if self.forecast:
            return self.forecast.sample(time_s, latitude, longitude)
        sign = -1 if self.kind == "wind" else 1
        vectors = [sign * _toward(reading.direction_deg, reading.speed_kn) for reading in self.readings]
        return vectors[0] if len(vectors) == 1 else complex(np.interp(time_s, self.times_s(), vectors)), True

    def reading_at(self, moment: datetime, latitude: float, longitude: float) -> Reading:
        sampled, _ = self.sample(moment.timestamp(), np.array([latitude]), np.array([longitude]))
        velocity = complex(np.asarray(sampled).mean())
        named = -velocity if self.kind == "wind" else velocity
        direction_deg = math.degrees(math.atan2(named.real, named.imag)) % 360
        return Reading(direction_deg=direction_deg, speed_kn=min(round(abs(velocity) / M_S_PER_KN, 1), 150))

    def fastest_kn(self) -> float:
        tide_kn = self.tide.peak_kn if self.tide else 0.0
        if self.forecast:
            fastest_m_s = float(np.hypot(self.forecast.east_m_s, self.forecast.north_m_s).max())
            return tide_kn + fastest_m_s / M_S_PER_KN
        return tide_kn + max(reading.speed_kn for reading in self.readings)

    def __str__(self) -> str:
        times_s = self.times_s()
        if len(times_s):
            source = self.forecast.source if self.forecast else f"table of {len(times_s)} rows"
            text = f"{source}, {format_span(from_unix(times_s[0]), from_unix(times_s[-1]))}"
        else:
            text = f"{'from' if self.kind == 'wind' else 'toward'} {self.readings[0]}"
        if self.tide:
            flood = format_bearing(self.tide.flood_toward_deg)
            text += f", with a tidal stream of {self.tide.peak_kn:g} kn flooding {flood}"
        return text


def _toward(direction_deg: float, speed_kn: float) -> complex:
    angle = math.radians(direction_deg)
    return speed_kn * M_S_PER_KN * complex(math.sin(angle), math.cos(angle))


def parse_direction(text: str) -> float:
    """Degrees true, or a point of the compass."""
    text = plain(text).upper()
    if text in _COMPASS:
        return 22.5 * _COMPASS.index(text)
    return parse_number(re.sub(r"\s*°?\s*T?$", "", text), 0, 360)


def parse_reading(text: str, kind: Kind) -> Reading:
    """225T/35KTS, 225/35, SW 35, or "calm"."""
    tidy = plain(text).upper()
    if tidy in ("0", "CALM", "NONE", "NIL"):
        return Reading(direction_deg=0, speed_kn=0)
    match = re.fullmatch(r"([^/@ ]+(?: ?T)?)\s*[/@ ]\s*([\d.,]+)\s*(?:KTS?|KN|KNOTS?)?", tidy)
    try:
        if not match:
            raise InputError("write the direction in degrees true and the speed in knots, like 225/15")
        direction_deg, speed_kn = parse_direction(match[1]), parse_number(match[2], 0, FASTEST_KN[kind])
        return Reading(direction_deg=direction_deg, speed_kn=speed_kn)
    except InputError as error:
        raise InputError(f"{kind} '{text:.40}': {error}") from None
