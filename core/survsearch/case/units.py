"""Search units, the presets that new ones start from, and the station's list of its own.

A paper case has a `PaperUnit`, which is only a limit on effort in each period. A charted case has a
`CraftUnit`, with a speed, sensors, and either a base or its times on scene.
"""

from dataclasses import dataclass
from itertools import pairwise
from typing import Annotated, ClassVar, Literal, Self

from pydantic import Field, model_validator

from survsearch.case.blank_keys import RecordOfOneKind
from survsearch.case.passing import Passing
from survsearch.notation.times import format_span
from survsearch.record import Amount, Amounts, Latitude, Longitude, Moment, Name, Record
from survsearch.solver.laws import Law

# The words for each platform, detection law and sensor, by its key.
PLATFORMS = {
    "helicopter": "Helicopter",
    "fixed-wing": "Fixed wing",
    "patrol-vessel": "Patrol vessel",
    "small-boat": "Small boat",
    "merchant-vessel": "Merchant vessel",
    "shore-party": "Party on foot",
}
LAWS = {"exponential": "Exponential (normal conditions)", "inverse-cube": "Inverse-cube (ideal conditions)"}
SENSORS = {"goggles": "Goggles", "searchlight": "Searchlight", "infrared": "Infrared", "radar": "Radar"}

# The altitudes that the sweep-width table gives.
ALTITUDES_FT = (300, 500, 750, 1000)


@dataclass(frozen=True)
class _Preset:
    """What is assumed of a platform until the planner says otherwise. Each field is as in `Craft`."""

    speed_kn: float
    risk_per_hour: float
    longest_area_h: float
    altitude_ft: int = 500


# The US Coast Guard's rates for 2008 were $9,855 for a helicopter's hour and $4,189 for a lifeboat's.
# At $10 million for a life, those are the two costs here. The rest are assumptions, shown as defaults.
_PRESETS = {
    "helicopter": _Preset(speed_kn=90, risk_per_hour=1 / 1000, longest_area_h=4),
    "fixed-wing": _Preset(speed_kn=150, risk_per_hour=1 / 1000, longest_area_h=6, altitude_ft=1000),
    "patrol-vessel": _Preset(speed_kn=15, risk_per_hour=1 / 2000, longest_area_h=6),
    "small-boat": _Preset(speed_kn=15, risk_per_hour=1 / 2500, longest_area_h=4),
    "merchant-vessel": _Preset(speed_kn=12, risk_per_hour=1 / 5000, longest_area_h=6),
    "shore-party": _Preset(speed_kn=2, risk_per_hour=1 / 20_000, longest_area_h=4),
}
_PLATFORMS_WITH_PUBLISHED_COST = ("helicopter", "small-boat")
_LIFEBOAT_SPEED_KN = 20  # a lifeboat is taken to be a small boat that searches faster
_USUAL_SENSORS = {
    "helicopter": ("goggles", "searchlight", "infrared"),
    "fixed-wing": ("infrared", "radar"),
    "shore-party": ("searchlight",),
}
_USUAL_SENSORS_OF_VESSELS = ("searchlight", "radar")

# SAROPS's least track spacings.
_LEAST_SPACING_NM = {"fixed-wing": 1.0, "patrol-vessel": 0.5, "merchant-vessel": 0.5}
_LEAST_SPACING_OF_OTHERS_NM = 0.1

# The fuel reserves of 14 CFR 91.167, for flight on instruments.
_AIRCRAFT_RESERVE_MIN = {"helicopter": 30, "fixed-wing": 45}
# A vessel keeps a tenth of its endurance in reserve: an assumption.
_VESSEL_RESERVE_MIN_PER_HOUR = 6

_SweepWidthNm = Annotated[float, Field(ge=0, le=100)]


class Window(Record):
    """A span of clock time."""

    start: Moment
    end: Moment

    @model_validator(mode="after")
    def _require_end_after_start(self) -> Self:
        if self.end <= self.start:
            raise ValueError("a window must end after it starts")
        return self

    def __str__(self) -> str:
        return format_span(self.start, self.end)


class Trip(Window):
    """A unit's whole time on scene and, if it has a base, when it leaves that and must be back."""

    away: Window | None = None


