"""Search units, and the presets that new ones start from."""

from typing import Annotated, ClassVar, Literal, Self

from pydantic import Field, model_validator

from survsearch.case.blank_keys import RecordOfOneKind
from survsearch.notation.times import format_span
from survsearch.record import Amount, Amounts, Latitude, Longitude, Moment, Name, Record
from survsearch.solver.laws import Law

PLATFORMS = {
    "helicopter": "Helicopter",
    "fixed-wing": "Fixed wing",
    "patrol-vessel": "Patrol vessel",
    "small-boat": "Small boat",
    "merchant-vessel": "Merchant vessel",
    "shore-party": "Party on foot",
}
LAWS = {"exponential": "Exponential (normal conditions)", "inverse-cube": "Inverse-cube (ideal conditions)"}
ALTITUDES_FT = (300, 500, 750, 1000)

# All assumptions: speed in knots, crew lives lost in an hour on scene, hours in one area, altitude in feet.
_PRESETS = {
    "helicopter": (90, 0.0004, 4, 500),
    "fixed-wing": (150, 0.0002, 6, 1000),
    "patrol-vessel": (15, 0.0001, 6, 500),
    "small-boat": (15, 0.0003, 4, 500),
    "merchant-vessel": (12, 0.00005, 6, 500),
    "shore-party": (2, 0.00002, 4, 500),
}
SENSORS = {"goggles": "Goggles", "searchlight": "Searchlight", "infrared": "Infrared", "radar": "Radar"}
_USUAL_SENSORS = {
    "helicopter": ("goggles", "searchlight", "infrared"),
    "fixed-wing": ("infrared", "radar"),
    "shore-party": ("searchlight",),
}
_VESSELS_SENSORS = ("searchlight", "radar")
# SAROPS's least track spacings, and the reserves of 14 CFR 91.151 and 91.167 on instruments.
_LEAST_SPACING_NM = {"fixed-wing": 1.0, "patrol-vessel": 0.5, "merchant-vessel": 0.5}
_RESERVE_MIN = {"helicopter": 30, "fixed-wing": 45}
_AIRCRAFT = ("helicopter", "fixed-wing")
_Width = Annotated[float, Field(ge=0, le=100)]


class Window(Record):
    start: Moment
    end: Moment

    @model_validator(mode="after")
    def _forward(self) -> Self:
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
    ready: Moment
    transit_speed_kn: float = Field(ge=1, le=600)
    endurance_h: float = Field(ge=0.1, le=1000)
    reserve_min: float | None = Field(None, ge=0, le=10_000)  # None is the usual for its type
    turnaround_h: float = Field(1.0, ge=0, le=1000)
    n_trips: int = Field(1, ge=1, le=50)


