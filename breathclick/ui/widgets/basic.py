"""Text, buttons and the boxes that hold them. Text is always plain, so a user's words never become markup."""

from collections.abc import Callable, Iterator
from itertools import pairwise
from typing import Literal, TypeVar

from PySide6.QtCore import QRectF, QSize, Qt, QTimer
from PySide6.QtGui import QAccessible, QAccessibleEvent, QKeySequence, QPainter, QPaintEvent, QShortcut
from PySide6.QtWidgets import (
    QBoxLayout,
    QFrame,
    QHBoxLayout,
    QLabel,
    QLayout,
    QPushButton,
    QScrollArea,
    QSizePolicy,
    QVBoxLayout,
    QWidget,
)

from breathclick.ui.native import activate_application
from breathclick.ui.widgets.painting import draw_tone, painting
from breathclick.ui.widgets.theme import Tone, theme

TextRole = Literal["display", "title", "heading", "strong", "lead", "body", "muted"]
ButtonRole = Literal["plain", "primary", "danger", "quiet", "tab"]
Part = QWidget | QLayout | None  # None is a gap that stretches
Box = TypeVar("Box", bound=QBoxLayout)


def label(text: str = "", role: TextRole = "body", *, wrap: bool = True) -> QLabel:
    widget = QLabel()
    widget.setTextFormat(Qt.TextFormat.PlainText)
    widget.setText(text)
    widget.setWordWrap(wrap)
    widget.setProperty("role", role)
    return widget


def centred(text: str, role: TextRole = "body") -> QLabel:
    widget = label(text, role)
    widget.setAlignment(Qt.AlignmentFlag.AlignCenter)
    return widget


def literal(text: str) -> str:
    """Buttons and menus would take an ampersand for a shortcut."""
    return text.replace("&", "&&")


def button(text: str, on_click: Callable[[], object], role: ButtonRole = "plain", *, name: str = "") -> QPushButton:
    """`name` is for screen readers, where `text` alone would not tell this button from others."""
    widget = QPushButton(literal(text))
    widget.setProperty("role", role)
    widget.setAccessibleName(name)
    widget.setAutoDefault(True)  # so that Enter presses it, as well as Space
    widget.setFocusPolicy(Qt.FocusPolicy.TabFocus)  # the focus ring is for the keyboard; a click leaves none
    widget.clicked.connect(lambda: on_click())
    if role == "tab":  # a screen reader toggles a button that can be checked, and never clicks it
        widget.toggled.connect(lambda checked: checked and on_click())
    return widget


def row(*parts: Part, gap: float = 0.7, margin: float = 0) -> QHBoxLayout:
    """Side by side. `gap` and `margin` are in ems. Text that wraps takes the spare width."""
    layout = _fill(QHBoxLayout(), parts, gap, margin)
    for index, part in enumerate(parts):
        if None not in parts and (isinstance(part, QLayout) or (isinstance(part, QLabel) and part.wordWrap())):
            layout.setStretch(index, 1)
    return layout


def evenly(*widgets: QWidget) -> QHBoxLayout:
    """Side by side, all of one width."""
    layout = row()
    for widget in widgets:
        layout.addWidget(widget, 1)
    return layout


def column(*parts: Part, gap: float = 0.7, margin: float = 0) -> QVBoxLayout:
    return _fill(QVBoxLayout(), parts, gap, margin)


def _fill(layout: Box, parts: tuple[Part, ...], gap: float, margin: float) -> Box:
    layout.setSpacing(theme().px(gap))
    layout.setContentsMargins(*[theme().px(margin)] * 4)
    for part in parts:
        if part is None:
            layout.addStretch(1)
        elif isinstance(part, QLayout):
            layout.addLayout(part)
        else:
            layout.addWidget(part)
    return layout


def boxed(layout: QLayout) -> QWidget:
    """A layout as a widget, so that it can be hidden or stacked."""
    widget = QWidget()
    widget.setLayout(layout)
    return widget


def clear(layout: QLayout) -> None:
    while (item := layout.takeAt(0)) is not None:
        if (widget := item.widget()) is not None:
            widget.hide()
            widget.deleteLater()


def scrolling(layout: QLayout) -> QScrollArea:
    """Keeps a page usable with a large font or on a small screen."""
    page = boxed(layout)
    page.setObjectName("page")
    area = QScrollArea()
    area.setWidget(page)
    area.setWidgetResizable(True)
    area.setFocusPolicy(Qt.FocusPolicy.NoFocus)
    return area


def scroll_into_view(widget: QWidget) -> None:
    parent = widget.parentWidget()
    while parent is not None and not isinstance(parent, QScrollArea):
        parent = parent.parentWidget()
    if parent is not None:
        parent.ensureWidgetVisible(widget)


