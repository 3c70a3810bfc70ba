"""How a case stands, in the lines that the SITREP, the watch handover and the review share.

POS is the probability of success: the chance that a search finds the survivor.
"""

from datetime import datetime

import numpy as np

from survsearch.analysis.results import Results
from survsearch.case.case import ChartedCase
from survsearch.case.conditions import SomeConditions
from survsearch.case.log import BuoyFixed, ClueReported, Found, LogEntry, Noted, StartLearned, WeatherReceived
from survsearch.case.searches import FlownSearch
from survsearch.notation.numbers import chance, counted
from survsearch.notation.positions import format_position
from survsearch.notation.times import format_group, format_lapse
from survsearch.reports.inputs import conditions_in_words, situation_lines
from survsearch.reports.log_lines import entry_text, search_text
from survsearch.reports.paper import Line, unlabelled
from survsearch.reports.remarks import Topic, remarks_on
from survsearch.reports.start_lines import moves_by_search
from survsearch.sea.projection import wrap_longitude
from survsearch.search.scene import Scene
from survsearch.sorties.order import Order
from survsearch.sorties.printed_positions import printed
from survsearch.sorties.tasking import Tasking, overdue_orders


def situation_lines_labelled(case: ChartedCase, *labels: str) -> list[Line]:
    """Pick the lines of the case's situation that have these labels."""
    return [line for line in situation_lines(case) if line.label in labels]


def weather_text(case: ChartedCase, moment: datetime) -> str:
    """Give the weather on scene at a moment. The wind has a direction only if the case has flows."""
    scene = Scene.of(case)
    weather = scene.weather_at(moment)
    conditions = {field: getattr(weather, field) for field in SomeConditions.model_fields}
    flows = case.flows
    if not flows:
        return conditions_in_words(conditions)

    del conditions["wind_kn"]
    if flows.wind.at(moment.timestamp()).is_unknown:
        return f"Wind not known, {weather.wind_kn:.0f} kn assumed, {conditions_in_words(conditions)}"
    wind = flows.wind.reading_at(moment, *scene.datum_at(moment))
    return f"Wind from {wind}, {conditions_in_words(conditions)}"


def forecast_age_line(case: ChartedCase, now: datetime) -> Line:
    """Say how old the latest weather is. Weather that was logged for a time to come counts as new."""
    report_times = [report.time for report in case.log.standing(WeatherReceived).values()]
    latest = max(report_times, default=case.grid.chart.start)
    latest = min(latest, now)
    age = format_lapse(now - latest)
    return Line("Forecast", f"The latest weather applies from {format_group(latest)}, {age} ago.")


def searched_lines(tasking: Tasking) -> list[Line]:
    """Say for each finished search who flew it, where, what it added to the POS, and how the odds moved."""
    allocation = tasking.allocation
    lines = []
    belief = allocation.belief
    all_moves = moves_by_search(allocation.case, belief)
    for search, added_pos, moves in zip(
        allocation.case.flown, belief.found_by_search, all_moves, strict=True
    ):
        text = (
            f"{search_text(search)}; spacing {search.spacing_nm:.2f} NM; {_limits_text(search)}; "
            f"added {chance(added_pos)} to the POS. Nothing found."
        )
        if moves:
            text += f" {'; '.join(moves)}."
        lines.append(Line(search.name, text))
    return lines


def _limits_text(search: FlownSearch) -> str:
    """Give two opposite corners of the box of latitudes and longitudes that holds a search's track."""
    # Unwrapped, a track across the 180th meridian does not seem to span the globe.
    longitude = np.unwrap(search.longitude, period=360)
    south_west = format_position(search.latitude.min(), wrap_longitude(float(longitude.min())))
    north_east = format_position(search.latitude.max(), wrap_longitude(float(longitude.max())))
    return f"within {south_west} and {north_east}"


def pos_so_far_line(tasking: Tasking) -> Line:
    """Give the POS that the finished searches have earned, and the effort that it took."""
    flown = tasking.allocation.case.flown
    pos = chance(tasking.allocation.belief.found_so_far)
    hours = sum(np.ptp(search.time_s) for search in flown) / 3600
    return Line("POS so far", f"{pos}, from {counted(len(flown), 'sortie')} and {hours:.1f} h on scene.")


def issued_lines(tasking: Tasking, *, with_corners: bool = False) -> list[Line]:
    """List the orders that are issued and not yet reported. In a closed case, each is to be recalled."""
    case = tasking.allocation.case
    if case.log.found:
        open_orders = case.log.open_orders.values()
        return [Line(order.name, f"{order.unit.name}: to be recalled.") for order in open_orders]

    overdue = {order.name for order in overdue_orders(case)}
    lines = []
    for order in tasking.orders:
        if not order.issued:
            continue
        text = _order_text(order)
        if with_corners:
            corners = ", ".join(printed(corner) for corner in order.corners)
            text += f" {order.terms['Pattern']} in {corners}."
        if order.name in overdue:
            text += " REPORT OVERDUE."
        lines.append(Line(order.name, text))
    return lines


def proposed_lines(tasking: Tasking) -> list[Line]:
    """List the orders that are not yet issued, each labelled with its area's name."""
    return [Line(order.name, _order_text(order)) for order in tasking.orders if not order.issued]


def _order_text(order: Order) -> str:
    """Give an order's unit, its time on scene and its POS."""
    return f"{order.terms['Unit']}, {order.terms['On scene']}, POS {order.facts['POS']}."


def news_lines(case: ChartedCase) -> list[Line]:
    """List the buoys, clues, later starts, notes and any find, in the order in which they happened."""
    return [
        Line(format_group(entry.time), entry_text(case, entry))
        for entry in case.log.standing(LogEntry).values()
        if isinstance(entry, BuoyFixed | ClueReported | StartLearned | Noted | Found)
    ]


def remark_lines(results: Results, *topics: Topic) -> list[Line]:
    """Return a line for each remark on these topics."""
    return [unlabelled(remark.text) for remark in remarks_on(results, *topics)]


def warning_lines(results: Results, *topics: Topic) -> list[Line]:
    """Return a line for each remark on these topics that is a warning."""
    return [unlabelled(remark.text) for remark in remarks_on(results, *topics) if remark.is_warning]