class Craft(Record):
    """What a unit is on a chart."""

    platform: Literal[
        "helicopter", "fixed-wing", "patrol-vessel", "small-boat", "merchant-vessel", "shore-party"
    ]
    speed_kn: float = Field(ge=0.5, le=600)
    useful_share: float = Field(0.85, ge=0.1, le=1)  # of its speed, once turns are allowed for (SAROPS)
    altitude_ft: int = Field(500, ge=100, le=30_000)
    least_spacing_nm: float | None = Field(None, ge=0.1, le=50)  # None is the usual for its type
    risk_per_hour: Amount
    goggles: bool = False  # a sensor that is not given is the usual for the platform
    searchlight: bool = False
    infrared: bool = False
    radar: bool = False
    fatigued: bool = False
    # Typed sweep widths, by the object's leeway key.
    day_width_nm: dict[Name, _Width] = Field(default_factory=dict)
    night_width_nm: dict[Name, _Width] = Field(default_factory=dict)
    windows: tuple[Window, ...] = Field((), max_length=200)  # on scene; unused when there is a base
    base: Base | None = None
    notice_min: float | None = Field(
        None, ge=0, le=10_000
    )  # from an order to leaving base, or else to the scene
    longest_area_h: float = Field(4.0, ge=0.25, le=1000)
    defaults: tuple[Name, ...] = ()

    @model_validator(mode="before")
    @classmethod
    def _with_usual_sensors(cls, given: object) -> object:
        if not isinstance(given, dict):
            return given
        usual = _USUAL_SENSORS.get(str(given.get("platform")), _VESSELS_SENSORS)
        return {sensor: sensor in usual for sensor in SENSORS} | given

    @model_validator(mode="after")
    def _windows_in_order(self) -> Self:
        for earlier, later in zip(self.windows, self.windows[1:], strict=False):
            if later.start < earlier.end:
                raise ValueError(f"the windows {earlier} and {later} overlap or are out of order")
        return self

    @property
    def is_aircraft(self) -> bool:
        return self.platform in _AIRCRAFT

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
        return self.least_spacing_nm or _LEAST_SPACING_NM.get(self.platform, 0.1)

    def reserve_min(self, base: Base) -> float:
        """A tenth of a vessel's endurance is an assumption."""
        usual = 0 if self.is_on_foot else _RESERVE_MIN.get(self.platform, 6 * base.endurance_h)
        return usual if base.reserve_min is None else base.reserve_min

    @property
    def useful_speed_kn(self) -> float:
        return self.speed_kn * self.useful_share

    @classmethod
    def preset(cls, platform: str) -> "Craft":
        speed_kn, risk_per_hour, longest_area_h, altitude_ft = _PRESETS[platform]
        return cls(
            platform=platform, speed_kn=speed_kn, risk_per_hour=risk_per_hour, longest_area_h=longest_area_h,
            altitude_ft=altitude_ft,
            defaults=("speed_kn", "risk_per_hour", "altitude_ft", *SENSORS, "windows"),
        )  # fmt: skip


class Unit(RecordOfOneKind):
    name: Name = Field(min_length=1)
    law: Literal["exponential", "inverse-cube"] = "exponential"
    ceiling: float = Field(1.0, gt=0, le=1)
    effort_step: float | None = Field(None, ge=1e-6, le=1e12)

    @property
    def detection_law(self) -> Law:
        return Law(self.law, self.ceiling)


class PaperUnit(Unit):
    """The paper's searcher, with a limit for each period."""

    blank_keys: ClassVar[dict[str, object]] = {"craft": None}

    limit: Amounts
    limit_on: Literal["cost", "effort"] = "cost"
    detection_factor: Amount = 1.0
    cost_factor: Amount = 1.0


class CraftUnit(Unit):
    blank_keys: ClassVar[dict[str, object]] = {
        "limit": [], "limit_on": "cost", "detection_factor": 1.0, "cost_factor": 1.0,
    }  # fmt: skip

    craft: Craft
    former_names: tuple[Name, ...] = ()  # under which the log may know it

    def answers_to(self, name: str) -> bool:
        return name == self.name or name in self.former_names

    @classmethod
    def preset(cls, platform: str) -> "CraftUnit":
        return cls(name=PLATFORMS[platform], craft=Craft.preset(platform))

    def with_craft(self, **fields: object) -> "CraftUnit":
        return self.changed(craft=self.craft.changed(**fields))


def usual_units() -> list[CraftUnit]:
    """A lifeboat is a small boat that searches faster: an assumption."""
    lifeboat = CraftUnit.preset("small-boat").changed(name="Lifeboat")
    return [
        lifeboat.with_craft(speed_kn=20, defaults=lifeboat.craft.defaults),
        *map(CraftUnit.preset, PLATFORMS),
    ]


class Station(Record):
    """The station's own units, kept between incidents."""

    units: tuple[CraftUnit, ...] = Field((), max_length=200)

    def with_unit(self, unit: CraftUnit) -> "Station":
        """It replaces one of the same name. Typed windows belong to one incident, and are not kept."""
        kept = unit.with_craft(windows=()).changed(former_names=())
        return self.changed(units=(*self.without(unit.name).units, kept))

    def without(self, name: str) -> "Station":
        return self.changed(units=tuple(unit for unit in self.units if unit.name != name))
