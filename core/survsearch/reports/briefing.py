"""The words of the plan's first page and of each unit's own page, and the orders that the first map shows."""

from collections.abc import Sequence

import numpy as np

from survsearch.allocation.allocation import ChartAllocation
from survsearch.arrays import Points
from survsearch.case.case import ChartedCase
from survsearch.case.later_objects import first_objects
from survsearch.case.objects import LIGHTS
from survsearch.notation.numbers import chance, counted, shortened
from survsearch.notation.positions import format_position
from survsearch.notation.times import HOUR, format_day, to_minute
from survsearch.reports.five_lines import sent_in_writing
from survsearch.reports.headline import found_by_object, how_sure
from survsearch.reports.object_changes import change_sentence, objects_adrift
from survsearch.reports.paper import Line, joined
from survsearch.reports.persons import persons_text
from survsearch.sea.places import from_nearest_town
from survsearch.search.scene import Scene
from survsearch.sorties.order import Order
from survsearch.sorties.order_conditions import CONDITION_LABELS
from survsearch.sorties.printed_positions import printed
from survsearch.sorties.tasking import Tasking

# What the planner typed is cut only beyond a few lines, so that the map and the orders keep their room.
_MOST_OBJECT_CHARACTERS = 200
_MOST_CHANGE_CHARACTERS = 330
_MOST_CASUALTY_CHARACTERS = 400
_MOST_CONTACT_CHARACTERS = 400

_BLANK_TO_FILL_IN = "_" * 40
_POINTS_IN_A_ROW = 4  # as many positions as fit across a page

# The terms that a crew sets its plotter by, with their labels on the card.
_PATTERN_NUMBERS = {
    "CSP": "Start (CSP)",
    "First leg": "First leg",
    "Leg length": "Leg length",
    "Track spacing": "Track spacing",
    "First turn": "First turn",
    "Creep": "Creep",
    "Legs": "Legs",
    "Speed": "Speed",
    "Altitude": "Altitude",
    "Size": "Size",
    "Major axis": "Major axis",
    "Marker's drift": "Marker's drift",
}

# What the first map shows. These are assumptions, which trade a full picture for one that can be read.
_FIRST_ORDERS_WITHIN = 6 * HOUR  # of the next start; later areas follow a cloud that has moved on
_LEAST_SHARE_OF_BEST_POS = 0.1
_MOST_FIRST_ORDERS = 5
_LEAST_SITE_RADIUS_NM = 5  # of the view of one site among several; an assumption
_SHARE_OF_CLOUD_IN_VIEW = 0.85


def what_is_missing(case: ChartedCase) -> list[Line]:
    """Say who is missing, if the planner has said so, and what is adrift."""
    lines = [Line("Missing", _casualty_text(case)), Line("Object", _drift_text(case))]
    return [line for line in lines if line.text]


def situation(case: ChartedCase) -> str:
    """Say in a few sentences what is adrift, and who is aboard."""
    return joined([_drift_text(case), _casualty_text(case)], " ")


def _casualty_text(case: ChartedCase) -> str:
    return shortened(joined([case.briefing.craft, persons_text(case)]), _MOST_CASUALTY_CHARACTERS)


def _drift_text(case: ChartedCase) -> str:
    """Say what is adrift, since when, from where, and what it becomes."""
    objects = " or ".join(first.name for first in first_objects(case.objects).values())
    text = shortened(objects, _MOST_OBJECT_CHARACTERS)
    if incident := case.known_incident:
        last_known = incident.starts[0].points[0]
        where = f"{format_position(*last_known)}, {from_nearest_town(last_known)}"
        text += f", adrift since {format_day(incident.starts[0].earliest)} from {where}"
        other_starts = incident.starts[1:]
        if len(other_starts) == 1:
            text += f", or from {format_position(*other_starts[0].points[0])}"
        elif other_starts:
            text += f", or from one of {len(other_starts)} other starts"

    changes = " ".join(change_sentence(case, after) for after in case.changes)
    return joined([f"{text}.", shortened(changes, _MOST_CHANGE_CHARACTERS)], " ")


