"""The commands that make pictures: the plan's print preview, a picture of the view, and the animation."""

from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtCore import QBuffer, QIODevice, QPointF, QRectF, Qt
from PySide6.QtGui import QPainter

from survsearch.analysis.results import Results
from survsearch.case.case import Case
from survsearch.disk import write_atomically
from survsearch.errors import Tick
from survsearch_gui.chart.view import ChartView
from survsearch_gui.document.app_state import Answers, AppState
from survsearch_gui.document.saving import choose_output, export_options, write_file
from survsearch_gui.drawing.animation import animation_bytes
from survsearch_gui.drawing.exercise_mark import draw_exercise_mark
from survsearch_gui.widgets.basic import tell

if TYPE_CHECKING:
    from survsearch_gui.pdf.pages import Pages

_PREVIEW_SHARE_OF_WINDOW = 0.9  # in width and height: large enough to read, yet plainly a dialog


def preview(state: AppState) -> None:
    """Show the print preview, once the plan is current and its checks are done."""
    state.document.when_ready(partial(_lay_out_preview, state), with_checks=True)


def _lay_out_preview(state: AppState, results: Results) -> None:
    """Lay out the plan's pages in the background, and then show them."""
    # Imported here, so that the window opens without waiting for it.
    from survsearch_gui.pdf.contents import report_pages

    options = export_options()

    def lay_out(answers: Answers, tick: Tick) -> "Pages":
        return report_pages(results, options.paper, options.issued, options.with_appendix, tick)

    state.run("Laying out the pages", lay_out, partial(_show_preview, state))


def _show_preview(state: AppState, pages: "Pages") -> None:
    """Open Qt's print preview on some pages, and warn of any text that has no font."""
    # Imported here, so that starting the window does not wait for Qt's printing library.
    from PySide6.QtPrintSupport import QPrintPreviewDialog

    dialog = QPrintPreviewDialog(state.window)
    dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    dialog.printer().setPageSize(pages.size)
    # Qt holds a bound method only weakly. The partial keeps the pages alive until they are printed.
    dialog.paintRequested.connect(partial(type(pages).paint_on, pages))
    dialog.resize(state.window.size() * _PREVIEW_SHARE_OF_WINDOW)
    dialog.open()

    warnings = pages.font_warnings()
    if warnings:
        tell(dialog, "\n".join(warnings))


def export_view(state: AppState, view: ChartView) -> None:
    """Ask for a file, and save in it a picture of `view` once the plan is current."""
    path = choose_output(state, "This view as a picture", ".png")
    if path is None:
        return

    def write() -> None:
        content = _png_of(view, state.case)
        write_file(state, path, lambda tick: write_atomically(path, content))

    if state.document.obstacle:
        write()  # the case cannot be solved, so there is no plan to wait for
    else:
        state.document.when_ready(lambda results: write())


def _png_of(view: ChartView, case: Case) -> bytes:
    """Return the view's picture, as the bytes of a PNG file. It is marked if the case is an exercise."""
    picture = view.snapshot()
    with QPainter(picture) as painter:
        draw_exercise_mark(painter, QRectF(QPointF(), picture.deviceIndependentSize()), case)

    buffer = QBuffer()
    buffer.open(QIODevice.OpenModeFlag.WriteOnly)
    picture.save(buffer, "PNG")
    byte_array = buffer.data()
    return bytes(byte_array.data())


def export_animation(state: AppState, chart: ChartView, ending: str) -> None:
    """Ask for a file, and save the animation in it once the plan is current.

    With the `ending` ".gif" it moves. With any other, its frames are side by side on one sheet.
    """
    path = choose_output(state, "The animation", ending)
    if path is None:
        return
    as_sheet = ending != ".gif"

    def write(results: Results) -> None:
        # These are read here, because the drawing is done in a worker, which must not touch a widget.
        viewport = chart.port
        look_without_selected_sortie = replace(state.look, sortie=None)

        def draw_and_save(tick: Tick) -> None:
            content = animation_bytes(
                results, viewport, look_without_selected_sortie, as_sheet=as_sheet, tick=tick
            )
            write_atomically(path, content)

        write_file(state, path, draw_and_save)

    state.document.when_ready(write)
