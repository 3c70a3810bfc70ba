"""The colours and the icons, in a light scheme, a stronger one for daylight, and one for the night."""

import json
from dataclasses import dataclass, replace
from functools import cache
from string import Template
from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QByteArray, Qt
from PySide6.QtGui import QColor, QIcon, QPainter, QPalette, QPixmap
from PySide6.QtSvg import QSvgRenderer
from PySide6.QtWidgets import QApplication

from survsearch_resources import path_of, read_text

# The style sheet needs these two sizes. All the others are in `widgets.style`.
CONTROL_RADIUS_PX = 4
FOCUS_RING_PX = 2

_DISABLED_TEXT_OPACITY = 0.65
# Icons are rendered larger than they are ever shown, so that they are sharp on any screen.
_ACTION_ICON_PX = 72
_APP_ICON_PX = 256

# The light that each channel gives, in the sRGB colours of a screen.
_LUMINANCE_OF_RGB = np.array([0.2126, 0.7152, 0.0722])
_SCREEN_GAMMA = 2.2
_EQUAL_CONTRAST_LUMINANCE = 0.18  # black and white text stand out equally from a ground with this much

Ramp = tuple[str, ...]
"""Colours from the least of a quantity to the most. They grow steadily darker on a light ground, and
steadily lighter on a dark one, so that they can be read by the colour-blind and in black and white."""


class Ramps(NamedTuple):
    """Each quantity has colours of its own, so that a map of one is never taken for a map of another."""

    effort: Ramp
    probability: Ramp
    survival: Ramp
    detection: Ramp
    death: Ramp
    cost: Ramp


@dataclass(frozen=True)
class Palette:
    """One scheme of colours, each as "#rrggbb"."""

    window: str  # behind the controls
    base: str  # behind text and cells
    text: str
    faint: str  # for text that matters less
    hint: str  # for the example in an empty entry, which must not be taken for a typed value
    accent: str
    second: str  # for what must differ from the accent
    warning: str
    painted: str  # for the outline of a painted factor
    sea: str
    land: str
    line: str
    rule: str  # for a card's outline, and the lines that part one panel from the next
    hover: str  # behind a control that the pointer is over
    selected: str  # behind the tool in hand, or a chosen card
    primary: str  # the fill of the one button that a page leads to
    on_primary: str  # the text on that fill
    good: str  # for what is done, or found
    ramps: Ramps
    brightness: float = 1.0  # the colours that users choose are multiplied by this
    is_high_contrast: bool = False  # whether marks that are usually faint are drawn at full strength
    time_of_day: str = "day"  # or "night". It ends the names of the picture files that suit the scheme

    def shade(self, rgb: int) -> QColor:
        """Return a colour that a user chose, 0xRRGGBB, as it is shown in this scheme."""
        return QColor(rgb).lighter(round(100 * self.brightness))

    def ramp_rgb(self, shares: np.ndarray, quantity: str = "effort") -> np.ndarray:
        """Return the colours, (..., 3) in bytes, for shares from 0 to 1 along one of the `ramps`."""
        return _ramp_table(getattr(self.ramps, quantity))[(255 * np.clip(shares, 0, 1)).astype(int)]

    def ramp_colour(self, share: float, quantity: str = "effort") -> QColor:
        """Return the colour for one share from 0 to 1 along one of the `ramps`."""
        return QColor(*self.ramp_rgb(np.array(share), quantity).tolist())


@cache
def _ramp_table(ramp: Ramp) -> np.ndarray:
    """Return 256 evenly spaced colours along a ramp, as (256, 3) bytes."""
    anchors = np.array([list(bytes.fromhex(colour.removeprefix("#"))) for colour in ramp])
    anchor_shares = np.linspace(0, 1, len(anchors))
    channels = [np.interp(np.linspace(0, 1, 256), anchor_shares, channel) for channel in anchors.T]
    return np.stack(channels, axis=-1).astype(np.uint8)


