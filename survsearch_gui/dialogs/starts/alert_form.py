"""The form of a start from a distress alert that is pasted as text."""

from survsearch.drift.starts.alert import AlertStart
from survsearch.drift.starts.start import Start
from survsearch.errors import InputError
from survsearch.notation.times import utc_now
from survsearch.readers.alerts.reading import starts_from, with_typed_error
from survsearch.readers.alerts.timing import Reference
from survsearch_gui.dialogs import ranges
from survsearch_gui.dialogs.starts.kind_form import START_EXPECTED_FROM_NOW, Context, KindForm
from survsearch_gui.widgets.basic import sentence
from survsearch_gui.widgets.entries import moment, number
from survsearch_gui.widgets.form import FieldError
from survsearch_gui.widgets.pasted_text import PastedText

ALERT_HINT = "Paste a 406 MHz message, or DSC or AIS sentences"
TIME_HINT = "only if the alert does not say"


class AlertForm(KindForm):
    """It says what was understood under the text. What was passed over is the starts' advice."""

    title = "An alert, pasted as text"
    further_rows = ("error_nm", "latest")

    def __init__(self, context: Context) -> None:
        received = moment(TIME_HINT, optional=True, now=context.now, around=START_EXPECTED_FROM_NOW)
        super().__init__(
            context,
            text=("Alert", PastedText(ALERT_HINT)),
            received=("Received, UTC", received),
            error_nm=(
                "Error, NM (50 %)",
                number(*ranges.POSITION_ERROR_NM, hint="the alert's own", optional=True),
            ),
            latest=("Until", moment("if the drift may have begun later", optional=True, now=context.now)),
        )
        # The text is read once for each edit, so "now" does not move while the form stays open.
        self._starts_as_read: tuple[AlertStart, ...] = ()
        self._refusal = ""  # why the text gives no start
        self.edited.connect(self._read_again)

    @classmethod
    def can_show(cls, start: Start) -> bool:
        return isinstance(start, AlertStart)

    def show_start(self, start: Start) -> None:
        assert isinstance(start, AlertStart)
        self.load({"text": start.text, "latest": start.latest})
        if start.is_time_supplied:
            self.load({"received": start.earliest})
        self._starts_as_read = (start,)
        self._say_what_was_read()

    def fold(self, *names: str) -> None:
        """Fold rows away, and put back the note under the text, which folding clears."""
        super().fold(*names)
        self._say_what_was_read()

    def starts(self) -> tuple[Start, ...]:
        if not self._starts_as_read:
            self._starts_as_read = self._read()
        starts = with_typed_error(self._starts_as_read, self.value("error_nm"))
        return tuple(start.changed(latest=self.value("latest")) for start in starts)

    def _read(self) -> tuple[AlertStart, ...]:
        """Read the text, or raise `FieldError`."""
        text = self.value("text")
        clock = self.context.now or utc_now
        reference = Reference(clock(), self.value("received"))
        try:
            return starts_from(text, reference)
        except InputError as error:
            raise FieldError(str(error), self.entries["text"]) from None

    def _read_again(self, edited_row: str) -> None:
        """Follow an edit of the text or its time, and say at once why a text is refused."""
        if edited_row not in ("text", "received"):
            return
        self._starts_as_read = ()
        self._refusal = ""
        try:
            self._starts_as_read = self._read()
        except FieldError as error:
            if error.entry is self.entries["text"] and not error.entry.is_blank():
                self._refusal = sentence(error)
        self._say_what_was_read()

    def _say_what_was_read(self) -> None:
        if self._starts_as_read:
            self.remark("text", "\n".join(self._starts_as_read[0].understood))
        else:
            self.remark("text", self._refusal, "warning")
