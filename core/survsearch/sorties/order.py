"""One sortie's order, in the figures and words that the screen and every export share."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime
from functools import cached_property

import numpy as np

from survsearch.allocation.schedule import Sortie
from survsearch.case.log import OrderIssued
from survsearch.case.searches import PATTERNS
from survsearch.notation.numbers import chance
from survsearch.notation.positions import Position, format_bearing, format_position
from survsearch.notation.times import format_span, from_unix
from survsearch.sea.projection import Projection, course_and_distance
from survsearch.search.score import RouteChances
from survsearch.sorties.patterns import Placement

# Legs can be a tenth of a mile apart, which tenths of a minute would blur.
_MINUTE_DECIMALS = 2


def printed(position: Position) -> str:
    return format_position(*position, _MINUTE_DECIMALS)


def _as_printed(positions: Iterable[Position]) -> list[Position]:
    def rounded(degrees: float) -> float:
        per_degree = 60 * 10**_MINUTE_DECIMALS
        return round(round(degrees * per_degree) / per_degree, 7)

    return [(rounded(north), rounded(east)) for north, east in positions]


@dataclass(frozen=True)
class Waypoint:
    position: Position
    time: datetime
    leg: tuple[float, float] | None  # the course and the length in NM of the leg that ends here


@dataclass(frozen=True, eq=False)
class Order:
    projection: Projection
    name: str
    placement: Placement
    locked: bool
    chances: RouteChances
    warnings: tuple[str, ...]

    @property
    def sortie(self) -> Sortie:
        return self.placement.sortie

    @property
    def end(self) -> datetime:
        return min(from_unix(60 * math.ceil(self.placement.route.time_s[-1] / 60 - 1e-6)), self.sortie.end)

    @property
    def spacing_nm(self) -> float:
        return round(self.placement.spacing_nm, 2)

    @property
    def coverages(self) -> list[float]:
        """For each search object."""
        return (self.sortie.widths_nm / self.placement.spacing_nm).tolist()

    @property
    def issued(self) -> OrderIssued | None:
        return self.sortie.issued[1] if self.sortie.issued else None

    @property
    def status(self) -> str:
        return "issued" if self.issued else "proposed"

    @cached_property
    def exact_route(self) -> list[Position]:
        if self.issued:
            return list(zip(self.issued.latitude.tolist(), self.issued.longitude.tolist(), strict=True))
        return self.projection.positions(self.placement.route.points_nm)

    @cached_property
    def corners(self) -> list[Position]:
        if self.issued:
            return list(self.issued.corners)
        return _as_printed(self.projection.positions(self.placement.rectangle.corners_nm))

    @cached_property
    def route(self) -> list[Position]:
        return _as_printed(self.exact_route)

    @cached_property
    def waypoints(self) -> list[Waypoint]:
        route, exact = self.placement.route, self.exact_route
        legs = [None, *map(course_and_distance, exact, exact[1:])]
        return [
            Waypoint(position, from_unix(time_s), leg)
            for position, time_s, leg in zip(self.route, route.time_s, legs, strict=True)
        ]

    @cached_property
    def terms(self) -> dict[str, str]:
        """What the crew is told."""
        if self.issued:
            return self.issued.terms
        rectangle, craft = self.placement.rectangle, self.sortie.unit.craft

        def bearing(turn: complex) -> float:
            return rectangle.bearing_deg(rectangle.heading * turn, self.projection)

        sides_nm = sorted([rectangle.along_nm, rectangle.across_nm])
        track_nm = np.abs(np.diff(self.placement.route.points_nm)).sum()
        is_sweep = rectangle.pattern == "sweep"
        terms = {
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
        }
        return {label: text for label, text in terms.items() if text}

    @cached_property
    def facts(self) -> dict[str, str]:
        """The terms, and what the order is now expected to achieve."""
        outside = self.chances.pos - self.chances.poc * self.chances.pod
        facts = self.terms | {
            "Sweep width": " / ".join(f"{nm:.2f}" for nm in self.sortie.widths_nm) + " NM",
            "Coverage": " / ".join(f"{coverage:.2f}" for coverage in self.coverages),
            "POC": chance(self.chances.poc),
            "POD": chance(self.chances.pod),
            "POS": chance(self.chances.pos),
            "POS from outside": f"{chance(outside)}, drifting through or past" if outside >= 0.02 else "",
            "Cumulative POS": chance(self.chances.cumulative_pos),
        }
        return {label: text for label, text in facts.items() if text}
