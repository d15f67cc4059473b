"""Edits the items of one page of the menu. It keeps nothing of its own: every change goes into the file."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

from PySide6.QtWidgets import QHBoxLayout, QWidget

from breathclick.control.actions import Action, Do, Say, TypeText, label_for
from breathclick.control.language import Language
from breathclick.control.mappings.menu_editing import load_page, save_page
from breathclick.control.mappings.menu_file import Item
from breathclick.core.errors import BreathclickError
from breathclick.ui.link import ChangeDetector
from breathclick.ui.widgets.basic import Banner, button, clear, column, label, row
from breathclick.ui.widgets.controls import Field
from breathclick.ui.widgets.theme import Tone


class PageEditor(QWidget):
    def __init__(self, key: str, language: Callable[[], Language]) -> None:
        super().__init__()
        self.key, self._language = key, language
        self._items: Sequence[Item] = ()
        self._shown, self._lines = ChangeDetector(), column(gap=0.35)
        self._broken, self._problem = Banner(), Banner()
        self.setLayout(column(self._broken, self._lines, self._problem, gap=0.35))

    def read(self) -> None:
        try:
            self._items = load_page(self.key, self._language()).items
            self._broken.say("")
        except BreathclickError as error:
            self._items = ()
            self._broken.say(f"{error}\nOpen the menu's file, on the Mapping page, to mend it.", Tone.BAD)
        if self._shown.changed(self.key, self._items):
            clear(self._lines)
            for item in self._items:
                self._lines.addLayout(self._line(item))

    def add(self, action: Action, name: str = "") -> bool:
        return self._change(lambda items: [*items, Item(name or label_for((action,)), (action,))])

    def _line(self, item: Item) -> QHBoxLayout:
        words: QWidget = label(item.label)
        match item.actions:
            case (Say(text) | TypeText(text) as action,) if text.isprintable():
                words = field = Field(item.label, partial(self._reword, item, action))
                field.show_value(text)
        raise_it = button("Up", partial(self._change, partial(_raised, item)), "quiet", name=f"Move up {item.label}")
        raise_it.setEnabled(item is not self._items[0])
        remove = partial(self._change, lambda items: [one for one in items if one != item])
        remove_it = button("Remove", remove, "quiet", name=f"Remove {item.label}")
        remove_it.setEnabled(not item.page and not any(isinstance(one, Do) for one in item.actions))  # no way to add it
        line = row(words, raise_it, remove_it, gap=0.35)
        line.setStretchFactor(words, 1)
        return line

    def _reword(self, item: Item, action: Say | TypeText, text: str) -> None:
        actions = (replace(action, text=text),)
        new = replace(
            item, label=label_for(actions) if item.label == label_for(item.actions) else item.label, actions=actions
        )
        self._change(lambda items: [new if one == item else one for one in items if one != item or text.strip()])

    def _change(self, change: Callable[[Sequence[Item]], Sequence[Item]]) -> bool:
        """On the file as it is now, since breath may have saved a phrase meanwhile."""
        try:
            save_page(self.key, change(load_page(self.key, self._language()).items))
        except BreathclickError as error:
            self._problem.say(str(error), Tone.BAD)
            return False
        self._problem.say("")
        self.read()
        return True


def _raised(item: Item, items: Sequence[Item]) -> list[Item]:
    moved = list(items)
    if item in moved[1:]:
        place = moved.index(item, 1)
        moved.insert(place - 1, moved.pop(place))
    return moved
