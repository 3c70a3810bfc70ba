"""Remarks on a case that began with a flare: the search at first light, and the visibility."""

from collections.abc import Iterator

from survsearch.allocation.first_light import dawns_to_search, flares_of, is_at_first_light
from survsearch.drift.starts.flare_range import seen_to_nm
from survsearch.notation.times import format_day
from survsearch.reports.remarks.remark import Remark, note, warning
from survsearch.sorties.tasking import Tasking


def remarks_on_flares(tasking: Tasking) -> Iterator[Remark]:
    """Name the orders at first light, or warn of none. Warn if the visibility would hide part of a sector."""
    case = tasking.allocation.case
    for dawn in dawns_to_search(case):
        names = [
            order.name for order in tasking.orders if is_at_first_light(order.start, order.sortie.end, dawn)
        ]
        if names:
            text = f"An unexplained flare calls for a search at first light, {format_day(dawn)}"
            yield note("sorties", f"{text}: see {', '.join(names)}.", remedy="orders")
        else:
            yield warning(
                "sorties",
                f"An unexplained flare calls for a search at first light, {format_day(dawn)}, and no order "
                "covers it. Give a unit time on scene then.",
                remedy="units",
            )

    visibility_nm = case.conditions.visibility_nm
    limit_nm = seen_to_nm(visibility_nm)
    for flare in flares_of(case):
        if flare.visibility_nm is None and any(sector.far_nm > limit_nm for sector in flare.sectors):
            yield warning(
                "sorties",
                f"A visibility of {visibility_nm:g} NM hides a flare beyond {limit_nm:.3g} NM, but its "
                "sector reaches further. Give the visibility at the time with the flare.",
                remedy="incident",
            )
