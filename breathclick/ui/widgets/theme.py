"""Colours and sizes, which follow the system's dark mode, contrast and font size."""

from dataclasses import dataclass
from enum import StrEnum

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QFont, QFontInfo, QGuiApplication, QPalette

SMALLEST_EM_PX = 14
SMALLEST_TARGET_PX = 44


class Tone(StrEnum):
    """What a message means. Each tone has a shape as well as a colour."""

    INFO = "info"
    GOOD = "good"
    WARN = "warn"
    BAD = "bad"


@dataclass(frozen=True)
class Theme:
    dark: bool
    em: int  # the height of body text in pixels; every size is a multiple of it
    background: QColor
    surface: QColor
    line: QColor  # dividers, which may be faint
    outline: QColor  # the edges of controls, which must not be
    text: QColor
    muted: QColor
    accent: QColor
    on_accent: QColor
    good: QColor
    warn: QColor
    bad: QColor

    @property
    def target(self) -> int:
        """The least height of anything that can be clicked."""
        return max(SMALLEST_TARGET_PX, self.px(2.8))

    def px(self, ems: float) -> int:
        return round(self.em * ems)

    def font(self, ems: float = 1.0, *, bold: bool = False) -> QFont:
        font = QGuiApplication.font()
        font.setPixelSize(max(1, self.px(ems)))
        font.setWeight(QFont.Weight.DemiBold if bold else QFont.Weight.Normal)
        return font

    def colour(self, tone: Tone) -> QColor:
        return {Tone.INFO: self.accent, Tone.GOOD: self.good, Tone.WARN: self.warn, Tone.BAD: self.bad}[tone]

    def wash(self, colour: QColor, strength: float = 0.11) -> QColor:
        """The surface with a little of `colour` in it. It is opaque, so it needs no compositor."""
        pairs = zip(_rgb(self.surface), _rgb(colour), strict=True)
        return QColor(*(round(under + (over - under) * strength) for under, over in pairs))


def _rgb(colour: QColor) -> tuple[int, int, int]:
    return colour.red(), colour.green(), colour.blue()


_COLOURS = {  # light, dark
    "background": ("#f3f6f7", "#13181b"),
    "surface": ("#ffffff", "#1d2428"),
    "line": ("#dce3e6", "#313c42"),
    "outline": ("#819199", "#6b7c85"),
    "text": ("#16242a", "#e9eff1"),
    "muted": ("#52636b", "#a3b2b9"),
    "accent": ("#0a6e82", "#62c9dc"),
    "on_accent": ("#ffffff", "#07232a"),
    "good": ("#1d7244", "#6fd39a"),
    "warn": ("#8f5a00", "#f2bd5c"),
    "bad": ("#b92f26", "#ff9087"),
}


def make_theme(*, dark: bool, em: int, contrast: QPalette | None = None) -> Theme:
    """With `contrast`, the colours are those which the user chose for the whole system."""
    colours = {name: QColor(pair[dark]) for name, pair in _COLOURS.items()}
    if contrast is not None:
        paper, ink = contrast.color(QPalette.ColorRole.Window), contrast.color(QPalette.ColorRole.WindowText)
        colours |= dict.fromkeys(("background", "surface", "on_accent"), paper)
        colours |= dict.fromkeys(("line", "outline", "text", "muted", "accent"), ink)
    return Theme(dark, em, **colours)


def system_theme() -> Theme:
    hints, palette = QGuiApplication.styleHints(), QGuiApplication.palette()
    paper = palette.color(QPalette.ColorRole.Window)
    # Qt reports a wish for contrast from 6.10 on. Before that, only contrast themes are pure black.
    asked = hasattr(hints, "accessibility") and (
        hints.accessibility().contrastPreference() == Qt.ContrastPreference.HighContrast
    )
    contrast = palette if asked or paper.lightness() == 0 else None
    dark = paper.lightness() < 128 or (contrast is None and hints.colorScheme() == Qt.ColorScheme.Dark)
    em = max(SMALLEST_EM_PX, round(QFontInfo(QGuiApplication.font()).pixelSize() * 1.15))
    return make_theme(dark=dark, em=em, contrast=contrast)


_current: Theme | None = None


def theme() -> Theme:
    """Ask each time that you paint: it changes when the system's settings do."""
    return _current or set_theme(system_theme())


def set_theme(new: Theme) -> Theme:
    global _current
    _current = new
    return new
