"""Take a picture of every screen and dialog in each colour scheme, and of every kind of PDF page.

The pictures are for looking over the design, and go to dist/pictures. With --docs, the ones that the manual
and the start page show are renewed instead. The real window is driven, off the screen, with settings of its
own. To try display scaling, set QT_SCALE_FACTOR.
"""

import argparse
import gc
import os
import subprocess
import tempfile
import time
from collections.abc import Callable
from datetime import timedelta
from pathlib import Path

import numpy as np
from PySide6.QtCore import QEventLoop, QTimer
from PySide6.QtWidgets import QApplication, QDialog, QWidget

from survsearch.case.case import Case, ChartedCase, PaperCase
from survsearch.case.grid import Grid
from survsearch.operations.examples import example
from survsearch.operations.history import History
from survsearch.operations.log_edits import with_clue, with_note
from survsearch.operations.new_case import blank_paper
from survsearch.operations.order_edits import Deviation, issued, reported
from survsearch.operations.path_edits import add_path
from survsearch.search.scene import Scene
from survsearch_gui.app.window import MainWindow
from survsearch_gui.commands.files import import_tracks
from survsearch_gui.dialogs.incident_dialog import IncidentDialog
from survsearch_gui.dialogs.unit_dialog import UnitDialog
from survsearch_gui.document.jobs import Lane
from survsearch_gui.drawing.thumbnail import draw_example_pictures
from survsearch_gui.exports import EXPORTS, Options

ROOT = Path(__file__).resolve().parents[1]

# The commands that choose each colour scheme. Off the screen, the system's is the light one.
SCHEMES = {"light": "system", "contrast": "daylight", "night": "dark"}
# The commands that open a dialog, on a chart that has an issued order.
DIALOGS = (
    "new_grid",
    "our_waters",
    "own_charts",
    "type_zone",
    "resize",
    "briefing",
    "passing_ship",
    "report_search",
    "weather",
    "buoy",
    "another_start",
    "alert",
    "sighting",
    "debris",
    "note",
    "found",
    "set_clock",
    "help",
)
# Each of these examples begins from another kind of start, and so shows another form.
STARTS = ("person-overboard", "flare", "overdue-yacht", "beacon")
PAPERS = ("pdf", "sitrep", "handover", "review")

PAGE_DOTS_PER_INCH = 70
POLL_MS = 20
# Some work begins only after a short delay, such as a form's chart. The window must be idle for this long.
QUIET_S = 0.35
LONGEST_WAIT_S = 120


class Camera:
    """A window, and the folder that its pictures go to."""

    def __init__(self, folder: Path, width_px: int, height_px: int) -> None:
        self.folder = folder
        self.prefix = ""
        self.window = MainWindow()
        self.state = self.window.state
        self.window.resize(width_px, height_px)
        self.window.show()
        self.window.begin(None)

    def wait_until_idle(self) -> None:
        began = time.monotonic()
        last_busy = began
        while time.monotonic() - last_busy < QUIET_S:
            loop = QEventLoop()
            QTimer.singleShot(POLL_MS, loop.quit)
            loop.exec()
            if self.state.document.is_working or any(lane.jobs for lane in self.window.findChildren(Lane)):
                last_busy = time.monotonic()
            if last_busy - began > LONGEST_WAIT_S:
                raise TimeoutError("the window is still busy")

    def take(self, name: str, widget: QWidget | None = None) -> None:
        self.wait_until_idle()
        (widget or self.window).grab().save(str(self.folder / f"{self.prefix}{name}.png"))

    def take_dialog(self, name: str, open_it: Callable[[], object]) -> None:
        """Open a dialog, take its picture, and close it."""
        open_it()
        self.wait_until_idle()
        dialogs = [dialog for dialog in self.window.findChildren(QDialog) if dialog.isVisible()]
        if not dialogs:
            raise RuntimeError(f"'{name}' opened no dialog")
        self.take(name, dialogs[-1])
        for dialog in reversed(dialogs):
            dialog.reject()

    def open(self, case: Case) -> None:
        self.state.document.open(History(case))
        self.wait_until_idle()

    def take_pages(self, name: str, kind: str) -> None:
        """Export the open case as one kind of PDF, and take a picture of each page."""
        results = self.state.document.current
        assert results is not None
        path = self.folder / f"{name}-{kind}.pdf"
        EXPORTS[kind].save(results, Options(), path)
        resolution = str(PAGE_DOTS_PER_INCH)
        subprocess.run(["pdftoppm", "-png", "-r", resolution, path, path.with_suffix("")], check=True)


def charted_example(name: str) -> ChartedCase:
    case = example(name)
    assert isinstance(case, ChartedCase)
    return case


def crossing_paths() -> PaperCase:
    """Return a plain grid with five paths that cross."""
    side = 8
    n_steps = 10
    case = blank_paper(Grid(rows=side, columns=side, n_periods=12))
    # Each end is column + i·row.
    for first, last in ((0j, 7 + 7j), (7 + 0j, 7j), (3j, 7 + 4j), (3 + 0j, 4 + 7j), (7 + 2j, 5j)):
        places = np.linspace(first, last, n_steps).round()
        case = add_path(case, (places.imag * side + places.real).astype(int).tolist())
    return case


