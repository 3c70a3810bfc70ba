"""The form of an overdue voyage. It also shows the steady runs that files of earlier releases hold."""

from contextlib import suppress
from datetime import datetime
from functools import partial

from survsearch.drift.starts.overdue import (
    DANGER_FACTORS,
    DangerousTime,
    OverdueStart,
    Speed,
    parse_speed,
    passage_through,
)
from survsearch.drift.starts.start import Sketch, Start
from survsearch.drift.starts.voyage import VoyageStart
from survsearch.errors import InputError
from survsearch.notation.positions import Position, format_position, parse_position
from survsearch.notation.times import to_minute, utc_now
from survsearch.readers.voyages import route_in
from survsearch.sea.harbours import located
from survsearch_gui.dialogs import ranges
from survsearch_gui.dialogs.starts.kind_form import ANY_TIME, START_EXPECTED_FROM_NOW, Context, KindForm
from survsearch_gui.dialogs.starts.voyage_file import VoyageFile, append_position
from survsearch_gui.widgets.basic import sentence
from survsearch_gui.widgets.entries import Text, moment, number, typed_time, written_position, written_time
from survsearch_gui.widgets.form import FieldError
from survsearch_gui.widgets.rows_entry import Rows

_USUAL_ERROR_NM = 1.0  # an assumption, which is marked as a default until it is typed over
_ANY_SPEED = Speed(slowest_kn=5, fastest_kn=5)  # stands in for the speed, so that the route can be drawn


