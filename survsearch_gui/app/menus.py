"""The one table of commands. The menus, the toolbar and the panels' buttons are all made from it.

Each `Command` gives its name, its text in the menu, and the function that it calls with the window's
state. Unless it says otherwise, it is enabled whenever a case is open. A command that the open
kind of case could never use is hidden, and so is a menu that holds only such commands.
"""

from functools import partial

from PySide6.QtWidgets import QMenu

from survsearch.operations.examples import TITLES
from survsearch_gui import settings
from survsearch_gui.app import view_commands
from survsearch_gui.app.command import (
    Command,
    MenuItem,
    Separator,
    Submenu,
    always,
    can_export,
    can_pin_or_unpin,
    can_redo,
    can_undo,
    has_chosen_path,
    has_drawn_paths,
    has_own_clock,
    has_unissued_sortie,
    is_area_locked,
    is_live_case,
    is_on_chart,
    is_on_chart_or_no_case,
    is_pinned,
    tables_with_refusal,
)
from survsearch_gui.app.command_kinds import (
    chart_only,
    export_command,
    layer_command,
    news_command,
    option_command,
    overlay_command,
    own_tick,
    picture_command,
    theme_command,
    tool_command,
)
from survsearch_gui.chart import cell_commands
from survsearch_gui.commands import files, forms, log, paths, printing, sorties, zones
from survsearch_gui.document.app_state import AppState
from survsearch_gui.document.faults import show_errors
from survsearch_gui.document.saving import save
from survsearch_gui.drawing.heat import LAYERS
from survsearch_gui.drawing.layers import OVERLAYS
from survsearch_gui.exports import EXPORTS
from survsearch_gui.widgets.basic import add_item


def _has_own_drift(state: AppState) -> bool:
    """Say whether the open case's paths are drifted from an incident, and not imported or drawn."""
    case = state.charted
    return bool(case and case.incident and not case.tracks)


def _list_recent_files(state: AppState, menu: QMenu) -> None:
    """Add an item that opens each recent file, or one that says that there are none."""
    for path in settings.recent_files():
        add_item(menu, str(path), files.open_file, state, path)
    if menu.isEmpty():
        menu.addAction("None yet").setEnabled(False)


def _list_examples(state: AppState, menu: QMenu) -> None:
    """Add an item that opens each example."""
    for name, title in TITLES.items():
        add_item(menu, title, files.open_example, state, name)


def _undo(state: AppState) -> None:
    """Take back a value that was just refused, or else the last step being drawn, or else the last edit."""
    refusing_tables = tables_with_refusal(state)
    if refusing_tables:
        for table in refusing_tables:
            table.forget_faults()
        state.inform("The refused value was taken back.")
    elif state.view.draft:
        state.view.set(draft=state.view.draft[:-1])
    else:
        label = state.document.history.undo_label
        state.document.undo()
        state.inform(f"Undone: {label}.")


def _redo(state: AppState) -> None:
    """Make again the edit that was last undone."""
    label = state.document.history.redo_label
    state.document.redo()
    state.inform(f"Redone: {label}.")


_FILE_MENU: list[MenuItem] = [
    Command(
        "new_incident",
        "New &incident…",
        forms.open_new_incident,
        keys="Ctrl+N",
        icon="incident",
        button_text="New incident",
        enabled=always,
    ),
    Command(
        "new_grid",
        "New blank &grid…",
        forms.open_new_grid,
        keys="Ctrl+Shift+N",
        icon="grid",
        enabled=always,
    ),
    Command("open", "&Open…", files.open_file, keys="Ctrl+O", icon="open", enabled=always),
    Submenu("Open &recent", _list_recent_files),
    Submenu("E&xamples", _list_examples),
    Command("import", "Import &tracks…", files.import_tracks, keys="Ctrl+I", icon="import", enabled=always),
    Command("own_charts", "Own c&harts…", view_commands.choose_own_charts, enabled=always),
    Command("our_waters", "Our &waters…", forms.open_our_waters, enabled=always),
    Separator(),
    Command("save", "&Save", save, keys="Ctrl+S", icon="save"),
    Command("save_as", "Save &as…", partial(save, elsewhere=True), keys="Ctrl+Shift+S"),
    Separator(),
    Command("print", "Preview and &print…", printing.preview, keys="Ctrl+P", enabled=can_export),
    Command("quit", "&Quit", lambda state: state.window.close(), keys="Ctrl+Q", enabled=always),
]

