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
from survsearch.notation.directions import parse_flow
from survsearch.notation.numbers import plain
from survsearch.notation.positions import Position, format_bearing
from survsearch.notation.times import format_span, from_unix
from survsearch.notation.vocabulary import meaning
from survsearch.record import Bearing, Moment, Name, Packed, Record, UnixSeconds, require_rising
from survsearch.sea.projection import M_S_PER_KN, wrap_longitude

Kind = Literal["wind", "current"]
KINDS: tuple[Kind, Kind] = ("wind", "current")
FASTEST_KN = {"wind": 150, "current": 20}
LIKELY_KN = {"wind": 80, "current": 6}  # faster than this is more often a slip than true
CONVENTION = {"wind": "from", "current": "toward"}
TIDAL_PERIOD_H = 12.42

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

    def sample(
        self, time_s: float, latitude: Floats, longitude: Floats, *, keep_speed: bool = False
    ) -> tuple[Points, Bools]:
        """Velocity, linear in time and space and held beyond the edges; and whether each point is covered.
        With `keep_speed`, one that turns between two times does not slacken on the way."""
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
        if keep_speed and blend:
            ends = (
                np.hypot(self.east_m_s[t, rows], self.north_m_s[t, rows]).ravel() for t in (earlier, later)
            )
            field *= ((1 - blend) * next(ends) + blend * next(ends)) / np.maximum(np.abs(field), 1e-9)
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
    notes: tuple[str, ...] = ()  # what its file's reader skipped or assumed
    doubts: tuple[str, ...] = ()  # why its file may be unfit

    @model_validator(mode="after")
    def _one_source(self) -> Self:
        if bool(self.readings) == bool(self.forecast):
            raise ValueError(f"the {self.kind} needs either readings or a forecast")
        if len(self.readings) > 1:
            if not all(reading.time for reading in self.readings):
                raise ValueError(f"every row of the {self.kind} table needs a time")
            require_rising(self.times_s(), f"the {self.kind} table's times")
        return self

    @property
    def is_unknown(self) -> bool:
        """No sea is still, so a current of nothing only says that nobody knows it."""
        return self.kind == "current" and len(self.readings) == 1 and not self.readings[0].speed_kn

    @property
    def cautions(self) -> tuple[str, ...]:
        fastest_kn = max((reading.speed_kn for reading in self.readings), default=0)
        if fastest_kn <= LIKELY_KN[self.kind]:
            return self.doubts
        doubt = "check its unit, and that the direction comes first"
        return *self.doubts, f"A {self.kind} of {fastest_kn:.0f} knots is unlikely: {doubt}."

    @property
    def all_notes(self) -> tuple[str, ...]:
        return *self.notes, *self.cautions

    def times_s(self) -> Floats:
        """When there is data; empty for a constant."""
        if self.forecast:
            return self.forecast.time_s
        return np.array([reading.time.timestamp() for reading in self.readings if reading.time])

    def sample(self, time_s: float, latitude: Floats, longitude: Floats) -> complex | Points:
        """One velocity for all the points, or one for each."""
        velocity: complex | Points
        if self.forecast:
            velocity = self.forecast.sample(time_s, latitude, longitude, keep_speed=self.kind == "wind")[0]
        else:
            velocity = self._from_readings(time_s)
        if self.tide:
            phase = 2 * math.pi * (time_s - self.tide.peak_flood.timestamp()) / (TIDAL_PERIOD_H * 3600)
            velocity = velocity + math.cos(phase) * _toward(self.tide.flood_toward_deg, self.tide.peak_kn)
        return velocity

    def _from_readings(self, time_s: float) -> complex:
        """A wind veers or backs at its own speed. A current slackens as it turns, as a tidal stream does."""
        earlier = later = self.readings[0]
        blend = 0.0
        if len(self.readings) > 1:
            place = float(np.interp(time_s, self.times_s(), np.arange(len(self.readings))))
            earlier, later, blend = (
                self.readings[math.floor(place)],
                self.readings[math.ceil(place)],
                place % 1,
            )
        if self.kind == "current":
            first, last = (_toward(end.direction_deg, end.speed_kn) for end in (earlier, later))
            return first + blend * (last - first)
        # A calm has no direction to turn from or to.
        from_deg = earlier.direction_deg if earlier.speed_kn else later.direction_deg
        turn_deg = 180 - (from_deg - later.direction_deg + 180) % 360 if later.speed_kn else 0
        return -_toward(
            from_deg + blend * turn_deg, earlier.speed_kn + blend * (later.speed_kn - earlier.speed_kn)
        )

    def speeds_kn(self, times_s: Floats, position: Position) -> Floats:
        """A wind's, at one place."""
        known_s = self.times_s()
        if not self.forecast:
            speeds_kn = [reading.speed_kn for reading in self.readings]
            return np.interp(times_s, known_s if len(known_s) else [0], speeds_kn)
        first, last = np.searchsorted(known_s, [times_s.min(), times_s.max()])
        known_s = known_s[max(first - 1, 0) : last + 1]
        return np.interp(
            times_s, known_s, [self.reading_at(from_unix(t), *position).speed_kn for t in known_s]
        )

    def reading_at(self, moment: datetime, latitude: float, longitude: float) -> Reading:
        sampled = self.sample(moment.timestamp(), np.array([latitude]), np.array([longitude]))
        velocity = complex(np.asarray(sampled).mean())
        named = -velocity if self.kind == "wind" else velocity
        direction_deg = math.degrees(math.atan2(named.real, named.imag)) % 360
        return Reading(direction_deg=direction_deg, speed_kn=min(round(abs(velocity) / M_S_PER_KN, 1), 150))

    def __str__(self) -> str:
        times_s = self.times_s()
        if len(times_s):
            source = self.forecast.source if self.forecast else f"table of {len(times_s)} rows"
            text = f"{source}, {format_span(from_unix(times_s[0]), from_unix(times_s[-1]))}"
        elif self.is_unknown:
            text = "not known"
        else:
            text = f"{'from' if self.kind == 'wind' else 'toward'} {self.readings[0]}"
        if self.tide:
            flood = format_bearing(self.tide.flood_toward_deg)
            text += f", with a tidal stream of {self.tide.peak_kn:g} kn flooding {flood}"
        return text


def _toward(direction_deg: float, speed_kn: float) -> complex:
    angle = math.radians(direction_deg)
    return speed_kn * M_S_PER_KN * complex(math.sin(angle), math.cos(angle))


def parse_reading(text: str, kind: Kind) -> Reading:
    """225T/35KTS, SW 12 m/s, or "calm". A current may be "unknown", or blank."""
    tidy = plain(text).upper()
    is_unknown = kind == "current" and tidy in ("", "?", "UNKNOWN", "NOT KNOWN")
    if is_unknown or tidy in ("0", "NONE", "NIL") or (tidy[:1].isalpha() and meaning(tidy, "cell") == "calm"):
        return Reading(direction_deg=0, speed_kn=0)
    example = "225/15" if kind == "wind" else "040/0.5"
    try:
        direction_deg, speed_kn, convention = parse_flow(tidy, FASTEST_KN[kind], example)
        if re.fullmatch(r"(\d\d?|\d*[.,]\d+)[/ ]0\d\d", tidy) and speed_kn <= LIKELY_KN[kind]:
            raise InputError(f"the speed seems to come first: write the direction first, like {example}")
        if convention and convention != CONVENTION[kind]:
            direction_deg = (direction_deg + 180) % 360
        return Reading(direction_deg=direction_deg, speed_kn=speed_kn)
    except InputError as error:
        raise InputError(f"{kind} '{text:.40}': {error}") from None
