"""The face of each sortie's card: who, when, how, its chance, and how far it has got."""

from datetime import datetime
from enum import Enum
from typing import NamedTuple

import numpy as np

from survsearch.arrays import Points
from survsearch.case.case import ChartedCase
from survsearch.case.searches import PATTERNS, FlownSearch, SortieKey
from survsearch.notation.numbers import chance
from survsearch.notation.times import format_weekday, from_unix, to_minute
from survsearch.sorties.order import Order
from survsearch.sorties.tasking import LeftOut, Tasking, are_proposals_old, overdue_orders

_NO_POINTS: Points = np.zeros(0, complex)


class Stage(Enum):
    """How far a sortie has got. Each value is the word that its card shows."""

    PROPOSED = "Proposed"
    OLD = "Out of date"  # proposed, but the clock of a live case has run on since
    ISSUED = "Issued"
    UNDER_WAY = "Under way"
    REPORT_DUE = "Report due"  # its time on scene is over
    OVERDUE = "Overdue"
    REPORTED = "Reported"
    LEFT_OUT = "Left out"


class SortieCard(NamedTuple):
    """The face of one sortie's card."""

    key: SortieKey
    stage: Stage
    times: str
    area: str = ""  # such as A-1. A sortie that is left out has none
    chance: str = ""  # of a find by this sortie
    pattern: str = ""
    is_locked: bool = False
    remark: str = ""  # why it is left out, or else the first warning about its order
    # The shapes to sketch, on the flat chart.
    route_nm: Points = _NO_POINTS  # (turning points,)
    corners_nm: Points = _NO_POINTS  # (4,), or none

    @property
    def status(self) -> str:
        """Return its stage in words. A usual proposal gives its pattern instead, which says more."""
        if self.stage is not Stage.PROPOSED:
            return self.stage.value
        if self.is_locked:
            return f"Locked · {self.pattern}"
        return self.pattern


def sortie_cards(tasking: Tasking) -> list[SortieCard]:
    """Return a card for each order, then for each sortie that is left out, then for each that was flown."""
    case = tasking.allocation.case
    stages = _stages_of_orders(tasking)
    cards = [_order_card(tasking, order, stages[order]) for order in tasking.orders]
    cards += [_left_out_card(left_out) for left_out in tasking.left_out]
    for search, added_pos in zip(case.flown, tasking.allocation.belief.found_by_search, strict=True):
        cards.append(_flown_card(case, search, added_pos))
    return cards


def _stages_of_orders(tasking: Tasking) -> dict[Order, Stage]:
    """Find how far each order has got, by the case's clock."""
    case = tasking.allocation.case
    now = case.time_now()
    overdue_names = {entry.name for entry in overdue_orders(case)}
    stage_of_proposals = Stage.OLD if are_proposals_old(tasking) else Stage.PROPOSED

    stages = {}
    for order in tasking.orders:
        if not order.issued:
            stages[order] = stage_of_proposals
        elif order.name in overdue_names:
            stages[order] = Stage.OVERDUE
        elif now >= order.end:
            stages[order] = Stage.REPORT_DUE
        elif now >= order.start:
            stages[order] = Stage.UNDER_WAY
        else:
            stages[order] = Stage.ISSUED
    return stages


def _order_card(tasking: Tasking, order: Order, stage: Stage) -> SortieCard:
    rectangle = order.placement.rectangle
    return SortieCard(
        key=order.sortie.key,
        stage=stage,
        times=_times_text(order.start, order.end),
        area=order.name,
        chance=chance(order.chances.pos),
        pattern=PATTERNS[rectangle.code],
        is_locked=order.locked,
        remark=_first_warning(tasking, order),
        route_nm=order.placement.route.points_nm,
        corners_nm=rectangle.corners_nm,
    )


def _first_warning(tasking: Tasking, order: Order) -> str:
    """Return what most needs saying about an order, or nothing if all is well."""
    for amendment in tasking.amendments:
        if amendment.order is not order:
            continue
        if amendment.zones:
            return "It enters a zone. Amend it at once."
        return "A better area is on offer."
    return next(iter(order.warnings), "")


def _left_out_card(left_out: LeftOut) -> SortieCard:
    sortie = left_out.sortie
    reason = f"{left_out.reason[:1].upper()}{left_out.reason[1:]}."
    return SortieCard(sortie.key, Stage.LEFT_OUT, _times_text(sortie.start, sortie.end), remark=reason)


def _flown_card(case: ChartedCase, search: FlownSearch, added_pos: float) -> SortieCard:
    return SortieCard(
        key=search.key,
        stage=Stage.REPORTED,
        times=_times_text(from_unix(search.time_s[0]), from_unix(search.time_s[-1])),
        area=search.name,
        chance=chance(added_pos),
        route_nm=case.grid.chart.projection.flatten(search.latitude, search.longitude),
    )


def _times_text(start: datetime, end: datetime) -> str:
    """Print a span briefly: Tue 06:10–08:40Z. The end has its day only if it is a whole day or more later."""
    start = to_minute(start)
    end = to_minute(end)
    end_text = f"{end:%H:%M}Z"
    if (end - start).days:
        end_text = f"{format_weekday(end)} {end_text}"
    return f"{format_weekday(start)} {start:%H:%M}–{end_text}"
