"""A start where a flare was seen to rise.

Each observer gives a sector of a ring: a bearing with its error, and the ranges that the flare's angle
allows. As in SAROPS, no part of the sector is more likely than another. With several observers, the start
is where all their sectors overlap.
"""

from collections.abc import Sequence
from datetime import datetime
from functools import lru_cache
from typing import TYPE_CHECKING, Literal, NamedTuple, Self

import numpy as np
from pydantic import Field, model_validator

from survsearch.arrays import Floats, Points
from survsearch.drift.starts.flare_range import FLARE_NAMES, FlareKind, Span, flare_ranges_nm, seen_to_nm
from survsearch.drift.starts.sectors import (
    Sector,
    SightedStart,
    corners_of,
    datum_of,
    outlines_of,
    overlap_of,
)
from survsearch.drift.starts.start import Sketch
from survsearch.errors import InputError
from survsearch.notation.positions import Position, format_bearing, format_position
from survsearch.notation.sightings import STEEPEST_DEG
from survsearch.notation.times import HOUR, format_day
from survsearch.record import Bearing, Latitude, Longitude, Name, Record
from survsearch.sea.daylight import light_spans
from survsearch.sea.projection import Projection, projection_at

if TYPE_CHECKING:
    from shapely import Geometry

# How far to either side a bearing may be out, by how it was taken. Both are assumptions.
BEARING_ERROR_DEG = {"compass": 5, "clock": 15}
USUAL_EYE_FT = 10.0  # an assumption: someone standing on a beach or in a small boat
USUAL_VISIBILITY_NM = 10.0  # as for a case's conditions
HIGHEST_EYE_FT = 10_000
MOST_OBSERVERS = 2

_LEAST_OVERLAP_NM2 = 1e-6  # sectors that share less only touch
_DAWN_WITHIN = 24 * HOUR  # with none by then, it is the polar night


class Observer(Record):
    """One person's report of a flare."""

    position: tuple[Latitude, Longitude]
    eye_ft: float = Field(USUAL_EYE_FT, ge=0, le=HIGHEST_EYE_FT)  # above the sea
    bearing_deg: Bearing  # true
    taken_by: Literal["compass", "clock"] = "compass"  # "clock" is by eye, as in "at two o'clock"
    # The flare's angle above the sea horizon at its peak.
    low_deg: float = Field(ge=-STEEPEST_DEG, le=STEEPEST_DEG)
    high_deg: float = Field(ge=-STEEPEST_DEG, le=STEEPEST_DEG)
    defaults: tuple[Name, ...] = ()

    @model_validator(mode="after")
    def _require_angles_in_order(self) -> Self:
        if self.high_deg < self.low_deg:
            raise ValueError("the lower angle must come first")
        return self

    def sector(self, kind: FlareKind, visibility_nm: float) -> Sector:
        """Return where this report puts the flare, or raise `InputError` if it cannot be right."""
        ranges_nm = flare_ranges_nm(self.eye_ft, Span(self.low_deg, self.high_deg), kind, visibility_nm)
        half_width_deg = BEARING_ERROR_DEG[self.taken_by]
        return Sector(self.position, self.bearing_deg, half_width_deg, ranges_nm.least, ranges_nm.most)


class _Ground(NamedTuple):
    """Where a flare may have risen: the overlap of the observers' sectors, on an equal-area chart."""

    sectors: Sequence[Sector]
    chart: Projection
    overlap: "Geometry"

    def draw(self, count: int, rng: np.random.Generator) -> tuple[Floats, Floats]:
        """Draw latitudes and longitudes by rejection sampling, from the least rectangle round the overlap."""
        import shapely

        corner, next_corner, _, last_corner, _ = corners_of(shapely.oriented_envelope(self.overlap))
        places_nm = np.empty(0, complex)
        while len(places_nm) < count:
            along_nm = rng.random(count) * (next_corner - corner)
            across_nm = rng.random(count) * (last_corner - corner)
            trials_nm = corner + along_nm + across_nm
            is_inside = shapely.contains_xy(self.overlap, trials_nm.real, trials_nm.imag)
            places_nm = np.append(places_nm, trials_nm[is_inside])
        return self.chart.locate(places_nm[:count])


@lru_cache(maxsize=32)
def _ground_of(sectors: tuple[Sector, ...]) -> _Ground:
    """Overlap the sectors, or raise `InputError` if they do not meet."""
    chart = projection_at(*sectors[0].origin)
    overlap = overlap_of(sectors, chart)
    if overlap.area < _LEAST_OVERLAP_NM2:
        raise InputError(
            "the observers' sectors do not meet: check the bearings and the angles. If both stand, they "
            "may have seen two flares, so enter each as a start of its own"
        )
    return _Ground(sectors, chart, overlap)


