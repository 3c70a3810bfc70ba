"""The answers that the planner gave about files, which are kept by the files' headers among the settings.

They are only a convenience. If their file is damaged or cannot be written, the planner is asked again.
"""

import json
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import TypeVar

from PySide6.QtWidgets import QWidget

from survsearch.disk import write_atomically
from survsearch.errors import InputError, Tick
from survsearch.readers.inquiry import Inquiry
from survsearch.readers.recall import KeptAnswer, Reading, read_recalling
from survsearch.record import Record
from survsearch_gui.document.app_state import Answers, AppState
from survsearch_gui.settings import ANSWERS_FILE, settings_folder
from survsearch_gui.widgets.basic import ask, sentence, tell

Result = TypeVar("Result")

_MOST_HEADERS = 100  # an assumption: far more kinds of file than a station reads
_MOST_BYTES = 2_000_000  # a larger file is not one that was written here

FORGET = "Forget these answers"


class _Memory(Record):
    """The content of the file."""

    answers: dict[str, dict[str, KeptAnswer]]  # by headers, with the latest used last, and then by option


def _load() -> dict[str, dict[str, KeptAnswer]]:
    """Return the answers that are kept, or none if their file is missing or damaged."""
    path = settings_folder() / ANSWERS_FILE
    with suppress(OSError, ValueError, RecursionError):
        if path.stat().st_size <= _MOST_BYTES:
            return dict(_Memory.model_validate(json.loads(path.read_bytes())).answers)
    return {}


def _save(memory: dict[str, dict[str, KeptAnswer]]) -> None:
    """Write the answers for the headers that were used last. Raise `InputError` if that fails."""
    latest = dict(list(memory.items())[-_MOST_HEADERS:])
    text = json.dumps(_Memory(answers=latest).model_dump(), indent=1)
    write_atomically(settings_folder() / ANSWERS_FILE, text.encode())


def read_with_memory(
    read: Callable[[Inquiry], Result], answers: Answers, prefix: str = ""
) -> Reading[Result]:
    """Read a file with the planner's answers, and with the remembered ones that fit it."""
    return read_recalling(read, answers, prefix, _load())


def remember(reading: Reading[Result]) -> None:
    """Keep the answers of a reading that was accepted, beside any others for the same headers."""
    answers = reading.answers_to_keep()
    if reading.key is None or not answers:
        return

    # An answer that this file had no need of, such as the order of its dates, may serve the next.
    memory = _load()
    earlier = memory.pop(reading.key, {})
    memory[reading.key] = reading.still_standing(earlier) | answers
    with suppress(InputError):
        _save(memory)


def forget(reading: Reading[Result], parent: QWidget) -> None:
    """Forget every answer for the headers of a reading, or tell the planner why that cannot be done."""
    memory = _load()
    memory.pop(reading.key or "", None)
    try:
        _save(memory)
    except InputError as error:
        tell(parent, sentence(error))


class FileReader:
    """Reads files in the background for a dialog that has no preview, and asks about any doubt.

    Remembered answers are shown before they take effect, once for each set of headers.
    """

    def __init__(
        self,
        state: AppState,
        parent: QWidget,
        job_label: str,
        failed: Callable[[InputError], object] | None = None,
    ) -> None:
        self._state = state
        self._parent = parent
        self._job_label = job_label
        self._failed = failed
        self._agreed: set[str] = set()  # the remembered answers that the planner has seen, in words

    def read(
        self, path: Path, read: Callable[[Path, Inquiry], Result], take: Callable[[Result, list[str]], object]
    ) -> None:
        """Read a file with `read`, and give `take` the result and the notes on it."""

        def work(answers: Answers, tick: Tick) -> Reading[Result]:
            reading = read_with_memory(lambda inquiry: read(path, inquiry), answers)
            if reading.error:
                raise reading.error
            return reading

        def accept(reading: Reading[Result]) -> None:
            assert reading.result is not None
            self._agreed.add(reading.recalled_in_words())
            remember(reading)
            take(reading.result, reading.inquiry.notes)

        def start_afresh(reading: Reading[Result]) -> None:
            forget(reading, self._parent)
            self.read(path, read, take)

        def confirm(reading: Reading[Result]) -> None:
            recalled = reading.recalled_in_words()
            if not recalled or recalled in self._agreed:
                accept(reading)
                return
            choices = {
                "Use them": lambda: accept(reading),
                FORGET: lambda: start_afresh(reading),
                "Cancel": None,
            }
            ask(self._parent, f"{path.name}\n\n{recalled}", choices, default="Use them")

        self._state.run(self._job_label, work, confirm, failed=self._failed, parent=self._parent)
