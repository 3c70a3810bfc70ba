"""One sortie's order, in the figures and words that the screen and every export share."""

from dataclasses import dataclass
from datetime import datetime
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from survsearch.allocation.schedule import Sortie
from survsearch.arrays import Ints
from survsearch.case.case import ChartedCase
from survsearch.case.log import OrderIssued
from survsearch.case.searches import PATTERNS
from survsearch.notation.numbers import chance
from survsearch.notation.positions import Position, format_bearing
from survsearch.notation.times import format_span, from_unix
from survsearch.sea.projection import METRES_PER_NM, Projection, course_and_distance
from survsearch.sea.waterways import length_nm
from survsearch.search.scene import Scene
from survsearch.search.score import RouteChances
from survsearch.sorties.order_chances import chance_facts
from survsearch.sorties.order_conditions import condition_terms, look_for_text
from survsearch.sorties.order_times import MINUTE_S, rounded_down, rounded_up, time_step_s
from survsearch.sorties.patterns.pattern import Ordered
from survsearch.sorties.patterns.shore_words import landmarks
from survsearch.sorties.placement import Placement
from survsearch.sorties.plain_order import plain_terms
from survsearch.sorties.printed_positions import as_printed, printed
from survsearch.sorties.spacing import ROUNDING_SLACK, satisfactory_spacing_nm
from survsearch.sorties.stand_off import inshore_text
from survsearch.sorties.transits import Transit
from survsearch.sorties.zone_words import KEEP_OUT, zone_for_crew

# These say what is worth telling a crew, and are assumptions.
_MOST_TRANSIT_POINTS_LISTED = 20
_SHORTEST_TRANSIT_NM = 0.05  # a shorter one would be printed as no distance
# A unit sees little in the dark if its sweep width is under the first, unless its POS is over the second.
_POOR_NIGHT_WIDTH_NM = 0.5
_GOOD_POS = 0.5


class Leg(NamedTuple):
    """A straight part of a route."""

    course_deg: float  # true
    length_nm: float


@dataclass(frozen=True)
class Waypoint:
    """A turning point, as it is printed."""

    position: Position
    time: datetime
    leg: Leg | None  # that ends here; the first waypoint has none