_EDIT_MENU: list[MenuItem] = [
    Command("undo", "&Undo", _undo, keys="Ctrl+Z", icon="undo", button_text="Undo", enabled=can_undo),
    Command(
        "redo",
        "&Redo",
        _redo,
        keys="Ctrl+Y; Ctrl+Shift+Z",
        icon="redo",
        button_text="Redo",
        enabled=can_redo,
    ),
    Separator(),
    tool_command("select", "&Select and pan", keys="Ctrl+1", button_text="Select"),
    tool_command("draw", "&Draw a path", keys="Ctrl+2", button_text="Draw"),
    tool_command("paint", "&Paint cells", keys="Ctrl+3", button_text="Paint"),
    Command("start_path", "Start a path in &this cell", cell_commands.start_path),
    Command(
        "close_cells",
        "&Closed to search",
        cell_commands.close_or_open,
        applies=lambda state: not is_on_chart(state),
        checked=cell_commands.are_closed,
    ),
    Separator(),
    *chart_only(
        tool_command("zone", "Draw a &zone to keep out of", keys="Ctrl+5", button_text="Zone"),
        Command("type_zone", "T&ype a zone…", zones.open_new),
        Command("edit_zone", "C&hange the zone…", zones.edit_chosen, enabled=lambda state: state.chosen_zone),
        Command(
            "remove_zone", "Re&move the zone", zones.remove_chosen, enabled=lambda state: state.chosen_zone
        ),
    ),
    Separator(),
    Command(
        "edit_incident",
        "&Incident, object and conditions…",
        forms.edit_incident,
        keys="F4",
        button_text="Change…",
        applies=is_on_chart,
    ),
    Command(
        "resize",
        "&Grid and periods…",
        forms.open_resize,
        keys="Ctrl+G",
        button_text="Grid…",
    ),
    Command(
        "briefing",
        "Name and &briefing…",
        forms.open_briefing,
        keys="Ctrl+B",
        button_text="Briefing…",
    ),
]

_PATHS_MENU: list[MenuItem] = [
    Command("next_path", "Select the &next", paths.select_next, keys="Ctrl+K", enabled=has_drawn_paths),
    Command("duplicate_path", "D&uplicate", paths.duplicate, keys="Ctrl+U", enabled=has_chosen_path),
    Command("fan_out", "&Fan out…", paths.fan_out, enabled=has_chosen_path),
    Command("hide_paths", "&Hide or show", paths.hide, enabled=has_chosen_path),
    Command("colour_paths", "&Colour…", paths.recolour, enabled=has_chosen_path),
    Command("delete_paths", "&Delete", paths.delete, enabled=has_chosen_path),
    Separator(),
    Command("insert_step", "&Insert a step at this period", paths.insert_step, enabled=has_chosen_path),
    Command("remove_step", "&Remove the step at this period", paths.remove_step, enabled=has_chosen_path),
]

_PLAN_MENU: list[MenuItem] = [
    Command(
        "solve",
        "&Solve now",
        lambda state: state.document.solve(),
        keys="F5",
        icon="solve",
        button_text="Solve",
    ),
    Command(
        "live",
        "Solve after &each edit",
        view_commands.toggle_live,
        button_text="Live",
        checked=lambda state: state.document.is_live,
    ),
    Command(
        "pin",
        "&Pin this plan to compare",
        view_commands.toggle_pin,
        keys="Ctrl+M",
        icon="pin",
        button_text="Pin",
        enabled=can_pin_or_unpin,
        checked=is_pinned,
    ),
    Separator(),
    *chart_only(
        Command("passing_ship", "Add a passing ship or &volunteer…", forms.open_passing_ship),
        Command(
            "edit_area",
            "&Area and pattern…",
            sorties.edit_area,
            button_text="Area…",
            enabled=has_unissued_sortie,
        ),
        tool_command(
            "area",
            "&Draw the sortie's area",
            keys="Ctrl+4",
            button_text="Draw area",
            enabled=has_unissued_sortie,
        ),
        Command(
            "lock_area",
            "&Lock the area",
            sorties.toggle_lock,
            keys="Ctrl+L",
            button_text="Lock",
            enabled=log.chosen_proposal,
            checked=is_area_locked,
        ),
        Command(
            "require_sortie",
            "Re&quire the sortie",
            sorties.toggle_required,
            button_text="Require",
            enabled=has_unissued_sortie,
            checked=sorties.is_required,
        ),
        Command(
            "reoptimise",
            "Re-&optimise the unlocked areas",
            sorties.reoptimise,
            button_text="Re-optimise",
            enabled=sorties.has_loose_areas,
        ),
        Command(
            "first_at_once",
            "Send the &first unit at once",
            sorties.toggle_first_at_once,
            enabled=sorties.can_toggle_first_at_once,
            checked=sorties.sends_first_at_once,
        ),
    ),
]

