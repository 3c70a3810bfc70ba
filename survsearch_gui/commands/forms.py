"""The commands that open a form, each of which imports its form when it is first wanted.

The forms, with the readers of files that they use, are slow to import. The menus name these functions in
their place, so that the window opens without them.
"""

from survsearch.case.case import ChartedCase
from survsearch_gui.document.app_state import AppState
from survsearch_gui.widgets.form import FormDialog


def open_new_incident(state: AppState) -> None:
    """Open the form for a new incident."""
    from survsearch_gui.dialogs.incident_dialog import open_new

    open_new(state)


def open_new_grid(state: AppState) -> None:
    """Open the form for a new plain grid."""
    from survsearch_gui.dialogs.grid_dialog import new_grid_dialog

    new_grid_dialog(state).open()


def open_resize(state: AppState) -> None:
    """Open the form for the case's grid and periods."""
    from survsearch_gui.dialogs.grid_dialog import resize_dialog

    resize_dialog(state).open()


def open_briefing(state: AppState) -> None:
    """Open the form for what the briefing says of the case."""
    from survsearch_gui.dialogs.grid_dialog import briefing_dialog

    briefing_dialog(state).open()


def open_our_waters(state: AppState) -> None:
    """Open the list of the station's past buoys."""
    from survsearch_gui.dialogs.our_waters import OurWatersDialog

    OurWatersDialog(state).open()


def open_passing_ship(state: AppState) -> None:
    """Open the form for a passing ship or a volunteer."""
    from survsearch_gui.dialogs.passing_ship_dialog import open_passing_ship_dialog

    open_passing_ship_dialog(state)


def open_manual(state: AppState) -> None:
    """Open the manual."""
    from survsearch_gui.dialogs.manual import show_help

    show_help(state)


def open_about(state: AppState) -> None:
    """Say which version this is."""
    from survsearch_gui.dialogs.manual import show_about

    show_about(state)


def weather_form(state: AppState, case: ChartedCase) -> FormDialog:
    """Make the log's form for weather that was received."""
    from survsearch_gui.dialogs.news_dialogs import weather_dialog

    return weather_dialog(state, case)


def buoy_form(state: AppState, case: ChartedCase) -> FormDialog:
    """Make the log's form for a datum buoy's fixes."""
    from survsearch_gui.dialogs.news_dialogs import buoy_dialog

    return buoy_dialog(state, case)


def start_form(state: AppState, case: ChartedCase) -> FormDialog:
    """Make the log's form for another start."""
    from survsearch_gui.dialogs.start_dialog import StartDialog

    return StartDialog(state, case)


def alert_form(state: AppState, case: ChartedCase) -> FormDialog:
    """Make the log's form for a beacon's alert."""
    from survsearch_gui.dialogs.alert_dialog import alert_dialog

    return alert_dialog(state, case)


def sighting_form(state: AppState, case: ChartedCase) -> FormDialog:
    """Make the log's form for a sighting."""
    from survsearch_gui.dialogs.news_dialogs import clue_dialog

    return clue_dialog(state, case, is_debris=False)


def debris_form(state: AppState, case: ChartedCase) -> FormDialog:
    """Make the log's form for debris that was found."""
    from survsearch_gui.dialogs.news_dialogs import clue_dialog

    return clue_dialog(state, case, is_debris=True)


def note_form(state: AppState, case: ChartedCase) -> FormDialog:
    """Make the log's form for a note."""
    from survsearch_gui.dialogs.news_dialogs import note_dialog

    return note_dialog(state, case)


def found_form(state: AppState, case: ChartedCase) -> FormDialog:
    """Make the log's form for the find."""
    from survsearch_gui.dialogs.news_dialogs import found_dialog

    return found_dialog(state, case)


def clock_form(state: AppState, case: ChartedCase) -> FormDialog:
    """Make the log's form for a new time on the case's clock."""
    from survsearch_gui.dialogs.news_dialogs import clock_dialog

    return clock_dialog(state, case)


def edit_incident(state: AppState) -> None:
    """Open the incident's form, or a shorter one for a case with no incident, as from imported tracks."""
    from survsearch_gui.dialogs import incident_dialog

    case = state.charted
    if case is None:
        return
    if case.incident:
        incident_dialog.IncidentDialog(state, case).open()
    else:
        incident_dialog.objects_dialog(state, case).open()
