"""Remarks on the zones: an issued order that one cuts, and a base or a datum that is inside one."""

from collections.abc import Iterator

from survsearch.case.charted_zones import binding
from survsearch.case.zones import CLOSED_TO
from survsearch.reports.remarks.remark import Remark, warning
from survsearch.search.scene import Scene
from survsearch.sorties.tasking import Tasking
from survsearch.sorties.zone_checks import zones_that_cut


def remarks_on_cut_orders(tasking: Tasking) -> Iterator[Remark]:
    """Warn of each issued order that enters a zone and has no amendment. An amendment has its own remark."""
    case = tasking.allocation.case
    zones = tasking.allocation.belief.waters.zones
    amended = [amendment.order.name for amendment in tasking.amendments]
    for order in tasking.orders:
        if not (zones and order.issued) or order.name in amended:
            continue
        cutting = zones_that_cut(order.placement, zones, case.planned_from.timestamp())
        if cutting:
            names = " and ".join(zone.name for zone in cutting)
            yield warning(
                "log",
                f"{order.name} enters the zone {names}: tell {order.sortie.unit.name} at once to keep out. "
                "There is no time or room for an amendment.",
                remedy="orders",
                sortie=order.sortie.key,
            )


def remarks_on_zones(tasking: Tasking) -> Iterator[Remark]:
    """Warn of each base and each datum that a zone shuts in."""
    if tasking.allocation.belief.waters.zones:
        yield from _on_bases(tasking)
        yield from _on_datums(tasking)


def _on_bases(tasking: Tasking) -> Iterator[Remark]:
    """Warn of each unit that has a sortie left out, and its base in a zone that is in force on that trip."""
    waters = tasking.allocation.belief.waters
    texts = []
    for sortie, _ in tasking.left_out:
        craft = sortie.unit.craft
        away = sortie.trip.away
        if not (craft.base and away) or craft.is_on_foot:
            continue
        base_nm = waters.grid.chart.projection.flatten(craft.base.latitude, craft.base.longitude)
        for each in binding(waters.zones, craft):
            if each.holds(base_nm) and each.zone.is_in_force(away.start.timestamp(), away.end.timestamp()):
                texts.append(
                    f"The base of {sortie.unit.name} is inside the zone {each.zone.name}, so it is not sent. "
                    "Redraw the zone to leave a way out, or change which units it applies to, or its times."
                )
    for text in dict.fromkeys(texts):
        yield warning("sorties", text, remedy="orders")


def _on_datums(tasking: Tasking) -> Iterator[Remark]:
    """Warn once of each zone that holds the datum as a sortie that it binds begins."""
    waters = tasking.allocation.belief.waters
    scene = Scene.of(tasking.allocation.case)
    for each in waters.zones:
        for sortie in tasking.allocation.sorties:
            if not (each.zone.binds(sortie.unit.craft) and each.zone.is_in_force(*sortie.span_s)):
                continue
            datum = scene.at_site(sortie.site).datum_at(sortie.start)
            if each.holds(waters.grid.chart.projection.flatten(*datum)):
                yield warning(
                    "sorties",
                    f"The datum is inside the zone {each.zone.name}, which is closed to "
                    f"{CLOSED_TO[each.zone.closed_to]}. The areas of those units are beside the zone. "
                    "Ask if it can be opened.",
                    remedy="orders",
                )
                break