@dataclass(frozen=True, eq=False)
class Order:
    """A chosen placement, as the crew is told it. Once it is issued, it keeps to what the log says."""

    case: ChartedCase
    name: str  # such as A-1
    placement: Placement
    locked: bool  # whether the planner has fixed its area
    chances: RouteChances
    warnings: tuple[str, ...]  # about an area that the planner has fixed
    is_followed: bool = False  # whether the plan gives the unit another area before it goes home
    explanations: tuple[str, ...] = ()  # of how it stands to the other orders

    @property
    def projection(self) -> Projection:
        return self.case.grid.chart.projection

    @property
    def sortie(self) -> Sortie:
        return self.placement.sortie

    @property
    def start(self) -> datetime:
        """Return when the route starts, which is later than the sortie does if the transit takes time."""
        return from_unix(self.placement.route.time_s[0])

    @property
    def end(self) -> datetime:
        """Return when the route ends, rounded up as it is told, but no later than the sortie's end."""
        end_s = rounded_up(self.placement.route.time_s[-1], time_step_s(self.sortie))
        return min(from_unix(end_s), self.sortie.end)

    @property
    def spacing_nm(self) -> float:
        """Return the track spacing as it is printed."""
        return round(self.placement.spacing_nm, 2)

    @property
    def coverages(self) -> list[float]:
        """Return the sweep width over the track spacing, for each object that is sought."""
        return [width.nm / self.placement.spacing_nm for width in self.sortie.widths]

    @property
    def issued(self) -> OrderIssued | None:
        """Return its entry in the log, or None while it is only proposed."""
        if not self.sortie.issued:
            return None
        _, entry = self.sortie.issued
        return entry

    @property
    def status(self) -> str:
        return "issued" if self.issued else "proposed"

    def position_at(self, time_s: float) -> complex | None:
        """Return where the unit is on the flat chart, or None before it sets out and after its route ends."""
        route = self.placement.route
        if route.time_s[0] <= time_s <= route.time_s[-1]:
            return complex(np.interp(time_s, route.time_s, route.points_nm))

        approach = self.placement.approach
        if not approach:
            return None
        leaves_s = route.time_s[0] - approach.seconds
        if not leaves_s <= time_s < route.time_s[0]:
            return None
        run_to_points_nm = np.append(0, np.abs(np.diff(approach.points_nm)).cumsum())
        run_nm = run_to_points_nm[-1] * (time_s - leaves_s) / approach.seconds
        return complex(np.interp(run_nm, run_to_points_nm, approach.points_nm))

    @cached_property
    def exact_route(self) -> list[Position]:
        """Return the turning points, before they are rounded for print."""
        if self.issued:
            return list(zip(self.issued.latitude.tolist(), self.issued.longitude.tolist(), strict=True))
        return self.projection.positions(self.placement.route.points_nm)

    @cached_property
    def route(self) -> list[Position]:
        """Return the turning points as they are printed."""
        return as_printed(self.exact_route)

    @cached_property
    def corners(self) -> list[Position]:
        """Return the area's four corners as they are printed."""
        if self.issued:
            return list(self.issued.corners)
        return as_printed(self.projection.positions(self.placement.rectangle.corners_nm))

    @cached_property
    def waypoints(self) -> list[Waypoint]:
        """Return the printed turning points with their times. Legs are measured between the exact ones.

        A party on foot follows the shore by eye, and is given only two or three.
        """
        route = self.placement.route
        told: Ints = np.arange(len(self.route))
        if self.sortie.unit.craft.is_on_foot:
            told = landmarks(route.points_nm)

        exact = [self.exact_route[number] for number in told]
        positions = [self.route[number] for number in told]
        legs = [Leg(*course_and_distance(start, end)) for start, end in pairwise(exact)]
        times = [from_unix(time_s) for time_s in route.time_s[told]]
        return [
            Waypoint(position, time, leg)
            for position, time, leg in zip(positions, times, [None, *legs], strict=True)
        ]

    @cached_property
    def terms(self) -> dict[str, str]:
        """Return what the crew is told, by label, in the order in which it is printed."""
        if self.issued:
            return self.issued.terms
        placement = self.placement
        ordered = Ordered(placement.rectangle, placement.legs, placement.route.points_nm, self.projection)
        terms = _without_blanks(self._common_terms(ordered) | placement.rectangle.pattern.terms(ordered))
        if placement.legs.from_marker and placement.legs.is_inshore and self.sortie.unit.craft.is_vessel:
            terms["Inshore"] += f"; {inshore_text(self.sortie, placement.legs)}"
        is_from_marker = placement.legs.from_marker is not None
        terms["Speed"] += self.sortie.limits.why_slowed(placement.speed_kn, is_from_marker=is_from_marker)
        if self.sortie.unit.craft.passing:
            terms = _without_blanks(plain_terms(terms, placement, self.projection))
        return terms | _without_blanks(self._briefing_terms(terms))

    def _briefing_terms(self, pattern_terms: dict[str, str]) -> dict[str, str]:
        """Word what to look for, the conditions, and when to report unless the pattern has its own time."""
        middle = self.projection.locate(self.placement.rectangle.centre_nm)
        return {
            KEEP_OUT: "; and ".join(zone_for_crew(zone) for zone in self.placement.zones),
            "Look for": look_for_text(self.case, self.sortie),
            **condition_terms(self.case, self.sortie, middle, self.start, self.end),
            "Report": pattern_terms.get(
                "Report", f"any sighting at once, and the result by {self.end:%H:%M}"
            ),
        }

    def _common_terms(self, ordered: Ordered) -> dict[str, str]:
        """Word the terms that any pattern has. The blank ones keep a place for a pattern's own."""
        rectangle = self.placement.rectangle
        legs = self.placement.legs
        craft = self.sortie.unit.craft
        first_course_deg, _ = course_and_distance(self.exact_route[0], self.exact_route[1])
        shorter_nm, longer_nm = sorted([rectangle.along_nm, rectangle.across_nm])
        return {
            "Unit": self.sortie.unit.name,
            "On scene": format_span(self.start, self.end) + self._light_text(),
            "Pattern": f"{PATTERNS[rectangle.code]} ({rectangle.code})",
            "CSP": printed(self.route[0]),  # the commence search point
            "First leg": format_bearing(first_course_deg),
            "Track spacing": "",
            "Speed": f"{self.placement.speed_kn:g} kn",
            "Altitude": f"{craft.altitude_ft} ft" if craft.is_aircraft else "",
            "Size": f"{longer_nm:.1f} × {shorter_nm:.1f} NM",
            "Major axis": ordered.axis_text(),
            "Creep": "",
            "First turn": "",
            "Legs": ordered.legs_text(len(self.route) - 1),
            "Leg length": "",
            "Interleave": "",
            "Skew": "",
            "Courses": "",
            "Turns": "",
            "Break off": "",
            "Shore": "",
            "Inshore": inshore_text(self.sortie, legs),
            "Passes": f"up to {legs.n_passes}, to and fro" if legs.n_passes > 1 else "",
            "Transit in": self._approach_text(self.placement.approach),
            "Transit out": self._onward_text(self.placement.onward),
        }

    def _light_text(self) -> str:
        """Return what is added to the order's times if it is not all in daylight."""
        lights = self.sortie.lights
        if self.sortie.is_dark:
            return ", dark"
        if "night" in lights:
            spans = Scene.of(self.case).at_site(self.sortie.site).light_spans(self.start, self.end)
            dark_s = sum((end - start).total_seconds() for start, end, light in spans if light == "night")
            is_mostly_dark = dark_s > (self.end - self.start).total_seconds() / 2
            return ", mostly dark" if is_mostly_dark else ", partly dark"
        if "day" not in lights:
            return ", twilight"
        if len(lights) > 1:
            return ", some twilight"
        return ""

    @property
    def leave_by(self) -> datetime | None:
        """Return when the unit must leave for its area, or None if it has no way to go."""
        approach = self.placement.approach
        if not approach or length_nm(approach.points_nm) < _SHORTEST_TRANSIT_NM:
            return None
        # A round time is earlier than need be, but is never before the unit is free to leave.
        round_time_s = rounded_down(self.start.timestamp() - approach.seconds, time_step_s(self.sortie))
        return from_unix(max(round_time_s, rounded_up(approach.stop_s, MINUTE_S)))

    def _approach_text(self, approach: Transit | None) -> str:
        """Word the way to the area: how far, when to leave, and any turning points round land."""
        if not approach or self.leave_by is None:
            return ""
        text = f"{_transit_text(approach, 'from')}, leave by {self.leave_by:%H:%M}"

        via = self.projection.positions(approach.points_nm[1:-1])
        if via:
            listed = ", ".join(printed(position) for position in via[:_MOST_TRANSIT_POINTS_LISTED])
            obstacle = "the zone" if approach.rounds_a_zone else "land"
            text += f", round {obstacle} by {listed}"
        if len(via) > _MOST_TRANSIT_POINTS_LISTED:
            text += " and on"
        return text

    def _onward_text(self, onward: Transit | None) -> str:
        """Word the way on from the area: how far, and when the unit will be there."""
        if not onward:
            return ""
        there_by = from_unix(rounded_up(self.end.timestamp() + onward.seconds, time_step_s(self.sortie)))
        text = f"{_transit_text(onward, 'to')}, there by {there_by:%H:%M}"
        if onward.rounds_a_zone:
            via = self.projection.positions(onward.points_nm[-2:0:-1])[:_MOST_TRANSIT_POINTS_LISTED]
            text += f", round the zone by {', '.join(printed(position) for position in via)}"
        if self.is_followed:
            return f"{text}, unless given another area"
        return text

    @cached_property
    def notes(self) -> list[str]:
        """Explain whatever in the order a crew would wonder at."""
        return [note for note in (*self.explanations, self._darkness_note(), self._coverage_note()) if note]

    def _darkness_note(self) -> str:
        """Say what a unit that sees little in the dark can still do, or nothing if it sees enough."""
        width_nm = self.sortie.widths_nm.max()
        if not self.sortie.is_dark or width_nm >= _POOR_NIGHT_WIDTH_NM or self.chances.pos > _GOOD_POS:
            return ""
        advice = "Look for lights and signals"
        if self.sortie.unit.craft.is_vessel:
            advice += ", and stop to listen"
        return (
            f"In the dark it sees little: a sweep width of {METRES_PER_NM * width_nm:.0f} m, "
            f"for a POS of {chance(self.chances.pos)}. {advice}."
        )

    def _coverage_note(self) -> str:
        """Say why a proposal's coverage is unsatisfactory, or nothing if it is not."""
        if self.locked or self.issued or not self.placement.is_thin:
            return ""

        # The area search allows a wider spacing only for a sweep that it has chosen to spread thin.
        allowed_nm = self.placement.rectangle.widest_spacing_nm or 0
        if allowed_nm > satisfactory_spacing_nm(self.sortie) + ROUNDING_SLACK:
            return "Coverage is low because spreading it so finds clearly more than a smaller area would."
        closest_nm = self.sortie.unit.craft.closest_legs_nm
        return (
            f"Coverage is low because its legs can be no closer than {closest_nm:g} NM, "
            f"and its sweep width is {self.sortie.widths_nm.max():.2g} NM."
        )

    @cached_property
    def facts(self) -> dict[str, str]:
        """Return the terms, followed by what the order is now expected to achieve.

        POC is the probability of containment, POD that of detection, and POS that of success.
        """
        facts = dict(self.terms)
        facts["Sweep width"] = " / ".join(f"{width.nm:.2f}" for width in self.sortie.widths) + " NM"
        if self.placement.rectangle.fills_its_area:
            facts["Coverage"] = " / ".join(f"{coverage:.2f}" for coverage in self.coverages)
        return _without_blanks(facts | chance_facts(self.chances))


def _without_blanks(texts: dict[str, str]) -> dict[str, str]:
    return {label: text for label, text in texts.items() if text}


def _transit_text(transit: Transit, from_or_to: str) -> str:
    way = f"{length_nm(transit.points_nm):.1f} NM {from_or_to} {transit.place}"
    return f"{way}, {transit.minutes} min {transit.manner}".strip()
