"""What has happened since the incident. The log only grows: a later entry retracts a mistake."""

from typing import Annotated, ClassVar, Literal, Self, TypeVar

from pydantic import Field, model_validator

from survsearch.case.conditions import SomeConditions
from survsearch.case.searches import Area, FlownSearch, require_track
from survsearch.case.units import CraftUnit, Trip, Window
from survsearch.drift.buoy import Buoy
from survsearch.drift.clues import Clue
from survsearch.drift.forcing import Forcing
from survsearch.drift.leeway import leeway_table
from survsearch.notation.times import format_time
from survsearch.record import (
    Latitude,
    Latitudes,
    Longitude,
    Longitudes,
    Moment,
    Name,
    Prose,
    Record,
    UnixSeconds,
)


class LogEntry(Record):
    moves_clock: ClassVar[bool] = True
    moves_paths: ClassVar[bool] = False

    time: Moment  # when it happened
    entered: Moment


class ClockSet(LogEntry):
    kind: Literal["now"] = "now"


class TransitGiven(Record):
    positions: tuple[tuple[Latitude, Longitude], ...] = Field(min_length=2, max_length=2000)
    minutes: int = Field(ge=0, le=10**6)
    place: Name


class OrderIssued(LogEntry):
    """All that the crew was told, so that nothing that comes later can change it."""

    moves_clock: ClassVar[bool] = False

    kind: Literal["issue"] = "issue"
    name: Name
    unit: CraftUnit
    area: Area
    on_scene: Window
    trip: Trip  # this order may be only a part of it
    spacing_nm: float = Field(ge=0.01, le=2000)
    time_s: UnixSeconds
    latitude: Latitudes
    longitude: Longitudes
    corners: tuple[tuple[Latitude, Longitude], ...] = Field(min_length=3, max_length=200)
    terms: dict[Name, Prose]
    approach: TransitGiven | None = None
    onward: TransitGiven | None = None
    pos: float = Field(ge=0, le=1)  # of this order alone, when it was issued
    replaces: int | None = None  # the number of the order that it amends

    @model_validator(mode="after")
    def _sound(self) -> Self:
        require_track(self, self.time_s)
        return self


class NothingFound(LogEntry):
    kind: Literal["nothing-found"] = "nothing-found"
    search: FlownSearch
    trip: Trip
    order: int | None = None  # its number, unless it was flown as proposed


class WeatherReceived(LogEntry):
    """It applies from its `time`."""

    moves_clock: ClassVar[bool] = False

    kind: Literal["weather"] = "weather"
    forcings: tuple[Forcing, ...] = Field((), max_length=2)
    conditions: SomeConditions = Field(default_factory=SomeConditions)


class BuoyFixed(LogEntry):
    moves_paths: ClassVar[bool] = True

    kind: Literal["buoy"] = "buoy"
    buoys: tuple[Buoy, ...] = Field(min_length=1, max_length=50)


class ClueReported(LogEntry):
    """A sighting of the survivor, or debris found."""

    moves_paths: ClassVar[bool] = True

    kind: Literal["clue"] = "clue"
    position: tuple[Latitude, Longitude]
    error_nm: float = Field(ge=0, le=200)  # the radius that holds half the probability
    credibility: float = Field(gt=0, le=1)
    debris: Name | None = None  # a key of the leeway table

    @model_validator(mode="after")
    def _known(self) -> Self:
        if self.debris is not None and self.debris not in leeway_table():
            raise ValueError(f"debris must drift as one of {', '.join(leeway_table())}")
        return self

    @property
    def clue(self) -> Clue:
        label = f"the {'debris found' if self.debris else 'sighting'} at {format_time(self.time)}"
        return Clue(label, self.time.timestamp(), self.position, self.error_nm, self.credibility, self.debris)


class Found(LogEntry):
    kind: Literal["found"] = "found"
    position: tuple[Latitude, Longitude]
    text: Prose = ""


class Noted(LogEntry):
    moves_clock: ClassVar[bool] = False

    kind: Literal["note"] = "note"
    text: Prose = Field(min_length=1)


class SitrepSent(LogEntry):
    moves_clock: ClassVar[bool] = False

    kind: Literal["sitrep"] = "sitrep"


class Retracted(LogEntry):
    moves_clock: ClassVar[bool] = False

    kind: Literal["retract"] = "retract"
    number: int = Field(ge=1)


AnyEntry = (
    ClockSet | OrderIssued | NothingFound | WeatherReceived | BuoyFixed | ClueReported | Found | Noted
    | SitrepSent | Retracted
)  # fmt: skip
E = TypeVar("E", bound=LogEntry)


class Log(Record):
    """An entry's number is its place, from 1."""

    entries: tuple[Annotated[AnyEntry, Field(discriminator="kind")], ...] = Field((), max_length=10_000)

    @model_validator(mode="after")
    def _retracts_only_the_past(self) -> Self:
        for number, entry in enumerate(self.entries, 1):
            if isinstance(entry, Retracted) and entry.number >= number:
                raise ValueError(f"entry {number} retracts one that was not yet made")
        return self

    def with_entry(self, entry: LogEntry) -> "Log":
        return Log(entries=(*self.entries, entry))

    def retractions(self) -> dict[int, int]:
        """For each retracted entry's number, that of its retraction."""
        numbered = enumerate(self.entries, 1)
        return {entry.number: number for number, entry in numbered if isinstance(entry, Retracted)}

    def standing(self, kind: type[E]) -> dict[int, E]:
        """Those not retracted, by number, in the order in which they happened."""
        gone = self.retractions()
        kept = [
            (n, entry) for n, entry in enumerate(self.entries, 1) if isinstance(entry, kind) and n not in gone
        ]
        return dict(sorted(kept, key=lambda pair: pair[1].time))

    @property
    def searches(self) -> list[FlownSearch]:
        reports = self.standing(NothingFound).values()
        return sorted(
            (report.search for report in reports), key=lambda search: (search.time_s[0], search.name)
        )

    @property
    def open_orders(self) -> dict[int, OrderIssued]:
        """Issued, and neither reported nor amended."""
        orders = self.standing(OrderIssued)
        closed = {report.order for report in self.standing(NothingFound).values()}
        closed |= {order.replaces for order in orders.values()}
        return {number: order for number, order in orders.items() if number not in closed}

    @property
    def found(self) -> Found | None:
        return next(iter(self.standing(Found).values()), None)

    @property
    def mark(self) -> tuple[int, int]:
        """It changes with each entry that could change the plan, and goes back when that is retracted."""
        standing = self.standing(LogEntry).items()
        numbers = [n for n, entry in standing if not isinstance(entry, Noted | SitrepSent | Retracted)]
        return len(numbers), max(numbers, default=0)
