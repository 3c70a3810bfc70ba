"""The log: what has happened since the incident, as numbered entries.

The log only grows. A mistake is retracted by a later entry, and stays on record. The entries that have not
been retracted are *standing*, and only they bear on the plan.
"""

from typing import Annotated, ClassVar, Literal, NamedTuple, Self, TypeVar

from pydantic import Field, model_validator

from survsearch.case.conditions import SomeConditions
from survsearch.case.searches import Area, FlownSearch, MarkerTrack, require_track
from survsearch.case.units import CraftUnit, Trip, Window
from survsearch.drift.alert_position import AlertPosition
from survsearch.drift.beacon_filter import BeaconClue
from survsearch.drift.buoy import Buoy
from survsearch.drift.clues import Clue
from survsearch.drift.forcing import Forcing
from survsearch.drift.leeway import leeway_table
from survsearch.drift.starts.kinds import AnyStart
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

MOST_BUOYS_IN_AN_ENTRY = 50

_Position = tuple[Latitude, Longitude]


class LogEntry(Record):
    """What every entry has. Each kind of entry adds a `kind`, by which it is known in the file."""

    moves_clock: ClassVar[bool] = True  # whether the case's "now" is at least as late as this entry
    moves_paths: ClassVar[bool] = False  # whether it always makes the paths drift again

    time: Moment  # when it happened
    entered: Moment  # when it was logged, by the computer's clock


class ClockSet(LogEntry):
    """The planner moved the case's "now" on to this time."""

    kind: Literal["now"] = "now"


class TransitGiven(Record):
    """A unit's way to or from its area, as an order gave it."""

    positions: tuple[_Position, ...] = Field(min_length=2, max_length=2000)
    minutes: int = Field(ge=0, le=10**6)
    place: Name  # the words for its other end


class OrderIssued(LogEntry):
    """An order. It keeps all that the crew was told, so that nothing that comes later can change it."""

    moves_clock: ClassVar[bool] = False

    kind: Literal["issue"] = "issue"
    name: Name  # such as A-1
    unit: CraftUnit
    area: Area
    on_scene: Window
    trip: Trip  # this order may be only a part of it
    spacing_nm: float = Field(ge=0.01, le=2000)  # between the legs
    speed_kn: float | None = Field(None, gt=0, le=600)  # as it was ordered. None is the unit's own
    # The route's turning points. Each array is (points,).
    time_s: UnixSeconds
    latitude: Latitudes
    longitude: Longitudes
    marker: MarkerTrack | None = None  # only if the route is steered from one
    corners: tuple[_Position, ...] = Field(min_length=3, max_length=200)  # of the area
    terms: dict[Name, Prose]  # the order's words, by their heading
    time_step_min: int = Field(1, ge=1, le=60)  # its end was rounded up to this many minutes
    approach: TransitGiven | None = None  # to the area
    onward: TransitGiven | None = None  # from the area
    pos: float = Field(ge=0, le=1)  # the probability of success of this order alone, when it was issued
    replaces: int | None = None  # the number of the order that it amends

    @model_validator(mode="after")
    def _require_route(self) -> Self:
        require_track(self, self.time_s, self.marker)
        return self


class NothingFound(LogEntry):
    """A crew's report of a search that failed. Its `time` is when the search ended."""

    kind: Literal["nothing-found"] = "nothing-found"
    search: FlownSearch
    trip: Trip
    order: int | None = None  # the number of the order's entry; None if a mere proposal was flown


class WeatherReceived(LogEntry):
    """A new wind, current or conditions, which apply from the entry's `time`."""

    moves_clock: ClassVar[bool] = False

    kind: Literal["weather"] = "weather"
    forcings: tuple[Forcing, ...] = Field((), max_length=2)  # a wind, a current or both
    conditions: SomeConditions = Field(default_factory=SomeConditions)


class BuoyFixed(LogEntry):
    """The positions that some datum buoys sent, which correct the current."""

    moves_paths: ClassVar[bool] = True

    kind: Literal["buoy"] = "buoy"
    buoys: tuple[Buoy, ...] = Field(min_length=1, max_length=MOST_BUOYS_IN_AN_ENTRY)


class ClueReported(LogEntry):
    """A sighting of the survivor, debris found, or some of the persons found.

    Persons who are found without the others drifted on the same water with their own leeway, as debris does.
    """

    moves_paths: ClassVar[bool] = True

    kind: Literal["clue"] = "clue"
    position: _Position
    error_nm: float = Field(ge=0, le=200)  # the radius that holds half the probability
    credibility: float = Field(gt=0, le=1)  # the chance that it has to do with this incident
    debris: Name | None = None  # a key of the leeway table; None for a sighting
    n_found: int = Field(0, ge=0)  # the persons who were recovered here, while others are still missing
    is_alive: bool = False  # the survivor was seen to be alive
    # For a beacon's further alert: its identity, and all its positions, of which `position` is one.
    beacon: Name = ""
    alert_positions: tuple[AlertPosition, ...] = Field((), max_length=5)

    @model_validator(mode="after")
    def _require_known_debris(self) -> Self:
        if self.debris is not None and self.debris not in leeway_table():
            raise ValueError(f"debris must drift as one of {', '.join(leeway_table())}")
        return self

    @model_validator(mode="after")
    def _require_sighting_if_alive(self) -> Self:
        if self.is_alive and (self.debris or self.n_found):
            raise ValueError("only a sighting of the survivor can be marked as seen alive")
        return self

    @property
    def clue(self) -> Clue:
        """Return the report as the drift takes it."""
        if self.alert_positions:
            label = f"the alert at {format_time(self.time)}"
            time_s = self.time.timestamp()
            return BeaconClue(
                label,
                time_s,
                self.position,
                self.error_nm,
                self.credibility,
                leeway=None,
                positions=self.alert_positions,
            )

        what = "debris found" if self.debris else "sighting"
        if self.n_found:
            what = "find"
        label = f"the {what} at {format_time(self.time)}"
        return Clue(label, self.time.timestamp(), self.position, self.error_nm, self.credibility, self.debris)


