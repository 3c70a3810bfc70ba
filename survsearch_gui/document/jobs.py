"""Work that runs beside the window."""

import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from typing import Generic, TypeVar

from PySide6.QtCore import QObject, Qt, Signal

from survsearch.errors import Cancelled, InputError, Tick

T = TypeVar("T")


class UnexpectedStop(InputError):
    """Lets a job's owner tidy up. The error itself is raised next, and told by `FaultReporter`."""


@dataclass(eq=False)
class Job(Generic[T]):
    """`work` runs in the lane's thread and must not touch a widget. The callbacks run in the window's."""

    label: str
    work: Callable[[Tick], T]
    done: Callable[[T], object]
    failed: Callable[[InputError], object] | None = None  # None where no input can be at fault
    may_cancel: bool = True
    is_cancelled: bool = False
    share_done: float = 0.0
    started_s: float = field(default_factory=time.monotonic)

    def tick(self, share_done: float) -> None:
        if self.is_cancelled:
            raise Cancelled
        self.share_done = share_done


class Lane(QObject):
    """Runs its jobs one at a time, in order. What a cancelled job returns is dropped."""

    _ended = Signal(object, object, object)

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.jobs: list[Job] = []
        self._pool = ThreadPoolExecutor(1, "survsearch")
        self._is_closed = False
        self._ended.connect(self._deliver, Qt.ConnectionType.QueuedConnection)

    def start(self, job: Job[T]) -> None:
        if not self._is_closed:
            self.jobs.append(job)
            self._pool.submit(self._run, job)

    def replace(self, job: Job[T]) -> None:
        """Start it in place of any with its label."""
        self.cancel(job.label)
        self.start(job)

    def cancel(self, label: str | None = None) -> None:
        """Every job, or those with this label. It never waits."""
        for job in self.jobs:
            job.is_cancelled = job.may_cancel and label in (None, job.label)
        self.jobs = [job for job in self.jobs if not job.is_cancelled]

    def close(self) -> None:
        """Waits for the thread, since an exit while it runs can abort."""
        self.cancel()
        self._is_closed = True
        self._pool.shutdown()

    def _run(self, job: Job[T]) -> None:
        try:
            job.tick(0.0)
            self._ended.emit(job, [job.work(job.tick)], None)
        except Cancelled:
            pass
        except SystemExit as error:  # how a bundle says that it can no longer read its own files
            self._ended.emit(job, None, ImportError(error))
        except Exception as error:
            self._ended.emit(job, None, error)

    def _deliver(self, job: Job[T], result: list[T], error: Exception | None) -> None:
        if job not in self.jobs or self._is_closed:
            return
        self.jobs.remove(job)
        if error is None:
            job.done(result[0])
        elif job.failed and isinstance(error, InputError):
            job.failed(error)
        else:
            if job.failed:
                job.failed(UnexpectedStop("an unexpected error stopped the work: try it again"))
            raise error
