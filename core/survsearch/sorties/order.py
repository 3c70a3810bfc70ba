"""One sortie's order, in the figures and words that the screen and every export share."""

import math
from dataclasses import dataclass
from datetime import datetime
from functools import cached_property

import numpy as np

from survsearch.allocation.schedule import Sortie
from survsearch.case.case import Case
from survsearch.case.searches import PATTERNS
from survsearch.notation.numbers import percent
from survsearch.notation.positions import Position, format_bearing, format_position
from survsearch.notation.times import format_span, from_unix
from survsearch.sea.projection import course_and_distance
from survsearch.search.score import Flight

# Legs can be a tenth of a mile apart, which tenths of a minute would blur.
_MINUTE_DECIMALS = 2


def printed(position: Position) -> str:
    return format_position(*position, _MINUTE_DECIMALS)


@dataclass(frozen=True)
class Waypoint:
    position: Position
    time: datetime
    leg: tuple[float, float] | None  # the course and the length in NM of the leg that ends here


@dataclass(frozen=True, eq=False)
class Order:
    """POC and POS are shares of the probability that the finished searches left, so POS adds up.
    The cumulative POS counts those searches too."""

    case: Case
    name: str
    flight: Flight
    locked: bool
    poc: float
    pos: float
    cumulative_pos: float
    warnings: tuple[str, ...]

    @property
    def sortie(self) -> Sortie:
        return self.flight.sortie

    @property
    def end(self) -> datetime:
        return min(from_unix(60 * math.ceil(self.flight.route.time_s[-1] / 60 - 1e-6)), self.sortie.end)

    @property
    def pod(self) -> float:
        return self.pos / self.poc if self.poc else 0.0

    @property
    def spacing_nm(self) -> float:
        return round(self.flight.route.spacing_nm, 2)

    @property
    def coverages(self) -> list[float]:
        """For each search object."""
        return (self.sortie.widths_nm / self.flight.route.spacing_nm).tolist()

    def _as_printed(self, points_nm: np.ndarray) -> list[Position]:
        per_degree = 60 * 10**_MINUTE_DECIMALS
        return [
            (
                round(round(north * per_degree) / per_degree, 7),
                round(round(east * per_degree) / per_degree, 7),
            )
            for north, east in self.case.grid.placed.projection.positions(points_nm)
        ]

    @cached_property
    def corners(self) -> list[Position]:
        return self._as_printed(self.flight.rectangle.corners_nm)

    @cached_property
    def route(self) -> list[Position]:
        return self._as_printed(self.flight.route.points_nm)

    @cached_property
    def waypoints(self) -> list[Waypoint]:
        route = self.flight.route
        exact = self.case.grid.placed.projection.positions(route.points_nm)
        legs = [None, *map(course_and_distance, exact, exact[1:])]
        return [
            Waypoint(position, from_unix(time_s), leg)
            for position, time_s, leg in zip(self.route, route.time_s, legs, strict=True)
        ]

    @cached_property
    def facts(self) -> dict[str, str]:
        rectangle, craft = self.flight.rectangle, self.sortie.unit.vehicle
        projection = self.case.grid.placed.projection

        def bearing(turn: complex) -> float:
            return rectangle.bearing_deg(rectangle.heading * turn, projection)

        sides_nm = sorted([rectangle.along_nm, rectangle.across_nm])
        track_nm = np.abs(np.diff(self.flight.route.points_nm)).sum()
        is_sweep = rectangle.pattern == "sweep"
        facts = {
            "Unit": self.sortie.unit.name,
            "On scene": format_span(self.sortie.start, self.end) + ("" if self.sortie.daylight else ", dark"),
            "Pattern": f"{PATTERNS[rectangle.code]} ({rectangle.code})",
            "Size": f"{sides_nm[1]:.1f} × {sides_nm[0]:.1f} NM",
            "CSP": printed(self.route[0]),
            "Major axis": format_bearing(round(bearing(1j if rectangle.code == "CS" else 1)) % 180),
            "First leg": format_bearing(bearing(1)),
            "Creep": format_bearing(bearing(-1j if rectangle.creeps_right else 1j)) if is_sweep else "",
            "First turn": "right" if rectangle.creeps_right else "left",
            "Track spacing": f"{self.spacing_nm:.2f} NM" + (" (mean)" if rectangle.pattern == "VS" else ""),
            "Legs": f"{len(self.route) // 2 if is_sweep else len(self.route) - 1}, {track_nm:.1f} NM in all",
            "Speed": f"{craft.speed_kn:g} kn",
            "Altitude": f"{craft.altitude_ft} ft" if craft.is_aircraft else "",
            "Sweep width": " / ".join(f"{each:.2f}" for each in self.sortie.widths_nm) + " NM",
            "Coverage": " / ".join(f"{each:.2f}" for each in self.coverages),
            "POC": percent(self.poc),
            "POD": percent(self.pod),
            "POS": percent(self.pos),
            "Cumulative POS": percent(self.cumulative_pos),
        }
        return {label: text for label, text in facts.items() if text}
