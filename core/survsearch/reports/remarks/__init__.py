"""The one list of remarks on a plan, which the screen, the messages and the PDF all draw on.

The modules beside this one write them, by topic. The stopping time T* is advice, so no remark says to stop.
"""

from collections.abc import Iterable

from survsearch.allocation.allocation import ChartAllocation
from survsearch.analysis.results import Results
from survsearch.reports.remarks.on_defaults import remarks_on_defaults
from survsearch.reports.remarks.on_departures import remarks_on_departures
from survsearch.reports.remarks.on_flares import remarks_on_flares
from survsearch.reports.remarks.on_log import remarks_on_log
from survsearch.reports.remarks.on_plan import remarks_on_plan
from survsearch.reports.remarks.on_sorties import remarks_on_sorties
from survsearch.reports.remarks.on_stopping import STOP_IS_ADVICE, remarks_on_stop, remarks_on_trust
from survsearch.reports.remarks.on_zones import remarks_on_zones
from survsearch.reports.remarks.remark import Remark, Remedy, Topic

__all__ = ["Remark", "Remedy", "Topic", "cautions", "remarks_on"]

_IN_READING_ORDER: tuple[Topic, ...] = ("log", "stop", "plan", "defaults", "trust", "sorties", "advice")
_MOST_SERIOUS_FIRST: tuple[Topic, ...] = ("log", "stop", "sorties", "plan", "defaults", "trust", "advice")
_MOST_CAUTIONS = 3  # what the plan's first page has room for


def remarks_on(results: Results, *topics: Topic) -> list[Remark]:
    """Return the remarks on these topics, topic by topic. With none named, return them all."""
    remarks: list[Remark] = []
    for topic in topics or _IN_READING_ORDER:
        remarks.extend(_remarks_on_topic(results, topic))
    return remarks


def cautions(results: Results, most: int = _MOST_CAUTIONS) -> list[Remark]:
    """Return the most serious warnings. Of a closed case, say only where it ended and whom to recall."""
    if results.tasking and results.tasking.allocation.case.log.found:
        return remarks_on(results, "log")[:most]
    warnings = [remark for remark in remarks_on(results, *_MOST_SERIOUS_FIRST) if remark.is_warning]
    return warnings[:most]


def _remarks_on_topic(results: Results, topic: Topic) -> Iterable[Remark]:
    """Return one topic's remarks. It has none if it needs a chart, or results that are not ready."""
    allocation = results.allocation
    match topic:
        case "log" if results.tasking:
            return remarks_on_log(results.tasking)
        case "stop":
            return remarks_on_stop(results)
        case "plan":
            return remarks_on_plan(allocation)
        case "defaults" if isinstance(allocation, ChartAllocation):
            return remarks_on_defaults(allocation.case)
        case "trust" if results.checks:
            return remarks_on_trust(allocation, results.checks)
        case "sorties" if results.tasking:
            return [
                *remarks_on_zones(results.tasking),
                *remarks_on_departures(results.tasking, results.waiting),
                *remarks_on_flares(results.tasking),
                *remarks_on_sorties(results.tasking),
            ]
        case "advice" if isinstance(allocation, ChartAllocation):
            return [STOP_IS_ADVICE]
    return []
