"""Chooses what one gesture does: a kind of action, and its particulars where it has any."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from PySide6.QtCore import QStringListModel
from PySide6.QtWidgets import QCompleter, QWidget

from breathclick.control.actions import (
    CLICKS,
    DO_ROWS,
    HELP,
    MENU,
    NOTHING,
    PAUSE,
    ROWS,
    Action,
    Actions,
    Do,
    Run,
    SwitchMapping,
    describe,
    read_action,
    write_action,
)
from breathclick.control.key_names import NAMED_KEYS
from breathclick.control.mappings.mapping_file import mapping_key
from breathclick.core.errors import BreathclickError
from breathclick.core.kinds import Gesture
from breathclick.ui.drawings.gesture_shapes import GestureShape
from breathclick.ui.feedback import NAMES
from breathclick.ui.panels.command_line import join_line, split_line
from breathclick.ui.widgets.basic import Banner, boxed, column, label, row
from breathclick.ui.widgets.controls import Dropdown, Field
from breathclick.ui.widgets.theme import Tone, theme


@dataclass(frozen=True)
class Typed:
    """A kind of action whose particulars are typed."""

    kind: str
    title: str
    example: str


TYPED = {kind.name: Typed(kind.name, *kind.editor) for kind in ROWS if kind.editor}
COMMONEST: tuple[Action, ...] = (MENU, PAUSE, HELP, *CLICKS.values())

Pick = Typed | Action | None  # None stands for what only the file can express


class ActionPicker(QWidget):
    def __init__(self, gesture: Gesture, save: Callable[[Gesture, Actions], None]) -> None:
        """`save` raises BreathclickError where it cannot."""
        super().__init__()
        self._gesture, self._save = gesture, save
        name = NAMES[gesture]
        self._kind: Dropdown[Pick] = Dropdown(f"Action for {name}", self._picked, width=16)
        self._field = Field(f"Particulars for {name}", self._typed)
        self._suggestions = QStringListModel(self)
        self._field.setCompleter(QCompleter(self._suggestions, self))
        self._steps, self._problem = label(role="muted"), Banner()
        title = label(name, "strong", wrap=False)
        title.setBuddy(self._kind)
        title.setMinimumWidth(theme().px(4.3))
        self.shape = GestureShape(gesture)
        line = row(self.shape, title, self._kind, gap=0.8)
        line.addWidget(boxed(row(self._field, self._steps)), 1)
        self.setLayout(column(line, self._problem, gap=0.5))

    def show_actions(self, actions: Actions, mappings: Sequence[tuple[str, str]]) -> None:
        pick, text = _pick_for(actions)
        rare = [action for action in map(Do, DO_ROWS) if action not in COMMONEST]
        options: list[tuple[Pick, str]] = [
            *((action, describe((action,))) for action in COMMONEST),
            *((typed, typed.title) for typed in TYPED.values()),
            *((action, describe((action,))) for action in rare),
            *((SwitchMapping(key), f"Switch to {title}") for key, title in mappings),
        ]
        if pick not in dict(options):
            pick = None
            options.insert(0, (None, "As in the file"))
        self._kind.show_options(options)
        self._kind.show_value(pick)
        self._steps.setText(describe(actions))
        self._show_field(pick, text)

    def _show_field(self, pick: Pick, text: str) -> None:
        self._steps.setVisible(pick is None)
        self._field.setVisible(isinstance(pick, Typed))
        self._field.setText(text)
        self._field.setCursorPosition(0)
        self._problem.say("")
        if isinstance(pick, Typed):
            self._field.setPlaceholderText(pick.example)
            self._suggestions.setStringList(NAMED_KEYS if pick.kind == "key" else ())

    def _picked(self, pick: Pick) -> None:
        self._show_field(pick, "")
        if isinstance(pick, Typed):
            self._problem.say("Fill in the box and press Enter. Until then, the gesture does what it did before.")
            self._field.setFocus()
        elif pick is not None:
            self._try(lambda: pick)

    def _typed(self, text: str) -> None:
        if text and isinstance(pick := self._kind.value(), Typed):
            self._try(lambda: read_action(pick.kind, list(split_line(text)) if pick.kind == "run" else text))

    def _try(self, action: Callable[[], Action]) -> None:
        try:
            self._save(self._gesture, (action(),))
            self._problem.say("")
        except BreathclickError as error:
            words = " ".join(str(error).split())
            self._problem.say(f"Not saved: {words}", Tone.BAD)


def _pick_for(actions: Actions) -> tuple[Pick, str]:
    match actions:
        case ():
            return NOTHING, ""
        case (Run(arguments),):
            return TYPED["run"], join_line(arguments)
        case (SwitchMapping(name),):
            return SwitchMapping(mapping_key(name)), ""
        case (action,):
            kind, value = write_action(action)
            if kind not in TYPED:
                return action, ""
            if isinstance(value, str) and "\n" not in value:
                return TYPED[kind], value
    return None, ""