def _sectors_of(observers: Sequence[Observer], kind: FlareKind, visibility_nm: float) -> tuple[Sector, ...]:
    """Return each observer's sector. If there are several, a refusal says whose report is at fault."""
    sectors = []
    for number, observer in enumerate(observers, 1):
        try:
            sectors.append(observer.sector(kind, visibility_nm))
        except InputError as error:
            if len(observers) == 1:
                raise
            raise InputError(f"observer {number}: {error}") from None
    return tuple(sectors)


class FlareStart(SightedStart):
    """The drift began where a flare rose. Make one with `seen_by`, which finds its point and its error."""

    kind: Literal["flare"] = "flare"
    observers: tuple[Observer, ...] = Field(min_length=1, max_length=MOST_OBSERVERS)
    flare_kind: FlareKind = "unknown"
    visibility_nm: float | None = Field(None, ge=0, le=100)  # when it was seen; None if nobody said

    @classmethod
    def seen_by(
        cls,
        observers: Sequence[Observer],
        flare_kind: FlareKind = "unknown",
        visibility_nm: float | None = None,
        **fields: object,
    ) -> Self:
        """Make the start from its observers' reports. `fields` are those of any start, such as its time."""
        sectors = _sectors_of(observers, flare_kind, _or_usual(visibility_nm))
        datum = datum_of(_ground_of(sectors).draw)
        return cls(
            observers=observers,
            flare_kind=flare_kind,
            visibility_nm=visibility_nm,
            points=(datum.position,),
            error_nm=datum.error_nm,
            **fields,
        )

    @model_validator(mode="after")
    def _require_sectors_to_meet(self) -> Self:
        _ground_of(self.sectors)
        return self

    @property
    def sectors(self) -> tuple[Sector, ...]:
        return _sectors_of(self.observers, self.flare_kind, _or_usual(self.visibility_nm))

    @property
    def usual_object(self) -> str:
        """Return the 20 ft boat that the US Coast Guard Addendum searches for after an unexplained flare."""
        return "sport-boat"

    def _draw_places_nm(self, points_nm: Points, share_of_window: Floats, rng: np.random.Generator) -> Points:
        """Draw evenly by area from where the sectors overlap."""
        latitude, longitude = _ground_of(self.sectors).draw(len(share_of_window), rng)
        return projection_at(*self.points[0]).flatten(latitude, longitude)

    def sketch(self) -> Sketch:
        """Return the overlap, with each observer as a cross on a line of sight."""
        ground = _ground_of(self.sectors)
        guides = [sector.sight_line() for sector in ground.sectors]
        if len(ground.sectors) > 1:
            guides += [sector.outline() for sector in ground.sectors]
        observers: list[Position] = [observer.position for observer in self.observers]
        return Sketch(outlines_of(ground.overlap, ground.chart), guides, crosses=observers)

    def first_light(self) -> datetime | None:
        """Return when civil twilight next begins, or None for a flare seen by day or in the polar night."""
        spans = light_spans(*self.points[0], self.last_moment, self.last_moment + _DAWN_WITHIN)
        has_been_dark = False
        for begins, _ends, light in spans:
            if light == "night":
                has_been_dark = True
            elif has_been_dark:
                return begins
            elif light == "day":
                return None
        return None

    def advice(self) -> Sequence[str]:
        """Say if the visibility sets the far edge."""
        visibility_nm = _or_usual(self.visibility_nm)
        limit_nm = seen_to_nm(visibility_nm)
        if all(sector.far_nm < limit_nm for sector in self.sectors):
            return ()
        which = "An assumed" if self.visibility_nm is None else "A"
        return (f"{which} visibility of {visibility_nm:g} NM limits the range to {limit_nm:.3g} NM.",)

    def proposal(self) -> str:
        """Propose a search at first light, in a sentence. It is empty if there is no dawn to wait for."""
        dawn = self.first_light()
        if dawn is None:
            return ""
        return f"Unless the flare is explained, search at first light, {format_day(dawn)}."

    def place_in_words(self) -> str:
        reports = []
        for observer, sector in zip(self.observers, self.sectors, strict=True):
            reports.append(
                f"from {format_position(*observer.position)} (eye {observer.eye_ft:.0f} ft) bearing "
                f"{format_bearing(observer.bearing_deg)} ± {sector.half_width_deg:g}°, "
                f"at an elevation of {observer.low_deg:g}° to {observer.high_deg:g}°, "
                f"so {sector.near_nm:.2f} to {sector.far_nm:.2f} NM off"
            )
        seen = ", and ".join(reports)
        return f"a {FLARE_NAMES[self.flare_kind]} seen {seen}, which puts it near {self._points_in_words()}"


def _or_usual(visibility_nm: float | None) -> float:
    if visibility_nm is None:
        return USUAL_VISIBILITY_NM
    return visibility_nm