class VoyageForm(KindForm):
    title = "An overdue voyage"
    further_rows = ("dangerous_times",)

    def __init__(self, context: Context) -> None:
        past_moment = partial(moment, now=context.now, around=START_EXPECTED_FROM_NOW)
        read_time = partial(typed_time, now=context.now, around=START_EXPECTED_FROM_NOW)
        waypoints = Rows(
            ("Harbour or position", _parse_waypoint, _written_waypoint),
            ("Danger to next: 3, 10, 100", _parse_danger, _written_danger),
            n_shown=5,
        )
        dangerous_times = Rows(
            ("From, UTC", read_time, written_time),
            ("Until", read_time, written_time),
            ("3, 10 or 100", _parse_danger, _written_danger),
            n_shown=2,
        )
        super().__init__(
            context,
            points=("Waypoints", waypoints),
            file=("", VoyageFile(context.state, "Read the waypoints from a file", route_in)),
            earliest=("Departed, UTC", past_moment()),
            departed_by=("Or as late as", past_moment("if the departure is uncertain", optional=True)),
            speed=(
                "Speed, kn",
                Text(parse_speed, hint="4 to 6; blank if due in when overdue", optional=True),
            ),
            latest=("Overdue at, UTC", past_moment("blank for now", optional=True)),
            error_nm=("Error, NM (50 %)", number(*ranges.POSITION_ERROR_NM)),
            dangerous_times=("Dangerous times", dangerous_times),
        )
        self._shown: Start | None = None  # the saved start that the form was filled from
        self._routed: tuple[Position, ...] = ()  # the last waypoints whose way round land has been found
        self._is_finding_way = False  # written by the thread that finds it
        self.load({"error_nm": _USUAL_ERROR_NM}, defaults=["error_nm"])
        self.edited.connect(self._follow_edit)

    @classmethod
    def can_show(cls, start: Start) -> bool:
        return isinstance(start, OverdueStart | VoyageStart)

    def show_start(self, start: Start) -> None:
        self._shown = start
        self._routed = start.points
        fields = dict(vars(start))
        dangers = [1] * len(start.points)
        if isinstance(start, OverdueStart):
            dangers[: len(start.leg_dangers)] = start.leg_dangers
            fields["dangerous_times"] = [
                (span.start, span.end, span.factor) for span in start.dangerous_times
            ]
        self.load(fields | {"points": list(zip(start.points, dangers, strict=True))})

    def take_click(self, position: Position) -> None:
        append_position(self.entries["points"], position)

    def click_hint(self) -> str:
        return "Click the chart to add the next waypoint."

    def unfinished_sketch(self) -> Sketch:
        with suppress(InputError):
            waypoints = self._waypoints()
            return Sketch(guides=[waypoints] if waypoints else [], crosses=waypoints)
        return Sketch()

    # Following what is entered

    def _follow_edit(self, name: str) -> None:
        """Put a file's waypoints in the table, and look for the way through any new ones."""
        if name == "file":
            self.load({"points": [(waypoint, 1) for waypoint in self.value("file")]})
        if name not in ("file", "points") or self.entries["points"].is_blank():
            return
        try:
            waypoints = self._waypoints()
        except InputError as error:
            self._warn_of_waypoints(error)
            return
        if len(set(waypoints)) > 1:
            self.context.state.run(
                "Finding the way round land",
                lambda answers, tick: self._find_way(waypoints),
                partial(self._show_way, waypoints),
                failed=self._warn_of_waypoints,
                parent=self,
            )

    def _find_way(self, waypoints: tuple[Position, ...]) -> float:
        """Find the way through some waypoints, and return its length in NM. This runs in the background."""
        self._is_finding_way = True
        try:
            return passage_through(waypoints).length_nm
        finally:
            self._is_finding_way = False

    def _require_way(self, waypoints: tuple[Position, ...]) -> None:
        """Refuse waypoints that give no way. Do not make the window wait for one that is being found."""
        if self._is_finding_way and waypoints != self._routed:
            raise InputError("the way round land is still being found: try again in a moment")
        passage_through(waypoints)

    def _warn_of_waypoints(self, error: InputError) -> None:
        self.remark("points", sentence(error), "warning")

    def _show_way(self, waypoints: tuple[Position, ...], length_nm: float) -> None:
        """Say how long the way is and where each named harbour is, and have the chart drawn again."""
        with suppress(InputError):  # the table may have been edited since
            if waypoints != self._waypoints():
                return
            self._routed = waypoints
            sentences = [f"{length_nm:.0f} NM by sea."]
            for (typed, _), waypoint in zip(self.value("points"), waypoints, strict=True):
                if isinstance(typed, str):
                    sentences.append(f"{typed} is {format_position(*waypoint)}.")
            self.remark("points", " ".join(sentences))
            self.edited.emit("way")

    # Reading the form

    def _waypoints(self) -> tuple[Position, ...]:
        return located(tuple(place for place, _ in self.value("points")))

    def _leg_dangers(self) -> tuple[int, ...]:
        """Return each leg's danger, or none if no leg is marked."""
        dangers = [danger for _, danger in self.value("points")]
        if dangers and dangers.pop() > 1:
            raise FieldError(
                "no leg follows the last waypoint, so it takes no danger", self.entries["points"]
            )
        if max(dangers, default=1) == 1:
            return ()
        return tuple(dangers)

    def _told_at(self, departure: datetime) -> datetime | None:
        """Return the time that no distress can be later than. A saved voyage keeps its own."""
        if isinstance(self._shown, OverdueStart) and self._shown.earliest == departure:
            return self._shown.told_at
        now = to_minute((self.context.now or utc_now)())
        if now <= departure:
            return None  # the dialog asks whether a time in the future is meant
        return now

    def starts(self) -> tuple[Start, ...]:
        shared = {name: self.value(name) for name in ("earliest", "latest", "error_nm")}
        shared["points"] = self._waypoints()
        spans = self.value("dangerous_times")
        own = {
            "departed_by": self.value("departed_by"),
            "speed": self.value("speed"),
            "leg_dangers": self._leg_dangers(),
            "dangerous_times": [DangerousTime(start=start, end=end, factor=n) for start, end, n in spans],
        }

        # A steady run stays one, and so drifts as it did, until it is given something that it cannot hold.
        if isinstance(self._shown, VoyageStart) and not any(own.values()):
            return (VoyageStart(**shared),)
        voyage = OverdueStart(**shared, **own, told_at=self._told_at(shared["earliest"]))
        self._require_way(voyage.points)
        return (voyage,)

    def previewed(self) -> tuple[Start, ...]:
        """Return the voyage as far as it is entered. Until its way is found, only its waypoints are drawn."""
        waypoints = self._waypoints()
        timeless = {"points": waypoints, "error_nm": self.value("error_nm"), "earliest": ANY_TIME}
        if not waypoints or waypoints != self._routed:
            raise InputError("the way round land has not been found yet")
        with suppress(InputError):
            return self.starts()
        self._require_way(waypoints)
        return (OverdueStart(**timeless, speed=_ANY_SPEED),)


def _parse_waypoint(text: str) -> Position | str:
    """Read a position, or keep a place in words. Which place that is depends on the other waypoints."""
    try:
        return parse_position(text)
    except InputError:
        if not text:
            raise
        return text


def _written_waypoint(waypoint: Position | str) -> str:
    if isinstance(waypoint, str):
        return waypoint
    return written_position(waypoint)


def _parse_danger(text: str) -> int:
    """Read how many times as dangerous something is, such as "10" or "x10". A blank is 1."""
    digits = text.strip("xX× ") or "1"
    for factor in DANGER_FACTORS:
        if digits == str(factor):
            return factor
    raise InputError("give 3, 10 or 100, for so many times as dangerous")


def _written_danger(factor: int) -> str:
    if factor == 1:
        return ""
    return str(factor)
