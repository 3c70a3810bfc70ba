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
from survsearch.notation.times import HOUR, format_span, from_unix
from survsearch.sea.projection import Projection, course_and_distance
from survsearch.sea.waterways import length_nm
from survsearch.search.score import RouteChances
from survsearch.sorties.area_search import LEAST_COVERAGE, close_spacing_nm
from survsearch.sorties.placement import Placement, Transit

# Legs can be a tenth of a mile apart, which tenths of a minute would blur.
_MINUTE_DECIMALS = 2


def printed(position: Position) -> str:
    return format_position(*position, _MINUTE_DECIMALS)


def _as_printed(positions: Iterable[Position]) -> list[Position]:
    def rounded(degrees: float) -> float:
        per_degree = 60 * 10**_MINUTE_DECIMALS
        return round(round(degrees * per_degree) / per_degree, 7)

    return [(rounded(north), rounded(east)) for north, east in positions]


def is_thin(placement: Placement) -> bool:
    return bool(placement.sortie.widths_nm.max() / placement.spacing_nm < LEAST_COVERAGE - 1e-6)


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
    def start(self) -> datetime:
        return from_unix(self.placement.route.time_s[0])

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

    def position_at(self, time_s: float) -> complex | None:
        """In NM, from leaving for the area until it ends."""
        route, approach = self.placement.route, self.placement.approach
        first_s = route.time_s[0] - (60 * approach.minutes if approach else 0)
        if approach and first_s <= time_s < route.time_s[0]:
            run_nm = np.append(0, np.abs(np.diff(approach.points_nm)).cumsum())
            return complex(
                np.interp(
                    run_nm[-1] * (time_s - first_s) / (60 * approach.minutes), run_nm, approach.points_nm
                )
            )
        return (
            complex(np.interp(time_s, route.time_s, route.points_nm))
            if first_s <= time_s <= route.time_s[-1]
            else None
        )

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
        placement, rectangle, craft = self.placement, self.placement.rectangle, self.sortie.unit.craft

        def bearing(turn: complex) -> float:
            return rectangle.bearing_deg(rectangle.heading * turn, self.projection)

        sides_nm, lights = sorted([rectangle.along_nm, rectangle.across_nm]), self.sortie.lights
        light = (
            ", dark"
            if self.sortie.is_dark
            else ", twilight"
            if "day" not in lights
            else ", some twilight"
            if len(lights) > 1
            else ""
        )
        is_sweep, is_regular = (
            rectangle.pattern == "sweep",
            rectangle.fills_its_area and not placement.is_inshore,
        )
        n_legs = len(self.route) // 2 if is_sweep and is_regular else len(self.route) - 1
        terms = {
            "Unit": self.sortie.unit.name,
            "On scene": format_span(self.start, self.end) + light,
            "Pattern": f"{PATTERNS[rectangle.code]} ({rectangle.code})",
            "CSP": printed(self.route[0]),
            "First leg": format_bearing(course_and_distance(*self.exact_route[:2])[0]),
            "Track spacing": f"{self.spacing_nm:.2f} NM" + (" (mean)" if rectangle.pattern == "VS" else ""),
            "Speed": f"{craft.speed_kn:g} kn",
            "Altitude": f"{craft.altitude_ft} ft" if craft.is_aircraft else "",
            "Size": f"{sides_nm[1]:.1f} × {sides_nm[0]:.1f} NM",
            "Major axis": format_bearing(round(bearing(1j if rectangle.code == "CS" else 1)) % 180),
            "Creep": format_bearing(bearing(-1j if rectangle.creeps_right else 1j)) if is_sweep else "",
            "First turn": ("right" if rectangle.creeps_right else "left") if is_regular else "",
            "Legs": f"{n_legs}, {length_nm(placement.route.points_nm):.1f} NM in all",
            "Shore": self._stretch() if rectangle.pattern == "SL" else "",
            "Inshore": "follow the waypoints, which allow for the land" if placement.is_inshore else "",
            "Passes": f"up to {placement.n_passes}, to and fro" if placement.n_passes > 1 else "",
            "Transit in": self._transit(placement.approach, "from"),
            "Transit out": self._transit(placement.onward, "to"),
        }
        if rectangle.pattern in ("SL", "B"):
            del terms["Track spacing"]
        return {label: text for label, text in terms.items() if text}

    def _stretch(self) -> str:
        """Those that there is time for. One that goes round an island is named by its two furthest points."""
        flown_nm, named = self.placement.route.points_nm, []
        for stretch_nm in self.placement.stretches_nm:
            if len(reached_nm := stretch_nm[np.isin(stretch_nm, flown_nm)]) > 1:
                is_island = abs(reached_nm[-1] - reached_nm[0]) < length_nm(reached_nm) / 10
                end_nm = reached_nm[np.abs(reached_nm - reached_nm[0]).argmax() if is_island else -1]
                first, last = map(printed, self.projection.positions([reached_nm[0], end_nm]))
                named.append(
                    (
                        length_nm(reached_nm),
                        f"{'round' if is_island else 'from'} {first} {'and' if is_island else 'to'} {last}",
                    )
                )
        longest = [text for _, text in sorted(named, reverse=True)[:5]]
        rest = [f"and {len(named) - 5} shorter"] if len(named) > 5 else []
        return (
            ", ".join([*(text for _, text in named if text in longest), *rest])
            or f"from {printed(self.route[0])} to {printed(self.route[-1])}"
        )

    def _transit(self, transit: Transit | None, way: str) -> str:
        if not transit:
            return ""
        lapse, via = (
            transit.minutes * HOUR / 60,
            list(map(printed, self.projection.positions(transit.points_nm[1:-1]))),
        )
        when = (
            f"leave by {self.start - lapse:%H:%M}" if way == "from" else f"there by {self.end + lapse:%H:%M}"
        )
        around = (
            f", round land by {', '.join(via[:20])}{' and on' if len(via) > 20 else ''}"
            if via and way == "from"
            else ""
        )
        run_nm = length_nm(transit.points_nm)
        return f"{run_nm:.1f} NM {way} {transit.place}, {transit.minutes} min, {when}{around}"

    @cached_property
    def notes(self) -> list[str]:
        """Why it is as it is, where a crew would wonder."""
        placement, craft, notes = self.placement, self.sortie.unit.craft, []
        if self.sortie.is_dark and self.sortie.widths_nm.max() < 0.5 and self.chances.pos <= 0.5:
            notes.append(
                f"In the dark it sees little: a sweep width of "
                f"{1852 * self.sortie.widths_nm.max():.0f} m, for a "
                f"POS of {chance(self.chances.pos)}. Look for lights and "
                f"signals{', and stop to listen' if craft.is_vessel else ''}."
            )
        if placement.rectangle.fills_its_area and is_thin(placement) and not (self.locked or self.issued):
            is_chosen = (placement.rectangle.widest_spacing_nm or 0) > close_spacing_nm(self.sortie) + 1e-6
            why = (
                "spreading it so finds clearly more than a smaller area would"
                if is_chosen
                else f"its legs can be no closer than {craft.closest_legs_nm:g} NM, "
                f"and its sweep width is {self.sortie.widths_nm.max():.2g} NM"
            )
            notes.append(f"Coverage is low because {why}.")
        return notes

    @cached_property
    def facts(self) -> dict[str, str]:
        """The terms, and what the order is now expected to achieve."""
        outside = self.chances.pos - self.chances.poc * self.chances.pod
        facts = self.terms | {
            "Sweep width": " / ".join(f"{nm:.2f}" for nm in self.sortie.widths_nm) + " NM",
            "Coverage": " / ".join(
                f"{coverage:.2f}" for coverage in self.coverages if self.placement.rectangle.fills_its_area
            ),
            "POC": chance(self.chances.poc),
            "POD": chance(self.chances.pod),
            "POS": chance(self.chances.pos),
            "POS from outside": f"{chance(outside)}, drifting through or past" if outside >= 0.02 else "",
            "Cumulative POS": chance(self.chances.cumulative_pos),
        }
        return {label: text for label, text in facts.items() if text}
