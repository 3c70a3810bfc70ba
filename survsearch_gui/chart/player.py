"""Play, pause, step and scrub through the periods."""

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QComboBox, QSlider

from survsearch_gui.document.app_state import AppState, Panel
from survsearch_gui.drawing.theme import icon
from survsearch_gui.widgets.basic import Label, action_button, row

_PERIODS_PER_SECOND = (1, 2, 4, 8, 15, 30)


class Player(Panel):
    def __init__(self, state: AppState) -> None:
        super().__init__(state)
        self.slider, self.speed = QSlider(Qt.Orientation.Horizontal), QComboBox()
        self.label = Label(wraps=False)
        self.slider.setAccessibleName("Period")
        self.slider.setPageStep(1)
        self.speed.setAccessibleName("Periods a second")
        self.speed.setToolTip("Periods a second")
        self.speed.addItems([f"{rate} /s" for rate in _PERIODS_PER_SECOND])
        self.speed.setCurrentIndex(1)
        buttons = [
            action_button(state.actions[name], with_text=False) for name in ("back", "play", "forward")
        ]
        self.setLayout(row(*buttons, self.speed, self.slider, self.label, margin=2))
        self._timer = QTimer(self, timerType=Qt.TimerType.PreciseTimer)
        self._timer.timeout.connect(state.actions["forward"].trigger)
        self.slider.valueChanged.connect(self._scrubbed)
        self.speed.currentIndexChanged.connect(self._pace)
        state.actions["play"].toggled.connect(self._pace)
        state.view.changed.connect(self._view_changed)
        state.document.opened.connect(self._pause)

    def _pause(self) -> None:
        self.state.actions["play"].setChecked(False)

    def _pace(self) -> None:
        play = self.state.actions["play"]
        play.setIcon(icon("pause" if play.isChecked() else "play"))
        self._timer.setInterval(1000 // _PERIODS_PER_SECOND[self.speed.currentIndex()])
        if play.isChecked():
            self._timer.start()
        else:
            self._timer.stop()

    def _scrubbed(self, period: int) -> None:
        self.state.view.set(period=period)

    def _view_changed(self, names: set[str]) -> None:
        if "period" in names:
            self.invalidate()

    def refresh(self) -> None:
        grid, period = self.state.case.grid, self.state.view.period
        self.slider.blockSignals(True)
        self.slider.setRange(0, grid.n_periods - 1)
        self.slider.setValue(period)
        self.slider.blockSignals(False)
        # A fixed width, or the slider would move under the hand.
        widest = "Period 88, 28 May 00:00 to 28 May 00:00 UTC" if self.state.charted else "Period 888"
        self.label.setFixedWidth(self.fontMetrics().horizontalAdvance(widest) + 8)
        self.label.setText(grid.period_name(period))
