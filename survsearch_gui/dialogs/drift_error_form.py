"""The incident form's row for the drift's error, which follows the starts as they are typed."""

from collections.abc import Sequence

from survsearch.drift.forecast_error import LEVELS, OPEN_SEA, ForecastError
from survsearch.drift.incident import Incident
from survsearch.drift.learning.levels import BuoyDays
from survsearch.drift.learning.past_buoys import PastBuoys
from survsearch.drift.starts.start import Start
from survsearch.errors import InputError
from survsearch.operations.our_waters import past_buoys_in
from survsearch.reports.error_level import level_in_words
from survsearch.sea.projection import course_and_distance
from survsearch_gui.settings import past_buoys_file
from survsearch_gui.widgets.basic import sentence
from survsearch_gui.widgets.entries import Choice
from survsearch_gui.widgets.form import Form

_AUTOMATIC = "Usual for the place"
# A learned level outlasts a correction of the position by this much, even on a computer that lacks the
# buoys. It is an assumption: the level changes little over such a distance.
_SAME_WATERS_NM = 15


class DriftErrorForm(Form):
    """The choice of how wrong the wind and the current may be, with a note on the level that results.

    An `earlier` incident keeps its own level until its starts move, or the planner chooses again.
    """

    def __init__(self, earlier: Incident | None) -> None:
        levels = LEVELS | {OPEN_SEA.name: OPEN_SEA.changed(is_chosen=True)}
        choice = _AUTOMATIC
        if earlier and not earlier.forecast_error.is_automatic:
            # The case's own level is always on offer, even if it is not one of the usual ones.
            choice = earlier.forecast_error.name
            levels[choice] = earlier.forecast_error

        super().__init__(drift_error=("Drift error", Choice({name: name for name in (_AUTOMATIC, *levels)})))
        self._levels = levels
        self._earlier = earlier
        self._starts: Sequence[Start] = earlier.starts if earlier else ()
        self.load({"drift_error": choice})
        self.edited.connect(self._follow_choice)
        self.read_our_waters()

    def read_our_waters(self) -> None:
        """Read the station's past buoys afresh. If their file is damaged, the note says so."""
        self._fault = ""
        try:
            buoys = past_buoys_in(past_buoys_file())
        except InputError as error:
            self._fault = sentence(error)
            buoys = PastBuoys.of()
        self._days = BuoyDays(buoys)
        self._show_level()

    def follow(self, starts: Sequence[Start]) -> None:
        """Show the level for the starts that can be read so far."""
        self._starts = starts
        self._show_level()

    def level_for(self, starts: Sequence[Start]) -> ForecastError:
        """Return the level that is chosen, or else the usual one for these starts."""
        choice = self.value("drift_error")
        if choice != _AUTOMATIC:
            return self._levels[choice]
        if self._earlier and _keeps_its_level(self._earlier, starts):
            return self._earlier.forecast_error
        return self._days.level_for(starts)

    def _follow_choice(self) -> None:
        """Let go of the earlier incident's level, since the planner has chosen again."""
        self._earlier = None
        self._show_level()

    def _show_level(self) -> None:
        """Say under the row what the level is, and on what grounds."""
        words = level_in_words(self.level_for(self._starts))
        if self._fault:
            self.remark("drift_error", f"{words} {self._fault}", "warning")
        else:
            self.remark("drift_error", words)


def _keeps_its_level(earlier: Incident, starts: Sequence[Start]) -> bool:
    """Say whether some starts are still where an incident's own were."""
    points_before = [point for start in earlier.starts for point in start.points]
    points = [point for start in starts for point in start.points]
    if len(points) != len(points_before):
        return False

    allowed_nm = _SAME_WATERS_NM if earlier.forecast_error.is_learned else 0
    for before, after in zip(points_before, points, strict=True):
        _, moved_nm = course_and_distance(before, after)
        if moved_nm > allowed_nm:
            return False
    return True
