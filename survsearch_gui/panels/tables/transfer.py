"""The dialogs that import one of a case's tables from a file, and export it as CSV."""

from functools import partial
from pathlib import Path

from survsearch.case.case import Case
from survsearch.disk import write_atomically
from survsearch.errors import Tick
from survsearch.operations.tables.files import imported, table_csv, table_preview
from survsearch.operations.tables.table import Table, TableOf
from survsearch.readers.inquiry import Inquiry
from survsearch.reports.previews import Preview
from survsearch_gui.document.app_state import Answers, AppState
from survsearch_gui.document.saving import choose_output, export_options, write_file
from survsearch_gui.widgets.basic import choose_to_open, tell


def import_table(state: AppState, name: str, table_of: TableOf) -> None:
    """Ask for a file, show what is understood of it, and put it in the case if the planner accepts it.

    name: what the table's rows are, such as "cells".
    """
    # Imported here, so that the window opens without waiting for it.
    from survsearch_gui.dialogs.import_dialog import ImportDialog

    case = state.case
    title = f"Import {name}"

    def read(path: Path, inquiry: Inquiry, tick: Tick) -> tuple[Case, Preview]:
        changed_case = imported(case, table_of, path, inquiry, tick)
        return changed_case, table_preview(table_of(changed_case))

    def accept(changed_case: Case, answers: Answers) -> None:
        if state.case is case:
            state.document.edit(title, changed_case)
        else:
            tell(state.window, "The case changed while the file was being read, so nothing was imported.")

    path = choose_to_open(state.window, title, "Tables (*.csv *.tsv *.txt *.xlsx)")
    if path:
        ImportDialog(state, state.window, [path], partial(read, path), accept).open()


def export_table(state: AppState, name: str, table: Table) -> None:
    """Ask where to put a table, and write it there in the background. `name` ends the suggested file name."""
    semicolons = export_options().semicolons
    path = choose_output(state, f"Export {name}", f"-{name}.csv")
    if path:
        write_file(state, path, lambda tick: write_atomically(path, table_csv(table, semicolons, tick)))
