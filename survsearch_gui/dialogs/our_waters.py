"""The Our waters window, which keeps the station's past buoys and shows what they say of the drift."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import NamedTuple

from PySide6.QtWidgets import QComboBox, QPlainTextEdit

from survsearch.case.case import ChartedCase
from survsearch.drift.learning.levels import BuoyDays
from survsearch.drift.learning.trial import on_days_left_out
from survsearch.errors import Tick
from survsearch.notation.folding import folded
from survsearch.notation.positions import format_position
from survsearch.operations.our_waters import add_tracks, past_buoys_in, tracks_to_learn_from
from survsearch.reports.error_level import area_lines, holdings_in_words, tally_in_words, trial_lines
from survsearch.sea.tracks import Fixes
from survsearch_gui.dialogs.import_dialog import TRACK_FILES
from survsearch_gui.dialogs.progress import add_progress_bar
from survsearch_gui.dialogs.small_charts import TracksPreview
from survsearch_gui.document.app_state import Answers, AppState
from survsearch_gui.document.remembered import FileReader
from survsearch_gui.settings import past_buoys_file
from survsearch_gui.widgets.basic import Label, ask, button, choose_several, column, row
from survsearch_gui.widgets.form import FormDialog

_JOB = "Learning from the buoys"
_NOTE = "Add the tracks of your past datum buoys. A new incident takes its drift error from those near it."

# The dialog fits a 1366 × 768 screen.
_DIALOG_WIDTH_PX = 1000
_DIALOG_HEIGHT_PX = 560


class _Reading(NamedTuple):
    """The tracks of the files that have been read so far, and what their readers noted."""

    tracks: list[Fixes]
    notes: list[str]


class _Area(NamedTuple):
    """One of the areas that have most buoys."""

    title: str
    stretches: list[Fixes]


class _Findings(NamedTuple):
    """All that the window shows of the station's buoys."""

    holdings: str
    paragraphs: list[str]
    areas: list[_Area]


def _findings(news: Sequence[str], tick: Tick) -> _Findings:
    """Read the station's buoys and try them on days left out. `news` says what was just added."""
    buoys = past_buoys_in(past_buoys_file())
    days = BuoyDays(buoys)
    if not len(days.days):
        return _Findings(holdings_in_words(days), list(news), areas=[])

    # Buoys in seas that are far apart cannot share one flat chart, so the planner picks an area.
    stretches = buoys.stretches()
    areas = []
    for place in days.busiest_places():
        nearby = [stretches[number] for number in days.stretches_in_reach_of(place)]
        areas.append(_Area(f"Near {format_position(*place)}", nearby))

    trial = "\n".join(trial_lines(on_days_left_out(days, tick)))
    return _Findings(holdings_in_words(days), [*news, trial, *area_lines(days)], areas)


