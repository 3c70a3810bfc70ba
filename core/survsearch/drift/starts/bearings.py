"""A start where a radio call came from, by its bearings from one or more stations."""

from collections.abc import Sequence
from typing import Literal, Self

import numpy as np
from pydantic import Field, model_validator

from survsearch.arrays import Floats, Points
from survsearch.drift.starts.bearing_fix import (
    Beam,
    agree_poorly,
    fix_of,
    why_lines_miss,
    widest_crossing_deg,
)
from survsearch.drift.starts.sectors import SightedStart, datum_of
from survsearch.drift.starts.start import Sketch
from survsearch.errors import InputError
from survsearch.notation.positions import format_bearing, format_position
from survsearch.notation.sightings import (
    GREATEST_RANGE_NM,
    LARGEST_SIGMA_DEG,
    LEAST_SIGMA_DEG,
    vhf_horizon_nm,
)
from survsearch.record import Bearing, Latitude, Longitude, Record
from survsearch.sea.projection import projection_at

USUAL_SIGMA_DEG = 2.0  # as in SAROPS
# An aerial on a high hill. It is an assumption, on the long side, as a short range shuts out the truth.
_USUAL_AERIAL_FT = 1000
USUAL_RANGE_NM = vhf_horizon_nm(_USUAL_AERIAL_FT)

# SAROPS refuses a fix that is worse than either of these. Here it is used, with a warning.
_FINEST_CROSSING_DEG = 5
_LARGEST_AREA_NM2 = 3000

_MOST_STATIONS = 8  # an assumption, which keeps the form quick
_OUTLINED_SIGMAS = 2  # a lone bearing is drawn this far to each side, which holds 95 % of it


class RadioBearing(Record):
    """One station's bearing of a call."""

    station: tuple[Latitude, Longitude]
    bearing_deg: Bearing  # true, from the station
    # Each of these is None if nobody gave it.
    sigma_deg: float | None = Field(None, ge=LEAST_SIGMA_DEG, le=LARGEST_SIGMA_DEG)
    range_nm: tuple[float, float] | None = None  # the least and the greatest

    @model_validator(mode="after")
    def _require_ranges_in_order(self) -> Self:
        if not 0 <= self.beam.least_nm < self.beam.greatest_nm <= GREATEST_RANGE_NM:
            raise ValueError(f"the least range must be under the greatest, from 0 to {GREATEST_RANGE_NM} NM")
        return self

    @property
    def beam(self) -> Beam:
        """Return the bearing with the usual error and range in place of any that were not given."""
        least_nm, greatest_nm = self.range_nm or (0, USUAL_RANGE_NM)
        return Beam(self.station, self.bearing_deg, self.sigma_deg or USUAL_SIGMA_DEG, least_nm, greatest_nm)

    def __str__(self) -> str:
        beam = self.beam
        assumed = "" if self.range_nm else "an assumed "
        return (
            f"{format_bearing(self.bearing_deg)} from {format_position(*self.station)} "
            f"(error {beam.sigma_deg:g}°, at {assumed}{beam.least_nm:g} to {beam.greatest_nm:g} NM)"
        )


class BearingsStart(SightedStart):
    """The drift began where a call came from. Make one with `taken`, which finds its point and its error."""

    kind: Literal["bearings"] = "bearings"
    bearings: tuple[RadioBearing, ...] = Field(min_length=1, max_length=_MOST_STATIONS)

    @classmethod
    def taken(cls, bearings: Sequence[RadioBearing], **fields: object) -> Self:
        """Make the start from its bearings. `fields` are those of any start, such as its time."""
        if not 1 <= len(bearings) <= _MOST_STATIONS:
            raise InputError(f"give the bearings from 1 to {_MOST_STATIONS} stations")
        datum = datum_of(fix_of(tuple(bearing.beam for bearing in bearings)).draw)
        return cls(bearings=bearings, points=(datum.position,), error_nm=datum.error_nm, **fields)

    @model_validator(mode="after")
    def _require_bearings_to_meet(self) -> Self:
        fix_of(self._beams)
        return self

    @property
    def _beams(self) -> tuple[Beam, ...]:
        return tuple(bearing.beam for bearing in self.bearings)

    def _draw_places_nm(self, points_nm: Points, share_of_window: Floats, rng: np.random.Generator) -> Points:
        """Draw from the product of the bearings' likelihoods."""
        latitude, longitude = fix_of(self._beams).draw(len(share_of_window), rng)
        return projection_at(*self.points[0]).flatten(latitude, longitude)

    def sketch(self) -> Sketch:
        """Return the area that holds 95 %, with each station as a cross on its line of bearing."""
        beams = self._beams
        if len(beams) == 1:
            outline = beams[0].sector(_OUTLINED_SIGMAS).outline()
        else:
            outline = fix_of(beams).outline()
        lines = [beam.sector().sight_line() for beam in beams]
        return Sketch([outline], lines, crosses=[beam.station for beam in beams])

    def advice(self) -> Sequence[str]:
        """Say what makes the fix weak, if anything does, and what would mend it."""
        sentences = []
        weakness = self._weakness()
        if weakness:
            sentences.append(weakness)
        if len(self.bearings) > 2 and agree_poorly(self._beams):
            sentences.append("The bearings agree poorly. Check each, or widen the error of a doubtful one.")

        area_nm2 = fix_of(self._beams).area_nm2()
        if area_nm2 > _LARGEST_AREA_NM2:
            sentences.append(
                f"The bearings leave {round(area_nm2, -2):,.0f} NM² to search (95 %), which is over "
                f"{_LARGEST_AREA_NM2:,}. Ask for another bearing, or narrow the ranges by who heard the call."
            )
        return sentences

    def _weakness(self) -> str | None:
        """Say why the lines give no sharp crossing, if they do not."""
        beams = self._beams
        if len(beams) == 1:
            if self.bearings[0].range_nm:
                return None
            return (
                f"One bearing gives no range, so the VHF horizon is assumed, {USUAL_RANGE_NM:g} NM. "
                "Give the station's own range, or a second bearing."
            )

        crossing_deg = widest_crossing_deg(beams)
        if crossing_deg < _FINEST_CROSSING_DEG:
            return (
                f"The bearings cross too finely to give a range: at {crossing_deg:.1f}°, which is under "
                f"{_FINEST_CROSSING_DEG}°. Ask for a bearing from a station off to one side."
            )
        cause = why_lines_miss(beams, 0, 1)
        if cause and len(beams) == 2:
            return f"The bearings do not meet, except within their errors: {cause}."
        return None

    def place_in_words(self) -> str:
        bearings = " and ".join(str(bearing) for bearing in self.bearings)
        return f"a radio call bearing {bearings}, which puts it near {self._points_in_words()}"
