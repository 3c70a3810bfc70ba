"""The dialogs in which a sortie's area is typed, and in which a plain grid's searches are recorded."""

from collections.abc import Callable

from PySide6.QtWidgets import QWidget

from survsearch.allocation.allocation import Allocation
from survsearch.case.case import PaperCase
from survsearch.case.searches import PATTERNS, Area
from survsearch.notation.directions import parse_direction
from survsearch.operations import sortie_edits
from survsearch.sea.projection import Projection
from survsearch.sorties.rectangle import Rectangle
from survsearch_gui.dialogs.ranges import Range
from survsearch_gui.document.app_state import AppState
from survsearch_gui.widgets.entries import Choice, Text, number, position, whole
from survsearch_gui.widgets.form import Form, FormDialog

_SIDE_NM = Range(0.1, 2000)  # an assumption, which only refuses a slip in typing
_SIDE_DECIMALS = 2  # a hundredth of a mile is about 19 m

# A parallel sweep and a creeping line are one choice, since the area's sides decide which of them is flown.
_SWEEP_CODES = ("PS", "CS")


def _pattern_choices() -> dict[str, str]:
    """Return the name of each pattern that can be chosen, by the key under which an area saves it."""
    choices = {"sweep": "Parallel sweep or creeping line"}
    for code, name in PATTERNS.items():
        if code not in _SWEEP_CODES:
            choices[code] = name
    return choices


def _in_whole_degrees(direction_deg: float) -> str:
    return f"{direction_deg:.0f}"


def area_dialog(
    parent: QWidget, area: Area, projection: Projection, take: Callable[[Rectangle], object]
) -> FormDialog:
    """Make the dialog that edits an area in figures. `take` is given it as a rectangle on the flat chart."""
    form = Form(
        centre=("Centre", position()),
        pattern=("Pattern", Choice(_pattern_choices())),
        first_leg_deg=("First leg, ° true", Text(parse_direction, _in_whole_degrees)),
        along_nm=("Side along the legs, NM", number(*_SIDE_NM)),
        across_nm=("Side across them, NM", number(*_SIDE_NM)),
        creeps_right=("First turn", Choice({True: "Right", False: "Left"})),
    )
    form.load(
        {
            "centre": (area.latitude, area.longitude),
            "pattern": area.pattern,
            "first_leg_deg": area.first_leg_deg,
            "along_nm": round(area.along_nm, _SIDE_DECIMALS),
            "across_nm": round(area.across_nm, _SIDE_DECIMALS),
            "creeps_right": area.creeps_right,
        }
    )

    def apply() -> None:
        latitude, longitude = form.value("centre")
        typed_area = form.applied_to(area, latitude=latitude, longitude=longitude, follows_water=True)
        take(Rectangle.of_area(typed_area, projection))

    note = (
        "Legs along the longer side make a parallel sweep. A square or a sector drifts inside the area. "
        "The spacing follows from the time on scene. A barrier lies along the first leg."
    )
    return FormDialog(parent, "Area and pattern", form, apply, note)


def searched_dialog(state: AppState, case: PaperCase, allocation: Allocation) -> FormDialog:
    """Make the dialog that records a plain grid's plan as carried out, in vain, up to some period."""
    n_periods = case.grid.n_periods
    form = Form(
        last_period=("Searched up to period", whole(1, n_periods)),
        share_done=("Planned effort spent, %", number(0, 100)),
    )

    # The form counts periods from 1, and the view counts them from 0.
    first_unsearched_period = min(case.last_searched + 1, n_periods)
    period_on_show = state.view.period + 1
    form.load({"last_period": max(first_unsearched_period, period_on_show), "share_done": 100})

    def apply() -> None:
        last_period = form.value("last_period")
        share_done = form.value("share_done") / 100
        searched_case = sortie_edits.mark_searched(case, allocation, last_period, share_done)
        state.document.edit("Record a search", searched_case)

    note = "The later periods are planned again, given that miss."
    return FormDialog(state.window, "Searched, nothing found", form, apply, note)
