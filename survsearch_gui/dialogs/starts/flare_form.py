"""The form of a start where a flare was seen."""

from survsearch.drift.starts.flare import (
    BEARING_ERROR_DEG,
    HIGHEST_EYE_FT,
    USUAL_EYE_FT,
    USUAL_VISIBILITY_NM,
    FlareStart,
    Observer,
)
from survsearch.drift.starts.start import Start
from survsearch.errors import InputError
from survsearch.notation.directions import parse_direction
from survsearch.notation.numbers import exact
from survsearch.notation.positions import Position
from survsearch.notation.sightings import parse_elevation
from survsearch_gui.dialogs import ranges
from survsearch_gui.dialogs.starts.kind_form import ANY_TIME, Context, KindForm, time_rows
from survsearch_gui.widgets.basic import sentence
from survsearch_gui.widgets.entries import Choice, Entry, Switch, Text, number, position

# The names of the first observer's rows have no prefix.
_FIRST = ""
_SECOND = "second_"
_OBSERVER_ROWS = ("position", "bearing_deg", "angles_deg", "eye_ft", "taken_by")

_KINDS = {"unknown": "Not known", "meteor": "Meteor (a star)", "parachute": "Parachute", "hand": "Hand-held"}


class FlareForm(KindForm):
    title = "A flare"
    further_rows = ("latest",)

    def __init__(self, context: Context) -> None:
        super().__init__(
            context,
            **_observer_rows(_FIRST, "Seen from"),
            flare_kind=("Kind of flare", Choice(_KINDS)),
            **time_rows(context),
            visibility_nm=("Visibility then, NM", number(*ranges.VISIBILITY_NM)),
            has_second=("", Switch("A second observer saw it")),
            **_observer_rows(_SECOND, "Also seen from"),
        )
        usual = {
            "eye_ft": USUAL_EYE_FT,
            "second_eye_ft": USUAL_EYE_FT,
            "taken_by": "compass",
            "second_taken_by": "compass",
            "visibility_nm": USUAL_VISIBILITY_NM,
        }
        self.load(usual, defaults=usual)
        self._follow_edit()
        self.edited.connect(self._follow_edit)

    @classmethod
    def can_show(cls, start: Start) -> bool:
        return isinstance(start, FlareStart)

    def show_start(self, start: Start) -> None:
        assert isinstance(start, FlareStart)
        values = vars(start) | {"has_second": len(start.observers) > 1}
        defaults = []
        if start.visibility_nm is None:
            values["visibility_nm"] = USUAL_VISIBILITY_NM
            defaults.append("visibility_nm")

        for prefix, observer in zip((_FIRST, _SECOND), start.observers, strict=False):
            own = vars(observer) | {"angles_deg": (observer.low_deg, observer.high_deg)}
            values |= {prefix + name: own[name] for name in _OBSERVER_ROWS}
            defaults += [prefix + name for name in observer.defaults]
        self.load(values, defaults)
        self._follow_edit()

    def starts(self) -> tuple[Start, ...]:
        return (self._timed(),)

    def _timed(self) -> FlareStart:
        """Return the flare as every observer saw it, at the time that is entered."""
        observers = [self._observer(prefix) for prefix in self._prefixes()]
        timeless = self._seen_by(observers)
        return timeless.changed(earliest=self.value("earliest"), latest=self.value("latest"))

    def previewed(self) -> tuple[Start, ...]:
        """Return the flare, or else each observer's own sector, so that the planner sees why they miss."""
        first = self._observer(_FIRST)
        if not self._is_filled_in(_SECOND):
            return (self._seen_by([first]),)
        second = self._observer(_SECOND)
        try:
            return (self._seen_by([first, second]),)
        except InputError:
            return (self._seen_by([first]), self._seen_by([second]))

    def take_click(self, position: Position) -> None:
        """Put the last observer there."""
        name = self._prefixes()[-1] + "position"
        self.load({name: position})
        self.edited.emit(name)

    def _prefixes(self) -> tuple[str, ...]:
        if self.value("has_second"):
            return _FIRST, _SECOND
        return (_FIRST,)

    def _is_filled_in(self, prefix: str) -> bool:
        """Say whether an observer is in use, and has a value in every row."""
        if prefix not in self._prefixes():
            return False
        try:
            self._observer(prefix)
        except InputError:
            return False
        return True

    def _observer(self, prefix: str) -> Observer:
        values = {name: self.value(prefix + name) for name in _OBSERVER_ROWS}
        low_deg, high_deg = values.pop("angles_deg")
        defaults = [name for name in _OBSERVER_ROWS if self.is_default(prefix + name)]
        return Observer(**values, low_deg=low_deg, high_deg=high_deg, defaults=defaults)

    def _seen_by(self, observers: list[Observer]) -> FlareStart:
        visibility_nm = None if self.is_default("visibility_nm") else self.value("visibility_nm")
        return FlareStart.seen_by(observers, self.value("flare_kind"), visibility_nm, earliest=ANY_TIME)

    def _propose_first_light(self) -> None:
        """Say under the time when first light is, once the place and the time can be read."""
        self.show_rows(earliest=True)  # which puts back its own note
        try:
            proposal = self._timed().proposal()
        except InputError:
            return
        if proposal:
            self.remark("earliest", f"{self.entries['earliest'].echo()}. {proposal}")

    def _follow_edit(self) -> None:
        """Show the second observer's rows if there is one, and say under each angle what range it gives."""
        has_second = self.value("has_second")
        self.show_rows(angles_deg=True, **{_SECOND + name: has_second for name in _OBSERVER_ROWS})
        self._propose_first_light()

        observers: list[Observer] = []
        for prefix in filter(self._is_filled_in, self._prefixes()):
            observer = self._observer(prefix)
            try:
                sector = self._seen_by([*observers, observer]).sectors[-1]
            except InputError as error:
                self.remark(prefix + "angles_deg", sentence(error), "warning")
                return
            observers.append(observer)
            angles = f"{observer.low_deg:g}° to {observer.high_deg:g}°"
            self.remark(
                prefix + "angles_deg", f"{angles}, so {sector.near_nm:.2f} to {sector.far_nm:.2f} NM off"
            )


def _observer_rows(prefix: str, title: str) -> dict[str, tuple[str, Entry]]:
    """Make the rows of one observer, each with this prefix to its name."""
    ways = {
        "compass": f"By compass, ± {BEARING_ERROR_DEG['compass']}°",
        "clock": f"By eye or the clock, ± {BEARING_ERROR_DEG['clock']}°",
    }
    bearing = Text(parse_direction, exact, hint="true, not magnetic: 190 or SSW")
    angles = Text(parse_elevation, _written_angles, hint="2..4 degrees, or 1/2..1 fist")
    rows: dict[str, tuple[str, Entry]] = {
        "position": (title, position()),
        "bearing_deg": ("Bearing, true", bearing),
        "angles_deg": ("Above the horizon", angles),
        "eye_ft": ("Height of eye, ft", number(0, HIGHEST_EYE_FT)),
        "taken_by": ("Bearing taken", Choice(ways)),
    }
    return {prefix + name: row for name, row in rows.items()}


def _written_angles(angles_deg: tuple[float, float]) -> str:
    return "..".join(exact(angle_deg) for angle_deg in angles_deg)