def case_under_way(camera: Camera) -> ChartedCase:
    """Return the life raft with one search reported, one order out, a sighting and a note."""
    camera.open(charted_example("life-raft"))
    tasking = camera.state.document.tasking
    assert tasking is not None
    camera.open(issued(tasking, tasking.orders[:2]))

    tasking = camera.state.document.tasking
    assert tasking is not None
    first = tasking.orders[0]
    case = reported(tasking.allocation.case, first, Deviation())
    seen = first.end + timedelta(minutes=10)
    case = with_clue(case, seen, Scene.of(case).datum_at(seen), error_nm=4, credibility=0.5)
    return with_note(case, "The next of kin have been told.")


def take_incident_form(camera: Camera, name: str, case: ChartedCase) -> None:
    camera.take_dialog(name, lambda: IncidentDialog(camera.state, case).open())


def take_import(camera: Camera, name: str) -> None:
    """Take the dialog that shows how a file was read, with an invented buoy's fixes in it."""
    rows = ["Time (UTC),Latitude,Longitude"]
    for hour in range(12):
        rows.append(f"2026-09-14 {8 + hour:02d}:00,{57.9 + 0.006 * hour:.4f},{-9.6 + 0.0008 * hour**2:.4f}")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "buoy.csv"
        path.write_text("\n".join(rows))
        camera.take_dialog(name, lambda: import_tracks(camera.state, path))


def take_grid(camera: Camera, name: str) -> None:
    camera.open(crossing_paths())
    camera.state.view.set(period=4)
    camera.state.view.select_cell(27, 3.5 + 3.5j)
    camera.take(name)


def take_for_docs(camera: Camera) -> None:
    """Take the pictures that the README, the manual and the start page show."""
    raft = charted_example("life-raft")
    take_import(camera, "import")
    take_grid(camera, "grid")
    camera.open(raft)
    camera.take("raft")
    take_incident_form(camera, "incident", raft)
    camera.open(charted_example("overdue-yacht"))
    camera.take("plan")
    draw_example_pictures()


def take_all(camera: Camera, schemes: list[str]) -> None:
    """Take every screen and dialog in some colour schemes, and then the papers."""

    def in_each_scheme(take: Callable[[], None]) -> None:
        for scheme in schemes:
            camera.state.actions[SCHEMES[scheme]].trigger()
            camera.prefix = f"{scheme}-"
            take()

    def take_start() -> None:
        camera.take("start")
        camera.take_dialog("new-incident", camera.state.actions["new_incident"].trigger)
        take_import(camera, "import")

    in_each_scheme(take_start)
    in_each_scheme(lambda: take_grid(camera, "grid"))
    camera.take_pages("grid", "pdf")

    for name in STARTS:
        case = charted_example(name)
        camera.open(case)

        def take_example(name: str = name, case: ChartedCase = case) -> None:
            camera.take(name)
            take_incident_form(camera, f"form-{name}", case)

        in_each_scheme(take_example)
        camera.take_pages(name, "pdf")

    camera.open(case_under_way(camera))
    in_each_scheme(lambda: take_running_case(camera))
    for kind in PAPERS:
        camera.take_pages("under-way", kind)


def take_running_case(camera: Camera) -> None:
    """Take each side panel, each page of the drawer and each dialog of the open case."""
    state = camera.state
    page = camera.window.case_page
    for index in reversed(range(page.panels.count())):
        page.panels.setCurrentIndex(index)
        camera.take(f"side-{page.panels.tabText(index).lower()}")
    for title, handle in page.handles.items():
        if handle.isHidden():
            continue  # this case has no such page
        handle.click()
        camera.take(f"drawer-{title.lower()}")
        handle.click()

    for command in DIALOGS:
        camera.take_dialog(f"dialog-{command}", state.actions[command].trigger)
    case = state.charted
    assert case is not None
    camera.take_dialog("dialog-unit", lambda: UnitDialog(state, case, 0).open())


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--docs", action="store_true", help="renew the pictures that ship, and no others")
    parser.add_argument("--scheme", choices=SCHEMES, action="append", help="only this one; may be repeated")
    parser.add_argument("--size", nargs=2, type=int, default=(1366, 768), metavar=("WIDTH", "HEIGHT"))
    parser.add_argument("--to", type=Path, default=ROOT / "dist" / "pictures", metavar="FOLDER")
    arguments = parser.parse_args()

    folder = ROOT / "docs" / "pictures" if arguments.docs else arguments.to
    folder.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory() as home:
        os.environ["SURVSEARCH_HOME"] = home
        os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
        QApplication([])
        gc.disable()  # a widget that is collected in a worker crashes Qt

        camera = Camera(folder, *arguments.size)
        try:
            if arguments.docs:
                take_for_docs(camera)
            else:
                take_all(camera, arguments.scheme or list(SCHEMES))
        finally:
            camera.window.close_for_good()
    print(f"The pictures are in {folder}.")


if __name__ == "__main__":
    main()
