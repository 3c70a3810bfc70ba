"""Search units, and the presets that new ones start from."""

from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from survsearch.notation.times import format_span
from survsearch.record import Amount, Amounts, Latitude, Longitude, Moment, Name, Record

PLATFORMS = {
    "helicopter": "Helicopter",
    "fixed-wing": "Fixed wing",
    "patrol-vessel": "Patrol vessel",
    "small-boat": "Small boat",
    "merchant-vessel": "Merchant vessel",
}
LAWS = {"exponential": "Exponential (normal conditions)", "inverse-cube": "Inverse-cube (ideal conditions)"}
ALTITUDES_FT = (300, 500, 750, 1000)

# All assumptions. The risk is the expected number of crew lives lost in an hour on scene.
_PRESETS: dict[str, dict[str, Any]] = {
    "helicopter": {"speed_kn": 90, "risk_per_hour": 0.0004, "infrared": True, "longest_area_h": 4},
    "fixed-wing": {
        "speed_kn": 150,
        "risk_per_hour": 0.0002,
        "infrared": True,
        "longest_area_h": 6,
        "altitude_ft": 1000,
    },
    "patrol-vessel": {"speed_kn": 15, "risk_per_hour": 0.0001, "longest_area_h": 6},
    "small-boat": {"speed_kn": 15, "risk_per_hour": 0.0003, "longest_area_h": 4},
    "merchant-vessel": {"speed_kn": 12, "risk_per_hour": 0.00005, "longest_area_h": 6},
}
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


class Base(Record):
    """Where a unit sets out from. Its time on scene is its endurance less the transit both ways."""

    latitude: Latitude
    longitude: Longitude
    ready: Moment
    transit_speed_kn: float = Field(ge=1, le=600)
    endurance_h: float = Field(ge=0.1, le=1000)
    turnaround_h: float = Field(1.0, ge=0, le=1000)
    n_trips: int = Field(1, ge=1, le=50)


class Craft(Record):
    """What a unit is on a chart."""

    platform: Literal["helicopter", "fixed-wing", "patrol-vessel", "small-boat", "merchant-vessel"]
    speed_kn: float = Field(ge=0.5, le=600)
    useful_share: float = Field(0.85, ge=0.1, le=1)  # of its speed, once turns are allowed for (SAROPS)
    altitude_ft: Literal[300, 500, 750, 1000] = 500
    risk_per_hour: Amount
    infrared: bool = False
    fatigued: bool = False
    day_width_nm: dict[Name, _Width] = Field(
        default_factory=dict
    )  # typed sweep widths, by the object's leeway key
    night_width_nm: dict[Name, _Width] = Field(default_factory=dict)
    windows: tuple[Window, ...] = Field((), max_length=200)  # on scene; unused when there is a base
    base: Base | None = None
    longest_area_h: float = Field(4.0, ge=0.25, le=1000)
    defaults: tuple[Name, ...] = ()

    @model_validator(mode="after")
    def _windows_in_order(self) -> Self:
        for earlier, later in zip(self.windows, self.windows[1:], strict=False):
            if later.start < earlier.end:
                raise ValueError(f"the windows {earlier} and {later} overlap or are out of order")
        return self

    @property
    def is_aircraft(self) -> bool:
        return self.platform in ("helicopter", "fixed-wing")

    @property
    def useful_speed_kn(self) -> float:
        return self.speed_kn * self.useful_share

    @classmethod
    def preset(cls, platform: str) -> "Craft":
        defaults = ("speed_kn", "risk_per_hour", "altitude_ft", "infrared", "windows")
        return cls(platform=platform, defaults=defaults, **_PRESETS[platform])


class Unit(Record):
    """A searcher. On a chart it has a `craft`; on a plain grid, a limit for each period."""

    name: Name = Field(min_length=1)
    law: Literal["exponential", "inverse-cube"] = "exponential"
    ceiling: float = Field(1.0, gt=0, le=1)
    effort_step: float | None = Field(None, ge=1e-6, le=1e12)
    craft: Craft | None = None
    limit: Amounts = Field(default=np.zeros(0), validate_default=True)
    limit_on: Literal["cost", "effort"] = "cost"
    detection_factor: Amount = 1.0
    cost_factor: Amount = 1.0

    @property
    def vehicle(self) -> Craft:
        """The craft, for code that only runs on a chart."""
        assert self.craft is not None
        return self.craft

    @classmethod
    def preset(cls, platform: str) -> "Unit":
        return cls(name=PLATFORMS[platform], craft=Craft.preset(platform))


class Station(Record):
    """The station's own units, kept between incidents."""

    units: tuple[Unit, ...] = Field((), max_length=200)

    def with_unit(self, unit: Unit) -> "Station":
        """It replaces one of the same name. Typed windows belong to one incident, and are not kept."""
        kept = unit.changed(craft=unit.vehicle.changed(windows=()))
        return self.changed(units=(*self.without(unit.name).units, kept))

    def without(self, name: str) -> "Station":
        return self.changed(units=tuple(each for each in self.units if each.name != name))
