"""The records of searches: areas that are kept, searches that were flown, and the briefing's own words."""

from typing import Literal, Self

from pydantic import Field, model_validator

from survsearch.arrays import Floats, Points
from survsearch.case.conditions import Conditions, SomeConditions
from survsearch.case.passing import Abreast
from survsearch.case.units import CraftUnit
from survsearch.record import (
    Amounts,
    Bearing,
    Chances,
    Indices,
    Latitude,
    Latitudes,
    Longitude,
    Longitudes,
    Moment,
    Name,
    Prose,
    Record,
    UnixSeconds,
    require_lengths,
    require_rising,
)
from survsearch.sea.projection import Projection

# The name of each search pattern, by the code that an order gives it.
PATTERNS = {
    "PS": "Parallel sweep",
    "CS": "Creeping line",
    "SS": "Expanding square",
    "VS": "Sector",
    "TSR": "Track line, return",
    "TSN": "Track line, non-return",
    "B": "Barrier",
    "SL": "Shoreline",
}
# What an area may ask for. A "sweep" is flown as PS or as CS.
Pattern = Literal["sweep", "SS", "VS", "TSR", "TSN", "B", "SL"]


class SortieKey(Record):
    """What a sortie is known by from one plan to the next: its unit's name, and when it starts."""

    unit: Name
    start: Moment


class Area(Record):
    """A sortie's rectangle, kept as it is when the plan is made again."""

    sortie: SortieKey
    until: Moment | None = None  # the sortie's end, if the tasking cut it from a longer one
    name: Name = ""  # only version 1 named an area, once its sortie was under way
    # Its centre.
    latitude: Latitude
    longitude: Longitude
    first_leg_deg: Bearing  # true; the legs of a sweep lie along it
    along_nm: float = Field(ge=0.1, le=2000)  # its length along the first leg
    across_nm: float = Field(ge=0.1, le=2000)
    pattern: Pattern = "sweep"
    widest_spacing_nm: float | None = Field(None, ge=0.01, le=2000)  # a limit on the gap between its legs
    # Whether a sector or a square is steered from a marker. Those of older files are fixed to the ground.
    follows_water: bool = False
    # The drift that a sweep is skewed for, and the true bearing that it goes toward.
    skew_kn: float = Field(0, ge=0, le=600)
    skew_toward_deg: Bearing = 0
    # Whether its pattern has round numbers and time for an aircraft's turns. Those of older files have not.
    is_rounded: bool = False
    creeps_right: bool = True  # whether the later legs lie to the right of the first
    abreast: Abreast | None = None  # the line of ships that shares it, if one does
    # An area that is not locked is loose. It is kept only until the inputs change, and is used only while
    # the log is at the revision that `log_mark` records.
    locked: bool = True
    log_mark: tuple[int, int] = (0, 0)


class MarkerTrack(Record):
    """Where a route's marker was expected to be at each of the route's times. Each array is (points,)."""

    latitude: Latitudes
    longitude: Longitudes

    @classmethod
    def of_points(cls, points_nm: Points | None, projection: Projection) -> "MarkerTrack | None":
        """Return a marker's points on the flat chart as a case saves them, or None if there are none."""
        if points_nm is None:
            return None
        latitude, longitude = projection.locate(points_nm)
        return cls(latitude=latitude, longitude=longitude)

    def on_chart(self, projection: Projection) -> Points:
        """Return its points on the flat chart, (points,)."""
        return projection.flatten(self.latitude, self.longitude)


def require_track(record: Record, time_s: Floats, marker: MarkerTrack | None = None) -> None:
    """Raise `ValueError` unless a record has a latitude and a longitude at two or more rising times."""
    require_rising(time_s, "time_s")
    require_lengths(record, len(time_s), "latitude", "longitude")
    if marker:
        require_lengths(marker, len(time_s), "latitude", "longitude")
    if len(time_s) < 2:
        raise ValueError("a route needs at least two positions")


class FlownSearch(Record):
    """An unsuccessful search, kept as its track so that it still counts when the drift is computed again."""

    name: Name
    unit: CraftUnit
    conditions: Conditions | None = None  # None follows the case's weather
    met: SomeConditions = Field(default_factory=SomeConditions)  # what the crew reported, which comes first
    quality: float = Field(1.0, ge=0, le=1)  # the share of the usual sweep width that was achieved
    # The part of the unit's schedule that it used.
    start: Moment
    end: Moment
    spacing_nm: float = Field(ge=0.01, le=2000)  # between the legs, as ordered
    # The track. Each array is (points,).
    time_s: UnixSeconds
    latitude: Latitudes
    longitude: Longitudes
    marker: MarkerTrack | None = None  # only if it was steered from one, and no track was recorded
    note: Prose = ""  # how it was flown, such as "as ordered"

    @model_validator(mode="after")
    def _require_track(self) -> Self:
        require_track(self, self.time_s, self.marker)
        return self

    @property
    def key(self) -> SortieKey:
        """Return the key of the sortie that flew it."""
        return SortieKey(unit=self.unit.name, start=self.start)


class SearchedPeriod(Record):
    """A plain grid's period that was searched with nothing found."""

    period: int = Field(ge=1)  # counted from 1
    # Each array has one value for each cell that was searched.
    cells: Indices
    effort: Amounts  # of all the units together
    miss: Chances  # the chance that a survivor in the cell was not seen

    @model_validator(mode="after")
    def _require_same_length(self) -> Self:
        require_lengths(self, len(self.cells), "effort", "miss")
        return self


class Briefing(Record):
    """The parts of a search action plan that only the planner knows."""

    craft: Prose = ""  # the craft in distress
    persons: Prose = ""  # how many are missing, and how they are equipped
    coordinator: Prose = ""
    on_scene_coordinator: Prose = ""
    channels: Prose = ""  # the radio channels
    reports: Prose = ""  # when and how the units are to report