def progress(tasking: Tasking) -> str:
    """Say what the headline's figures cover and how sure they are. A closed case needs no such words."""
    case = tasking.allocation.case
    if case.log.found:
        return ""

    caveats = f"{how_sure(case)} T* is advice, not an order to stop."
    if by_object := found_by_object(tasking):
        caveats = f"Found: {by_object}. {caveats}"
    if not case.flown:
        return caveats
    ruled_out = chance(tasking.allocation.belief.found_so_far)
    return (
        f"{counted(len(case.flown), 'sortie')} found nothing, ruling out {ruled_out}. "
        f"The figures are for those to come. {caveats}"
    )


def who_goes_where(orders: Sequence[Order]) -> list[list[str]]:
    """Return a table with a row for each order. The header comes first."""
    header = ["Area", "Unit", "On scene, UTC", "Pattern", "Start point", "Chance"]
    return [header, *map(_order_row, orders)]


def _order_row(order: Order) -> list[str]:
    """Return an order's row of `who_goes_where`, with its terms made short enough for one line."""
    area = order.name
    if order.issued:
        area += " issued"

    # The header says UTC, and of the light only a sortie that has no daylight is worth the room.
    on_scene = order.terms["On scene"].replace(" UTC", "")
    on_scene = on_scene.replace("some twilight", "").removesuffix(", ")

    pattern, _, _code = order.terms["Pattern"].partition(" (")
    return [area, order.terms["Unit"], on_scene, pattern, order.terms["CSP"], order.facts["POS"]]


def orders_by_unit(tasking: Tasking) -> dict[str, list[Order]]:
    """Group the orders under the present names of their units."""
    by_unit: dict[str, list[Order]] = {}
    for order in tasking.orders:
        name = _present_name(order.sortie.unit.name, tasking.allocation.case)
        by_unit.setdefault(name, []).append(order)
    return by_unit


def _present_name(name: str, case: ChartedCase) -> str:
    """Return what a unit is called now. An issued order keeps the name that the unit had then."""
    for unit in case.units:
        if unit.answers_to(name):
            return unit.name
    return name


def for_the_crew(tasking: Tasking, order: Order) -> list[Line]:
    """Tell an order's crew what its five lines do not: whom to call, who else is there, and the corners."""
    case = tasking.allocation.case
    briefing = case.briefing
    report_to = joined([briefing.on_scene_coordinator, briefing.coordinator, briefing.reports])
    long_transits = [line for line in sent_in_writing(order) if line.label != "Waypoints"]
    lines = [
        Line("Channels", shortened(briefing.channels, _MOST_CONTACT_CHARACTERS) or _BLANK_TO_FILL_IN),
        Line("Report to", shortened(report_to, _MOST_CONTACT_CHARACTERS) or _BLANK_TO_FILL_IN),
        Line("Also on scene", "; ".join(_others_on_scene(tasking, order)) or "nobody"),
        Line("Situation", _what_to_look_for(case, order)),
        Line("Corners", ", ".join(printed(corner) for corner in order.corners)),
        *long_transits,
    ]
    if order.notes:
        lines.append(Line("Notes", " ".join(order.notes)))
    return lines


def _what_to_look_for(case: ChartedCase, order: Order) -> str:
    """Give the situation, and any lights. Where objects change, begin with those that this unit may meet."""
    text = situation(case)
    sought = list(case.objects)
    if case.changes:
        sought = objects_adrift(case, order.start, order.end)
        names = dict.fromkeys(search_object.name for search_object in sought)
        text = f"{' or '.join(names)}. At first: {text}"

    lights = [
        LIGHTS[search_object.light].lower() for search_object in sought if search_object.light != "none"
    ]
    if not lights:
        return text
    return f"{text} Lights: {', '.join(lights)}."


def _others_on_scene(tasking: Tasking, order: Order) -> list[str]:
    """Name each other unit that searches nearby at the same time, with its area and any altitude."""
    others = []
    for other in tasking.orders:
        overlaps = other.start < order.end and order.start < other.end
        if other is order or not overlaps or not order.sortie.is_near(other.sortie):
            continue
        text = f"{other.terms['Unit']} in {other.name}"
        if "Altitude" in other.terms:
            text += f" at {other.terms['Altitude']}"
        others.append(text)
    return others


def pattern_numbers(order: Order) -> list[Line]:
    """Return the figures of an order's pattern, and its chance of success."""
    lines = []
    for term, label in _PATTERN_NUMBERS.items():
        if term in order.terms:
            # The five lines say why a unit is slowed.
            figure, _, _reason = order.terms[term].partition(", down from")
            lines += _figure_lines(label, figure)
    return [*lines, Line("Chance", order.facts["POS"])]