# The light scheme: for paper, and for a window that follows a light system.
PAPER = Palette(
    window="#f1f4f7",
    base="#ffffff",
    text="#000000",
    faint="#454d55",
    hint="#6b7680",
    accent="#004a8f",
    second="#8a3c00",
    warning="#a30f0f",
    painted="#6a1b9a",
    sea="#eaf4fc",
    land="#dcd3b2",
    line="#93a1ae",
    rule="#d0d8e0",
    hover="#e2e9f0",
    selected="#d5e6fa",
    primary="#0b5aa5",
    on_primary="#ffffff",
    good="#14602f",
    ramps=Ramps(
        effort=("#d5e6fa", "#9cc3f0", "#5f97de", "#3566c0", "#1d3a8f"),
        probability=("#fff6c2", "#fed976", "#fdae55", "#f47c48", "#dc4a3d"),
        survival=("#eef8df", "#bfe3a4", "#7fc67f", "#3c9c5c", "#14683c"),
        detection=("#f1ebf9", "#d3c2ec", "#ae8fd8", "#865bbd", "#5a2d94"),
        death=("#fdebf1", "#f8bdd2", "#ec83ab", "#cf4680", "#951553"),
        cost=("#f7f0e0", "#e5cfa0", "#c9a462", "#9f7534", "#6b4712"),
    ),
)

PALETTES = {
    "daylight": replace(
        PAPER,
        window="#ffffff",
        faint="#1c2126",
        hint="#59636d",
        line="#3d4852",
        rule="#3d4852",
        primary="#003a70",
        brightness=0.9,
        is_high_contrast=True,
    ),
    "dark": Palette(
        window="#16191d",
        base="#0d0f12",
        text="#c9ced4",
        faint="#8e98a3",
        hint="#747e89",
        accent="#6aaee8",
        second="#dba456",
        warning="#f08c82",
        painted="#d3a6f5",
        sea="#080e15",
        land="#2b2d26",
        line="#3a434f",
        rule="#2a313a",
        hover="#212730",
        selected="#15283f",
        primary="#1b4673",
        on_primary="#c9ced4",
        good="#72bd88",
        ramps=Ramps(
            effort=("#182c4d", "#20467c", "#2d63a8", "#4284cc", "#62a4e4"),
            probability=("#2c1a45", "#5f2360", "#99324f", "#cc552f", "#f59a28"),
            survival=("#14301f", "#1d5733", "#2f8549", "#5fb863", "#b2e88f"),
            detection=("#291f45", "#48337f", "#7153b5", "#a184e0", "#d8c5ff"),
            death=("#3a1526", "#6e1f45", "#a83468", "#db6494", "#ffb0cb"),
            cost=("#322612", "#5d441a", "#916c27", "#c59c45", "#f3d68b"),
        ),
        brightness=1.2,
        time_of_day="night",
    ),
}
_current = PAPER


def colours() -> Palette:
    """Return the scheme that the window has at present."""
    return _current


def prepare_theme(name: str) -> None:
    """Choose the scheme that `colours` returns and the style, but leave the style sheet to `apply_theme`.

    A window is built between the two. Under a sheet, Qt would style each widget again whenever it or one
    of its ancestors is put in a layout.
    """
    global _current
    _current = _palette_named(name)
    application = QApplication.instance()
    if isinstance(application, QApplication) and not application.styleSheet():
        application.setStyle("Fusion")  # Qt's own, which follows the palette on every system


def apply_theme(name: str) -> None:
    """Give the whole application the scheme of this name. Any other name follows the system."""
    global _current
    _current = _palette_named(name)
    application = QApplication.instance()
    if not isinstance(application, QApplication):
        return

    # A new sheet makes Qt style every widget again, so it is set only when it differs.
    sheet = _style_sheet(_current)
    if sheet == application.styleSheet():
        return
    # Under a sheet, a widget keeps the colours that it had. So the old sheet goes before they change.
    application.setStyleSheet("")
    application.setPalette(_qt_palette(_current))
    application.setStyleSheet(sheet)


