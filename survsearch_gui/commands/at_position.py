"""What a right click on the chart offers to do at that position. Each form opens with it filled in."""

from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QMenu

from survsearch.case.units import PLATFORMS, CraftUnit
from survsearch.notation.positions import Position, format_position
from survsearch.operations.unit_edits import add_craft
from survsearch_gui.chart.view import ChartView
from survsearch_gui.document.app_state import AppState
from survsearch_gui.widgets.basic import add_item


def add_items(state: AppState, chart: ChartView, menu: QMenu, position: Position) -> None:
    """Add to a menu all that can be done at a position."""
    # Imported here, so that the window opens without waiting for it.
    from survsearch_gui.dialogs.passing_ship_dialog import open_passing_ship_dialog

    if state.actions["sighting"].isEnabled():
        add_item(menu, "Sighting here…", _open_sighting, state, position)

    units = menu.addMenu("Unit here")
    add_item(units, "Passing ship or volunteer…", open_passing_ship_dialog, state, position)
    for platform, name in PLATFORMS.items():
        add_item(units, f"{name} based here…", _open_unit, state, platform, position)

    add_item(menu, "Zone around here…", _open_zone, state, position)
    add_item(menu, "New incident here…", _open_incident, state, position)
    menu.addSeparator()
    add_item(menu, "Measure from here", _measure_from, state, chart, position)
    add_item(menu, f"Copy {format_position(*position)}", _copy, state, position)


def _open_sighting(state: AppState, position: Position) -> None:
    # Imported here, so that the window opens without waiting for it.
    from survsearch_gui.dialogs.news_dialogs import clue_dialog

    if state.charted:
        dialog = clue_dialog(state, state.charted, is_debris=False)
        dialog.form.load({"position": position})
        dialog.open()


def _open_unit(state: AppState, platform: str, base: Position) -> None:
    """Open the form of a new unit with a base. The open case gains the unit only at OK."""
    # Imported here, so that the window opens without waiting for it.
    from survsearch_gui.dialogs.unit_dialog import UnitDialog

    if not state.charted:
        return
    with_unit = add_craft(state.charted, CraftUnit.preset(platform))
    dialog = UnitDialog(state, with_unit, len(with_unit.units) - 1)
    dialog.timing.load({"has_base": True, "where": base})
    dialog.timing.edited.emit("has_base")
    dialog.open()


def _open_zone(state: AppState, centre: Position) -> None:
    # Imported here, so that the window opens without waiting for it.
    from survsearch_gui.dialogs.zone_dialog import ZoneDialog

    if state.charted:
        ZoneDialog(state, state.charted, None, {"centre": centre}).open()


def _open_incident(state: AppState, position: Position) -> None:
    """Open the form of a new incident, as if its own chart had been clicked at a position."""
    # Imported here, so that the window opens without waiting for it.
    from survsearch_gui.dialogs import incident_dialog

    incident_dialog.open_new(state)
    for dialog in state.window.findChildren(incident_dialog.IncidentDialog):
        if dialog.is_draft:
            dialog.starts.form_in_front.kind_form.take_click(position)


def _measure_from(state: AppState, chart: ChartView, position: Position) -> None:
    state.view.set(tool="ruler")
    chart.ruler_tool.begin_at(position)


def _copy(state: AppState, position: Position) -> None:
    text = format_position(*position)
    QGuiApplication.clipboard().setText(text)
    state.inform(f"Copied {text}.")
