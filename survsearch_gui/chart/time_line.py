"""The time line under the chart. Dragging it, or playing it, moves the moment on show."""

import math

from PySide6.QtCore import QElapsedTimer, QEvent, QRectF, Qt, QTimer
from PySide6.QtGui import QHelpEvent, QKeyEvent, QMouseEvent, QPainter, QPaintEvent, QRegion
from PySide6.QtWidgets import QCheckBox, QComboBox, QSizePolicy, QToolTip, QWidget

from survsearch.case.case import ChartedCase
from survsearch_gui.chart.effort_bars import draw_effort_bars, period_words
from survsearch_gui.chart.sortie_bars import UNIT_NAMES_PX, draw_sortie_bars, sortie_bars
from survsearch_gui.chart.time_track import HEADING_PX, Track
from survsearch_gui.document.app_state import AppState
from survsearch_gui.document.view_state import last_moment
from survsearch_gui.drawing.canvas import Canvas, place_of, point
from survsearch_gui.drawing.theme import colours, icon
from survsearch_gui.widgets.basic import Label, action_button, column, holder, row

_PERIODS_PER_S = (0.5, 1, 2, 4, 8, 15, 30)
_USUAL_PERIODS_PER_S = 1  # an assumption: time to see each period's effort before it blends into the next
_CHART_PERIODS_PER_S = 2  # a chart's periods are many, and differ less
_FRAME_MS = 30  # which is a little over 30 frames a second

# A chart's track has a row for each unit, between these counts.
_UNIT_ROW_PX = 11
_FEWEST_UNIT_ROWS = 4
_MOST_UNIT_ROWS = 9
_UNDER_ROWS_PX = 3
_GRID_HEIGHT_PX = 60
_BESIDE_TRACK_PX = 6
_WIDEST_MOMENT = "Wed 28 May 00:00Z"

_PLAYHEAD_PX = 2
_FOCUSED_PLAYHEAD_PX = 3
_PLAYHEAD_ARROW_PX = 9
_LEAST_PLAYHEAD_FRAME_PX = 7  # in a narrower frame no bar could be seen

# How many periods each key moves the moment by.
_PERIODS_OF_KEY: dict[int, float] = {
    Qt.Key.Key_Left: -1,
    Qt.Key.Key_Right: 1,
    Qt.Key.Key_Home: -math.inf,
    Qt.Key.Key_End: math.inf,
}