@cache
def _style_sheet(theme: Palette) -> str:
    """Return the style sheet of Qt's controls, filled in with a scheme's colours and the design's sizes."""
    return Template(read_text("window.qss")).substitute(
        vars(theme),
        disabled=with_alpha(theme.faint, _DISABLED_TEXT_OPACITY).name(QColor.NameFormat.HexArgb),
        radius=f"{CONTROL_RADIUS_PX}px",
        ring=f"{FOCUS_RING_PX}px",
        chevron=path_of(f"icons/chevron-{theme.time_of_day}.svg").as_posix(),
        chevron_on_primary=path_of("icons/chevron-on-primary.svg").as_posix(),
        cross=path_of(f"icons/cross-{theme.time_of_day}.svg").as_posix(),
        tick=path_of(f"icons/tick-{theme.time_of_day}.svg").as_posix(),
    )


def _palette_named(name: str) -> Palette:
    saved_by_an_earlier_release = {"light": "daylight", "night": "dark"}
    name = saved_by_an_earlier_release.get(name, name)
    if name in PALETTES:
        return PALETTES[name]
    if QApplication.styleHints().colorScheme() == Qt.ColorScheme.Dark:
        return PALETTES["dark"]
    return PAPER


def _qt_palette(theme: Palette) -> QPalette:
    """Give each of Qt's roles its colour in a scheme."""
    role = QPalette.ColorRole
    text_roles = (role.WindowText, role.Text, role.ButtonText, role.ToolTipText)
    colour_of_roles = {
        text_roles: theme.text,
        (role.Base, role.ToolTipBase): theme.base,
        (role.Highlight,): theme.primary,
        (role.HighlightedText,): theme.on_primary,
        (role.AlternateBase,): theme.window,
        (role.Link, role.Accent): theme.accent,
        (role.PlaceholderText,): theme.faint,
        (role.BrightText,): theme.warning,
        (role.Mid, role.Dark): theme.line,
    }
    palette = QPalette(QColor(theme.window), QColor(theme.window))
    for roles, colour in colour_of_roles.items():
        for colour_role in roles:
            palette.setColor(colour_role, QColor(colour))

    disabled_text = with_alpha(theme.faint, _DISABLED_TEXT_OPACITY)
    for text_role in text_roles:
        palette.setColor(QPalette.ColorGroup.Disabled, text_role, disabled_text)
    return palette


def with_alpha(colour: str | QColor, alpha: float) -> QColor:
    """Return a colour with an opacity from 0 to 1."""
    thinned = QColor(colour)
    thinned.setAlphaF(alpha)
    return thinned


def text_colour_on(ground: QColor) -> QColor:
    """Return black or white, whichever has more contrast with a ground."""
    channels = np.array([ground.redF(), ground.greenF(), ground.blueF()])
    luminance = _LUMINANCE_OF_RGB @ channels**_SCREEN_GAMMA
    return QColor("black" if luminance > _EQUAL_CONTRAST_LUMINANCE else "white")


@cache
def _icon_paths() -> dict[str, str]:
    """Return each icon's lines, as an SVG path in a square of side 24."""
    return json.loads(read_text("icons/actions.json"))


def icon(name: str, colour: str = "") -> QIcon:
    """Draw an action's icon in a colour, or else in the present scheme's colour of text."""
    svg = (
        f'<svg viewBox="0 0 24 24" fill="none" stroke="{colour or _current.text}" stroke-width="1.8" '
        f'stroke-linecap="round" stroke-linejoin="round"><path d="{_icon_paths()[name]}"/></svg>'
    )
    return _rendered(svg, _ACTION_ICON_PX)


def app_icon() -> QIcon:
    return _rendered(read_text("icons/survsearch.svg"), _APP_ICON_PX)


def _rendered(svg: str, side_px: int) -> QIcon:
    pixmap = QPixmap(side_px, side_px)
    pixmap.fill(Qt.GlobalColor.transparent)
    with QPainter(pixmap) as painter:
        QSvgRenderer(QByteArray(svg.encode())).render(painter)
    return QIcon(pixmap)
