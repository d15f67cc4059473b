"""The phrases that the user can say or type, the favourite programs, and the mappings that follow a program."""

import contextlib
from collections.abc import Iterable, Iterator
from functools import partial
from pathlib import PurePath

from PySide6.QtCore import QTimer

from breathclick.control.actions import Launch, Run, Say, TypeText
from breathclick.control.language import language_of
from breathclick.control.mappings.editing import set_follows
from breathclick.control.mappings.library import load_mapping
from breathclick.control.mappings.menu_file import PHRASES_PAGE, PROGRAMS_PAGE, SAVED_PAGE, TYPED_PAGE
from breathclick.core.errors import BreathclickError
from breathclick.outputs.installed import installed_programs
from breathclick.ui.link import EngineLink
from breathclick.ui.pages.page import Page, listed
from breathclick.ui.panels.command_line import split_line
from breathclick.ui.panels.page_editor import PageEditor
from breathclick.ui.widgets.basic import Banner, Card, button, label, row
from breathclick.ui.widgets.controls import Dropdown, Field, described
from breathclick.ui.widgets.theme import Tone, theme

REREAD_MS = 700
FOLLOWING = (
    "A mapping takes over while one of its programs has the focus. Write part of a program's name or of its window's "
    "title. Pause and help stay as they are, and one gesture opens the menu."
)
LISTS = ((PHRASES_PAGE, "Care phrases"), (SAVED_PAGE, "My phrases"), (TYPED_PAGE, "Phrases to type"))


class _MenuPageForm(Page):
    def __init__(self, link: EngineLink, key: str) -> None:
        super().__init__(link)
        self.editor = PageEditor(key, lambda: language_of(link.settings.control.language))
        self._timer = QTimer(self)
        self._timer.timeout.connect(self.editor.read)

    def enter(self) -> None:
        self._timer.start(REREAD_MS)
        self.editor.read()

    def leave(self) -> None:
        self._timer.stop()


class PhrasesPage(_MenuPageForm):
    def __init__(self, link: EngineLink) -> None:
        super().__init__(link, PHRASES_PAGE)
        lists: Dropdown[str] = Dropdown("List", self._turn_to, LISTS, width=18)
        self._new = Field("New phrase", example="such as: Please open the window.")
        self._new.returnPressed.connect(self._add)
        self.lay_out(
            "Phrases",
            "A phrase is spoken, and shown in large text. The nearer the top, the sooner the user reaches it.",
            listed(
                described("List", "", lists), row(self._new, button("Add", self._add, "primary", name="Add the phrase"))
            ),
            Card(self.editor),
        )

    def _turn_to(self, key: str) -> None:
        self.editor.key = key
        self.editor.read()

    def _add(self) -> None:
        text = self._new.text()
        if text.strip() and self.editor.add(TypeText(text) if self.editor.key == TYPED_PAGE else Say(text.strip())):
            self._new.clear()


class ProgramsPage(_MenuPageForm):
    def __init__(self, link: EngineLink) -> None:
        super().__init__(link, PROGRAMS_PAGE)
        self._installed: Dropdown[str] = Dropdown("Add an installed program", self._add_installed, width=18)
        self._installed.setPlaceholderText("Choose one")
        self._name, self._command = (
            Field("Name", example="Or any other: its name"),
            Field("Command", example="the program and its arguments"),
        )
        self._problem = Banner()
        self._follows = {
            key: Field(f"Programs for {title}", partial(self._follow, key), "such as powerpnt, impress")
            for key, title in link.state.mappings
        }
        for field in self._follows.values():
            field.setMinimumWidth(theme().px(18))
        self.lay_out(
            "Programs",
            "Breath can start every installed program. Favourites head the list, after those that were used last.",
            Card(
                self.editor,
                described("Add an installed program", "", self._installed),
                row(self._name, self._command, button("Add", self._add_command, name="Add the command")),
            ),
            self._problem,
            label("Mappings that follow a program", "heading"),
            label(FOLLOWING, "muted"),
            listed(*(described(title, "", self._follows[key]) for key, title in link.state.mappings)),
        )

    def enter(self) -> None:
        super().enter()
        self.link.work(installed_programs, self._show_installed, partial(self._problem.say, tone=Tone.BAD))
        for key, field in self._follows.items():
            with contextlib.suppress(BreathclickError):  # the Mapping page says what is wrong with it
                field.show_value(", ".join(load_mapping(key).follows))

    def _show_installed(self, names: Iterable[str]) -> None:
        self._installed.show_options([(name, name) for name in sorted(names, key=str.casefold)])
        self._installed.show_value(None)

    def _add_installed(self, name: str) -> None:
        self.editor.add(Launch(name))
        self._installed.show_value(None)

    def _add_command(self) -> None:
        with self._reported():
            if not (arguments := split_line(self._command.text())):
                raise BreathclickError("The command is empty; write the program's path there.")
            if self.editor.add(Run(arguments), self._name.text().strip() or PurePath(arguments[0]).stem):
                self._name.clear()
                self._command.clear()

    def _follow(self, key: str, names: str) -> None:
        with self._reported():
            set_follows(key, [name.strip() for name in names.split(",") if name.strip()])

    @contextlib.contextmanager
    def _reported(self) -> Iterator[None]:
        self._problem.say("")
        try:
            yield
        except BreathclickError as error:
            self._problem.say(str(error), Tone.BAD)
