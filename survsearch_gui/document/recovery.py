"""Autosave. Each window locks a file of its own, so a file whose lock is free is an orphan."""

import json
import uuid
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from PySide6.QtCore import QLockFile, QObject, QTimer

from survsearch.case.case import Case
from survsearch.case.file import SUFFIX, save_case
from survsearch.disk import write_atomically
from survsearch.errors import InputError, Tick
from survsearch.operations.history import History
from survsearch.operations.opening import open_case
from survsearch_gui.document.app_state import AppState
from survsearch_gui.document.jobs import Job, Lane
from survsearch_gui.settings import data_folder

_EVERY_MS = 1000


def lock_beside(path: Path) -> QLockFile:
    lock = QLockFile(str(path.with_suffix(".lock")))
    lock.setStaleLockTime(0)  # stale once its process is gone, and never by age
    return lock


class RecoveryFile:
    def __init__(self, path: Path) -> None:
        self.path, self._about = path, path.with_suffix(".origin")
        self._lock = lock_beside(path)

    def claim(self) -> bool:
        return self._lock.tryLock(0)

    def release(self) -> None:
        self._lock.unlock()

    def keep(self, case: Case, origin: Path | None, stamp: tuple[int, int] | None) -> None:
        """origin, stamp: of the file that the case was opened from."""
        write_atomically(self._about, json.dumps([origin and str(origin.resolve()), stamp]).encode())
        save_case(case, self.path)

    def recovered(self) -> History:
        case = open_case(self.path)
        with suppress(OSError, ValueError, TypeError):
            origin, (changed_ns, size) = json.loads(self._about.read_bytes())
            return History(case, Path(origin), is_saved=False, stamp=(changed_ns, size))
        return History(case, is_saved=False)

    def delete(self) -> None:
        for path in (self.path, self._about):
            with suppress(OSError):
                path.unlink()


class Recovery(QObject):
    def __init__(self, state: AppState) -> None:
        super().__init__(state)
        self._state, self._lane = state, Lane(self)
        self._folder = data_folder() / "recovery"
        with suppress(OSError):
            self._folder.mkdir(exist_ok=True)
        self._file = RecoveryFile(self._folder / f"{uuid.uuid4().hex}{SUFFIX}")
        self._file.claim()
        self._kept: Case | None = None
        self._timer = QTimer(self, interval=_EVERY_MS)
        self._timer.timeout.connect(self.save_now)
        self._timer.start()

    def orphans(self) -> Iterator[RecoveryFile]:
        """Newest first. Each is claimed, so that no other window offers it too."""
        with suppress(OSError):
            for lock in self._folder.glob("*.lock"):
                # Taking a stale lock and letting it go removes it.
                if (stale := RecoveryFile(lock.with_suffix(SUFFIX))).claim():
                    stale.release()
            for path in sorted(self._folder.glob(f"*{SUFFIX}"), key=lambda file: -file.stat().st_mtime):
                if path != self._file.path and (orphan := RecoveryFile(path)).claim():
                    yield orphan

    def adopt(self, orphan: RecoveryFile) -> None:
        """Go on saving to the file that was recovered, so that there is never a moment without one."""
        self._file.delete()
        self._file.release()
        self._file, self._kept = orphan, self._state.case

    def save_now(self) -> None:
        history = self._state.document.history
        file = self._file  # `adopt` may replace it while the job runs
        wanted = history.case if history.is_modified else None
        if wanted is self._kept or self._lane.jobs:
            return

        def keep(tick: Tick) -> None:
            if wanted:
                file.keep(wanted, history.path, history.stamp)
            else:
                file.delete()

        self._kept = wanted
        self._lane.start(Job("Autosaving", keep, lambda _: None, self._failed, may_cancel=False))

    def _failed(self, error: InputError) -> None:
        self._kept = None  # so that it is tried again, and the warning stays
        with suppress(OSError):
            self._folder.mkdir(parents=True, exist_ok=True)
        self._state.said.emit(f"Autosave failed, so save your work often: {error}", True)

    def finish(self) -> None:
        """The planner has saved the work, or chosen to lose it."""
        self._timer.stop()
        self._lane.close()
        self._file.delete()
        self._file.release()
