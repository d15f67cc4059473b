"""A page of settings, each line of which is tied to one field."""

from collections.abc import Callable, Sequence
from operator import attrgetter
from typing import Any

from PySide6.QtWidgets import QHBoxLayout

from breathclick.control.settings import RANGES_S
from breathclick.engine.state import EngineState
from breathclick.ui.link import ChangeDetector, EngineLink
from breathclick.ui.pages.page import Page
from breathclick.ui.widgets.controls import Dropdown, Slider, Toggle, described


class Form(Page):
    """A field is named as it is reached from `Settings`: "show_indicator" or "help.countdown_s"."""

    def __init__(self, link: EngineLink) -> None:
        super().__init__(link)
        self._shown: dict[str, Callable[[Any], None]] = {}
        self._settings = ChangeDetector()

    def switch(self, field: str, title: str, note: str = "") -> QHBoxLayout:
        control = Toggle(title, lambda on: self.link.change(field, on))
        self.follow(field, control.show_value)
        return described(title, note, control)

    def choice(self, field: str, title: str, note: str, options: Sequence[tuple[Any, str]]) -> QHBoxLayout:
        control: Dropdown[Any] = Dropdown(title, lambda value: self.link.change(field, value), options)
        self.follow(field, control.show_value)
        return described(title, note, control)

    def seconds(self, field: str, title: str, note: str, step_s: float) -> QHBoxLayout:
        span = RANGES_S[field.rpartition(".")[2]]
        control = Slider(title, lambda value: self.link.change(field, value), span, step_s, seconds_in_words)
        self.follow(field, control.show_value)
        return described(title, note, control)

    def follow(self, field: str, show: Callable[[Any], None]) -> None:
        self._shown[field] = show

    def show_state(self, state: EngineState) -> None:
        if self._settings.changed(self.link.settings, self.link.answers):
            for field, show in self._shown.items():
                show(attrgetter(field)(self.link.settings))


def seconds_in_words(seconds: float) -> str:
    return f"{seconds / 60:g} min" if seconds >= 60 and seconds % 30 == 0 else f"{round(seconds, 2):g} s"
