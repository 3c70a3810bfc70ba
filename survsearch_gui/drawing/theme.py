"""Colours and icons."""

import json
from dataclasses import dataclass
from functools import cache

import numpy as np
from PySide6.QtCore import QByteArray, Qt
from PySide6.QtGui import QColor, QIcon, QPainter, QPalette, QPixmap
from PySide6.QtSvg import QSvgRenderer
from PySide6.QtWidgets import QApplication

from survsearch_resources import read_text


@dataclass(frozen=True)
class Palette:
    window: str
    base: str
    text: str
    faint: str
    accent: str
    second: str
    warning: str
    sea: str
    land: str
    line: str
    ramp: tuple[str, ...]  # steadily lighter or darker, so that it reads without colour
    brightness: float = 1.0  # of the colours that users choose

    def shade(self, rgb: int) -> QColor:
        return QColor(rgb).darker(round(100 / self.brightness))

    def ramp_rgb(self, shares: np.ndarray) -> np.ndarray:
        """(..., 3) bytes for shares from 0 to 1."""
        anchors = np.array([list(bytes.fromhex(colour[1:])) for colour in self.ramp])
        places = np.linspace(0, 1, len(anchors))
        channels = [np.interp(shares, places, channel) for channel in anchors.T]
        return np.stack(channels, axis=-1).astype(np.uint8)


PALETTES = {
    "daylight": Palette(
        window="#f2f2f2", base="#ffffff", text="#000000", faint="#454d55", accent="#004a8f", second="#8a3c00",
        warning="#a30f0f", sea="#eaf4fc", land="#dcd3b2", line="#93a1ae",
        ramp=("#fff6c2", "#fed976", "#fdae55", "#f47c48", "#dc4a3d"),
    ),
    "dark": Palette(
        window="#16191d", base="#0d0f12", text="#c9ced4", faint="#8e98a3", accent="#6aaee8", second="#dba456",
        warning="#f08c82", sea="#080e15", land="#2b2d26", line="#3a434f",
        ramp=("#24183f", "#4b1f52", "#772d47", "#96452f", "#a87322"), brightness=0.8,
    ),
}  # fmt: skip
PAPER = PALETTES["daylight"]
_current = PAPER


def colours() -> Palette:
    return _current


def apply_theme(name: str) -> None:
    """Any other name than a palette's follows the system, but for the two that an earlier release saved."""
    global _current
    is_dark = name == "night" or QApplication.styleHints().colorScheme() == Qt.ColorScheme.Dark
    _current = theme = PALETTES.get(name, PALETTES["dark"] if is_dark and name != "light" else PAPER)
    role = QPalette.ColorRole
    palette = QPalette(QColor(theme.window), QColor(theme.window))
    texts = (role.WindowText, role.Text, role.ButtonText, role.ToolTipText)
    for roles, colour in {
        texts: theme.text,
        (role.Base, role.ToolTipBase, role.HighlightedText): theme.base,
        (role.AlternateBase,): theme.window,
        (role.Highlight, role.Link, role.Accent): theme.accent,
        (role.PlaceholderText,): theme.faint,
        (role.BrightText,): theme.warning,
        (role.Mid, role.Dark): theme.line,
    }.items():
        for colour_role in roles:
            palette.setColor(colour_role, QColor(colour))
    for text_role in texts:
        palette.setColor(QPalette.ColorGroup.Disabled, text_role, with_alpha(theme.faint, 0.65))
    QApplication.setPalette(palette)
    # Fusion outlines a tick box in a darker shade of the window, which cannot be seen on a dark one.
    tick_boxes = "QCheckBox::indicator:unchecked, QTableView::indicator:unchecked"
    outline = f"border: 1px solid {theme.faint}; width: 11px; height: 11px"
    sheet = "" if theme is PAPER else f"{tick_boxes} {{ {outline} }}"
    if isinstance(application := QApplication.instance(), QApplication) and sheet != application.styleSheet():
        application.setStyleSheet(sheet)


def with_alpha(colour: str | QColor, alpha: float) -> QColor:
    thinned = QColor(colour)
    thinned.setAlphaF(alpha)
    return thinned


@cache
def _icon_paths() -> dict[str, str]:
    return json.loads(read_text("icons/actions.json"))


def icon(name: str) -> QIcon:
    return _rendered(
        f'<svg viewBox="0 0 24 24" fill="none" stroke="{_current.text}" stroke-width="1.8" '
        f'stroke-linecap="round" stroke-linejoin="round"><path d="{_icon_paths()[name]}"/></svg>',
        48,
    )


def app_icon() -> QIcon:
    return _rendered(read_text("icons/survsearch.svg"), 256)


def _rendered(svg: str, side_px: int) -> QIcon:
    pixmap = QPixmap(side_px, side_px)
    pixmap.fill(Qt.GlobalColor.transparent)
    with QPainter(pixmap) as painter:
        QSvgRenderer(QByteArray(svg.encode())).render(painter)
    return QIcon(pixmap)
