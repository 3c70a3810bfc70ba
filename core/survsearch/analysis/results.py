"""Everything that is computed from a case, in the order in which a planner wants it.

The results come in stages: the allocation, the tasking, what waiting would gain, the outlook and the
checks. `advance` adds one stage at a time, so that the window can show each as soon as it is ready. A paper
case has only the first and the last.
"""

from dataclasses import dataclass, replace

from survsearch.allocation.allocation import Allocation, ChartAllocation, allocate
from survsearch.allocation.availability import Availability
from survsearch.allocation.departures.rules import TripRules
from survsearch.allocation.schedule import kept_cuts
from survsearch.analysis.checks import Checks, check_plan
from survsearch.analysis.outlook import Outlook, look_ahead
from survsearch.analysis.waiting import Waiting, weigh_waiting
from survsearch.case.case import Case, ChartedCase
from survsearch.errors import Tick, no_tick
from survsearch.search.score import Score
from survsearch.solver.plan import Plan
from survsearch.sorties.tasking import Tasking, assign_areas

# The allocation does not depend on these fields of a case.
_FIELDS_NOT_SOLVED = {"name", "notes", "briefing", "required", "is_exercise", "areas"}
# It depends on only a part of each of these, so they are compared on their own.
_FIELDS_PARTLY_SOLVED = {"drawn", "drawn_starts", "log", "timing"}
_LOOKS_OF_DRAWN_PATHS = {"names", "colour", "hidden"}


@dataclass(frozen=True, eq=False)
class Results:
    """The stages that are done so far. Each belongs to `allocation.case`."""

    allocation: Allocation
    tasking: Tasking | None = None
    checks: Checks | None = None
    outlook: Outlook | None = None
    waiting: Waiting | None = None

    @property
    def expected(self) -> Score | Plan | None:
        """Return the figures of what will be done: a paper case's plan, or the sorties as ordered.

        Until the sorties are placed, a charted case has none.
        """
        if not isinstance(self.allocation, ChartAllocation):
            return self.allocation.plan
        return self.tasking.score if self.tasking else None

    @property
    def lacks_tasking(self) -> bool:
        """Tell whether a tasking is still to come."""
        return isinstance(self.allocation, ChartAllocation) and self.tasking is None

    @property
    def lacks_waiting(self) -> bool:
        """Tell whether it is still to be worked out what the first unit would gain by waiting."""
        case = self.allocation.case
        if self.waiting or not isinstance(case, ChartedCase):
            return False
        if case.flown or not case.timing.sends_first_at_once:
            return False
        rules = TripRules(case)
        return not all(rules.has_typed_times(unit) for unit in case.units)

    @property
    def lacks_outlook(self) -> bool:
        """Tell whether an outlook is still to come."""
        return isinstance(self.allocation, ChartAllocation) and self.outlook is None

    @property
    def is_complete(self) -> bool:
        return self.checks is not None and not (
            self.lacks_tasking or self.lacks_waiting or self.lacks_outlook
        )


def same_problem(one: Case, other: Case) -> bool:
    """Tell whether two cases differ only in words, colours or areas, which the solver never sees."""
    if type(one) is not type(other):
        return False
    if _log_revision(one) != _log_revision(other):
        return False
    if _timing_asked_for(one) != _timing_asked_for(other):
        return False
    if not one.equals(other, _FIELDS_NOT_SOLVED | _FIELDS_PARTLY_SOLVED):
        return False
    return one.drawn.equals(other.drawn, _LOOKS_OF_DRAWN_PATHS)


def _timing_asked_for(case: Case) -> object:
    """Return a case's timing without the departures that go with its areas, or None for a paper case."""
    return case.timing.changed(kept_departures=()) if isinstance(case, ChartedCase) else None


def _same_trips(one: Case, other: Case) -> bool:
    """Tell whether two cases with the same problem have the same trips and cuts. Areas may change both."""
    if not (isinstance(one, ChartedCase) and isinstance(other, ChartedCase)):
        return True
    if any(kept_cuts(one, unit) != kept_cuts(other, unit) for unit in one.units):
        return False
    before = Availability(one)
    after = Availability(other)
    return all(before.trips(unit) == after.trips(unit) for unit in one.units)


def _log_revision(case: Case) -> object:
    """Return what tells one state of a case's log from another, or None for a paper case."""
    return case.log.revision if isinstance(case, ChartedCase) else None


def advance(case: Case, earlier: Results | None, tick: Tick = no_tick) -> Results:
    """Take a case's results one stage further. The `earlier` ones may be those of the case before an edit."""
    if earlier is None:
        return Results(allocate(case, None, tick))
    if earlier.allocation.case is not case:
        return _after_edit(case, earlier, tick)

    allocation = earlier.allocation
    if isinstance(allocation, ChartAllocation):
        if earlier.tasking is None:
            return replace(earlier, tasking=assign_areas(allocation, tick))
        # Reading this works it out and keeps it, so that the window's thread need not.
        _ = earlier.tasking.manual_score
        if earlier.lacks_waiting:
            return replace(earlier, waiting=weigh_waiting(earlier.tasking, tick))
        if earlier.outlook is None:
            return replace(earlier, outlook=look_ahead(allocation, tick))
    return replace(earlier, checks=earlier.checks or check_plan(allocation, tick))


def _after_edit(case: Case, earlier: Results, tick: Tick) -> Results:
    """Begin an edited case's results. If the solver would see no change, only the tasking is dropped."""
    if same_problem(earlier.allocation.case, case) and _same_trips(earlier.allocation.case, case):
        return replace(earlier, allocation=replace(earlier.allocation, case=case), tasking=None, waiting=None)
    return Results(allocate(case, earlier.allocation, tick))
