"""The saved record of a wind or a current as it was entered, and how a typed one is read."""

import math
import re
from datetime import datetime
from typing import Literal, Self

import numpy as np
from pydantic import Field, model_validator

from survsearch.arrays import Floats
from survsearch.drift.condition_series import ConditionSeries
from survsearch.drift.flows.flow import Flow, Sum
from survsearch.drift.flows.forecast import Forecast, ForecastCurrent, ForecastWind
from survsearch.drift.flows.readings import FASTEST_READING_KN, Reading, TypedCurrent, TypedWind, times_of
from survsearch.drift.flows.tidal_streams import DiamondStreams, NoaaStreams, TidalStreams
from survsearch.drift.flows.tide import Tide
from survsearch.drift.flows.usual_winds import UsualWinds
from survsearch.drift.tides.diamond import Diamond
from survsearch.errors import InputError
from survsearch.notation.directions import parse_flow
from survsearch.notation.numbers import plain
from survsearch.notation.positions import Position, format_bearing
from survsearch.notation.times import format_span, from_unix
from survsearch.notation.vocabulary import meaning
from survsearch.record import Name, Record, require_rising
from survsearch.sea.projection import M_S_PER_KN

Kind = Literal["wind", "current"]
KINDS: tuple[Kind, Kind] = ("wind", "current")
FASTEST_KN = {"wind": FASTEST_READING_KN, "current": 20}  # faster than this is refused
LIKELY_KN = {"wind": 80, "current": 6}  # faster than this is more often a slip than true
CONVENTION = {"wind": "from", "current": "toward"}  # what the direction of each is named for

TIDELESS_STEP_H = 12  # about one tidal period, so values this far apart cannot show the stream turning
TIDE_TWICE = (
    "The current's forecast or table may already hold the tide. If it does, the tidal stream that is added "
    "to it counts twice: take one of them away."
)

_EXAMPLES = {"wind": "225/15", "current": "040/0.5"}
_WORDS_FOR_NONE = ("0", "NONE", "NIL")
_WORDS_FOR_UNKNOWN = ("", "?", "UNKNOWN", "NOT KNOWN")
# A short or decimal number, and then three figures with a leading zero, as a bearing is written: "15/045".
_SPEED_THEN_BEARING = re.compile(r"(\d\d?|\d*[.,]\d+)[/ ]0\d\d")


