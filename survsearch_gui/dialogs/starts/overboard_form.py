"""The form of a start at which a person fell from a ship."""

from functools import partial
from itertools import pairwise

import numpy as np

from survsearch.drift.starts.overboard import GPS_ERROR_NM, OverboardStart, overboard_from
from survsearch.drift.starts.start import Start
from survsearch.notation.positions import Position
from survsearch.notation.times import format_group, from_unix
from survsearch.readers.voyages import ship_track_in
from survsearch.sea.places import position_or_town
from survsearch.sea.tracks import Fixes
from survsearch_gui.dialogs import ranges
from survsearch_gui.dialogs.starts.kind_form import START_EXPECTED_FROM_NOW, Context, KindForm
from survsearch_gui.dialogs.starts.voyage_file import VoyageFile, append_position
from survsearch_gui.widgets.entries import moment, number, typed_time, written_position, written_time
from survsearch_gui.widgets.form import FieldError
from survsearch_gui.widgets.rows_entry import Rows


class OverboardForm(KindForm):
    """The two times, and the ship's track. That comes from a file or is typed, whichever was done last."""

    title = "Overboard from a ship"

    def __init__(self, context: Context) -> None:
        read_time = partial(typed_time, now=context.now, around=START_EXPECTED_FROM_NOW)
        fixes = Rows(
            ("Position", position_or_town, written_position),
            ("Time, UTC", read_time, written_time),
            n_shown=3,
        )
        super().__init__(
            context,
            earliest=("Last seen, UTC", moment(now=context.now, around=START_EXPECTED_FROM_NOW)),
            latest=("Missed, UTC", moment(now=context.now, around=START_EXPECTED_FROM_NOW)),
            file=("Ship's track", VoyageFile(context.state, "Read the ship's track", ship_track_in)),
            fixes=("Or type it", fixes),
            error_nm=("Error, NM (50 %)", number(*ranges.POSITION_ERROR_NM)),
        )
        self._shown: OverboardStart | None = None  # a saved start, until something is edited
        self.load({"error_nm": GPS_ERROR_NM}, defaults=["error_nm"])
        self.edited.connect(self._follow_edit)

    @classmethod
    def can_show(cls, start: Start) -> bool:
        return isinstance(start, OverboardStart)

    def show_start(self, start: Start) -> None:
        assert isinstance(start, OverboardStart)
        rows = list(zip(start.points, start.times, strict=True))
        self.load(vars(start) | {"latest": start.last_moment, "fixes": rows, "file": None})
        self._shown = start

    def _follow_edit(self, name: str) -> None:
        """Let a file take the place of the typed track or the other way about, and say what a file covers."""
        self._shown = None
        if name == "fixes":
            self.load({"file": None})
        elif name == "file":
            self.load({"fixes": []})
            time_s = self.value("file").time_s
            span = f"{format_group(from_unix(time_s[0]))} to {format_group(from_unix(time_s[-1]))}"
            self.remark("file", f"{self.entries['file'].echo()} It covers {span}.")

    def take_click(self, position: Position) -> None:
        """Put the position in a new row, for the planner to type its time beside."""
        append_position(self.entries["fixes"], position)

    def click_hint(self) -> str:
        return "Click the chart to add a position of the ship, and then type its time."

    def _fixes(self) -> Fixes:
        """Return the ship's track, in order of time."""
        from_file: Fixes | None = self.value("file")
        if from_file is not None:
            return from_file

        positions = [position for position, _ in self.value("fixes")]
        time_s = [time.timestamp() for _, time in self.value("fixes")]
        if not positions:
            raise FieldError("read the ship's track from a file, or type it", self.entries["file"])
        if any(later == earlier for earlier, later in pairwise(sorted(time_s))):
            raise FieldError("two of the ship's positions have the same time", self.entries["fixes"])
        order = np.argsort(time_s)
        latitude, longitude = np.transpose(positions)
        return Fixes(np.array(time_s)[order], latitude[order], longitude[order])

    def starts(self) -> tuple[Start, ...]:
        if self._shown:
            return (self._shown,)
        last_seen = self.value("earliest")
        missed = self.value("latest")
        return (overboard_from(self._fixes(), last_seen, missed, self.value("error_nm")),)

    def previewed(self) -> tuple[Start, ...]:
        """Return the start, or the whole track while the times are not yet typed."""
        if not (self.entries["earliest"].is_blank() or self.entries["latest"].is_blank()):
            return self.starts()
        fixes = self._fixes()
        begins = from_unix(fixes.time_s[0])
        ends = from_unix(fixes.time_s[-1])
        return (overboard_from(fixes, begins, ends, self.value("error_nm")),)
