"""The mapping editor. It keeps nothing of its own: it shows the file, and every change goes into the file."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import QTimer, QUrl
from PySide6.QtGui import QDesktopServices

from breathclick.control.actions import Actions
from breathclick.control.mappings.bindings import losses
from breathclick.control.mappings.editing import editable_menu_path, editable_path, import_mapping, set_gesture
from breathclick.control.mappings.library import load_mapping
from breathclick.core.errors import BreathclickError
from breathclick.core.kinds import Gesture
from breathclick.engine.commands import UseMapping
from breathclick.engine.state import EngineState
from breathclick.ui.link import ChangeDetector, EngineLink
from breathclick.ui.pages.page import Page, listed
from breathclick.ui.panels.action_picker import ActionPicker
from breathclick.ui.panels.command_line import join_line
from breathclick.ui.widgets.basic import Banner, button, row
from breathclick.ui.widgets.controls import Dropdown, described
from breathclick.ui.widgets.dialogs import Confirmation, choose_file
from breathclick.ui.widgets.theme import Tone

REREAD_MS = 700
GIVE_IT_ANOTHER = "To keep it, first give it to another gesture."


class MappingPage(Page):
    def __init__(self, link: EngineLink) -> None:
        super().__init__(link)
        self._name = link.state.mapping
        self._choice: Dropdown[str] = Dropdown("Mapping in use", lambda name: link.send(UseMapping(name)), width=18)
        self._pickers = {gesture: ActionPicker(gesture, self._save) for gesture in Gesture}
        self._card = listed(*self._pickers.values())
        self._chosen, self._shown = ChangeDetector(), {gesture: ChangeDetector() for gesture in Gesture}
        self._broken, self._warnings, self._news, self._question = Banner(), Banner(), Banner(), Confirmation()
        self._timer = QTimer(self)
        self._timer.timeout.connect(self._read)
        files = row(
            button("Open the file", lambda: self._open(lambda: editable_path(self._name))),
            button("Open the menu's file", lambda: self._open(editable_menu_path)),
            button("Import a mapping", lambda: choose_file(self, "Import", "Mappings (*.toml *.txt)", self._offer)),
            None,
        )
        self.lay_out(
            "Mapping",
            "What each gesture does. A change is saved at once, and the comments in the file are kept.",
            listed(described("Mapping in use", "", self._choice)),
            self._broken,
            self._card,
            self._question,
            self._warnings,
            files,
            self._news,
        )

    def enter(self) -> None:
        self._timer.start(REREAD_MS)
        self._read()

    def leave(self) -> None:
        self._timer.stop()

    def show_state(self, state: EngineState) -> None:
        self._warnings.say(" ".join(state.control.warnings), Tone.WARN)
        for picker in self._pickers.values():
            picker.shape.show_profile(state.profile.profile)
        if not self.link.busy and self._chosen.changed(state.mapping, state.mappings, self.link.answers):
            self._name = state.mapping
            self._choice.show_options(state.mappings)
            self._choice.show_value(state.mapping)
            self._read()

    def _read(self) -> None:
        try:
            mapping = load_mapping(self._name)
        except BreathclickError as error:
            self._broken.say(f"{error}\nThe previous mapping is still in use. Open the file to mend it.", Tone.BAD)
            self._card.setEnabled(False)
            return
        self._broken.say("")
        self._card.setEnabled(True)
        others = [(key, title) for key, title in self.link.state.mappings if key != self._name]
        for gesture, picker in self._pickers.items():
            if self._shown[gesture].changed(self._name, actions := mapping.gestures.get(gesture, ()), others):
                picker.show_actions(actions, others)

    def _save(self, gesture: Gesture, actions: Actions) -> None:
        name = self._name
        before = load_mapping(name).gestures

        def save() -> None:
            set_gesture(name, gesture, actions)
            self._read()

        self._question.withdraw()
        if lost := losses(before, {**before, gesture: actions}):
            self._shown[gesture] = ChangeDetector()  # until the answer is yes, it shows what is in use
            self._question.ask(" ".join([*lost, GIVE_IT_ANOTHER]), "Change it anyway", save)
        else:
            save()

    def _open(self, locate: Callable[[], Path]) -> None:
        try:
            path = locate()
        except BreathclickError as error:
            self._news.say(str(error), Tone.BAD)
            return
        QDesktopServices.openUrl(QUrl.fromLocalFile(path))
        self._news.say(
            f"Saving the file is enough for a change to take effect. If nothing opened, open {path} in a text editor."
        )

    def _offer(self, path: Path) -> None:
        self._news.say("")
        self._question.withdraw()
        try:
            mapping = load_mapping(path)
        except BreathclickError as error:
            self._news.say(str(error), Tone.BAD)
            return

        def take() -> None:
            try:
                if load_mapping(path) != mapping:
                    self._offer(path)  # what was agreed to is no longer what the file holds
                    return
                name = import_mapping(path)
            except BreathclickError as error:
                self._news.say(str(error), Tone.BAD)
                return
            self.link.send(UseMapping(name), lambda: self._news.say(f"{path.name} is imported and in use.", Tone.GOOD))

        if mapping.programs:
            text = f"{path.name} runs the programs below. Import it only if you trust where it came from."
            self._question.ask(text, "Import it", take, "\n".join(join_line(run.arguments) for run in mapping.programs))
        else:
            take()