def _figure_lines(label: str, figure: str) -> list[Line]:
    """Set out one of a pattern's terms so that no two of its numbers run together."""
    if label == "Legs" and figure.endswith(" in all") and ", " in figure:
        count, _, length = figure.removesuffix(" in all").rpartition(", ")
        return [Line(label, count), Line("Total length", length)]
    return [Line(label, figure.replace("; ", "\n"))]


def conditions_on_scene(order: Order) -> list[Line]:
    """Return the wind, the sea and the like. An order of an older release has none."""
    return [Line(label, order.terms[label]) for label in CONDITION_LABELS if label in order.terms]


def turning_points(order: Order) -> list[list[str]]:
    """Return a table of the numbered waypoints, which reads across. The header comes first.

    Each row is led by the time at its first point.
    """
    n_across = min(len(order.waypoints), _POINTS_IN_A_ROW)
    header = ["UTC", *["#", "Position"] * n_across]
    rows = [header]
    for first in range(0, len(order.waypoints), n_across):
        points = order.waypoints[first : first + n_across]
        row = [f"{to_minute(points[0].time):%H:%M}"]
        for number, point in enumerate(points, first + 1):
            row += [str(number), printed(point.position)]
        padding = [""] * (len(header) - len(row))
        rows.append(row + padding)
    return rows


def first_orders(tasking: Tasking, site: int | None = None) -> list[Order]:
    """Choose the orders that a map can show together: the next few, less those that are worth little.

    They are those of one site, if it is given.
    """
    now = tasking.allocation.case.planned_from
    coming = [order for order in tasking.orders if order.end > now and site in (None, order.sortie.site)]
    if not coming:
        return []

    latest_start = coming[0].start + _FIRST_ORDERS_WITHIN
    soon = [order for order in coming if order.start <= latest_start]
    least_pos = _LEAST_SHARE_OF_BEST_POS * max(order.chances.pos for order in soon)
    worth_showing = [order for order in soon if order.chances.pos >= least_pos]
    return worth_showing[:_MOST_FIRST_ORDERS]


def first_site(tasking: Tasking) -> int:
    """Return the site of the next order that is worth showing or, with none, the likeliest."""
    orders = first_orders(tasking)
    return orders[0].sortie.site if orders else 0


def site_name(allocation: ChartAllocation, site: int) -> str:
    """Name a site by its datum, and give the probability that is left there."""
    belief = allocation.belief
    case = allocation.case
    datum = Scene.of(case).at_site(site).datum_at(case.planned_from)
    probability = float(belief.probability[belief.sites.of_path == site].sum())
    return f"{format_position(*datum)} ({chance(probability)})"


def first_search_nm(tasking: Tasking, site: int) -> Points:
    """Return the points of the flat chart, (points,), that a view of a site's first search should hold.

    They are the outline of most of its cloud, the corners of its first orders' areas and, until a search has
    been flown, its first start.
    """
    case = tasking.allocation.case
    belief = tasking.allocation.belief
    orders = first_orders(tasking, site)
    moment = orders[0].end if orders else case.planned_from
    chances = belief.map_at(moment.timestamp()).at_site(site)

    parts_nm = [chances.outline_nm(_SHARE_OF_CLOUD_IN_VIEW).ravel()]
    parts_nm += [order.placement.rectangle.corners_nm for order in orders]
    if belief.sites.are_several:
        # An unlikely site may lie outside the outline, and one that is not yet adrift has no map of its own.
        datum_nm = belief.sites.datum_nm(site, moment.timestamp())
        if abs(chances.likeliest_nm - datum_nm) > abs(np.diff(chances.corners_nm).item()):
            parts_nm[0] = np.zeros(0, complex)
        parts_nm.append(datum_nm + _LEAST_SITE_RADIUS_NM * np.array([1 + 1j, -1 - 1j]))
    incident = case.known_incident
    if incident and not case.flown:
        scene = Scene.of(case)
        starts = [
            start for start in incident.starts if scene.site_near(start.points[0], start.earliest) == site
        ]
        for start in starts[:1]:
            latitudes, longitudes = np.transpose(start.points)
            parts_nm.append(np.asarray(case.grid.chart.projection.flatten(latitudes, longitudes)))

    points_nm = np.concatenate(parts_nm)
    if len(points_nm) == 0:
        return chances.corners_nm
    return points_nm
