"""The one table of actions: the menus, the toolbar and the panels' buttons are all made from it."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from itertools import starmap

from survsearch.case.case import ChartedCase
from survsearch_gui import settings
from survsearch_gui.app import view_commands
from survsearch_gui.chart.surface import Surface
from survsearch_gui.commands import files, log, paths, printing, sorties
from survsearch_gui.dialogs import grid_dialog, incident_dialog, news_dialogs
from survsearch_gui.dialogs.manual import show_about, show_help
from survsearch_gui.document.app_state import AppState
from survsearch_gui.document.faults import show_errors
from survsearch_gui.document.saving import save
from survsearch_gui.drawing.heat import LAYERS
from survsearch_gui.drawing.picture import OVERLAYS
from survsearch_gui.exports import EXPORTS
from survsearch_gui.widgets.form import FormDialog

Test = Callable[[AppState], object]


@dataclass(frozen=True)
class Command:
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
    return bool(state.charted)


def _has_path(state: AppState) -> bool:
    return bool(state.chosen_paths)


def _has_sortie(state: AppState) -> bool:
    return bool(state.chosen_sortie and not state.chosen_sortie.issued)


def _can_export(state: AppState) -> bool:
    return state.document.is_open and not state.document.obstacle


def _export(kind: str) -> Command:
    def is_enabled(state: AppState) -> bool:
        return _can_export(state) and (_on_chart(state) or not EXPORTS[kind].needs_chart)

    command = Command(kind, f"{EXPORTS[kind].title}…", partial(files.export, kind=kind), enabled=is_enabled)
    return replace(command, keys="Ctrl+E", icon="export", short="PDF") if kind == "pdf" else command


def _picture(name: str, text: str, export: Callable[[AppState, Surface], None]) -> Command:
    return Command(name, text, lambda state: export(state, view_commands.chart(state)))


def _news(name: str, text: str, dialog_for: Callable[[AppState, ChartedCase], FormDialog]) -> Command:
    return Command(name, text, partial(log.open_news, dialog_for=dialog_for), enabled=_on_chart)


def _option(name: str, text: str) -> Command:
    return Command(
        name,
        text,
        lambda state: settings.settings().setValue(name, not settings.is_on(name)),
        enabled=_always,
        checked=lambda state: state.actions[name].isChecked(),
    )


def _tool(
    name: str, text: str, keys: str, short: str, enabled: Test = lambda state: state.document.is_open
) -> Command:
    return Command(
        name,
        text,
        lambda state: state.view.set(tool=name),
        keys,
        name,
        short,
        enabled,
        lambda state: state.view.tool == name,
    )


def _theme(name: str, text: str) -> Command:
    run = partial(view_commands.set_theme, name=name)
    return Command(
        name, text, run, enabled=_always, checked=lambda state: view_commands.chosen_theme() == name
    )


def _layer(name: str, text: str) -> Command:
    return Command(
        f"colour_by_{name}",
        text,
        lambda state: state.view.set(layer=name),
        checked=lambda state: state.view.layer == name,
    )


def _overlay(name: str, text: str) -> Command:
    command = Command(
        f"show_{name}",
        text,
        partial(view_commands.toggle_overlay, name=name),
        checked=lambda state: name in state.view.overlays,
    )
    return command if name == "paths" else replace(command, enabled=_on_chart)


def _edit_incident(state: AppState) -> None:
    if case := state.charted:
        dialog_for = incident_dialog.IncidentDialog if case.incident else incident_dialog.objects_dialog
        dialog_for(state, case).open()


def _undo(state: AppState) -> None:
    if state.view.draft:
        state.view.set(draft=state.view.draft[:-1])
    else:
        state.said.emit(f"Undone: {state.document.history.undo_label}.", False)
        state.document.undo()


def _can_pin(state: AppState) -> bool:
    return bool(state.document.pinned or (state.document.current and state.document.current.expected))


def _is_locked(state: AppState) -> bool:
    return bool(state.chosen_order and state.chosen_order.locked)


# None is a separator, and a string names a menu below this one.
MENUS: dict[str, list[Command | str | None]] = {
    "&File": [
        Command(
            "new_incident", "New &incident…", incident_dialog.open_new,
            "Ctrl+N", "incident", "New incident", _always,
        ),
        Command(
            "new_grid", "New blank &grid…", lambda state: grid_dialog.new_grid_dialog(state).open(),
            "Ctrl+Shift+N", "grid", enabled=_always,
        ),
        Command("open", "&Open…", files.open_file, "Ctrl+O", "open", enabled=_always),
        "Open &recent",
        "E&xamples",
        Command("import", "Import &tracks…", files.import_tracks, "Ctrl+I", "import", enabled=_always),
        None,
        Command("save", "&Save", save, "Ctrl+S", "save"),
        Command("save_as", "Save &as…", partial(save, elsewhere=True), "Ctrl+Shift+S"),
        None,
        Command("print", "Preview and &print…", printing.preview, "Ctrl+P", enabled=_can_export),
        Command("quit", "&Quit", lambda state: state.window.close(), "Ctrl+Q", enabled=_always),
    ],
    "&Edit": [
        Command(
            "undo", "&Undo", _undo, "Ctrl+Z", "undo", "Undo",
            lambda state: state.document.history.undo_label or state.view.draft,
        ),
        Command(
            "redo", "&Redo", lambda state: state.document.redo(), "Ctrl+Y; Ctrl+Shift+Z", "redo", "Redo",
            lambda state: state.document.history.redo_label,
        ),
        None,
        _tool("select", "&Select and pan", "Ctrl+1", "Select"),
        _tool("draw", "&Draw a path", "Ctrl+2", "Draw"),
        _tool("paint", "&Paint cells", "Ctrl+3", "Paint"),
        None,
        Command(
            "edit_incident", "&Incident, object and conditions…", _edit_incident, "F4", short="Change…",
            enabled=_on_chart,
        ),
        Command(
            "resize", "&Grid and periods…", lambda state: grid_dialog.resize_dialog(state).open(), "Ctrl+G",
            short="Grid…",
        ),
        Command(
            "briefing", "Name and &briefing…", lambda state: grid_dialog.briefing_dialog(state).open(),
            "Ctrl+B", short="Briefing…",
        ),
    ],
    "&Paths": [
        Command(
            "next_path", "Select the &next", paths.select_next, "Ctrl+K",
            enabled=lambda state: len(state.case.drawn),
        ),
        Command("duplicate_path", "D&uplicate", paths.duplicate, "Ctrl+U", enabled=_has_path),
        Command("fan_out", "&Fan out…", paths.fan_out, enabled=_has_path),
        Command("hide_paths", "&Hide or show", paths.hide, enabled=_has_path),
        Command("colour_paths", "&Colour…", paths.recolour, enabled=_has_path),
        Command("delete_paths", "&Delete", paths.delete, enabled=_has_path),
        None,
        Command("insert_step", "&Insert a step at this period", paths.insert_step, enabled=_has_path),
        Command("remove_step", "&Remove the step at this period", paths.remove_step, enabled=_has_path),
    ],
    "Pla&n": [
        Command("solve", "&Solve now", lambda state: state.document.solve(), "F5", "solve", "Solve"),
        Command(
            "live", "Solve after &each edit", view_commands.toggle_live, short="Live",
            checked=lambda state: state.document.is_live,
        ),
        Command(
            "pin", "&Pin this plan to compare", view_commands.toggle_pin, "Ctrl+M", "pin", "Pin",
            _can_pin,
            lambda state: state.document.pinned,
        ),
        None,
        Command("edit_area", "&Area and pattern…", sorties.edit_area, short="Area…", enabled=_has_sortie),
        _tool("area", "&Draw the sortie's area", "Ctrl+4", "Draw area", _has_sortie),
        Command(
            "lock_area", "&Lock the area", sorties.toggle_lock, "Ctrl+L", short="Lock",
            enabled=log.chosen_proposal, checked=_is_locked,
        ),
        Command(
            "require_sortie", "Re&quire the sortie", sorties.toggle_required, short="Require",
            enabled=_has_sortie, checked=sorties.is_required,
        ),
        Command(
            "reoptimise", "Re-&optimise the unlocked areas", sorties.reoptimise, short="Re-optimise",
            enabled=sorties.has_loose_areas,
        ),
    ],
    "&Log": [
        Command(
            "issue",
            "&Issue the order on show", partial(log.issue, which=log.proposal_on_show), "Ctrl+Return",
            short="Issue", enabled=log.proposal_on_show,
        ),
        Command(
            "issue_all", "Issue &every proposal", partial(log.issue, which=log.proposals), short="Issue all",
            enabled=log.proposals,
        ),
        Command(
            "amend", "Issue its &amendment", partial(log.issue, which=log.chosen_amendment), short="Amend",
            enabled=log.chosen_amendment,
        ),
        Command(
            "report_search", "Searched, &nothing found…", log.report_search, "Ctrl+R", short="Nothing found…",
            enabled=log.can_report,
        ),
        None,
        _news("weather", "&Weather received…", news_dialogs.weather_dialog),
        _news("buoy", "Datum &buoy fixes…", news_dialogs.buoy_dialog),
        _news("sighting", "&Sighting…", partial(news_dialogs.clue_dialog, is_debris=False)),
        _news("debris", "&Debris found…", partial(news_dialogs.clue_dialog, is_debris=True)),
        _news("note", "N&ote…", news_dialogs.note_dialog),
        _news("found", "&Found…", news_dialogs.found_dialog),
        None,
        Command("retract", "&Retract…", log.retract, enabled=log.can_retract),
        replace(
            _news("set_clock", "Set the &clock…", news_dialogs.clock_dialog), short="Set…",
            enabled=lambda state: state.charted and not state.charted.is_live,
        ),
        Command(
            "plan_again", "&Plan again from now", log.plan_again, short="Plan again",
            enabled=lambda state: state.charted and state.charted.is_live,
        ),
    ],
    "E&xport": [
        *map(_export, EXPORTS),
        _picture("png", "This view as PNG…", printing.export_view),
        _picture("gif", "Animation as GIF…", partial(printing.export_animation, ending=".gif")),
        _picture("frames", "Sheet of frames…", partial(printing.export_animation, ending="-frames.png")),
        None,
        _option("no_appendix", "PDF without its appendix"),
        _option("letter", "Letter paper, not A4"),
        _option("semicolons", "CSV with semicolons and decimal commas"),
        _option("old_plotter", "GPX for old plotters"),
    ],
    "&View": [
        Command(
            "play", "&Play or pause", lambda state: None, "F6", "play",
            checked=lambda state: state.actions["play"].isChecked(),
        ),
        Command("back", "Period &before", partial(view_commands.step, periods=-1), "F7", "back"),
        Command("forward", "Period &after", partial(view_commands.step, periods=1), "F8", "forward"),
        None,
        Command("zoom_in", "Zoom &in", lambda state: view_commands.chart(state).zoom(1.4), "Ctrl++; Ctrl+="),
        Command("zoom_out", "Zoom &out", lambda state: view_commands.chart(state).zoom(1 / 1.4), "Ctrl+-"),
        Command(
            "fit", "&Fit the grid", lambda state: view_commands.chart(state).fit(), "Ctrl+0", "fit", "Fit"
        ),
        None,
        *starmap(_layer, LAYERS.items()),
        None,
        *starmap(_overlay, OVERLAYS.items()),
        None,
        _theme("system", "Colours as the &system"),
        _theme("daylight", "&Daylight colours, high contrast"),
        _theme("dark", "Dar&k colours, for the night"),
    ],
    "&Help": [
        Command("help", "&Manual", show_help, "F1", enabled=_always),
        Command("errors", "&Error details", show_errors, enabled=_always),
        Command("about", "&About", show_about, enabled=_always),
    ],
}  # fmt: skip
TOOLBAR = ("new_incident", "open", "save", "undo", "redo", "select", "draw", "paint", "fit", "pin", "pdf")