class Forcing(Record):
    """A wind or a current as it was entered: typed readings or a forecast, and perhaps a tide on top.

    A wind that is not known has neither. It cannot be drifted in until `unknown_wind` has given it `usual`.
    """

    kind: Kind
    readings: tuple[Reading, ...] = ()
    forecast: Forecast | None = None
    usual: UsualWinds | None = None  # what stands in for a wind that is not known
    # A current has at most one tidal stream: a typed sine wave, a chart's diamonds, or NOAA's stations.
    tide: Tide | None = None
    diamonds: tuple[Diamond, ...] = Field((), max_length=100)
    noaa_stations: tuple[Name, ...] = Field((), max_length=10)  # those at the start; any means all are used
    # When the planner wants NOAA's stations. `operations.tide_edits` looks for them before a drift.
    noaa: Literal["if_unknown", "always", "never"] = "if_unknown"
    conditions: tuple[ConditionSeries, ...] = ()  # what else its files held, the newest last
    hold_beyond: bool = False  # the planner chose to use the nearest value where there is none
    notes: tuple[str, ...] = ()  # what its file's reader skipped or assumed
    doubts: tuple[str, ...] = ()  # why its file may be unfit

    @model_validator(mode="after")
    def _require_one_source(self) -> Self:
        if self.kind == "wind" and self.is_unknown:
            return self
        if self.usual:
            raise ValueError("only a wind that is not known can have usual winds")
        if bool(self.readings) == bool(self.forecast):
            raise ValueError(f"the {self.kind} needs either readings or a forecast")
        if len(self.readings) > 1:
            if not all(reading.time for reading in self.readings):
                raise ValueError(f"every row of the {self.kind} table needs a time")
            require_rising(self.times_s(), f"the {self.kind} table's times")
        return self

    @model_validator(mode="after")
    def _require_one_usable_tide(self) -> Self:
        tides = [tide for tide in (self.tide, self.diamonds, self.noaa_stations) if tide]
        if len(tides) > 1:
            raise ValueError("a current can have only one kind of tidal stream")
        for diamond in self.diamonds:
            diamond.require_high_waters(None)
        return self

    @property
    def has_tide(self) -> bool:
        """Say whether a tidal stream of any kind is added to it."""
        return bool(self.tide or self.diamonds or self.noaa_stations)

    @property
    def asks_for_tide(self) -> bool:
        """Say whether the planner added a tidal stream, even if NOAA's stations are still to be found."""
        return self.has_tide or self.noaa == "always"

    def with_tide_of(self, other: "Forcing") -> Self:
        """Return it with another's tidal stream, of whichever kind, in place of its own."""
        return self.changed(
            tide=other.tide, diamonds=other.diamonds, noaa_stations=other.noaa_stations, noaa=other.noaa
        )

    def is_known_at(self, position: Position) -> bool:
        """Say whether anything is known of it at a position. A tidal stream alone does not reach far."""
        if self.tide or not self.is_unknown:
            return True
        streams = self._tidal_streams()
        return streams is not None and bool(streams.blend.gauges_at(position))

    def high_water_shortfalls(self, start: datetime, end: datetime) -> list[str]:
        """Return a warning for each port of its diamonds whose high waters do not cover a span."""
        warnings = [diamond.port.shortfall(start, end) for diamond in self.diamonds]
        return list(dict.fromkeys(filter(None, warnings)))

    def _tidal_streams(self) -> TidalStreams | None:
        if self.diamonds:
            return DiamondStreams(self.diamonds)
        if self.noaa_stations:
            return NoaaStreams()
        return None

    def flow(self) -> Flow:
        """Build the flow that was entered, to be sampled at any time and place."""
        tide = self.tide or self._tidal_streams()
        if tide:
            return Sum(self._flow_without_tide(), tide)
        return self._flow_without_tide()

    def _flow_without_tide(self) -> Flow:
        if self.kind == "wind" and self.is_unknown:
            return self._usual_winds()
        if self.forecast and self.kind == "wind":
            return ForecastWind(self.forecast)
        if self.forecast:
            return ForecastCurrent(self.forecast)
        if self.kind == "wind":
            return TypedWind(self.readings)
        return TypedCurrent(self.readings)

    def _usual_winds(self) -> UsualWinds:
        if self.usual is None:
            raise InputError("the wind is not known, and the case has no usual winds to stand in for it")
        return self.usual

    @property
    def is_unknown(self) -> bool:
        """Say whether nobody knows it. No sea is still, so a current of nothing means that too."""
        if self.kind == "wind":
            return not self.readings and not self.forecast
        return len(self.readings) == 1 and not self.readings[0].speed_kn

    @property
    def cautions(self) -> tuple[str, ...]:
        """Return the reasons to check it: its file's doubts, a tide counted twice, and an unlikely speed."""
        doubts = self.doubts
        if self.has_tide and self.may_hold_tide:
            doubts = (*doubts, TIDE_TWICE)
        fastest_kn = max((reading.speed_kn for reading in self.readings), default=0)
        if fastest_kn <= LIKELY_KN[self.kind]:
            return doubts
        too_fast = (
            f"A {self.kind} of {fastest_kn:.0f} knots is unlikely: "
            "check its unit, and that the direction comes first."
        )
        return *doubts, too_fast

    @property
    def may_hold_tide(self) -> bool:
        """Say whether it is a table or a forecast whose values are close enough in time to show a tide."""
        steps_s = np.diff(self.times_s())
        return len(steps_s) > 0 and bool(np.median(steps_s) < TIDELESS_STEP_H * 3600)

    @property
    def all_notes(self) -> tuple[str, ...]:
        """Return its reader's notes, and then its cautions."""
        return *self.notes, *self.cautions

    def times_s(self) -> Floats:
        """Return the Unix seconds at which it has values. A constant has none."""
        if self.forecast:
            return self.forecast.time_s
        return times_of(self.readings)

    def reading_at(self, moment: datetime, latitude: float, longitude: float) -> Reading:
        """Return the direction and the speed at one time and place, as a planner would write them."""
        sampled = self.flow().sample(moment.timestamp(), np.array([latitude]), np.array([longitude]))
        velocity = complex(np.asarray(sampled).mean())
        speed_kn = round(abs(velocity) / M_S_PER_KN, 1)

        if self.kind == "wind":
            velocity = -velocity  # a wind is named for where it comes from
        direction_deg = math.degrees(math.atan2(velocity.real, velocity.imag)) % 360
        return Reading(direction_deg=direction_deg, speed_kn=min(speed_kn, FASTEST_READING_KN))

    def speeds_kn(self, times_s: Floats, position: Position) -> Floats:
        """Return a wind's speed at one place, at each of some Unix seconds, (times,)."""
        if self.is_unknown:
            return self._usual_winds().speeds_kn(times_s)
        if self.forecast:
            return self._forecast_speeds_kn(times_s, position)
        if len(self.readings) == 1:
            return np.full(len(times_s), self.readings[0].speed_kn)
        return np.interp(times_s, self.times_s(), [reading.speed_kn for reading in self.readings])

    def _forecast_speeds_kn(self, times_s: Floats, position: Position) -> Floats:
        """Read the forecast at those of its own times that span `times_s`, and interpolate between them."""
        own_times_s = self.times_s()
        first, last = np.searchsorted(own_times_s, [times_s.min(), times_s.max()])
        spanning_s = own_times_s[max(first - 1, 0) : last + 1]
        speeds_kn = [self.reading_at(from_unix(time_s), *position).speed_kn for time_s in spanning_s]
        return np.interp(times_s, spanning_s, speeds_kn)

    def __str__(self) -> str:
        words = self._source_in_words()
        if self.tide:
            flood = format_bearing(self.tide.flood_toward_deg)
            words += f", with a tidal stream of {self.tide.peak_kn:g} kn flooding {flood}"
        streams = self._streams_in_words()
        if streams and self.is_unknown:
            return f"only {streams}"
        if streams:
            return f"{words}, with {streams}"
        return words

    def _streams_in_words(self) -> str:
        """Name its diamonds or NOAA's stations, or say nothing if it has neither."""
        if self.noaa_stations:
            return f"the tidal stream from NOAA's stations, at first {'; '.join(self.noaa_stations)}"
        if self.diamonds:
            names = ", ".join(f"{diamond.name} (HW {diamond.port.name})" for diamond in self.diamonds)
            return f"the tidal stream from diamond {names}"
        return ""

    def _source_in_words(self) -> str:
        """Give a constant's value, or name a table or a forecast with the hours that it covers."""
        times_s = self.times_s()
        if not len(times_s):
            if self.usual:
                return f"not known, usually about {self.usual.speed_kn:.0f} kn here in this month"
            if self.is_unknown:
                return "not known"
            return f"{CONVENTION[self.kind]} {self.readings[0]}"

        span = format_span(from_unix(times_s[0]), from_unix(times_s[-1]))
        if self.forecast:
            return f"{self.forecast.source}, {span}"
        return f"table of {len(times_s)} rows, {span}"