class TimeLine(QWidget):
    """The controls of playback, beside a track: a plain grid's effort by period, or a chart's sorties."""

    def __init__(self, state: AppState) -> None:
        super().__init__(accessibleName="Time line")
        self._state = state
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self._build_controls()

        self._since_last_frame = QElapsedTimer()
        self._timer = QTimer(self, timerType=Qt.TimerType.PreciseTimer, interval=_FRAME_MS)
        self._timer.timeout.connect(self._show_next_frame)

        state.actions["play"].toggled.connect(self._play_or_pause)
        state.document.opened.connect(self._case_opened)
        state.document.changed.connect(self._fit_to_case)
        for signal in (state.view.changed, state.document.results_changed, state.minute_passed):
            signal.connect(self._refresh)

    def _build_controls(self) -> None:
        self.label = Label(wraps=False, bold=True)
        self.speed = QComboBox()
        self.speed.addItems([f"{rate:g} /s" for rate in _PERIODS_PER_S])
        self.speed.setAccessibleName("Periods a second")
        self.speed.setToolTip("Periods a second")
        self.loop = QCheckBox("Loop to T*")
        self.loop.setToolTip("Play only as far as searching pays, and then begin again")

        play_button = action_button(self._state.actions["play"], with_text=False)
        controls = column(row(play_button, self.label, None), row(self.speed, self.loop, None), margin=2)
        controls.setSpacing(1)
        self._controls = holder(controls)
        self._controls.setSizePolicy(QSizePolicy.Policy.Fixed, QSizePolicy.Policy.Preferred)
        self.setLayout(row(self._controls, None))

    # Following the state

    def _case_opened(self) -> None:
        self._state.actions["play"].setChecked(False)
        rate = _CHART_PERIODS_PER_S if self._state.charted else _USUAL_PERIODS_PER_S
        self.speed.setCurrentIndex(_PERIODS_PER_S.index(rate))

    def _fit_to_case(self) -> None:
        """Take the height that the case needs. The label's width is fixed, so that the track keeps still."""
        case = self._state.case
        height_px = _GRID_HEIGHT_PX
        widest = case.grid.period_name(case.grid.n_periods - 1)
        if self._state.charted:
            n_rows = min(max(len(case.units), _FEWEST_UNIT_ROWS), _MOST_UNIT_ROWS)
            height_px = HEADING_PX + n_rows * _UNIT_ROW_PX + _UNDER_ROWS_PX
            widest = _WIDEST_MOMENT
        self.setFixedHeight(max(height_px, self._controls.sizeHint().height()))
        self.label.setFixedWidth(self.label.fontMetrics().horizontalAdvance(widest + " "))

    def _refresh(self) -> None:
        self.label.setText(self._state.case.grid.moment_name(self._state.view.periods_gone))
        self.update()

    # Playback

    def _play_or_pause(self, is_playing: bool) -> None:
        view = self._state.view
        self._state.actions["play"].setIcon(icon("pause" if is_playing else "play"))
        view.set(is_playing=is_playing)
        if is_playing:
            self._since_last_frame.start()
            self._timer.start()
        else:
            self._timer.stop()
            self._show(view.periods_gone)

    def _show_next_frame(self) -> None:
        """Move on by the time that has really passed, so that a slow computer keeps the pace.

        But no period is skipped.
        """
        elapsed_s = self._since_last_frame.restart() / 1000
        step = min(_PERIODS_PER_S[self.speed.currentIndex()] * elapsed_s, 1)
        periods_gone = self._state.view.periods_gone + step
        if periods_gone >= self._end_of_loop():
            periods_gone = 0
        self._state.view.set(periods_gone=periods_gone)

    def _end_of_loop(self) -> float:
        """Return the time at which playback begins again: T* if that is asked for and known, or the end."""
        n_periods = self._state.case.grid.n_periods
        results = self._state.document.results
        if not (results and self.loop.isChecked()):
            return n_periods

        case = self._state.charted
        stop: float = results.allocation.plan.stopping_time
        if case:
            pays_until = results.outlook.pays_until if results.outlook else None
            stop = case.grid.chart.periods_to(pays_until) if pays_until else n_periods
        return stop if 0 < stop < n_periods else n_periods

    def _show(self, periods_gone: float) -> None:
        """Show a moment, or the nearest that there is. A plain grid has only whole periods to rest on."""
        periods_gone = min(max(periods_gone, 0), last_moment(self._state.case.grid))
        if self._state.charted:
            self._state.view.set(periods_gone=periods_gone)
        else:
            self._state.view.set(period=int(periods_gone))

    # Painting

    @property
    def _track(self) -> Track:
        left_px = self._controls.width() + (UNIT_NAMES_PX if self._state.charted else _BESIDE_TRACK_PX)
        width_px = max(self.width() - left_px - _BESIDE_TRACK_PX, 1)
        return Track(QRectF(left_px, 1, width_px, self.height() - 1), self._state.case.grid.n_periods)

    def x_of(self, periods_gone: float) -> float:
        """Return the pixel along the widget that stands for a time."""
        return self._track.x_of(periods_gone)

    def paintEvent(self, event: QPaintEvent) -> None:
        state = self._state
        document = state.document
        track = self._track
        with QPainter(self) as painter:
            canvas = Canvas(painter, colours())
            painter.fillRect(track.box, canvas.palette.base)
            if state.charted:
                outlook = document.results.outlook if document.results else None
                draw_sortie_bars(canvas, track, state.charted, document.tasking, outlook, state.view.sortie)
            else:
                pinned = document.pinned.allocation if document.pinned else None
                draw_effort_bars(canvas, track, document.drawable, pinned, is_stale=state.look.is_stale)
            canvas.draw_labels(QRectF(self.rect()))
            self._draw_playhead(canvas, track)

    def _draw_playhead(self, canvas: Canvas, track: Track) -> None:
        """Mark the moment on show, clear of the words. The mark is thicker while it has the keys.

        On a chart it is a line. On a plain grid it is a frame, which leaves the period's bar in sight.
        """
        colour = canvas.palette.text
        x_px = track.x_of(self._state.view.periods_gone)
        top_px = complex(x_px, track.box.top() + HEADING_PX - 1)
        foot_px = complex(x_px, track.box.bottom())
        width_px = _FOCUSED_PLAYHEAD_PX if self.hasFocus() else _PLAYHEAD_PX
        if self._state.charted:
            canvas.painter.setClipRegion(self._region_clear_of_names(canvas, track, self._state.charted))
            canvas.line([top_px, foot_px], colour, width_px)
            canvas.painter.setClipping(False)
            canvas.arrowhead(foot_px - 1j * _PLAYHEAD_ARROW_PX, -1j, colour, _PLAYHEAD_ARROW_PX + 1)
        else:
            half_px = max(track.period_px, _LEAST_PLAYHEAD_FRAME_PX) / 2
            frame = QRectF(point(top_px - half_px), point(foot_px + half_px - 1j))
            canvas.rectangle(frame, colour, width_px - 1)

    def _region_clear_of_names(self, canvas: Canvas, track: Track, case: ChartedCase) -> QRegion:
        """Return all of the widget but the names on the sorties' bars."""
        region = QRegion(self.rect())
        for bar in sortie_bars(track, case, self._state.document.tasking):
            if bar.has_room_for_name:
                name_box = canvas.text_box(bar.name, place_of(bar.box.center())).intersected(bar.box)
                region = region.subtracted(QRegion(name_box.toRect()))
        return region

    # The mouse and the keys

    def event(self, event: QEvent) -> bool:
        """Give a plain grid's bars their figures in a tool tip."""
        if isinstance(event, QHelpEvent) and event.type() == QEvent.Type.ToolTip:
            allocation = self._state.document.drawable
            period = math.floor(self._track.periods_at(event.x()))
            if allocation and not self._state.charted and 0 <= period < self._track.n_periods:
                QToolTip.showText(event.globalPos(), period_words(allocation, period), self)
                return True
        return super().event(event)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        """Go to the time under the pointer, and select any sortie that is there."""
        if self._controls.geometry().contains(event.position().toPoint()):
            event.ignore()
            return
        case = self._state.charted
        if case:
            for bar in sortie_bars(self._track, case, self._state.document.tasking):
                if bar.box.contains(event.position()):
                    self._state.view.set(sortie=bar.key)
        self.mouseMoveEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        self._show(self._track.periods_at(event.position().x()))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in _PERIODS_OF_KEY:
            self._show(self._state.view.periods_gone + _PERIODS_OF_KEY[event.key()])
        elif event.key() == Qt.Key.Key_Space:
            self._state.actions["play"].trigger()
        else:
            event.ignore()