class StartLearned(LogEntry):
    """Another account of how the drift began. Its `time` is when it was learned; each start has its own.

    It bears on the first drift, as the incident's own starts do, so `moves_paths` leaves it out.
    """

    kind: Literal["start"] = "start"
    starts: tuple[AnyStart, ...] = Field(min_length=1, max_length=20)  # an alert may give two
    # What is adrift from them, as keys of the leeway table. With none, they have the incident's objects.
    object_keys: tuple[Name, ...] = ()
    brought_objects: tuple[Name, ...] = ()  # those of the keys that only starts in the log have

    @model_validator(mode="after")
    def _require_known_objects(self) -> Self:
        if not {*self.object_keys, *self.brought_objects} <= leeway_table().keys():
            raise ValueError(f"a start's object must be one of {', '.join(leeway_table())}")
        return self


class Found(LogEntry):
    """The survivor was found, which closes the case."""

    kind: Literal["found"] = "found"
    position: _Position
    text: Prose = ""


class Noted(LogEntry):
    """A note in the planner's own words."""

    moves_clock: ClassVar[bool] = False

    kind: Literal["note"] = "note"
    text: Prose = Field(min_length=1)


class SitrepSent(LogEntry):
    """A situation report was sent."""

    moves_clock: ClassVar[bool] = False

    kind: Literal["sitrep"] = "sitrep"


class Retracted(LogEntry):
    """An earlier entry is taken back."""

    moves_clock: ClassVar[bool] = False

    kind: Literal["retract"] = "retract"
    number: int = Field(ge=1)  # of that entry


AnyEntry = (
    ClockSet
    | OrderIssued
    | NothingFound
    | WeatherReceived
    | BuoyFixed
    | ClueReported
    | StartLearned
    | Found
    | Noted
    | SitrepSent
    | Retracted
)
E = TypeVar("E", bound=LogEntry)


class Revision(NamedTuple):
    """A summary of the standing entries that could change the plan. Both fields are 0 if there is none."""

    n_entries: int
    last_number: int


class Log(Record):
    """The entries in the order in which they were made. An entry's number is its place, counted from 1."""

    entries: tuple[Annotated[AnyEntry, Field(discriminator="kind")], ...] = Field((), max_length=10_000)

    @model_validator(mode="after")
    def _require_retractions_of_the_past(self) -> Self:
        for number, entry in enumerate(self.entries, start=1):
            if isinstance(entry, Retracted) and entry.number >= number:
                raise ValueError(f"entry {number} retracts one that was not yet made")
        return self

    def with_entry(self, entry: LogEntry) -> "Log":
        """Return the log with one more entry at its end."""
        return Log(entries=(*self.entries, entry))

    def retractions(self) -> dict[int, int]:
        """Return the number of each retraction, by the number of the entry that it takes back."""
        retracted_by = {}
        for number, entry in enumerate(self.entries, start=1):
            if isinstance(entry, Retracted):
                retracted_by[entry.number] = number
        return retracted_by

    def standing(self, kind: type[E]) -> dict[int, E]:
        """Return the entries of one kind that were not retracted, by number, in the order of their times."""
        retracted = self.retractions()
        entries: dict[int, E] = {}
        for number, entry in enumerate(self.entries, start=1):
            if isinstance(entry, kind) and number not in retracted:
                entries[number] = entry
        numbers_by_time = sorted(entries, key=lambda number: entries[number].time)
        return {number: entries[number] for number in numbers_by_time}

    @property
    def searches(self) -> list[FlownSearch]:
        """Return the searches that found nothing, in the order in which they began."""
        searches = [report.search for report in self.standing(NothingFound).values()]
        return sorted(searches, key=lambda search: (search.time_s[0], search.name))

    @property
    def open_orders(self) -> dict[int, OrderIssued]:
        """Return the orders that were issued and have been neither reported nor amended, by number."""
        orders = self.standing(OrderIssued)
        reported = {report.order for report in self.standing(NothingFound).values()}
        amended = {order.replaces for order in orders.values()}
        closed = reported | amended
        return {number: order for number, order in orders.items() if number not in closed}

    @property
    def found(self) -> Found | None:
        """Return the entry that says that the survivor was found, if one stands."""
        finds = self.standing(Found).values()
        return next(iter(finds), None)

    @property
    def n_found(self) -> int:
        """Count the persons who were found while the search went on for the rest."""
        return sum(clue.n_found for clue in self.standing(ClueReported).values())

    @property
    def revision(self) -> Revision:
        """Return a value that tells whether a plan was made with the log as it stands.

        It changes with each entry that could change the plan, and goes back when that entry is retracted.
        """
        numbers = []
        for number, entry in self.standing(LogEntry).items():
            if not isinstance(entry, Noted | SitrepSent | Retracted):
                numbers.append(number)
        return Revision(n_entries=len(numbers), last_number=max(numbers, default=0))
