"""Large controls with names for screen readers. Each reports what the user did, and never what `show_*` set."""

from collections.abc import Callable, Sequence
from typing import Generic, TypeVar

from PySide6.QtCore import QPoint, QPointF, QRectF, QSignalBlocker, QSize, Qt
from PySide6.QtGui import QKeyEvent, QPaintEvent, QWheelEvent
from PySide6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QHBoxLayout,
    QLineEdit,
    QRadioButton,
    QSizePolicy,
    QSlider,
    QStyledItemDelegate,
    QWidget,
)

from breathclick.ui.widgets.basic import column, label, row
from breathclick.ui.widgets.painting import draw_box, draw_disc, draw_line, painting
from breathclick.ui.widgets.theme import theme

T = TypeVar("T")


def described(title: str, note: str, control: QWidget) -> QHBoxLayout:
    """One line of a settings page: what it is and why on the left, the control on the right."""
    control.setAccessibleDescription(note)
    name = label(title)
    name.setBuddy(control)  # on Linux a screen reader learns a list's name only from its label
    words = column(None, name, *([label(note, "muted")] if note else []), None, gap=0.1)
    return row(words, control, gap=1.5)


class Toggle(QCheckBox):
    def __init__(self, name: str, on_change: Callable[[bool], object]) -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.setSizePolicy(QSizePolicy.Policy.Fixed, QSizePolicy.Policy.Fixed)
        self.toggled.connect(on_change)

    def show_value(self, on: bool) -> None:
        with QSignalBlocker(self):
            self.setChecked(on)

    def sizeHint(self) -> QSize:
        return QSize(theme().px(3.8), theme().target)

    def hitButton(self, pos: QPoint) -> bool:
        return self.rect().contains(pos)

    def paintEvent(self, event: QPaintEvent) -> None:
        t, on = theme(), self.isChecked()
        track = QRectF(4, self.height() / 2 - t.px(0.9), self.width() - 8, t.px(1.8))
        radius = track.height() / 2
        ink = (t.accent if on else t.outline) if self.isEnabled() else t.line
        knob = QPointF(track.right() - radius if on else track.left() + radius, track.center().y())
        with painting(self) as painter:
            draw_box(painter, track, radius, ink if on else t.surface, ink, 1.5)
            draw_disc(painter, knob, radius * (0.72 if on else 0.56), t.on_accent if on else ink)
            if self.hasFocus():
                draw_box(painter, track.adjusted(-4, -4, 4, 4), radius + 3, None, t.text, 2)


class Dropdown(QComboBox, Generic[T]):
    def __init__(
        self, name: str, on_change: Callable[[T], object], options: Sequence[tuple[T, str]] = (), width: float = 14
    ) -> None:
        super().__init__()
        self._options: list[tuple[T, str]] = []
        self._width = width
        self.setAccessibleName(name)
        self.setItemDelegate(QStyledItemDelegate(self))  # the default one ignores the style sheet's row height
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.setMaxVisibleItems(14)
        self.show_options(options)
        self.activated.connect(lambda index: on_change(self._options[index][0]))

    def value(self) -> T:
        return self._options[self.currentIndex()][0]

    def show_options(self, options: Sequence[tuple[T, str]]) -> None:
        if list(options) != self._options:
            self._options = list(options)
            self.clear()
            self.addItems([text for _, text in options])

    def show_value(self, value: T | None) -> None:
        self.setCurrentIndex(next((index for index, option in enumerate(self._options) if option[0] == value), -1))

    def sizeHint(self) -> QSize:
        return QSize(theme().px(self._width), theme().target)

    def minimumSizeHint(self) -> QSize:
        return QSize(theme().px(min(self._width, 10)), theme().target)

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()  # scrolling a page must not change what passes under the pointer

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        x, y, arm = self.width() - theme().px(1.2), self.height() / 2, theme().em * 0.3
        with painting(self) as painter:
            draw_line(painter, [(x - arm, y - arm / 2), (x, y + arm / 2), (x + arm, y - arm / 2)], theme().muted, 1.8)


class _Track(QSlider):
    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()


class Slider(QWidget):
    """A value in steps, with its reading in words beside it. A drag is reported once, when it ends."""

    def __init__(
        self,
        name: str,
        on_change: Callable[[float], object],
        span: tuple[float, float],
        step: float,
        reading: Callable[[float], str],
    ) -> None:
        super().__init__()
        self._step, self._reading = step, reading
        self._words = label(role="muted", wrap=False)
        self._words.setAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
        self._words.setMinimumWidth(theme().px(4.2))
        self.track = _Track(Qt.Orientation.Horizontal)
        self.track.setAccessibleName(name)
        self.track.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.track.setMinimumWidth(theme().px(9.1))
        self.track.setRange(round(span[0] / step), round(span[1] / step))
        self.track.setPageStep(1)
        self.track.setTracking(False)
        self.track.sliderMoved.connect(lambda steps: self._words.setText(reading(steps * step)))
        self.track.valueChanged.connect(lambda steps: self._words.setText(reading(steps * step)))
        self.track.valueChanged.connect(lambda steps: on_change(round(steps * step, 6)))
        layout = row(self.track, self._words)
        layout.setStretch(0, 1)
        self.setLayout(layout)

    def show_value(self, value: float) -> None:
        if not self.track.isSliderDown():
            with QSignalBlocker(self.track):
                self.track.setValue(round(value / self._step))
            self._words.setText(self._reading(value))


class Field(QLineEdit):
    """One line of text, reported when the user leaves it or presses Enter."""

    def __init__(self, name: str, on_change: Callable[[str], object] | None = None, example: str = "") -> None:
        super().__init__()
        self._on_change = on_change
        self.setAccessibleName(name)
        self.setPlaceholderText(example)
        self.editingFinished.connect(self.commit)

    def commit(self) -> None:
        if self.isModified() and self._on_change:
            self.setModified(False)
            self._on_change(self.text())

    def show_value(self, text: str) -> None:
        if not self.isModified() and text != self.text():
            self.setText(text)
            self.setCursorPosition(0)


class OptionButton(QRadioButton):
    """One of a few choices that each need a sentence, as a card that can be clicked anywhere."""

    def __init__(self, title: str, note: str, on_chosen: Callable[[], object]) -> None:
        super().__init__()
        self.setAccessibleName(title)
        self.setAccessibleDescription(note)
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self._words = column(label(title, "strong"), *([label(note, "muted")] if note else []), gap=0.1)
        self._words.setContentsMargins(*map(theme().px, (3.2, 0.8, 1, 0.8)))
        self.setLayout(self._words)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)
        self.toggled.connect(lambda chosen: chosen and on_chosen())

    def sizeHint(self) -> QSize:
        return self._words.sizeHint()

    def minimumSizeHint(self) -> QSize:
        return self._words.minimumSize()

    def hitButton(self, pos: QPoint) -> bool:
        return self.rect().contains(pos)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self.click()
        else:
            super().keyPressEvent(event)

    def paintEvent(self, event: QPaintEvent) -> None:
        t, chosen = theme(), self.isChecked()
        edge = t.text if self.hasFocus() else t.accent if chosen else t.line
        fill = t.wash(t.accent, 0.08) if chosen else t.surface
        dot = QPointF(t.px(1.7), self.height() / 2)
        with painting(self) as painter:
            draw_box(painter, QRectF(self.rect()), t.px(0.7), fill, edge, 2 if chosen or self.hasFocus() else 1)
            draw_disc(painter, dot, t.px(0.62), t.surface, t.accent if chosen else t.outline, 1.8)
            if chosen:
                draw_disc(painter, dot, t.px(0.34), t.accent)
