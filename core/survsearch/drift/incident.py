"""What is known of an incident: where and when it began, and the weather since."""

from datetime import datetime
from typing import Literal, Self

from pydantic import Field, model_validator

from survsearch import limits
from survsearch.drift.forcing import Forcing
from survsearch.drift.forecast_error import OPEN_SEA, ForecastError
from survsearch.drift.leeway import USUAL_JIBES_PER_HOUR
from survsearch.drift.starts.kinds import AnyStart
from survsearch.notation.positions import Position
from survsearch.notation.times import HOUR
from survsearch.record import Amounts, Chances, Indices, Record, require_lengths
from survsearch.sea.coast import is_inland
from survsearch.sea.projection import course_and_distance

SHORES = {"sticky": "Sticky: what strands, stays", "slippery": "Slippery: it slides along, and can float off"}

# A start this far from the others needs a forecast's full detail around it too. An assumption.
_FAR_START_NM = 60


class EditedTracks(Record):
    """What a planner typed for single paths, in a file of an earlier release. Each array is (paths,).

    The values take the place of those that the paths are dealt at their release.
    """

    weight: Amounts
    initial_survival: Chances
    search_object: Indices  # a place in the case's list of objects


class Incident(Record):
    """The starts, the weather as first entered, and the settings of the drift."""

    starts: tuple[AnyStart, ...] = Field(min_length=1, max_length=20)
    wind: Forcing
    current: Forcing
    hours: float = Field(48.0, ge=1, le=480)  # how long to drift for, from the earliest start
    n_paths: int = Field(5000, ge=1, le=limits.MAX_PATHS)
    seed: int = Field(0, ge=0, lt=2**63)
    forecast_error: ForecastError = OPEN_SEA
    # The chance that an object changes, within an hour, the side of the wind that it drifts to.
    jibes_per_hour: float = Field(USUAL_JIBES_PER_HOUR, ge=0, le=0.99)
    shore: Literal["sticky", "slippery"] = "sticky"
    edited_tracks: EditedTracks | None = None

    @model_validator(mode="after")
    def _require_parts_to_agree(self) -> Self:
        if self.wind.kind != "wind" or self.current.kind != "current":
            raise ValueError("wind and current are the wrong way round")
        if any(start.last_moment >= self.end for start in self.starts):
            raise ValueError(f"a start lies beyond the {self.hours:g} hours of drift: compute more hours")
        if self.edited_tracks:
            require_lengths(self.edited_tracks, self.n_paths, *EditedTracks.model_fields)
        return self

    @property
    def start(self) -> datetime:
        """Return the earliest time at which any drift may have begun."""
        return min(start.earliest for start in self.starts)

    @property
    def end(self) -> datetime:
        """Return the time until which the planner asked for the drift."""
        return self.start + self.hours * HOUR

    @property
    def datum(self) -> Position:
        """Return the first point of the first start, round which the coast and the forecasts are read."""
        return self.starts[0].points[0]

    @property
    def far_starts(self) -> tuple[Position, ...]:
        """Return the first point of each start that is far from the datum, and from those before it."""
        positions = [self.datum]
        for start in self.starts:
            distances_nm = [course_and_distance(position, start.points[0])[1] for position in positions]
            if min(distances_nm) > _FAR_START_NM:
                positions.append(start.points[0])
        return tuple(positions[1:])

    @property
    def is_inland(self) -> bool:
        """Say whether any start is in a lake or beside one, so that lakes must count as water."""
        return any(is_inland(*start.points[0]) for start in self.starts)

    @property
    def has_objects_by_start(self) -> bool:
        """Say whether any start names its own objects, so that the paths' weights depend on the objects'."""
        return any(start.objects for start in self.starts)

    def with_edited_tracks_of(self, earlier: "Incident") -> Self:
        """Take over an earlier incident's edited tracks, if this one releases the very same paths."""
        if self.starts == earlier.starts and self.n_paths == earlier.n_paths:
            return self.changed(edited_tracks=earlier.edited_tracks)
        return self