class OurWatersDialog(FormDialog):
    """The past buoys on a chart, the levels that they give, and how those did on days left out."""

    def __init__(self, state: AppState) -> None:
        self._state = state
        self._areas: list[_Area] = []
        self.holdings = Label(bold=True)
        self.findings = QPlainTextEdit(readOnly=True, tabChangesFocus=True)
        self.findings.setAccessibleName("What the buoys show")
        self.findings.setPlaceholderText("Add tracks to see them on the chart, and to read what they show.")
        self.area = QComboBox()
        self.area.setAccessibleName("The area on the chart")
        self.chart = TracksPreview()
        self._forget = button("Forget all…", self._ask_to_forget)

        chart_side = column(self.area, self.chart)
        chart_side.setStretchFactor(self.chart, 1)
        sides = row(chart_side, self.findings)
        sides.setStretchFactor(chart_side, 1)
        sides.setStretchFactor(self.findings, 1)
        body = column(self.holdings, sides)
        body.setStretchFactor(sides, 1)
        super().__init__(state.window, "Our waters", body, apply=lambda: None, note=_NOTE)

        self.lead_to(button("Add tracks…", self._choose_files), self._forget)
        add_progress_bar(self, state.tasks)
        self.resize(_DIALOG_WIDTH_PX, _DIALOG_HEIGHT_PX)

        self.area.activated.connect(self._show_area)
        self.finished.connect(self._stop_work)
        self._start(lambda answers, tick: _findings([], tick))

    def _start(self, work: Callable[[Answers, Tick], _Findings]) -> None:
        """Do some work in the background, and show the findings that it ends with."""
        self.fault.clear()
        self._state.run(_JOB, work, self._show, failed=self.refuse, parent=self)

    def _stop_work(self) -> None:
        """Cancel the work, and end the thread in which the chart draws its land."""
        self._state.tasks.cancel(_JOB)
        self.chart.lane.close()

    def _show(self, findings: _Findings) -> None:
        """Show some findings, with the first of their areas on the chart."""
        self.fault.clear()
        self.holdings.say(findings.holdings)
        self.findings.setPlainText("\n\n".join(findings.paragraphs))
        self._areas = findings.areas
        self._forget.setEnabled(bool(findings.areas))

        self.area.clear()
        self.area.addItems([area.title for area in findings.areas])
        self.area.setVisible(len(findings.areas) > 1)
        self._show_area(0)

    def _show_area(self, number: int) -> None:
        """Put one area's tracks on the chart, or clear it if there are none."""
        self.chart.show_fixes(self._areas[number].stretches if self._areas else [])

    def _choose_files(self) -> None:
        """Ask for files of tracks, and add them all."""
        paths = choose_several(self, "Add buoys' tracks", TRACK_FILES)
        if paths:
            self._state.files_read.update(paths)  # so that no export replaces them
            reader = FileReader(self._state, self, _JOB, failed=self.refuse)
            self._read_next(reader, paths, _Reading([], []))

    def _read_next(self, reader: FileReader, paths: Sequence[Path], so_far: _Reading) -> None:
        """Read the first of some files, and then the rest. Nothing is added until all have been read.

        Each file is a job of its own, so that an answer such as its time zone is not taken for the next.
        """
        if not paths:
            self._start(partial(_add, so_far))
            return
        path = paths[0]

        def take(tracks: list[Fixes], notes: list[str]) -> None:
            named_notes = [f"{path.name}: {note}" for note in notes]
            self._read_next(reader, paths[1:], _Reading(so_far.tracks + tracks, so_far.notes + named_notes))

        reader.read(path, tracks_to_learn_from, take)

    def _ask_to_forget(self) -> None:
        """Forget every buoy, if the planner confirms it."""
        question = "Forget all the buoys? Saved cases keep their drift error."
        ask(self, question, {"Forget them": partial(self._start, _forget), "Cancel": None}, default="Cancel")


def _add(reading: _Reading, answers: Answers, tick: Tick) -> _Findings:
    """Add the tracks that were read, and return the new findings."""
    addition = add_tracks(past_buoys_file(), reading.tracks)
    findings = _findings([tally_in_words(addition.tally)], tick)
    return findings._replace(paragraphs=findings.paragraphs + folded(reading.notes))


def _forget(answers: Answers, tick: Tick) -> _Findings:
    """Forget every buoy, and return the findings that are left."""
    add_tracks(past_buoys_file(), [], afresh=True)
    return _findings([], tick)


def offer_datum_buoys(
    state: AppState, case: ChartedCase, tracks: list[Fixes], preamble: Sequence[str]
) -> None:
    """Offer to keep the datum buoys of a case that has just closed, after the paragraphs of `preamble`."""

    def add(answers: Answers, tick: Tick) -> str:
        return tally_in_words(add_tracks(past_buoys_file(), tracks).tally)

    question = "Add this case's datum buoys to Our waters? Later incidents near here will learn from them."
    default = "Add them"
    if case.is_exercise:
        question += " This is an exercise: add them only if their fixes are real."
        default = "Not now"
    choices = {"Add them": partial(state.run, _JOB, add, state.inform), "Not now": None}
    ask(state.window, "\n\n".join([*preamble, question]), choices, default)
