"""Remarks on a case that began with a flare: the search at first light, and the visibility."""

from collections.abc import Iterator
from datetime import datetime

import numpy as np

from survsearch.allocation.first_light import dawns_to_search, flares_of, is_at_first_light
from survsearch.case.case import ChartedCase
from survsearch.drift.starts.flare import FlareStart
from survsearch.drift.starts.flare_range import seen_to_nm
from survsearch.notation.times import format_day
from survsearch.reports.remarks.remark import Remark, note, warning
from survsearch.sorties.order import Order
from survsearch.sorties.tasking import Tasking

# Among several starts, an area counts as a flare's if it holds this share of the flare's paths. It is an
# assumption, which leaves out an area that was placed for another start and only brushes them.
_LEAST_SHARE_OF_FLARE = 0.1


def remarks_on_flares(tasking: Tasking) -> Iterator[Remark]:
    """Name the orders at first light, or warn of none. Warn if the visibility would hide part of a sector."""
    case = tasking.allocation.case
    for dawn in dawns_to_search(case):
        names = [
            order.name
            for order in tasking.orders
            if is_at_first_light(order.start, order.sortie.end, dawn) and _is_over_flare(order, case, dawn)
        ]
        if names:
            text = f"An unexplained flare calls for a search at first light, {format_day(dawn)}"
            yield note("sorties", f"{text}: see {', '.join(names)}.", remedy="orders")
        else:
            yield warning(
                "sorties",
                f"An unexplained flare calls for a search at first light, {format_day(dawn)}, and no order "
                "covers it. Give a unit time on scene then, or move an area to where it has drifted.",
                remedy="units",
            )

    visibility_nm = case.logged_conditions.at("visibility_nm", case.began.timestamp())
    limit_nm = seen_to_nm(visibility_nm)
    for flare in flares_of(case):
        if flare.visibility_nm is None and any(sector.far_nm > limit_nm for sector in flare.sectors):
            yield warning(
                "sorties",
                f"A visibility of {visibility_nm:g} NM hides a flare beyond {limit_nm:.3g} NM, but its "
                "sector reaches further. Give the visibility at the time with the flare.",
                remedy="incident",
            )


def _is_over_flare(order: Order, case: ChartedCase, dawn: datetime) -> bool:
    """Say whether an order searches the paths of a flare whose first light is `dawn`."""
    incident = case.known_incident
    cloud = case.ensemble.sampled_cloud
    if not (incident and case.sampled and cloud):
        return True
    is_flare = np.array(
        [isinstance(start, FlareStart) and start.first_light() == dawn for start in incident.starts]
    )
    if is_flare.all():
        return True

    midway = order.start + (order.end - order.start) / 2
    [points_nm] = cloud.at([midway.timestamp()])
    is_inside = order.placement.rectangle.holds(points_nm[is_flare[case.sampled.start_of_each]])
    return bool(is_inside.any() and is_inside.mean() >= _LEAST_SHARE_OF_FLARE)
