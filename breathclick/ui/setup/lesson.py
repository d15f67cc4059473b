"""The step that teaches the selecting breath."""

from PySide6.QtCore import QPoint
from PySide6.QtWidgets import QGridLayout, QWidget

from breathclick.control.inquiries import Area, Target
from breathclick.engine.commands import BeginLesson, Order
from breathclick.engine.state import EngineState
from breathclick.ui.link import EngineLink
from breathclick.ui.pages.page import Page
from breathclick.ui.screens import describe
from breathclick.ui.widgets.basic import Banner, Card, button, centred, label, row
from breathclick.ui.widgets.theme import Tone

NAMES = ("Moon", "Cloud", "Sun", "Rain", "Snow", "Star")
LEAD = "A minute's practice, in which nothing is pressed. It also sets how fast the menu moves."
HOW = (
    "1.  In the menu, begin one quick breath while your item is lit.",
    "2.  A target has a small clock. Begin a breath just as it is full, and again when it comes round once more.",
    "3.  The keys have clocks too. If your word is offered, take it.",
)


class LessonStep(Page):
    def __init__(self, link: EngineLink) -> None:
        super().__init__(link)
        self._boxes = [Card(centred(name, "lead"), margin=0.8) for name in NAMES]
        grid = QGridLayout()
        for number, box in enumerate(self._boxes):
            grid.addWidget(box, *divmod(number, 3))
        self._begin, self._verdict = button("Begin the lesson", self._begin_lesson, "primary"), Banner()
        self.lay_out("Learn to select", LEAD, Card(*map(label, HOW)), row(self._begin, None), grid, self._verdict)

    def leave(self) -> None:
        self.link.send(Order.END_LESSON)

    def show_state(self, state: EngineState) -> None:
        lesson = state.control.lesson
        self._begin.setEnabled(not (lesson and lesson.task))
        if lesson and not lesson.task:
            self._verdict.say(f"Well done. Each item of the menu is now lit for {lesson.step_s:g} seconds.", Tone.GOOD)
        else:
            self._verdict.say(f"{lesson.task} {state.control.switch_hint}" if lesson else "")

    def _begin_lesson(self) -> None:
        self.link.send(Order.START_PRACTICE)
        self.link.send(
            BeginLesson(tuple(Target(name, _area_of(box)) for name, box in zip(NAMES, self._boxes, strict=True)))
        )


def _area_of(widget: QWidget) -> Area:
    screen = describe(widget.screen())
    corner = (widget.mapToGlobal(QPoint()) - QPoint(screen.x, screen.y)) * screen.scale
    size = widget.size() * screen.scale
    return Area(screen.x + corner.x(), screen.y + corner.y(), size.width(), size.height())