def scroll_to(widget: QWidget) -> None:
    """For a widget that has just appeared: its page needs a moment to make room for it."""
    QTimer.singleShot(50, widget, lambda: scroll_into_view(widget))


def tab_in_reading_order(window: QWidget) -> None:
    """Left to itself, Tab goes in the order in which the controls joined the window."""
    for first, second in pairwise(_controls_in(window)):
        QWidget.setTabOrder(first, second)


def _controls_in(part: QWidget | QLayout | None) -> Iterator[QWidget]:
    if isinstance(part, QLayout):
        for item in filter(None, map(part.itemAt, range(part.count()))):
            yield from _controls_in(item.widget() or item.layout())
    elif isinstance(part, QScrollArea):
        yield from _controls_in(part.widget())
    elif part is not None and part.focusPolicy() & Qt.FocusPolicy.TabFocus:
        yield part
    elif part is not None:
        yield from _controls_in(part.layout())


def announce(widget: QWidget, text: str) -> None:
    """Has a screen reader say `text`, without moving the focus."""
    if text != widget.accessibleName():
        widget.setAccessibleName(text)
        if text and QAccessible.isActive():
            QAccessible.updateAccessibility(QAccessibleEvent(widget, QAccessible.Event.Alert))


class Card(QFrame):
    def __init__(self, *parts: Part, gap: float = 0.7, margin: float = 1.1) -> None:
        super().__init__()
        self.body = column(*parts, gap=gap, margin=margin)
        self.setLayout(self.body)


class Divider(QFrame):
    def __init__(self, *, upright: bool = False) -> None:
        super().__init__()
        (self.setFixedWidth if upright else self.setFixedHeight)(1)


class Figure(QWidget):
    """A drawing of a fixed size in ems. Call `update` when what it shows has changed."""

    def __init__(self, draw: Callable[[QPainter, QRectF], None], width: float, height: float, name: str = "") -> None:
        super().__init__()
        self._draw, self._ems = draw, (width, height)
        self.setAccessibleName(name)
        self.setSizePolicy(QSizePolicy.Policy.Fixed, QSizePolicy.Policy.Fixed)

    def sizeHint(self) -> QSize:
        return QSize(theme().px(self._ems[0]), theme().px(self._ems[1]))

    def paintEvent(self, event: QPaintEvent) -> None:
        with painting(self) as painter:
            self._draw(painter, QRectF(self.rect()))


class ToneMark(Figure):
    def __init__(self, tone: Tone) -> None:
        super().__init__(lambda painter, area: draw_tone(painter, area, self.tone), 1.4, 1.4)
        self.tone = tone


class Banner(QFrame):
    """A message inside a window, in place of a dialog: it blocks nothing. It hides while it has no text."""

    def __init__(
        self, text: str = "", tone: Tone = Tone.INFO, *actions: QWidget, margin: float = 0.75, role: TextRole = "body"
    ) -> None:
        super().__init__()
        self._mark, self._text = ToneMark(tone), label(role=role)
        self.setLayout(row(self._mark, self._text, *actions, gap=margin, margin=margin))
        self.say(text, tone)

    def text(self) -> str:
        return self._text.text()

    def say(self, text: str, tone: Tone = Tone.INFO) -> None:
        if self.property("tone") != tone.value:
            self._mark.tone = tone
            self.setProperty("tone", tone.value)
            self.style().unpolish(self)
            self.style().polish(self)
            self.update()
        if text != self.text():
            self._text.setText(text)
            self.updateGeometry()  # at once, for whoever measures it next
        if not text or self.parentWidget() is not None:  # showing it before it has a parent would open a window
            self.setVisible(bool(text))
        announce(self, text)


class Window(QWidget):
    """An ordinary window. Closing it only hides it."""

    def __init__(self, title: str, width: float, height: float) -> None:
        """The size is in ems, and shrinks to fit the screen."""
        super().__init__()
        self.setWindowTitle(f"{title} - breathclick" if title else "breathclick")
        self.setAttribute(Qt.WidgetAttribute.WA_StyledBackground)
        self.setFocusPolicy(Qt.FocusPolicy.ClickFocus)
        room = self.screen().availableSize() * 0.92
        self.resize(QSize(theme().px(width), theme().px(height)).boundedTo(room))
        QShortcut(QKeySequence("Ctrl+W"), self).activated.connect(self.close)

    def present(self, *, focus: bool = True) -> None:
        """A window that breath asked for must leave the focus where the user is working."""
        if self.focusWidget() is None:
            self.setFocus()  # or the first button would open ringed
        self.setAttribute(Qt.WidgetAttribute.WA_ShowWithoutActivating, not focus)
        self.setWindowState(self.windowState() & ~Qt.WindowState.WindowMinimized)
        self.show()
        self.raise_()
        if focus:
            activate_application()
            self.activateWindow()
