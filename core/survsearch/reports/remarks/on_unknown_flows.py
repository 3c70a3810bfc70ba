"""Remarks that ask for a wind or a current that the drift is doing without. Each goes once it is answered."""

from collections.abc import Iterator, Sequence

from survsearch.case.case import ChartedCase
from survsearch.case.log import BuoyFixed, WeatherReceived
from survsearch.drift.starts.start import Start
from survsearch.reports.remarks.remark import Remark, warning
from survsearch.sea.great_currents import great_current_at

_MOST_POINTS_OF_A_START = 20  # an assumption, which keeps a long recorded track quick


def remarks_on_unknown_flows(case: ChartedCase) -> Iterator[Remark]:
    """Ask for a forecast or a buoy in a great current, and for the wind while it is not known."""
    incident = case.known_incident
    flows = case.flows
    if not incident or not flows or case.tracks:
        return

    request = great_current_request(incident.starts)
    if request and not incident.current.forecast and not has_logged_current(case):
        yield warning("plan", request, remedy="log")

    if flows.wind.at(case.planned_from.timestamp()).is_unknown:
        text = (
            "The wind is not known, so the paths spread as the usual winds of the place and month would. "
            "Enter the wind as soon as you have it, from the earliest time that you can."
        )
        yield warning("plan", text, remedy="log")


def has_logged_current(case: ChartedCase) -> bool:
    """Say whether the log holds a buoy or a forecast of the current."""
    if case.log.standing(BuoyFixed):
        return True
    reports = case.log.standing(WeatherReceived).values()
    forcings = [forcing for report in reports for forcing in report.forcings]
    return any(forcing.kind == "current" and forcing.forecast for forcing in forcings)


def great_current_request(starts: Sequence[Start]) -> str:
    """Ask for a forecast or a buoy if any start is in a great current. Otherwise return no text."""
    for start in starts:
        stride = 1 + len(start.points) // _MOST_POINTS_OF_A_START
        for position in start.points[::stride]:
            name = great_current_at(position)
            if name:
                return (
                    f"In or near the {name} (approximate outline): get a forecast of the current, or drop a "
                    "datum buoy. Without one, the stream may carry the survivor far from these paths."
                )
    return ""