class Base(Record):
    """Where a unit sets out from. Its time on scene is its endurance less its reserve and both transits."""

    latitude: Latitude
    longitude: Longitude
    ready: Moment  # the earliest that the unit can leave
    transit_speed_kn: float = Field(ge=1, le=600)
    endurance_h: float = Field(ge=0.1, le=1000)
    reserve_min: float | None = Field(None, ge=0, le=10_000)  # None is the usual for its type
    turnaround_h: float = Field(1.0, ge=0, le=1000)  # at base, between two trips
    n_trips: int = Field(1, ge=1, le=50)


class Craft(Record):
    """An aircraft, a vessel or a party on foot: how it searches, and when it can."""

    platform: Literal[
        "helicopter", "fixed-wing", "patrol-vessel", "small-boat", "merchant-vessel", "shore-party"
    ]
    speed_kn: float = Field(ge=0.5, le=600)  # while it searches
    useful_share: float = Field(0.85, ge=0.1, le=1)  # of its speed, once turns are allowed for (SAROPS)
    altitude_ft: int = Field(500, ge=100, le=30_000)
    # A fixed wing may search the same water as a helicopter if it stays this far above it. With None, their
    # areas are kept apart. The default is the manuals' figure for neighbouring areas: here an assumption.
    above_helicopters_ft: int | None = Field(500, ge=500, le=10_000)
    least_spacing_nm: float | None = Field(None, ge=0.1, le=50)  # None is the usual for its type
    # The cost in lives of an hour on scene, in fair weather by day: the risk to its crew, and its absence
    # from other calls. It is worth sending for that chance an hour of saving a life.
    risk_per_hour: Amount
    # A sensor that is not given is the usual for the platform, and not the False that stands here.
    goggles: bool = False
    searchlight: bool = False
    infrared: bool = False
    radar: bool = False
    fatigued: bool = False  # a tired crew has a narrower sweep width
    # Typed sweep widths, by the object's leeway key.
    day_width_nm: dict[Name, _SweepWidthNm] = Field(default_factory=dict)
    night_width_nm: dict[Name, _SweepWidthNm] = Field(default_factory=dict)
    windows: tuple[Window, ...] = Field((), max_length=200)  # on scene; unused when there is a base
    base: Base | None = None
    passing: Passing | None = None  # only for a passing ship or a volunteer, whose crew has no training
    # The time from an order until it leaves its base or, if it has none, until it is on scene.
    notice_min: float | None = Field(None, ge=0, le=10_000)
    longest_area_h: float = Field(4.0, ge=0.25, le=1000)  # the most time that it spends on one area
    defaults: tuple[Name, ...] = ()  # the fields that nobody has entered

    @model_validator(mode="before")
    @classmethod
    def _fill_in_usual_sensors(cls, given: object) -> object:
        if not isinstance(given, dict):
            return given
        platform = str(given.get("platform"))
        usual_sensors = _USUAL_SENSORS.get(platform, _USUAL_SENSORS_OF_VESSELS)
        is_carried = {sensor: sensor in usual_sensors for sensor in SENSORS}
        return is_carried | given

    @model_validator(mode="after")
    def _require_windows_in_order(self) -> Self:
        for earlier, later in pairwise(self.windows):
            if later.start < earlier.end:
                raise ValueError(f"the windows {earlier} and {later} overlap or are out of order")
        return self

    @property
    def is_aircraft(self) -> bool:
        return self.platform in ("helicopter", "fixed-wing")

    @property
    def is_on_foot(self) -> bool:
        return self.platform == "shore-party"

    @property
    def is_vessel(self) -> bool:
        return not (self.is_aircraft or self.is_on_foot)

    @property
    def can_follow_shore(self) -> bool:
        return self.platform in ("small-boat", "helicopter", "shore-party")

    @property
    def closest_legs_nm(self) -> float:
        """Return the least track spacing that it can steer: as typed, or else the usual for its platform."""
        if self.least_spacing_nm is not None:
            return self.least_spacing_nm
        return _LEAST_SPACING_NM.get(self.platform, _LEAST_SPACING_OF_OTHERS_NM)

    def usable_endurance_min(self, base: Base) -> float:
        """Return how long one trip from a base may last, with the reserve kept back."""
        return 60 * base.endurance_h - self.reserve_min(base)

    def reserve_min(self, base: Base) -> float:
        """Return the minutes of endurance that it must have left when it is back at a base."""
        if base.reserve_min is not None:
            return base.reserve_min
        if self.is_on_foot:
            return 0
        if self.is_aircraft:
            return _AIRCRAFT_RESERVE_MIN[self.platform]
        return _VESSEL_RESERVE_MIN_PER_HOUR * base.endurance_h

    @property
    def useful_speed_kn(self) -> float:
        """Return the speed that it makes along its legs, once turns are allowed for."""
        return self.speed_kn * self.useful_share

    @property
    def source_of_usual_cost(self) -> str:
        """Say where the default cost of an hour comes from."""
        if self.platform in _PLATFORMS_WITH_PUBLISHED_COST:
            return "the US Coast Guard's hourly rate of 2008, at $10 million for a life"
        return "an assumption, in line with the US Coast Guard's hourly rates"

    def with_present_default_cost(self) -> Self:
        """Bring the cost of an hour up to this release's default, unless a planner typed it."""
        if "risk_per_hour" not in self.defaults:
            return self
        return self.changed(risk_per_hour=_PRESETS[self.platform].risk_per_hour, defaults=self.defaults)

    @classmethod
    def preset(cls, platform: str) -> "Craft":
        """Return the usual craft of a platform, with no times on scene yet."""
        preset = _PRESETS[platform]
        return cls(
            platform=platform,
            speed_kn=preset.speed_kn,
            risk_per_hour=preset.risk_per_hour,
            longest_area_h=preset.longest_area_h,
            altitude_ft=preset.altitude_ft,
            defaults=("speed_kn", "risk_per_hour", "altitude_ft", *SENSORS, "windows"),
        )


