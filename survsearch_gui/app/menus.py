"""The one table of actions: the menus, the toolbar and the panels' buttons are all made from it."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from survsearch_gui import settings
from survsearch_gui.app import view_commands
from survsearch_gui.commands import files, paths, printing, sorties
from survsearch_gui.dialogs import grid_dialog, incident_dialog
from survsearch_gui.dialogs.manual import show_about, show_help
from survsearch_gui.document.app_state import AppState
from survsearch_gui.drawing.theme import PALETTES
from survsearch_gui.exports import EXPORTS

Test = Callable[[AppState], object]


@dataclass(frozen=True)
class Spec:
    name: str
    text: str
    run: Callable[[AppState], object]
    keys: str = ""  # several are separated by "; "
    icon: str = ""
    short: str = ""  # on a button
    enabled: Test = lambda state: state.document.is_open
    checked: Test | None = None


def _always(state: AppState) -> bool:
    return True


def _on_chart(state: AppState) -> bool:
    return bool(state.case.grid.chart)


def _can_export(state: AppState) -> bool:
    return state.document.is_open and not state.document.obstacle


def _export(kind: str) -> Spec:
    export, is_pdf = EXPORTS[kind], kind == "pdf"
    return Spec(
        kind,
        f"{export.title}…",
        partial(files.export, kind=kind),
        "Ctrl+E" * is_pdf,
        "export" * is_pdf,
        "PDF" * is_pdf,
        lambda state: _can_export(state) and (_on_chart(state) or not export.needs_chart),
    )


def _option(name: str, text: str) -> Spec:
    return Spec(
        name,
        text,
        lambda state: settings.settings().setValue(name, not settings.is_on(name)),
        enabled=_always,
        checked=lambda state: state.actions[name].isChecked(),
    )


def _tool(
    name: str, text: str, keys: str, short: str, enabled: Test = lambda state: state.document.is_open
) -> Spec:
    return Spec(
        name,
        text,
        lambda state: state.view.set(tool=name),
        keys,
        name,
        short,
        enabled,
        lambda state: state.view.tool == name,
    )


def _theme(name: str) -> Spec:
    return Spec(
        name,
        f"&{name.title()} colours",
        partial(view_commands.set_theme, name=name),
        enabled=_always,
        checked=lambda state: view_commands.is_theme(name),
    )


def _edit_incident(state: AppState) -> None:
    dialog = (
        incident_dialog.IncidentDialog(state, state.case)
        if state.case.incident
        else incident_dialog.objects_dialog(state)
    )
    dialog.open()


def _undo(state: AppState) -> None:
    state.view.set(draft=state.view.draft[:-1]) if state.view.draft else state.document.undo()


def _is_locked(state: AppState) -> bool:
    return bool((order := sorties.chosen_order(state)) and order.locked)


# None is a separator, and a string names a menu below this one.
MENUS: dict[str, list[Spec | str | None]] = {
    "&File": [
        Spec(
            "new_incident",
            "New &incident…",
            lambda state: incident_dialog.IncidentDialog(state).open(),
            "Ctrl+N",
            "incident",
            "New incident",
            _always,
        ),
        Spec(
            "new_grid",
            "New blank &grid…",
            lambda state: grid_dialog.new_grid_dialog(state).open(),
            "Ctrl+Shift+N",
            "grid",
            enabled=_always,
        ),
        Spec("open", "&Open…", files.open_file, "Ctrl+O", "open", enabled=_always),
        "Open &recent",
        "E&xamples",
        Spec("import", "Import &tracks…", files.import_tracks, "Ctrl+I", "import", enabled=_always),
        None,
        Spec("save", "&Save", files.save, "Ctrl+S", "save"),
        Spec("save_as", "Save &as…", partial(files.save, elsewhere=True), "Ctrl+Shift+S"),
        None,
        Spec("print", "Preview and &print…", printing.preview, "Ctrl+P", enabled=_can_export),
        Spec("quit", "&Quit", lambda state: state.window.close(), "Ctrl+Q", enabled=_always),
    ],
    "&Edit": [
        Spec(
            "undo",
            "&Undo",
            _undo,
            "Ctrl+Z",
            "undo",
            "Undo",
            lambda state: state.document.history.undo_label or state.view.draft,
        ),
        Spec(
            "redo",
            "&Redo",
            lambda state: state.document.redo(),
            "Ctrl+Y; Ctrl+Shift+Z",
            "redo",
            "Redo",
            lambda state: state.document.history.redo_label,
        ),
        None,
        _tool("select", "&Select and pan", "Ctrl+1", "Select"),
        _tool("draw", "&Draw a path", "Ctrl+2", "Draw"),
        _tool("paint", "&Paint cells", "Ctrl+3", "Paint"),
        None,
        Spec(
            "edit_incident",
            "&Incident, object and conditions…",
            _edit_incident,
            "F4",
            short="Change…",
            enabled=_on_chart,
        ),
        Spec("resize", "&Grid and periods…", lambda state: grid_dialog.resize_dialog(state).open(), "Ctrl+G"),
        Spec(
            "briefing",
            "Name and &briefing…",
            lambda state: grid_dialog.briefing_dialog(state).open(),
            "Ctrl+B",
            short="Briefing…",
        ),
    ],
    "&Paths": [
        Spec(
            "next_path",
            "Select the &next",
            paths.select_next,
            "Ctrl+K",
            enabled=lambda state: len(state.case.drawn),
        ),
        Spec("duplicate_path", "D&uplicate", paths.duplicate, "Ctrl+U", enabled=paths.chosen),
        Spec("fan_out", "&Fan out…", paths.fan_out, enabled=paths.chosen),
        Spec("hide_paths", "&Hide or show", paths.hide, enabled=paths.chosen),
        Spec("colour_paths", "&Colour…", paths.recolour, enabled=paths.chosen),
        Spec("delete_paths", "&Delete", paths.delete, enabled=paths.chosen),
        None,
        Spec("insert_step", "&Insert a step at this period", paths.insert_step, enabled=paths.chosen),
        Spec("remove_step", "&Remove the step at this period", paths.remove_step, enabled=paths.chosen),
    ],
    "P&lan": [
        Spec("solve", "&Solve now", lambda state: state.document.solve(), "F5", "solve", "Solve"),
        Spec(
            "live",
            "Solve after &each edit",
            view_commands.toggle_live,
            short="Live",
            checked=lambda state: state.document.is_live,
        ),
        Spec(
            "pin",
            "&Pin this plan to compare",
            view_commands.toggle_pin,
            "Ctrl+M",
            "pin",
            "Pin",
            lambda state: state.document.current or state.document.pinned,
            lambda state: state.document.pinned,
        ),
        None,
        Spec(
            "edit_area", "&Area and pattern…", sorties.edit_area, short="Area…", enabled=sorties.chosen_sortie
        ),
        _tool("area", "&Draw the sortie's area", "Ctrl+4", "Draw area", sorties.chosen_sortie),
        Spec(
            "lock_area",
            "&Lock the area",
            sorties.toggle_lock,
            "Ctrl+L",
            short="Lock",
            enabled=sorties.chosen_order,
            checked=_is_locked,
        ),
        Spec(
            "require_sortie",
            "Re&quire the sortie",
            sorties.toggle_required,
            short="Require",
            enabled=sorties.chosen_sortie,
            checked=lambda state: state.view.sortie in state.case.required,
        ),
        Spec(
            "reoptimise",
            "Re-&optimise the unlocked areas",
            sorties.reoptimise,
            short="Re-optimise",
            enabled=lambda state: any(not area.locked for area in state.case.areas),
        ),
        None,
        Spec(
            "report_search",
            "Searched, &nothing found…",
            sorties.report_search,
            "Ctrl+R",
            short="Nothing found…",
            enabled=sorties.can_report,
        ),
        Spec(
            "forget_search",
            "&Forget that search…",
            sorties.forget_search,
            short="Forget…",
            enabled=lambda state: state.case.searched or sorties.chosen_flown(state) is not None,
        ),
        Spec(
            "set_now",
            "Plan from a later &time…",
            sorties.set_now,
            enabled=lambda state: state.document.current_tasking,
        ),
    ],
    "E&xport": [
        *map(_export, EXPORTS),
        Spec(
            "png",
            "This view as PNG…",
            lambda state: printing.export_view(state, view_commands.current_view(state)),
        ),
        None,
        _option("letter", "Letter paper, not A4"),
        _option("semicolons", "CSV with semicolons and decimal commas"),
        _option("old_plotter", "GPX for old plotters"),
    ],
    "&View": [
        Spec(
            "play",
            "&Play or pause",
            lambda state: None,
            "F6",
            "play",
            checked=lambda state: state.actions["play"].isChecked(),
        ),
        Spec("back", "Period &before", partial(view_commands.step, periods=-1), "F7", "back"),
        Spec("forward", "Period &after", partial(view_commands.step, periods=1), "F8", "forward"),
        None,
        Spec("zoom_in", "Zoom &in", lambda state: view_commands.chart(state).zoom(1.4), "Ctrl++; Ctrl+="),
        Spec("zoom_out", "Zoom &out", lambda state: view_commands.chart(state).zoom(1 / 1.4), "Ctrl+-"),
        Spec("fit", "&Fit the grid", lambda state: view_commands.chart(state).fit(), "Ctrl+0", "fit", "Fit"),
        None,
        *map(_theme, PALETTES),
    ],
    "&Help": [
        Spec("help", "&Manual", show_help, "F1", enabled=_always),
        Spec("about", "&About", show_about, enabled=_always),
    ],
}
TOOLBAR = (
    "new_incident",
    "open",
    "save",
    None,
    "undo",
    "redo",
    None,
    "select",
    "draw",
    "paint",
    "area",
    None,
    "fit",
    None,
    "solve",
    "live",
    "pin",
    None,
    "pdf",
)