# Each command that issues orders is given a function that lists them, and is enabled while it lists any.
_LOG_MENU: list[MenuItem] = [
    *chart_only(
        Command(
            "issue",
            "&Issue the order on show",
            partial(log.issue, which=log.proposal_on_show),
            keys="Ctrl+Return",
            button_text="Issue",
            enabled=log.proposal_on_show,
        ),
        Command(
            "issue_all",
            "Issue &every proposal",
            partial(log.issue, which=log.proposals),
            button_text="Issue all",
            enabled=log.proposals,
        ),
        Command(
            "amend",
            "Issue its &amendment",
            partial(log.issue, which=log.chosen_amendment),
            button_text="Amend",
            enabled=log.chosen_amendment,
        ),
    ),
    Command(
        "report_search",
        "Searched, &nothing found…",
        log.report_search,
        keys="Ctrl+R",
        button_text="Nothing found…",
        enabled=log.can_report,
    ),
    Separator(),
    news_command("weather", "&Weather received…", forms.weather_form),
    news_command("buoy", "Datum &buoy fixes…", forms.buoy_form),
    news_command("another_start", "Another s&tart…", forms.start_form, applies=_has_own_drift),
    news_command("alert", "Beacon a&lert…", forms.alert_form),
    news_command("sighting", "&Sighting…", forms.sighting_form),
    news_command("debris", "&Debris found…", forms.debris_form),
    news_command("note", "N&ote…", forms.note_form),
    news_command("found", "&Found…", forms.found_form),
    Separator(),
    Command("retract", "&Retract…", log.retract, applies=is_on_chart, enabled=log.can_retract),
    news_command(
        "set_clock",
        "Set the &clock…",
        forms.clock_form,
        button_text="Set…",
        applies=has_own_clock,
    ),
    Command(
        "plan_again",
        "&Plan again from now",
        log.plan_again,
        button_text="Plan again",
        applies=is_live_case,
    ),
]

_EXPORT_MENU: list[MenuItem] = [
    *[export_command(kind) for kind in EXPORTS],
    picture_command("png", "This view as PNG…", printing.export_view),
    picture_command("gif", "Animation as GIF…", partial(printing.export_animation, ending=".gif")),
    picture_command("frames", "Sheet of frames…", partial(printing.export_animation, ending="-frames.png")),
    Separator(),
    option_command("no_appendix", "PDF without its appendix"),
    option_command("letter", "Letter paper, not A4"),
    option_command("semicolons", "CSV with semicolons and decimal commas"),
    option_command("old_plotter", "GPX for old plotters", applies=is_on_chart_or_no_case),
]

_VIEW_MENU: list[MenuItem] = [
    # It has nothing to run: the time line watches its tick, and plays while that is on.
    Command("play", "&Play or pause", lambda state: None, keys="F6", icon="play", checked=own_tick("play")),
    Command("back", "Period &before", partial(view_commands.step, periods=-1), keys="F7", icon="back"),
    Command("forward", "Period &after", partial(view_commands.step, periods=1), keys="F8", icon="forward"),
    Separator(),
    Command("zoom_in", "Zoom &in", view_commands.zoom_in, keys="Ctrl++; Ctrl+="),
    Command("zoom_out", "Zoom &out", view_commands.zoom_out, keys="Ctrl+-"),
    Command("fit", "&Fit the grid", view_commands.fit_grid, keys="Ctrl+0", icon="fit", button_text="Fit"),
    *chart_only(
        Command(
            "ruler",
            "&Measure range and bearing",
            lambda state: state.view.set(tool="ruler"),
            keys="Ctrl+6",
            checked=lambda state: state.view.tool == "ruler",
        ),
    ),
    Separator(),
    *[layer_command(layer, quantity.name) for layer, quantity in LAYERS.items()],
    Separator(),
    *[overlay_command(overlay, text) for overlay, text in OVERLAYS.items()],
    Separator(),
    theme_command("system", "Colours as the &system"),
    theme_command("daylight", "&Daylight colours, high contrast"),
    theme_command("dark", "Dar&k colours, for the night"),
]

_HELP_MENU: list[MenuItem] = [
    Command("help", "&Manual", forms.open_manual, keys="F1", enabled=always),
    Command("errors", "&Error details", show_errors, enabled=always),
    Command("about", "&About", forms.open_about, enabled=always),
]

MENUS = {
    "&File": _FILE_MENU,
    "&Edit": _EDIT_MENU,
    "&Paths": _PATHS_MENU,
    "Pla&n": _PLAN_MENU,
    "&Log": _LOG_MENU,
    "E&xport": _EXPORT_MENU,
    "&View": _VIEW_MENU,
    "&Help": _HELP_MENU,
}

# The names of the commands that have a button on the toolbar, from left to right.
TOOLBAR = (
    "new_incident",
    "open",
    "save",
    "undo",
    "redo",
    "select",
    "draw",
    "paint",
    "zone",
    "fit",
    "pin",
    "pdf",
)