class Unit(RecordOfOneKind):
    """What the units of both kinds of case have."""

    name: Name = Field(min_length=1)
    law: Literal["exponential", "inverse-cube"] = "exponential"  # how detection grows with effort
    ceiling: float = Field(1.0, gt=0, le=1)  # the chance of detection that endless effort would reach
    effort_step: float | None = Field(None, ge=1e-6, le=1e12)  # if given, effort comes in multiples of it

    @property
    def detection_law(self) -> Law:
        """Return the law and its ceiling, as the solver takes them."""
        return Law(self.law, self.ceiling)


class PaperUnit(Unit):
    """The paper's searcher, with a limit for each period."""

    blank_keys: ClassVar[dict[str, object]] = {"craft": None}

    limit: Amounts  # (periods,)
    limit_on: Literal["cost", "effort"] = "cost"
    # These multiply each cell's rate of detection and its cost, for this unit.
    detection_factor: Amount = 1.0
    cost_factor: Amount = 1.0


class CraftUnit(Unit):
    """A unit of a charted case."""

    blank_keys: ClassVar[dict[str, object]] = {
        "limit": [],
        "limit_on": "cost",
        "detection_factor": 1.0,
        "cost_factor": 1.0,
    }

    craft: Craft
    former_names: tuple[Name, ...] = ()  # under which the log may know it

    def answers_to(self, name: str) -> bool:
        """Say whether the unit has this name, or once had it."""
        return name == self.name or name in self.former_names

    @classmethod
    def preset(cls, platform: str) -> "CraftUnit":
        """Return the usual unit of a platform, named after it."""
        return cls(name=PLATFORMS[platform], craft=Craft.preset(platform))

    def with_craft(self, **fields: object) -> "CraftUnit":
        """Return the unit with some fields of its craft replaced."""
        return self.changed(craft=self.craft.changed(**fields))


def usual_units() -> list[CraftUnit]:
    """Return the units that every station is offered: a lifeboat, and one of each platform."""
    small_boat = CraftUnit.preset("small-boat")
    # Its higher speed is still an assumption, so it stays among the defaults.
    faster_boat = small_boat.with_craft(speed_kn=_LIFEBOAT_SPEED_KN, defaults=small_boat.craft.defaults)
    lifeboat = faster_boat.changed(name="Lifeboat")
    one_of_each = [CraftUnit.preset(platform) for platform in PLATFORMS]
    return [lifeboat, *one_of_each]


class Station(Record):
    """The station's own units, kept between incidents."""

    units: tuple[CraftUnit, ...] = Field((), max_length=200)

    def with_unit(self, unit: CraftUnit) -> "Station":
        """Return the station with a unit added, in place of any that has the same name.

        Its times on scene and its former names belong to one incident, and are not kept.
        """
        kept = unit.with_craft(windows=(), passing=None).changed(former_names=())
        others = self.without(unit.name).units
        return self.changed(units=(*others, kept))

    def without(self, name: str) -> "Station":
        """Return the station without the unit of this name."""
        return self.changed(units=tuple(unit for unit in self.units if unit.name != name))
