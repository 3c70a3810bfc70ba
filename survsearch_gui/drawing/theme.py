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
    "light": Palette(
        window="#f3f4f6", base="#ffffff", text="#1b2229", faint="#5f6b77", accent="#0b62a8", second="#b45309",
        warning="#b3261e", sea="#e9f2f9", land="#ddd6bd", line="#b4c0cb",
        ramp=("#fff3b0", "#fdc35a", "#f4833b", "#cf3a2b", "#6f0f2e"),
    ),
    "dark": Palette(
        window="#23272e", base="#191c21", text="#e3e7ec", faint="#9aa5b1", accent="#62b0f5", second="#f5b04c",
        warning="#ff8f85", sea="#101a26", land="#3c3f36", line="#465160",
        ramp=("#3a2464", "#84286f", "#cb4a4c", "#f58f22", "#f8ee8c"),
    ),
    "night": Palette(
        window="#0d0806", base="#050302", text="#b8714a", faint="#8a5638", accent="#b98a3a", second="#a8452f",
        warning="#e0523a", sea="#030202", land="#21150d", line="#3a2416",
        ramp=("#2a0a06", "#54160a", "#7c2f10", "#98521a", "#b07f2c"), brightness=0.55,
    ),
}  # fmt: skip
PAPER = PALETTES["light"]
_current = PAPER


def colours() -> Palette:
    return _current


def apply_theme(name: str) -> None:
    global _current
    _current = theme = PALETTES.get(name, PAPER)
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
