"""A progress bar that appears when some lane has been busy for long enough to notice."""

import time
from collections.abc import Callable, Sequence

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QProgressBar, QWidget

from survsearch_gui.document.jobs import Lane
from survsearch_gui.widgets.basic import Label, holder, row, small_button

_NOTICED_AFTER_S = 0.25


class Progress(QWidget):
    def __init__(self, lanes: Sequence[Lane], cancel: Callable[[], object] | None) -> None:
        super().__init__()
        self._lanes = lanes
        self._label, self._bar = Label(wraps=False), QProgressBar(textVisible=False)
        self._bar.setFixedSize(120, 12)
        self._bar.setAccessibleName("Progress")
        self.cancel_button = small_button("Cancel")
        line = row(self._label, self._bar)
        if cancel:
            line.addWidget(self.cancel_button)
            self.cancel_button.clicked.connect(lambda: cancel())
        self._shown = holder(line)
        self.setLayout(row(self._shown))
        # So that the window's layout does not jump when it appears.
        self.setFixedHeight(self.cancel_button.sizeHint().height())
        self._shown.hide()
        timer = QTimer(self, interval=100)
        timer.timeout.connect(self._look)
        timer.start()

    def _look(self) -> None:
        jobs = (lane.jobs[0] for lane in self._lanes if lane.jobs)
        job = next((job for job in jobs if time.monotonic() - job.started_s > _NOTICED_AFTER_S), None)
        self._shown.setVisible(job is not None)
        if job:
            self._label.setText(f"{job.label:.50}…")
            self._bar.setValue(round(100 * job.share_done))
            self.cancel_button.setEnabled(job.may_cancel)
