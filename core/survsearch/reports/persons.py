"""How many persons are missing, in words."""

from survsearch.case.case import ChartedCase
from survsearch.notation.numbers import counted
from survsearch.reports.paper import joined


def missing_text(case: ChartedCase) -> str:
    """Say how many are missing, and of how many if some have been found."""
    if not case.log.n_found:
        return counted(case.n_missing, "person")
    return f"{case.n_missing:,} of {case.n_persons:,} persons still missing"


def persons_text(case: ChartedCase) -> str:
    """Give the count of persons, and what the planner typed about them under Briefing."""
    if case.n_persons is None:
        return case.briefing.persons
    return joined([missing_text(case), case.briefing.persons])
