"""What each unit has already been sent on, and how soon it can be sent again."""

from datetime import datetime, timedelta
from typing import NamedTuple

from survsearch.case.log import Log, NothingFound
from survsearch.case.units import Craft, CraftUnit, Trip, Window
from survsearch.notation.positions import Position
from survsearch.sea.projection import centre_of

SHORTEST_SORTIE = timedelta(minutes=10)

# Assumptions. From an order to leaving base; and, for a unit with no base, from an order to the scene.
_NOTICE_AT_BASE = timedelta(minutes=30)
_NOTICE_OF_AIRCRAFT = timedelta(minutes=60)
_NOTICE_OF_VESSEL = timedelta(minutes=120)
# In a plan of only a few hours, an assumed notice takes no more than this share of it.
_MOST_NOTICE_SHARE = 1 / 4


class Commitment(NamedTuple):
    """The time of one order, and the trip that it is part of."""

    on_scene: Window
    trip: Trip
    position: Position  # where the unit searches


class Commitments:
    """The log's orders and reports, seen from the units' side."""

    def __init__(self, log: Log, clock: datetime | None, plan: Window) -> None:
        """Take the case's log and clock, and the span of time that its plan covers."""
        self.clock = clock
        self.plan = plan
        self.now = clock or plan.start
        self._reports = list(log.standing(NothingFound).values())
        self._open_orders = list(log.open_orders.values())

    def of_unit(self, unit: CraftUnit) -> list[Commitment]:
        """Return each of its orders, open or reported."""
        orders = [order for order in self._open_orders if unit.answers_to(order.unit.name)]
        still_open = [
            Commitment(order.on_scene, order.trip, (order.area.latitude, order.area.longitude))
            for order in orders
        ]
        return still_open + self._reported(unit)

    def _reported(self, unit: CraftUnit) -> list[Commitment]:
        return [
            Commitment(
                Window(start=report.search.start, end=report.search.end),
                report.trip,
                centre_of(report.search.latitude, report.search.longitude),
            )
            for report in self._reports
            if unit.answers_to(report.search.unit.name)
        ]

    def have_used_up(self, units: tuple[CraftUnit, ...]) -> bool:
        """Tell whether the clock has run past all the time that the planner gave these units."""
        return bool(self.clock and units) and all(map(self._has_no_time_left, units))

    def _has_no_time_left(self, unit: CraftUnit) -> bool:
        reported = self._reported(unit)
        free_from = max([self.now, *(done.on_scene.end for done in reported)])
        if unit.craft.base:
            finished = {done.trip.start for done in reported if done.trip.end - free_from < SHORTEST_SORTIE}
            return len(finished) >= unit.craft.base.n_trips
        if "windows" in unit.craft.defaults:
            return False
        free_from = max(free_from, self.ready_at(unit.craft))
        return all(window.end - free_from < SHORTEST_SORTIE for window in unit.craft.windows)

    def ready_at(self, craft: Craft) -> datetime:
        """Return the soonest that it can leave its base or, with no base, be on scene."""
        typed_notice = timedelta(minutes=craft.notice_min or 0)
        if craft.base and not self.clock:
            return craft.base.ready
        if craft.base and craft.base.ready >= self.now:
            return max(craft.base.ready, self.now + typed_notice)
        if craft.base or "windows" in craft.defaults:
            return self.now + self.notice(craft)
        return self.now + typed_notice if self.clock else self.now

    def notice(self, craft: Craft) -> timedelta:
        """Return the time that it needs after an order: as typed, or else the usual for its kind."""
        if craft.notice_min is not None:
            return timedelta(minutes=craft.notice_min)
        if craft.base:
            usual = _NOTICE_AT_BASE
        elif craft.is_aircraft:
            usual = _NOTICE_OF_AIRCRAFT
        else:
            usual = _NOTICE_OF_VESSEL
        return min(usual, (self.plan.end - self.plan.start) * _MOST_NOTICE_SHARE)
