"""The dialog that adds a passing ship or a volunteer's boat in one step."""

from survsearch.notation.positions import Position
from survsearch.operations.passing_ships import KINDS, USUAL_STAY_H, add_passing_ship
from survsearch_gui.dialogs.ranges import Range
from survsearch_gui.document.app_state import AppState
from survsearch_gui.widgets.entries import Choice, Text, number, position
from survsearch_gui.widgets.form import Form, FormDialog

# These are assumptions, which only refuse a slip in typing.
_SPEED_KN = Range(1, 60)
_STAY_H = Range(0.25, 240)


def open_passing_ship_dialog(state: AppState, at: Position | None = None) -> None:
    """Ask for the ship, and add it to the open case as one step of undo. `at` fills in its position."""
    case = state.charted
    assert case
    chart = case.grid.chart
    form = Form(
        name=("Name", Text()),
        position=("Position now", position(near=(chart.latitude, chart.longitude))),
        speed_kn=("Speed, knots", number(*_SPEED_KN)),
        kind=("Kind", Choice(KINDS)),
        stay_h=(
            "Can search for, hours",
            number(*_STAY_H, hint=f"{USUAL_STAY_H}, if not known", optional=True),
        ),
    )
    if at:
        form.load({"position": at})

    def apply() -> None:
        # The clock of a live case may have moved on while the dialog was open.
        current = state.charted or case
        state.document.edit("Add a passing ship", add_passing_ship(current, **form.values()))

    note = "It sets out now, and gets a simple order that needs no training."
    FormDialog(state.window, "Passing ship or volunteer", form, apply, note).open()