def parse_constant(text: str, kind: Kind) -> Forcing:
    """Read a wind or a current that holds throughout. A wind may be "unknown", but may not be blank."""
    tidy = plain(text).upper()
    if kind == "wind" and tidy and tidy in _WORDS_FOR_UNKNOWN:
        return Forcing(kind=kind)
    forcing = Forcing(kind=kind, readings=(parse_reading(text, kind),))
    is_typed_as_still = forcing.is_unknown and tidy not in _WORDS_FOR_UNKNOWN
    if is_typed_as_still:
        return forcing.changed(noaa="never")
    return forcing


def parse_reading(text: str, kind: Kind, bare_unit: str = "knots") -> Reading:
    """Read a wind or a current such as "225T/35KTS", "SW 12 m/s" or "calm".

    A current may also be "unknown" or blank, which gives a current of nothing.

    bare_unit: the unit of a speed that names none.
    """
    tidy = plain(text).upper()
    if _means_no_flow(tidy, kind):
        return Reading(direction_deg=0, speed_kn=0)
    try:
        return _parse_direction_and_speed(tidy, kind, bare_unit)
    except InputError as error:
        raise InputError(f"{kind} '{text:.40}': {error}") from None


def _means_no_flow(tidy: str, kind: Kind) -> bool:
    """Say whether the text, in capitals, is a word for a calm or for a current that is not known."""
    if kind == "current" and tidy in _WORDS_FOR_UNKNOWN:
        return True
    if tidy in _WORDS_FOR_NONE:
        return True
    return tidy[:1].isalpha() and meaning(tidy, "cell") == "calm"


def _parse_direction_and_speed(tidy: str, kind: Kind, bare_unit: str) -> Reading:
    """Read text in capitals. A wind that says "toward", or a current that says "from", is turned round."""
    example = _EXAMPLES[kind]
    direction_deg, speed_kn, stated_convention = parse_flow(tidy, FASTEST_KN[kind], example, bare_unit)

    # An unlikely speed is let through here, because it gets a caution of its own.
    if _SPEED_THEN_BEARING.fullmatch(tidy) and speed_kn <= LIKELY_KN[kind]:
        raise InputError(f"the speed seems to come first: write the direction first, like {example}")

    if stated_convention and stated_convention != CONVENTION[kind]:
        direction_deg = (direction_deg + 180) % 360
    return Reading(direction_deg=direction_deg, speed_kn=speed_kn)
