"""Everything that is computed from a case, in the order in which a planner wants it."""

from dataclasses import dataclass, replace

from survsearch.allocation.allocation import Allocation, ChartAllocation, allocate
from survsearch.analysis.checks import Checks, check_plan
from survsearch.case.case import Case
from survsearch.errors import Tick, no_tick
from survsearch.search.score import Score
from survsearch.solver.plan import Plan
from survsearch.sorties.tasking import Tasking, assign_areas


@dataclass(frozen=True, eq=False)
class Results:
    """Each part that is present belongs to `allocation.case`."""

    allocation: Allocation
    tasking: Tasking | None = None
    checks: Checks | None = None

    @property
    def expected(self) -> Score | Plan | None:
        """What will be done: the sorties as ordered, once they are placed, or a paper case's plan."""
        if isinstance(self.allocation, ChartAllocation):
            return self.tasking.score if self.tasking else None
        return self.allocation.plan

    @property
    def lacks_tasking(self) -> bool:
        return isinstance(self.allocation, ChartAllocation) and self.tasking is None

    @property
    def is_complete(self) -> bool:
        return self.checks is not None and not self.lacks_tasking


def same_problem(one: Case, other: Case) -> bool:
    """Whether they differ only in words, colours or areas, which the solver never sees."""
    # Once the clock runs, a locked area holds its sortie's start.
    unseen = {"name", "notes", "briefing", "required", "drawn"} | (
        set() if vars(one).get("now") else {"areas"}
    )
    return (
        type(one) is type(other)
        and one.equals(other, unseen)
        and one.drawn.equals(other.drawn, {"names", "colour", "hidden"})
    )


def advance(case: Case, earlier: Results | None, tick: Tick = no_tick) -> Results:
    """One stage further: the plan, then the areas, then the checks."""
    if earlier is None:
        return Results(allocate(case, None, tick))
    allocation = earlier.allocation
    if allocation.case is not case:
        if same_problem(allocation.case, case):
            return Results(replace(allocation, case=case), None, earlier.checks)
        return Results(allocate(case, allocation, tick))
    if isinstance(allocation, ChartAllocation) and earlier.tasking is None:
        return replace(earlier, tasking=assign_areas(allocation, tick))
    return replace(earlier, checks=earlier.checks or check_plan(allocation, tick))
